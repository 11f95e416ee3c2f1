"""What one execution report or trade capture report says: its trades, or what it does to earlier ones."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, DecimalException

from floorapp.feeds.tabular.grid import JOINER
from floorapp.feeds.vendors.fix.messages import Tags
from floorapp.feeds.vendors.format import FIX_REPORT, UNNAMED, Meaning
from floorapp.feeds.vendors.venues import KNOWN, exchange_named
from floorapp.market.conditions import Condition

_REPORT, _CAPTURE = "8", "AE"
_BUYS, _SELLS, _CROSSES = ("1", "3"), ("2", "4", "5", "6"), ("8", "9", "A")
_OWN_FIRM, _OTHER_FIRM, _EXCHANGE = ("1", "7", "13"), "17", "22"  # values of 452, the best first
_CAPACITIES = {
    "1": "customer",
    "2": "professional",
    "3": "broker-dealer",
    "6": "market-maker",
    "7": "broker-dealer",
}
_CUSTOMER_OR_FIRM = {
    "0": "customer",
    "1": "broker-dealer",
}  # the other values of 204 differ between exchanges
_NO_CHANGE = ("3", "10", "11", "12", "13", "14", "15")  # values of 856: declined, pended, only alleged
_KNOWN_VALUES = {
    "856": ("0", "1", "2", "4", "5", "6", "7", "8", "9", *_NO_CHANGE),
    "487": "012345NCR",
    "442": "123",
}
_OSI = re.compile(r"[A-Z].*\d{6}[CP]\d{8}")
# The tags of a series, in a message and in a leg: symbol, suffix, id, other id, type, CFI code, put or call,
# expiry, its month, strike, description.
_INSTRUMENT = ("55", "65", "48", "455", "167", "461", "201", "541", "200", "202", "107")
_LEG = ("600", "601", "602", "605", "609", "608", "1358", "611", "610", "612", "620")


@dataclass(slots=True)
class Report:
    """A row of a table of trades. Its fields are those of `layout.FIELDS`, or else columns of a batch."""

    time: str
    series: str = ""
    symbol: str = ""
    expiry: str = ""
    right: str = ""
    strike: str = ""
    description: str = ""
    exchange: str = ""
    price: str = ""
    size: str = ""
    event: int = 0  # a sum of `Meaning` and `Condition`
    id: str = ""  # every name that a later message may call it by, its own first
    refers_to: str = ""
    match: str = ""
    report: str = ""  # the type of its message
    buyer: str = ""
    seller: str = ""
    buyer_role: str = ""
    seller_role: str = ""
    order: str = ""
    order_limit: str = ""


def event_of(tags: Tags) -> int:
    """Zero for a message that is about no trade."""
    kind, event = tags.get("35"), tags.get("150")
    if kind == _REPORT:
        change = tags.get("20")
        if change == "1" or event == "H":
            return Meaning.CANCEL
        if change == "2" or event == "G":
            return Meaning.CORRECTION
        filled = event in ("1", "2", "F") or (not event and tags.get("32").strip("0."))
        return Meaning.TRADE if filled and change != "3" else 0
    change, purpose = tags.get("487"), tags.get("856")
    if kind != _CAPTURE or purpose in _NO_CHANGE:
        return 0
    if purpose in ("6", "7") or change in ("1", "4", "5", "C") or event == "H":
        return Meaning.CANCEL
    if purpose in ("4", "5") or change in ("2", "R") or event == "G":
        return Meaning.CORRECTION
    return 0 if change == "3" else Meaning.TRADE


def doubts(tags: Tags) -> list[str]:
    """The values that could change what a report means, and are not known."""
    found = ((tag, tags.get(tag)) for tag in _KNOWN_VALUES)
    return [f"{tag}={value[:20]}" for tag, value in found if value and value not in tuple(_KNOWN_VALUES[tag])]


def _with_series(report: Report, tags: Tags, names: tuple[str, ...]) -> Report:
    symbol, suffix, own_id, other_id, kind, cfi, right, expiry, month, strike, words = map(tags.get, names)
    series = next((name for name in (own_id, symbol + suffix, other_id) if _OSI.search(name)), "")
    if not expiry and len(expiry := month) == len("YYYYMM"):
        expiry += tags.get("205").rjust(2, "0")
    is_option = kind == "OPT" or cfi.startswith("O")
    right = {"0": "P", "1": "C"}.get(right, cfi[1:2] if is_option else "")
    event = report.event | (Meaning.OPTION if is_option else 0)
    if kind in ("FUT", "OOF") or cfi.startswith("F"):
        event |= Meaning.NEITHER
    if kind == "CS":
        return replace(report, symbol=symbol + suffix)
    return replace(
        report,
        series=series,
        symbol="" if series or symbol == "[N/A]" else symbol + suffix,
        expiry=expiry,
        right=right,
        strike=strike,
        description=words,
        event=event,
    )


def _parties(tags: Tags) -> dict[str, str]:
    """By role. One that has none is taken for the firm."""
    entries = tags.group("453", "448", "447", "452") or [tags]
    return {entry.get("452") or _OWN_FIRM[-1]: entry.get("448") for entry in reversed(entries)}


def _role(side: Tags) -> str:
    market_maker = "market-maker" if "5" in side.get("529").split() else ""
    return _CAPACITIES.get(side.get("1815")) or market_maker or _CUSTOMER_OR_FIRM.get(side.get("204"), "")


def _with_sides(report: Report, sides: list[tuple[str, Tags]]) -> Report:
    """Each side's value of tag 54, and its tags. A firm's own report of itself outranks the other side's."""
    named: dict[str, str] = {}
    event = report.event
    for way, side in sides:
        parties = _parties(side)
        firm = next(filter(None, map(parties.get, _OWN_FIRM)), "") or side.get("76", "109")
        other = parties.get(_OTHER_FIRM) or side.get("375")
        if way in _CROSSES:
            named |= {"buyer": firm, "seller": other or firm}
            event |= Meaning.BUY | Meaning.SELL
        elif way in _BUYS or way in _SELLS:
            own, opposite = ("buyer", "seller") if way in _BUYS else ("seller", "buyer")
            named |= {own: firm or named.get(own, ""), f"{own}_role": _role(side)}
            named[opposite] = named.get(opposite) or other
            event |= Meaning.BUY if way in _BUYS else Meaning.SELL
    return replace(report, event=event, **named)


