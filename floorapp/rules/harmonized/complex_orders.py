"""The harmonized rule on a complex or stock-option order: its legs are tested alone, and get one ruling."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import partial

from floorapp.market.prices import Price, show
from floorapp.market.quotes import Quote
from floorapp.rules import exhibits, orders, readings
from floorapp.rules.determination import Adjust, Bust, Determination, Stands, Undecided
from floorapp.rules.harmonized import clocks, findings, many_trades
from floorapp.rules.harmonized.one_trade import Examined, concluded, examine
from floorapp.rules.harmonized.remedy import in_a_flood
from floorapp.rules.harmonized.theoretical_price import valid_nbbo
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import grounds, remedies
from floorapp.rules.provisions.remedies import Remedy
from floorapp.rules.request import ComplexOrder, Limit
from floorapp.rules.trace import Ask, Branch, Choice, Reading, Step

_HARMONIZED_FROM = date(2017, 4, 17)


def decide_order(
    order: ComplexOrder, legs: Sequence[Inquiry], *, customers_are_busted: bool
) -> list[Determination]:
    nbbos = [valid_nbbo(leg) for leg in legs]
    against_an_order = order.against == "complex"
    busts = customers_are_busted and against_an_order and order.stock is None
    as_a_spread = partial(spread_test, order, nbbos) if against_an_order else None
    claimed = {leg.index: examine(leg, busts, as_a_spread) for leg in legs if leg.trade.claimed}
    first = next(iter(claimed.values()), None)
    alone = [claimed.get(leg.index) or unclaimed(leg, first) for leg in legs]
    whole = one_ruling(order, alone, nbbos)
    if legs[0].day < _HARMONIZED_FROM:
        for leg in legs:
            leg.warn(
                "Before 17 April 2017 the exchanges' rules on complex orders differed. The later rule"
                " is applied: check the exchange's own of that day."
            )
    outcomes = [one.remedy.outcome for one in whole]
    ruling = orders.order_ruling(legs[0].facts, order, outcomes, nbbos)
    changes = any(outcome != Stands() for outcome in outcomes)
    return [replace(concluded(one, changes), order=ruling) for one in whole]


def unclaimed(inquiry: Inquiry, claimant: Examined | None) -> Examined:
    """A leg that claims no error is not tested. Its clock is that of the first leg that claims one."""
    if claimant:
        notice = claimant.notice
        inquiry.note(*(step for step in claimant.inquiry.steps if step.key == "timely"))
    else:
        notice = clocks.in_time(inquiry)
    halt, event = findings.in_a_halt(inquiry), many_trades.market_event(inquiry)
    agreement, rule = inquiry.request.agreement, inquiry.figures["complex.legs"]
    stands = Remedy(Stands(), rule.cite, "No error is claimed in this leg.", used=(rule,))
    if agreement and agreement.terms != "bust":
        return Examined(
            inquiry, notice, None, halt or replace(stands, readings=(readings.AGREED_LEGS,)), event
        )
    terms = clocks.agreed_terms(inquiry, halt is not None)
    agreed = remedies.as_agreed(inquiry, terms, inquiry.figures["agreement.by"].cite) if terms else None
    return Examined(inquiry, notice, None, halt or agreed or stands, event)


def spread_test(order: ComplexOrder, nbbos: Sequence[Quote | None], inquiry: Inquiry) -> Remedy | None:
    """Against another complex order, an error in price counts only if the spread was wide or was missed."""
    trades, rule = inquiry.request.trades, inquiry.figures["complex.spread_market"]
    market = orders.spread_market(orders.weights(order, trades), nbbos)
    if market:
        passes, because, relied_on = _against_the_market(
            inquiry, market, orders.net_of_options(order, trades)
        )
        relied_on += (readings.OPTIONS_ALONE,) * (order.stock is not None)
    else:
        lacking = next(
            at for at, best in zip(order.indexes, nbbos, strict=True) if not orders.spread_market([1], [best])
        )
        because = f"The data shows no two-sided, uncrossed NBBO in the {trades[lacking].series.label}."
        passes, relied_on = True, (readings.UNQUOTED_LEG,)
        inquiry.warn(f"{because} The spread market is taken as wide. More data may change the result.")
        because += " That counts as a wide spread market."
    inquiry.note(
        Step(
            "spread-market",
            rule.cite,
            "Was the spread market wide, or the net price far outside it?",
            "yes" if passes else "no",
            because,
            branches=(
                Branch("no", "the price is no ground") if passes else Branch("yes", "the leg's error counts"),
            ),
            readings=relied_on,
            unchecked=unchecked(rule, inquiry.figures["theoretical.wide"]),
            short="Spread wide or missed?",
            exhibit=partial(exhibits.legs, inquiry, order, nbbos),
        )
    )
    if passes:
        return None
    inquiry.steps[:] = (replace(step, holds=False) if step.key == "price" else step for step in inquiry.steps)
    because = "The net price was near enough to the National Spread Market, so no leg's price is an error."
    return Remedy(Stands(), rule.cite, because, used=(rule,), settled_by="spread-market")


def _against_the_market(
    inquiry: Inquiry, market: orders.SpreadMarket, net: Price
) -> tuple[bool, str, tuple[Reading, ...]]:
    bid, offer, seen = market.bid, market.offer, "The"
    relied_on: tuple[Reading, ...] = ()
    if bid + offer < 0:
        bid, offer, net = 0 - offer, 0 - bid, 0 - net
        seen, relied_on = "Seen from the other order, the", (readings.OTHER_VIEW,)
    relied_on += (readings.BELOW_ZERO,) * (bid < 0)
    wide = inquiry.figures["theoretical.wide"].band(bid)
    because = (
        f"{seen} spread market was {show(bid)} bid, {show(offer)} offered. That is {show(offer - bid)} wide"
    )
    because += f", and wide is from {show(wide)}."
    if offer - bid >= wide:
        return True, because, relied_on
    if bid <= net <= offer:
        return False, f"{because} The net price of {show(net)} lies within it.", relied_on
    side, way = (offer, "above the offer") if net > offer else (bid, "below the bid")
    distance, least = abs(net - side), inquiry.figures["minimum.obvious"].band(side)
    because += f" The net price of {show(net)} is {show(distance)} {way}, and the rule needs {show(least)}."
    return distance >= least, because, relied_on


def one_ruling(
    order: ComplexOrder, alone: Sequence[Examined], nbbos: Sequence[Quote | None]
) -> list[Examined]:
    """If one leg is busted, all are. Otherwise, while one is undecided, all are."""
    legs, rule = [one.inquiry for one in alone], alone[0].inquiry.figures["complex.legs"]
    fates = {one.inquiry.index + 1: one.remedy.outcome for one in alone}
    busted = next((number for number, fate in fates.items() if isinstance(fate, Bust)), None)
    waiting = next((fate for fate in fates.values() if isinstance(fate, Undecided)), None)
    bust = stock_was_busted(order, legs) or (f"The leg in trade {busted} is busted." if busted else "")
    if not bust:
        limit = net_limits(order, alone)
        bust, waiting = (limit, None) if isinstance(limit, str) else ("", waiting or limit)
    if bust:
        answer, because = "all busted", f"{bust} So the whole order is busted."
        if order.stock and not order.stock.nullified:
            because += " The exchange asks the stock's market to bust the stock leg."
    elif waiting:
        numbers = [str(number) for number, fate in fates.items() if isinstance(fate, Undecided)]
        answer = "undecided"
        because = f"The order waits for {f'trade {numbers[0]}' if numbers else 'a net limit'}."
    else:
        answer, because = "no bust", "No leg is busted, so each keeps its own outcome."
    in_part = any(
        isinstance(fate, Bust) and fate.contracts < leg.trade.size
        for leg, fate in zip(legs, fates.values(), strict=True)
    )
    step = Step(
        "order",
        rule.cite,
        "What becomes of the order as a whole?",
        answer,
        because,
        branches=() if bust else (Branch("a leg busts", "all are busted"),),
        readings=(readings.ONE_RULING,) if in_part or (waiting and not bust) else (),
        unchecked=unchecked(rule),
        short="The whole order",
        exhibit=partial(exhibits.legs, legs[0], order, nbbos),
    )
    whole = []
    for one in alone:
        one.inquiry.note(step)
        remedy, size = one.remedy, one.inquiry.trade.size
        if bust and remedy.outcome != Bust(size):
            remedy = Remedy(Bust(size), rule.cite, because, used=(rule,))
        elif not bust and waiting and not isinstance(remedy.outcome, Undecided):
            remedy = Remedy(waiting, rule.cite)
        whole.append(replace(one, remedy=remedy))
    return whole


def stock_was_busted(order: ComplexOrder, legs: Sequence[Inquiry]) -> str:
    """Why the order is busted, or nothing."""
    if order.stock is None:
        return ""
    rule, nullified = legs[0].figures["complex.stock"], order.stock.nullified
    question, words = "Did the stock's market bust its leg?", orders.stock_words(order, legs[0].underlying)
    step = Step(
        "stock-leg",
        rule.cite,
        question,
        "yes" if nullified else "no",
        f"The order also {words}. " + ("Its market busted that." if nullified else "No bust is recorded."),
        branches=(Branch("no", "the option legs decide") if nullified else Branch("yes", "bust"),),
        unchecked=unchecked(rule),
        asks=(grounds.yes_or_no("complex.nullified", question, nullified),),
        short="Stock leg busted?",
    )
    for leg in legs:
        leg.note(step)
    return "The stock's market busted the stock leg." if nullified else ""


def net_limits(order: ComplexOrder, alone: Sequence[Examined]) -> str | Undecided | None:
    """A Customer's net limit counts only if the adjustments, taken together, cost that Customer.

    Gives why the order is busted, or what it waits for.
    """
    legs, trades = [one.inquiry for one in alone], alone[0].inquiry.request.trades
    multiplier = legs[0].figures.multiplier(legs[0].trade)
    net = orders.exact_net_price(order, trades, multiplier)
    for whose, limit, paid in (("order's", order.limit, net), ("other order's", order.contra_limit, -net)):
        if isinstance(limit, Price) and paid > Fraction(limit):
            own = show(orders.rounded(paid))
            for leg in legs:
                leg.warn(f"The {whose} own net price of {own} breaks its limit of {show(limit)}.")
    prices: dict[int, Price] = {}
    for one in alone:
        remedy = one.remedy
        if isinstance(remedy.outcome, Adjust) and remedy.imposed:
            prices[one.inquiry.index] = remedy.outcome.price
        elif remedy.if_allowed is not None:
            prices[one.inquiry.index] = remedy.if_allowed
        elif isinstance(remedy.outcome, Undecided):
            return None
    adjusted = orders.exact_net_price(order, trades, multiplier, prices)
    if not alone[0].event and all(in_a_flood(leg) for leg in legs if leg.index in prices):
        return None
    if adjusted > net and order.owner(trades).is_customer:
        return _within(legs, "limit", order.limit, net, adjusted)
    if adjusted < net and order.against == "complex" and any(p.is_customer for p in order.contras(trades)):
        return _within(legs, "contra_limit", order.contra_limit, -net, -adjusted)
    return None


def _within(
    legs: Sequence[Inquiry], key: str, limit: Limit | None, net: Fraction, adjusted: Fraction
) -> str | Undecided | None:
    rule, whose = legs[0].figures["complex.limit"], "order" if key == "limit" else "other order"
    broken = isinstance(limit, Price) and adjusted > Fraction(limit)
    spelled, moved = show(limit) if isinstance(limit, Price) else limit or "", show(orders.rounded(adjusted))
    prompt = f"Give the {whose}'s net limit. A credit is negative"
    ask = Ask(f"complex.{key}", prompt, "limit", (Choice("It was a market order", "market"),), spelled)
    said = {"": "The ticket does not give its limit.", "market": "It was a market order."}
    step = Step(
        "net-limit" if key == "limit" else "contra-limit",
        rule.cite,
        f"What was the {whose}'s net limit?",
        spelled or "official says",
        f"The {whose} is a Customer's, and adjusting moves its net price from {show(orders.rounded(net))} to"
        f" {moved}. {said.get(spelled, f'It would pay at most {spelled}.')}",
        branches=remedies.limit_branches(None if limit is None else broken),
        unchecked=unchecked(rule),
        asks=(ask,),
        short="Customer's net limit",
    )
    for leg in legs:
        if limit is None:
            leg.wait("limit", step)
        else:
            leg.note(step)
    if limit is None:
        return Undecided("limit")
    return f"A net price of {moved} would break the Customer's limit of {spelled}." if broken else None
