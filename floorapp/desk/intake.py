"""From a ticket as it was typed to a request: the rulebook to propose, and the trades that it may mean."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING

from floorapp.cases.parameters import load_figures
from floorapp.cases.progress import CaseClock
from floorapp.desk.settings import Settings
from floorapp.feeds.selection import FoundTrade, TradeQuery
from floorapp.feeds.ticket import Ticket
from floorapp.market.exchanges import code_on
from floorapp.rules.catalogue import NAMES
from floorapp.rules.request import Request

if TYPE_CHECKING:
    from floorapp.feeds.library import Library

MOST_MATCHES = 200


def rulebook_titles() -> list[tuple[str, str]]:
    """Each rulebook's title, and its name."""
    return [(load_figures(name).title, name) for name in NAMES]


def propose_rulebook(exchange: str, day: date) -> str:
    """The exchange's latest rule that had begun by that day; failing that, the earliest that it ever had."""
    code = code_on(exchange, day)
    own = [
        figures
        for figures in map(load_figures, NAMES)
        if not figures.exchanges or code in (code_on(name, day) for name in figures.exchanges)
    ]
    own.sort(key=lambda figures: figures.first_day or date.min)
    begun = [figures for figures in own if (figures.first_day or date.min) <= day]
    return (begun[-1] if begun else own[0]).name


def matching_trades(library: Library, ticket: Ticket) -> list[FoundTrade]:
    """The desk's trades that fit all that the ticket says, the latest first."""
    if not ticket.root:
        return []
    query = TradeQuery(
        series=ticket.series,
        classes=frozenset([ticket.root.strip("0123456789")]),
        price=ticket.price,
        limit=None,
    )
    found = [
        one for one in library.trades(query) if ticket.matches(one.series, one.time, one.price, one.size)
    ]
    return found[::-1][:MOST_MATCHES]


def request_clock(request: Request, settings: Settings) -> CaseClock | None:
    """The time that the asker has, which needs no market data."""
    from floorapp.desk.deciding import decide_request
    from floorapp.market.tape import Tape

    (found,) = decide_request(request, Tape(), settings)
    deadline = found.deadlines.request
    return None if deadline is None else CaseClock("request", "Time to ask", found.trade.time, deadline)
