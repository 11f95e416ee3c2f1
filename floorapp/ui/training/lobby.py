"""Where a trainee chooses what to play: the course, a set that was assigned, or a fresh case."""

import secrets
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QComboBox, QLayout, QRadioButton, QWidget

from floorapp.cases.parameters import load_figures
from floorapp.training import standings
from floorapp.training.classroom import Result
from floorapp.training.course import Listed
from floorapp.training.exams import papers
from floorapp.training.generator.orders import GROUND_LABELS, WANTED, Order, possible
from floorapp.training.marking.debrief import MODES, Mode
from floorapp.training.scenarios.scenario import LEVELS
from floorapp.ui.kit.controls import STRETCH, button, card, clear, column, combo, field, label, row
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.training.school import School

_MOST_DRILLS = 3
_OF_AN_EXAM = (
    "An exam has no briefing. Its series, prices and times are new at each sitting, and the desk's past cases"
    " are closed until it ends."
)
_ANY = ("Any", "")


def rulebook_names(listed: Listed) -> str:
    return ", ".join(load_figures(name).title for name in listed.scenario.rulebooks)


class Drills(QWidget):
    """A button to each of the first few steps that are due to come back."""

    wanted = Signal(str)  # a topic

    def __init__(self) -> None:
        super().__init__()
        self._buttons = row()
        self.setLayout(self._buttons)

    def offer(self, results: list[Result]) -> None:
        clear(self._buttons)
        for place, tally in enumerate(standings.due(results)[:_MOST_DRILLS]):
            if not place:
                self._buttons.addWidget(label("More cases on:", "muted"))
            name, tip = f"More cases on: {tally.label}", f"Right {tally.score} times lately"
            self._buttons.addWidget(
                button(tally.label, partial(self.wanted.emit, tally.topic), "", name, tip)
            )


