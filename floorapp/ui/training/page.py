"""The Training page. It needs no real desk, and touches none but to admit a trainer or read a past case."""

from __future__ import annotations

import secrets
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QStackedWidget, QWidget

from floorapp.home import desk_folder
from floorapp.records.keys import Unlocked
from floorapp.rules.trace import Exhibit
from floorapp.training import standings
from floorapp.training.classroom import CLASS_SUFFIX, FOLDER, take_in
from floorapp.training.generator.orders import Order, generate
from floorapp.training.marking.debrief import Debrief
from floorapp.training.marking.evidence import raw_evidence
from floorapp.training.scenarios.scenario import Scenario
from floorapp.training.sitting import Sitting
from floorapp.ui.kit.controls import button, column, set_button_text
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.link import DeskLink
from floorapp.ui.training.debrief_view import DebriefView
from floorapp.ui.training.lobby import Drills, Lobby
from floorapp.ui.training.school import School
from floorapp.ui.training.side_panes import TrainingBanner
from floorapp.ui.training.signing import ask_for_key
from floorapp.ui.training.stage import Stage

if TYPE_CHECKING:
    from floorapp.ui.training.trainer_view import TrainerView


class TrainingPage(QWidget):
    def __init__(self, link: DeskLink | None) -> None:
        super().__init__()
        self.school = School((link.desk.folder if link else desk_folder()) / FOLDER, link, self)
        self.stage: Stage | None = None
        self.debrief: DebriefView | None = None
        self.trainer: TrainerView | None = None
        self._starting = False
        self._invigilator: Unlocked | None = None  # held only while an exam is sat
        self.lobby, self.notice = Lobby(self.school), Banner(dismissable=True)
        self._rooms, self._screens = QStackedWidget(), QStackedWidget()
        self._rooms.addWidget(self.lobby)
        self.host, self._switch = (
            SheetHost(self._rooms, link.drafts if link else None),
            button("For the trainer", self._switch_role),
        )
        banner = TrainingBanner(self._switch)
        banner.words.setText("Mock cases, with a store and keys of their own. Nothing here is a real ruling.")
        self._outside = QWidget()
        self._outside.setLayout(column(banner, self.notice, (self.host, 1), spacing=0))
        self._screens.addWidget(self._outside)
        self.setLayout(column(self._screens))
        self.setFocusProxy(self.lobby)
        self.lobby.name.setText(link.workstation.official or "" if link else "")
        self.lobby.start_wanted.connect(self.start)
        self.lobby.drills.wanted.connect(self._drill)
        self.lobby.hand_in_wanted.connect(self._hand_in)
        self.lobby.file_wanted.connect(lambda: self.school.open_files(self, self.receive))
        self.school.said.connect(self.notice.show_message)
        self.host.changed.connect(lambda: self._switch.setEnabled(self.host.top is None))
        self.school.refresh()

    def receive(self, path: Path) -> None:
        """A scenario or a class file. Results are taken in only while the trainer is at work."""
        school, trainer = self.school, self.trainer.name if self.trainer else None
        school.run(
            lambda: take_in(school.classroom, path, trainer), lambda said: school.said.emit("good", said)
        )

    def _named(self) -> bool:
        if not self.lobby.trainee:
            self._show_room(self.lobby)
            self.notice.show_message("warn", "Give your name first. Your results are kept under it.")
        return bool(self.lobby.trainee)

    def start(self, wanted: Scenario | Order) -> None:
        if self._starting or self.stage or self.host.top or not self._named():
            return
        if self.lobby.mode != "exam":
            self._set_the_scene(wanted, None)
            return
        why = "A trainer opens an exam, and their key signs its result. An unsigned result passes no exam."
        begin = partial(self._set_the_scene, wanted)
        form = ask_for_key(self.school, self.host, "Open the exam", why, "Begin the exam", begin)
        unsigned = button("Sit it unsigned", form.finish)
        unsigned.clicked.connect(lambda: begin(None))
        form.buttons.insertWidget(0, unsigned)

    def _set_the_scene(self, wanted: Scenario | Order, invigilator: Unlocked | None) -> None:
        school, mode, trainee = self.school, self.lobby.mode, self.lobby.trainee

        def job() -> tuple[Sitting, list[dict[str, Exhibit]]]:
            scenario = generate(wanted) if isinstance(wanted, Order) else wanted
            sitting = Sitting(school.folder, scenario, mode, trainee)
            return sitting, [raw_evidence(case.sheet) for case in sitting.cases]

        def failed(error: Exception) -> None:
            self._starting = False
            school.failed(error)

        self._starting = True
        self.notice.show_message("info", "Setting the scene…")
        school.worker.run(job, lambda made: self._begin(invigilator, *made), failed, owner=self)

    def _tell_of_exam(self, exam: bool) -> None:
        """The desk's past cases are closed during one."""
        if (real := self.school.real) and real.exam != exam:
            real.exam = exam
            real.exam_changed.emit()

    def _begin(self, key: Unlocked | None, sitting: Sitting, evidence: list[dict[str, Exhibit]]) -> None:
        self._starting, self._invigilator = False, key
        self._tell_of_exam(sitting.mode == "exam")
        self.notice.clear()
        self.stage = Stage(sitting, evidence)
        self.stage.ended.connect(self._end)
        self._screens.insertWidget(0, self.stage)
        self._screens.setCurrentWidget(self.stage)
        self.setFocusProxy(self.stage.desk.queue)
        self.setFocus()

    def _end(self) -> None:
        if self.stage and self.stage.isEnabled():
            self.stage.setEnabled(False)
            self.stage.link.run(
                self.stage.sitting.debrief, self._show_debrief, owner=self, failed=self._not_ended
            )

    def _not_ended(self, error: Exception) -> None:
        self._close_stage()
        self.school.failed(error)

    def _show_debrief(self, debrief: Debrief) -> None:
        assert self.stage
        school, sitting, key = self.school, self.stage.sitting, self._invigilator
        self._close_stage()
        drills, back = Drills(), button("Back to the course", lambda: self._show_room(self.lobby), "primary")
        again = button("Try it again", lambda: self.start(sitting.set_from))
        view = DebriefView(debrief, "Debrief", drills, again, back)
        drills.wanted.connect(self._drill)
        self.lobby.results_changed.connect(drills.offer)
        self._show_room(view)
        self.debrief = view
        school.keep_result(debrief, sitting.trainee, key)

    def _close_stage(self) -> None:
        if stage := self.stage:
            self.stage = self._invigilator = None
            self._tell_of_exam(False)
            self._screens.setCurrentWidget(self._outside)
            self.setFocusProxy(self.debrief or self.lobby)
            stage.link.close()
            stage.deleteLater()

    def _show_room(self, room: QWidget) -> None:
        """Only the lobby is kept. The trainer's room locks behind them."""
        leaving = self._rooms.currentWidget()
        self._rooms.addWidget(room)
        self._rooms.setCurrentWidget(room)
        self.setFocusProxy(room)
        self.setFocus()
        self.notice.clear()
        if leaving and leaving is not self.lobby and leaving is not room:
            self.debrief = self.trainer = None
            leaving.deleteLater()
        set_button_text(self._switch, "For the trainer")

    def _drill(self, topic: str) -> None:
        self.lobby.modes["practice"].setChecked(True)
        self.start(standings.drill(self.lobby.results, topic, secrets.randbelow(100_000)))

    def _hand_in(self) -> None:
        school, trainee = self.school, self.lobby.trainee

        def content() -> bytes:
            return school.classroom.results_to_hand_in(trainee)

        if self._named():
            school.save_as(
                self, "Hand in results", f"results{CLASS_SUFFIX}", content, "Give it to your trainer."
            )

    def _switch_role(self) -> None:
        from floorapp.training.trainer import admit, trainers_at

        real = self.school.real
        if self.trainer:
            self._show_room(self.lobby)
        elif real is None:
            self._admit("")
        else:
            fields = (
                Field("", "Scenarios hold their answers, and results are private. Say who you are.", "note"),
                Field("name", "Trainer", "choice", choices=trainers_at(real.desk)),
                Field("passphrase", "Passphrase", "passphrase", required=True),
            )
            form = self.host.open(Form("For the trainer", fields, "Unlock"))
            form.submitted.connect(
                lambda given: self.school.run(
                    lambda: admit(real.desk, given["name"], given["passphrase"]), self._admit, form
                )
            )

    def _admit(self, name: str) -> None:
        from floorapp.ui.training.trainer_view import TrainerView

        view = TrainerView(self.school, self.host, name or "Trainer")
        view.file_wanted.connect(self.lobby.file_wanted)
        self._show_room(view)
        self.trainer = view
        set_button_text(self._switch, "Back to the course")
        self.school.refresh()

    def shut_down(self) -> None:
        """To quit is no way out of an exam: it is marked as it stands."""
        if self.stage and self.stage.sitting.mode == "exam":
            sitting, key = self.stage.sitting, self._invigilator
            self.school.keep_result(sitting.debrief(), sitting.trainee, key)
        self._close_stage()
        self.school.close()
