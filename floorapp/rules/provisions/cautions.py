"""Warnings of what is doubtful in a trade's ticket, or in the data that its ruling used."""

from decimal import Decimal
from difflib import get_close_matches

from floorapp.market.exchanges import CONSOLIDATED, OCC_NAMES, OPTIONS_EXCHANGES, code_on
from floorapp.market.prices import MULTIPLIER, show
from floorapp.market.tape import Tape
from floorapp.market.times import show_span
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.provisions.remedies import breaks
from floorapp.rules.request import PARTIES

_STOCK_MARKETS = ("NYSE", "NASDAQ", "AMEX", "ARCA", "BZX", "IEX")  # those that list stocks


def unknown_exchange(code: str, tape: Tape, *, stock: bool = False) -> str:
    """A sentence, with the nearest code, if neither we nor the data know this one."""
    quoting = tape.rows("underlying_quotes" if stock else "option_quotes").exchanges
    known = {*(_STOCK_MARKETS if stock else (*OPTIONS_EXCHANGES, *OCC_NAMES)), *quoting} - {"", CONSOLIDATED}
    if (code := code.strip().upper()) in known:
        return ""
    near = get_close_matches(code, sorted(known), n=1, cutoff=0.5)
    return f'"{code}" is no exchange that Floorapp or the data knows.' + (
        f" Did you mean {near[0]}?" if near else ""
    )


def warn_of_the_findings(inquiry: Inquiry) -> None:
    """Of a code that may be mistyped, where the rule has used it."""
    leader, primary = inquiry.findings.leading_exchange, inquiry.request.primary
    if leader and inquiry.leader == code_on(leader, inquiry.day) and inquiry.leader not in inquiry.quotes:
        doubt = unknown_exchange(leader, inquiry.tape) or "Check the code."
        inquiry.warn(
            f"{leader} was named as the leading exchange, but the data has no quote from it. {doubt}"
        )
    if primary and not len(inquiry.primary_quotes.times):
        book = inquiry.tape.underlying_book(inquiry.underlying, inquiry.day)
        if book.streams:
            doubt = unknown_exchange(primary, inquiry.tape, stock=True) or "Check the code."
            inquiry.warn(
                f"{primary} was named as the primary market, but the data's quotes of {inquiry.underlying}"
                f" are from {', '.join(book.streams)}. {doubt}"
            )


def warn_of_the_ticket(inquiry: Inquiry) -> None:
    trade = inquiry.trade
    for name in PARTIES:
        limit = trade.party(name).limit
        if isinstance(limit, Decimal) and breaks(name, limit, trade.price):
            inquiry.warn(
                f"The trade's own price of {show(trade.price)} breaks the {name}'s limit of {show(limit)}."
            )
    if trade.series.expiry < inquiry.day:
        inquiry.warn(f"The series expired on {trade.series.expiry}, before the trade. Check the ticket.")
    if inquiry.day == trade.day and not inquiry.facts.calendar.is_trading_day(trade.day):
        inquiry.warn(f"{trade.day} was not a trading day. Check the ticket.")
    if (
        trade.series.root.endswith("7")
        and not trade.multiplier
        and inquiry.figures.multiplier(trade) == MULTIPLIER
    ):
        inquiry.warn(
            f"A root that ends in 7 is usually a mini's. The dollars are at a multiplier of {MULTIPLIER}:"
            " give the trade's own."
        )
    if (profile := inquiry.figures.profile) and code_on(profile.code, inquiry.day) != inquiry.home:
        inquiry.warn(
            f"The ticket says that it traded on {inquiry.home}, but it is judged under this desk's rule,"
            f" that of {profile.name}. Check the exchange."
        )
    if not inquiry.figures.in_force(inquiry.day):
        inquiry.warn(f"{inquiry.figures.title} was not in force on {inquiry.day}.")


def warn_of_the_data(inquiry: Inquiry) -> None:
    trade, row = inquiry.trade, inquiry.own_row
    if len(inquiry.twins) > 1:
        inquiry.warn(f"{len(inquiry.twins)} rows of the data match this trade. The first is used.")
    if row and row.cancelled:
        inquiry.warn("The tape shows this trade as later cancelled or corrected.")
    if row and row.complex and inquiry.order is None:
        inquiry.warn(
            "The tape marks this trade as a leg of a complex or stock-option order. It is judged here as a"
            " single trade. Add the order's other legs: the result may change."
        )
    if row and row.late:
        inquiry.warn(
            "The tape marks this trade as reported late or out of sequence, so the quote at its stamp may not"
            " be the one that it met. Check the time of the execution."
        )
    for quote in inquiry.used:
        if quote.lost:
            inquiry.warn(
                f"The feed lost messages at the quote used ({quote.exchange}, {inquiry.when(quote.time)}),"
                " so that quote may be wrong."
            )
        if quote.sampled:
            inquiry.warn(
                f"The quote used ({quote.exchange}) is a sample, taken {show_span(trade.time - quote.time)}"
                " before the trade. The market may have moved since."
            )
    for caution in inquiry.tape.cautions_for(trade.series, inquiry.underlying, trade.time):
        inquiry.warn(caution)
