"""The ruling on a request's trades: what the rule computes, with any departure that an official recorded."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.orders import net_words, order_fate, order_ticket, orders_ruled, stock_request
from floorapp.cases.result import orders_json, verdict_json
from floorapp.cases.ruling import Ruling
from floorapp.market.prices import show
from floorapp.market.times import Instant, day_of, show_time
from floorapp.rules import fees
from floorapp.rules.determination import (
    NEEDS,
    Adjust,
    Bust,
    Deadlines,
    Determination,
    OrderRuling,
    Outcome,
    Stands,
    Undecided,
)
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.request import PARTIES, Request, Trade
from floorapp.rules.rulebooks import RULEBOOKS

GROUNDS = {
    "price": "its price is an error",
    "frozen-size": "a frozen quote traded beyond its size",
    "blocked-update": "an exchange fault blocked an update",
    "underlying-print": "it resulted from a cancelled print in the underlying",
    "underlying-quote": "it resulted from an erroneous quote in the underlying",
    "no-bid": "the series had no bid",
    "below-parity": "it was sold below parity",
    "halt": "it was made in a halt",
    "stop-order": "an erroneous trade set it off",
    "agreement": "the parties agreed",
}


@dataclass(frozen=True)
class Ruled:
    """One trade's fate."""

    computed: Determination
    departure: acts.Departed | None = None
    signed_as: str = ""  # the sentence in its record

    @property
    def outcome(self) -> Outcome:
        direction, size = self.departure and self.departure.direction, self.computed.trade.size
        if isinstance(direction, Decimal):
            return Adjust(direction, size)
        if direction is None:
            return self.computed.outcome
        return Bust(size) if direction == "bust" else Stands()

    @property
    def words(self) -> str:
        return outcome_words(self.outcome, self.computed.trade.size)

    @property
    def computed_words(self) -> str:
        return outcome_words(self.computed.outcome, self.computed.trade.size)

    @property
    def dollars(self) -> Decimal:
        """The premium that the outcome moves between the parties."""
        return self.computed.dollars_for(self.outcome)

    @cached_property
    def verdict(self) -> dict[str, object]:
        if self.departure is None:
            return verdict_json(self.computed)
        price = show(self.outcome.price) if isinstance(self.outcome, Adjust) else None
        departure = {"outcome": self.outcome.name, "adjusted_price": price, "reason": self.departure.reason}
        return verdict_json(self.computed) | {"departure": departure}

    @property
    def review_due(self) -> Instant | None:
        found = self.computed
        return None if found.no_review(self.outcome) else found.deadlines.review or found.review_due


def to_the_buyer(found: Determination, outcome: Outcome) -> Decimal:
    """The premium that goes back to the buyer, or below zero, the more that it pays."""
    pays_more = isinstance(outcome, Adjust) and outcome.price > found.trade.price
    return -found.dollars_for(outcome) if pays_more else found.dollars_for(outcome)


def with_departures(
    case: Case, determinations: Sequence[Determination], earlier: Sequence[Ruled] = ()
) -> tuple[Ruled, ...]:
    """A departure lapses when the computed outcome changes. Those on the legs of an order lapse together.

    A row of `earlier` that has not changed is kept, with what has been worked out of it.
    """
    kept = {id(row.computed): row for row in earlier if row.departure is None}
    rows, lapsed = [kept.get(id(found)) or Ruled(found) for found in determinations], set[int]()
    departures = [(act, determinations[act.trade]) for act in case.departures if act.trade < len(rows)]
    for act, found in departures:
        if not act.is_from(found.outcome, found.trade.size):
            lapsed.update(found.order.order.indexes if found.order else [act.trade])
    for act, found in departures:
        if act.trade not in lapsed:
            rows[act.trade] = Ruled(found, act)
    return tuple(rows)


def ticket_words(trade: Trade, exchange: str) -> str:
    verb = "bought" if trade.error == "buy" else "sold"
    return f"{verb} {trade.size:,} at {show(trade.price)}, {show_time(trade.time)} on {exchange}"


def party_words(request: Request, trade: Trade) -> str:
    asker = request.asker(trade)
    said = (f"{name.capitalize()}{' (asks)' * (name == asker)}: {trade.party(name)}" for name in PARTIES)
    return "  ·  ".join(said)


