"""The trainer's room: scenarios to write and share, sets to assign, and the class's results."""

import secrets
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from floorapp.cases.parameters import load_figures
from floorapp.desk.ruling import casework
from floorapp.errors import BadInput
from floorapp.files import write_whole
from floorapp.store.entries import Query, Summary
from floorapp.training import sharing
from floorapp.training.classroom import CLASS_SUFFIX
from floorapp.training.course import Listed, file_name, remove_scenario
from floorapp.training.generator.orders import GROUND_LABELS, POSSIBLE, Order, generate
from floorapp.training.marking.debrief import MODES
from floorapp.training.scenarios.past_case import scenario_from
from floorapp.training.scenarios.scenario import LEVELS, Scenario
from floorapp.training.scenarios.writing import document_of, scenario_bytes
from floorapp.ui.kit.controls import STRETCH, button, card, column, field, label, panel, row
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.training.editor import ScenarioEditor
from floorapp.ui.training.lobby import rulebook_names
from floorapp.ui.training.results_view import ResultsView
from floorapp.ui.training.school import School, ask_for_file

_MOST_PAST_CASES = 2000


class TrainerView(QWidget):
    file_chosen = Signal(object)

    def __init__(self, school: School, host: SheetHost, name: str) -> None:
        super().__init__()
        self._school, self._host, self.name = school, host, name
        self.scenarios = TextTable("Scenarios to teach", ("Scenario", "Rulebook", "Level", "From"), many=True)
        self.sets = TextTable(
            "Assigned sets", ("Set", "Scenarios", "Mode", "Pass", "For"), empty="Nothing is assigned yet"
        )
        self.results, self.tabs = ResultsView(school, host, name), QTabWidget()
        past = button("From a past case…", self._choose_past_case, tip="With firms, people and notes removed")
        past.setEnabled(school.real is not None)
        writing = row(
            button("New…", self._new, name="New scenario…"),
            button("Edit…", self._edit, name="Edit the scenario…"),
            past,
            button("Save as a file…", self._share),
            button("Remove", self._remove, name="Remove the scenario"),
            STRETCH,
            button("Assign…", self._assign, "primary", tip="Pick several with Ctrl or Shift"),
        )
        passing = row(
            button("Hand out…", self._hand_out),
            button("Take in files…", self._take_in),
            button("Withdraw", self._withdraw),
            STRETCH,
        )
        how = "With no shared folder, hand the sets out as one file, and take the results in."
        sets = column(
            label("Assigned sets", "heading"),
            (card(self.sets, margins=1), 1),
            label(how, "small", wrap=True),
            passing,
        )
        course = column(label("Scenarios", "heading"), (card(self.scenarios, margins=1), 1), writing)
        self.tabs.setDocumentMode(True)
        self.tabs.setAccessibleName("Trainer's tools")
        self.tabs.tabBar().setAccessibleName("Trainer's tools")
        self.tabs.addTab(
            panel(row((course, 3), (sets, 2), spacing=12, margins=(0, 8, 0, 0))), "Scenarios and sets"
        )
        self.tabs.addTab(self.results, "Class results")
        self.setLayout(column(self.tabs, margins=(10, 4, 10, 10)))
        self.setFocusProxy(self.scenarios)
        self.scenarios.activated.connect(self._edit)
        self.tabs.currentChanged.connect(lambda: school.refresh())
        school.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        register = self._school.register
        self.scenarios.show_rows(
            Row(
                (
                    one.title,
                    rulebook_names(one),
                    LEVELS[one.scenario.level],
                    "Course" if one.shipped else "Yours",
                ),
                one,
            )
            for one in register.scenarios
        )
        self.sets.show_rows(
            Row(
                (
                    one.name,
                    str(len(one.scenarios)),
                    one.mode,
                    f"{one.pass_mark}%",
                    ", ".join(one.trainees) or "everyone",
                ),
                one,
            )
            for one in register.assignments
        )

    def _picked(self) -> list[Listed]:
        if not (picked := self.scenarios.selected()):
            self._school.said.emit("warn", "Pick a scenario in the list first.")
        return picked

    def _open_editor(self, document: dict[str, Any], replacing: Listed | None = None) -> None:
        self._host.open(ScenarioEditor(self._school, self._host, document, replacing))

    def _new(self) -> None:
        """A case that already works is easier to change than an empty form is to fill."""
        rulebooks = [(load_figures(name).title, name) for name in POSSIBLE]
        fields = (
            Field("", "Start from a generated case, and change whatever you like.", "note"),
            Field("rulebook", "Rulebook", "choice", choices=rulebooks),
            Field(
                "ground", "Ground", "choice", choices=[(words, name) for name, words in GROUND_LABELS.items()]
            ),
            Field(
                "level",
                "Difficulty",
                "choice",
                choices=[(name, str(level)) for level, name in LEVELS.items()],
            ),
        )
        form = self._host.open(Form("New scenario", fields, "Start writing"))

        def drafted(given: dict[str, Any]) -> dict[str, Any]:
            order = Order(given["rulebook"], given["ground"], int(given["level"]), secrets.randbelow(100_000))
            return document_of(generate(order))

        form.submitted.connect(
            lambda given: self._school.run(lambda: drafted(given), self._open_editor, form)
        )

    def _edit(self) -> None:
        for listed in self._picked()[:1]:
            title = f"{listed.title} (copy)" if listed.shipped else listed.title
            self._open_editor(document_of(listed.scenario) | {"title": title}, listed)

    def _remove(self) -> None:
        for listed in self._picked()[:1]:
            warning = label(f'"{listed.title}" will no longer be offered. Its results are kept.', wrap=True)
            sheet = self._host.open(Sheet("Remove this scenario?", warning, "Remove it", danger=True))
            sheet.accepted.connect(
                lambda one=listed, at=sheet: self._school.run(lambda: remove_scenario(one), None, at)
            )

    def _share(self) -> None:
        for listed in self._picked()[:1]:
            self._save("Save the scenario", "Scenarios (*.toml)", file_name(listed.title), listed.scenario)

    def _hand_out(self) -> None:
        self._save("Hand out the sets", f"Class files (*{CLASS_SUFFIX})", f"sets{CLASS_SUFFIX}", None)

    def _save(self, title: str, kinds: str, name: str, scenario: Scenario | None) -> None:
        school = self._school

        def save(path: Path) -> None:
            school.run(
                lambda: write_whole(
                    path, scenario_bytes(scenario) if scenario else sharing.hand_out(school.classroom)
                ),
                lambda _: school.said.emit("good", f"Saved {path.name}."),
            )

        ask_for_file(self, title, kinds, save, name)

    def _take_in(self) -> None:
        ask_for_file(
            self,
            "Take in files",
            f"Scenarios and class files (*.toml *{CLASS_SUFFIX})",
            self.file_chosen.emit,
        )

    def _assign(self) -> None:
        school, picked = self._school, self.scenarios.selected()
        everything = [one for one in school.register.scenarios if one.shipped]
        titles = [one.title for one in school.register.scenarios if one in (picked or everything)]
        which = (
            f"The {len(titles)} that you picked"
            if picked
            else f"Nothing is picked, so this assigns all {len(titles)} of the course"
        )
        fields = (
            Field("", f"{which}.", "note"),
            Field("name", "Name of the set", value="" if picked else "The whole course", required=True),
            Field(
                "mode",
                "Least mode that counts",
                "choice",
                "practice",
                [(mode.capitalize(), mode) for mode in MODES],
            ),
            Field("pass", "Pass mark, in percent", value="80", required=True),
            Field("trainees", "Trainees", "lines", hint="One name to a line. Leave it empty for everyone."),
        )
        form = self._host.open(Form("Assign a set", fields, "Assign it"))

        def assign(given: dict[str, Any]) -> None:
            mark = given["pass"].rstrip("% ")
            if not (mark.isascii() and mark.isdigit() and len(mark) < 4):
                raise BadInput("The pass mark is a percentage from 1 to 100.")
            names = [name.strip() for name in given["trainees"].splitlines() if name.strip()]
            school.classroom.assign(self.name, given["name"], titles, given["mode"], int(mark), names)

        form.submitted.connect(lambda given: school.run(lambda: assign(given), None, form))

    def _withdraw(self) -> None:
        school = self._school
        if one := self.sets.current():
            school.run(lambda: school.classroom.assign(self.name, one.name, (), one.mode, one.pass_mark))
        else:
            school.said.emit("warn", "Pick a set in the list first.")

    def _choose_past_case(self) -> None:
        if real := self._school.real:
            query = Query(status="ruled", limit=_MOST_PAST_CASES)
            self._school.run(lambda: real.desk.store.search(query), self._offer_past_cases)

    def _offer_past_cases(self, found: list[Summary]) -> None:
        school, search = self._school, field("Find a case", "Find a case…")
        table = TextTable(
            "Past cases",
            ("Date", "Case", "Series", "Rulebook", "Outcome"),
            right=(),
            empty="No case has been ruled yet",
        )
        table.show_rows(
            Row((str(one.day), one.number, one.title, one.rulebook, one.outcome), one.number) for one in found
        )
        table.choose_where(lambda _: True)
        note = label(
            "The trades and the market are kept. Firms, people, notes, attachments and file names are not.",
            "muted",
            wrap=True,
        )
        sheet = self._host.open(
            Sheet(
                "Make a scenario from a past case",
                column(search, (table, 1), note),
                "Use this case",
                width=820,
                fill=True,
            )
        )

        def use() -> None:
            real, number = school.real, table.current()
            if real is None or number is None:
                sheet.show_error("Pick a case in the list.")
            else:
                school.run(
                    lambda: document_of(scenario_from(casework.load(real.desk, number))),
                    self._open_editor,
                    sheet,
                )

        search.textChanged.connect(table.set_filter)
        table.activated.connect(use)
        sheet.accepted.connect(use)
