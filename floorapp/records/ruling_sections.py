"""The parts that the record of any ruling has, whatever the case was about."""

from collections.abc import Iterable, Iterator

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.ruling import Ruling
from floorapp.market.exchanges import OPTIONS_EXCHANGES
from floorapp.market.tape import Source
from floorapp.market.times import Instant, show_time, whole_second
from floorapp.records.document import Block, Facts, Heading, Notice, Paragraph, Table
from floorapp.rules.trace import Step

_MOST_WARNINGS = 30
_MOST_EXHIBIT_ROWS = 40


def issuer(exchange: str) -> str:
    return OPTIONS_EXCHANGES.get(exchange, exchange)


def title(case: Case, subject: str) -> str:
    return f"{'Corrected ruling' if case.corrects else 'Ruling'} on {subject}"


def brief(text: str, most: int = 240) -> str:
    """For page one. The body has the text whole."""
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[:most].rstrip()}… (in full overleaf)"


def warnings(ruling: Ruling) -> Iterator[Block]:
    if ruling.warnings:
        yield Heading("Warnings")
        yield from map(Notice, ruling.warnings[:_MOST_WARNINGS])
    if len(ruling.warnings) > _MOST_WARNINGS:
        yield Paragraph(f"{len(ruling.warnings) - _MOST_WARNINGS:,} more are in the attached evidence.")


def exhibits(steps: Iterable[Step]) -> Iterator[Block]:
    for exhibit in dict.fromkeys(step.exhibit() for step in steps if step.exhibit):
        if exhibit.rows:
            rows = exhibit.rows[:_MOST_EXHIBIT_ROWS]
            yield Heading(exhibit.title)
            yield Table(exhibit.columns, rows, tuple(at for at in exhibit.marked if at < len(rows)))
            more = f" The first {len(rows)} of {len(exhibit.rows):,} rows are shown."
            yield Paragraph(exhibit.sums + (more if len(rows) < len(exhibit.rows) else ""))


def timeline(case: Case, ruling: Ruling, events: Iterable[tuple[Instant | None, str]]) -> Iterator[Block]:
    """What happened and when, then the log, which says who entered it and when."""
    known = sorted(((time, what) for time, what in events if time is not None), key=lambda event: event[0])
    yield Heading("Timeline")
    yield Table(("Time", "Event"), tuple((show_time(time), what) for time, what in known), widths=(1, 2))
    yield Heading("The case's log")
    rows = (
        (show_time(whole_second(one.time), ruling.day), one.actor, one.act.describe()) for one in case.log
    )
    yield Table(("Entered", "By", "Entry"), tuple(rows), widths=(2, 2, 7))


def readings(steps: Iterable[Step]) -> Iterator[Block]:
    steps = list(steps)
    relied_on = dict.fromkeys(reading for step in steps for reading in step.readings)
    yield Heading("Readings relied on")
    if relied_on:
        yield Paragraph("Where the rule is silent or unclear, this ruling reads it as follows.")
        yield Facts(tuple((reading.name, reading.text) for reading in relied_on))
    else:
        yield Paragraph("None: the rule's own words decide each step.")
    if unchecked := dict.fromkeys(figure for step in steps for figure in step.unchecked):
        yield Heading("Figures marked †")
        yield Paragraph("The desk has not confirmed these against the exchange's own rulebook.")
        yield Table(("Figure",), tuple((figure,) for figure in unchecked))


def right_of_review(ruling: Ruling, if_announced_now: Instant | None, made: Instant) -> str:
    figures = ruling.figures
    right = figures.words[figures.review_term]
    if ruling.final:
        return "A ruling in a Significant Market Event is final. No review lies."
    if ruling.deadlines.review is not None:
        return f"{right} The request is due by {show_time(ruling.deadlines.review)}."
    if if_announced_now is None:
        return right
    rule = f"The request is due within {figures['review.window']} of when the ruling is announced"
    if "review.late_after" in figures.by_key:
        morning = figures["review.next_morning"]
        rule += (
            f", or by {morning} ET on the next trading day if that is after {figures['review.late_after']} ET"
        )
    return (
        f"{right} {rule}. If it is announced as this record is made, at {show_time(made)},"
        f" the deadline is {show_time(if_announced_now)}."
    )


def provenance(case: Case, ruling: Ruling, sources: Iterable[Source]) -> Iterator[Block]:
    files = [(source.name, source.format, source.sha256) for source in sources]
    files += [(act.name, "attached document", act.sha256) for act in case.every(acts.Attached)]
    yield Heading("Evidence, and how to check this record")
    yield Paragraph(
        f"{ruling.revisions} The case's log, the rule's figures and the market data are attached to this PDF."
        " A PDF reader can check the signatures. The command “floorapp verify RECORD.pdf --trust root.pem”"
        " checks them against the desk's certificate, and works the ruling out again from what is attached."
    )
    if files:
        yield Table(("Source", "Read as", "SHA-256"), tuple(files), widths=(4, 3, 5))
