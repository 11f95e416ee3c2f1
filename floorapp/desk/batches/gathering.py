"""One request for many trades: finding them in the desk's data, and making each a ticket."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from floorapp.cases.evidence import chart_reach, excerpt
from floorapp.desk.batches.legs import ONE_EXECUTION, Against, Spread, is_leg, spread_of, together
from floorapp.desk.batches.price_test import PriceTest
from floorapp.desk.desk import Desk
from floorapp.desk.market_data import evidence_from, market_of, market_version
from floorapp.desk.ruling import casework, new_data
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import BadInput
from floorapp.market.conditions import Condition
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.quotes import Print
from floorapp.market.source import FoundTrade, MarketSource, TradeQuery
from floorapp.market.tape import Tape
from floorapp.market.times import Instant, day_of, show_time
from floorapp.rules.request import Claim, ComplexOrder, Party, Request, Role, Side, Timeline, Trade, opposite

_LISTED = 5


class Lacking(BadInput):
    """The files do not say, so the official must. `key` is the field of `Scope` that would."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


@dataclass(frozen=True, slots=True)
class Scope:
    """What one request covers. The roles, `side` and `against` serve only where the files do not say."""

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
    against: Against | None = None  # what the complex orders met
    multiplier: int | None = None  # of every trade; otherwise the desk's for its class


@dataclass(frozen=True, eq=False)
class Batch:
    """`notes` say what was left out, and what deserves a look."""

    request: Request
    tape: Tape
    notes: tuple[str, ...]
    version: object  # of the desk's data, when the tape was drawn from it

    def open_case(self, desk: Desk, actor: str) -> WorkedCase:
        worked = casework.open_on_excerpt(desk, actor, self.request, self.tape)
        new_data.note_current(desk, worked, self.version)
        return worked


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


def _with_other_legs(market: MarketSource, found: list[FoundTrade]) -> list[list[FoundTrade]]:
    """Each group of legs that has one of these trades, whole, though the rest be another firm's."""
    if not (legs := set(filter(is_leg, found))):
        return []
    classes, times = frozenset(leg.series.option_class for leg in legs), [leg.time for leg in legs]
    query = TradeQuery(
        classes=classes, start=min(times) - ONE_EXECUTION, end=max(times) + ONE_EXECUTION, limit=None
    )
    standing = [trade for trade in market.trades(query) if not trade.cancelled and trade.size and trade.price]
    return [group for group in together(standing) if not legs.isdisjoint(group)]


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
    if late := sum(bool(trade.conditions & Condition.LATE) for trade in trades):
        doubts.append(
            f"Marked as late or out of sequence, so perhaps judged by the wrong quote: {_trades(late)}."
        )
    return doubts


def _firms_side(trade: FoundTrade, firm: str | None) -> Side | None:
    name = " ".join((firm or "").casefold().split())
    bought, sold = trade.buyer.casefold() == name, trade.seller.casefold() == name
    return None if not name or bought == sold else "buy" if bought else "sell"


def _own_row(tape: Tape, trade: FoundTrade) -> Print:
    """The row that the ruling will use, with any quote that it carries."""
    bare = Print(trade.time, trade.exchange, trade.price, trade.size, False)
    rows = tape.prints(trade.series, tape.day_of(trade.time))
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


def ticket_for(
    trade: FoundTrade, side: Side = "buy", roles: Sequence[Role] = (Role.BROKER_DEALER,) * 2
) -> Trade:
    """Its defaults serve where only the print matters."""
    buyer, seller = Party(roles[0], trade.buyer or None), Party(roles[1], trade.seller or None)
    return Trade(trade.series, trade.time, trade.price, trade.size or 0, side, buyer, seller)


def _erring_sides(
    sided: Mapping[FoundTrade, Side | None], spreads: Sequence[Spread]
) -> dict[FoundTrade, Side]:
    """The side that the party in error took in each trade. An order has one such party."""
    sides = {trade: side for trade, side in sided.items() if side}
    for spread in spreads:
        legs = dict(zip(spread.legs, spread.sides, strict=True))
        owner_erred = next(sided[leg] == side for leg, side in legs.items() if sided[leg])
        sides |= {leg: side if owner_erred else opposite(side) for leg, side in legs.items()}
    return sides


