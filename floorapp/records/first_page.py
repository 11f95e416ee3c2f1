"""Page one of a ruling on trades: all that a firm needs, for one trade, one order or many trades."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from floorapp.cases.orders import stock_request
from floorapp.cases.picturing import net_picture, picture_of
from floorapp.cases.ruling import Ruling
from floorapp.cases.trade_ruling import Ruled, tiles, to_the_buyer
from floorapp.market.prices import MULTIPLIER, Price, dollars, show
from floorapp.market.tape import Tape
from floorapp.market.times import Instant, show_time
from floorapp.palette import OUTCOME_TONES
from floorapp.records import ruling_sections as sections
from floorapp.records.document import (
    Block,
    Card,
    Cards,
    Chart,
    Facts,
    Notice,
    Paragraph,
    Table,
    Tiles,
    Verdict,
)
from floorapp.rules.determination import OrderRuling
from floorapp.rules.request import PARTIES, Party, Request, Trade

MOST_DEPARTURES, MOST_FIRMS, LONGEST_REASON = 2, 5, 500
_FATES = {"adjust": "adjusted", "bust": "busted", "stands": "left standing"}


def one_order(ruling: Ruling, rows: Sequence[Ruled]) -> OrderRuling | None:
    """If the case is of one complex order, and nothing else."""
    return next((one for one in ruling.orders if len(one.order.legs) == len(rows)), None)


def verdict(ruling: Ruling, rows: Sequence[Ruled]) -> Verdict:
    total, first = sum((row.dollars for row in rows), Decimal(0)), rows[0]
    if not total:
        flow = "changes hands"
    elif len(rows) > 1:
        flow = "of premium moves, in all"
    else:
        names = PARTIES if to_the_buyer(first.computed, first.outcome) < 0 else PARTIES[::-1]
        payer, payee = (
            sections.brief(first.computed.trade.party(one).firm or f"the {one}", 90) for one in names
        )
        flow = f"{'goes back ' * (first.outcome.name == 'bust')}from {payer} to {payee}"
    words = ruling.words
    if order := one_order(ruling, rows):
        words = "the order stands" if ruling.outcome == "stands" else words
        flow += ", in the options" * bool(order.order.stock and total)
    elif len(rows) > 1:
        counts = Counter(row.outcome.name for row in rows)
        words = ", ".join(f"{counts[name]:,} {fate}" for name, fate in _FATES.items() if counts[name])
    elif ruling.outcome == "stands":
        words = "the trade stands"
    return Verdict(words, OUTCOME_TONES.get(ruling.outcome, ""), dollars(total), flow)


def summary(request: Request, ruling: Ruling, rows: Sequence[Ruled], tape: Tape) -> Iterator[Block]:
    order, departed = one_order(ruling, rows), departures(rows)
    if order:
        yield _of_the_order(request, order)
    else:
        yield of_the_trade(request, rows[0]) if len(rows) == 1 else _of_the_trades(request, ruling)
    if any(row.computed.with_surveillance for row in rows):
        yield Facts((("Surveillance", sections.brief(request.findings.surveillance or "Not named")),))
    for which, reason in departed[:MOST_DEPARTURES]:
        yield Notice(f"{which} Their reason: {sections.brief(reason, LONGEST_REASON)}", label="Departure")
    if len(departed) > MOST_DEPARTURES:
        yield Notice(f"{len(departed) - MOST_DEPARTURES:,} more are overleaf.", label="Departures")
    yield from sections.remarks(ruling)
    if order:
        yield legs(request, order, rows)
        yield Tiles(order_tiles(order))
        yield Chart(net_picture(order.order, rows, request, tape))
    elif len(rows) == 1:
        yield Tiles(tiles(rows[0]))
        yield Chart(picture_of(rows[0], request, tape))
    else:
        yield from _totals(request, ruling, rows, tape)


def appeal(ruling: Ruling, if_announced_now: Instant | None, made: Instant) -> Cards:
    if if_announced_now is None:
        return sections.appeal(ruling, "The rule sets no deadline")
    return sections.appeal(ruling, *sections.time_to_ask(ruling.figures, if_announced_now, made))


def departures(rows: Sequence[Ruled]) -> list[tuple[str, str]]:
    """What was departed from, and why. Trades that share a reason are named together."""
    by_reason: dict[str, list[tuple[int, Ruled]]] = defaultdict(list)
    for number, row in enumerate(rows, 1):
        if row.departure:
            by_reason[row.departure.reason].append((number, row))

    def which(own: list[tuple[int, Ruled]]) -> str:
        if len(own) > 4:
            return f"The officials depart from the rule on {len(own):,} trades, marked in the list of trades."
        return " ".join(
            f"{f'Trade {number}. ' * (len(rows) > 1)}The rule computes: {row.computed_words}."
            f" The officials rule: {row.words}."
            for number, row in own
        )

    return [(which(own), reason) for reason, own in by_reason.items()]


def _asked(request: Request, trade: Trade) -> str:
    claim = "a Catastrophic Error" if request.claim == "catastrophic" else f"an erroneous {trade.error}"
    return f"at {show_time(request.timeline.requested, trade.day)}, claiming {claim}"


def of_the_trade(request: Request, row: Ruled) -> Cards:
    trade, multiplier = row.computed.trade, row.computed.multiplier
    asker, asked = request.asker(trade), _asked(request, trade)
    lines = [f"{show_time(trade.time)} on {request.exchange}", trade.series.occ]
    if multiplier != MULTIPLIER:
        lines[-1] += f", multiplier {multiplier:,}"
    if asker not in PARTIES:
        lines.append(f"Taken up by an official {asked}")
    lead = f"{trade.size:,} {trade.series.label} at {show(trade.price)}"
    parties = (
        sections.party_card(name, trade.party(name), *[f"Asked {asked}"] * (name == asker))
        for name in PARTIES
    )
    return Cards((Card("Trade", lead, "\n".join(lines), 1.45), *parties))


def net(price: Price | None) -> str:
    return "—" if price is None else f"{show(-price)} credit" if price < 0 else show(price)


def _of_the_order(request: Request, ruled: OrderRuling) -> Cards:
    trades, order = request.trades, ruled.order
    claimed = next((trade for trade in trades if trade.claimed), trades[0])
    terms = f", net limit {net(order.limit)}" if isinstance(order.limit, Price) else ""
    terms += ", at market" * (order.limit == "market")
    lead = f"{ruled.units:,} at {net(ruled.net_price)}{' net' * (ruled.net_price >= 0)}{terms}"
    asker = request.asker(claimed)
    who = (
        "an official"
        if asker == "official"
        else sections.brief(claimed.party(asker).firm or f"the {asker}", 90)
    )
    detail = f"{show_time(trades[0].time)} on {request.exchange}\nAsked by {who} {_asked(request, claimed)}"
    owner, contras = (
        order.owner(trades),
        dict.fromkeys(Party(one.role, one.firm) for one in order.contras(trades)),
    )
    against = "Another complex order" if order.against == "complex" else "Single orders and quotes"
    firms = "; ".join(dict.fromkeys(one.firm or "Firm not named" for one in contras))
    roles = ", ".join(dict.fromkeys(one.role.label for one in contras))
    return Cards(
        (
            Card("Order", lead, detail, 1.45),
            sections.party_card("Its owner", Party(owner.role, owner.firm)),
            Card("Against", sections.brief(firms, 90), f"{against}: {roles}"),
        )
    )


def legs(request: Request, ruled: OrderRuling, rows: Sequence[Ruled]) -> Table:
    order, cells = ruled.order, []
    for at, side in zip(order.indexes, order.sides, strict=True):
        row, trade = rows[at], rows[at].computed.trade
        other, theoretical = trade.seller if side == "buy" else trade.buyer, row.computed.theoretical_price
        gains = to_the_buyer(row.computed, row.outcome) * (1 if side == "buy" else -1)
        deal = f"{'Bought' if side == 'buy' else 'Sold'} {trade.size:,} {trade.series.label}"
        figures = show(trade.price), "—" if theoretical is None else show(theoretical)
        cells.append((str(at + 1), deal, other.firm or other.role.label, *figures, row.words, _signed(gains)))
    if stock := order.stock:
        symbol = request.underlying or rows[order.indexes[0]].computed.trade.series.option_class
        deal = f"{'Bought' if stock.side == 'buy' else 'Sold'} {stock.shares:,} shares of {symbol}"
        fate = "busted there" if stock.nullified else "bust requested" if ruled.bust_stock else "stands"
        cells.append(("", deal, "The stock's market", show(stock.price), "—", fate, ""))
    return Table(("Leg", "The order", "With", "Price", "Theo.", "Ruling", "To its owner"), tuple(cells))


def order_tiles(ruled: OrderRuling) -> tuple[tuple[str, str], ...]:
    options = " (options)" * bool(ruled.order.stock)
    figures = {
        "Net price": ruled.net_price,
        f"Spread market bid{options}": ruled.spread_bid,
        f"Spread market offer{options}": ruled.spread_offer,
    }
    if ruled.adjusted_net_price is not None:
        figures["Adjusted net price"] = ruled.adjusted_net_price
    return tuple((label, net(price)) for label, price in figures.items())


def _signed(amount: Decimal) -> str:
    return f"{'+' if amount > 0 else '−' if amount else ''}{dollars(abs(amount))}"


def _of_the_trades(request: Request, ruling: Ruling) -> Cards:
    orders = f"\nComplex orders among them: {len(ruling.orders):,}" * bool(ruling.orders)
    asked = f"At {show_time(request.timeline.requested, ruling.day)}"
    claim = "A Catastrophic Error" if request.claim == "catastrophic" else "An Obvious Error"
    return Cards((Card("Trades", ruling.title, ruling.ticket + orders, 2), Card("Claim", claim, asked)))


def firms(rows: Sequence[Ruled], most: int | None = None) -> Table:
    """Those that gain or lose most come first."""
    traded, changed = Counter[str](), Counter[str]()
    gains: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        trade, moved = row.computed.trade, to_the_buyer(row.computed, row.outcome)
        buyer, seller = (one.firm or f"Not named ({one.role.label})" for one in (trade.buyer, trade.seller))
        gains[buyer] += moved
        gains[seller] -= moved
        traded.update({buyer, seller})
        changed.update({buyer, seller} if row.outcome.name != "stands" else ())
    names = sorted(gains, key=lambda name: (-abs(gains[name]), name))
    cells = [(name, f"{traded[name]:,}", f"{changed[name]:,}", _signed(gains[name])) for name in names[:most]]
    if len(cells) < len(names):
        cells.append((f"{len(names) - len(cells):,} more firms are listed overleaf", "", "", ""))
    return Table(("Firm", "Trades", "Adjusted or busted", "Net premium to it"), tuple(cells))


def _totals(request: Request, ruling: Ruling, rows: Sequence[Ruled], tape: Tape) -> Iterator[Block]:
    if asked := sum(bool(stock_request(one, request.trades)) for one in ruling.orders):
        yield Notice(
            f"The stock's market is asked to bust {asked:,} of them: see overleaf.", "info", "Stock legs"
        )
    groups = {
        name: [row for row in rows if row.outcome.name == name] for name in ("adjust", "bust", "stands")
    }
    totals = (
        (
            name.capitalize(),
            f"{len(own):,}",
            f"{sum(row.computed.trade.size for row in own):,}",
            dollars(sum((row.dollars for row in own), Decimal(0))),
        )
        for name, own in groups.items()
        if own
    )
    yield Table(
        ("Outcome", "Trades", "Contracts traded", "Premium moved"), tuple(totals), widths=(5, 2, 3, 3)
    )
    yield replace(firms(rows, MOST_FIRMS), widths=(5, 2, 3, 3))
    at = max(range(len(rows)), key=lambda at: rows[at].dollars)
    which = ", which moves the most," * bool(rows[at].dollars)
    yield Paragraph(f"The chart shows trade {at + 1:,}{which} in the {rows[at].computed.trade.series.label}.")
    yield Chart(picture_of(rows[at], request, tape))
