"""Reads a call as people say or paste it: `sold 20 XYZ Jul 25 calls at 1.10 10:15, market was 1.60-1.70`."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any

from floorapp.errors import BadInput
from floorapp.inputs.ticket.clauses import Clauses, Market
from floorapp.inputs.ticket.reading import Reading
from floorapp.inputs.ticket.rows import as_one_line
from floorapp.inputs.ticket.spreads import Named, named_spread
from floorapp.inputs.ticket.ticket import EXPIRY, Ticket
from floorapp.inputs.ticket.words import Span, Word, firms_in, words_of
from floorapp.market.prices import Price, show
from floorapp.rules.request import Side, opposite

LONGEST = 2000  # characters
MOST_LEGS = 16

_PLAIN_SIGNS = str.maketrans("’‘“”–—×\ufeff\u200b", "''\"\"--x  ")
_TIME = ("time", "precision")  # a leg may have its own
_OF_THE_ORDER = ("root", "day", "exchange", *_TIME)
_PARTIES = (("buyer", "seller"), ("buyer_firm", "seller_firm"))


def parse_ticket(text: str, today: date, firms: Collection[str] = ()) -> Ticket:
    """Reads whatever it can of any text, however little has been typed, and never raises.

    `firms` are the names that the desk knows.
    """
    if len(text) > LONGEST:
        return Ticket(
            today, problems=(f"The line has over {LONGEST:,} characters. Give one trade or order.",)
        )
    spaced = "".join(" " if unicodedata.category(sign) == "Zs" else sign for sign in text)
    line, further = as_one_line(spaced.translate(_PLAIN_SIGNS))
    clauses = Clauses(line)
    firms_named = firms_in(line, firms)
    for firm in firms_named:  # so that no word of a name is taken for a clause
        clauses.blank(firm.span)
    try:
        ticket = _read(clauses, firms_named, today)
    except BadInput as error:
        ticket = Ticket(today, problems=(f"{error}.",))
    return replace(
        ticket,
        line=line,
        details=clauses.details,
        unread=(*ticket.unread, *further),
        problems=(*clauses.problems, *ticket.problems),
        figures=(*ticket.figures, *clauses.figures),
    )


def _read(clauses: Clauses, firms: Sequence[Word], today: date) -> Ticket:
    def alone(span: Span) -> Ticket:
        start, end = span
        words = [
            *words_of(clauses.rest[:end], start=start),
            *(one for one in firms if start <= one.start < end),
        ]
        return Reading(sorted(words, key=lambda word: word.start), today).ticket()

    clauses.read_flags()
    limits = list(clauses.limits())
    named = named_spread(clauses)
    clauses.read_stock()
    whole, parts = (0, len(clauses.rest)), _spelled_legs(clauses)
    if named or len(parts) > 1 or "stock.price" in clauses.details:
        markets = [clauses.markets(part) for part in ([whole] if named else parts)]
        net = clauses.net()
        clauses.spell_coins()
        ticket = _by_name(named, alone(whole), clauses) if named else _by_legs([alone(one) for one in parts])
        ticket = _with_net(ticket, net, ticket.error if named else None)
        _note_markets(clauses, len(ticket.legs), markets, in_order=bool(named))
    else:
        for market in clauses.markets():
            for key, value in market.fields().items():
                clauses.note(key, value)
        clauses.spell_coins()
        ticket = alone(whole)
    for whose, price, sign in limits:
        amount = "market" if price is None else f"{show(price)} {sign}".strip()
        clauses.note(f"{whose}.limit" if whose else "limit", amount)  # the intake finds whose it is
    return ticket


def _spelled_legs(clauses: Clauses) -> list[Span]:
    """The line, cut before each further verb where every part names an option."""
    words, end = words_of(clauses.rest), len(clauses.rest)
    verbs = [word.start for word in words if word.kind in ("buy", "sell")]
    options = [word.start for word in words if word.kind in ("right", "occ")]
    parts = list(pairwise([0, *verbs[1:], end]))
    named = all(any(start <= place < stop for place in options) for start, stop in parts)
    return parts if named and len(parts) <= MOST_LEGS else [(0, end)]


def _by_name(named: Named, said: Ticket, clauses: Clauses) -> Ticket:
    """The price on the line is the net price, which `_with_net` then signs."""
    side = said.error or ("buy" if named.kind == "buy-write" else None)
    order = replace(said, error=side, is_order=True)
    if said.strike is None:
        return order
    try:
        shapes = named.legs(said.strike, said.right)
    except ValueError as error:
        return replace(order, problems=(str(error),))
    if named.prices and len(named.prices) != len(shapes):
        return replace(order, problems=(f"The line prices {len(named.prices)} legs, of {len(shapes)}.",))
    if named.kind == "buy-write" and side:
        clauses.note("stock.side", side)
        clauses.note("stock.covers", "yes")  # as many shares as the calls are for, unless the line says
    legs = []
    for at, (ratio, changes) in enumerate(shapes):
        did = opposite(side) if side and ratio < 0 else side
        leg = replace(said, **changes, error=did, size=said.size and said.size * abs(ratio))
        own = named.price_of.pop(leg.strike, None) or named.price_of.pop(leg.right, None)
        legs.append(replace(leg, price=named.prices[at] if named.prices else own))
    if named.price_of:
        return replace(order, problems=("The line prices a leg that this spread does not have.",))
    if named.second_month and (near := legs[0].proposed_series()):
        if said.expiry_day or named.second_month == said.expiry_month:
            return replace(order, problems=("For a calendar of weekly expiries, spell out the legs.",))
        year = near.expiry.year + (named.second_month < near.expiry.month)
        if year > near.expiry.year and (named.second_month - near.expiry.month) % 12 > 6:
            guess = f"The second month is taken as the later one, in {year}."
            order = replace(order, guesses=(*order.guesses, guess))
        if (far := legs[1].proposed_series()) and far.expiry.year != year:
            legs[1] = replace(legs[1], expiry_year=year)
    return replace(order, legs=tuple(legs))


def _by_legs(parts: Sequence[Ticket]) -> Ticket:
    """A leg takes from the one before what it does not say. The order is seen from its first leg's side."""
    first, legs, problems = parts[0], list(parts), []
    shared: dict[str, Any] = {}
    for part in parts:
        said = {name: getattr(part, name) for name in _OF_THE_ORDER}
        for pair in _PARTIES:
            names = pair if part.error == first.error else pair[::-1]
            said |= {name: getattr(part, own) for name, own in zip(names, pair, strict=True)}
        for name, value in said.items():
            if value is not None and shared.setdefault(name, value) != value and name not in _TIME:
                problems.append(f"The legs differ in their {name.replace('_', ' ')}. One order has one.")
    for at, leg in enumerate(legs):
        given: dict[str, Any] = {
            name: shared.get(name) for name in _OF_THE_ORDER if getattr(leg, name) is None
        }
        if at and leg.expiry_month is None:
            given |= {name: getattr(legs[at - 1], name) for name in EXPIRY}
        legs[at] = replace(leg, **given)
    if len({(leg.strike, leg.right, leg.proposed_series()) for leg in legs}) < len(legs):
        problems.append("The line names one series twice. Say a trade once, from the caller's side.")
    return replace(
        first,
        **shared,
        price=None,
        is_order=True,
        legs=tuple(legs),
        unread=tuple(word for part in parts for word in part.unread),
        guesses=tuple(dict.fromkeys(guess for part in parts for guess in part.guesses)),
        figures=tuple(span for part in parts for span in part.figures),
        problems=tuple(problems),
        places={"root": tuple(span for part in parts for span in part.places.get("root", ()))},
    )


