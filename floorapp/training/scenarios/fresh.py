"""Moves a scenario to another series, other prices and another time, so that no answer can be remembered."""

import re
from calendar import month_name
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, TypeVar

from floorapp.cases.evidence import dump_tape, load_tape
from floorapp.inputs.ticket.times import monthly_expiry
from floorapp.market.prices import Price, show, to_billionths
from floorapp.market.series import Series, parse_series
from floorapp.market.tape import Tape
from floorapp.market.times import SECOND, Instant, day_of, parse_time, wall_time
from floorapp.rules.orders import weights
from floorapp.rules.request import Findings, Limit, Party, Request, Timeline, Trade
from floorapp.toml_reading import Table
from floorapp.training.scenarios import wording
from floorapp.training.scenarios.reading import read_complaint
from floorapp.training.scenarios.scenario import Call, Complaint, Incident, Planted, RecordedMarket
from floorapp.training.scenarios.writing import case_table

ROOTS = ("ABC", "DEF", "GHJ", "JKL", "MNP", "QRS", "TUV", "XYZ")

Record = TypeVar("Record", Trade, Timeline, Findings, Planted)

_CLOCK = re.compile(r"(?<![\d:])\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?![\d:])")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_PRICE = re.compile(r"(?<![\d.:])\d+\.\d\d(?![\d:]|\.\d)")
_PRICED_CALLS = ("theoretical_price", "adjusted_price", "consent")
_OF_THE_STOCK = ("stock-quote", "cancelled-print")


@dataclass(frozen=True, slots=True)
class Move:
    """How far everything goes. The stock moves with the strikes, so each option keeps its worth."""

    root: int = 0  # places along `ROOTS`
    weeks: int = 0
    seconds: int = 0
    strikes: Price = Decimal(0)
    prices: Price = Decimal(0)
    seed: int = 0

    def instant(self, instant: Instant) -> Instant:
        """By the wall clock, whatever daylight saving does."""
        day = day_of(instant) + timedelta(weeks=self.weeks)
        return parse_time(wall_time(instant), day) + self.seconds * SECOND

    def symbol(self, root: str) -> str:
        return ROOTS[((ROOTS.index(root) if root in ROOTS else sum(root.encode())) + self.root) % len(ROOTS)]

    def series(self, series: Series) -> Series:
        expiry = series.expiry + timedelta(weeks=self.weeks)
        if self.weeks and series.expiry == monthly_expiry(series.expiry.year, series.expiry.month):
            expiry = monthly_expiry(expiry.year, expiry.month)
        return Series(self.symbol(series.root), expiry, series.right, series.strike + self.strikes)

    def price(self, price: Any) -> Any:
        """A zero bid stays one, and so does what is no price."""
        return price + self.prices if isinstance(price, Decimal) and price else price

    def clocks(self, text: str, day: date) -> str:
        def moved(clock: re.Match[str]) -> str:
            return wall_time(self.instant(parse_time(clock[0], day)))

        dated = _DAY.sub(lambda found: str(date.fromisoformat(found[0]) + timedelta(weeks=self.weeks)), text)
        return _CLOCK.sub(moved, dated)

    def figures(self, text: str) -> str:
        return _PRICE.sub(lambda found: show(self.price(Decimal(found[0]))), text)


def moved(case: Incident | Complaint, move: Move) -> Incident | Complaint:
    """The intended answer is left behind. The caller checks that the case still makes its point."""
    return _incident(case, move) if isinstance(case, Incident) else _complaint(case, move)


def _times(record: Record, move: Move, *names: str) -> Record:
    later: dict[str, Any] = {name: move.instant(at) for name in names if (at := getattr(record, name))}
    return replace(record, **later)


def _prices(record: Record, move: Move, *names: str) -> Record:
    return replace(record, **{name: move.price(getattr(record, name)) for name in names})


def _trade(trade: Trade, move: Move) -> Trade:
    def party(one: Party) -> Party:
        return replace(one, limit=move.price(one.limit))

    trade = _times(trade, move, "time", "opened_at", "order_received", "trigger_announced")
    trade = _prices(trade, move, "price", "theoretical_price", "adjusted_price")
    return replace(
        trade, series=move.series(trade.series), buyer=party(trade.buyer), seller=party(trade.seller)
    )


