"""What the record of a ruling on option trades says."""

from collections.abc import Iterator, Sequence

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.orders import order_fate, stock_request
from floorapp.cases.picturing import picture_of
from floorapp.cases.ruling import Ruling
from floorapp.cases.trade_ruling import Ruled
from floorapp.market.prices import show
from floorapp.market.tape import Tape
from floorapp.market.times import Instant, wall_time, whole_second
from floorapp.records import first_page
from floorapp.records import ruling_sections as sections
from floorapp.records.document import (
    Block,
    Chart,
    Document,
    Heading,
    Notice,
    Paragraph,
    Steps,
    Table,
)
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.provisions.timing import review_deadline
from floorapp.rules.request import Request

_MOST_PATHS = 12
_MOST_LISTED = 1000  # past this, the trades that simply stand are left to the attached evidence


def ruling_document(
    case: Case, ruling: Ruling, rows: Sequence[Ruled], tape: Tape, mark: str, signers: int, made: Instant
) -> Document:
    basis, request, made = case.basis, case.basis.request, whole_second(made)
    if_now = review_deadline(CaseFacts(request, tape, basis.calendar, basis.figures), made)
    shown, order = _one_of_each_path(rows), first_page.one_order(ruling, rows)
    steps = [step for index in shown for step in rows[index].computed.steps]
    body = (
        *_departures(rows),
        *sections.warnings(ruling),
        *(() if order or len(rows) == 1 else _firms_and_orders(request, ruling, rows)),
        *_steps(request, rows, shown, tape if order else None),
        *_prices_set(case),
        *sections.exhibits(steps if order else rows[0].computed.steps),
        *sections.timeline(case, ruling, _events(request, ruling)),
        *sections.readings(steps),
        *sections.own_figures(ruling.figures),
        *sections.provenance(case, ruling, tape.sources),
        *(() if order or len(rows) == 1 else _every_trade(rows)),
    )
    return Document(
        title=sections.title(case, "an order" if order else "a trade" if len(rows) == 1 else "trades"),
        number=case.number,
        issuer=sections.under_the_rule(ruling),
        mark=mark,
        headline=ruling.sentence,
        summary=tuple(first_page.summary(request, ruling, rows, tape)),
        signers=(ruling.figures.words["signer"],) * signers,
        body=body,
        made=made,
        verdict=first_page.verdict(ruling, rows),
        closing=(first_page.appeal(ruling, if_now, made),),
    )


def _firms_and_orders(request: Request, ruling: Ruling, rows: Sequence[Ruled]) -> Iterator[Block]:
    if len((firms := first_page.firms(rows)).rows) > first_page.MOST_FIRMS:
        yield Heading("Every firm")
        yield firms
    outcomes = [row.outcome for row in rows] if ruling.orders else []
    for order in ruling.orders:
        figures = "; ".join(f"{label}: {price}" for label, price in first_page.order_tiles(order))
        asked = stock_request(order, request.trades, request.underlying)
        yield Heading(f"Order {order.number}, of {order.order.owner(request.trades)}")
        yield Paragraph(f"The order {order_fate(order, request.trades, outcomes)}. {figures}. {asked}")
        yield first_page.legs(request, order, rows)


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


def _steps(request: Request, rows: Sequence[Ruled], shown: list[int], tape: Tape | None) -> Iterator[Block]:
    """With a `tape`, each trade is a leg, and has its own chart."""
    for index in shown:
        trade = rows[index].computed.trade
        what = f"{trade.size:,} {trade.series.label} at {show(trade.price)}"
        which = f": {'leg' if tape else 'trade'} {index + 1}, {what}"
        yield Heading("How the rule was applied" + (which if len(rows) > 1 else ""))
        if tape:
            yield Chart(picture_of(rows[index], request, tape))
        yield Steps(rows[index].computed.steps)
    if len(shown) < len(rows):
        yield Paragraph("Each other trade took one of these ways.")


def _departures(rows: Sequence[Ruled]) -> Iterator[Block]:
    """In full, if page one could not give them so."""
    departed = first_page.departures(rows)
    long = any(len(reason) > first_page.LONGEST_REASON for _, reason in departed)
    if long or len(departed) > first_page.MOST_DEPARTURES:
        yield Heading("Departures")
        yield from (Notice(f"{which} Their reason: {reason}") for which, reason in departed)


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
        figures = f"{trade.size:,}", show(trade.price), "—" if theoretical is None else show(theoretical)
        parties = " / ".join(party.firm or party.role.label for party in (trade.buyer, trade.seller))
        words = f"{row.words} (a departure from: {row.computed_words})" if row.departure else row.words
        return str(number), wall_time(trade.time), trade.series.occ, parties, *figures, words

    listed = list(enumerate(rows, 1))
    if len(rows) > _MOST_LISTED:
        listed = [(number, row) for number, row in listed if row.departure or row.outcome.name != "stands"]
    yield Heading("Every trade" if len(listed) == len(rows) else "Every trade that does not simply stand")
    columns = "No.", "Time (ET)", "Series", "Buyer / seller", "Size", "Price", "Theo.", "Ruling"
    yield Table(columns, tuple(cells(number, row) for number, row in listed))
    if len(listed) < len(rows):
        yield Paragraph(f"The other {len(rows) - len(listed):,} stand. The attached evidence gives each.")
