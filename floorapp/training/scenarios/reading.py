"""Reads a scenario file. Each `[[case]]` is a case file, with a market, calls and an intended answer."""

import base64
import binascii
import zlib
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from functools import partial
from pathlib import Path
from typing import Any, get_args

from floorapp import toml_reading as read
from floorapp.cases.answers import exchange_code, terms, with_answer
from floorapp.cases.disputes.answers import HEARING, dispute_problems
from floorapp.cases.parameters import load_figures
from floorapp.errors import BadInput, Refused
from floorapp.inputs.case_file import names_a_dispute, read_case
from floorapp.inputs.dispute_ticket import LABELS, read_ticket
from floorapp.inputs.replay_file import SETTINGS
from floorapp.market.prices import CENT, Price
from floorapp.market.times import HOUR, Instant
from floorapp.replay.lines import UNDATED, parse_events
from floorapp.replay.log import USUAL_SETTINGS, OrderLog, System
from floorapp.replay.validity import problems
from floorapp.rules.disputes.dispute import Dispute
from floorapp.rules.request import PARTIES
from floorapp.toml_reading import Table
from floorapp.training.scenarios.scenario import (
    CONSENT,
    LEVELS,
    REFUSAL,
    Call,
    Caller,
    Complaint,
    Cue,
    Incident,
    Planted,
    PlantKind,
    RecordedMarket,
    Scenario,
    SyntheticMarket,
)

FORMAT = 2
SUFFIX = ".toml"

_OF_A_CASE_FILE = ("rulebook", "exchange", "claim", "trade", "complex", "timeline", "findings")
_LARGEST_TAPE = 256 * 2**20
_DEAREST = 100_000
_LONGEST_TAPE = 30  # minutes on each side of the trade
_LATEST_CALL = 24 * 3600
_OF_A_HEARING = ("agreement", "agreed_terms", "vote", "voted_terms", "why_no_vote")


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
        read_complaint(table) if names_a_dispute(table) else _incident(table, f"{top.file}, case {at}")
        for at, table in enumerate(tables, 1)
    ]
    if not tables:
        top.complain("case", "the scenario has no case. Add one")
    top.finish()
    scenario = Scenario(title or "", briefing or "", tuple(filter(None, cases)), lesson or "", level)
    if max(case.begins for case in scenario.cases) - scenario.begins > 8 * HOUR:
        raise BadInput(f"{top.file}: the cases of one scenario must come within eight hours of each other.")
    if len({case.floor for case in scenario.cases}) > 1:
        raise BadInput(f"{top.file}: one scenario cannot hold both options cases and stock cases.")
    return scenario


def _incident(table: Table, place: str) -> Incident | None:
    values = _handed_on(table, *_OF_A_CASE_FILE)
    section = table.table("market", needed=True)
    if section:
        values["market"] = _handed_on(section, "primary", "underlying")
    request = None
    try:
        request = read_case(Table(values, place), Path()).request
    except BadInput as error:
        table.problems.extend(error.problems)
    market = _market(section) if section else None
    calls = _calls(table, partial(with_answer, request) if request else None)
    answer = table.get("answer", _answer_table) or {}
    panel = table.get("panel", read.list_of(read.text)) or ()
    if request and panel and len(panel) != len(request.trades):
        table.complain("panel", "give the panel's ruling on each trade, in order")
    return Incident(request, market, calls, answer, panel) if request and market else None


def _handed_on(table: Table, *keys: str) -> dict[str, Any]:
    """The keys that the reader of case files checks."""
    return given_only(**{key: table.get(key, lambda value: value) for key in keys})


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


