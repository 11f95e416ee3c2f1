"""Rule 229.05 and .10(a)(i): automatic execution at the PACE Quote."""

from floorapp.market.prices import show
from floorapp.replay import readings
from floorapp.replay.log import Order, PaceSettings, Phase, opposite
from floorapp.replay.quoting import allows, on_side, side_name
from floorapp.replay.result import Best, Market, Reason
from floorapp.rules.figures import Figures


def guarantee_cite(order: Order) -> str:
    return "229.05" if order.limit is None else "229.10(a)(i)"


def guarantee(
    order: Order, phase: Phase, quote: Market, settings: PaceSettings, figures: Figures
) -> Best | Reason:
    """The price that the order is owed and the most that it may have there, or why it is owed nothing."""

    def refuse(cause: str, cite: str = guarantee_cite(order)) -> Reason:
        return Reason(cite, f"No automatic execution: {cause}.")

    usual = figures["automatic.size"].count
    largest = usual if settings.auto_size is None else settings.auto_size
    side = opposite(order.side)
    quoted = on_side(quote, side)
    if phase != "open":
        return refuse("it came before the opening")
    if settings.matching_only:
        return refuse("this security has enhanced matching only", "229.16")
    if not order.agency and not settings.non_agency:
        return refuse("it is not an agency order, and the specialist has not agreed to take those", "229.02")
    if not order.automatic:
        return refuse("the firm has opted out", "229.02" if order.limit is None else "229.10(a)(i)")
    if quoted is None:
        return refuse(f"the PACE Quote has no {side_name(side)}")
    if not allows(order, quoted.price):
        return refuse(f"its limit does not reach the {side_name(side)} of {show(quoted.price)}")
    if order.size < figures["round_lot"].count:
        return refuse("it is an odd lot")
    if order.all_or_none:
        because = "No automatic execution: it is all-or-none."
        return Reason(guarantee_cite(order), because, (readings.NO_AUTOMATIC_ALL_OR_NONE,))
    if order.size > largest:
        cause = f"it was entered for {order.size:,} shares, and the guarantee ends at {largest:,}"
        return refuse(cause, "229.07(b)" if order.limit is None else "229.10(a)(i)")
    if quote.crossed:
        return refuse(f"the PACE Quote is crossed, {quote}")
    if quote.width == 0 and not settings.locked_execution:
        return refuse("the PACE Quote is locked, and the specialists have not elected to execute then")
    return quoted if order.size > usual and not settings.full_guarantee else Best(quoted.price, order.size)
