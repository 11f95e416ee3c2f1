"""Takes a call in one line. Each key shows what was understood, the prints that match and the verdict."""

from __future__ import annotations

import secrets
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from floorapp.desk.intake.form import LINE, MATCHES, Typed, line_of
from floorapp.desk.ruling.intake import rulebook_titles
from floorapp.errors import FloorappError
from floorapp.market.conditions import Condition
from floorapp.market.times import Instant, whole_second
from floorapp.rules.request import PARTIES
from floorapp.ui.intake import unfinished
from floorapp.ui.intake.answers import COLUMNS, Question, VerdictSoFar, row_of
from floorapp.ui.intake.fields import TicketFields
from floorapp.ui.kit.controls import button, column, field, label, row, scrolled, set_button_text, shortcut
from floorapp.ui.kit.countdown import Countdown
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.table import TextTable
from floorapp.ui.kit.theme import font
from floorapp.ui.link import DeskLink

if TYPE_CHECKING:
    from floorapp.desk.intake.call import Call, Heard
    from floorapp.desk.intake.doubts import Fix
    from floorapp.desk.intake.opening import Entered
    from floorapp.desk.ruling.worked_case import WorkedCase
    from floorapp.market.source import FoundTrade

EXAMPLE = "customer sold 20 XYZ Feb 25 calls at 1.10 10:15 to mm, market was 1.60-1.70"

_NOT_SEARCHED = "Prints in the desk's data that match will show here"
_NO_MATCH = "No print in the desk's data matches. The case can be opened on the ticket alone."
_ADD_ROW = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows
_FOLDS = {False: "All fields", True: "Fewer fields"}


