"""The words of calls that nobody wrote, and of a ticket as a trainee is told it."""

from decimal import Decimal

from floorapp.cases.parameters import load_figures
from floorapp.market.prices import dollars, show
from floorapp.market.times import Instant, parse_time, show_time, wall_time
from floorapp.rules.orders import order_words
from floorapp.rules.request import PARTIES, PartyName, Request, Side, Trade
from floorapp.training.scenarios.scenario import CONSENT, REFUSAL, Call, Caller

_FINDINGS: dict[str, tuple[Caller, str]] = {
    "unusual_market": ("operations", "The exchange had declared this market unusual before the trade."),
    "allowed_spread": ("operations", "Spreads of {} had been allowed in this series."),
    "late_excused": ("operations", "We confirm why the request was late: {}"),
    "leading_exchange": ("surveillance", "Take {} as the leading exchange in this class."),
    "theoretical_price": ("surveillance", "If the Theoretical Price is yours to set, we make it {}."),
    "adjusted_price": ("surveillance", "If the adjusted price is yours to set, we make it {}."),
    "surveillance": ("surveillance", 'If we joined in setting a price, name us in the record as "{}".'),
    "frozen_size": ("operations", "We have verified a fault of ours: a quote for {} froze, and traded on."),
    "blocked_update": ("operations", "We have verified that a fault of ours blocked an update. {}"),
    "underlying_print": ("surveillance", "The trade resulted from the stock print at {}."),
    "underlying_quote": ("surveillance", "The trade resulted from the stock's quote at {}."),
    "invalid_quotes": ("operations", "The quote on {} was a party's own."),
    "self_help": ("operations", "We had declared self-help against {}."),
    "limit_state": ("operations", "The stock was in a Limit State when this trade printed."),
    "halted": ("operations", "The option was halted when this trade printed."),
}


def finding_call(trade: Trade, key: str, value: str, after: int) -> Call:
    caller: Caller = "operations"
    if key == "error_rested":
        wrong, met = ("bid", "offer") if trade.error == "buy" else ("offer", "bid")
        order = "was on display first" if value == "true" else f"came in and hit a resting {met}"
        says = f"The order log shows that the wrong {wrong} {order}."
    else:
        caller, template = _FINDINGS.get(key, (caller, f"For the record, {key.replace('_', ' ')}: {{}}."))
        timed = key.startswith("underlying_")
        says = template.format(wall_time(parse_time(value, trade.day)) if timed else value)
    return Call(caller, says, after, gives=key, value=value)


def opening_call(request: Request, caller: PartyName) -> Call:
    trade, order = request.trades[0], request.order_of(0)
    side: Side = "buy" if caller == "buyer" else "sell"
    verb = "bought" if side == "buy" else "sold"
    what = f"{verb} {trade.size:,} of the {trade.series.label} at {show(trade.price)}"
    if order and order.side_in(0) == side:
        what = f"{order_words(order, request.trades)}, as one order"
    return Call(caller, f"We {what}. That cannot be right. We want it reviewed.")


def consent_call(party: PartyName, terms: str, after: int) -> Call:
    wanted = "a bust" if terms == "bust" else f"a price of {terms}"
    return Call(party, f"We agree to {wanted}.", after, "told", CONSENT, terms)


def refusal_call(party: PartyName, after: int) -> Call:
    return Call(party, "We will not agree to anything. Make your ruling.", after, "told", REFUSAL)


def ticket_facts(request: Request, index: int) -> list[str]:
    """All that the ticket says of one trade beyond its series, price and size."""
    trade, asker = request.trades[index], request.asker(request.trades[index])

    def at(instant: Instant) -> str:
        return show_time(instant, trade.day).removesuffix(" ET")

    who = "An official acted" if asker == "official" else f"The {asker} asked"
    claim = ", claimed as catastrophic" * (request.claim == "catastrophic")
    facts = [
        f"{load_figures(request.rulebook).title}, {trade.day:%A} {trade.day.day} {trade.day:%B %Y}.",
        f"An erroneous {trade.error}{claim}." if trade.claimed else "This leg claims no error.",
        f"{who} at {at(request.timeline.requested)}.",
    ]
    for name in PARTIES:
        limit = trade.party(name).limit
        if limit is not None:
            terms = f"limit was {show(limit)}" if isinstance(limit, Decimal) else "order was at the market"
            facts.append(f"The {name}'s {terms}.")
    noted = (
        (not trade.automatic, "Open outcry."),
        (trade.opening, "Part of an opening."),
        (trade.routed, "Routed from another exchange."),
        (trade.opened_at, f"The series opened at {at(trade.opened_at or 0)}."),
        (trade.order_received, f"The order arrived at {at(trade.order_received or 0)}."),
        (trade.error_rested is True, "The wrong price came first."),
        (trade.error_rested is False, "The wrong price came second."),
    )
    facts += [words for holds, words in noted if holds]
    prices = {"Theoretical Price": trade.theoretical_price, "adjusted price": trade.adjusted_price}
    facts += [f"The officials' {what} is {show(set_)}." for what, set_ in prices.items() if set_ is not None]
    if order := request.order_of(index):
        met = "another complex order" if order.against == "complex" else "single legs"
        facts.append(f"One order {order_words(order, request.trades)}, against {met}.")
        limits = {"Its": order.limit, "The other order's": order.contra_limit}
        facts += [f"{whose} net limit was {limit}." for whose, limit in limits.items() if limit is not None]
    if trade.multiplier:
        facts.append(f"The multiplier is {trade.multiplier}.")
    stops = [(number, each) for number, each in enumerate(request.trades, 1) if each.triggered_by]
    facts += [f"Trade {at} is a stop order, set off by trade {one.triggered_by}." for at, one in stops[:4]]
    if counts := request.findings.other_exchanges:
        facts.append(
            f"Other exchanges report {counts.trades:,} trades, {counts.contracts:,} contracts,"
            f" {dollars(counts.notional)} notional and a worst-case penalty of {dollars(counts.penalty)}."
        )
    return facts
