"""A sitting: the floor's own desk page, on a training desk and a clock that the trainee can work."""

from dataclasses import replace

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from floorapp.cases.progress import progress
from floorapp.desk.ruling.queue import Queued
from floorapp.desk.ruling.showing import Shown
from floorapp.market.times import Instant, show_time, whole_second
from floorapp.rules.trace import Exhibit
from floorapp.training.marking.dispute_sheet import DisputeSheet
from floorapp.training.marking.marks import marks_for
from floorapp.training.scenarios.scenario import Heard
from floorapp.training.scenarios.wording import ticket_facts
from floorapp.training.sitting import SPEEDS, Sitting
from floorapp.ui.desk.page import DeskPage
from floorapp.ui.desk.queue_pane import ROW_HEIGHT
from floorapp.ui.kit.controls import button, column, combo, label, set_button_text
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.theme import set_role
from floorapp.ui.link import DeskLink
from floorapp.ui.replay.viewer import ReplayViewer
from floorapp.ui.training.side_panes import CallsPane, Coach, TrainingBanner, WorksheetPane


class Stage(QWidget):
    ended = Signal()

    def __init__(self, sitting: Sitting, evidence: list[dict[str, Exhibit]]) -> None:
        """`evidence` is what each of the sitting's cases shows while its answers are hidden."""
        super().__init__()
        self.sitting, self._evidence = sitting, dict(zip(sitting.cases, evidence, strict=True))
        self._advancing, self._in_hand = False, ""
        self.link = TrainingLink(sitting, self)
        self.desk, self.notice = DeskPage(self.link), Banner(dismissable=True)
        briefing = "" if sitting.mode == "exam" else sitting.scenario.briefing  # it hints at the trap
        self.calls, self.worksheet = CallsPane(briefing), WorksheetPane()
        self.coach = Coach(self.desk.view.tree)
        self._replay = button("Step through the log", self._step_through)
        self._clock = label("", "strong")
        self._pause = button("Pause", self._toggle_pause)
        self._speed = combo("Speed", [(f"{speed}×", str(speed)) for speed in SPEEDS])
        self._skip = button("Next event", self._skip_on, tip="Moves the clock to the next call or deadline")
        self._skip.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # once greyed, it would pass the focus to End
        self._end = button("End…", self._ask_to_end)
        time_controls = () if sitting.mode == "exam" else (self._pause, self._speed, self._skip)
        banner = TrainingBanner(self._replay, self._clock, 4, *time_controls, self._end)
        title = sitting.trainee if sitting.mode == "exam" else sitting.scenario.title
        banner.words.setText(f"{title}  ·  {sitting.mode.capitalize()}  ·  Not a real case")
        self.setLayout(column(banner, self.notice, (self.desk, 1), spacing=0))
        self._furnish()
        self._replay.hide()
        self.link.file_wanted.connect(lambda: self._stay("Opening a file"))
        self._speed.activated.connect(lambda: sitting.set_speed(int(self._speed.currentData())))
        self.worksheet.committed.connect(self._commit)
        self.desk.in_hand.changed.connect(self._case_shown)
        self.link.ticked.connect(self._tick)
        self.link.cases_changed.connect(self._advance)
        self.link.said.connect(self.notice.show_message)
        self.link.page_wanted.connect(self._stay)
        sitting.clock.resume()
        self._advance()

    def _furnish(self) -> None:
        desk, cases = self.desk, len(self.sitting.cases)
        starts = (one for one in desk.findChildren(QPushButton) if one.accessibleName().startswith("New "))
        for way_in in (desk.ticket, *starts):  # the same trade, typed again, would show its answer
            way_in.hide()
        desk.view.alter = self._hide_answers
        desk.queue.setFixedHeight(ROW_HEIGHT * min(cases, 3) + 4)
        desk.add_beside_queue(self.calls, 100)
        desk.view.add_beside_tree(self.worksheet, 1)
        desk.view.add_beside_tree(self.coach)
        self.coach.setVisible(self.sitting.mode == "guided")

    def _hide_answers(self, shown: Shown) -> Shown:
        played = self.sitting.played(shown.worked.number)
        hidden = played is not None and self.sitting.hides_answers(played.number)
        return without_answers(shown, self._evidence[played]) if played and hidden else shown

    def _step_through(self) -> None:
        played = self.sitting.played(self._in_hand)
        if played and isinstance(played.sheet, DisputeSheet) and self.desk.host.top is None:
            viewer = ReplayViewer()
            viewer.set_revealed(not self.sitting.hides_answers(played.number))
            viewer.show_replay(played.sheet.replayed)
            sheet = self.desk.host.open(Sheet("The order log", viewer, "Close", "", width=1400, fill=True))
            sheet.accepted.connect(sheet.finish)

    def _case_shown(self) -> None:
        desk, view = self.desk, self.desk.view
        assert view.shown and desk.case_actions
        number, another = desk.in_hand.number, desk.in_hand.number != self._in_hand
        played, hidden = self.sitting.played(number), self.sitting.hides_answers(number)
        self._in_hand = number
        self.worksheet.setVisible(hidden)
        self.coach.show_steps(
            view.shown.steps, view.shown.worked.ruling.figures.name, another and self.sitting.mode == "guided"
        )
        self._replay.setVisible(played is not None and isinstance(played.sheet, DisputeSheet))
        if played and hidden:
            self.worksheet.show_questions(number, played.sheet.questions)
        if played and isinstance(played.sheet, DisputeSheet):
            self.calls.show_ticket([played.sheet.incident.dispute.complaint])
        elif view.shown.worked.rows:
            self.calls.show_ticket(ticket_facts(view.shown.worked.case.basis.request, view.shown.row))
        self.link.tick()

    def _commit(self, answers: dict[str, str]) -> None:
        number = self._in_hand
        self.sitting.commit(number, answers)
        self.desk.show_case(number)
        self.desk.in_hand.focus_when_shown()
        played = self.sitting.played(number)
        if played and self.sitting.mode == "practice":
            marks = [mark for question in played.sheet.questions for mark in marks_for(question, answers)]
            slip = next((mark for mark in marks if not mark.right), None)
            said = f"{sum(mark.right for mark in marks)} of {len(marks)} right."
            if slip:
                said += f' First slip: {slip.prompt} You said "{slip.given}", not "{slip.expected}".'
            self.notice.show_message("warn" if slip else "good", f"{said} Now see the case through.")

    def _tick(self, now: Instant) -> None:
        sitting, worked = self.sitting, self.desk.in_hand.worked
        time = show_time(whole_second(now), worked.ruling.day if worked else None)
        self._clock.setText(f"Paused at {time}" if sitting.clock.paused else time)
        self.desk.view.chart.set_now(now)
        self._skip.setEnabled(sitting.next_event() is not None)
        played = sitting.played(self._in_hand)
        self.worksheet.more_to_come.setVisible(played is not None and any(played.cued()))
        if worked:
            self.coach.show_stage(progress(worked.case, worked.ruling, now).stage)
        if (cue := sitting.next_cue()) is not None and cue <= now and not self._advancing:
            self._advance()

    def _advance(self) -> None:
        self._advancing = True
        self.link.run(self.sitting.advance, self._advanced, owner=self)

    def _skip_on(self) -> None:
        self.link.run(self.sitting.skip, self._advanced, owner=self)

    def _advanced(self, arrived: list[Heard]) -> None:
        self._advancing, sitting = False, self.sitting
        worked_cases = [case.worked for case in sitting.cases if case.worked]
        if arrived:
            self.calls.show_calls(sitting.heard, {one.number: one.ruling.classes[0] for one in worked_cases})
        if worked_cases and not self.desk.number:
            self.desk.show_case(worked_cases[0].number, worked_cases[0])
        if sitting.finished and self._end.property("role") != "primary":
            set_role(self._end, "primary")
            set_button_text(self._end, "See the debrief")
            self.notice.show_message("good", "Every ruling is signed and announced. Your debrief is ready.")
        self.link.tick()

    def _toggle_pause(self) -> None:
        self.sitting.pause(not self.sitting.clock.paused)
        set_button_text(self._pause, "Resume" if self.sitting.clock.paused else "Pause")
        self.link.tick()

    def _stay(self, page: str) -> None:
        if page == "Replay":
            self._step_through()
        else:
            self.notice.show_message("info", f"{page} is not part of a training case.")

    def _ask_to_end(self) -> None:
        if self.sitting.finished:
            self.ended.emit()
            return
        warning = label("What you have not answered, signed or announced will be marked wrong.", wrap=True)
        self.desk.host.close_all()
        sheet = self.desk.host.open(Sheet("End this sitting now?", warning, "End it", "Go on", danger=True))
        sheet.accepted.connect(sheet.finish)
        sheet.accepted.connect(self.ended)


_SAID = "Study the evidence, hear the calls, and commit your answers on the right."


class TrainingLink(DeskLink):
    def __init__(self, sitting: Sitting, parent: QObject) -> None:
        super().__init__(sitting.desk, parent)
        self._sitting = sitting

    def queue(self) -> list[Queued]:
        hidden = self._sitting.hides_answers
        return [
            replace(one, waits_for="needs your answers", clock=None) if hidden(one.number) else one
            for one in super().queue()
        ]


def without_answers(shown: Shown, evidence: dict[str, Exhibit]) -> Shown:
    """With one row left, the view shows no table of outcomes."""
    return replace(
        shown,
        worked=replace(shown.worked, rows=shown.worked.rows[:1]),
        outcome="undecided",
        concealed=True,
        sentence=_SAID,
        steps=(),
        exhibits=evidence,
        warnings=(),
        log=shown.log[:1],
        tiles=tuple((name, figure if name == "Trade" else "?") for name, figure in shown.tiles),
        picture=shown.picture and replace(shown.picture, levels=()),
    )
