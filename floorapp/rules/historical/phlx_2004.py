"""Phlx Rule 1092, as proposed in SR-Phlx-2003-68."""

from dataclasses import replace

from floorapp.market.picture import Level
from floorapp.market.prices import Price, show
from floorapp.market.quotes import QuoteSide
from floorapp.rules import readings
from floorapp.rules.determination import Adjust, Bust, Deadlines, Determination, Undecided
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.provisions import grounds, leader, price_test, remedies, timing, underlying
from floorapp.rules.provisions.conclusion import conclude
from floorapp.rules.provisions.price_test import ADJUSTED, Measure, Yardstick
from floorapp.rules.provisions.remedies import Remedy, Signatures
from floorapp.rules.request import Role
from floorapp.rules.rulebook import Rulebook
from floorapp.rules.trace import Ask, Branch, Choice, Step


def decide(inquiry: Inquiry) -> Determination:
    figures, timeline = inquiry.figures, inquiry.request.timeline
    on_the_floor = timing.asker(inquiry).is_market_maker
    allowed = figures["notice.market_maker" if on_the_floor else "notice.other"]
    notice = timing.in_time_by_role(inquiry, allowed)
    measured = measure(inquiry)
    error = price_test.price_is_an_error(inquiry, measured, "1092(a)", figures["minimum.low.regular"].amount)
    other_grounds(inquiry)
    _, window_closes = timing.window_to_agree(inquiry)
    terms = timing.agreed_terms(inquiry, "1092(c)(iii)", window_closes, relied_on=(readings.LATE_AGREEMENT,))
    if terms is not None:
        remedy = remedies.as_agreed(inquiry, terms, "1092(c)(iii)")
    elif not notice.heard:
        remedy = remedies.too_late("1092(e)(i)")
    else:
        remedy = adjust_or_bust(inquiry, measured, error)
    deadlines = Deadlines(
        request=notice.deadline,
        agreement=window_closes,
        review=timing.review_deadline(inquiry.facts, timeline.ruling_announced),
        panel=timing.panel_day(
            figures, inquiry.facts.calendar, inquiry.trading_day, timeline.review_requested
        ),
    )
    signed = signatures(inquiry, remedy, notice.heard)
    return conclude(inquiry, notice, measured, remedy, signed, deadlines, awaits_agreement=remedy.imposed)


def measure(inquiry: Inquiry) -> Measure:
    """1092(b) and .02: the leader's bid for an erroneous buy, its offer for an erroneous sell."""
    side: QuoteSide = "bid" if inquiry.trade.error == "buy" else "offer"
    found = leader.quote_for_comparison(
        inquiry, leader.days_before(inquiry), side, "theoretical_price", "1092(b)(i), .02", "1092(b)(ii)"
    )
    return found if isinstance(found, Undecided) else minimum_amount(inquiry, found)


def minimum_amount(inquiry: Inquiry, found: leader.Comparison) -> Yardstick:
    """1092(a): a fixed amount at a low Theoretical Price, and otherwise so many allowed spreads."""
    figures, findings, theoretical = inquiry.figures, inquiry.findings, found.price
    declared = inquiry.declared("unusual-market")
    market = "unusual" if findings.unusual_market or declared else "regular"
    prompt = "Had the exchange declared this market unusual?"
    asks = () if declared else (grounds.yes_or_no("unusual_market", prompt, findings.unusual_market),)
    low_price = figures["minimum.low_price"]
    if theoretical < low_price.amount:
        fixed = figures[f"minimum.low.{market}"]
        because = f"The Theoretical Price is under {low_price}, and the market is {market}."
        return price_test.minimum_amount(inquiry, theoretical, fixed.amount, because, (fixed,), asks=asks)
    times, floor = figures[f"minimum.spreads.{market}"], figures["minimum.floor"]
    spread, source = allowed_spread(inquiry, found)
    wider = "" if findings.allowed_spread is None else show(findings.allowed_spread)
    return price_test.minimum_amount(
        inquiry,
        theoretical,
        max(times.amount * spread, floor.amount),
        f"The market is {market}: {times} the spread of {show(spread)} {source}, and at least {floor}.",
        (times, figures["minimum.allowed_spread"]),
        asks=(*asks, Ask("allowed_spread", "Any wider spread that was allowed", "price", current=wider)),
        relied_on=(readings.SPREAD_BID,),
    )


