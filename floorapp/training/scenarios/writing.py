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
from floorapp.rules.request import PARTIES, EventCounts, Party, Role, StockLeg, Trade
from floorapp.training.scenarios.reading import FORMAT
from floorapp.training.scenarios.scenario import Call, Complaint, Incident, Planted, RecordedMarket, Scenario

_TIMES = frozenset(
    {"time", "opened_at", "order_received", "underlying_print", "underlying_quote", "underlying_notice"}
    | {"trigger_announced"}
    | {"requested", "determined", "parties_notified", "refused", "ruling_announced", "review_requested"}
)
_PLAIN_NUMBERS = ("start", "end", "strike", "strike_step")
_RENAMED = {"caller": "from", "planted": "plant"}


def scenario_bytes(scenario: Scenario) -> bytes:
    text = tomli_w.dumps(document_of(scenario), multiline_strings=True)
    return f"# A Floorapp training scenario. Open it from the Training page.\n{text}".encode()


def document_of(scenario: Scenario) -> dict[str, Any]:
    story = {"title": scenario.title, "level": scenario.level, "briefing": scenario.briefing}
    cases = [case_table(case) for case in scenario.cases]
    return _filled({"format": FORMAT, **story, "lesson": scenario.lesson, "case": cases})


def _filled(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value not in (None, "", [], {})}


def case_table(case: Incident | Complaint) -> dict[str, Any]:
    own = _incident(case) if isinstance(case, Incident) else _complaint(case)
    calls = [_table(call) for call in case.calls]
    return _filled({"rulebook": case.rulebook, **own, "call": calls, "answer": dict(case.answer)})


def _incident(incident: Incident) -> dict[str, Any]:
    request = incident.request
    market: dict[str, Any] = {"primary": request.primary, "underlying": request.underlying}
    if isinstance(incident.market, RecordedMarket):
        packed = base64.b64encode(zlib.compress(incident.market.tape, 9)).decode()
        market["tape"] = "\n".join(textwrap.wrap(packed, 100))
    else:
        market |= _table(incident.market)
    return {
        "exchange": request.exchange,
        "claim": request.claim,
        "trade": [_trade(trade) for trade in request.trades],
        "complex": [_table(order) for order in request.orders],
        "panel": list(incident.panel),
        "timeline": _table(request.timeline),
        "findings": _table(request.findings),
        "market": _filled(market),
    }


def _trade(trade: Trade) -> dict[str, Any]:
    """A leg that claims no error is written with none."""
    left_out = () if trade.claimed else ("claimed", "error")
    return {key: value for key, value in _table(trade).items() if key not in left_out}


def _complaint(complaint: Complaint) -> dict[str, Any]:
    log, ticket = complaint.log, ticket_of(complaint.dispute, complaint.begins)
    dispute: dict[str, Any] = {key: text for key, text in ticket.items() if text and "." not in key}
    dispute |= {name: _table(complaint.dispute.party(name)) for name in PARTIES}
    events = "".join(f"{write_event(event, complaint.dispute.day)}\n" for event in log.events)
    replay = {"system": log.system, "events": events, "settings": _table(log.settings)}
    return {"dispute": dispute, "replay": replay}


def _table(record: Any) -> dict[str, Any]:
    """A dataclass's fields, less those that have their default."""
    return {
        _RENAMED.get(each.name, each.name): written(each.name, value)
        for each in fields(record)
        if (value := getattr(record, each.name)) != each.default or each.default is MISSING
    }


def written(name: str, value: Any) -> Any:
    """A field's value as the file has it."""
    match value:
        case int() if name in _TIMES:
            return time_text(value)
        case Decimal():
            return f"{value.normalize():f}" if name in _PLAIN_NUMBERS else show(value)
        case Series():
            return f"{value.root} {value.expiry} {value.right} {value.strike.normalize():f}"
        case Role():
            return value.value
        case Party() | EventCounts() | Planted() | Call() | StockLeg():
            return _table(value)
        case tuple():
            return [written(name, each) for each in value]
    return value
