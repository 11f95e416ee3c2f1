"""The tables of evidence that stand behind the steps about option quotes and volume."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.picture import Span
from floorapp.market.prices import Price, show
from floorapp.market.quotes import Quote, nbbo
from floorapp.market.series import Series
from floorapp.market.times import Instant, show_span, wall_time
from floorapp.rules import orders
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.request import ComplexOrder
from floorapp.rules.trace import Exhibit


def cell(price: Price | None) -> str:
    return "none" if price is None else show(price)


def quotes_just_prior(
    inquiry: Inquiry,
    quotes: Mapping[str, Quote],
    used: Collection[str],
    left_out: frozenset[str] = frozenset(),
) -> Exhibit:
    def row(quote: Quote) -> tuple[str, ...]:
        marks = "left out" * (quote.exchange in left_out), quote.why_out, "sample" * quote.sampled
        note = ", ".join(filter(None, (*marks, "messages lost" * quote.lost)))
        name, shown = f"{quote.exchange} ({note})" if note else quote.exchange, quote.shown or quote
        carried = quote.alone or quote in inquiry.carried
        age = "on the trade's row" if carried else show_span(inquiry.trade.time - quote.time)
        return name, cell(shown.bid), cell(shown.offer), cell(shown.width), wall_time(quote.time), age

    best = nbbo(quotes.values(), left_out)
    how = "as given" if best is quotes.get(CONSOLIDATED) else "rebuilt from these quotes"
    return Exhibit(
        "Quotes",
        "Each exchange's quote just prior",
        ("Exchange", "Bid", "Offer", "Width", "Quoted (ET)", "Age"),
        tuple(map(row, quotes.values())),
        marked=tuple(position for position, name in enumerate(quotes) if name in used),
        sums=f"NBBO, {how}: {best}." if best else inquiry.no_market("None of them gives an NBBO.", quotes),
    )


def volume(volumes: Mapping[str, int], leader: str | None, first: date, last: date) -> Exhibit:
    total = sum(volumes.values())
    return Exhibit(
        "Volume",
        f"Contracts in the class, {first} to {last}",
        ("Exchange", "Contracts", "Share"),
        tuple((name, f"{count:,}", f"{count / (total or 1):.1%}") for name, count in volumes.items()),
        marked=tuple(position for position, name in enumerate(volumes) if name == leader),
        sums=f"{total:,} contracts in all." + (f" {leader} leads." if leader in volumes else ""),
        bars=tuple(volumes.values()),
    )


def strike_ladder(inquiry: Inquiry, deciding: Collection[Series], sums: str) -> Exhibit:
    own = inquiry.trade.series.identity
    ladder = sorted({own, *inquiry.tape.strikes(own)})

    def row(series: Series) -> tuple[str, ...]:
        quote = inquiry.nbbo_of(series)
        sides = (cell(quote.bid), cell(quote.offer)) if quote else ("no data", "no data")
        return inquiry.strike_label(series), *sides, "this trade" if series == own else ""

    return Exhibit(
        "Strikes",
        "The NBBO of each strike just prior",
        ("Series", "Bid", "Offer", "Note"),
        tuple(map(row, ladder)),
        marked=tuple(position for position, series in enumerate(ladder) if series in deciding),
        sums=sums,
    )


def look_back(quotes: Sequence[Quote], wide: Price, first: Instant, end: Instant) -> Exhibit:
    narrow = tuple(position for position, quote in enumerate(quotes) if is_narrower(quote, wide))
    return Exhibit(
        "Look-back",
        f"Each NBBO in force from {wall_time(first)} to {wall_time(end)} ET",
        ("Since (ET)", "Bid", "Offer", "Width"),
        tuple((wall_time(q.time), cell(q.bid), cell(q.offer), cell(q.width)) for q in quotes),
        marked=narrow,
        sums=f"{len(narrow)} of {len(quotes)} were two-sided, uncrossed and narrower than {show(wide)}.",
        lights=(Span("Look-back", first, end),),
    )


def legs(inquiry: Inquiry, order: ComplexOrder, nbbos: Sequence[Quote | None]) -> Exhibit:
    trades, ratios = inquiry.request.trades, orders.weights(order, inquiry.request.trades)
    rows = [
        (trades[at].series.label, f"{ratio:+}", show(trades[at].price))
        + ((cell(best.bid), cell(best.offer)) if best else ("no data", "no data"))
        for at, ratio, best in zip(order.indexes, ratios, nbbos, strict=True)
    ]
    market = orders.spread_market(ratios, nbbos)
    sides = (show(market.bid), show(market.offer)) if market else ("not known", "not known")
    sums = f"Units: {orders.units(order, trades):,}. A credit is negative."
    if order.stock:
        net = orders.net_price(order, trades, inquiry.figures.multiplier(trades[order.indexes[0]]))
        sums += f" The order also {orders.stock_words(order, inquiry.underlying)}, for a net {show(net)}."
    return Exhibit(
        "Legs",
        "The order's option legs, against the National Spread Market",
        ("Leg", "Ratio", "Price", "Bid", "Offer"),
        (*rows, ("Net", "", show(orders.net_of_options(order, trades)), *sides)),
        marked=(len(rows),),
        sums=sums,
    )


def is_narrower(quote: Quote, wide: Price) -> bool:
    return quote.width is not None and 0 <= quote.width < wide