def allowed_spread(inquiry: Inquiry, found: leader.Comparison) -> tuple[Price, str]:
    """.01: that of Rule 1014(c)(i)(A), unless the exchange allowed more. With it, where it came from."""
    bid = found.price if found.quote is None or found.quote.bid is None else found.quote.bid
    usual, wider = inquiry.figures["minimum.allowed_spread"].band(bid), inquiry.findings.allowed_spread
    if wider is not None and wider > usual:
        return wider, "that the exchange allowed"
    return usual, f"allowed at a bid of {show(bid)}"


def other_grounds(inquiry: Inquiry) -> None:
    """1092(c)(ii)(A) to (F)."""
    inquiry.note(
        grounds.frozen_size(inquiry, "1092(c)(ii)(A)"),
        grounds.blocked_update(inquiry, "1092(c)(ii)(B)"),
        underlying.underlying_print(inquiry, underlying.print_far_from_average),
        underlying.underlying_quote(inquiry),
        grounds.no_bid(inquiry, "1092(c)(ii)(E)"),
        grounds.below_parity(inquiry, inquiry.trade.seller.is_market_maker),
    )


def adjust_or_bust(inquiry: Inquiry, measured: Measure, error: bool | Undecided) -> Remedy:
    """1092(e)(ii): between market makers the price is adjusted; any other trade is busted."""
    trade, excess = inquiry.trade, grounds.beyond_frozen_size(inquiry)
    if not set(remedies.grounds_found(inquiry)) - {"frozen-size"}:
        busted_either_way = excess == trade.size and not trade.between_market_makers
        if isinstance(error, Undecided) and not busted_either_way:
            return Remedy(error, "1092(e)(ii)")
        return remedies.excess_busted(excess, "1092(c)(ii)(A)") if excess else remedies.no_ground("1092(c)")
    relied_on = (readings.ONE_GROUND, readings.WHOLE_TRADE) if excess else (readings.ONE_GROUND,)
    if not remedies.both_market_makers(inquiry, "1092(e)(ii)"):
        because = "A ground holds, and a party is not a market maker."
        return Remedy(Bust(trade.size), "1092(e)(ii)(B)", because, relied_on)
    price = adjusted_price(inquiry, measured)
    if isinstance(price, Undecided):
        return Remedy(price, "1092(e)(ii)(A)")
    remedies.warn_if_no_better(inquiry, price)
    because = "A ground holds, and both parties are market makers."
    return Remedy(Adjust(price, trade.size), "1092(e)(ii)(A)", because, relied_on)


def adjusted_price(inquiry: Inquiry, measured: Measure) -> Price | Undecided:
    """1092(d) and .03: the Theoretical Price if the wrong price rested first, and otherwise the NBBO."""
    trade, best = inquiry.trade, inquiry.nbbo_of(inquiry.trade.series)
    side: QuoteSide = "offer" if trade.error == "buy" else "bid"
    if_it_hit = best.side(side) if best else None
    if_it_rested = measured.theoretical_price if isinstance(measured, Yardstick) else measured
    rested = which_came_first(inquiry)
    if rested is None and (isinstance(if_it_rested, Undecided) or (if_it_hit or 0) != if_it_rested):
        return Undecided("error_rested")
    price = if_it_rested if rested else if_it_hit
    if isinstance(price, Undecided):
        return price
    source = "the Theoretical Price" if rested else f"the national best {side}"
    step = Step(
        "adjusted-price",
        "1092(d)(i)" if rested else "1092(d)(ii), .03",
        ADJUSTED,
        "",
        "",
        short="Adjusted price",
    )
    if best and not rested:
        inquiry.used.append(best)
    if not price:
        lacking = inquiry.no_market(f"No exchange in the data had a firm {side}.")
        because = f"It would be {source}. {lacking if price is None else 'That is zero.'}"
        return price_test.left_to_officials(inquiry, "adjusted_price", side, replace(step, because=because))
    because = (
        f"It is {source} just prior." if rested is not None else f"The Theoretical Price equals {source}."
    )
    lights = (Level("Adjusted price", price, "adjusted"),)
    inquiry.note(replace(step, answer=show(price), because=because, lights=lights))
    return price


