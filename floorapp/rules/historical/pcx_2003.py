"""PCX Rule 6.87(g), from 25 September 2003, as SR-PCX-2004-87 prints it in brackets."""

from dataclasses import replace
from functools import partial

from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.picture import Level
from floorapp.market.prices import ZERO, Price, show
from floorapp.market.quotes import Quote, QuoteSide, best_of
from floorapp.rules import exhibits, readings
from floorapp.rules.determination import Adjust, Bust, Deadlines, Determination, Undecided
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.provisions import (
    grounds,
    leader,
    price_test,
    primary,
    remedies,
    timing,
    underlying,
    widths,
)
from floorapp.rules.provisions.conclusion import conclude
from floorapp.rules.provisions.price_test import THEORETICAL, Measure, Yardstick
from floorapp.rules.provisions.remedies import Remedy, Signatures
from floorapp.rules.request import PARTIES
from floorapp.rules.rulebook import Rulebook
from floorapp.rules.trace import Reading, Step

_PRICE = "6.87(g)(2)E"
_ADJUST = "6.87(g)(3)B(1)"
_BUST = "6.87(g)(3)B(2)"


def decide(inquiry: Inquiry) -> Determination:
    figures = inquiry.figures
    allowed = figures["notice.customer" if timing.asker(inquiry).is_customer else "notice.other"]
    notice = timing.in_time_by_role(inquiry, allowed, (readings.CUSTOMER,))
    measured = measure(inquiry)
    error = price_test.price_is_an_error(inquiry, measured, _PRICE, *least_minimum_amount(inquiry))
    other_grounds(inquiry)
    terms = timing.agreed_terms(inquiry, "6.87(g)(1)", None)
    if terms is not None:
        remedy = remedies.as_agreed(inquiry, terms, "6.87(g)(1)")
    elif not notice.heard:
        remedy = remedies.too_late("6.87(g)(3)A")
    else:
        remedy = adjust_or_bust(inquiry, error)
    determined = inquiry.request.timeline.determined
    due = None if determined is None else determined + figures["remedy.due"].span
    signed = Signatures(2, "6.87(g)(3), .01", "Two Trading Officials rule, neither related to a party.")
    return conclude(inquiry, notice, measured, remedy, signed, Deadlines(notice.deadline, remedy=due))


def measure(inquiry: Inquiry) -> Measure:
    """(2)E: the midpoint of the other exchanges' best bid and offer."""
    away = [
        name for name in inquiry.quotes if name not in (inquiry.home, CONSOLIDATED) and not inquiry.lone_quote
    ]
    best = best_of(inquiry.quotes[name] for name in away)
    exhibit = partial(exhibits.quotes_just_prior, inquiry, inquiry.quotes, away)
    step = Step("theoretical-price", _PRICE, THEORETICAL, "", "", exhibit=exhibit, short="Theoretical Price")
    if best is None or best.bid is None or best.offer is None:
        because = inquiry.no_market("The data shows no bid and offer from the other exchanges.")
        side: QuoteSide = "offer" if inquiry.trade.error == "buy" else "bid"
        price = price_test.left_to_officials(
            inquiry, "theoretical_price", side, replace(step, because=because)
        )
        return price if isinstance(price, Undecided) else minimum_amount(inquiry, price, price)
    if best.crossed:
        inquiry.warn(f"The other exchanges' market was crossed: {best}.")
    midpoint = (best.bid + best.offer) / 2
    because = f"It is the midpoint of the other exchanges' best market, {best}."
    lights = (Level("Theoretical Price", midpoint, "theoretical"),)
    inquiry.used += (inquiry.quotes[name] for name in away)
    inquiry.note(
        replace(step, answer=show(midpoint), because=because, branches=price_test.NO_QUOTE, lights=lights)
    )
    return minimum_amount(inquiry, midpoint, best.bid)


def minimum_amount(inquiry: Inquiry, theoretical: Price, bid: Price) -> Yardstick:
    """(2)E and 6.37(b): the widest quote allowed, or the underlying's width where that is more."""
    allowed, stock = widths.widest_quote(bid, inquiry.figures), inquiry.primary_quote
    minimum = partial(_at_least, allowed)
    amount, because = minimum(stock), f"A quote bid at {show(bid)} may be {show(allowed)} wide."
    relied_on: tuple[Reading, ...] = (widths.TOP_BAND,) * widths.rests_on_top_band(bid, inquiry.figures)
    if stock is None or stock.width is None:
        because += " The data has no quote of the underlying, which could only raise that."
    elif amount > allowed:
        because += f" The underlying was wider, at {show(amount)}."
        relied_on += (readings.WIDE_UNDERLYING,)
        inquiry.used.append(stock)
    used, mixed = (inquiry.figures["widths.table"],), primary.at_odds(inquiry, minimum)
    return price_test.minimum_amount(
        inquiry,
        theoretical,
        amount,
        because,
        used,
        relied_on=relied_on,
        mixed=mixed,
        table_row=inquiry.figures.row_of(used[0], bid),
    )


