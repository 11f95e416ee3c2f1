"""The harmonized rule's remedy for a request that is heard: paragraphs (c)(4), (d)(3) and (e)."""

from dataclasses import replace
from functools import partial

from floorapp.market.prices import ZERO, Price, show
from floorapp.rules import readings
from floorapp.rules.determination import Adjust, Bust, Stands, Undecided
from floorapp.rules.figures import Figure
from floorapp.rules.harmonized import many_trades
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import grounds, remedies
from floorapp.rules.provisions.price_test import Measure
from floorapp.rules.provisions.remedies import Remedy
from floorapp.rules.trace import Branch, Step


def by_its_grounds(
    inquiry: Inquiry,
    measured: Measure,
    error: bool | Undecided | Remedy,
    event: bool,
    customers_are_busted: bool,
) -> Remedy:
    """In the rule's order: a ground, a Customer until July 2022, and then the adjusted price.

    `error` is the price test's answer, or what follows where that test is barred.
    """
    trade, figures, claim = inquiry.trade, inquiry.figures, inquiry.request.claim
    catastrophic = claim == "catastrophic" and not event
    cite = figures["event.penalty" if event else "adjustment.step"].cite
    cite = figures.cite("adjustment.catastrophic", "20(d)(3)") if catastrophic else cite
    keys = ("minimum.catastrophic",) if catastrophic else ("adjustment.step", "adjustment.size")
    tables = tuple(figures[key] for key in keys)
    may_be_busted = customers_are_busted and trade.has_customer and not event
    found = set(remedies.grounds_found(inquiry))
    excess = grounds.beyond_frozen_size(inquiry) if "frozen-size" in found else 0
    if error is not True and not found - {"price", "frozen-size"}:
        if isinstance(error, Undecided):
            busted_either_way = may_be_busted and excess == trade.size and not in_a_flood(inquiry)
            if not busted_either_way:
                return (
                    Remedy(error, cite)
                    if may_be_busted or excess
                    else without_a_price(inquiry, error, cite, *tables)
                )
        if excess:
            busted = remedies.excess_busted(excess, figures["fault.frozen_size"].cite)
            return replace(busted, readings=(readings.FAULTS,))
        return error if isinstance(error, Remedy) else remedies.no_ground(figures[f"minimum.{claim}"].cite)
    remedy = whole_trade(inquiry, measured, event, may_be_busted, cite, tables)
    return replace(remedy, readings=(*remedy.readings, readings.WHOLE_TRADE)) if excess else remedy


def whole_trade(
    inquiry: Inquiry,
    measured: Measure,
    event: bool,
    may_be_busted: bool,
    cite: str,
    tables: tuple[Figure, ...],
) -> Remedy:
    trade = inquiry.trade
    protected = trade.has_customer if event else customer_is_protected(inquiry, may_be_busted)
    if protected and may_be_busted:
        return Remedy(Bust(trade.size), cite, "Until July 2022, an Obvious Error with a Customer was busted.")
    if isinstance(measured, Undecided):
        return without_a_price(inquiry, measured, cite, *tables)
    price = remedies.moved_from_theoretical(inquiry, measured.theoretical_price, *tables)
    if trade.beyond(price) <= 0:
        because = f"{show(price)} would be no better for the {trade.in_error} than {show(trade.price)}."
        relied_on = (readings.EVENT_KEEPS_BARS,) if event else ()
        return Remedy(Stands(), cite, because, relied_on, (inquiry.figures["adjustment.gain"],))
    if protected and trade.party(trade.contra).is_customer and not has_a_net_limit(inquiry):
        return within_the_customers_limit(inquiry, price, cite)
    return Remedy(Adjust(price, trade.size), cite, "A ground holds, and nothing bars the adjusted price.")


def has_a_net_limit(inquiry: Inquiry) -> bool:
    """The party that an adjustment costs traded this leg in a complex order, whose limit is on the whole."""
    if (order := inquiry.order) is None:
        return False
    return order.against == "complex" or order.side_in(inquiry.index) != inquiry.trade.error


def without_a_price(
    inquiry: Inquiry, missing: Undecided, cite: str, table: Figure, modifier: Figure | None = None
) -> Remedy:
    """The Theoretical Price is needed, unless even one of zero would leave the buyer no better off."""
    trade = inquiry.trade
    lowest = table.band(ZERO) * (modifier.band(trade.size) if modifier else 1)
    if trade.error == "sell" or trade.price > lowest:
        return Remedy(missing, cite)
    because = f"No adjusted price could be under {show(lowest)}, so none would be better for the buyer."
    used = (inquiry.figures["adjustment.gain"], table, *filter(None, [modifier]))
    return Remedy(Stands(), cite, because, (readings.CHEAP_BUY,), used)


def within_the_customers_limit(inquiry: Inquiry, price: Price, cite: str) -> Remedy:
    """A Customer on the other side is never held to a price beyond its limit."""
    trade, used = inquiry.trade, (inquiry.figures["adjustment.limit"],)
    limit = remedies.limit_of(inquiry, trade.contra, cite, price)
    if limit is None:
        return Remedy(Undecided("limit"), cite, if_allowed=price)
    if isinstance(limit, Price) and remedies.breaks(trade.contra, limit, price):
        because = f"{show(price)} would break the Customer's limit of {show(limit)}."
        return Remedy(Bust(trade.size), cite, because, used=used)
    because = "A ground holds, and the Customer's order allows the adjusted price."
    return Remedy(Adjust(price, trade.size), cite, because, used=used)


def in_a_flood(inquiry: Inquiry) -> bool:
    """(c)(4)(C): it is one of a firm's many Customer trades, and one party is no Customer."""
    trade, request = inquiry.trade, inquiry.request
    flood = inquiry.facts.once("flood", partial(many_trades.in_a_firms_flood, request, inquiry.figures))
    both_customers = trade.buyer.is_customer and trade.seller.is_customer
    return request.claim == "obvious" and inquiry.index in flood and not both_customers


def customer_is_protected(inquiry: Inquiry, is_busted: bool) -> bool:
    trade, figures = inquiry.trade, inquiry.figures
    because = f"The buyer is a {trade.buyer.role.label}, and the seller a {trade.seller.role.label}."
    step = partial(Step, "parties", question="Is a party a Customer?", short="A Customer traded?")
    if in_a_flood(inquiry):
        least, window = figures["many.trades"], figures["many.window"]
        because += f" It is one of {least} or more Customer trades of one firm, from orders within {window}."
        treated = step(least.cite, answer="treated as none", because=because)
        inquiry.note(replace(treated, readings=(readings.UNDER_REVIEW,), unchecked=unchecked(least, window)))
        return False
    other_way = (
        Branch("no", "the adjusted price") if trade.has_customer else Branch("yes", "a Customer's protection")
    )
    inquiry.note(
        step(
            figures["adjustment.step"].cite,
            answer="yes" if trade.has_customer else "no",
            because=because,
            branches=(other_way if is_busted or not trade.has_customer else Branch("no", "no limit counts"),),
            readings=(readings.CUSTOMER,),
        )
    )
    return trade.has_customer
