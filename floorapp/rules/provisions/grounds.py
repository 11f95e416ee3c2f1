"""Grounds besides price that turn on an exchange fault, the strike ladder or parity."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

from floorapp.market.picture import Level
from floorapp.market.prices import ZERO, Price, show
from floorapp.market.quotes import Quote, QuoteSide
from floorapp.market.series import Series
from floorapp.market.times import wall_time
from floorapp.rules import exhibits, readings
from floorapp.rules.inquiry import CaseFacts, Inquiry
from floorapp.rules.provisions import primary
from floorapp.rules.trace import Ask, Choice, Exhibit, Reading, State, Step

GROUP = "Other grounds"
# The grounds of Phlx's rule of 2004 and PCX's of 2003, and the findings that they turn on.
EARLY = ("frozen-size", "blocked-update", "underlying-print", "underlying-quote", "no-bid", "below-parity")
FINDINGS = ("frozen_size", "blocked_update", "underlying_print", "underlying_quote")
_YES_OR_NO = (Choice("Yes", "true"), Choice("No", "false"))
_SHORT = {
    "frozen-size": "Frozen quote?",
    "blocked-update": "Update blocked?",
    "underlying-print": "Stock print cancelled?",
    "underlying-quote": "Stock quote wide?",
    "no-bid": "No bid?",
    "below-parity": "Below parity?",
    "halt": "Halted?",
    "stop-order": "Stop order set off?",
    "limit-state": "Limit State?",
}


@lru_cache(maxsize=256)  # most of a batch's trades have the same step
def ground(key: str, cite: str, question: str, holds: bool | None, because: str, *asks: Ask) -> Step:
    """`holds` is `None` where the data cannot test the ground."""
    answer = "not tested" if holds is None else "yes" if holds else "no"
    state: State = "not tested" if holds is None else "answered"
    short = _SHORT.get(key, "")
    return Step(
        key, cite, question, answer, because, state, asks=asks, group=GROUP, holds=bool(holds), short=short
    )


def yes_or_no(key: str, prompt: str, current: bool | None) -> Ask:
    return Ask(key, prompt, "choice", _YES_OR_NO, "" if current is None else str(current).lower())


def _excess_by_trade(facts: CaseFacts) -> dict[int, int]:
    left, excess = facts.request.findings.frozen_size or 0, {}
    for index in facts.in_time_order():
        trade = facts.request.trades[index]
        size = trade.size if trade.claimed else 0
        excess[index] = max(size - left, 0)
        left = max(left - size, 0)
    return excess


def beyond_frozen_size(inquiry: Inquiry) -> int:
    """The request's trades use up the frozen quote's size in time order."""
    if inquiry.findings.frozen_size is None:
        return 0
    return inquiry.facts.once("frozen", partial(_excess_by_trade, inquiry.facts))[inquiry.index]


def frozen_size(inquiry: Inquiry, cite: str) -> Step:
    shown, excess = inquiry.findings.frozen_size, beyond_frozen_size(inquiry)
    prompt = "If a verified exchange fault froze a quote, what size did it show?"
    ask = Ask("frozen_size", prompt, "count", current="" if shown is None else str(shown))
    finding = partial(ground, "frozen-size", cite, "Did a frozen quote trade beyond its size?")
    if shown is None:
        return finding(False, "No such fault has been found.", ask)
    because = (
        f"The quote showed {shown:,}. Of this trade's {inquiry.trade.size:,}, {excess:,} lie beyond that."
    )
    return replace(finding(excess > 0, because, ask), exhibit=partial(_frozen_exhibit, inquiry, shown))


def _frozen_exhibit(inquiry: Inquiry, shown: int) -> Exhibit:
    excess, trades = _excess_by_trade(inquiry.facts), inquiry.request.trades
    return Exhibit(
        "Frozen size",
        f"The trades against a quote for {shown:,}, in time order",
        ("Time (ET)", "Contracts", "Within the size", "Beyond it"),
        tuple(
            (wall_time(trades[at].time), f"{trades[at].size:,}", f"{trades[at].size - over:,}", f"{over:,}")
            for at, over in excess.items()
        ),
        marked=(list(excess).index(inquiry.index),),
        sums=f"Of {sum(t.size for t in trades):,} traded, {sum(excess.values()):,} lie beyond the size.",
    )


def blocked_update(inquiry: Inquiry, cite: str) -> Step:
    record = inquiry.findings.blocked_update
    prompt = "If an exchange fault blocked an update, which record shows the attempt?"
    because = f"The exchange's record of the attempt: {record}" if record else "No such fault has been found."
    question = "Did an exchange fault block an update?"
    ask = Ask("blocked_update", prompt, "text", current=record or "")
    return ground("blocked-update", cite, question, record is not None, because, ask)


def deeper_strikes(inquiry: Inquiry) -> list[Series]:
    """The lower calls or higher puts that were quoted before the trade that day, the nearest first."""
    own, ladder = inquiry.trade.series, inquiry.tape.strikes(inquiry.trade.series)
    if own.right == "C":
        deeper = [series for series in reversed(ladder) if series.strike < own.strike]
    else:
        deeper = [series for series in ladder if series.strike > own.strike]
    return [series for series in deeper if inquiry.tape.book(series, inquiry.day).in_force(inquiry.moment)]


def no_bid(inquiry: Inquiry, cite: str) -> Step:
    """The series has no bid, and nor has some strike that should be worth more."""
    finding = partial(ground, "no-bid", cite, "Were this and a deeper strike without a bid?")
    own = inquiry.nbbo_of(inquiry.trade.series)
    if own is None or own.bid is None:
        return finding(None, inquiry.no_market("No exchange in the data had a firm bid, not even of zero."))
    if own.bid:
        return finding(False, f"The national best bid was {show(own.bid)}.")
    deeper = deeper_strikes(inquiry)
    way = "lower" if inquiry.trade.series.right == "C" else "higher"
    unbid = [series for series in deeper if (quote := inquiry.nbbo_of(series)) and quote.bid == ZERO]
    if unbid:
        step = finding(True, f"The series had no bid, and nor had the {inquiry.strike_label(unbid[0])}.")
    elif deeper:
        step = finding(
            False, f"The series had no bid, but no {way} strike in the data was quoted without one."
        )
    else:
        step = finding(None, f"The series had no bid, but the data has no quote for a {way} strike.")
    return replace(step, exhibit=partial(exhibits.strike_ladder, inquiry, unbid, step.because))


def below_parity(inquiry: Inquiry, seller_qualifies: bool, relied_on: tuple[Reading, ...] = ()) -> Step:
    """An automatic sale at a set amount or more below the option's intrinsic value."""
    trade, least = inquiry.trade, inquiry.figures["below_parity.amount"]
    finding = partial(ground, "below-parity", least.cite, "Was it an automatic sale below parity?")
    if trade.error != "sell":
        return finding(False, "The error claimed is a buy.")
    if not trade.automatic:
        return finding(False, "The trade was made in open outcry.")
    if not seller_qualifies:
        step = finding(False, f"The ground is not open to a {trade.seller.role.label}.")
        return replace(step, readings=relied_on)
    root = trade.series.root
    if root[-1].isdigit() and inquiry.underlying != root and not inquiry.request.underlying:
        step = finding(None, f"{root} is an adjusted series, whose deliverable the data does not give.")
        return replace(step, readings=(readings.ADJUSTED_SERIES,))

    def sold_below(stock: Quote) -> bool:
        value = parity(trade.series, stock)
        return value is not None and value - trade.price >= least.amount

    step = _against_parity(inquiry, finding, sold_below)
    step = replace(step, readings=relied_on if step.holds else ())
    return primary.owning_up(inquiry, step, primary.at_odds(inquiry, sold_below))