def tiles(ruled: Ruled) -> tuple[tuple[str, str], ...]:
    """The trade beside its Theoretical Price, the distance and the minimum amount."""
    found = ruled.computed
    figures = {
        "Trade": found.trade.price,
        "Theoretical Price": found.theoretical_price,
        "Off by": found.distance,
        "Minimum amount": found.minimum_amount,
    }
    return tuple((label, "—" if price is None else show(price)) for label, price in figures.items())


def _why(ruled: Ruled) -> str:
    found = ruled.computed
    if ruled.departure:
        return f'the officials depart from the computed outcome, which is "{ruled.computed_words}"'
    if "agreement" in found.grounds:
        return GROUNDS["agreement"]
    if isinstance(ruled.outcome, Stands) or not found.grounds:
        return (found.reason[:1].lower() + found.reason[1:]).rstrip(".")
    return " and ".join(GROUNDS[ground] for ground in found.grounds)


def sentence(ruled: Ruled) -> str:
    if ruled.signed_as:
        return ruled.signed_as
    found, outcome = ruled.computed, ruled.outcome
    trade = found.trade
    subject = f"The trade of {trade.size:,} {trade.series.label} at {show(trade.price)}"
    if isinstance(outcome, Undecided):
        return f"{subject} is undecided: it turns on {NEEDS[outcome.needs]}."
    why = _why(ruled)
    if isinstance(outcome, Adjust):
        return f"{subject} is adjusted to {show(outcome.price)}, because {why}."
    if isinstance(outcome, Bust):
        part = "" if outcome.contracts == trade.size else f" as to {outcome.contracts:,} contracts"
        return f"{subject} is busted{part}, because {why}."
    return f"{subject} stands, because {why}."


def _latest(times: Iterable[Instant | None]) -> Instant | None:
    return max((time for time in times if time is not None), default=None)


def _deadlines(rows: Sequence[Ruled]) -> Deadlines:
    each = [row.computed.deadlines for row in rows]
    holding = [row.computed.deadlines for row in rows if row.computed.awaits_agreement] or each
    return Deadlines(
        min(deadlines.request for deadlines in each if deadlines.request is not None),
        _latest(deadlines.agreement for deadlines in holding),
        _latest(deadlines.remedy for deadlines in each),
        _latest(row.review_due for row in rows),
        max((deadlines.panel for deadlines in each if deadlines.panel), default=None),
    )


def _needs(rows: Sequence[Ruled]) -> str:
    needs = Counter(row.outcome.needs for row in rows if isinstance(row.outcome, Undecided))
    if len(rows) > 1 and needs:
        return ", ".join(f"{NEEDS[need]} for {count:,} of the trades" for need, count in needs.items())
    return ", ".join(NEEDS[need] for need in needs)


class _Wording(NamedTuple):
    title: str
    ticket: str
    parties: str
    outcome: str
    words: str
    sentence: str


def _of_one_trade(request: Request, row: Ruled) -> _Wording:
    trade = row.computed.trade
    ticket, parties = ticket_words(trade, request.exchange), party_words(request, trade)
    return _Wording(trade.series.label, ticket, parties, row.outcome.name, row.words, sentence(row))


def _of_one_order(request: Request, rows: Sequence[Ruled], ruled: OrderRuling) -> _Wording:
    trades, order, outcomes = request.trades, ruled.order, [row.outcome for row in rows]
    kind = "stock-option order" if order.stock else f"order of {len(rows)} legs"
    title = f"{trades[0].series.option_class} {kind}"
    ticket = f"{order_ticket(ruled, trades)}, {show_time(trades[0].time)} on {request.exchange}"
    contras = ", ".join(dict.fromkeys(map(str, order.contras(trades))))
    parties = f"Order: {order.owner(trades)}  ·  Against: {contras}"
    changed = {outcome.name for outcome in outcomes} - {"stands"} or {"stands"}
    name = "undecided" if "undecided" in changed else changed.pop() if len(changed) == 1 else "mixed"
    words = "adjust and bust" if name == "mixed" else name
    if name == "adjust" and (net := ruled.adjusted_net_price) is not None:
        words = f"adjust to {show(abs(net))} {'credit' if net < 0 else 'net'}"
    said = f"The {title}, at {net_words(ruled.net_price)}, {order_fate(ruled, trades, outcomes)}"
    # The leg that decides: one that was departed from, or else one with a ground, or else one with a claim.
    leg = max(
        rows, key=lambda row: (bool(row.departure), bool(row.computed.grounds), row.computed.trade.claimed)
    )
    if name == "undecided":
        needs = dict.fromkeys(NEEDS[one.needs] for one in outcomes if isinstance(one, Undecided))
        said += f": it turns on {' and '.join(needs)}."
    elif leg.departure or "agreement" in leg.computed.grounds:
        said += f", because {_why(leg)}. {stock_request(ruled, trades, request.underlying)}"
    elif name == "stands" or not leg.computed.grounds:
        said += f". {leg.computed.reason}"
    elif name == "adjust" and sum(isinstance(one, Adjust) for one in outcomes) == 1:
        said += f", because {_why(leg)}."
    else:
        said += f". In the {leg.computed.trade.series.label}, {_why(leg)}."
        said += f" {leg.computed.reason}" if name == "bust" else ""
    return _Wording(title, ticket, parties, name, words, said.rstrip())


