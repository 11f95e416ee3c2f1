"""One event of a replay: what the rule required, beside what happened."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from floorapp.cases.disputes.replay import executed_words
from floorapp.market.prices import show
from floorapp.replay.frames import Frame
from floorapp.replay.log import Act, Quotation
from floorapp.replay.result import Moment, Reason
from floorapp.rules.disputes.dispute import Shortfall
from floorapp.ui.kit.controls import STRETCH, button, card, clear, column, label, panel, row
from floorapp.ui.kit.displays import Banner

_MOST = 12  # of any one list: a sweep can fill thousands of orders


class Comparison(QWidget):
    finding_wanted = Signal(object)  # a `Shortfall`

    def __init__(self, offers_findings: bool) -> None:
        super().__init__()
        self._offers_findings = offers_findings
        self._box = column(spacing=8)
        self.setLayout(self._box)

    def show_event(
        self,
        title: str,
        frame: Frame,
        required: Moment | None,
        found: Sequence[Shortfall],
        wrong: Sequence[Act],
        compared: bool,
    ) -> None:
        """With `required` of `None`, the rule's answer is hidden. `wrong` are the executions that differ."""
        clear(self._box)
        self._box.addWidget(label(title, "strong", wrap=True))
        for at, shortfall in enumerate(found[:_MOST]):
            self._box.addWidget(Banner("bad", f"Difference: {shortfall.sentence}"))
            if self._offers_findings:
                wanted: Callable[[], None] = partial(self.finding_wanted.emit, shortfall)
                text = "Make this a dispute's finding…"
                name = f"{text} ({at + 1})" if at else ""
                self._box.addLayout(row(button(text, wanted, "" if at else "primary", name), STRETCH))
        rule = (
            [label("Hidden for now.", "muted", wrap=True)] if required is None else _some(_required(required))
        )
        sides = (
            ("What the rule required", rule or [label("Nothing at this event.", "muted", wrap=True)]),
            ("What happened", _some(_happened(frame, required, found, wrong, compared))),
        )
        cards = [card(label(name, "heading"), *parts, STRETCH, spacing=10) for name, parts in sides]
        self._box.addLayout(row((cards[0], 6), (cards[1], 5)), 1)
        cards[1].setVisible(frame.required.scene.multiplier is None)  # a log of positions reports nothing


def _some(parts: Iterator[QWidget]) -> list[QWidget]:
    shown = [part for _, part in zip(range(_MOST), parts, strict=False)]
    more = next(parts, None) is not None
    return (
        [*shown, label("More follows. The replay command lists it all.", "small", wrap=True)]
        if more
        else shown
    )


def _entry(lead: str, reason: Reason) -> QWidget:
    relied = "".join(f" · Reading: {reading.name}" for reading in reason.readings)
    lines = [label(lead, "strong", wrap=True)] if lead else []
    cite = f"Rule {reason.cite}" if reason.cite[0].isdigit() else reason.cite
    lines += [label(reason.because, wrap=True), label(f"{cite}{relied}", "small", wrap=True)]
    return panel(column(*lines, spacing=2))


def _required(moment: Moment) -> Iterator[QWidget]:
    if moment.violation:
        yield _entry(f"At most {show(moment.violation.allowed)} wide", moment.violation.reason)
    yield from (_entry(str(done), done.reason) for done in moment.fills)
    yield from (_entry(str(done), done.reason) for done in moment.exercises)
    yield from (_entry("", note.reason) for note in moment.notes)


def _happened(
    frame: Frame, required: Moment | None, found: Sequence[Shortfall], wrong: Sequence[Act], compared: bool
) -> Iterator[QWidget]:
    act = frame.event.act if frame.event else None
    lines = [(executed_words(done), done in wrong) for done in frame.happened]
    lines += [
        (f"{one.order}: {one.size:,} not executed", True) for one in found if one.kind == "not executed"
    ]
    if isinstance(act, Quotation) and frame.required.scene.allowed_width is not None and act.ask is not None:
        lines = [(f"Quoted {show(act.bid) if act.bid else 'no bid'} to {show(act.ask)}", bool(found))]
    for line, differs in lines:
        yield label(f"{'≠ ' * differs}{line}", "strong", wrap=True, tone="bad" if differs else "")
    if not lines:
        yield label("No execution." if compared else "The log reports no executions.", "muted", wrap=True)
    elif required is not None and not found:
        by_hand = any(done.by_hand for done in frame.happened) and not required.fills
        yield label("Done by hand." if by_hand else "✓ As the rule required.", wrap=True, tone="good")
