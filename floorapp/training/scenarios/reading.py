"""Reads a scenario file. Each `[[case]]` is a case file, with a market, calls and an intended answer."""

import base64
import binascii
import zlib
from decimal import Decimal, InvalidOperation
from functools import partial
from pathlib import Path
from typing import Any, get_args

from floorapp import toml_reading as read
from floorapp.cases.answers import exchange_code, with_answer
from floorapp.errors import BadInput, Refused
from floorapp.inputs.case_file import read_case
from floorapp.market.prices import CENT, Price
from floorapp.market.times import HOUR
from floorapp.toml_reading import Table
from floorapp.training.scenarios.parts import (
    given_only,
    read_answer_table,
    read_call,
    read_complaint,
    spelled,
)
from floorapp.training.scenarios.scenario import (
    LEVELS,
    Complaint,
    Incident,
    Planted,
    PlantKind,
    RecordedMarket,
    Scenario,
    SyntheticMarket,
)

FORMAT = 1
SUFFIX = ".toml"

_OF_A_CASE_FILE = ("rulebook", "exchange", "claim", "trade", "timeline", "findings")
_LARGEST_TAPE = 256 * 2**20
_DEAREST = 100_000
_LONGEST_TAPE = 30  # minutes on each side of the trade


def read_scenario_file(path: Path) -> Scenario:
    return read_scenario(read.read_toml(path))


def read_scenario(top: Table) -> Scenario:
    """Raises `BadInput` with every problem."""
    if (top.need("format", read.count) or FORMAT) > FORMAT:
        raise Refused(f"{top.file} was written by a newer Floorapp. Upgrade to open it.")
    title, briefing = top.need("title", read.text), top.need("briefing", read.text)
    lesson, level = top.get("lesson", read.text), top.get("level", read.count) or 1
    if level not in LEVELS:
        top.complain("level", f"give a number from 1 to {len(LEVELS)}")
    tables = top.tables("case")
    cases = [
        read_complaint(table)
        if table.values.get("rulebook") == Complaint.rulebook
        else _incident(table, f"{top.file}, case {at}")
        for at, table in enumerate(tables, 1)
    ]
    if not tables:
        top.complain("case", "the scenario has no case. Add one")
    top.finish()
    scenario = Scenario(title or "", briefing or "", tuple(filter(None, cases)), lesson or "", level)
    if max(case.begins for case in scenario.cases) - scenario.begins > 8 * HOUR:
        raise BadInput(f"{top.file}: the cases of one scenario must come within eight hours of each other.")
    if len({case.floor for case in scenario.cases}) > 1:
        raise BadInput(
            f"{top.file}: the cases of one scenario must all be options cases, or all stock cases."
        )
    return scenario


def _incident(table: Table, place: str) -> Incident | None:
    values = {key: table.values[key] for key in _OF_A_CASE_FILE if key in table.values}
    for key in _OF_A_CASE_FILE:
        table.ignore(key)
    section = table.table("market", needed=True)
    if section:
        values["market"] = {k: section.values[k] for k in ("primary", "underlying") if k in section.values}
        section.ignore("primary")
        section.ignore("underlying")
    request = None
    try:
        request = read_case(Table(values, place), Path()).request
    except BadInput as error:
        table.problems.extend(error.problems)
    market = _market(section) if section else None
    calls = [
        read_call(call, partial(with_answer, request) if request else None) for call in table.tables("call")
    ]
    answer = table.get("answer", read_answer_table) or {}
    if request is None or market is None:
        return None
    return Incident(request, market, tuple(filter(None, calls)), answer)


def _seconds(value: Any) -> Decimal:
    try:
        seconds = Decimal(spelled(value))
    except InvalidOperation as error:
        raise BadInput(f'"{value}" is not a number of seconds') from error
    if not seconds.is_finite() or abs(seconds) > _LONGEST_TAPE * 60:
        raise BadInput(f"give seconds within {_LONGEST_TAPE} minutes of the trade")
    return seconds


def _market_price(value: Any) -> Price:
    price = read.positive_price(value)
    if not CENT <= price <= _DEAREST:
        raise BadInput(f"give a price from {CENT} to {_DEAREST:,}")
    return price


def _tape(value: Any) -> bytes:
    try:
        unpacker = zlib.decompressobj()
        tape = unpacker.decompress(base64.b64decode(read.text(value)), _LARGEST_TAPE)
    except (binascii.Error, zlib.error, ValueError) as error:
        raise BadInput("the recorded tape is damaged. Ask for the file again") from error
    if not unpacker.eof:
        raise BadInput("the recorded tape is cut short, or too large. Ask for the file again")
    return tape


def _market(table: Table) -> SyntheticMarket | RecordedMarket | None:
    if "tape" in table.values:
        tape = table.get("tape", _tape)
        return RecordedMarket(tape) if tape else None
    given = given_only(
        seed=table.need("seed", read.whole),
        leader=table.get("leader", exchange_code),
        minutes=table.get("minutes", read.count),
        **{key: table.get(key, _market_price) for key in ("worth", "stock", "strike_step")},
    )
    if ("worth" in table.values) == ("stock" in table.values):
        table.complain("worth", "give either what the series is worth, or the price of the stock")
    if given.get("minutes", 1) > _LONGEST_TAPE:
        table.complain("minutes", f"give at most {_LONGEST_TAPE}")
    planted = [_planted(each) for each in table.tables("plant")]
    return SyntheticMarket(**given, planted=tuple(filter(None, planted))) if "seed" in given else None


def _planted(table: Table) -> Planted | None:
    kind = table.need("kind", read.one_of(*get_args(PlantKind)))
    given = given_only(
        exchange=table.get("exchange", exchange_code),
        strike=table.get("strike", read.positive_price),
        **{key: table.get(key, read.price) for key in ("bid", "offer")},
        **{key: table.get(key, _seconds) for key in ("start", "end")},
    )
    if kind is None:
        return None
    planted = Planted(kind, **given)
    if kind == "cancelled-print":
        if not planted.bid:
            table.complain("bid", "give the price of the print")
    elif planted.end <= planted.start:
        table.complain("end", "a planted quote must end after it starts")
    elif planted.bid > planted.offer:
        table.complain("offer", "the offer is below the bid")
    return planted
