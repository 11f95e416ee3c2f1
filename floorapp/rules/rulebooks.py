"""The rulebooks by name, and the deciding of a whole request under one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from floorapp.market.prices import show
from floorapp.rules import harmonized, harmonized_price, pcx_2003, pcx_2004, phlx_2004
from floorapp.rules.determination import Determination
from floorapp.rules.inquiry import Inquiry, Matter
from floorapp.rules.price_test import Measure
from floorapp.rules.remedies import outcome_words


@dataclass(frozen=True, slots=True)
class Rulebook:
    decide: Callable[[Inquiry], Determination]
    measure: Callable[[Inquiry], Measure]  # the price test's two figures alone, for screening
    to_depart: int = 1  # signatures on a departure: the most that the rule ever asks


RULEBOOKS = {
    "pcx-2003": Rulebook(pcx_2003.decide, pcx_2003.measure, to_depart=2),
    "pcx-2004": Rulebook(pcx_2004.decide, pcx_2004.measure),
    "phlx-2004": Rulebook(phlx_2004.decide, phlx_2004.measure, to_depart=2),
    "harmonized-2015": Rulebook(harmonized.decide_2015, harmonized_price.measure),
    "harmonized-2022": Rulebook(harmonized.decide_2022, harmonized_price.measure),
}


def decide(matter: Matter) -> tuple[Determination, ...]:
    """One determination for each trade, in the request's order."""
    rulebook, trades = RULEBOOKS[matter.request.rulebook], matter.request.trades
    decided: dict[int, Determination] = {}
    for index in matter.in_time_order():
        set_off_by = trades[index].triggered_by
        trigger = None if set_off_by is None else decided[set_off_by - 1]
        inquiry = Inquiry(matter, index, trigger=trigger)
        decided[index] = _with_same_stamp_warning(rulebook, inquiry, rulebook.decide(inquiry))
    return tuple(decided[index] for index in range(len(trades)))


def _with_same_stamp_warning(rulebook: Rulebook, inquiry: Inquiry, found: Determination) -> Determination:
    """A quote with the trade's own stamp is not prior. The official is told if that decides anything."""
    time = inquiry.trade.time
    streams = (*inquiry.book.streams.values(), inquiry.primary_quotes)
    if all(stream.count_before(time) == stream.count_before(time + 1) for stream in streams):
        return found
    other = rulebook.decide(
        Inquiry(inquiry.matter, inquiry.index, trigger=inquiry.trigger, counting_same_stamp=True)
    )
    if (other.outcome, other.grounds, other.theoretical_price) == (
        found.outcome,
        found.grounds,
        found.theoretical_price,
    ):
        return found
    price = "unknown" if other.theoretical_price is None else show(other.theoretical_price)
    warning = (
        "A quote has the trade's own stamp, so it is not prior. If it were, the Theoretical Price would be"
        f" {price} and the outcome: {outcome_words(other.outcome, inquiry.trade.size)}."
    )
    return replace(found, warnings=(warning, *found.warnings))
