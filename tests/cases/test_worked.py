import re
import tomllib
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pytest

from floorapp.cases.result import result_json
from floorapp.desk.ruling.deciding import decide_request
from floorapp.inputs.case_file import read_case_file

PRICES = ("theoretical_price", "minimum_amount", "adjusted_price", "dollars")
NET_PRICES = ("net_price", "adjusted_net_price", "spread_bid", "spread_offer")


def expects(path):
    return tomllib.loads(path.read_text("utf-8"), parse_float=Decimal)["expect"]


WORKED = sorted(
    path for path in (Path(__file__).parent / "worked").glob("*/*.toml") if "trades" in expects(path)
)


def comparable(key, value):
    if value in ("none", None):
        return None
    if key in PRICES + NET_PRICES:
        return Decimal(value)
    if key in ("request", "agreement", "remedy", "review"):
        return datetime.fromisoformat(value)
    return sorted(value) if isinstance(value, list) else value


def flat(result):
    return {key: value for key, value in result.items() if key != "deadlines"} | result.get("deadlines", {})


def check(path):
    expected, case = expects(path), read_case_file(path)
    result = result_json(case.request.rulebook, decide_request(case.request, case.market.tape(case.request)))
    for part in expected.keys() & {"trades", "complex"}:
        for want, got in zip(map(flat, expected[part]), map(flat, result[part]), strict=True):
            assert {key: comparable(key, got[key]) for key in want} == {
                key: comparable(key, value) for key, value in want.items()
            }, path.name
    if "warns" in expected:
        warnings = (warning for trade in result["trades"] for warning in trade["warnings"])
        assert any(re.search(expected["warns"], warning, re.IGNORECASE) for warning in warnings)


@pytest.mark.parametrize("path", WORKED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_worked_case_gives_its_expected_result(path):
    check(path)


def test_each_case_on_a_vendors_file_gives_its_expected_result(vendor_files):
    paths = sorted((vendor_files.parent / "cases" / "real").glob("*.toml"))
    assert paths
    for path in paths:
        check(path)
