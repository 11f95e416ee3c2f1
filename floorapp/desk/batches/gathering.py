"""One request for many trades: finding them in the desk's data, and making each a ticket."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from floorapp.cases.evidence import chart_reach
from floorapp.desk.batches.screening import PriceTest
from floorapp.desk.desk import Desk
from floorapp.desk.market_data import evidence_from, market_of
from floorapp.errors import BadInput
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.quotes import Print
from floorapp.market.source import FoundTrade, MarketSource, TradeQuery
from floorapp.market.tape import Tape
from floorapp.market.times import Instant, day_of, show_time
from floorapp.rules.request import Claim, Party, Request, Role, Side, Timeline, Trade

_LISTED = 5


class Lacking(BadInput):
    """The files do not say, so the official must. `key` is the field of `Scope` that would."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


@dataclass(frozen=True, slots=True)
class Scope:
    """What one request covers. The roles and the side serve only for trades whose files cannot show them."""

    rulebook: str
    exchange: str
    start: Instant
    end: Instant
    requested: Instant
    firm: str | None = None  # the one in error; with none, every trade is covered
    classes: frozenset[str] = frozenset()
    source: str | None = None  # the one file to take the trades from
    unasked: bool = False  # an official acts, where otherwise the party in error asks
    claim: Claim = "obvious"
    routed: bool = False
    only_failing: bool = False  # leave out the trades that pass the price test
    role_in_error: Role | None = None
    other_role: Role | None = None
    side: Side | None = None


@dataclass(frozen=True, eq=False)
class Batch:
    """Ready for `casework.open_case`. `notes` say what was left out, and what deserves a look."""

    request: Request
    tape: Tape
    notes: tuple[str, ...]


def _trades(count: int) -> str:
    return "1 trade" if count == 1 else f"{count:,} trades"


def _covered(market: MarketSource, scope: Scope) -> tuple[list[FoundTrade], list[str]]:
    if scope.end < scope.start:
        raise Lacking("end", "The span of time ends before it begins.")
    query = TradeQuery(classes=scope.classes, firm=scope.firm, start=scope.start, end=scope.end, limit=None)
    found = [trade for trade in market.trades(query) if scope.source in (None, trade.source)]
    standing = [trade for trade in found if not trade.cancelled]
    home = ("", CONSOLIDATED, code_on(scope.exchange, day_of(scope.start)))
    here = [trade for trade in standing if trade.exchange in home]
    away = ", ".join(sorted({trade.exchange for trade in standing} - set(home)))
    left_out = {"later cancelled": len(found) - len(standing), f"on {away}": len(standing) - len(here)}
    notes = [f"Left out: {_trades(count)} {why}." for why, count in left_out.items() if count]
    if not here:
        of = f" that names {scope.firm} as a party" if scope.firm else ""
        problem = f"The desk's data has no trade on {scope.exchange}{of} in those classes and that time."
        raise BadInput(" ".join((problem, *notes)))
    if unfit := [trade for trade in here if not trade.size or not trade.price]:
        places = (f"{trade.source}, line {trade.line:,}" for trade in unfit[:_LISTED])
        raise BadInput(f"There is no size or no price for {_trades(len(unfit))}: {'; '.join(places)}.")
    if scope.requested < here[-1].time:
        last = show_time(here[-1].time)
        raise Lacking("requested", f"The request cannot come before the last of its trades, at {last}.")
    return here, notes + _doubts(here, scope)


def _doubts(trades: Sequence[FoundTrade], scope: Scope) -> list[str]:
    """Equal rows are never dropped, but those of two files may well be one trade."""
    files: dict[object, set[str]] = defaultdict(set)
    for trade in trades:
        files[trade.series.identity, trade.time, trade.price, trade.size].add(trade.source)
    doubts = []
    if len(counts := Counter(trade.source for trade in trades)) > 1:
        each = ", ".join(f"{count:,} from {name}" for name, count in counts.items())
        alike = sum(len(names) > 1 for names in files.values())
        twice = f" Two files have an equal row for {_trades(alike)}." if alike else ""
        doubts.append(f"The trades come from several files: {each}.{twice} If they overlap, choose one file.")
    if unplaced := sum(trade.exchange in ("", CONSOLIDATED) for trade in trades):
        doubts.append(f"No exchange is given for {_trades(unplaced)}, taken here as {scope.exchange}'s.")
    return doubts