def given_only(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def spelled(value: Any) -> str:
    if isinstance(value, dict | list):
        raise BadInput("write it as one word or figure")
    return str(value).lower() if isinstance(value, bool) else str(value).strip()


def _answer_table(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise BadInput("write it as a table of answers")
    return {key: spelled(answer) for key, answer in value.items()}


def _calls(case: Table, try_finding: Callable[[str, str], object] | None) -> tuple[Call, ...]:
    """`try_finding` raises `BadInput` for a key and a value that the case cannot take."""
    return tuple(filter(None, (_call(table, try_finding) for table in case.tables("call"))))


def _call(table: Table, try_finding: Callable[[str, str], object] | None) -> Call | None:
    caller, says = table.need("from", read.one_of(*get_args(Caller))), table.need("says", read.text)
    given = given_only(
        after=table.get("after", read.whole),
        cue=table.get("cue", read.one_of(*get_args(Cue))),
        gives=table.get("gives", read.text),
        value=table.get("value", spelled),
    )
    if not caller or not says:
        return None
    call = Call(caller, says, **given)
    if call.after > _LATEST_CALL:
        table.complain("after", "a call must come within a day of its cue")
    if call.gives in (CONSENT, REFUSAL) and call.caller not in PARTIES:
        table.complain("from", "only the buyer or the seller can consent or refuse")
    if call.is_finding and call.cue != "request":
        table.complain("cue", "a finding must come before the trainee commits, so its cue is the request")
    try:
        if call.gives == CONSENT:
            terms(call.value)
        elif call.is_finding and not call.value:
            raise BadInput("give the value that the call establishes")
        elif call.is_finding and try_finding:
            try_finding(call.gives, call.value)
    except BadInput as error:
        table.complain("value", str(error))
    return call


def read_complaint(table: Table) -> Complaint | None:
    table.ignore("rulebook")
    ticket = _ticket(table.table("dispute", needed=True))
    log = _log(table.table("replay", needed=True), ticket[0] if ticket else None)
    calls, answer = _calls(table, _try_in_a_hearing), table.get("answer", _answer_table) or {}
    if any(call.cue != "request" or call.gives in (CONSENT, REFUSAL) for call in calls):
        table.complain("call", "in a dispute the complaint cues each call, and none consents or refuses")
    return Complaint(*ticket, log, calls, answer) if ticket and log else None


def _try_in_a_hearing(key: str, value: str) -> None:
    if key not in _OF_A_HEARING:
        raise BadInput(f"a call in a dispute gives one of: {', '.join(_OF_A_HEARING)}")
    HEARING[key](value)


def _ticket(table: Table | None) -> tuple[Dispute, Instant] | None:
    if table is None:
        return None
    holders = {"": table} | {name: table.table(name, needed=True) for name in PARTIES}
    texts = {}
    for key in LABELS:
        party, _, name = key.rpartition(".")
        holder = holders[party]
        texts[key] = (holder.get(name, spelled) if holder else None) or ""
    try:
        dispute, requested = read_ticket(texts, UNDATED)
        if found := dispute_problems(dispute, requested):
            raise BadInput(*found)
        if dispute.option_trades:
            raise BadInput("An options trade needs a market, so make it a review of a trade.")
    except BadInput as error:
        table.problems.extend(f"{table.file}, {table.path.rstrip('., ')}: {each}" for each in error.problems)
        return None
    return dispute, requested


def _log(table: Table | None, dispute: Dispute | None) -> OrderLog | None:
    if table is None:
        return None
    system, text = table.need("system", read.one_of(*get_args(System))), table.need("events", spelled)
    section = table.table("settings")
    if system is None or text is None:
        return None
    settings = (
        given_only(**{key: section.get(key, how) for key, how in SETTINGS[system].items()}) if section else {}
    )
    try:
        events = parse_events(text, dispute.day if dispute else UNDATED)
        log = OrderLog(replace(USUAL_SETTINGS[system], **settings), events, "the order log")
        if found := problems(log, load_figures(system)) if events else ["there is no event to replay"]:
            raise BadInput(*found)
        if dispute and (system == "pace") != (dispute.floor == "equities"):
            raise BadInput("PACE is for stocks, and the other two replays are for options")
    except BadInput as error:
        for problem in error.problems:
            table.complain("events", problem)
        return None
    return log
