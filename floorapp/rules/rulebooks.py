"""The rulebooks by name, and the deciding of a whole request under one."""

from collections.abc import Sequence
from dataclasses import replace

from floorapp.market.prices import show
from floorapp.rules.determination import Determination
from floorapp.rules.harmonized.rulebook import HARMONIZED_2015, HARMONIZED_2022
from floorapp.rules.historical.pcx_2003 import PCX_2003
from floorapp.rules.historical.pcx_2004 import PCX_2004
from floorapp.rules.historical.phlx_2004 import PHLX_2004
from floorapp.rules.inquiry import CaseFacts, Inquiry
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.rulebook import Rulebook

RULEBOOKS = {one.name: one for one in (PCX_2003, PCX_2004, PHLX_2004, HARMONIZED_2015, HARMONIZED_2022)}


def decide(facts: CaseFacts, earlier: Sequence[Determination] = ()) -> tuple[Determination, ...]:
    """One determination for each trade, in the request's order.

    `earlier` is for the same case but for answers about single trades, and serves for the other trades.
    """
    rulebook, trades = RULEBOOKS[facts.request.rulebook], facts.request.trades
    decided: dict[int, Determination] = {}
    for index in facts.in_time_order():
        set_off_by = trades[index].triggered_by
        if earlier and set_off_by is None and earlier[index].trade == trades[index]:
            decided[index] = earlier[index]
            continue
        trigger = None if set_off_by is None else decided[set_off_by - 1]
        inquiry = Inquiry(facts, index, trigger=trigger)
        decided[index] = _with_same_stamp_warning(rulebook, inquiry, rulebook.decide(inquiry))
    return tuple(decided[index] for index in range(len(trades)))


def _with_same_stamp_warning(rulebook: Rulebook, inquiry: Inquiry, found: Determination) -> Determination:
    """Tries the trade again with quotes of its own stamp counted as prior, and warns if that matters."""
    if not _shares_a_stamp(inquiry, found):
        return found
    other = rulebook.decide(
        Inquiry(inquiry.facts, inquiry.index, trigger=inquiry.trigger, counting_same_stamp=True)
    )
    if _result(other) == _result(found):
        return found
    price = "unknown" if other.theoretical_price is None else show(other.theoretical_price)
    stamp = "the stamp of the trade or its order" if inquiry.trade.order_received else "the trade's own stamp"
    warning = (
        f"A quote has {stamp}, so it is not prior. If it were, the Theoretical Price would be"
        f" {price} and the outcome: {outcome_words(other.outcome, inquiry.trade.size)}."
    )
    return replace(found, warnings=(warning, *found.warnings))


def _shares_a_stamp(inquiry: Inquiry, found: Determination) -> bool:
    trade = inquiry.trade
    streams = [*inquiry.book.streams.values(), inquiry.primary_quotes]
    if any(step.key == "no-bid" and step.exhibit for step in found.steps):
        books = (inquiry.tape.book(series, inquiry.day) for series in inquiry.tape.strikes(trade.series))
        streams += (stream for book in books for stream in book.streams.values())
    return any(
        stream.count_before(time) != stream.count_before(time + 1)
        for time in {trade.time, trade.order_received or trade.time}
        for stream in streams
    )


def _result(found: Determination) -> tuple[object, ...]:
    return found.outcome, found.grounds, found.theoretical_price, found.minimum_amount