class _CallSheet(Sheet):
    """`entered` gives a `Entered`, once nothing is lacking and every doubt is answered."""

    entered = Signal(object)
    heard_changed = Signal()

    def __init__(self, link: DeskLink, title: str, submit: str, correcting: WorkedCase | None = None) -> None:
        self.link, self._correcting = link, correcting
        self.line, self.understood = field("Ticket", EXAMPLE), label("", "detail", wrap=True)
        self.verdict, self.question, self.countdown = VerdictSoFar(), Question(), Countdown()
        self.matches = TextTable("Matching trades", COLUMNS, empty=_NOT_SEARCHED, many=True, right=(2, 3))
        self.fields = TicketFields([member.firm for member in link.desk.settings.members.values()])
        self._form = scrolled(self.fields)
        self.line.setFont(font(17))
        self.understood.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.understood.setMinimumHeight(36)
        self.countdown.setFixedWidth(250)
        self.countdown.hide()
        self.matches.setMinimumHeight(78)
        said = row((self.understood, 1), self.countdown, spacing=14)
        body = column(
            self.line, said, self.verdict, self.question, (self.matches, 1), (self._form, 99), spacing=6
        )
        super().__init__(title, body, submit, width=1240, fill=True)
        self.draft_key = ""
        self.typed = Typed(whole_second(link.now()))
        self.heard: Heard | None = None
        self._call: Call | None = None
        self._hearing = self._entering = self._showing = False
        self._firms_asked = 0
        self._fold = button(_FOLDS[False], self._toggle_fields, tip="Ctrl+I")
        self.buttons.insertWidget(0, self._fold)
        shortcut(self, "Show or fold the ticket's fields", "Ctrl+I", self._toggle_fields)
        self.line.installEventFilter(self)
        self.line.textChanged.connect(self._line_changed)
        self.line.textEdited.connect(self._stop_entering)
        self.fields.edited.connect(self._field_edited)
        self.matches.selectionModel().selectionChanged.connect(self._pick)
        self.matches.activated.connect(lambda _: self.submit())
        self.question.fixed.connect(self._fix)
        self.question.kept.connect(self._keep)
        self.accepted.connect(self._enter)
        link.ticked.connect(self._tick)
        link.market_changed.connect(self._read_the_data_again)
        link.run(rulebook_titles, self.fields.offer_rulebooks, owner=self)

    def _change(self, **changes: Any) -> None:
        self.typed = replace(self.typed, **changes)
        self.error.clear()
        self._hear()

    def _line_changed(self, text: str) -> None:
        self._change(line=text)

    def _field_edited(self, key: str, text: str) -> None:
        self._entering = False
        self._change(by_hand={**self.typed.by_hand, key: text})

    def _stop_entering(self) -> None:
        self._entering = False

    def _selected(self) -> set[FoundTrade]:
        return {one for match in self.matches.selected() for one in match}

    def _pick(self) -> None:
        if not self._showing:
            prints = (one for match in self.matches.selected() for one in match)
            self._change(picked=tuple(dict.fromkeys(prints)))

    def _fix(self, fix: Fix) -> None:
        if fix.case:
            self._done_with()
            self.link.case_wanted.emit(fix.case)
            return
        self.line.setFocus()
        self.line.setText(fix.line or self.line.text())
        self._change(by_hand={**self.typed.by_hand, **fix.values})

    def _done_with(self) -> None:
        self.finish()

    def _keep(self, text: str) -> None:
        self.line.setFocus()
        self._change(kept=self.typed.kept | {text})

    def _read_the_data_again(self) -> None:
        """Live data calls for this every few seconds, so whatever is being asked stays."""
        self._call, self.typed = None, replace(self.typed)
        self._hear()

    def _hear(self) -> None:
        """One at a time: what is typed meanwhile is heard when this ends."""
        if self._hearing:
            return
        self._hearing, typed, link = True, self.typed, self.link

        def job() -> Heard:
            from floorapp.desk.intake.call import Call  # slow, and the window starts without it

            self._call = call = self._call or Call(link.desk, link.actor, self._correcting)
            return call.hear(typed)

        def failed(error: FloorappError) -> None:
            self._hearing = self._entering = False
            self.heard = None
            self.verdict.show_so_far(None)
            self.show_error(error)

        link.run(job, self._show, failed=failed, owner=self)

    def _show(self, heard: Heard) -> None:
        before, self.heard, self._hearing = self.heard, heard, False
        if before and (stale := _outdated(before, heard) & self.typed.by_hand.keys()):
            by_hand = {key: text for key, text in self.typed.by_hand.items() if key not in stale}
            self.typed = replace(self.typed, by_hand=by_hand)
        if heard.typed is not self.typed:
            self._hear()
        said = (f"{name}:\N{NO-BREAK SPACE}{words}" for name, words in heard.understood)
        self.understood.setText("   ·   ".join(said))
        self.verdict.show_so_far(None if self.link.exam else heard.so_far)  # it would answer the exam
        self.question.ask(heard.doubts[0] if heard.doubts and heard.legs else None)
        self._show_matches(heard, before)
        self._show_fields(heard)
        self._tick(self.link.now())
        self.heard_changed.emit()
        if self._entering and heard.typed is self.typed:
            self._enter()

    def _show_matches(self, heard: Heard, before: Heard | None) -> None:
        self._showing = True
        self.matches.empty = _NO_MATCH if heard.legs else _NOT_SEARCHED
        if before is None or before.matches != heard.matches:
            self.matches.show_rows(row_of(match, heard.ticket.today) for match in heard.matches)
        if self._selected() != set(heard.picked) and not self._hearing:
            whole = [heard.picked] if heard.picked in heard.matches else [(one,) for one in heard.picked]
            self.matches.clearSelection()
            for at, shown in enumerate(self.matches.rows()):
                if shown.payload in whole:
                    self.matches.selectionModel().setCurrentIndex(self.matches.model().index(at, 0), _ADD_ROW)
        self.matches.viewport().update()
        self._showing = False

    def _show_fields(self, heard: Heard) -> None:
        legs = [f"{leg.size:,} {leg.series.label}" for leg in heard.legs] if heard.is_order else []
        self.fields.show_legs(legs)
        self.fields.show_values({**heard.values.texts, **self.typed.by_hand})
        typed = () if self._correcting else self.typed.by_hand
        self.fields.want([*heard.wanted, *(lack.key for lack in heard.values.lacks), *typed])
        self._fit_form()

    def _toggle_fields(self) -> None:
        self.fields.unfold(not self.fields.unfolded)
        set_button_text(self._fold, _FOLDS[self.fields.unfolded])
        self._fit_form()

    def _fit_form(self) -> None:
        """The form takes what it needs, and the prints have the rest."""
        layout = self.fields.layout()
        assert layout is not None
        layout.activate()
        self._form.setMaximumHeight(layout.sizeHint().height() + 2)
        for first, second in pairwise(one for one in self.stops() if one.focusProxy() is None):
            self.setTabOrder(first, second)

    def _tick(self, now: Instant) -> None:
        clock = self.heard.so_far.clock if self.heard and self.heard.so_far else None
        self.countdown.setVisible(clock is not None)
        if clock:
            self.countdown.show_time_left(clock, now)

    def _enter(self) -> None:
        """Goes to whatever stands in the way. The answer to a question goes on from there."""
        heard, self._entering = self.heard, True
        if heard is None or heard.typed is not self.typed:
            self._hear()
        elif heard.doubts and heard.legs and not heard.ticket.problems:
            self.question.buttons[0].setFocus()
        else:
            self._entering = False
            if heard.lack:
                self._ask_for(heard.lack.key, heard.lack.text)
            elif heard.entered and not self._asks_for_a_firm(heard):
                self.entered.emit(heard.entered)

    def _asks_for_a_firm(self, heard: Heard) -> bool:
        """Enter on an empty firm goes on without those that are missing."""
        unnamed = [name for name in PARTIES if not heard.values[f"{name}.firm"]]
        if not unnamed or self._correcting or self._firms_asked == len(unnamed):
            return False
        self._firms_asked = len(unnamed)
        text = f"Name the {unnamed[0]}'s firm, for the notices and the record. If nobody knows, press Enter."
        self._ask_for(f"{unnamed[0]}.firm", text)
        return True

    def _ask_for(self, key: str, text: str) -> None:
        self.error.show_message("bad" if key == LINE else "warn", text)
        if key in (LINE, MATCHES):
            self.line.setFocus()
        else:
            self.fields.go_to(key)
            self._fit_form()
            self._form.ensureWidgetVisible(self.fields.inputs[key])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows pick a print without leaving the line. Shift, or Ctrl and Space, picks more as legs."""
        if watched is self.line and isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            toggles = (
                event.key() == Qt.Key.Key_Space and event.modifiers() & Qt.KeyboardModifier.ControlModifier
            )
            if toggles or event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
                QApplication.sendEvent(self.matches, event)
                return True
        return super().eventFilter(watched, event)


def _outdated(before: Heard, now: Heard) -> set[str]:
    """The fields in which what was typed gives way: the line has since spoken of them, or the legs differ."""
    spoken = {key for key, text in now.said.items() if before.said.get(key) != text}
    legs = [[leg.series for leg in heard.legs] for heard in (before, now)]
    moved = all(legs) and legs[0] != legs[1]
    return spoken | {key for key in now.typed.by_hand if moved and key.startswith("leg")}


class NewCaseSheet(_CallSheet):
    """The call is stamped at the first key. What is typed is kept until the case is opened."""

    opened = Signal(object)  # the `WorkedCase`

    def __init__(self, link: DeskLink) -> None:
        super().__init__(link, "New case", "Open the case")
        self._name, self._stamped = secrets.token_hex(6), False
        self.cancel_button.setToolTip("What is typed is kept, as an unfinished ticket")
        self._drop = button("Discard this ticket", self._done_with, "quiet")
        self.buttons.insertWidget(1, self._drop)
        self._drop.hide()
        self.entered.connect(self._open)
        self._hear()

    def begin(self, text: str = "") -> None:
        self.line.setText(text)
        self.line.deselect()

    def begin_on(self, found: FoundTrade) -> None:
        """On a print that was picked elsewhere. A leg comes with the rest of its order."""
        is_leg = Condition.COMPLEX in found.conditions
        self.typed = replace(self.typed, picked=() if is_leg else (found,))
        self.begin(
            {"buy": "bought ", "sell": "sold ", None: ""}[found.error]
            + line_of(found.series, found.time, found.price, found.size)
        )

    def resume(self) -> None:
        """Takes up the latest unfinished ticket, with the time at which its call came."""
        kept = self.link.drafts.get(unfinished.LATEST)
        self._name, line, stamp = kept.pop("name", self._name), kept.pop("line", ""), kept.pop("stamp", "")
        if stamp.isdecimal() and len(stamp) < 20:
            self._stamped, self.typed = True, Typed(min(int(stamp), self.typed.stamp), by_hand=kept)
        self._drop.show()
        self.heard = None
        self.begin(line)

    def _change(self, **changes: Any) -> None:
        if not self._stamped and changes.get("line"):
            self._stamped, changes["stamp"] = True, whole_second(self.link.now())
        super()._change(**changes)
        typed = self.typed
        ticket = {**typed.by_hand, "line": typed.line, "stamp": str(typed.stamp)}
        unfinished.keep(self.link.drafts, self._name, ticket if typed.line.strip() else None)

    def _done_with(self) -> None:
        unfinished.keep(self.link.drafts, self._name, None)
        super()._done_with()

    def _open(self, entered: Entered) -> None:
        from floorapp.desk.intake.opening import open_ticket

        def opened(worked: WorkedCase) -> None:
            self._done_with()
            self.opened.emit(worked)

        job = partial(open_ticket, self.link.desk, self.link.actor, entered)
        self.link.run(job, opened, self, keep_open=True)


class CorrectionSheet(_CallSheet):
    """Starts from a case's own ticket, any change to which needs a reason."""

    def __init__(self, link: DeskLink, worked: WorkedCase, index: int) -> None:
        from floorapp.desk.intake.filling import as_typed

        super().__init__(link, f"Correct {worked.number}", "Correct it", worked)
        request = worked.case.basis.request
        line, values = as_typed(request, index)
        # A correction adds an entry, so what was typed for it is not offered again.
        self._key = f"Correct {worked.number}, trade {index + 1}, after entry {len(worked.entries)}"
        kept = link.drafts.get(self._key)
        self._first = Typed(request.timeline.requested, line, values)
        self.typed = Typed(request.timeline.requested, kept.pop("line", line), kept or values)
        self.line.setText(self.typed.line)
        self._toggle_fields()

    def _change(self, **changes: Any) -> None:
        super()._change(**changes)
        changed = (self.typed.line, self.typed.by_hand) != (self._first.line, self._first.by_hand)
        self.link.drafts.put(self._key, {**self.typed.by_hand, "line": self.typed.line} if changed else {})