def _exchange(tags: Tags) -> str:
    for name in (_parties(tags).get(_EXCHANGE, ""), tags.get("49")):
        if len(name) > 1 and exchange_named(name, {}, option=True) in KNOWN:
            return tags.get("30", "207") or name
    return tags.get("30", "207")


def _number(text: str) -> Decimal:
    with suppress(DecimalException):
        if (number := Decimal(text[:40])).is_finite() and abs(number.adjusted()) < 20:
            return number
    return Decimal(0)


def _leg_size(leg: Tags, whole: Tags) -> str:
    size = _number(whole.get("32")) * _number(leg.get("623") or "1")
    return leg.get("1418", "687") or (f"{size:f}" if size else "")


def _sold_as_defined(tags: Tags, legs: list[Tags]) -> bool:
    """Whether the order did the opposite of what its legs say. A sale at the legs' own net debit did."""
    if tags.get("54") == "C":
        return True
    options = (leg for leg in legs if leg.get("609") != "CS")
    signed = (
        _number(leg.get("637")) * _number(leg.get("623") or "1") * (1 if leg.get("624") in _BUYS else -1)
        for leg in options
    )
    return tags.get("54") in _SELLS and 0 < _number(tags.get("31")) == sum(signed)


def _net_limit(tags: Tags) -> str:
    """From the order's own side: what it sells for is a credit."""
    if tags.get("40") == "1":
        return "market"
    limit = _number(tags.get("44"))
    return (
        f"{-abs(limit) if tags.get('54') in (*_SELLS, 'C') and limit else limit:f}" if tags.get("44") else ""
    )