def _firms_side(trade: FoundTrade, firm: str | None) -> Side | None:
    name = " ".join((firm or "").casefold().split())
    bought, sold = trade.buyer.casefold() == name, trade.seller.casefold() == name
    return None if not name or bought == sold else "buy" if bought else "sell"


def _own_row(tape: Tape, trade: FoundTrade) -> Print:
    """The row that the ruling will use, with any quote that it carries."""
    bare = Print(trade.time, trade.exchange, trade.price, trade.size, False)
    rows = tape.prints(trade.series, day_of(trade.time))
    first, end = (bisect_left(rows, time, key=lambda row: row.time) for time in (bare.time, bare.time + 1))
    return next((row for row in rows[first:end] if (row.price, row.size) == (bare.price, bare.size)), bare)


def _side_in_error(test: PriceTest, tape: Tape, trade: FoundTrade, scope: Scope) -> tuple[Side | None, bool]:
    """The side, where it can be told, and whether the trade is known to pass the price test on it."""
    firms = _firms_side(trade, scope.firm)
    if firms and not scope.only_failing:
        return firms, False
    row = replace(_own_row(tape, trade), exchange=scope.exchange)
    excesses = {side: excess for side, _, excess in test.excesses(tape, trade.series, row)}
    known = {side: excess for side, excess in excesses.items() if excess is not None}
    failing = [side for side, excess in known.items() if excess >= 0]
    open_sides = failing or [side for side in excesses if side not in known]
    if firms:
        return firms, firms in known and firms not in failing
    if not open_sides:
        return max(known, key=known.__getitem__), True
    return open_sides[0] if len(open_sides) == 1 else scope.side, False


def _ticket(trade: FoundTrade, side: Side, roles: Sequence[Role], routed: bool) -> Trade:
    buyer, seller = Party(roles[0], trade.buyer or None), Party(roles[1], trade.seller or None)
    return Trade(trade.series, trade.time, trade.price, trade.size or 0, side, buyer, seller, routed=routed)


def _tickets(sided: Sequence[tuple[FoundTrade, Side]], scope: Scope) -> tuple[Trade, ...]:
    tickets, lacking = [], Counter[str]()
    for trade, side in sided:
        keys = ("role_in_error", "other_role")[:: 1 if side == "buy" else -1]
        given = zip((trade.buyer_role, trade.seller_role), keys, strict=True)
        roles = [Role(role) if role else getattr(scope, key) for role, key in given]
        lacking.update(key for key, role in zip(keys, roles, strict=True) if role is None)
        tickets.append(_ticket(trade, side, roles, scope.routed))
    for key, whose in (("role_in_error", "the party in error"), ("other_role", "the other party")):
        if count := lacking[key]:
            raise Lacking(key, f"The files do not give the role of {whose} in {_trades(count)}. Choose it.")
    return tuple(tickets)


def gather(desk: Desk, scope: Scope, progress: Callable[[float], None] = lambda fraction: None) -> Batch:
    """The side in error is the firm's side of a trade, or else the one that the price test points to."""
    market = market_of(desk)
    found, notes = _covered(market, scope)
    timeline = Timeline(scope.requested, "official" if scope.unasked else None)
    # The evidence is the same whichever side is in error and whoever traded, and is needed to tell.
    untold = tuple(_ticket(trade, "buy", [Role.BROKER_DEALER] * 2, scope.routed) for trade in found)
    request = Request(scope.rulebook, scope.exchange, untold, timeline, scope.claim)
    tape = evidence_from(market, request, progress)
    test = PriceTest(scope.rulebook, desk.settings.declarations, scope.claim)
    judged = [(trade, *_side_in_error(test, tape, trade, scope)) for trade in found]
    kept = [(trade, side) for trade, side, passes in judged if not (passes and scope.only_failing)]
    if not kept:
        raise Lacking("only_failing", f"None fails the price test, of the {_trades(len(found))} found.")
    sided = [(trade, side) for trade, side in kept if side]
    if len(sided) < len(kept):
        problem = "Neither the firm's side nor the price test shows the side in error"
        raise Lacking("side", f"{problem} in {_trades(len(kept) - len(sided))}. Choose it.")
    request = replace(request, trades=_tickets(sided, scope))
    if len(kept) < len(found):
        notes.append(f"Left out: {_trades(len(found) - len(kept))} within the price test's minimum amount.")
        if chart_reach(request) != chart_reach(replace(request, trades=untold)):
            tape = evidence_from(market, request)
    return Batch(request, tape, tuple(notes))
