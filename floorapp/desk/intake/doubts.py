"""What a call leaves in doubt. Each doubt is put to the official, and none is settled for them."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from floorapp.desk.intake.filling import Leg
from floorapp.desk.intake.form import field_of
from floorapp.inputs.ticket.ticket import EXPIRY, Ticket
from floorapp.market.near import near_series
from floorapp.market.prices import Price, parse_price, show
from floorapp.market.quotes import Quote
from floorapp.market.series import Series
from floorapp.market.source import FoundTrade
from floorapp.market.times import day_of, wall_time
from floorapp.rules.request import PARTIES
from floorapp.store.entries import Summary

_MOST_OFFERED = 3
_FAR = 20  # times the market, from which a price looks like a slip
_NO_POINT = re.compile(r"\$?[1-9]\d{1,4}")
_PRICES = ("bid", "offer", "limit", "price")


@dataclass(frozen=True, slots=True)
class Fix:
    """An answer that changes the line, sets fields, or goes to another case."""

    label: str
    line: str = ""
    values: Mapping[str, str] = field(default_factory=dict)
    case: str = ""


@dataclass(frozen=True, slots=True)
class Doubt:
    """`keep` names the answer that leaves things as they are. That answer holds while `text` is the same."""

    text: str
    keep: str
    fixes: tuple[Fix, ...] = ()
    keep_first: bool = False  # to keep is the likelier answer


def of_cases(held: Sequence[Summary]) -> Iterator[Doubt]:
    if held:
        numbers = " and ".join(one.number for one in held[:_MOST_OFFERED])
        text = f"Case {numbers} already holds this trade."
        ways = tuple(Fix(f"Go to {one.number}", case=one.number) for one in held[:_MOST_OFFERED])
        yield Doubt(text, "Open a second case", ways)


def of_words(ticket: Ticket, printed: bool) -> Iterator[Doubt]:
    """A print that fits the whole line settles how its words were taken."""
    if ticket.unread:
        words = " ".join(ticket.unread)
        shown = words if len(words) <= 120 else f"{words[:120]}…"
        yield Doubt(f'"{shown}" was not understood. Reword the line, or go on without it.', "Leave it out")
    if ticket.guesses and not printed:
        yield Doubt(f"{' '.join(ticket.guesses)} Is that right?", "That is right")


def of_points(ticket: Ticket, by_hand: Mapping[str, str], printed: Collection[Price]) -> Iterator[Doubt]:
    """A price of 160 may be 1.60 without its point, unless it is a print's."""

    def asked(typed: str, name: str) -> tuple[str, str, str] | None:
        if not _NO_POINT.fullmatch(typed) or (price := parse_price(typed)) in printed:
            return None
        return f"{name} {typed}: is it {show(price)}, or {show(price / 100)}?", show(price), show(price / 100)

    for start, end in sorted(ticket.figures):
        if found := asked(ticket.line[start:end], "The line has"):
            text, whole, meant = found
            yield Doubt(
                text, f"It is {whole}", (Fix(f"It is {meant}", ticket.reworded(((start, end),), meant)),)
            )
    for key, typed in by_hand.items():
        if key.endswith(_PRICES) and (found := asked(typed.strip(), f"{field_of(key).label} has")):
            text, whole, meant = found
            yield Doubt(text, f"It is {whole}", (Fix(f"It is {meant}", values={key: meant}),))


def of_scale(series: Series, price: Price, market: Quote | None) -> Iterator[Doubt]:
    """For a price that no print bears out."""
    if market and market.offer and price >= 1 and price >= _FAR * market.offer:
        yield Doubt(
            f"{show(price)} is over {_FAR - 1} times the offer of {show(market.offer)}. Check it.",
            "It is right",
        )
    elif series.right == "P" and price > series.strike:
        yield Doubt(f"{show(price)} is more than the strike of this put. Check both.", "They are right")


def of_symbol(ticket: Ticket, legs: Sequence[Leg], known: Collection[Series]) -> Iterator[Doubt]:
    """Where the desk has data, and none of it is in this series."""
    identities = {one.identity for one in known}
    series = next((leg.series for leg in legs if known and leg.series.identity not in identities), None)
    if series is None:
        return
    name, fixes = series.label, []
    places = tuple(
        span for key in ("root", "strike", "right", *EXPIRY) for span in ticket.places.get(key, ())
    )
    near_ones = near_series(series, known, _MOST_OFFERED)
    for near in near_ones:
        if near.root != series.root:
            fixes.append(Fix(near.root, _with_root(ticket, near.root)))
        elif not ticket.is_order:
            fixes.append(Fix(near.label, ticket.reworded(places, near.label)))
    if series.root not in {one.root for one in known}:
        name = series.root
    if ticket.is_order and not fixes and near_ones:
        name += f". The nearest that it has: {'; '.join(one.label for one in near_ones)}"
    meant = " Did you mean one of these?" if len(fixes) > 1 else " Did you mean this one?" * len(fixes)
    yield Doubt(f"The desk's data has nothing in {name}.{meant}", "Keep what I typed", tuple(fixes))


def _with_root(ticket: Ticket, root: str) -> str:
    return re.sub(rf"(?i)(?<![A-Z]){re.escape(ticket.root or '')}(?![A-Z])", root, ticket.line)


def of_print(ticket: Ticket, near: Sequence[FoundTrade]) -> Iterator[Doubt]:
    """Where no print fits the line, and some fit all but its price."""
    prices = list(dict.fromkeys(one.price for one in near))[:_MOST_OFFERED]
    if prices and (places := ticket.places.get("price")) and ticket.price is not None:
        fixes = tuple(Fix(f"It is {show(one)}", ticket.reworded(places, f"at {show(one)}")) for one in prices)
        shown = " or ".join(map(show, prices))
        text = f"The data has no print at {show(ticket.price)}. One that fits the rest is at {shown}."
        yield Doubt(text, f"Keep {show(ticket.price)}", fixes)


def of_fill(
    ticket: Ticket, fill: FoundTrade, said: Mapping[str, str], filled: Mapping[str, str]
) -> Iterator[Doubt]:
    """The fill is taken before the line, but not in silence."""
    if ticket.day is None and day_of(fill.time) != ticket.today:
        when = f"{day_of(fill.time)} {wall_time(fill.time)}"
        yield Doubt(f"This print is not today's: it is of {when}. Is it the trade?", "It is the trade")
    for name, other in (PARTIES, PARTIES[::-1]):
        firm = said.get(f"{name}.firm", "").casefold()
        if (
            firm
            and filled.get(f"{other}.firm", "").casefold()
            == firm
            != filled.get(f"{name}.firm", "").casefold()
        ):
            text = f"The data has {said[f'{name}.firm']} as the {other}, not the {name}. Check the side."
            yield Doubt(text, "The line is right")
    for key in (key for key in said if key in filled and not key.endswith(".firm")):
        if filled[key].split()[0] != said[key].split()[0]:
            text = f"{field_of(key).label}: the data has {filled[key]}, and the line says {said[key]}."
            yield Doubt(
                text, f"Take {filled[key]}", (Fix(f"Take {said[key]}", values={key: said[key]}),), True
            )
