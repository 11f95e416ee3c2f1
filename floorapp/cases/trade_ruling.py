"""The ruling on a request's trades: what the rule computes, with any departure that an official recorded."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.result import verdict_json
from floorapp.cases.ruling import Ruling
from floorapp.market.prices import MULTIPLIER, show
from floorapp.market.times import Instant, show_time
from floorapp.rules.determination import (
    NEEDS,
    Adjust,
    Bust,
    Deadlines,
    Determination,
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


@dataclass(frozen=True, slots=True)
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
        trade, outcome = self.computed.trade, self.outcome
        if isinstance(outcome, Adjust):
            return abs(outcome.price - trade.price) * outcome.contracts * MULTIPLIER
        return trade.price * outcome.contracts * MULTIPLIER if isinstance(outcome, Bust) else Decimal(0)


def with_departures(case: Case, determinations: Sequence[Determination]) -> tuple[Ruled, ...]:
    rows = [Ruled(found) for found in determinations]
    for act in case.departures:
        if act.trade < len(rows) and act.is_from(
            (found := determinations[act.trade]).outcome, found.trade.size
        ):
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


def sentence(ruled: Ruled) -> str:
    if ruled.signed_as:
        return ruled.signed_as
    found, outcome = ruled.computed, ruled.outcome
    trade = found.trade
    subject = f"The trade of {trade.size:,} {trade.series.label} at {show(trade.price)}"
    if isinstance(outcome, Undecided):
        return f"{subject} is undecided: it turns on {NEEDS[outcome.needs]}."
    if ruled.departure:
        why = f'the officials depart from the computed outcome, which is "{ruled.computed_words}"'
    elif "agreement" in found.grounds:
        why = GROUNDS["agreement"]
    elif isinstance(outcome, Stands):
        why = (found.reason[:1].lower() + found.reason[1:]).rstrip(".")
    else:
        why = " and ".join(GROUNDS[ground] for ground in found.grounds)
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
        _latest(deadlines.review for deadlines in each),
        max((deadlines.panel for deadlines in each if deadlines.panel), default=None),
    )


def _needs(rows: Sequence[Ruled]) -> str:
    needs = Counter(row.outcome.needs for row in rows if isinstance(row.outcome, Undecided))
    if len(rows) > 1 and needs:
        return ", ".join(f"{NEEDS[need]} for {count:,} of the trades" for need, count in needs.items())
    return ", ".join(NEEDS[need] for need in needs)


def ruling_on_trades(case: Case, rows: Sequence[Ruled]) -> Ruling:
    request, first = case.basis.request, rows[0].computed
    trades, names = request.trades, Counter(row.outcome.name for row in rows)
    classes = tuple(sorted({trade.series.option_class for trade in trades}))
    firms = tuple(sorted({party.firm for t in trades for party in (t.buyer, t.seller) if party.firm}))
    began = min(trade.time for trade in trades)
    if len(rows) == 1:
        title, ticket = first.trade.series.label, ticket_words(first.trade, request.exchange)
        parties, words, said = party_words(request, first.trade), rows[0].words, sentence(rows[0])
    else:
        title = (
            f"{len(rows):,} trades in {', '.join(classes) if len(classes) < 4 else f'{len(classes)} classes'}"
        )
        ticket = f"{sum(t.size for t in trades):,} contracts from {show_time(began)} on {request.exchange}"
        parties = ", ".join(firms) if len(firms) < 4 else f"{len(firms):,} firms"
        words = ", ".join(f"{name} {count:,}" for name, count in sorted(names.items()))
        fates = {"adjust": "adjusted", "bust": "busted", "stands": "left standing", "undecided": "undecided"}
        said = f"Of {title}: " + ", ".join(f"{n:,} {fates[name]}" for name, n in sorted(names.items())) + "."
    counts = [
        RULEBOOKS[request.rulebook].to_depart if row.departure else row.computed.officials for row in rows
    ]
    lacks_surveillance = not request.findings.surveillance and any(
        row.computed.with_surveillance for row in rows
    )
    return Ruling(
        figures=case.basis.figures,
        exchange=request.exchange,
        day=min(trade.day for trade in trades),
        began=began,
        title=title,
        ticket=ticket,
        parties=parties,
        classes=classes,
        firms=firms,
        outcome="undecided" if "undecided" in names else next(iter(names)) if len(names) == 1 else "mixed",
        words=words,
        sentence=said,
        grounds=tuple(dict.fromkeys(ground for row in rows for ground in row.computed.grounds)),
        steps=first.steps,
        warnings=tuple(dict.fromkeys(warning for row in rows for warning in row.computed.warnings)),
        officials=None if None in counts else max(count or 0 for count in counts),
        floor="options",
        needs=_needs(rows),
        unnamed="who in Surveillance joined in" if lacks_surveillance else "",
        awaits_agreement=any(row.computed.awaits_agreement and row.outcome != Stands() for row in rows),
        deadlines=_deadlines(rows),
        final=first.final,
        departs=any(row.departure for row in rows),
        verdict={"rulebook": request.rulebook, "trades": [_verdict(row) for row in rows]},
    )


def _verdict(row: Ruled) -> dict[str, object]:
    if row.departure is None:
        return verdict_json(row.computed)
    price = show(row.outcome.price) if isinstance(row.outcome, Adjust) else None
    departure = {"outcome": row.outcome.name, "adjusted_price": price, "reason": row.departure.reason}
    return verdict_json(row.computed) | {"departure": departure}
