"""What the record of a ruling on option trades says."""

from collections.abc import Iterator, Sequence

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.picturing import picture_of
from floorapp.cases.ruling import Ruling
from floorapp.cases.trade_ruling import Ruled, tiles
from floorapp.market.prices import dollars, show
from floorapp.market.tape import Tape
from floorapp.market.times import Instant, show_time, wall_time, whole_second
from floorapp.records import ruling_sections as sections
from floorapp.records.document import (
    Block,
    Chart,
    Document,
    Facts,
    Heading,
    Notice,
    Paragraph,
    Steps,
    Table,
    Tiles,
)
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.provisions.timing import review_deadline
from floorapp.rules.request import PARTIES, Party, Request

_MOST_PATHS = 12


def ruling_document(
    case: Case, ruling: Ruling, rows: Sequence[Ruled], tape: Tape, mark: str, signers: int, made: Instant
) -> Document:
    basis, made = case.basis, whole_second(made)
    if_now = review_deadline(CaseFacts(basis.request, tape, basis.calendar, basis.figures), made)
    shown = _one_of_each_path(rows)
    body = (
        *_departures(rows),
        *sections.warnings(ruling),
        *_steps(rows, shown),
        *_prices_set(case),
        *sections.exhibits(rows[0].computed.steps),
        *sections.timeline(case, ruling, _events(basis.request, ruling)),
        *sections.readings(step for index in shown for step in rows[index].computed.steps),
        Heading("Right of review"),
        Paragraph(sections.right_of_review(ruling, if_now, made)),
        *sections.provenance(case, ruling, tape.sources),
        *(_every_trade(rows) if len(rows) > 1 else ()),
    )
    summary = _one_trade(basis.request, ruling, rows[0]) if len(rows) == 1 else _totals(ruling, rows)
    return Document(
        title=sections.title(case, "a trade" if len(rows) == 1 else "trades"),
        number=case.number,
        issuer=sections.issuer(ruling.exchange),
        mark=mark,
        headline=ruling.sentence,
        summary=(*map(Notice, ruling.remarks), *summary, Chart(picture_of(rows[0], basis.request, tape))),
        signers=(ruling.figures.words["signer"],) * signers,
        body=body,
        made=made,
    )


def _party(party: Party) -> str:
    if party.limit is None:
        return str(party)
    return f"{party}, {'at market' if party.limit == 'market' else f'limit {show(party.limit)}'}"


def _one_trade(request: Request, ruling: Ruling, row: Ruled) -> Iterator[Block]:
    trade, asker = row.computed.trade, request.asker(row.computed.trade)
    claim = f"an erroneous {trade.error}" + (
        ", as a Catastrophic Error" if request.claim == "catastrophic" else ""
    )
    facts = [
        ("Trade", f"{trade.size:,} {trade.series.label} at {show(trade.price)} ({trade.series.occ})"),
        ("Executed", f"{show_time(trade.time)} on {request.exchange}"),
        *((name.capitalize(), _party(trade.party(name))) for name in PARTIES),
        (
            "Request",
            f"By the {asker} at {show_time(request.timeline.requested, trade.day)}, claiming {claim}",
        ),
        ("Rule", ruling.figures.title),
    ]
    if row.computed.with_surveillance:
        facts.append(("Surveillance", request.findings.surveillance or "Not named"))
    if ruling.warnings:
        facts.append(("Warnings", f"{len(ruling.warnings)}, set out on the next page"))
    yield Facts(tuple(facts))
    yield Tiles(tiles(row))


def _totals(ruling: Ruling, rows: Sequence[Ruled]) -> Iterator[Block]:
    yield Facts(
        (("Trades", ruling.ticket), ("Firms", ruling.parties or "Not named"), ("Rule", ruling.figures.title))
    )
    groups = {
        name: [row for row in rows if row.outcome.name == name] for name in ("adjust", "bust", "stands")
    }
    totals = (
        (
            name.capitalize(),
            f"{len(own):,}",
            f"{sum(r.computed.trade.size for r in own):,}",
            dollars(sum(r.dollars for r in own)),
        )
        for name, own in groups.items()
        if own
    )
    yield Table(("Outcome", "Trades", "Contracts traded", "Premium moved"), tuple(totals))
    yield Paragraph(f"The chart shows trade 1, in the {rows[0].computed.trade.series.label}.")


