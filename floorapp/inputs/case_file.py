"""Reads a case file: one request for review, and where its market data lies."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from floorapp import toml_reading as read
from floorapp.cases.answers import ELSEWHERE, FINDINGS, exchange_code, limit, net_limit, symbol, terms
from floorapp.cases.parameters import load_figures
from floorapp.cases.validity import LATER_TIMES, numbering_problems, request_problems
from floorapp.errors import BadInput
from floorapp.inputs.market_section import MarketSection, read_market_section
from floorapp.market.series import parse_series
from floorapp.rules.disputes import dispute
from floorapp.rules.request import (
    Agreement,
    ComplexOrder,
    EventCounts,
    Findings,
    Party,
    Request,
    Role,
    Side,
    StockLeg,
    Timeline,
    Trade,
)
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.toml_reading import Table

_SIDE: Callable[[Any], Side] = read.one_of("buy", "sell")


@dataclass(frozen=True, slots=True)
class CaseFile:
    request: Request
    market: MarketSection


def read_case_file(path: Path) -> CaseFile:
    return read_case(read.read_toml(path), path.parent)


def names_a_dispute(top: Table) -> bool:
    return str(top.values.get("rulebook")).strip().lower() == dispute.RULEBOOK


def read_case(top: Table, folder: Path) -> CaseFile:
    for key in ("expect", "dispute", "replay"):  # a dispute's trade may be tried under any rulebook
        top.ignore(key)
    check_format(top)
    rulebook = top.need("rulebook", read.one_of(*RULEBOOKS)) or ""
    exchange = top.get("exchange", exchange_code) or (load_figures(rulebook).home if rulebook else "")
    trades = [read_trade(table, optional=["error"]) for table in top.tables("trade")]
    orders = read_orders(top, trades)
    if not top.values.get("trade"):
        top.complain("trade", "the case has no trade. Add a [[trade]] table")
    market = top.table("market")
    given = _given(
        claim=top.get("claim", read.one_of("obvious", "catastrophic")),
        primary=market and market.get("primary", exchange_code),
        underlying=market and market.get("underlying", symbol),
    )
    timeline = read_timeline(top.table("timeline", needed=True))
    agreement = read_agreement(top.table("agreement"))
    findings, section = read_findings(top.table("findings")), read_market_section(market, folder)
    top.finish()
    request = Request(
        rulebook,
        exchange,
        tuple(Trade(**trade) for trade in trades),
        Timeline(**timeline),
        findings=findings,
        agreement=Agreement(**agreement) if agreement else None,
        orders=orders,
        **given,
    )
    if problems := request_problems(request):
        raise BadInput(*(f"{top.file}, {problem}" for problem in problems))
    return CaseFile(request, section)


def check_format(top: Table) -> None:
    if (top.get("format", read.count) or 1) > 1:
        raise BadInput(f"{top.file}, format: this case file is from a newer Floorapp. Upgrade to read it.")


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _party(table: Table | None) -> Party | None:
    if table is None:
        return None
    role = table.need("role", read.one_of(*Role))
    firm, at_most = table.get("firm", read.text), table.get("limit", limit)
    return Party(role, firm, at_most) if role else None


def read_trade(table: Table, optional: Collection[str] = ()) -> dict[str, Any]:
    ticket: dict[str, Callable[[Any], Any]] = {
        "series": lambda value: parse_series(read.text(value)),
        "time": read.instant,
        "price": read.positive_price,
        "size": read.count,
        "error": _SIDE,
    }
    return _given(
        **{key: (table.get if key in optional else table.need)(key, how) for key, how in ticket.items()},
        buyer=_party(table.table("buyer", needed=True)),
        seller=_party(table.table("seller", needed=True)),
        **{key: table.get(key, read.flag) for key in ("error_rested", "automatic", "opening", "routed")},
        **{key: table.get(key, read.instant) for key in ("opened_at", "order_received", "trigger_announced")},
        **{key: table.get(key, FINDINGS[key]) for key in ("theoretical_price", "adjusted_price")},
        **{key: table.get(key, read.count) for key in ("triggered_by", "multiplier")},
    )


def read_orders(top: Table, trades: Sequence[dict[str, Any]]) -> tuple[ComplexOrder, ...]:
    """`trades` were read with `error` optional. A leg that has none is given its order's side, unclaimed."""
    orders, sides = [], dict[int, Side]()
    for table in top.tables("complex"):
        legs, did = table.need("legs", read.list_of(read.count)), table.need("sides", read.list_of(_SIDE))
        against, stock = table.need("against", read.one_of("legs", "complex")), _stock(table.table("stock"))
        limits = table.get("limit", net_limit), table.get("contra_limit", net_limit)
        sides.update(zip(legs or (), chain(did or (), repeat("buy")), strict=False))  # too few: said below
        if legs is not None and did is not None and against:
            orders.append(ComplexOrder(legs, did, "legs" if against == "legs" else "complex", *limits, stock))
    faults = numbering_problems(orders, len(trades))
    top.problems += (f"{top.file}, {fault}" for fault in faults)
    for number, (trade, given) in enumerate(zip(trades, top.values.get("trade", ()), strict=False), 1):
        if "error" not in given and number in sides:
            trade |= {"error": sides[number], "claimed": False}
        elif "error" not in given and not faults:
            top.complain(f"trade {number}, error", "this key is missing")
    return tuple(orders)


def _stock(table: Table | None) -> StockLeg | None:
    if table is None:
        return None
    side, shares = table.need("side", _SIDE), table.need("shares", read.count)
    price, nullified = table.need("price", read.positive_price), table.get("nullified", read.flag)
    return StockLeg(side, shares, price, bool(nullified)) if side and shares and price else None


def read_timeline(table: Table | None) -> dict[str, Any]:
    if table is None:
        return {}
    return _given(
        requested=table.need("requested", read.instant),
        requested_by=table.get("requested_by", read.one_of("buyer", "seller", "official")),
        **{key: table.get(key, read.instant) for key in (*LATER_TIMES, "underlying_notice")},
    )


def read_agreement(table: Table | None) -> dict[str, Any]:
    return _given(time=table.need("time", read.instant), terms=table.need("terms", terms)) if table else {}


def read_findings(table: Table | None) -> Findings:
    if table is None:
        return Findings()
    found = _given(**{key: table.get(key, reader) for key, reader in FINDINGS.items()})
    if counts := table.table("other_exchanges"):
        elsewhere = {key: counts.get(key, reader) for key, reader in ELSEWHERE.items()}
        found["other_exchanges"] = EventCounts(**_given(**elsewhere))
    return Findings(**found)