def _tickets(
    sided: Mapping[FoundTrade, Side | None], spreads: Sequence[Spread], scope: Scope
) -> tuple[Trade, ...]:
    """A trade with no side is a leg that claims no error."""
    tickets, lacking, erring = [], Counter[str](), _erring_sides(sided, spreads)
    ordered = {leg: side for spread in spreads for leg, side in zip(spread.legs, spread.sides, strict=True)}
    for trade, side in sided.items():
        keys = ("role_in_error", "other_role")[:: 1 if erring[trade] == "buy" else -1]
        given = zip((trade.buyer_role, trade.seller_role), keys, strict=True)
        roles = [Role(role) if role else getattr(scope, key) for role, key in given]
        lacking.update(key for key, role in zip(keys, roles, strict=True) if role is None)
        ticket = ticket_for(trade, side or ordered[trade], roles)
        if scope.routed or scope.multiplier or not side:
            ticket = replace(ticket, routed=scope.routed, multiplier=scope.multiplier, claimed=bool(side))
        tickets.append(ticket)
    for key, whose in (("role_in_error", "the party in error"), ("other_role", "the other party")):
        if count := lacking[key]:
            raise Lacking(key, f"The files do not give the role of {whose} in {_trades(count)}. Choose it.")
    return tuple(tickets)


def _orders(trades: Iterable[FoundTrade], spreads: Sequence[Spread], scope: Scope) -> Iterator[ComplexOrder]:
    numbers = {trade: number for number, trade in enumerate(trades, 1)} if spreads else {}
    for spread in spreads:
        if (against := spread.against or scope.against) is None:
            raise Lacking(
                "against", "The files do not show what the complex orders traded against. Choose it."
            )
        legs = tuple(numbers[leg] for leg in spread.legs)
        yield ComplexOrder(legs, spread.sides, against, spread.limit, stock=spread.stock)


def _claims(found: Sequence[FoundTrade], tape: Tape, test: PriceTest, scope: Scope) -> dict[FoundTrade, Side]:
    """The trades in which an error is claimed, with the side of each."""
    judged = [(trade, *_side_in_error(test, tape, trade, scope)) for trade in found]
    kept = [(trade, side) for trade, side, passes in judged if not (passes and scope.only_failing)]
    if not kept:
        raise Lacking("only_failing", f"None fails the price test, of the {_trades(len(found))} found.")
    if unsided := sum(side is None for _, side in kept):
        problem = "Neither the firm's side nor the price test shows the side in error"
        raise Lacking("side", f"{problem} in {_trades(unsided)}. Choose it.")
    return {trade: side for trade, side in kept if side}


def _in_time(trades: Iterable[FoundTrade]) -> list[FoundTrade]:
    return sorted(dict.fromkeys(trades), key=lambda trade: trade.time)


def gather(desk: Desk, scope: Scope, progress: Callable[[float], None] = lambda fraction: None) -> Batch:
    """The side in error is the firm's side of a trade, or else the one that the price test points to.

    A complex order comes whole. Those of its legs that the scope does not cover claim no error.
    """
    market, version = market_of(desk), market_version(desk)
    found, notes = _covered(market, scope)
    groups = _with_other_legs(market, found)
    timeline = Timeline(scope.requested, "official" if scope.unasked else None)
    # The evidence is the same whichever side is in error and whoever traded, and is needed to tell.
    untold = tuple(map(ticket_for, _in_time(chain(found, *groups))))
    request = Request(scope.rulebook, scope.exchange, untold, timeline, scope.claim)
    tape, reach = evidence_from(market, request, progress), chart_reach(request)
    claims = _claims(found, tape, PriceTest(scope.rulebook, desk.settings, scope.claim), scope)
    claimed = (spread_of(group, tape) for group in groups if not claims.keys().isdisjoint(group))
    spreads = list(filter(None, claimed))
    legs = dict.fromkeys(leg for spread in spreads for leg in spread.legs)
    sided = {trade: claims.get(trade) for trade in _in_time(chain(claims, legs))}
    trades, orders = _tickets(sided, spreads, scope), tuple(_orders(sided, spreads, scope))
    request = replace(request, trades=trades, orders=orders)
    if passed := sum(trade not in sided for trade in found) if len(claims) < len(found) else 0:
        notes.append(f"Left out: {_trades(passed)} within the price test's minimum amount.")
    if unclaimed := len(sided) - len(claims):
        notes.append(f"Added to make their orders whole, with no error claimed: {_trades(unclaimed)}.")
    if alone := sum(is_leg(trade) and trade not in legs for trade in claims):
        cause = "the files do not show the other legs, or which side the order took"
        notes.append(f"Marked as legs, but judged alone, since {cause}: {_trades(alone)}.")
    if chart_reach(request) != reach:
        tape = evidence_from(market, request, progress)
    elif len(trades) < len(untold):
        tape = excerpt(tape, request)
    return Batch(request, tape, tuple(notes), version)
