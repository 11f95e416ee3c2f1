"""PCX Rule 6.87(g), from 21 September 2004 (SR-PCX-2004-87)."""

from calendar import monthrange
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from floorapp.market.prices import ZERO
from floorapp.market.quotes import QuoteSide
from floorapp.market.series import Series
from floorapp.rules import exhibits, readings
from floorapp.rules.determination import Adjust, Bust, Deadlines, Determination, Undecided
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.provisions import grounds, leader, price_test, remedies, timing
from floorapp.rules.provisions.conclusion import conclude
from floorapp.rules.provisions.price_test import Measure, Yardstick
from floorapp.rules.provisions.remedies import Remedy, Signatures
from floorapp.rules.rulebook import Rulebook
from floorapp.rules.trace import Step

_REMEDY = "6.87(g)(3)(B)"


def decide(inquiry: Inquiry) -> Determination:
    figures = inquiry.figures
    market_maker = timing.asker(inquiry).is_market_maker
    allowed = figures["notice.market_maker" if market_maker else "notice.other"]
    notice = timing.in_time_by_role(inquiry, allowed)
    measured = measure(inquiry)
    error = price_test.price_is_an_error(inquiry, measured, "6.87(g)(1)", figures["minimum.table"].band(ZERO))
    inquiry.note(no_bid(inquiry))
    barred = ""
    if not notice.heard:
        barred = "the request was late"
    elif not remedies.grounds_found(inquiry):
        barred = "no error has been found"
    window, window_closes = timing.window_to_agree(inquiry)
    agreement = inquiry.request.agreement
    bust_with_a_firm = agreement and agreement.terms == "bust" and not inquiry.trade.between_market_makers
    relied_on = (readings.AGREED_BUST,) if bust_with_a_firm else ()
    terms = timing.agreed_terms(inquiry, window.cite, window_closes, barred=barred, relied_on=relied_on)
    if terms is not None:
        remedy = remedies.as_agreed(inquiry, terms, window.cite, settles="")
    elif not notice.heard:
        remedy = remedies.too_late("6.87(g)(3)(A)")
    else:
        remedy = adjust_or_bust(inquiry, measured, error)
    signed = Signatures(1, _REMEDY, "One member of the senior operations staff rules.")
    deadlines = Deadlines(request=notice.deadline, agreement=window_closes)
    return conclude(inquiry, notice, measured, remedy, signed, deadlines, awaits_agreement=remedy.imposed)


def volume_window(day: date, months: int) -> tuple[date, date]:
    """.05: back so many months, no further than a short month's end, and then one day more."""
    year, month = divmod(day.year * 12 + day.month - 1 - months, 12)
    same_day = date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
    return same_day - timedelta(days=1), day


def months_before(inquiry: Inquiry) -> leader.Window:
    months = inquiry.figures["leader.window"]
    return leader.Window(*volume_window(inquiry.day, months.count), months.cite, home_may_lead=False)


def measure(inquiry: Inquiry) -> Measure:
    """(2) and (1): the leading competitor's offer for an erroneous buy, its bid for an erroneous sell."""
    side: QuoteSide = "offer" if inquiry.trade.error == "buy" else "bid"
    found = leader.quote_for_comparison(
        inquiry, months_before(inquiry), side, "theoretical_price", "6.87(g)(2)(A)", "6.87(g)(2)(B)"
    )
    theoretical = found if isinstance(found, Undecided) else found.price
    return price_test.from_table(inquiry, theoretical, inquiry.figures["minimum.table"])


def no_bid(inquiry: Inquiry) -> Step:
    """.04: a buy where this strike and the next deeper ones are all zero bid, a nickel offered."""
    nickel, wanted = inquiry.figures["no_bid.offer"], inquiry.figures["no_bid.strikes"].count
    finding = partial(grounds.ground, "no-bid", nickel.cite, "Were this and the next strikes without a bid?")

    def worthless(series: Series) -> bool:
        quote = inquiry.nbbo_of(series)
        return quote is not None and quote.bid == ZERO and quote.offer == nickel.amount

    if inquiry.trade.error != "buy":
        return finding(False, "The error claimed is a sell.")
    own = inquiry.nbbo_of(inquiry.trade.series)
    if own is None:
        return finding(None, inquiry.no_market("No exchange in the data had a firm quote in force."))
    if not worthless(inquiry.trade.series):
        return finding(False, f"The NBBO was {own}.")
    nearest = grounds.deeper_strikes(inquiry)[:wanted]
    if other := next((series for series in nearest if not worthless(series)), None):
        shown = inquiry.nbbo_of(other) or "without a firm quote in the data"
        step = finding(False, f"The {inquiry.strike_label(other)} was {shown}.")
    elif len(nearest) < wanted:
        step = finding(None, f"The data has quotes for {len(nearest)} of the next {wanted} strikes.")
    else:
        step = finding(True, f"This and the next {wanted} strikes were all zero bid, {nickel} offered.")
    ladder = partial(exhibits.strike_ladder, inquiry, nearest, step.because)
    return replace(step, readings=(readings.NEXT_STRIKES,), exhibit=ladder)


def adjust_or_bust(inquiry: Inquiry, measured: Measure, error: bool | Undecided) -> Remedy:
    """(3)(B): between market makers an Obvious Error is adjusted; all else that holds is busted."""
    trade = inquiry.trade
    if error is True and isinstance(measured, Yardstick):
        if not remedies.both_market_makers(inquiry, _REMEDY):
            return Remedy(
                Bust(trade.size), f"{_REMEDY}(ii)", "It is an error, and a party is not a market maker."
            )
        price = remedies.moved_from_theoretical(
            inquiry, measured.theoretical_price, inquiry.figures["adjustment.step"]
        )
        return Remedy(Adjust(price, trade.size), f"{_REMEDY}(i)", "It is an error between market makers.")
    unbid = "no-bid" in remedies.grounds_found(inquiry)
    if isinstance(error, Undecided) and (trade.between_market_makers or not unbid):
        return Remedy(error, _REMEDY)
    if unbid:
        return Remedy(
            Bust(trade.size), "6.87(g), .04", "A buy in a series with no bid is busted, whoever traded."
        )
    return remedies.no_ground(_REMEDY)


PCX_2004 = Rulebook(
    "pcx-2004",
    decide,
    measure,
    claims={"obvious": ("minimum.table",)},
    clocks={"request": ("notice.market_maker", "notice.other"), "agreement": timing.AGREEMENT},
    grounds=("price", "no-bid", "agreement"),
    findings=("late_excused", "leading_exchange", "theoretical_price"),
    compares_with="leader",
    adjusts="market-makers",
    waits_for_agreement=True,
    volume_window=months_before,
)