class Lobby(QWidget):
    start_wanted = Signal(object)  # a `Scenario`, or an `Order` for a fresh one
    results_changed = Signal(object)  # the trainee's own
    hand_in_wanted = Signal()
    file_wanted = Signal()

    def __init__(self, school: School) -> None:
        super().__init__()
        self._school, self._papers_shown = school, False
        self.name = field("Your name", "Your name")
        self.shown = combo("Show")
        columns = ("No.", "Scenario", "Rulebook", "Level", "Your best")
        self.table = TextTable("Scenarios", columns, right=[0], empty="Opening the course…")
        self._title, self._briefing = label("", "title", wrap=True), label(wrap=True)
        self._standing, self.drills = label("", "muted"), Drills()
        self.modes = {
            mode: QRadioButton(f"{mode.capitalize()}: {words[0].lower()}{words[1:]}")
            for mode, words in MODES.items()
        }
        group = QButtonGroup(self)
        for mode, choice in self.modes.items():
            choice.setAccessibleName(mode.capitalize())
            group.addButton(choice)
        self.modes["guided"].setChecked(True)
        self.name.setFixedWidth(200)
        who = label("Trainee", "muted"), self.name
        top = row(*who, 8, label("Show", "muted"), self.shown, self._standing, STRETCH)
        files = (
            button("Open a file…", self.file_wanted.emit, name="Open a scenario or class file…"),
            button("Hand in results…", self.hand_in_wanted.emit),
        )
        course = column(top, (card(self.table, margins=1), 1), row(self.drills, STRETCH, *files))
        start = row(STRETCH, button("Start this scenario", self._start, "primary"))
        side = column(
            card(label("Mode", "heading"), *self.modes.values(), spacing=5),
            (card(self._title, self._briefing, STRETCH, start), 1),
            self._endless(),
        )
        self.setLayout(row((course, 8), (side, 5), spacing=10, margins=10))
        self.setFocusProxy(self.name)
        self.table.chosen.connect(self._describe)
        self.modes["exam"].toggled.connect(self.refresh)
        self.table.activated.connect(self._start)
        self.results_changed.connect(self.drills.offer)
        self.name.textChanged.connect(self.refresh)
        self.shown.activated.connect(self._set_chosen)
        school.changed.connect(self.refresh)

    @property
    def trainee(self) -> str:
        return " ".join(self.name.text().split())

    @property
    def mode(self) -> Mode:
        return next(mode for mode, choice in self.modes.items() if choice.isChecked())

    @property
    def results(self) -> list[Result]:
        return standings.of_trainee(self._school.register.results, self.trainee)

    def _endless(self) -> QWidget:
        self._rulebook = combo("Rulebook", [(load_figures(name).title, name) for name in possible()])
        self._ground, self._outcome = combo("Ground"), combo("Outcome")
        self._level = combo("Difficulty", [(name, str(level)) for level, name in LEVELS.items()])
        self._seed = field("Seed", "any number")
        self._seed.setToolTip("One seed gives a whole class the same case")
        self._rulebook.currentIndexChanged.connect(self._offer_grounds)
        self._ground.currentIndexChanged.connect(self._offer_outcomes)
        self._offer_grounds()

        def captioned(control: QWidget, share: int = 1) -> tuple[QLayout, int]:
            return column(label(control.accessibleName(), "small"), control, spacing=1), share

        return card(
            label("Endless cases", "heading"),
            row(captioned(self._rulebook), captioned(self._ground)),
            row(captioned(self._outcome, 2), captioned(self._level), captioned(self._seed)),
            row(
                (
                    label(
                        "In Practice, with all left open, it comes back to your weak steps.",
                        "small",
                        wrap=True,
                    ),
                    1,
                ),
                button("Start a fresh case", self._generate),
            ),
            spacing=6,
        )

    def _offer_grounds(self) -> None:
        grounds = possible()[self._rulebook.currentData()]
        offer(self._ground, [_ANY, *((GROUND_LABELS[name], name) for name in grounds)])
        self._offer_outcomes()

    def _offer_outcomes(self) -> None:
        outcomes = possible()[self._rulebook.currentData()].get(self._ground.currentData(), tuple(WANTED))
        offer(self._outcome, [_ANY, *((WANTED[name], name) for name in outcomes)])

    def _generate(self) -> None:
        typed = self._seed.text().strip() or str(secrets.randbelow(100_000))
        if not (typed.isascii() and typed.isdigit() and len(typed) < 13):
            self._school.said.emit("bad", "A seed is a whole number of up to 12 digits, or empty for any.")
            return
        ground, outcome = self._ground.currentData() or None, self._outcome.currentData() or None
        left_open = not (ground or outcome or self._seed.text().strip())
        if left_open and self.mode == "practice" and (due := standings.due(self.results)):
            self.drills.wanted.emit(due[0].topic)
            return
        level = int(self._level.currentData())
        self.start_wanted.emit(Order(self._rulebook.currentData(), ground, level, int(typed), outcome))

    def _set_chosen(self) -> None:
        if assignment := self._school.assignment(self.shown.currentData()):
            self.modes[assignment.mode].setChecked(True)
        self.refresh()

    def refresh(self) -> None:
        register, results = self._school.register, self.results
        mine = [one.name for one in register.assignments if one.is_for(self.trainee)]
        offer(self.shown, [("Every scenario", ""), *((f"Assigned: {name}", name) for name in mine)])
        assignment = self._school.assignment(self.shown.currentData())
        offered = [
            one for one in register.scenarios if assignment is None or one.title in assignment.scenarios
        ]
        rows = []
        if self.mode == "exam":
            passed = {one.scenario for one in standings.passed(results, assignment)} if assignment else ()
            for number, (title, listed) in enumerate(papers(offered, self.trainee, len(results)), 1):
                rows.append(Row((str(number), title, "", "", "passed" * (listed.title in passed)), listed))
            self.table.clearSelection()  # or the choice would show which paper is which scenario
        for listed in offered if self.mode != "exam" else ():
            number, best = (
                register.scenarios.index(listed) + 1,
                standings.best(results, listed.title, assignment),
            )
            cells = (str(number), listed.title, rulebook_names(listed), LEVELS[listed.scenario.level])
            keys = (number, *cells[1:3], listed.scenario.level, best.percent if best else -1)
            rows.append(Row((*cells, f"{best.percent}%, {best.mode}" if best else ""), listed, keys))
        if self._papers_shown and self.mode != "exam":
            self.table.clearSelection()
        self._papers_shown = self.mode == "exam"
        self.table.show_rows(rows)
        if self.table.current() is None and rows:
            self.table.choose(rows[0].payload)
        self._describe(self.table.current())
        said = f"{len(mine)} assigned to you" if mine else ""
        if assignment:
            done = len(standings.passed(results, assignment))
            said = f"{done} of {len(assignment.scenarios)} passed (needs {assignment.pass_mark}%)"
        self._standing.setText(said)
        self.results_changed.emit(results)

    def _describe(self, listed: Listed | None) -> None:
        self._title.setText(next((one.cells[1] for one in self.table.rows() if one.payload is listed), ""))
        briefing = listed.scenario.briefing if listed else ""
        self._briefing.setText(_OF_AN_EXAM if self.mode == "exam" else briefing)

    def _start(self) -> None:
        if listed := self.table.current():
            self.start_wanted.emit(listed.scenario)


def offer(box: QComboBox, items: list[tuple[str, str]]) -> None:
    """Keeps the choice if it is still on offer."""
    chosen = box.currentData()
    box.blockSignals(True)
    box.clear()
    for words, value in items:
        box.addItem(words, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    box.blockSignals(False)
