"""An event as one line of text, for typing a few orders and for listing a log."""

import json
import re
from dataclasses import replace
from datetime import date
from typing import Any, Literal, get_args

from floorapp.errors import BadInput
from floorapp.market.prices import Price, parse_price, show
from floorapp.market.times import day_of, parse_time, wall_time
from floorapp.replay.log import (
    SPECIALIST,
    Act,
    Cancel,
    DayRange,
    Event,
    Executed,
    Fixed,
    LastSale,
    Multiplier,
    Order,
    Phase,
    Position,
    Quotation,
    Source,
    State,
    Sweep,
    Underlying,
)

UNDATED = date(2000, 1, 3)  # stands in for the date of a log that gives only times of day
EXAMPLES = {
    "quote": "quote NSX bid 10.50 x 1000 ask 10.52 x 600",
    "resting": "resting sell 1000 at market lay-off id E1",
    "buy": "10:00:01 buy 500 at 10.51 aon id I1",
    "sell": "sell 250 high-low id I2",
    "executed": "executed I1 500 at 10.52 against specialist",
    "cancel": "cancel I2",
    "state": "state rotation",
    "range": "range 10.25 to 10.75",
    "last": "last sale 10.51",
    "underlying": "underlying bid 25.00 ask 25.10",
    "sweep": "sweep",
    "position": "position 10 call 42.50 id A",
    "multiplier": "multiplier to 200",
    "fixed": "fixed at 42.51 on 2005-01-24 by next-reported",
}
RIGHTS: dict[str, Literal["C", "P"]] = {
    "call": "C",
    "put": "P",
    "calls": "C",
    "puts": "P",
    "c": "C",
    "p": "P",
}

_ORDER_WORDS = {
    "aon": ("all_or_none", True),
    "lay-off": ("lay_off", True),
    "high-low": ("high_low", True),
    "non-agency": ("agency", False),
    "opted-out": ("automatic", False),
}
_QUOTE_WORDS: dict[str, tuple[str, object]] = {
    **{source: ("source", source) for source in get_args(Source)},
    "outcry": ("outcry", True),
    "not-automated": ("automated", False),
}
_SPELLINGS = {"all-or-none": "aon", "layoff": "lay-off", "offer": "ask", "@": "at", "last-sale": "last"}
_STAMP = re.compile(
    r"\s*((?:\d{4}-\d\d-\d\d[T ])?\d\d?:[\d:.]+(?:\s*[AP]M\b)?(?:Z|[+-]\d\d:\d\d)?)", re.IGNORECASE
)
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|\S+')


def write_event(event: Event, on: date = UNDATED) -> str:
    """The date is written only where it is not `on`."""
    if event.time is None:
        return _write(event.act)
    day = day_of(event.time)
    return f"{'' if day == on else f'{day} '}{wall_time(event.time)} {_write(event.act)}"


def parse_event(line: str, on: date = UNDATED, unnamed: str = "") -> Event:
    """`unnamed` is the id for an order that is typed without one."""
    stamp = _STAMP.match(line)
    words = _Words(line[stamp.end() :] if stamp else line)
    kind = words.peek()
    if kind in get_args(Phase):
        kind = "state"
    elif kind not in EXAMPLES:
        raise BadInput(f'"{line.strip()}" is not an event. Begin with one of: {", ".join(EXAMPLES)}')
    try:
        act = _parse(kind, words, unnamed)
        if words.peek():
            raise BadInput(f'"{words.name("word")}" is not understood here')
    except BadInput as error:
        raise BadInput(f"{error}. Write it like this: {EXAMPLES[kind]}") from error
    return Event(act, parse_time(stamp[1], on) if stamp else None)


