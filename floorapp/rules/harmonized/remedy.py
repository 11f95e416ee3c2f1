"""The harmonized rule's remedy for a request that is heard: paragraphs (c)(4), (d)(3) and (e)."""

from dataclasses import replace
from functools import partial

from floorapp.market.prices import ZERO, Price, show
from floorapp.rules import readings
from floorapp.rules.determination import Adjust, Bust, Stands, Undecided
from floorapp.rules.figures import Figure
from floorapp.rules.harmonized import many_trades
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import remedies
from floorapp.rules.provisions.price_test import Measure
from floorapp.rules.provisions.remedies import Remedy
from floorapp.rules.trace import Step


def by_its_own_price(
    inquiry: Inquiry, measured: Measure, error: bool | Undecided, event: bool, customers_are_busted: bool
) -> Remedy:
    """In the rule's order: a ground, a Customer until July 2022, and then the adjusted price."""
    trade, figures, claim = inquiry.trade, inquiry.figures, inquiry.request.claim
    catastrophic = claim == "catastrophic" and not event
    cite = "20(e)" if event else "20(d)(3)" if catastrophic else "20(c)(4)"
    keys = ("minimum.catastrophic",) if catastrophic else ("adjustment.step", "adjustment.size")
    tables = tuple(figures[key] for key in keys)
    may_be_busted = customers_are_busted and trade.has_customer and not event
    if not remedies.grounds_found(inquiry):
        if not isinstance(error, Undecided):
            return remedies.no_ground(figures[f"minimum.{claim}"].cite)
        return Remedy(error, cite) if may_be_busted else without_a_price(inquiry, error, cite, *tables)
    protected = trade.has_customer if event else customer_is_protected(inquiry)
    if protected and may_be_busted:
        return Remedy(Bust(trade.size), cite, "Until July 2022, an Obvious Error with a Customer was busted.")
    if isinstance(measured, Undecided):
        return without_a_price(inquiry, measured, cite, *tables)
    price = remedies.moved_from_theoretical(inquiry, measured.theoretical_price, *tables)
    if trade.beyond(price) <= 0:
        because = f"{show(price)} would be no better for the {trade.in_error} than {show(trade.price)}."
        relied_on = (readings.EVENT_KEEPS_BARS,) if event else ()
        return Remedy(Stands(), cite, because, relied_on, (figures["adjustment.gain"],))
    if protected and trade.party(trade.contra).is_customer:
        return within_the_customers_limit(inquiry, price, cite)
    return Remedy(Adjust(price, trade.size), cite, "A ground holds, and nothing bars the adjusted price.")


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
    limit = remedies.limit_of(inquiry, trade.contra, cite)
    if limit is None:
        return Remedy(Undecided("limit"), cite)
    if isinstance(limit, Price) and remedies.breaks(trade.contra, limit, price):
        because = f"{show(price)} would break the Customer's limit of {show(limit)}."
        return Remedy(Bust(trade.size), cite, because, used=used)
    because = "A ground holds, and the Customer's order allows the adjusted price."
    return Remedy(Adjust(price, trade.size), cite, because, used=used)


def customer_is_protected(inquiry: Inquiry) -> bool:
    """(c)(4)(C): not where it is one of a firm's flood, and one party is no Customer."""
    trade, figures = inquiry.trade, inquiry.figures
    flood = inquiry.facts.once("flood", partial(many_trades.in_a_firms_flood, inquiry.request, figures))
    because = f"The buyer is a {trade.buyer.role.label}, and the seller a {trade.seller.role.label}."
    step = Step(
        "parties", "20(c)(4)", "Is a party a Customer?", "yes" if trade.has_customer else "no", because
    )
    in_the_flood = inquiry.request.claim == "obvious" and inquiry.index in flood
    if in_the_flood and not (trade.buyer.is_customer and trade.seller.is_customer):
        least, window = figures["many.trades"], figures["many.window"]
        because += f" It is one of {least} or more Customer trades of one firm, from orders within {window}."
        step = replace(step, cite=least.cite, answer="treated as none", because=because)
        inquiry.note(replace(step, readings=(readings.UNDER_REVIEW,), unchecked=unchecked(least, window)))
        return False
    inquiry.note(replace(step, readings=(readings.CUSTOMER,)))
    return trade.has_customer
