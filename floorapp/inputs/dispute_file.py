"""Reads a case file of `phlx-124`: one trade, or one order that did not trade, and its `[dispute]` table."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from floorapp import toml_reading as read
from floorapp.cases.answers import exchange_code, symbol
from floorapp.cases.disputes.answers import HEARING, dispute_problems
from floorapp.cases.log import acts
from floorapp.cases.validity import request_problems
from floorapp.errors import BadInput
from floorapp.inputs import case_file
from floorapp.inputs.case_file import CaseFile
from floorapp.inputs.market_section import MarketSection, read_market_section
from floorapp.inputs.replay_file import read_replay_file
from floorapp.market.prices import show
from floorapp.replay.log import OrderLog
from floorapp.rules.disputes.dispute import RULEBOOK, Dispute
from floorapp.rules.request import Request, Timeline, Trade
from floorapp.toml_reading import Table


@dataclass(frozen=True, slots=True)
class DisputeFile:
    dispute: Dispute
    request: Request
    market: MarketSection
    answers: tuple[acts.Answered, ...]
    replays: tuple[tuple[OrderLog, int], ...]  # each with the number of the finding that is relied on
    name: str


def read_any_case_file(path: Path) -> CaseFile | DisputeFile:
    top = read.read_toml(path)
    return (read_dispute if case_file.names_a_dispute(top) else case_file.read_case)(top, path.parent)


def read_dispute(top: Table, folder: Path) -> DisputeFile:
    for key in ("rulebook", "expect", "claim"):
        top.ignore(key)
    case_file.check_format(top)
    exchange = top.get("exchange", exchange_code) or "PHLX"
    ticket, said, market = _ticket(top), top.table("dispute"), top.table("market")
    timeline = case_file.read_timeline(top.table("timeline", needed=True))
    complaint = said and said.get("complaint", read.text)
    answers = _agreed(case_file.read_agreement(top.table("agreement"))) | _answers(said)
    findings = case_file.read_findings(top.table("findings"))
    primary = market.get("primary", exchange_code) if market else None
    underlying = market.get("underlying", symbol) if market else None
    section = read_market_section(market, folder)
    named = [(one.need("file", read.text), one.get("finding", read.count)) for one in top.tables("replay")]
    asker = timeline.get("requested_by")
    if asker not in ("buyer", "seller"):
        asker = {"buy": "buyer", "sell": "seller", None: None}[ticket.get("error")]
    if asker is None and ticket and not top.problems:
        top.complain("timeline.requested_by", 'say who complains: "buyer" or "seller"')
    top.finish()
    dispute = Dispute(
        ticket.get("stock") or ticket["series"],
        ticket["time"],
        ticket["buyer"],
        ticket["seller"],
        "buyer" if asker == "buyer" else "seller",
        complaint or "The case file does not state the complaint.",
        ticket.get("size"),
        ticket.get("price"),
    )
    trades = tuple(Trade(**dict[str, Any](error=own.error) | ticket) for own in dispute.option_trades)
    request = Request(
        RULEBOOK,
        exchange,
        trades,
        Timeline(**timeline),
        findings=findings,
        primary=primary,
        underlying=underlying,
    )
    problems = request_problems(request) if trades else dispute_problems(dispute, timeline["requested"])
    if problems:
        raise BadInput(*(f"{top.file}, {problem}" for problem in problems))
    return DisputeFile(
        dispute,
        request,
        section,
        tuple(acts.Answered(key, answers[key]) for key in HEARING if key in answers),
        tuple((read_replay_file(folder / name), number or 1) for name, number in named if name),
        top.file,
    )


def _ticket(top: Table) -> dict[str, Any]:
    trades, order = top.tables("trade"), top.table("order")
    tables = [*trades, *([order] if order else [])]
    if len(tables) != 1:
        for table in tables:
            table.values.clear()
        top.complain("trade", "a dispute has one [[trade]], or one [order] if nothing traded")
        return {}
    (table,) = tables
    if ("stock" in table.values) == ("series" in table.values):
        table.complain("series", 'give the option\'s "series" or the "stock", and not both')
    stock = table.get("stock", symbol)
    ticket = case_file.read_trade(table, optional=("series", "error", *(("price", "size") if order else ())))
    if order and "price" in order.values:
        order.complain("price", "an [order] did not trade. If it did, make it a [[trade]]")
    return ticket | ({"stock": stock} if stock else {})


def _answers(table: Table | None) -> dict[str, str]:
    values = {key: table.get(key, reader) for key, reader in HEARING.items()} if table else {}
    return {
        key: show(value) if key == "ruled_price" else str(value)
        for key, value in values.items()
        if value is not None
    }


def _agreed(agreement: dict[str, Any]) -> dict[str, str]:
    """The `[agreement]` table of any other rulebook's case counts here too."""
    if (terms := agreement.get("terms")) is None:
        return {}
    said = "The trade is cancelled." if terms == "bust" else f"The price becomes {show(terms)}."
    return {"agreement": "reached", "agreed_terms": said}
