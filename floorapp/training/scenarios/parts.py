"""The parts of a scenario file that no case file has: calls, the intended answer, and a dispute's replay."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

from floorapp import toml_reading as read
from floorapp.cases.answers import terms
from floorapp.cases.disputes.answers import HEARING, dispute_problems
from floorapp.cases.parameters import load_figures
from floorapp.errors import BadInput
from floorapp.inputs.dispute_ticket import LABELS, read_ticket
from floorapp.inputs.replay_file import SETTINGS
from floorapp.market.times import Instant
from floorapp.replay.lines import UNDATED, parse_events
from floorapp.replay.log import USUAL_SETTINGS, OrderLog, System
from floorapp.replay.validity import problems
from floorapp.rules.disputes.dispute import Dispute
from floorapp.rules.request import PARTIES
from floorapp.toml_reading import Table
from floorapp.training.scenarios.scenario import CONSENT, REFUSAL, Call, Caller, Complaint, Cue

OF_A_HEARING = ("agreement", "agreed_terms", "vote", "voted_terms", "why_no_vote")

_LATEST_CALL = 24 * 3600


def given_only(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def spelled(value: Any) -> str:
    if isinstance(value, dict | list):
        raise BadInput("write it as one word or figure")
    return str(value).lower() if isinstance(value, bool) else str(value).strip()


def read_answer_table(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise BadInput("write it as a table of answers")
    return {key: spelled(answer) for key, answer in value.items()}


def read_call(table: Table, try_finding: Callable[[str, str], object] | None) -> Call | None:
    """`try_finding` raises `BadInput` for a key and a value that the case cannot take."""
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
    calls = [read_call(call, _try_in_a_hearing) for call in table.tables("call")]
    answer = table.get("answer", read_answer_table) or {}
    if any(call and (call.cue != "request" or call.gives in (CONSENT, REFUSAL)) for call in calls):
        table.complain(
            "call", "in a dispute each call is cued by the complaint, and none consents or refuses"
        )
    return Complaint(*ticket, log, tuple(filter(None, calls)), answer) if ticket and log else None


def _try_in_a_hearing(key: str, value: str) -> None:
    if key not in OF_A_HEARING:
        raise BadInput(f"a call in a dispute gives one of: {', '.join(OF_A_HEARING)}")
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
