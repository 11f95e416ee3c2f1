"""The last two sentences of Phlx Rule 124(a): an options trade that is an Obvious Error goes to Rule 1092."""

from dataclasses import dataclass, replace

from floorapp.market.prices import Price
from floorapp.rules.determination import Undecided
from floorapp.rules.historical import phlx_2004
from floorapp.rules.inquiry import CaseFacts, Inquiry
from floorapp.rules.provisions import price_test
from floorapp.rules.request import Trade
from floorapp.rules.trace import Reading, Step

PRICE_TEST = Reading(
    "Obvious Error in a dispute",
    "An Obvious Error is a trade that fails the price test of Rule 1092(a), as a buy or as a sell, whoever"
    " complains and however late. The other grounds of 1092(c)(ii) do not take a trade out of Rule 124(a).",
)


@dataclass(frozen=True, slots=True)
class ErrorTest:
    trade: Trade  # with the side that was tested as its error
    holds: bool | Undecided
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]
    theoretical_price: Price | None
    minimum_amount: Price | None
    price_set: bool  # by the officials


def obvious_error(facts: CaseFacts) -> ErrorTest:
    """The complainant's side, unless only the other side fails. `facts` has Rule 1092's figures."""
    (trade,) = facts.request.trades
    own = _tested(facts, trade)
    if own.holds is not False:
        return own
    other = _tested(facts, replace(trade, error="sell" if trade.error == "buy" else "buy"))
    if isinstance(other.holds, Undecided):
        warning = f"The data cannot test the trade as an erroneous {other.trade.error}, which nobody claims."
        return replace(own, warnings=(*own.warnings, warning))
    return other if other.holds else own


def _tested(facts: CaseFacts, trade: Trade) -> ErrorTest:
    inquiry = Inquiry(replace(facts, request=replace(facts.request, trades=(trade,))), 0)
    measured = phlx_2004.measure(inquiry)
    least = facts.figures["minimum.low.regular"].amount
    holds = price_test.price_is_an_error(inquiry, measured, "1092(a)", least)
    inquiry.warn_of_unused_prices()
    known = measured if isinstance(measured, price_test.Yardstick) else None
    return ErrorTest(
        trade,
        holds,
        tuple(inquiry.settled_steps(holds.needs if isinstance(holds, Undecided) else None)),
        (*inquiry.warnings, *facts.tape.cautions_for(trade.series, inquiry.underlying)),
        known.theoretical_price if known else None,
        known.minimum_amount if known else None,
        bool(inquiry.prices_set),
    )