def _one_of_each_path(rows: Sequence[Ruled]) -> list[int]:
    """Every trade of a few; of many, the first to take each way through the rule."""
    if len(rows) <= _MOST_PATHS:
        return list(range(len(rows)))
    paths: dict[object, int] = {}
    for index, row in enumerate(rows):
        found = row.computed
        paths.setdefault(
            (row.outcome.name, found.grounds, found.readings, found.unchecked, found.timely), index
        )
    return list(paths.values())


def _steps(rows: Sequence[Ruled], shown: list[int]) -> Iterator[Block]:
    for index in shown:
        trade = rows[index].computed.trade
        which = f": trade {index + 1}, {trade.size:,} {trade.series.label} at {show(trade.price)}"
        yield Heading("How the rule was applied" + (which if len(rows) > 1 else ""))
        yield Steps(rows[index].computed.steps)
    if len(shown) < len(rows):
        yield Paragraph("Each other trade took one of these ways. All are listed at the end of this record.")


def _departures(rows: Sequence[Ruled]) -> Iterator[Block]:
    for index, row in enumerate(rows):
        if row.departure:
            yield Notice(
                f"Departure{f' on trade {index + 1}' if len(rows) > 1 else ''}. The rule computes:"
                f" {row.computed_words}. The officials rule: {row.words}. Their reason:"
                f" {row.departure.reason}"
            )


def _prices_set(case: Case) -> Iterator[Block]:
    latest = {(act.key, act.trades): act for act in case.every(acts.Answered) if act.key.endswith("_price")}
    rows = tuple(
        (act.key.replace("_", " ").capitalize(), act.value, act.source or "The officials' own judgement.")
        for act in latest.values()
        if act.value
    )
    if rows:
        yield Heading("Prices given by the officials")
        yield Table(("Price", "Set at", "Taken from"), rows, widths=(3, 2, 8))


def _events(request: Request, ruling: Ruling) -> list[tuple[Instant | None, str]]:
    timeline, due, many = request.timeline, ruling.deadlines, len(request.trades) > 1
    return [
        (ruling.began, "The first trade" if many else "The trade"),
        (timeline.requested, "Relief was asked for"),
        (due.request, "Deadline to ask" + (", for the earliest trade" if many else "")),
        (timeline.determined, "An error was found"),
        (timeline.parties_notified, "Both parties had been told of the error"),
        (timeline.refused, "A party refused to agree"),
        (request.agreement.time if request.agreement else None, "The parties agreed terms"),
        (due.agreement, "Deadline for the parties to agree"),
        (due.remedy, "Deadline for the remedy"),
        (timeline.ruling_announced, "The ruling was announced"),
        (timeline.review_requested, "Review was asked for"),
        (due.review, "Deadline to ask for review"),
    ]


def _every_trade(rows: Sequence[Ruled]) -> Iterator[Block]:
    def cells(number: int, row: Ruled) -> tuple[str, ...]:
        trade, theoretical = row.computed.trade, row.computed.theoretical_price
        figures = f"{trade.size:,}", show(trade.price), "none" if theoretical is None else show(theoretical)
        parties = " / ".join(party.firm or party.role.label for party in (trade.buyer, trade.seller))
        return str(number), wall_time(trade.time), trade.series.occ, parties, *figures, row.words

    yield Heading("Every trade")
    columns = "No.", "Time (ET)", "Series", "Buyer / seller", "Size", "Price", "Theo.", "Ruling"
    yield Table(columns, tuple(cells(number, row) for number, row in enumerate(rows, 1)))