def parse_events(text: str, on: date = UNDATED) -> tuple[Event, ...]:
    """One event a line, skipping blank lines and those that begin with #. Reports every problem at once."""
    events, problems = [], []
    for number, line in enumerate(text.splitlines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                events.append(event := replace(parse_event(line, on, f"L{number}"), line=number))
            except BadInput as error:
                problems.append(f"line {number:,}: {error}.")
            else:
                on = on if event.time is None else day_of(event.time)
    if problems:
        raise BadInput(*problems)
    return tuple(events)


class _Words:
    def __init__(self, text: str) -> None:
        self._left: list[str] = _WORD.findall(text)[::-1]

    def peek(self) -> str:
        word = self._left[-1].lower().replace("_", "-") if self._left else ""
        return _SPELLINGS.get(word, word)

    def skip(self, *words: str) -> str:
        """Takes the next word if it is one of these."""
        if (word := self.peek()) not in words:
            return ""
        self._left.pop()
        return word

    def name(self, what: str) -> str:
        if not self._left:
            raise BadInput(f"the {what} is missing")
        word = self._left.pop()
        try:
            return str(json.loads(word)) if word.startswith('"') else word
        except ValueError as error:
            raise BadInput(f"the quotation marks in {word} do not pair up") from error

    def size(self) -> int:
        word = self.name("size")
        if not re.fullmatch(r"\d{1,10}|\d{1,3}(,\d{3}){1,3}", word, re.ASCII):
            raise BadInput(f'"{word}" is not a size')
        return int(word.replace(",", ""))

    def price(self, after: str = "") -> Price:
        if after:
            self.skip(after)
        return parse_price(self.name("price"))


def _parse(kind: str, words: _Words, unnamed: str) -> Act:
    if kind not in ("buy", "sell"):
        words.skip(kind)
    match kind:
        case "quote":
            return _quote(words)
        case "executed":
            order, size, price = words.name("order"), words.size(), words.price("at")
            against = party(words.name("other party")) if words.skip("against") else None
            return Executed(order, size, price, against, bool(words.skip("by-hand")))
        case "cancel":
            return Cancel(words.name("id"))
        case "state":
            phase: Any = words.skip(*get_args(Phase))
            if not phase:
                raise BadInput("the state must be closed, rotation or open")
            return State(phase)
        case "range":
            return DayRange(words.price(), words.price("to"))
        case "last":
            return LastSale(words.price("sale"))
        case "underlying":
            return Underlying(words.price("bid"), words.price("ask"))
        case "sweep":
            return Sweep(words.skip("on", "off") != "off")
        case "position":
            contracts, right = words.size(), words.skip(*RIGHTS)
            if not right:
                raise BadInput("say whether it is a call or a put")
            strike = words.price()
            return Position(
                words.name("id") if words.skip("id") else unnamed, RIGHTS[right], strike, contracts
            )
        case "multiplier":
            words.skip("to")
            return Multiplier(words.size())
        case "fixed":
            value = words.price("at")
            words.skip("on")
            day = parse_day(words.name("date"))
            words.skip("by")
            return Fixed(value, day, words.name("method"))
    return _order(words, unnamed, resting=kind == "resting")


def parse_day(value: object) -> date:
    try:
        return day_of(parse_time(f"{value} 12:00"))
    except BadInput as error:
        raise BadInput(f'"{value}" is not a date: write it as 2005-01-10') from error


def party(name: str) -> str:
    return SPECIALIST if name.lower() == SPECIALIST else name


def _order(words: _Words, unnamed: str, *, resting: bool) -> Order:
    if not (side := words.skip("buy", "sell")):
        raise BadInput("the side must be buy or sell")
    keys: dict[str, Any] = {"id": unnamed, "side": side, "size": words.size()}
    while word := words.skip("at", "market", "id", *_ORDER_WORDS):
        if word == "id":
            keys["id"] = words.name("id")
        elif word in _ORDER_WORDS:
            keys.update([_ORDER_WORDS[word]])
        elif "limit" in keys:
            raise BadInput("it has two prices")
        else:
            keys["limit"] = None if word == "market" or words.skip("market") else words.price()
    if not keys["id"] and not words.peek():
        raise BadInput("the id is missing")
    return Order(**keys, kind="resting" if resting else "order")


def _quote(words: _Words) -> Quotation:
    if words.peek() in ("bid", "ask"):
        raise BadInput("the exchange is missing")
    keys: dict[str, Any] = {"exchange": words.name("exchange").upper()}
    while word := words.skip("bid", "ask", *_QUOTE_WORDS):
        if word in _QUOTE_WORDS:
            keys.update([_QUOTE_WORDS[word]])
        elif word in keys:
            raise BadInput(f"it has two of {word}")
        else:
            keys[word] = words.price()
            keys[f"{word}_size"] = words.size() if words.skip("x") else None
    return Quotation(**keys)


def _write(act: Act) -> str:
    match act:
        case Order():
            limit = "market" if act.limit is None else show(act.limit)
            lead = f"{'resting ' if act.kind == 'resting' else ''}{act.side} {act.size} at {limit}"
            marks = [word for word, (key, value) in _ORDER_WORDS.items() if getattr(act, key) == value]
            return " ".join([lead, *marks, "id", _name(act.id)])
        case Quotation():
            sides = (("bid", act.bid, act.bid_size), ("ask", act.ask, act.ask_size))
            shown = [
                f"{word} {show(price)}{'' if size is None else f' x {size}'}"
                for word, price, size in sides
                if price is not None
            ]
            marks = [word for word, (key, value) in _QUOTE_WORDS.items() if getattr(act, key) == value]
            return " ".join(
                ["quote", _name(act.exchange), *shown, *(mark for mark in marks if mark != "auto-quote")]
            )
        case Executed():
            against = f" against {_name(act.against)}" if act.against else ""
            by_hand = " by-hand" if act.by_hand else ""
            return f"executed {_name(act.order)} {act.size} at {show(act.price)}{against}{by_hand}"
        case Cancel():
            return f"cancel {_name(act.id)}"
        case State():
            return f"state {act.phase}"
        case DayRange():
            return f"range {show(act.low)} to {show(act.high)}"
        case LastSale():
            return f"last sale {show(act.price)}"
        case Underlying():
            return f"underlying bid {show(act.bid)} ask {show(act.ask)}"
        case Sweep():
            return "sweep" if act.on else "sweep off"
        case Position():
            right = "call" if act.right == "C" else "put"
            return f"position {act.contracts} {right} {show(act.strike)} id {_name(act.id)}"
        case Multiplier():
            return f"multiplier to {act.to}"
        case Fixed():
            return f"fixed at {show(act.value)} on {act.date} by {_name(act.method)}"


def _name(name: str) -> str:
    return name if re.fullmatch(r'[^\s"]+', name) else json.dumps(name, ensure_ascii=False)