def _at_least(allowed: Price, stock: Quote | None) -> Price:
    return max(allowed, stock.width) if stock and stock.bid and stock.width else allowed


def least_minimum_amount(inquiry: Inquiry) -> tuple[Price, tuple[Reading, ...]]:
    """Whatever the Theoretical Price. A wide underlying raises it, if it is clear whose quote counts."""
    allowed = widths.widest_quote(ZERO, inquiry.figures)
    least = _at_least(allowed, inquiry.primary_quote)
    if least == allowed or primary.at_odds(inquiry, partial(_at_least, allowed)):
        return allowed, ()
    return least, (readings.WIDE_UNDERLYING,)


def other_grounds(inquiry: Inquiry) -> None:
    """(2)A to D, F and G."""
    inquiry.note(
        grounds.frozen_size(inquiry, "6.87(g)(2)A"),
        grounds.blocked_update(inquiry, "6.87(g)(2)B"),
        underlying.underlying_print(inquiry, underlying.print_far_from_average),
        underlying.underlying_quote(inquiry),
        grounds.no_bid(inquiry, "6.87(g)(2)F"),
        grounds.below_parity(inquiry, not inquiry.trade.seller.is_customer, (readings.OTP_HOLDER,)),
    )


def adjust_or_bust(inquiry: Inquiry, error: bool | Undecided) -> Remedy:
    """(3)B. A frozen quote alone busts just the excess."""
    trade, excess = inquiry.trade, grounds.beyond_frozen_size(inquiry)
    if set(remedies.grounds_found(inquiry)) - {"frozen-size"}:
        remedy = whole_trade(inquiry)
        return replace(remedy, readings=(*remedy.readings, readings.WHOLE_TRADE)) if excess else remedy
    if isinstance(error, Undecided):
        busted_either_way = excess == trade.size and isinstance(whole_trade(inquiry).outcome, Bust)
        if not busted_either_way:
            return Remedy(error, "6.87(g)(3)B")
    return remedies.excess_busted(excess, "6.87(g)(2)A") if excess else remedies.no_ground("6.87(g)(2)")


def whole_trade(inquiry: Inquiry) -> Remedy:
    """(3)B(1) and (2): a market order, or a limit that the new price would break, makes it a bust."""
    trade = inquiry.trade
    bound = [name for name in PARTIES if not trade.party(name).is_market_maker]
    relied_on = (readings.EACH_LIMIT,) if bound else ()
    if at_market := [name for name in bound if trade.party(name).limit == "market"]:
        remedies.limit_of(inquiry, at_market[0], _BUST)
        return Remedy(Bust(trade.size), _BUST, "A market order has no limit to be adjusted to.", relied_on)
    side: QuoteSide = "bid" if trade.error == "buy" else "offer"
    found = leader.quote_for_comparison(
        inquiry, leader.days_before(inquiry), side, "adjusted_price", _ADJUST, _ADJUST
    )
    if isinstance(found, Undecided):
        return Remedy(found, _ADJUST)
    limits = {name: remedies.limit_of(inquiry, name, _ADJUST, found.price) for name in bound}
    for name, limit in limits.items():
        if isinstance(limit, Price) and remedies.breaks(name, limit, found.price):
            return Remedy(
                Bust(trade.size), _BUST, f"{show(found.price)} would break the {name}'s limit.", relied_on
            )
    if None in limits.values():
        return Remedy(Undecided("limit"), _ADJUST)
    remedies.warn_if_no_better(inquiry, found.price)
    because = "A ground holds, and no market order or limit stands in the way of the price."
    return Remedy(Adjust(found.price, trade.size), _ADJUST, because, relied_on)


PCX_2003 = Rulebook(
    "pcx-2003",
    decide,
    measure,
    claims={"obvious": ("widths.table",)},
    clocks={"request": ("notice.customer", "notice.other"), "remedy": ("remedy.due",)},
    grounds=("price", *grounds.EARLY, "agreement"),
    findings=("late_excused", "leading_exchange", "theoretical_price", "adjusted_price", *grounds.FINDINGS),
    signers=(2,),
    compares_with="midpoint",
    adjusts="within-limits",
    looks_at_stock=True,
    volume_window=leader.days_before,
)