def _with_net(order: Ticket, net: tuple[Price, str] | None, side: Side | None) -> Ticket:
    """A spread that is bought by its name is a debit, and one that is sold a credit, unless the line says."""
    if net and order.price not in (None, net[0]):
        return replace(order, problems=(*order.problems, "The line gives two net prices."))
    amount, sign = net or (order.price, "")
    if amount is None:
        return order
    meant = {"debit": (amount,), "credit": (-amount,), "buy": (amount,), "sell": (-amount,)}
    return replace(
        order, price=None, nets=meant.get(sign or side or "", (amount, -amount)) if amount else (amount,)
    )


def _note_markets(clauses: Clauses, legs: int, markets: Sequence[Sequence[Market]], in_order: bool) -> None:
    """A spread by its name gives all its legs' markets in a row. A leg that is spelled out has its own."""
    every = [market for own in markets for market in own]
    if not in_order and all(len(own) <= 1 for own in markets):
        by_leg = {at: own[0] for at, own in enumerate(markets) if own}
    elif len(every) == legs:
        by_leg = dict(enumerate(every))
    else:
        by_leg = {}
        if every and legs:
            clauses.problems.append(
                "The rule tests each leg against its own market. Give one for each leg, in order, as in"
                ' "markets were 3.00-3.10 and 0.95-1.00".'
            )
    for at, market in by_leg.items():
        for key, value in market.fields(f"leg{at + 1}.").items():
            clauses.note(key, value)
