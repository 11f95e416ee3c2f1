"""The keys of each kind of replay event, which a replay file and a table of orders share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from floorapp.errors import BadInput
from floorapp.replay.lines import RIGHTS, parse_day, party
from floorapp.replay.log import (
    Act,
    Cancel,
    DayRange,
    Executed,
    Fixed,
    LastSale,
    Multiplier,
    Order,
    Position,
    Quotation,
    Source,
    System,
    Underlying,
)
from floorapp.toml_reading import Table, one_of, text

Readers = Mapping[str, Callable[[Any], Any]]  # by the sort of value


@dataclass(frozen=True, slots=True)
class Shape:
    """Each key has the sort of value that it takes."""

    make: Callable[..., Act]
    needed: dict[str, str]
    optional: dict[str, str]


def _name(value: Any) -> str:
    name = str(value) if type(value) is int else text(value)
    if not name.isprintable():
        raise BadInput(f"{name!r} has a character that cannot be shown")
    return name


WORDS: Readers = {
    "name": _name,
    "party": lambda value: party(_name(value)),
    "exchange": lambda value: _name(value).upper(),
    "source": one_of(*get_args(Source)),
    "right": lambda value: RIGHTS[one_of(*RIGHTS)(str(value).lower())],
    "day": parse_day,
}

_ORDER = {"id": "name", "side": "side", "size": "size"}
_TERMS = {"limit": "limit"} | dict.fromkeys(
    ("all_or_none", "lay_off", "high_low", "agency", "automatic"), "flag"
)
_QUOTE = {"bid": "price", "bid_size": "size", "ask": "price", "ask_size": "size", "source": "source"}

SHAPES = {
    "order": Shape(Order, _ORDER, _TERMS),
    "resting": Shape(lambda **keys: Order(**keys, kind="resting"), _ORDER, _TERMS),
    "quote": Shape(Quotation, {"exchange": "exchange"}, _QUOTE | {"outcry": "flag", "automated": "flag"}),
    "cancel": Shape(Cancel, {"id": "name"}, {}),
    "executed": Shape(
        Executed, {"order": "name", "size": "size", "price": "price"}, {"against": "party", "by_hand": "flag"}
    ),
    "range": Shape(DayRange, {"low": "price", "high": "price"}, {}),
    "last_sale": Shape(LastSale, {"price": "price"}, {}),
    "underlying": Shape(Underlying, {"bid": "price", "ask": "price"}, {}),
    "position": Shape(Position, {"id": "name", "right": "right", "strike": "price", "contracts": "size"}, {}),
    "multiplier": Shape(Multiplier, {"to": "size"}, {}),
    "fixed": Shape(Fixed, {"value": "price", "date": "day", "method": "name"}, {}),
}
KINDS = (*SHAPES, "state", "sweep")


def read_act(kind: str, table: Table, readers: Readers, system: System) -> Act | None:
    """`None` if the table has noted a problem with it."""
    shape, known = SHAPES[kind], len(table.problems)
    if kind == "quote" and system == "pcx-widths":
        table.values.setdefault("exchange", "PCX")
    if kind == "executed" and "order" not in table.values and "id" in table.values:
        table.values["order"] = table.values.pop("id")
    keys = {key: table.need(key, readers[sort]) for key, sort in shape.needed.items()}
    keys |= {key: table.get(key, readers[sort]) for key, sort in shape.optional.items()}
    if len(table.problems) > known:
        return None
    return shape.make(**{key: value for key, value in keys.items() if value is not None})
