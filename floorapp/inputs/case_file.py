"""Reads a case file: one request for review, and where its market data lies."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from floorapp import toml_reading as read
from floorapp.cases.answers import ELSEWHERE, FINDINGS, exchange_code, limit, symbol, terms
from floorapp.cases.parameters import load_figures
from floorapp.cases.validity import LATER_TIMES, request_problems
from floorapp.errors import BadInput
from floorapp.inputs.market_section import MarketSection, read_market_section
from floorapp.market.series import parse_series
from floorapp.rules.disputes import dispute
from floorapp.rules.request import Agreement, EventCounts, Findings, Party, Request, Role, Timeline, Trade
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.toml_reading import Table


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
    trades = [read_trade(table) for table in top.tables("trade")]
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
        "error": read.one_of("buy", "sell"),
    }
    return _given(
        **{key: (table.get if key in optional else table.need)(key, how) for key, how in ticket.items()},
        buyer=_party(table.table("buyer", needed=True)),
        seller=_party(table.table("seller", needed=True)),
        **{key: table.get(key, read.flag) for key in ("error_rested", "automatic", "opening", "routed")},
        **{key: table.get(key, read.instant) for key in ("opened_at", "order_received")},
        **{key: table.get(key, FINDINGS[key]) for key in ("theoretical_price", "adjusted_price")},
        triggered_by=table.get("triggered_by", read.count),
    )


def read_timeline(table: Table | None) -> dict[str, Any]:
    if table is None:
        return {}
    return _given(
        requested=table.need("requested", read.instant),
        requested_by=table.get("requested_by", read.one_of("buyer", "seller", "official")),
        **{key: table.get(key, read.instant) for key in LATER_TIMES},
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
