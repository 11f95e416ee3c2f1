"""`rule --supersedes`, and the main job on a vendor's real file."""

import io
import json
import sys
from pathlib import Path

import pytest

from floorapp.cli.main import main
from floorapp.desk.ruling.as_signed import read_signed
from floorapp.records.pages import page_text
from tests.desks import WORKED, new_desk, passphrase

BUST = WORKED / "phlx-2004" / "customer-is-busted.toml"
STANDS = WORKED / "phlx-2004" / "30-cents-stands.toml"
FORMATS = Path(__file__).parents[1] / "formats"
A, B = "Official A", "Official B"


@pytest.fixture
def floorapp(capsys, monkeypatch, home, tmp_path):
    new_desk(home).close()
    monkeypatch.chdir(tmp_path)

    def run(*arguments, signers=()):
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{passphrase(name)}\n" for name in signers)))
        named = [word for name in signers for word in ("--official", name)]
        return main([*map(str, arguments), *named]), *capsys.readouterr()

    return run


@pytest.fixture
def correct(floorapp):
    assert floorapp("rule", BUST, "--out", "old.pdf", signers=(A, B))[0] == 0

    def run(record="old.pdf", reason="Misheard.", signers=(A, B), out="new.pdf"):
        return floorapp(
            "rule", STANDS, "--out", out, "--supersedes", record, "--reason", reason, signers=signers
        )

    return run


def cases(floorapp):
    return json.loads(floorapp("cases", "--json")[1])


def test_a_correction_supersedes_the_old_case_and_both_records_verify(floorapp, correct):
    assert correct()[0] == 0
    new, old = sorted(cases(floorapp), key=lambda case: case["number"], reverse=True)
    assert (old["status"], old["superseded_by"], new["superseded_by"]) == ("superseded", new["number"], None)
    for record in ("old.pdf", "new.pdf"):
        verified = json.loads(floorapp("verify", record, "--json")[1])
        assert (verified["valid"], verified["differs_today"]) == (True, False)
    status, _, errors = correct(out="third.pdf")
    assert (status, f"already superseded by {new['number']}" in errors) == (1, True)
    assert floorapp("audit")[0] == 0


@pytest.mark.parametrize(
    ("given", "status", "cause"),
    [
        ({"reason": " "}, 2, "Give the reason"),
        ({"record": FORMATS / "ruling-1.pdf"}, 1, "does not hold that record"),
        ({"record": FORMATS / "panel-1.pdf"}, 2, "not the record of a ruling"),
        ({"record": BUST}, 2, "not a PDF"),
        ({"record": "nowhere.pdf"}, 2, "nowhere.pdf"),
        ({"signers": (A,)}, 1, "2 different officials"),
    ],
)
def test_a_bad_correction_is_refused_and_stores_nothing(floorapp, correct, given, status, cause):
    found, _, errors = correct(**given)
    assert (found, cause in errors) == (status, True)
    assert [case["status"] for case in cases(floorapp)] == ["ruled"]
    assert not Path("new.pdf").exists()


def test_a_second_ruling_on_a_trade_signs_and_says_so(floorapp, correct):
    status, _, errors = floorapp("rule", BUST, "--out", "second.pdf", signers=(A, B))
    assert (status, "already has a ruling that stands" in errors) == (0, True)
    assert "already has a ruling that stands" in " ".join(
        page_text(Path("second.pdf").read_bytes(), 0).split()
    )
    assert [case["superseded_by"] for case in cases(floorapp)] == [None, None]


REAL = """
rulebook = "harmonized-2015"
exchange = "CBOE"

[[trade]]
series = "VIX 2016-07-20 P 18"
time = "2016-06-01 14:07:28.400"
price = 2.20
size = 180
error = "sell"
buyer = {{ role = "market-maker" }}
seller = {{ role = "broker-dealer" }}

[timeline]
requested = "2016-06-01 14:15:00"

[market]
files = ['{tape}']
"""


def test_a_trade_on_cboes_own_tape_goes_to_a_signed_record_that_verifies(floorapp, vendor_files):
    """The trade is real, and was made 0.05 under a bid of 2.25. The parties and the request are made up."""
    tape = vendor_files / "cboe" / "UnderlyingOptionsTrades_2016-06-01.csv"
    Path("case.toml").write_text(REAL.format(tape=tape))
    assert floorapp("rule", "case.toml", "--out", "real.pdf", signers=(A,))[0] == 0
    verified = json.loads(floorapp("verify", "real.pdf", "--json")[1])
    assert (verified["valid"], verified["reproduced"], verified["differs_today"]) == (True, True, False)
    (trade,) = read_signed(Path("real.pdf").read_bytes()).verdict["trades"]
    assert (trade["outcome"], trade["theoretical_price"], trade["minimum_amount"]) == (
        "stands",
        "2.25",
        "0.40",
    )
    assert floorapp("audit")[0] == 0
