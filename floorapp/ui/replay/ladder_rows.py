"""A frame of a replay as the rows of a price ladder: the book, the quotes, and what traded."""

from dataclasses import dataclass

from floorapp.market.prices import Price, show
from floorapp.replay.frames import Frame, Level, Resting
from floorapp.replay.log import Quotation
from floorapp.replay.result import Fill, Midpoint

COLUMNS = ("Buy orders", "Bid quotes", "Price", "Offer quotes", "Sell orders")


@dataclass(frozen=True, slots=True)
class Cell:
    size: str = ""
    names: str = ""


@dataclass(frozen=True, slots=True)
class LadderRow:
    price: Price | None  # `None` holds the market orders
    cells: tuple[Cell, ...]  # one to each of `COLUMNS`
    inside: bool  # at or within the market that bounds an execution
    required: int  # how much the rule had trade at this price
    happened: int

    def __str__(self) -> str:
        said = [
            f"{name}: {cell.size} {cell.names}"
            for name, cell in zip(COLUMNS, self.cells, strict=True)
            if cell.size
        ]
        traded = {"The rule required": self.required, "The log shows": self.happened}
        return "\n".join([*said, *(f"{who} {size:,}" for who, size in traded.items() if size)])


def midpoint_words(midpoint: Midpoint) -> str:
    return " / ".join(dict.fromkeys((show(midpoint.resting_buy), show(midpoint.resting_sell))))


def ladder_rows(frame: Frame, fills: tuple[Fill, ...], revealed: bool) -> list[LadderRow]:
    """Market orders first, and then the highest price."""
    scene, rungs = frame.required.scene, {rung.price: rung for rung in frame.ladder}
    bound = scene.markets[-1] if scene.markets else None
    low, high = (side.price if side else None for side in (bound.bid, bound.ask)) if bound else (None, None)
    captions: dict[Price | None, str] = {}
    if scene.midpoint:
        captions = dict.fromkeys((scene.midpoint.resting_buy, scene.midpoint.resting_sell), "Midpoint")
    quote = frame.event.act if frame.event else None
    if revealed and isinstance(quote, Quotation) and scene.allowed_width is not None:
        low, high = quote.bid or Price(0), (quote.bid or 0) + scene.allowed_width
        captions[high] = "Widest"
    quoted = (price for one in scene.quotes for price in (one.bid, one.ask))
    traded = (*(fill.price for fill in fills), *(done.price for done in frame.happened))
    prices = {price for price in (*rungs, *quoted, *traded, *captions, low, high) if price is not None}
    rows = []
    for price in (*([None] if None in rungs else []), *sorted(prices, reverse=True)):
        rung, quotes = rungs.get(price), () if price is None else scene.quotes
        cells = (
            _orders(rung.buys if rung else None, revealed),
            _quotes([(one.exchange, one.bid_size) for one in quotes if one.bid == price]),
            Cell("Market" if price is None else show(price), captions.get(price, "")),
            _quotes([(one.exchange, one.ask_size) for one in quotes if one.ask == price]),
            _orders(rung.sells if rung else None, revealed),
        )
        inside = price is not None and low is not None and high is not None and low <= price <= high
        required = sum(fill.size for fill in fills if fill.price == price)
        happened = sum(done.size for done in frame.happened if done.price == price)
        rows.append(LadderRow(price, cells, inside, required, happened))
    return rows


def _orders(level: Level | None, revealed: bool) -> Cell:
    if level is None:
        return Cell()
    more = [f"{level.count - len(level.orders):,} more"] if level.count > len(level.orders) else []
    return Cell(f"{level.size:,}", ", ".join([*(_named(one, revealed) for one in level.orders), *more]))


def _named(resting: Resting, revealed: bool) -> str:
    order = resting.order
    marks = {"AON": order.all_or_none, "lay-off": order.lay_off, "by hand": revealed and resting.manual}
    return " ".join([order.id, *(mark for mark, holds in marks.items() if holds)])


def _quotes(sizes: list[tuple[str, int | None]]) -> Cell:
    if not sizes:
        return Cell()
    known = [size for _, size in sizes if size is not None]
    total = f"{sum(known):,}{'+' * (len(known) < len(sizes))}" if known else "no size"
    return Cell(total, ", ".join(exchange for exchange, _ in sizes))
