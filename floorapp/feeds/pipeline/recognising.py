"""Tells a table's format by its header, and which column holds each field."""

from dataclasses import dataclass

from floorapp.errors import BadInput
from floorapp.feeds.layout import FIELDS, Layout
from floorapp.feeds.pipeline.batches import PARTIES
from floorapp.feeds.tabular.grid import Needs, heading_key
from floorapp.feeds.values.cells import quoted
from floorapp.feeds.vendors import cboe, databento, occ, polygon, taq
from floorapp.feeds.vendors.format import Format
from floorapp.feeds.vendors.tables import GUESSED, OWN

VENDORS = (*cboe.FORMATS, *polygon.FORMATS, databento.FORMAT, occ.FORMAT, *taq.FORMATS)
KNOWN_HEADINGS = frozenset(
    key for known in (*VENDORS, GUESSED) for keys in known.headings.values() for key in keys
)
SERIES_PARTS = ("root", "expiry", "right", "strike")
_MAY_BE_LEFT_OFF = {"bid_size", "ask_size", "cancelled", "refers_to", *PARTIES}


@dataclass(frozen=True)
class Reading:
    """How one table is to be read: its format, and the position of each field."""

    format: Format
    columns: dict[str, int]

    @property
    def needs(self) -> Needs:
        groups = self.columns.get("groups")
        least = 1 + max(at for name, at in self.columns.items() if name not in _MAY_BE_LEFT_OFF)
        return Needs(tuple(sorted(set(self.columns.values()))), least, groups)

    @property
    def missing(self) -> str:
        has = self.columns.keys()
        if {"volume", "class"} & has:
            needed = {
                "the volume": "volume" in has,
                "the date": "date" in has,
                "the class": "class" in has,
                "the exchange": "exchange" in has,
            }
        else:
            parts = set(SERIES_PARTS) & has if "series" not in has else set()
            needed = {
                "the time": "time" in has,
                "the series or symbol": bool({"series", "symbol", "root"} & has),
                **{f"the series' {part}": part in has for part in SERIES_PARTS if parts},
                "the price, or the bid and the offer": bool({"price", "bid", "ask"} & has),
                "the bid": "bid" in has or "ask" not in has,
                "the offer (ask)": "ask" in has or "bid" not in has,
            }
        return " and ".join(what for what, found in needed.items() if not found)


def _positions(known: Format, keys: list[str]) -> dict[str, int]:
    found = {
        name: next((key for key in names if key in keys), None) for name, names in known.headings.items()
    }
    return {name: keys.index(key) for name, key in found.items() if key}


def _settled(found: dict[str, int], layout: Layout) -> dict[str, int]:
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
        stand_in("class", "root", "symbol")
        return {name: found[name] for name in ("date", "class", "exchange", "volume") if name in found}
    stand_in("time", "date")
    stand_in("size", "volume")
    dropped = {"class", "volume"}
    if "series" in found:
        dropped |= {"symbol", *SERIES_PARTS}
    elif {"expiry", "strike"} & found.keys():
        stand_in("root", "symbol", "class")
        dropped.add("symbol")
    else:
        stand_in("symbol", "root", "class")
        dropped |= set(SERIES_PARTS)
    if "price" not in found or (layout.kind or "").endswith("quotes"):
        dropped |= {"price", "size", "cancelled", "id", "refers_to"}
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


def recognise(name: str, header: list[str], layout: Layout) -> Reading:
    """Columns named in the layout overrule the rest. One mapped to nothing is left out."""
    keys = [heading_key(heading) for heading in header]
    vendor = next((known for known in VENDORS if set(known.signs.split()) <= set(keys)), None)
    mapped = _mapped(name, header, layout.columns)
    found = {
        ours: at
        for ours, at in _positions(vendor or GUESSED, keys).items()
        if ours not in layout.columns and at not in mapped.values()
    } | mapped
    if vendor and (layout.kind or "").endswith("quotes"):
        found.pop("price", None)
    columns = found if vendor else _settled(found, layout)
    for ours, at in columns.items():
        if ours not in mapped and keys.count(keys[at]) > 1 and "groups" not in columns:
            raise BadInput(f"{name} has two columns headed {quoted(header[at])}. Rename or remove one.")
    own = all(keys[at] == heading_key(ours) for ours, at in columns.items())
    if "exchange" not in columns and len(columns) < len(header):
        own = False  # a column that was passed over may be the exchange, misspelt
    return Reading(vendor or (OWN if own else GUESSED), columns)
