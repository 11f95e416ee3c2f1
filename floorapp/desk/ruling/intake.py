"""From a ticket as it was typed to a request: the rulebook to propose, and the trades that it may mean."""

from __future__ import annotations

from datetime import date

from floorapp.cases.case_clock import CaseClock
from floorapp.cases.parameters import load_figures
from floorapp.desk.desk import Desk
from floorapp.desk.market_data import market_of
from floorapp.desk.settings import Settings
from floorapp.inputs.ticket.ticket import Ticket
from floorapp.market.exchanges import code_on
from floorapp.market.prices import show
from floorapp.market.series import MONTHS
from floorapp.market.source import FoundTrade, TradeQuery
from floorapp.market.times import HOUR, MINUTE, day_span
from floorapp.rules.figures import Figures
from floorapp.rules.request import Request

MOST_MATCHES = 200
_MOST_SIFTED = 5000


def _rulebooks() -> list[Figures]:
    from floorapp.rules.rulebooks import RULEBOOKS  # slow, and the window starts without it

    return [load_figures(name) for name in RULEBOOKS]


def rulebook_titles() -> list[tuple[str, str]]:
    """Each rulebook's title, and its name."""
    return [(figures.title, figures.name) for figures in _rulebooks()]


def propose_rulebook(exchange: str, day: date) -> str:
    """The exchange's latest rule that had begun by that day; failing that, the earliest that it ever had."""
    code = code_on(exchange, day)
    own = [
        figures
        for figures in _rulebooks()
        if not figures.exchanges or code in (code_on(name, day) for name in figures.exchanges)
    ]
    own.sort(key=lambda figures: figures.first_day or date.min)
    begun = [figures for figures in own if (figures.first_day or date.min) <= day]
    return (begun[-1] if begun else own[0]).name


def matching_trades(desk: Desk, ticket: Ticket) -> list[FoundTrade]:
    """The desk's trades so far that fit all that the ticket says, the latest first."""
    if not ticket.root:
        return []
    start, end = day_span(ticket.day) if ticket.day else (None, desk.now())
    words = (
        MONTHS[ticket.expiry_month - 1] if ticket.expiry_month else "",
        {"C": "call", "P": "put", None: ""}[ticket.right],
        "" if ticket.strike is None else show(ticket.strike),
        "" if ticket.time is None else f"{ticket.time // HOUR}:{ticket.time % HOUR // MINUTE:02d}",
    )
    query = TradeQuery(
        " ".join(words),
        ticket.series,
        frozenset([ticket.root]),
        start=start,
        end=min(end, desk.now()),
        price=ticket.price,
        limit=_MOST_SIFTED,
    )
    found = reversed(market_of(desk).trades(query))
    return [one for one in found if ticket.matches(one.series, one.time, one.price, one.size)][:MOST_MATCHES]


def request_clock(request: Request, settings: Settings) -> CaseClock | None:
    """The time that the asker has, which needs no market data."""
    from floorapp.desk.ruling.deciding import decide_request
    from floorapp.market.tape import Tape

    (found,) = decide_request(request, Tape(), settings)
    deadline = found.deadlines.request
    return None if deadline is None else CaseClock("request", "Time to ask", found.trade.time, deadline)
