"""The harmonized rule's Theoretical Price, paragraph (b), and its minimum amounts."""

from dataclasses import replace
from functools import partial

from floorapp.market.conditions import Condition
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.picture import Level, Span
from floorapp.market.prices import ZERO, Price, show
from floorapp.market.quotes import Quote, QuoteSide, nbbo
from floorapp.market.series import Series
from floorapp.market.times import Instant
from floorapp.rules import exhibits, readings, revisions
from floorapp.rules.determination import Undecided
from floorapp.rules.inquiry import CaseFacts, Inquiry, unchecked
from floorapp.rules.provisions import cautions, grounds, price_test
from floorapp.rules.provisions.price_test import THEORETICAL, Measure
from floorapp.rules.trace import Ask, Branch, Step


def measure(inquiry: Inquiry) -> Measure:
    table = inquiry.figures[f"minimum.{inquiry.request.claim}"]
    return price_test.from_table(inquiry, theoretical_price(inquiry), table)


def theoretical_price(inquiry: Inquiry) -> Price | Undecided:
    """(b): the side of the NBBO that the party in error would have met."""
    trade, rule = inquiry.trade, inquiry.figures["theoretical.invalid"]
    side: QuoteSide = "offer" if trade.error == "buy" else "bid"
    moment, quotes = market_before_the_order(inquiry)
    left_out = invalid_quotes(inquiry, quotes)
    best = nbbo(quotes.values(), left_out)
    price = best.side(side) if best else None
    setters = [name for name, quote in quotes.items() if name not in left_out and quote.side(side) == price]
    step = partial(
        Step,
        "theoretical-price",
        rule.cite,
        THEORETICAL,
        readings=(readings.FIRST_SERIES,)
        if too_many_series(inquiry) and inquiry.findings.self_help is False
        else (),
        short="Theoretical Price",
        exhibit=partial(
            exhibits.quotes_just_prior, inquiry, quotes, setters if price is not None else (), left_out
        ),
    )
    if best is not None:
        built_from = (
            () if best is quotes.get(CONSOLIDATED) else (name for name in setters if name != CONSOLIDATED)
        )
        inquiry.used += best, *(quotes[name] for name in built_from if quotes[name].sampled)
    if best is None or price is None:
        reason = inquiry.no_market(f"No exchange in the data had a valid {side}.", quotes)
    elif best.crossed:
        reason = f"The NBBO was crossed: {best}."
    elif too_wide(inquiry, best, moment, left_out):
        reason = "The NBBO was too wide to be used."
    else:
        before = "the trade" if trade.order_received is None else "the order arrived"
        because = (
            f"An erroneous {trade.error} takes the national best {side}. Just before {before} it was {best}."
        )
        if left_out:
            because += f" That leaves out {', '.join(sorted(left_out))}."
        inquiry.note(
            step(
                show(price),
                because,
                branches=price_test.NO_QUOTE,
                unchecked=unchecked(rule) if left_out else (),
                asks=leaving_out(inquiry),
                lights=(Level("Theoretical Price", price, "theoretical"),),
            )
        )
        return price
    unpriced = step("", reason, unchecked=unchecked(rule))
    return price_test.left_to_officials(inquiry, "theoretical_price", side, unpriced, *leaving_out(inquiry))


def valid_nbbo(inquiry: Inquiry) -> Quote | None:
    _, quotes = market_before_the_order(inquiry)
    return nbbo(quotes.values(), invalid_quotes(inquiry, quotes))


def market_before_the_order(inquiry: Inquiry) -> tuple[Instant, dict[str, Quote]]:
    """An order that swept several prices is measured from before it arrived."""
    received = inquiry.trade.order_received
    if received is None or received >= inquiry.trade.time:
        return inquiry.moment, inquiry.quotes
    if inquiry.book.streams:
        moment = received + inquiry.later
        return moment, inquiry.book.in_force(moment)
    if inquiry.carried:
        inquiry.warn(
            "The data has only the quote on the trade's own row, which the order may already have moved."
        )
    return received, inquiry.quotes


def invalid_quotes(inquiry: Inquiry, quotes: dict[str, Quote]) -> frozenset[str]:
    """A party's own quotes, in only so many series of a request; or an exchange under self-help, in all."""
    named = frozenset(code_on(name, inquiry.day) for name in inquiry.findings.invalid_quotes)
    if too_many_series(inquiry) and not inquiry.findings.self_help:
        most, places = inquiry.figures["theoretical.own_series"].count, _series_in_order(inquiry.facts)
        limit = f"A party's own quotes are left out in at most {most} series. This request has {len(places)}."
        if inquiry.findings.self_help is None:
            inquiry.warn(f"{limit} They are left out in all, as under self-help. Say whether that is so.")
        elif places[inquiry.trade.series.identity] >= most:
            inquiry.warn(f"{limit} In all but the first {most}, they count.")
            return frozenset()
    for code in sorted(named - quotes.keys()):
        effect = (
            "It cannot be taken out of the consolidated quote."
            if CONSOLIDATED in quotes
            else "Check the code."
        )
        doubt = cautions.unknown_exchange(code, inquiry.tape)
        if quotes or doubt:
            inquiry.warn(f"The data has no quote from {code} to leave out. {doubt or effect}")
    return named