def _of_many(
    request: Request, rows: Sequence[Ruled], classes: Sequence[str], firms: Sequence[str]
) -> _Wording:
    names, began = Counter(row.outcome.name for row in rows), min(trade.time for trade in request.trades)
    title = f"{len(rows):,} trades in {', '.join(classes) if len(classes) < 4 else f'{len(classes)} classes'}"
    contracts = sum(trade.size for trade in request.trades)
    fates = {"adjust": "adjusted", "bust": "busted", "stands": "left standing", "undecided": "undecided"}
    return _Wording(
        title,
        f"{contracts:,} contracts from {show_time(began)} on {request.exchange}",
        ", ".join(firms) if len(firms) < 4 else f"{len(firms):,} firms",
        "undecided" if "undecided" in names else next(iter(names)) if len(names) == 1 else "mixed",
        ", ".join(f"{name} {count:,}" for name, count in sorted(names.items())),
        f"Of {title}: " + ", ".join(f"{n:,} {fates[name]}" for name, n in sorted(names.items())) + ".",
    )


def ruling_on_trades(case: Case, rows: Sequence[Ruled]) -> Ruling:
    request, figures = case.basis.request, case.basis.figures
    trades, found, outcomes = request.trades, [row.computed for row in rows], [row.outcome for row in rows]
    classes = tuple(sorted({trade.series.option_class for trade in trades}))
    firms = tuple(sorted({party.firm for t in trades for party in (t.buyer, t.seller) if party.firm}))
    orders, began = orders_ruled(found, outcomes), min(trade.time for trade in trades)
    if one_order := len(orders) == 1 and len(orders[0].order.legs) == len(rows):
        wording = _of_one_order(request, rows, orders[0])
    else:
        wording = (
            _of_one_trade(request, rows[0]) if len(rows) == 1 else _of_many(request, rows, classes, firms)
        )
    to_depart = RULEBOOKS[request.rulebook].to_depart
    counts = {to_depart if row.departure else row.computed.officials for row in rows}
    lacks_surveillance = not request.findings.surveillance and any(one.with_surveillance for one in found)
    final = all(row.computed.no_review(row.outcome) for row in rows)
    verdict = {"rulebook": request.rulebook, "trades": [row.verdict for row in rows]}
    return Ruling(
        **wording._asdict(),
        figures=figures,
        exchange=request.exchange,
        day=day_of(began),
        began=began,
        classes=classes,
        firms=firms,
        grounds=tuple(dict.fromkeys(ground for one in found for ground in one.grounds)),
        steps=found[0].steps,
        warnings=tuple(dict.fromkeys(warning for one in found for warning in one.warnings)),
        officials=None if None in counts else max(count or 0 for count in counts),
        floor="options",
        needs=_needs(rows[:1] if one_order and len({*outcomes}) == 1 else rows),
        unnamed="who in Surveillance joined in" if lacks_surveillance else "",
        awaits_agreement=any(row.computed.awaits_agreement and row.outcome != Stands() for row in rows),
        deadlines=_deadlines(rows),
        final=final,
        no_review=found[0].no_review(outcomes[0]) if final else "",
        departs=any(row.departure for row in rows),
        verdict=verdict | ({"complex": orders_json(found)} if orders else {}),
        fee=fees.for_claim(request, figures, found, outcomes),
        orders=orders,
    )
