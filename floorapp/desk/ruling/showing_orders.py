"""What the screen shows of a complex order as a whole: its legs, its net figures and its chart."""

from dataclasses import dataclass

from floorapp.cases.picturing import net_picture
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.picture import Picture
from floorapp.market.prices import show
from floorapp.rules.determination import OrderRuling


@dataclass(frozen=True, slots=True)
class Leg:
    row: int | None  # of its trade; none for the stock
    series: str
    deal: str  # bought 10 at 4.00
    fate: str  # adjust to 2.85
    outcome: str


@dataclass(frozen=True, eq=False)
class ShownOrder:
    legs: tuple[Leg, ...]
    deal: str  # 10 at 3.10 net
    tiles: tuple[tuple[str, str], ...]
    picture: Picture


def shown_order(worked: WorkedCase, whole: OrderRuling) -> ShownOrder:
    order, request = whole.order, worked.case.basis.request
    legs = []
    for at in order.indexes:
        ruled, trade = worked.rows[at], request.trades[at]
        deal = f"{'bought' if order.side_in(at) == 'buy' else 'sold'} {trade.size:,} at {show(trade.price)}"
        legs.append(Leg(at, trade.series.label, deal, ruled.words, ruled.outcome.name))
    if stock := order.stock:
        deal = f"{'bought' if stock.side == 'buy' else 'sold'} {stock.shares:,} at {show(stock.price)}"
        fate = (
            "busted by its market"
            if stock.nullified
            else "ask its market to bust"
            if whole.bust_stock
            else ""
        )
        symbol = request.trades[order.indexes[0]].series.option_class
        legs.append(Leg(None, f"{symbol} stock", deal, fate, "bust"))
    of = "Options'" if order.stock else "Spread"
    figures = {
        "Net price": whole.net_price,
        f"{of} bid": whole.spread_bid,
        f"{of} offer": whole.spread_offer,
        "Adjusted net": whole.adjusted_net_price,
    }
    return ShownOrder(
        tuple(legs),
        f"{whole.units:,} at {show(whole.net_price)} net",
        tuple((name, "" if price is None else show(price)) for name, price in figures.items()),
        net_picture(order, worked.rows, request, worked.tape),
    )