def _series_in_order(facts: CaseFacts) -> dict[Series, int]:
    def places() -> dict[Series, int]:
        traded = dict.fromkeys(facts.request.trades[at].series.identity for at in facts.in_time_order())
        return {series: place for place, series in enumerate(traded)}

    return facts.once("series", places)


def too_many_series(inquiry: Inquiry) -> bool:
    if not inquiry.findings.invalid_quotes or not inquiry.has(revisions.OWN_QUOTES):
        return False
    return len(_series_in_order(inquiry.facts)) > inquiry.figures["theoretical.own_series"].count


def leaving_out(inquiry: Inquiry) -> tuple[Ask, ...]:
    findings, prompt = inquiry.findings, "Exchanges to leave out: where a party quoted, or under self-help"
    which = Ask("invalid_quotes", prompt, "exchanges", current=", ".join(sorted(findings.invalid_quotes)))
    if not too_many_series(inquiry):
        return (which,)
    return which, grounds.yes_or_no("self_help", "Are they left out under self-help?", findings.self_help)


def too_wide(inquiry: Inquiry, best: Quote, moment: Instant, left_out: frozenset[str]) -> bool:
    """A wide NBBO is set aside in an opening, or if it had only just gone wide."""
    table, look_back = inquiry.figures["theoretical.wide"], inquiry.figures["theoretical.look_back"]
    bid = best.bid or ZERO
    wide = table.band(bid)
    step = partial(
        Step,
        "wide-quote",
        table.cite,
        "Was the NBBO too wide to use?",
        readings=(readings.NO_OFFER,) * (best.offer is None) + (readings.NO_BID,) * (best.bid is None),
        unchecked=unchecked(table),
        short="Quote too wide?",
    )
    yes = partial(step, "yes", branches=(Branch("no", "the NBBO is used"),))
    no = partial(step, "no", branches=(Branch("yes", "officials set the price"),))
    if best.offer is not None and best.offer - bid < wide:
        inquiry.note(no(f"It was {show(best.offer - bid)} wide, and a quote is wide from {show(wide)}."))
        return False
    because = f"The NBBO, {best}, was at least {show(wide)} wide."
    if inquiry.trade.opening:
        inquiry.note(yes(f"{because} The trade was part of an opening."))
        return True
    used = [table, look_back]
    if not inquiry.book.streams or inquiry.book.sampled:
        unseen = yes(f"{because} The data cannot show the {look_back} before.", unchecked=unchecked(*used))
        inquiry.note(replace(unseen, readings=(*unseen.readings, readings.UNSEEN_SECONDS)))
        return True
    end = inquiry.trade.order_received or inquiry.trade.time
    spans = {f"in the {look_back} before": (end - look_back.span, moment)}
    if after_opening := just_after_an_opening(inquiry):
        used.append(inquiry.figures["theoretical.after_opening"])
        spans[f"within {used[-1]} of the opening"] = after_opening
    for when, (first, until) in spans.items():
        quotes = inquiry.book.nbbo_during(first, until, left_out)
        inquiry.used += [quote for quote in quotes if quote.lost][:1]
        narrower = [quote for quote in quotes if exhibits.is_narrower(quote, wide)]
        if narrower:
            found = yes(f"{because} It was narrower {when}: {narrower[-1]}.")
            break
    else:
        found = no(f"{because} The data shows none narrower {' or '.join(spans)}.")
        if (row := inquiry.own_row) and row.conditions & Condition.OPENING:
            inquiry.warn(
                "The tape marks this trade as part of an opening, and the ticket does not. If it was, the"
                " wide NBBO is not used, and the exchange sets the Theoretical Price."
            )
    exhibit = partial(exhibits.look_back, quotes, wide, first, until)
    inquiry.note(
        replace(found, unchecked=unchecked(*used), lights=(Span("Look-back", first, until),), exhibit=exhibit)
    )
    return bool(narrower)


def just_after_an_opening(inquiry: Inquiry) -> tuple[Instant, Instant] | None:
    """From 2022: the seconds after an opening, if a Customer traded in them. Their last instant counts."""
    trade, shield = inquiry.trade, inquiry.figures.by_key.get("theoretical.after_opening")
    if shield is None or trade.opened_at is None or not trade.has_customer:
        return None
    last = trade.opened_at + shield.span
    return (trade.opened_at, last + 1) if trade.opened_at <= trade.time <= last else None