def _side_for_parity(series: Series) -> QuoteSide:
    return "offer" if series.right == "C" else "bid"


def parity(series: Series, stock: Quote) -> Price | None:
    """A call is measured from the stock's offer, and a put from its bid."""
    if not (price := stock.side(_side_for_parity(series))):
        return None
    return price - series.strike if series.right == "C" else series.strike - price


def _against_parity(
    inquiry: Inquiry, finding: Callable[[bool | None, str], Step], sold_below: Callable[[Quote], bool]
) -> Step:
    trade, series, quote = inquiry.trade, inquiry.trade.series, inquiry.primary_quote
    side = _side_for_parity(series)
    if quote is None or (value := parity(series, quote)) is None:
        market = inquiry.request.primary or "primary market"
        return finding(None, f"The data has no {market} {side} for {inquiry.underlying} before the trade.")
    stock = exhibits.cell(quote.side(side))
    inquiry.used.append(quote)
    if value <= 0:
        return finding(False, f"With the stock's {side} at {stock}, the option had no intrinsic value.")
    discount, least = value - trade.price, inquiry.figures["below_parity.amount"]
    more, less = (stock, show(series.strike)) if series.right == "C" else (show(series.strike), stock)
    because = f"Parity is {more} less {less}, or {show(value)}. The sale at {show(trade.price)} is "
    because += f"{show(discount)} below it; the rule needs {least}." if discount > 0 else "not below it."
    rows = (
        (f"{inquiry.underlying} {side}, from {inquiry.when(quote.time)}", stock),
        ("Strike", show(series.strike)),
        ("Parity", show(value)),
        ("Sold at", show(trade.price)),
        ("Below parity by", show(discount)),
    )
    lights = (Level("Parity", value, "average"),)
    title = "Parity, by the primary market just prior"
    exhibit = partial(Exhibit, "Parity", title, ("Figure", "Dollars"), rows, (4,), because, (), lights)
    return replace(finding(sold_below(quote), because), lights=lights, exhibit=exhibit)
