"""What a member may vote to put in a ruling's place."""

from collections.abc import Sequence

from floorapp.cases.log.review_acts import Fate, Relief
from floorapp.cases.trade_ruling import Ruled
from floorapp.errors import BadInput
from floorapp.market.prices import Price, show
from floorapp.rules.determination import Adjust, Bust, Stands

SET_ASIDE = Relief(direction="the ruling is set aside")


def as_worked_out(rows: Sequence[Ruled]) -> Relief | None:
    """None while any trade is undecided."""
    fates = []
    for outcome in (row.outcome for row in rows):
        if isinstance(outcome, Adjust):
            fates.append(Fate("adjust", outcome.contracts, outcome.price))
        elif isinstance(outcome, Bust):
            fates.append(Fate("bust", outcome.contracts))
        elif isinstance(outcome, Stands):
            fates.append(Fate("stands"))
        else:
            return None
    return Relief(tuple(fates))


def all_stand(rows: Sequence[Ruled]) -> Relief:
    return Relief((Fate("stands"),) * len(rows))


def all_busted(rows: Sequence[Ruled]) -> Relief:
    return Relief(tuple(Fate("bust", row.computed.trade.size) for row in rows))


def adjusted_to(rows: Sequence[Ruled], price: Price) -> Relief:
    trades = [row.computed.trade for row in rows]
    if price <= 0:
        raise BadInput("An adjusted price must be above zero.")
    if len({trade.series.identity for trade in trades}) > 1:
        raise BadInput("These trades are in several series, so one price cannot serve. Try other findings.")
    if all(trade.price == price for trade in trades):
        raise BadInput(f"{show(price)} is the trade's own price. Vote that the trade stands.")
    fates = (Fate("stands") if one.price == price else Fate("adjust", one.size, price) for one in trades)
    return Relief(tuple(fates))
