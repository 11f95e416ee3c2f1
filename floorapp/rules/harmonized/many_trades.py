"""The harmonized rule for many trades at once: one firm's 200, and the Significant Market Event."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial

from floorapp.market.prices import dollars
from floorapp.market.times import Instant
from floorapp.rules import readings
from floorapp.rules.figures import Figures
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.request import EventCounts, Request
from floorapp.rules.trace import Branch, Exhibit, Step


@dataclass(frozen=True, slots=True)
class Gauge:
    label: str
    reading: str
    threshold: str
    percent: Fraction  # capped at 100


@dataclass(frozen=True, slots=True)
class Meter:
    gauges: tuple[Gauge, ...]
    is_event: bool
    because: str

    def exhibit(self) -> Exhibit:
        return Exhibit(
            "Event meter",
            "Significant Market Event: this request, with any counts given for other exchanges",
            ("Count", "So far", "Threshold", "Reached"),
            tuple(
                (gauge.label, gauge.reading, gauge.threshold, _percent(gauge.percent))
                for gauge in self.gauges
            ),
            sums=self.because,
            bars=tuple(int(gauge.percent) for gauge in self.gauges),
        )


def _percent(share: Fraction) -> str:
    """Rounded down, so that a threshold never looks reached before it is."""
    return f"{Decimal(int(share * 10)).scaleb(-1)}%"


def event_meter(request: Request, figures: Figures) -> Meter:
    """(e): the penalty alone makes an event; so do the four counts together, if one is high."""
    trades, elsewhere = request.trades, request.findings.other_exchanges or EventCounts()
    shares = [(trade, trade.size * figures.multiplier(trade)) for trade in trades]
    weighted = sum(count * figures["adjustment.size"].band(trade.size) for trade, count in shares)
    penalty = elsewhere.penalty + figures["event.penalty_rate"].amount * weighted
    notional = elsewhere.notional + sum(trade.price * count for trade, count in shares)

    def gauge(label: str, key: str, count: Decimal | int) -> Gauge:
        threshold = figures[f"event.{key}"].amount
        spell = dollars if isinstance(count, Decimal) else "{:,}".format
        percent = min(100 * Fraction(count) / Fraction(threshold), Fraction(100))
        return Gauge(label, spell(Decimal(count)), spell(threshold), percent)

    gauges = (
        gauge("Worst-case penalty", "penalty", penalty),
        gauge("Contracts", "contracts", elsewhere.contracts + sum(trade.size for trade in trades)),
        gauge("Notional value", "notional", notional),
        gauge("Trades", "trades", elsewhere.trades + len(trades)),
    )
    if gauges[0].percent == 100:
        return Meter(gauges, True, f"The worst-case penalty of {dollars(penalty)} reaches its threshold.")
    percents = [each.percent for each in gauges]
    total, least_sum, least_high = sum(percents, Fraction()), figures["event.sum"], figures["event.highest"]
    because = (
        f"The four counts add up to {_percent(total)}, and the highest is {_percent(max(percents))}."
        f" An event needs {least_sum}% and {least_high}%."
    )
    return Meter(gauges, total >= least_sum.count and max(percents) >= least_high.count, because)


def market_event(inquiry: Inquiry) -> bool:
    """(e). The meter is shown wherever there is more to count than one ordinary trade or order."""
    request, figures = inquiry.request, inquiry.figures
    meter = inquiry.facts.once("meter", partial(event_meter, request, figures))
    own = len(inquiry.order.legs) if inquiry.order else 1
    if meter.is_event or len(request.trades) > own or request.findings.other_exchanges:
        inquiry.note(inquiry.facts.once("meter's step", partial(_event_step, meter, figures)))
    return meter.is_event


def _event_step(meter: Meter, figures: Figures) -> Step:
    return Step(
        "market-event",
        figures["event.penalty"].cite,
        "Is it a Significant Market Event?",
        "yes" if meter.is_event else "no",
        meter.because,
        branches=(
            Branch("no", "the usual remedy") if meter.is_event else Branch("yes", "the ruling is final"),
        ),
        readings=(readings.UNDER_REVIEW,),
        unchecked=unchecked(*(figure for key, figure in figures.by_key.items() if key.startswith("event."))),
        short="Market event?",
        exhibit=meter.exhibit,
    )


def in_a_firms_flood(request: Request, figures: Figures) -> frozenset[int]:
    """(c)(4)(C): the trades among enough Customer trades of one firm, from orders sent close together."""
    by_firm: dict[str, list[tuple[Instant, int]]] = defaultdict(list)
    for index, trade in enumerate(request.trades):
        if trade.has_customer:
            asker = request.asker(trade)
            firm = trade.party(trade.in_error if asker == "official" else asker).firm or ""
            by_firm[firm.casefold()].append((trade.order_received or trade.time, index))
    least, window = figures["many.trades"].count, figures["many.window"].span
    flooded: set[int] = set()
    for orders in by_firm.values():
        orders.sort()
        times, taken = [time for time, _ in orders], 0
        for first, time in enumerate(times):
            end = bisect_right(times, time + window)
            if end - first >= least:
                flooded.update(index for _, index in orders[max(first, taken) : end])
                taken = end
    return frozenset(flooded)
