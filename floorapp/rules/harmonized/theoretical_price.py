"""The harmonized rule's Theoretical Price, paragraph (b), and its minimum amounts."""

from dataclasses import replace
from functools import partial

from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.picture import Level, Span
from floorapp.market.prices import Price, show
from floorapp.market.quotes import Quote, QuoteSide, nbbo
from floorapp.market.times import Instant
from floorapp.rules import exhibits, readings
from floorapp.rules.determination import Undecided
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import price_test
from floorapp.rules.provisions.price_test import THEORETICAL, Measure
from floorapp.rules.trace import Ask, Step

_CITE = "20(b)"


def measure(inquiry: Inquiry) -> Measure:
    table = inquiry.figures[f"minimum.{inquiry.request.claim}"]
    return price_test.from_table(inquiry, theoretical_price(inquiry), table)


def theoretical_price(inquiry: Inquiry) -> Price | Undecided:
    """(b): the side of the NBBO that the party in error would have met."""
    trade = inquiry.trade
    side: QuoteSide = "offer" if trade.error == "buy" else "bid"
    moment, quotes = market_before_the_order(inquiry)
    left_out = invalid_quotes(inquiry, quotes)
    best = nbbo(quotes.values(), left_out)
    price = best.side(side) if best else None
    setters = [name for name, quote in quotes.items() if name not in left_out and quote.side(side) == price]
    prompt = "Exchanges to leave out: where a party quoted, or under self-help"
    step = Step(
        "theoretical-price",
        _CITE,
        THEORETICAL,
        "",
        "",
        unchecked=unchecked(inquiry.figures["theoretical.invalid"]) if left_out else (),
        exhibit=partial(exhibits.quotes_just_prior, inquiry, quotes, setters, left_out),
    )
    leaving_out = Ask("invalid_quotes", prompt, "exchanges", current=", ".join(sorted(left_out)))
    if best is None or best.bid is None or price is None:
        reason = f"There was no valid {side}."
    elif best.crossed:
        reason = f"The NBBO was crossed: {best}."
    elif too_wide(inquiry, best, inquiry.figures["theoretical.wide"].band(best.bid), moment, left_out):
        reason = "The NBBO was too wide to be used."
    else:
        before = "the trade" if trade.order_received is None else "the order arrived"
        because = (
            f"An erroneous {trade.error} takes the national best {side}. Just before {before} it was {best}."
        )
        if left_out:
            because += f" That leaves out {', '.join(sorted(left_out))}."
        inquiry.note(
            replace(
                step,
                answer=show(price),
                because=because,
                branches=("No valid quote: the exchange sets it",),
                asks=(leaving_out,),
                lights=(Level("Theoretical Price", price, "theoretical"),),
            )
        )
        return price
    step = replace(step, because=reason, unchecked=unchecked(inquiry.figures["theoretical.invalid"]))
    return price_test.left_to_officials(inquiry, "theoretical_price", side, step, leaving_out)


def market_before_the_order(inquiry: Inquiry) -> tuple[Instant, dict[str, Quote]]:
    """An order that swept several prices is measured from before it arrived."""
    received = inquiry.trade.order_received
    if received is None or received >= inquiry.trade.time:
        return inquiry.moment, inquiry.quotes
    if inquiry.book.streams:
        moment = received + inquiry.counting_same_stamp
        return moment, inquiry.book.in_force(moment)
    if inquiry.carried:
        inquiry.warn(
            "The data has only the quote on the trade's own row, which the order may already have moved."
        )
    return received, inquiry.quotes


def invalid_quotes(inquiry: Inquiry, quotes: dict[str, Quote]) -> frozenset[str]:
    named = frozenset(code_on(name, inquiry.day) for name in inquiry.findings.invalid_quotes)
    if absent := sorted(named - quotes.keys()):
        effect = (
            "it cannot be taken out of the consolidated quote" if CONSOLIDATED in quotes else "check the code"
        )
        inquiry.warn(f"The data has no quote from {', '.join(absent)} to leave out: {effect}.")
    return named


def too_wide(inquiry: Inquiry, best: Quote, wide: Price, moment: Instant, left_out: frozenset[str]) -> bool:
    """A wide NBBO is set aside in an opening, or if it had only just gone wide."""
    table, look_back = inquiry.figures["theoretical.wide"], inquiry.figures["theoretical.look_back"]
    step = Step("wide-quote", _CITE, "Was the NBBO too wide to use?", "yes", "", unchecked=unchecked(table))
    if exhibits.is_narrower(best, wide):
        because = f"It was {exhibits.cell(best.width)} wide, and a quote is wide from {show(wide)}."
        inquiry.note(
            replace(step, answer="no", because=because, branches=("Wide: look back for a narrower one",))
        )
        return False
    because = f"The NBBO, {best}, was at least {show(wide)} wide."
    if best.offer is None:
        step = replace(step, readings=(readings.NO_OFFER,))
    if inquiry.trade.opening:
        inquiry.note(replace(step, because=f"{because} The trade was part of an opening."))
        return True
    step = replace(step, unchecked=unchecked(table, look_back))
    if not inquiry.book.streams or inquiry.book.sampled:
        because += f" The data cannot show the {look_back} before."
        inquiry.note(replace(step, because=because, readings=(*step.readings, readings.UNSEEN_SECONDS)))
        return True
    end = inquiry.trade.order_received or inquiry.trade.time
    spans = {f"in the {look_back} before": (end - look_back.span, moment)}
    if after_opening := just_after_an_opening(inquiry):
        spans[f"within {inquiry.figures['theoretical.after_opening']} of the opening"] = after_opening
        step = replace(
            step, unchecked=unchecked(table, look_back, inquiry.figures["theoretical.after_opening"])
        )
    for when, (first, until) in spans.items():
        quotes = inquiry.book.nbbo_during(first, until, left_out)
        step = replace(
            step,
            lights=(Span("Look-back", first, until),),
            exhibit=partial(exhibits.look_back, quotes, wide, first, until),
        )
        if narrower := [quote for quote in quotes if exhibits.is_narrower(quote, wide)]:
            inquiry.note(replace(step, because=f"{because} It was narrower {when}: {narrower[-1]}."))
            return True
    inquiry.note(replace(step, answer="no", because=f"{because} It was never narrower {' or '.join(spans)}."))
    return False


def just_after_an_opening(inquiry: Inquiry) -> tuple[Instant, Instant] | None:
    """From 2022: the seconds after an opening, if a Customer traded in them. Their last instant counts."""
    trade, shield = inquiry.trade, inquiry.figures.by_key.get("theoretical.after_opening")
    if shield is None or trade.opened_at is None or not trade.has_customer:
        return None
    last = trade.opened_at + shield.span
    return (trade.opened_at, last + 1) if trade.opened_at <= trade.time <= last else None
