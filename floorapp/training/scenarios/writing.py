"""Writes a scenario as the one file that `scenario_file` reads."""

import base64
import textwrap
import zlib
from dataclasses import MISSING, fields
from decimal import Decimal
from typing import Any

import tomli_w

from floorapp.inputs.dispute_ticket import ticket_of, time_text
from floorapp.market.prices import show
from floorapp.market.series import Series
from floorapp.replay.lines import write_event
from floorapp.rules.request import PARTIES, EventCounts, Party, Role
from floorapp.training.scenarios.reading import FORMAT
from floorapp.training.scenarios.scenario import Call, Complaint, Incident, Planted, RecordedMarket, Scenario

_TIMES = frozenset(
    {"time", "opened_at", "order_received", "underlying_print", "underlying_quote"}
    | {"requested", "determined", "parties_notified", "refused", "ruling_announced", "review_requested"}
)
_PLAIN_NUMBERS = ("start", "end", "strike", "strike_step")
_RENAMED = {"caller": "from", "planted": "plant"}


def scenario_bytes(scenario: Scenario) -> bytes:
    text = tomli_w.dumps(document_of(scenario), multiline_strings=True)
    return f"# A Floorapp training scenario. Open it from the Training page.\n{text}".encode()


def document_of(scenario: Scenario) -> dict[str, Any]:
    document = {"format": FORMAT, "title": scenario.title, "level": scenario.level}
    told = {"briefing": scenario.briefing} | ({"lesson": scenario.lesson} if scenario.lesson else {})
    return (
        document
        | told
        | {
            "case": [
                _case(case) if isinstance(case, Incident) else _complaint(case) for case in scenario.cases
            ]
        }
    )


def _case(incident: Incident) -> dict[str, Any]:
    request = incident.request
    market: dict[str, Any] = {"primary": request.primary, "underlying": request.underlying}
    if isinstance(incident.market, RecordedMarket):
        packed = base64.b64encode(zlib.compress(incident.market.tape, 9)).decode()
        market["tape"] = "\n".join(textwrap.wrap(packed, 100))
    else:
        market |= _table(incident.market)
    case = {
        "rulebook": request.rulebook,
        "exchange": request.exchange,
        "claim": request.claim,
        "trade": [_table(trade) for trade in request.trades],
        "timeline": _table(request.timeline),
        "findings": _table(request.findings),
        "call": [_table(call) for call in incident.calls],
        "answer": dict(incident.answer),
        "market": {key: value for key, value in market.items() if value is not None},
    }
    return {key: value for key, value in case.items() if value}


def _complaint(complaint: Complaint) -> dict[str, Any]:
    log, ticket = complaint.log, ticket_of(complaint.dispute, complaint.begins)
    dispute: dict[str, Any] = {key: text for key, text in ticket.items() if text and "." not in key}
    dispute |= {name: _table(complaint.dispute.party(name)) for name in PARTIES}
    events = "".join(f"{write_event(event, complaint.dispute.day)}\n" for event in log.events)
    case = {
        "rulebook": complaint.rulebook,
        "dispute": dispute,
        "replay": {"system": log.system, "events": events, "settings": _table(log.settings)},
        "call": [_table(call) for call in complaint.calls],
        "answer": dict(complaint.answer),
    }
    return {key: value for key, value in case.items() if value}


def _table(record: Any) -> dict[str, Any]:
    """A dataclass's fields, less those that have their default."""
    return {
        _RENAMED.get(each.name, each.name): _value(each.name, value)
        for each in fields(record)
        if (value := getattr(record, each.name)) != each.default or each.default is MISSING
    }


def _value(name: str, value: Any) -> Any:
    match value:
        case int() if name in _TIMES:
            return time_text(value)
        case Decimal():
            return f"{value.normalize():f}" if name in _PLAIN_NUMBERS else show(value)
        case Series():
            return f"{value.root} {value.expiry} {value.right} {value.strike.normalize():f}"
        case Role():
            return value.value
        case Party() | EventCounts() | Planted() | Call():
            return _table(value)
        case tuple():
            return [_value(name, each) for each in value]
    return value
