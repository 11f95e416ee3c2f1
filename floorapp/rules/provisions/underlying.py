"""Grounds that lie in the underlying: a print that was cancelled, or a quote that went wide.

That the option trade resulted from one is the official's finding. These find candidates and do the sums.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np

from floorapp.market.book import Integers, Stream
from floorapp.market.picture import Level, Light, Mark, Span
from floorapp.market.prices import PLACES, from_billionths, show, show_average, to_billionths
from floorapp.market.times import MINUTE, Instant, iso, show_span, wall_time
from floorapp.rules import readings
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import primary
from floorapp.rules.provisions.grounds import ground
from floorapp.rules.trace import Ask, Choice, Exhibit, Reading, Step

NEAR = 2 * MINUTE  # how long before the trade candidates are looked for
_MOST_CANDIDATES = 5


@dataclass(frozen=True, slots=True)
class Test:
    """One print or quote put to the rule. `holds` is `None` where the data cannot say."""

    holds: bool | None
    because: str
    figures: tuple[tuple[str, str], ...] = ()
    lights: tuple[Light, ...] = ()
    runs_until: Instant | None = None  # the end of the window that its averages need
    relied_on: tuple[Reading, ...] = ()


def _two_sided_widths(quotes: Stream, rows: Integers) -> list[int]:
    bids, asks = quotes.bids[rows], quotes.asks[rows]
    widths: list[int] = (asks - bids)[(bids > 0) & (asks > 0)].tolist()
    return widths


def _rows_within(quotes: Stream, first: Instant, last: Instant) -> Integers:
    return np.arange(quotes.count_before(first), quotes.count_before(last + 1))


def _mean(billionths: list[int]) -> Fraction:
    return Fraction(sum(billionths), len(billionths) * 10**PLACES)


def _unusable_print(inquiry: Inquiry, time: Instant) -> Test | None:
    prints = inquiry.tape.underlying_prints(inquiry.underlying, inquiry.day, time, time)
    if not prints:
        return Test(None, f"The data has no print in {inquiry.underlying} at {inquiry.when(time)}.")
    if not any(row.cancelled for row in prints):
        return Test(
            False, f"The data does not mark the print at {inquiry.when(time)} as cancelled or corrected."
        )
    return None


def print_far_from_average(inquiry: Inquiry, time: Instant) -> Test:
    """Phlx 2004 and PCX 2003: the print is far from the average trade, measured in average widths."""
    if unusable := _unusable_print(inquiry, time):
        return unusable
    window = inquiry.figures["underlying_print.window"].span
    needed = inquiry.figures["underlying_print.widths"]
    first, last = time - window, time + window
    prints = inquiry.tape.underlying_prints(inquiry.underlying, inquiry.day, first, last)
    prices = [to_billionths(row.price) for row in prints if not row.cancelled]
    widths = _two_sided_widths(inquiry.primary_quotes, _rows_within(inquiry.primary_quotes, first, last))
    if not prices or not widths:
        lacking = "two-sided primary quote" if prices else "other trade"
        return Test(
            None, f"The data has no {lacking} within {show_span(window)} of the print.", runs_until=last
        )
    average, width = _mean(prices), _mean(widths)
    suspects = (row.price for row in prints if row.cancelled and row.time == time)
    price = max(suspects, key=lambda suspect: abs(Fraction(suspect) - average))
    distance, least = abs(Fraction(price) - average), needed.count * width
    because = (
        f"The cancelled print of {show(price)} at {inquiry.when(time)} lies {show_average(distance)} from the"
        f" average trade. The rule needs {needed.count} average widths, or {show_average(least)}."
    )
    figures = (
        (f"Average of {len(prices):,} trades", show_average(average)),
        (f"Average width of {len(widths):,} quotes", show_average(width)),
    )
    drawn = Decimal(round(average * 10**4)).scaleb(-4)
    lights = (
        Span("Averaged", first, last, "underlying"),
        Level("Average trade", drawn, "average", "underlying"),
        Mark("Cancelled print", time, price, "cancelled", "underlying"),
    )
    return Test(distance >= least, because, figures, lights, last, (readings.CANCELLED_PRINTS,))


def print_just_before(inquiry: Inquiry, time: Instant) -> Test:
    """The harmonized rule: the trade came at the cancelled print, or within a moment after."""
    if unusable := _unusable_print(inquiry, time):
        return unusable
    within, gap = inquiry.figures["underlying_print.within"].span, inquiry.trade.time - time
    because = (
        f"The print at {inquiry.when(time)} was cancelled. The trade came {show_span(gap)} after it,"
        f" and the rule allows {show_span(within)}."
    )
    return Test(gap <= within, because, lights=(Span("After the print", time, time + within, "underlying"),))


def quote_far_wider(inquiry: Inquiry, time: Instant) -> Test:
    """The quote is wide in itself, and so many times the average. A rule may sample that average."""
    figures, quotes = inquiry.figures, inquiry.primary_quotes
    suspects = [
        row
        for row in _rows_within(quotes, time, time).tolist()
        if min(quotes.bids[row], quotes.asks[row]) > 0
    ]
    if not suspects:
        market = inquiry.request.primary or "primary"
        return Test(None, f"The data has no two-sided {market} quote at {inquiry.when(time)}.")
    row = max(suspects, key=lambda suspect: quotes.asks[suspect] - quotes.bids[suspect])
    bid, offer = from_billionths(quotes.bids[row]), from_billionths(quotes.asks[row])
    least, window = figures["underlying_quote.width"], figures["underlying_quote.window"].span
    first, last, needed = time - window, time + window, figures["underlying_quote.widths"].count
    because = f"The quote at {inquiry.when(time)} was {show(offer - bid)} wide"
    lights = (
        Span("Averaged", first, last, "underlying"),
        Mark("Bid in question", time, bid, "quote", "underlying"),
        Mark("Offer in question", time, offer, "quote", "underlying"),
    )
    if offer - bid < least.amount:
        return Test(False, f"{because}, short of {least}.", lights=lights)
    if every := figures.by_key.get("underlying_quote.every"):
        samples = np.arange(first, last + 1, every.span)
        rows = quotes.times.searchsorted(samples, side="right") - 1
    else:
        rows = _rows_within(quotes, first, last)
    widths = _two_sided_widths(quotes, rows[(rows >= 0) & (rows != row)])
    if not widths:
        return Test(None, f"{because}, but the data has no other quote to average.", (), lights, last)
    average = _mean(widths)
    because += f". The rule needs {least}, and {needed} average widths, or {show_average(needed * average)}."
    shown = ((f"Average of {len(widths):,} widths", show_average(average)),)
    holds = Fraction(offer - bid) >= needed * average
    return Test(holds, because, shown, lights, last, (readings.SAMPLES,) if every else ())


def underlying_print(inquiry: Inquiry, test: Callable[[Inquiry, Instant], Test]) -> Step:
    rows, time = inquiry.tape.rows("underlying_trades"), inquiry.trade.time

    def cancelled_that_day() -> tuple[bool, Integers]:
        own = rows.on([inquiry.underlying], inquiry.day)
        return bool(len(own)), np.unique(rows.times[own[rows.column("cancelled")[own]]])

    has_prints, times = inquiry.facts.once(("prints", inquiry.underlying, inquiry.day), cancelled_that_day)
    near = times[(times >= time - NEAR) & (times <= time)]
    return _judged(inquiry, "print", inquiry.findings.underlying_print, near if has_prints else None, test)


def underlying_quote(inquiry: Inquiry) -> Step:
    quotes, time = inquiry.primary_quotes, inquiry.trade.time

    def wide_that_day() -> Integers:
        least = to_billionths(inquiry.figures["underlying_quote.width"].amount)
        return np.unique(quotes.times[(quotes.bids > 0) & (quotes.asks - quotes.bids >= least)])

    times = inquiry.facts.once(("wide", inquiry.underlying, inquiry.day), wide_that_day)
    first, end = times.searchsorted([time - NEAR, time + 1])
    near = times[first:end] if len(quotes.times) else None
    return _judged(inquiry, "quote", inquiry.findings.underlying_quote, near, quote_far_wider)


def _judged(
    inquiry: Inquiry,
    what: str,
    named: Instant | None,
    near: Integers | None,
    test: Callable[[Inquiry, Instant], Test],
) -> Step:
    """The ground, as the official named it, with the candidates that the data offers."""
    key, kind = f"underlying_{what}", "cancelled print" if what == "print" else "wide quote"
    every = inquiry.figures.by_key
    used = inquiry.facts.once(key, lambda: [every[name] for name in every if name.startswith(f"{key}.")])

    def tested(time: Instant) -> Test:
        if time > inquiry.trade.time:
            because = f"The {what} at {inquiry.when(time)} came after the trade."
            return Test(False, because, relied_on=(readings.CAUSE_FIRST,))
        if test is print_just_before:  # the one test that differs from trade to trade
            return test(inquiry, time)
        return inquiry.facts.once((key, inquiry.underlying, inquiry.day, time), partial(test, inquiry, time))

    times: list[Instant] = [] if near is None else near[-_MOST_CANDIDATES:].tolist()
    tests = {time: tested(time) for time in sorted(times if named is None else [*times, named], reverse=True)}
    choices = tuple(Choice(wall_time(time), iso(time), found.because) for time, found in tests.items())
    prompt = f"If the trade resulted from a {kind}, at what time was it?"
    ask = Ask(key, prompt, "time", choices, "" if named is None else iso(named))
    finding = partial(
        ground, f"underlying-{what}", used[0].cite, f"Did it follow a {kind} in the underlying?"
    )
    if named is None and not tests:
        if near is None:
            return finding(None, f"The data has no {what}s of {inquiry.underlying} for this test.", ask)
        return finding(False, f"The data has no {kind} in the {show_span(NEAR)} before the trade.", ask)
    chosen = named or max(tests, key=lambda time: (bool(tests[time].holds), time))
    found = tests[chosen]
    if named is None:
        step = finding(False, f"No official has found that it did. {found.because}", ask)
        if found.holds:
            inquiry.warn(f"A {kind} at {inquiry.when(chosen)} meets the rule, if the trade resulted from it.")
    else:
        step = finding(found.holds, found.because, ask)
        step = replace(step, figures=found.figures, readings=found.relied_on, unchecked=unchecked(*used))
        if found.holds is None:
            inquiry.warn(found.because)
        if found.runs_until is not None:
            _warn_if_window_is_open(inquiry, found.runs_until)
            step = primary.owning_up(inquiry, step, primary.mixed_in_an_average(inquiry, found.runs_until))
    return replace(step, lights=found.lights, exhibit=partial(_exhibit, inquiry, kind, tests, chosen))


def _warn_if_window_is_open(inquiry: Inquiry, runs_until: Instant) -> None:
    tables = inquiry.tape.rows("underlying_quotes"), inquiry.tape.rows("underlying_trades")
    stamps = (rows.times[rows.on([inquiry.underlying], inquiry.day)[-1:]].tolist() for rows in tables)
    latest = max((time for last in stamps for time in last), default=0)
    if latest < runs_until:
        inquiry.warn(
            f"The data for {inquiry.underlying} ends at {inquiry.when(latest)}, but the averages run to"
            f" {inquiry.when(runs_until)}. They may change when the rest is in."
        )


def _exhibit(inquiry: Inquiry, kind: str, tests: dict[Instant, Test], chosen: Instant) -> Exhibit:
    verdicts = {True: "yes", False: "no", None: "not tested"}
    most = max(len(found.figures) for found in tests.values())
    averages = {0: (), 1: ("Average width",), 2: ("Average trade", "Average width")}[most]

    def row(time: Instant, found: Test) -> tuple[str, ...]:
        values = [value for _, value in found.figures] or [""] * most
        return wall_time(time), show_span(inquiry.trade.time - time), verdicts[found.holds], *values

    counted = "".join(f" {label}: {value}." for label, value in tests[chosen].figures)
    return Exhibit(
        f"{kind.capitalize()}s",
        f"{kind.capitalize()}s in {inquiry.underlying} near the trade",
        ("Time (ET)", "Earlier by", "Meets the rule", *averages),
        tuple(row(time, found) for time, found in tests.items()),
        marked=(list(tests).index(chosen),),
        sums=tests[chosen].because + counted,
        lights=tests[chosen].lights,
    )
