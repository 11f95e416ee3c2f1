"""Tells a table's format by its header, and which column holds each field."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from floorapp.errors import BadInput
from floorapp.feeds.layout import FIELDS, Layout
from floorapp.feeds.pipeline.unread import unread_columns
from floorapp.feeds.tabular.grid import Needs, heading_key
from floorapp.feeds.values.cells import quoted
from floorapp.feeds.values.symbols import names_an_option
from floorapp.feeds.vendors import cboe, databento, occ, polygon, taq, thetadata
from floorapp.feeds.vendors.format import Format
from floorapp.feeds.vendors.tables import GUESSED, NATIONAL, ONE_EXCHANGES, OWN

Sample: TypeAlias = Callable[[int], Sequence[str]]  # a column's first cells, by its position

VENDORS = (*cboe.FORMATS, *polygon.FORMATS, databento.FORMAT, occ.FORMAT, *taq.FORMATS, *thetadata.FORMATS)
KNOWN_HEADINGS = frozenset(
    key for known in (*VENDORS, GUESSED) for keys in known.headings.values() for key in keys
)
SERIES_PARTS = ("expiry", "right", "strike")
_ZONES = {
    **dict.fromkeys(("utc", "gmt"), "UTC"),
    **dict.fromkeys(("et", "est", "edt", "eastern", "ny"), "ET"),
    **dict.fromkeys(("ct", "cst", "cdt", "central", "chicago"), "CT"),
    **dict.fromkeys(("pt", "pst", "pdt", "pacific"), "PT"),
}
_ZONED_TIME = re.compile(f"({'|'.join(GUESSED.headings['time'])})(?:in)?({'|'.join(_ZONES)})")
_ON_EVERY_ROW = {"time", "date", "series", "symbol", "root", *SERIES_PARTS, "exchange", "bid", "ask", "price"}
_ON_EVERY_ROW |= {"size", "class", "volume", "event", "side"}  # a row may stop short of any other field
_OF_TRADES = {"price", "size", "cancelled", "id", "refers_to", "match", "firm"}
_OF_QUOTES = {"bid_size", "ask_size", "bid_time", "ask_time", "bid_condition", "ask_condition"}


@dataclass(frozen=True)
class Reading:
    """How one table is to be read: its format, and the position of each field."""

    format: Format
    header: list[str]
    columns: dict[str, int]
    unread: dict[int, bool] = field(default_factory=dict)  # as `unread_columns` gives them

    def key_of(self, name: str) -> str:
        return heading_key(self.header[self.columns[name]]) if name in self.columns else ""

    @property
    def needs(self) -> Needs:
        least = 1 + max((at for name, at in self.columns.items() if name in _ON_EVERY_ROW), default=0)
        return Needs(tuple(sorted({*self.columns.values(), *self.unread})), least, self.columns.get("groups"))

    @property
    def gives(self) -> set[str]:
        """Which of `quotes`, `trades` and `volumes` the table may hold."""
        has = self.columns.keys()
        sided = self.format.loose and bool({"event", "side"} & has)
        quotes = ("bid" in has and "groups" not in has) or sided
        kinds = {"quotes": quotes, "trades": "price" in has, "volumes": "volume" in has}
        return {kind for kind, given in kinds.items() if given}

    @property
    def amends_by_id(self) -> bool:
        return "refers_to" in self.columns

    @property
    def missing(self) -> str:
        has = self.columns.keys()
        if "volume" in has or (has >= {"class"} and not {"time", "bid_time"} & has):
            needed = {f"the {name}": name in has for name in ("volume", "date", "class", "exchange")}
        else:
            parts = set(SERIES_PARTS) & has
            named = {"series", "symbol", "root", "description", "underlying", "class"} & has
            needed = {
                "the time": bool({"time", "bid_time"} & has),
                "the series or symbol": bool(named),
                **{f"the series' {part}": part in has for part in SERIES_PARTS if parts},
                "the price, or the bid and the offer": bool({"price", "bid", "ask"} & has),
                "the bid": "bid" in has or "ask" not in has,
                "the offer (ask)": "ask" in has or "bid" not in has,
            }
        return " and ".join(what for what, found in needed.items() if not found)


def zone_named_by(heading: str) -> str | None:
    """`Time (CT)` and `stamp_utc` name one."""
    key = heading_key(heading)
    match = _ZONED_TIME.fullmatch(key)
    return _ZONES[match[2]] if match else "UTC" if key.endswith("utc") else None


def _positions(known: Format, keys: list[str], mapped: dict[str, int], layout: Layout) -> dict[str, int]:
    """A column holds one field. Those named in the layout overrule the rest."""
    found = dict(mapped)
    for name, wanted in known.headings.items():
        free = (keys.index(key) for key in wanted if key in keys and keys.index(key) not in found.values())
        if name not in layout.columns and (at := next(free, None)) is not None:
            found[name] = at
    return found


def _mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(bool, map(test, filled))) > len(filled)


def _by_content(found: dict[str, int], keys: list[str], layout: Layout, sample: Sample) -> None:
    """Finds the fields whose headings could mean several things."""

    def take(name: str, at: int | None) -> None:
        if at is not None and name not in found and name not in layout.columns:
            for other in [other for other, held in found.items() if held == at]:
                del found[other]
            found[name] = at

    def position(*wanted: str) -> int | None:
        return next((keys.index(key) for key in wanted if key in keys), None)

    free = [at for at in range(len(keys)) if at not in found.values()]
    guessed = [
        at
        for name, at in found.items()
        if name in ("event", "side", "security") and name not in layout.columns
    ]
    if {"strike", "expiry"} & found.keys():
        is_right = re.compile(r"c|p|calls?|puts?", re.IGNORECASE).fullmatch
        take("right", next((at for at in guessed if _mostly(sample(at), is_right)), None))
    elif "series" not in found:
        described = (at for at in free if any(map(names_an_option, set(sample(at)[:200]))))
        take("description", next(described, None))
    if {"event", "side"} & found.keys() and ("event" in found or "bid" not in found):
        take("price", position("value", "last", "lastprice"))
        take("size", position("lastsize"))
    if "price" in found and "event" not in found and not {"bid", "ask"} & layout.columns.keys():
        national = position(*NATIONAL), position("nbo", "nbboask", "nbboaskprice", "nbbooffer")
        if national[0] is not None and national[1] is not None:  # beside one exchange's own
            found["bid"], found["ask"] = national[0], national[1]


def _settled(found: dict[str, int], layout: Layout, sample: Sample) -> dict[str, int]:
    """Gives each column the part that it plays beside the others, and drops those that play none."""

    def stand_in(name: str, *others: str) -> None:
        other = next((other for other in others if other in found), None)
        if name not in found and other:
            found[name] = found.pop(other)

    unpriced = layout.kind is None and not {"price", "bid", "ask"} & found.keys()
    counted = "volume" in found or ("size" in found and "time" not in found)
    if layout.kind == "volumes" or (unpriced and counted):
        stand_in("volume", "size")
        stand_in("date", "time")
        stand_in("class", "underlying", "root", "symbol")
        return {name: found[name] for name in ("date", "class", "exchange", "volume") if name in found}
    stand_in("size", "volume")
    dropped = {"volume"}
    if not {"bid", "bid_time", "ask_time"} <= found.keys():
        dropped |= {"bid_time", "ask_time"}
        stand_in("time", "date")
    if not set(SERIES_PARTS) <= found.keys():
        whole = {"series", "description"} & found.keys() or not {"expiry", "strike"} & found.keys()
        if whole or ("symbol" in found and _mostly(sample(found["symbol"])[:20], names_an_option)):
            dropped |= set(SERIES_PARTS)
    if "series" in found or "symbol" in found:
        dropped.add("underlying")
    sided = {"event", "side"} & found.keys()
    if "price" not in found or ((layout.kind or "").endswith("quotes") and ("bid" in found or not sided)):
        dropped |= _OF_TRADES
    if "bid" not in found:
        dropped |= _OF_QUOTES
    if "price" in found and "bid" not in found and ("refers_to" in found or not sided):
        stand_in("id", "sequence")  # a cancel may give its trade's number
    if "bid" not in found and not sided:
        dropped.add("sequence")
    return {name: at for name, at in found.items() if name not in dropped}


def _mapped(name: str, header: list[str], columns: dict[str, str]) -> dict[str, int]:
    keys, found = [heading_key(heading) for heading in header], {}
    for ours, theirs in columns.items():
        if ours not in FIELDS:
            raise BadInput(f"{name}: {quoted(ours)} is not a field. The fields are {', '.join(FIELDS)}.")
        if not theirs:
            continue
        if theirs in header:
            found[ours] = header.index(theirs)
        elif heading_key(theirs) and heading_key(theirs) in keys:
            found[ours] = keys.index(heading_key(theirs))
        else:
            raise BadInput(f"{name} has no column {quoted(theirs)}. It has {', '.join(map(quoted, header))}.")
    return found


def recognise(name: str, header: list[str], layout: Layout, sample: Sample) -> Reading:
    """A field that the layout maps to nothing is left out."""
    written = [heading_key(heading) for heading in header]
    keys = [match[1] if (match := _ZONED_TIME.fullmatch(key)) else key for key in written]
    vendor = next((known for known in VENDORS if set(known.signs.split()) <= set(keys)), None)
    mapped = _mapped(name, header, layout.columns)
    columns = _positions(vendor or GUESSED, keys, mapped, layout)
    if vendor is None or vendor.loose:
        if vendor:
            columns = _positions(GUESSED, keys, columns, Layout(dict.fromkeys(columns, "") | layout.columns))
        _by_content(columns, keys, layout, sample)
        columns = _settled(columns, layout, sample)
    elif (layout.kind or "").endswith("quotes"):
        columns.pop("price", None)
    for ours, at in columns.items():
        if ours not in mapped and written.count(written[at]) > 1 and "groups" not in columns:
            raise BadInput(f"{name} has two columns headed {quoted(header[at])}. Rename or remove one.")
    own = all(written[at] == heading_key(ours) for ours, at in columns.items())
    if "exchange" not in columns and len(columns) < len(header):
        own = False  # a column that was passed over may be the exchange, misspelt
    known = vendor or (OWN if own else GUESSED)
    order = {ours: at for at, ours in enumerate(FIELDS)}
    columns = dict(sorted(columns.items(), key=lambda pair: order.get(pair[0], len(order))))
    return Reading(known, header, columns, unread_columns(known, header, columns, sample))


def whose_quote(reading: Reading) -> bool | None:
    """Whether the heading of the bid says that it is the NBBO's, or one exchange's. Most say neither."""
    key = reading.key_of("bid")
    return (
        True
        if key in NATIONAL or "consolidated" in reading.columns
        else False
        if key in ONE_EXCHANGES
        else None
    )