def which_came_first(inquiry: Inquiry) -> bool | None:
    """1092(d)(i) and (ii). Only the exchange's order records can say."""
    rested = inquiry.trade.error_rested
    wrong, met = ("bid", "offer") if inquiry.trade.error == "buy" else ("offer", "bid")
    ways = {True: f"The wrong {wrong} was on display first", False: f"The wrong {wrong} hit a resting {met}"}
    choices = tuple(Choice(text, str(value).lower()) for value, text in ways.items())
    current = "" if rested is None else str(rested).lower()
    ask = Ask("error_rested", "Say which came first", "choice", choices, current)
    leads = {
        True: Branch(f"wrong {wrong}", "to the Theoretical Price"),
        False: Branch(f"the {met}", f"to the best {met}"),
    }
    step = Step(
        "error-rested",
        "1092(d)",
        "Which came first?",
        "official says",
        "The data cannot say.",
        asks=(ask,),
        branches=tuple(branch for way, branch in leads.items() if way != rested),
        short="Which came first?",
    )
    if rested is None:
        inquiry.wait("error_rested", step)
    else:
        answer = f"the wrong {wrong}" if rested else f"the {met}"
        inquiry.note(replace(step, answer=answer, because=f"{ways[rested]}."))
    return rested


def signatures(inquiry: Inquiry, remedy: Remedy, heard: bool) -> Signatures:
    """1092(b)(ii), (e)(ii) and .03: two officials bust a trade or set a price; one does the rest."""
    if remedy.agreed:
        return Signatures(1, "1092(c)(iii)", "One Floor Official records an agreement.")
    if isinstance(remedy.outcome, Undecided):
        sets_a_price = inquiry.prices_set or remedy.outcome.needs in ("theoretical_price", "adjusted_price")
        return Signatures(2 if sets_a_price else None, "1092(b)(ii)", "Two Floor Officials set a price.")
    if heard and inquiry.prices_set:
        joined = inquiry.findings.surveillance
        because = (
            f"Two Floor Officials set a price, with {joined or 'a person not yet named'} of Surveillance."
        )
        ask = Ask("surveillance", "Who in Surveillance joined in?", "text", current=joined or "")
        return Signatures(2, "1092(b)(ii), .03", because, ask)
    if isinstance(remedy.outcome, Bust):
        return Signatures(2, "1092(e)(ii)(B)", "Two Floor Officials bust a trade.")
    return Signatures(1, "1092(e)(ii)", "One Floor Official rules.")


PHLX_2004 = Rulebook(
    "phlx-2004",
    decide,
    measure,
    claims={"obvious": ("minimum.low.regular", "minimum.low.unusual", "minimum.floor")},
    clocks={
        "request": ("notice.market_maker", "notice.other"),
        "agreement": timing.AGREEMENT,
        "review": timing.REVIEW,
        "panel": ("review.late_after",),
    },
    grounds=("price", *grounds.EARLY, "agreement"),
    findings=(
        *("late_excused", "leading_exchange", "theoretical_price", "adjusted_price", "error_rested"),
        *("unusual_market", "allowed_spread", "surveillance", *grounds.FINDINGS),
    ),
    signers=(1, 2),
    compares_with="leader",
    buy_takes="bid",
    adjusts="market-makers",
    market_makers=(Role.SPECIALIST, Role.ROT),
    waits_for_agreement=True,
    volume_window=leader.days_before,
)
