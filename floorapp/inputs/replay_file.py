"""Reads a replay file: a system, its settings, and events of its own or the name of a table of them."""

import datetime
import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, get_args

from floorapp import toml_reading as toml
from floorapp.cases.parameters import load_figures
from floorapp.errors import BadInput
from floorapp.inputs.replay_events import KINDS, SHAPES, WORDS, Readers, read_act
from floorapp.market.prices import Price
from floorapp.market.times import Instant, day_of, parse_time
from floorapp.replay.lines import UNDATED, parse_day
from floorapp.replay.log import USUAL_SETTINGS, Act, Event, OrderLog, Phase, Settings, State, Sweep, System
from floorapp.replay.validity import place, problems
from floorapp.toml_reading import Table

_READERS: Readers = {
    **WORDS,
    "side": toml.one_of("buy", "sell"),
    "flag": toml.flag,
    "size": toml.whole,
    "price": toml.price,
    "limit": lambda value: None if str(value).lower() == "market" else toml.price(value),
}
_EVENT_HEADER = re.compile(rb"\s*\[\[\s*event\s*\]\]")


def _improvement(value: Any) -> str | Decimal:
    word = str(value).strip().lower()
    if word in ("penny-5", "penny-3"):
        return word
    if not (number := re.fullmatch(r"(\d{1,3}(?:\.\d{1,6})?) ?%?", word, re.ASCII)):
        raise BadInput(f'"{value}" is not "penny-5", "penny-3" or a percentage')
    return Decimal(number[1])


def _widths(value: Any) -> tuple[Price, ...]:
    return toml.list_of(toml.positive_price)(value if isinstance(value, list) else [value])


SETTINGS: dict[System, dict[str, Callable[[Any], object]]] = {
    "pace": {
        "auto_size": toml.whole,
        "improvement": _improvement,
        "improvement_size": toml.count,
        **dict.fromkeys(("full_guarantee", "locked_execution", "matching_only", "non_agency"), toml.flag),
    },
    "autom": {
        "streaming": toml.flag,
        "disengagement_size": toml.whole,
        "wheel": toml.list_of(WORDS["name"]),
        "wheel_lot": toml.count,
        "book_match": toml.flag,
        "streaming_allocation": toml.one_of("specialist", "wheel"),
    },
    "pcx-widths": {"widths": _widths, "pcx_plus": toml.flag, "double_width": toml.flag},
    "occ-yield": {"expiry": parse_day, "multiplier": toml.count, "ordinary_threshold": toml.price},
}


def read_replay_file(path: Path) -> OrderLog:
    """Raises `BadInput` with every problem, those of a log that makes no sense included."""
    top = toml.read_toml(path)
    top.ignore("expect")
    system = top.need("system", toml.one_of(*get_args(System)))
    if system is None:
        raise BadInput(*top.problems)
    settings = _settings(top.table("settings"), system)
    day = top.get("date", parse_day)
    all_executions, late_after = top.get("all_executions", toml.flag), top.get("late_after", toml.whole)
    table, answers = top.get("log", toml.text), _layout(top.table("layout"))
    events = _events(top, _event_lines(path), system, day or UNDATED)
    if "log" in top.values and events:
        top.complain("log", "the file has events of its own as well. Keep one or the other")
    elif not top.values.get("event") and "log" not in top.values:
        top.complain("event", 'there is nothing to replay. Add [[event]] tables, or log = "orders.csv"')
    log = OrderLog(settings, tuple(filter(None, events)), str(path))
    if all(events):  # with one unread, the rest might only seem to make no sense
        top.problems += problems(log, load_figures(system))
    top.finish()
    if table is None:
        log = replace(log, source=path.name)
    else:
        log = _from_table(path.parent / table, settings, answers | {"date": day})
    return replace(log, all_executions=bool(all_executions), late_after=late_after)


def _from_table(path: Path, settings: Settings, answers: dict[str, Any]) -> OrderLog:
    from floorapp.feeds.layout import Layout
    from floorapp.inputs.order_log import (
        read_order_log,  # slow to import, and most replay files need no table
    )

    log = read_order_log(path, path.name, settings, Layout(**answers))
    if found := problems(log, load_figures(log.system)):
        raise BadInput(*found)
    return log


def _given(table: Table | None, readers: Readers) -> dict[str, Any]:
    values = {key: table.get(key, read) for key, read in readers.items()} if table else {}
    return {key: value for key, value in values.items() if value is not None}


def _settings(table: Table | None, system: System) -> Settings:
    return replace(USUAL_SETTINGS[system], **_given(table, SETTINGS[system]))


def _layout(table: Table | None) -> dict[str, Any]:
    flags = dict.fromkeys(("day_first", "decimal_comma", "accept_rounded", "skip_bad_rows"), toml.flag)
    texts = dict.fromkeys(("zone", "encoding", "delimiter"), toml.text)
    return _given(table, {**flags, **texts, "header_line": toml.count, "columns": _headings})


def _headings(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise BadInput('write it as { limit = "Px" }')
    return {column: toml.text(heading) for column, heading in value.items()}


def _event_lines(path: Path) -> list[int]:
    """The TOML reader keeps no lines, so each event's is that of its header."""
    try:
        content = path.read_bytes() if path.is_file() else b""
    except OSError:
        return []
    return [number for number, line in enumerate(content.split(b"\n"), 1) if _EVENT_HEADER.match(line)]


def _events(top: Table, lines: list[int], system: System, day: datetime.date) -> list[Event | None]:
    def read_time(value: Any) -> Instant:
        return parse_time(str(value), day)

    tables = top.tables("event")
    events: list[Event | None] = []
    for number, table in enumerate(tables, 1):
        line = lines[number - 1] if len(lines) == len(tables) else None
        table.path = f"{place(number, line)}, "
        time = table.get("time", read_time)
        day = day if time is None else day_of(time)
        acts = [_act(table, kind, system) for kind in KINDS if kind in table.values]
        for kind in KINDS:
            table.ignore(kind)
        if len(acts) > 1:
            kinds = " and ".join(kind for kind in KINDS if kind in table.values)
            table.complain(kinds, "an event has one kind. Give each its own [[event]]")
        elif table.values.keys() <= {"time"}:
            table.complain("kind", f"it has none. Add one of: {', '.join(KINDS)}")
        events.append(Event(acts[0], time, line) if len(acts) == 1 and acts[0] else None)
    return events


def _act(event: Table, kind: str, system: System) -> Act | None:
    if kind == "cancel" and isinstance(event.values[kind], str):
        event.values[kind] = {"id": event.values[kind]}
    if kind in SHAPES:
        table = event.table(kind)
        return read_act(kind, table, _READERS, system) if table else None
    if kind == "state":
        phase = event.get(kind, toml.one_of(*get_args(Phase)))
        return State(phase) if phase else None
    on = event.get(kind, toml.flag)
    return None if on is None else Sweep(on)