def _as_a_leg(report: Report, way: str, tags: Tags) -> Report:
    """`way` is what the order did in this leg, if that is known."""
    did = Condition.ORDER_BOUGHT if way in _BUYS else Condition.ORDER_SOLD if way in _SELLS else 0
    order = tags.get("37", "11")
    event = report.event | int(Condition.COMPLEX) | int(did)
    return replace(report, event=event, order=order and f"{tags.get('49')} {order}".strip())


def reports_of(tags: Tags, event: int) -> list[Report]:
    """One, or one for each leg. The net price of a whole order is no trade."""
    sender, stamp, is_capture = tags.get("49"), tags.get("60", "52"), tags.get("35") == _CAPTURE

    def names(reports: tuple[str, ...], matches: tuple[str, ...]) -> str:
        groups = ((FIX_REPORT, reports), ("FIX match ", matches))
        return JOINER.join(
            dict.fromkeys(
                f"{kind}{sender} {tags.get(tag)}" for kind, own in groups for tag in own if tags.get(tag)
            )
        )

    matches, late = ("880", "1003", "527"), tags.get("828") in ("4", "8")
    named = names(("572", "19") if is_capture else ("19",), ("1126",))
    common = Report(
        f"{stamp}Z",
        exchange=_exchange(tags),
        price=tags.get("31"),
        size=tags.get("32"),
        event=int(event) | int(Condition.LATE if late else 0),
        id=names(("571", "17") if is_capture else ("17",), matches),
        refers_to=named and JOINER.join(filter(None, (named, names((), matches)))),
        match=tags.get(*matches) and f"{sender} {tags.get(*matches)}",
        report=tags.get("35"),
    )
    entries = (tags.group("552", "54") if is_capture else []) or [tags]
    sides = [(entry.get("54"), entry) for entry in entries]
    legs = tags.group("555", *_LEG, "654", "624", "623")
    plain = _with_series(common, tags, _INSTRUMENT)
    names_an_option = bool(plain.series or plain.strike)
    if tags.get("442") == "2" and (names_an_option or len(legs) != 1):
        return [_as_a_leg(_with_sides(plain, sides), sides[0][0] if len(sides) == 1 else "", tags)]
    if tags.get("442") not in ("2", "3") and tags.get("167") != "MLEG" and (len(legs) < 2 or names_an_option):
        return [_with_sides(plain if plain.series or plain.symbol else _unnamed(plain), sides)]
    if event == Meaning.CANCEL and not any(leg.get("637") for leg in legs):
        return [_unnamed(replace(common, price="", size=""))]
    return _legs(common, tags, sides, legs)


def _unnamed(report: Report) -> Report:
    return report if report.event & Meaning.TRADE else replace(report, symbol=UNNAMED)


def _legs(common: Report, tags: Tags, sides: list[tuple[str, Tags]], legs: list[Tags]) -> list[Report]:
    whole, found = tags.get("442") != "2", []
    reversed_ = whole and _sold_as_defined(tags, legs)
    for number, leg in enumerate(legs, 1):
        price = leg.get("637") or ("" if whole else common.price)
        if not price:
            continue
        way = leg.get("624") or ("" if whole else sides[0][0])
        other_way = "2" if way in _BUYS else "1" if way in _SELLS else ""
        ways = (other_way, way) if reversed_ else (way, other_way)
        own = replace(
            common, price=price, size=_leg_size(leg, tags) if whole else leg.get("1418") or common.size
        )
        if whole:
            own.id = JOINER.join(filter(None, (own.id and f"{own.id.split(JOINER)[0]} leg {number}", own.id)))
            own.order_limit = _net_limit(tags)
        taken = [(each, side) for each, (_, side) in zip(ways, sides, strict=False)]
        found.append(_as_a_leg(_with_sides(_with_series(own, leg, _LEG), taken), ways[0], tags))
    return found