def _request(old: Request, move: Move, stock: Price) -> Request:
    def shifted(limit: Limit | None, by: Price) -> Limit | None:
        return limit + by if isinstance(limit, Decimal) else limit

    orders = []
    for order in old.orders:
        net, leg = sum(weights(order, old.trades)) * move.prices, order.stock
        if leg:
            net += stock * (1 if leg.side == "buy" else -1)
            leg = replace(leg, price=leg.price + stock)
        limits = {"limit": shifted(order.limit, net), "contra_limit": shifted(order.contra_limit, -net)}
        orders.append(replace(order, **limits, stock=leg))  # type: ignore[arg-type]
    timed = ("requested", "determined", "parties_notified", "refused", "ruling_announced", "review_requested")
    findings = _times(old.findings, move, "underlying_print", "underlying_quote")
    return replace(
        old,
        trades=tuple(_trade(trade, move) for trade in old.trades),
        orders=tuple(orders),
        timeline=_times(old.timeline, move, *timed, "underlying_notice"),
        findings=_prices(findings, move, "theoretical_price", "adjusted_price"),
        underlying=old.underlying and move.symbol(old.trades[0].series.root),
    )


def _incident(case: Incident, move: Move) -> Incident:
    old, market = case.request.trades[0], case.market
    stock = move.strikes + move.prices * (1 if old.series.right == "C" else -1)

    def plant(one: Planted) -> Planted:
        if one.kind in _OF_THE_STOCK:
            return replace(one, bid=one.bid + stock, offer=one.offer + stock)
        strike = one.strike and one.strike + move.strikes
        return replace(one if one.kind == "no-bid" else _prices(one, move, "bid", "offer"), strike=strike)

    if isinstance(market, RecordedMarket):
        market = RecordedMarket(dump_tape(_tape(load_tape(market.tape), case.request, move, stock)))
    else:
        market = replace(market, worth=move.price(market.worth), stock=market.stock and market.stock + stock)
        market = replace(market, seed=market.seed + move.seed, planted=tuple(map(plant, market.planted)))
    request = _request(case.request, move, stock)
    opening = next((call for call in case.calls if call.caller == case.request.asker(old)), None)
    calls = tuple(_call(call, old, request, move, call is opening) for call in case.calls)
    return Incident(request, market, calls, panel=tuple(map(move.figures, case.panel)))


def _call(call: Call, old: Trade, request: Request, move: Move, opening: bool) -> Call:
    """An author's opening words may give a figure in any way at all, so plain ones take their place."""
    if opening and not call.gives and call.caller in ("buyer", "seller"):
        return replace(call, says=wording.opening_call(request, call.caller).says)
    new = request.trades[0].series
    says = move.clocks(call.says, old.day)
    if call.gives in ("", *_PRICED_CALLS):
        says = move.figures(says)
    for was, now in (
        (f"{month_name[old.series.expiry.month]} {old.series.strike.normalize():f}", _spoken(new)),
        (old.series.root, new.root),
    ):
        says = re.sub(rf"\b{re.escape(was)}\b", now, says)
    value = move.figures(call.value) if call.gives in _PRICED_CALLS else move.clocks(call.value, old.day)
    return replace(call, says=says, value=value)


def _spoken(series: Series) -> str:
    return f"{month_name[series.expiry.month]} {series.strike.normalize():f}"


def _tape(tape: Tape, request: Request, move: Move, stock: Price) -> Tape:
    first = request.trades[0]
    later, root = move.instant(first.time) - first.time, move.symbol(first.series.root)
    renamed: dict[str, Callable[..., str]] = {
        "series": lambda name: move.series(parse_series(name)).occ,
        "symbol": lambda _: root,
        "class": lambda _: root,
        "date": lambda day: str(date.fromisoformat(day) + timedelta(weeks=move.weeks)),
    }
    tables = {}
    for kind, rows in tape.tables.items():
        rows, by = rows.copy(), to_billionths(move.prices if "series" in rows else stock)
        for name in set(rows) & {"bid", "ask", "price"}:
            rows[name] = rows[name].where(rows[name].fillna(0) == 0, rows[name] + by)
        for name in (name for name in renamed if name in rows):
            rows[name] = rows[name].map(renamed[name]).astype(rows[name].dtype)
        tables[kind] = rows.assign(time=rows["time"] + later) if "time" in rows else rows
    return Tape(tables)


def _complaint(case: Complaint, move: Move) -> Complaint:
    """Its ticket and its log are text, so they are moved as text. Its strike and its expiry stay."""
    table = deepcopy(case_table(replace(case, answer={})))
    dispute, root = table["dispute"], case.dispute.label.split()[0]

    def text(words: str) -> str:
        words = move.figures(replace(move, weeks=0).clocks(words, case.dispute.day))
        return re.sub(rf"\b{re.escape(root)}\b", move.symbol(root), words)

    instrument = dispute["instrument"].replace(root, move.symbol(root), 1)
    dispute |= {key: text(value) for key, value in dispute.items() if isinstance(value, str)}
    dispute["instrument"], table["replay"]["events"] = instrument, text(table["replay"]["events"])
    for call in table.get("call", ()):
        call["says"] = text(call["says"])
    top = Table(table, "The exam's case")
    complaint = read_complaint(top)
    top.finish()
    assert complaint is not None
    return complaint
