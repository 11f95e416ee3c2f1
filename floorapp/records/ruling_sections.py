"""The parts that the record of any ruling has, whatever the case was about."""

from collections.abc import Iterable, Iterator

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.ruling import Ruling
from floorapp.market.exchanges import OPTIONS_EXCHANGES
from floorapp.market.prices import show
from floorapp.market.tape import Source
from floorapp.market.times import Instant, day_of, show_time, whole_second
from floorapp.records.document import Block, Card, Cards, Facts, Heading, Notice, Paragraph, Table
from floorapp.rules import fees
from floorapp.rules.figures import Figures
from floorapp.rules.request import Party
from floorapp.rules.trace import Step

_MOST_ON_PAGE_ONE = 3
_MOST_WARNINGS = 30
_MOST_EXHIBIT_ROWS = 40


def issuer(exchange: str) -> str:
    return OPTIONS_EXCHANGES.get(exchange, exchange)


def under_the_rule(ruling: Ruling) -> str:
    """The exchange is the desk's own, whose rule is cited, even if the ticket names another."""
    profile = ruling.figures.profile
    return f"{profile.name if profile else issuer(ruling.exchange)}  ·  {ruling.figures.title}"


def title(case: Case, subject: str) -> str:
    return f"{'Corrected ruling' if case.corrects else 'Ruling'} on {subject}"


def party_card(label: str, party: Party, *notes: str) -> Card:
    limit = party.limit and ("at market" if party.limit == "market" else f"limit {show(party.limit)}")
    said = ", ".join(filter(None, (party.role.label, limit or "")))
    return Card(
        label, brief(party.firm or "Firm not named", 90), "\n".join((said[0].upper() + said[1:], *notes))
    )


def brief(text: str, most: int = 240) -> str:
    """For page one. The body has the text whole."""
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[:most].rstrip()}… (in full overleaf)"


def remarks(ruling: Ruling) -> Iterator[Block]:
    """For page one: what a reader must know beside the outcome."""
    yield from (Notice(brief(remark, 640), "info") for remark in ruling.remarks[:_MOST_ON_PAGE_ONE])
    if len(ruling.remarks) > _MOST_ON_PAGE_ONE:
        yield Notice(f"{len(ruling.remarks) - _MOST_ON_PAGE_ONE:,} more remarks are overleaf.", "info")
    if ruling.fee:
        yield Notice(str(ruling.fee), "info", "Fee due")
    if count := len(ruling.warnings):
        more = f" {count - 1:,} more {'is' if count == 2 else 'are'} overleaf." * (count > 1)
        yield Notice(brief(ruling.warnings[0], 300) + more, label="Warning")


def warnings(ruling: Ruling) -> Iterator[Block]:
    """In full, with any remark that page one had no room for."""
    if len(ruling.remarks) > _MOST_ON_PAGE_ONE or any(len(remark) > 640 for remark in ruling.remarks):
        yield Heading("Remarks")
        yield from (Notice(remark, "info") for remark in ruling.remarks)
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


def own_figures(figures: Figures) -> Iterator[Block]:
    if figures.changed:
        yield Heading("Figures that the exchange has set")
        yield Paragraph("The desk's administrator has put these in the place of those that Floorapp ships.")
        rows = tuple((one.label, str(one), one.cite, one.source) for one in figures.changed)
        yield Table(("Figure", "Value", "Citation", "Source and reason"), rows, widths=(4, 4, 2, 5))


def time_to_ask(figures: Figures, if_announced_now: Instant, made: Instant) -> tuple[str, str]:
    """Before the ruling is announced: the time allowed, and what that comes to."""
    now, by = (show_time(whole_second(one), day_of(made)) for one in (made, if_announced_now))
    detail = f"If it is announced at {now}, the deadline is {by}."
    if "review.late_after" in figures.by_key:
        late, morning = figures["review.late_after"], figures["review.next_morning"]
        detail += f" After {late} ET, a party has until {morning} ET on the next trading day."
    return f"{figures['review.window']} from the announcement", detail


def right_of_review(ruling: Ruling, if_announced_now: Instant | None, made: Instant) -> str:
    """For a notice."""
    right, due = ruling.figures.words[ruling.figures.review_term], ruling.deadlines.review
    if ruling.final:
        return ruling.no_review
    if due is not None:
        return f"{right} The request is due by {show_time(due)}."
    if if_announced_now is None:
        return right
    allowed, detail = time_to_ask(ruling.figures, if_announced_now, made)
    return f"{right} The request is due within {allowed}. {detail}"


def appeal(ruling: Ruling, lead: str, detail: str = "") -> Cards:
    """The foot of page one. `lead` and `detail` say until when, if no deadline is running yet."""
    figures = ruling.figures
    verb = "To appeal" if figures.review_term == "appeal" else "To ask for review"
    if ruling.final:
        return Cards((Card(verb, "This ruling is final", ruling.no_review),), boxed=True)
    if ruling.deadlines.review is not None:
        lead, detail = f"By {show_time(ruling.deadlines.review)}", "The time runs from the announcement."
    whom = f"{figures.words[figures.review_term]} {fees.for_appeal(figures) or ''}".strip()
    panel = figures.profile.panel if figures.profile else ""
    return Cards((Card(f"{verb}: until when", lead, detail), Card("To whom", panel, whom, 1.15)), boxed=True)


def provenance(case: Case, ruling: Ruling, sources: Iterable[Source]) -> Iterator[Block]:
    sources = list(sources)
    files = [(source.name, source.format, source.sha256) for source in sources]
    files += [(act.name, "attached document", act.sha256) for act in case.every(acts.Attached)]
    yield Heading("Evidence, and how to check this record")
    if not sources:
        yield Paragraph("The case has no market data. That says nothing of what was quoted or traded.")
    yield Paragraph(
        f"{ruling.revisions} The case's log, the rule's figures and any market data are attached to this PDF."
        " A PDF reader can check the signatures. The command “floorapp verify RECORD.pdf --trust root.pem”"
        " checks them against the desk's certificate, and works the ruling out again from what is attached."
    )
    if files:
        yield Table(("Source", "Read as", "SHA-256"), tuple(files), widths=(4, 3, 5))
    if queries := tuple((source.name, source.query) for source in sources if source.query):
        yield Table(("Database", "What it was asked"), queries, widths=(1, 3))
