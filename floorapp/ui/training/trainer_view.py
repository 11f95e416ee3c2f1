"""The trainer's room: scenarios to write and share, sets to assign, and the class's results."""

import secrets
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from floorapp.cases.parameters import load_figures
from floorapp.desk.ruling import casework
from floorapp.errors import BadInput
from floorapp.store.entries import Query, Summary
from floorapp.training.classroom import CLASS_SUFFIX, Assignment
from floorapp.training.course import Listed, file_name, remove_scenario
from floorapp.training.generator.orders import GROUND_LABELS, Order, generate, possible
from floorapp.training.marking.debrief import MODES
from floorapp.training.scenarios.past_case import scenario_from
from floorapp.training.scenarios.scenario import LEVELS
from floorapp.training.scenarios.writing import document_of, scenario_bytes
from floorapp.ui.kit.controls import STRETCH, button, card, column, field, label, panel, row, tabs
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.training.editor import ScenarioEditor
from floorapp.ui.training.editor_entries import LEVEL_CHOICES
from floorapp.ui.training.lobby import rulebook_names
from floorapp.ui.training.results_view import ResultsView
from floorapp.ui.training.school import School

_MOST_PAST_CASES = 2000
_PAST = ("overturned", "modified", "upheld", "ruled")  # the most instructive first


class TrainerView(QWidget):
    file_wanted = Signal()

    def __init__(self, school: School, host: SheetHost, name: str) -> None:
        super().__init__()
        self._school, self._host, self.name = school, host, name
        self.scenarios = TextTable("Scenarios to teach", ("Scenario", "Rulebook", "Level", "From"), many=True)
        self.sets = TextTable(
            "Assigned sets", ("Set", "Scenarios", "Mode", "Pass", "For"), empty="Nothing is assigned yet"
        )
        self.results = ResultsView(school, host, name)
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
            button("Take in files…", self.file_wanted.emit),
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
        teaching = panel(row((course, 3), (sets, 2), spacing=12))
        self.tabs = tabs("Trainer's tools", {"Scenarios and sets": teaching, "Class results": self.results})
        self.setLayout(column(self.tabs, margins=(10, 4, 10, 10)))
        self.setFocusProxy(self.scenarios)
        self.scenarios.activated.connect(self._edit)
        self.tabs.currentChanged.connect(lambda: school.refresh())
        school.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        register = self._school.register
        self.scenarios.show_rows(map(_scenario_row, register.scenarios))
        self.sets.show_rows(map(_set_row, register.assignments))

    def _picked(self) -> list[Listed]:
        if not (picked := self.scenarios.selected()):
            self._school.said.emit("warn", "Pick a scenario in the list first.")
        return picked

    def _open_editor(self, document: dict[str, Any], replacing: Listed | None = None) -> None:
        self._host.open(ScenarioEditor(self._school, self._host, document, replacing))

    def _new(self) -> None:
        """A case that already works is easier to change than an empty form is to fill."""
        rulebooks = [(load_figures(name).title, name) for name in possible()]
        grounds = [(words, name) for name, words in GROUND_LABELS.items()]
        fields = (
            Field("", "Start from a generated case, and change whatever you like.", "note"),
            Field("rulebook", "Rulebook", "choice", choices=rulebooks),
            Field("ground", "Ground", "choice", choices=grounds),
            Field("level", "Difficulty", "choice", choices=LEVEL_CHOICES),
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
            content = partial(scenario_bytes, listed.scenario)
            self._school.save_as(self, "Save the scenario", file_name(listed.title), content)

    def _hand_out(self) -> None:
        school, name = self._school, f"sets{CLASS_SUFFIX}"
        school.save_as(self, "Hand out the sets", name, lambda: school.classroom.sets_to_hand_out())

    def _assign(self) -> None:
        school, picked = self._school, self.scenarios.selected()
        everything = [one for one in school.register.scenarios if one.shipped]
        titles = [one.title for one in school.register.scenarios if one in (picked or everything)]
        which = "that you picked" if picked else "of the course, since none is picked"
        modes = [(mode.capitalize(), mode) for mode in MODES]
        fields = (
            Field("", f"This assigns the {len(titles)} {which}.", "note"),
            Field("name", "Name of the set", value="" if picked else "The whole course", required=True),
            Field("mode", "Least mode that counts", "choice", "practice", modes),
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
            queries = [Query(status=status, limit=_MOST_PAST_CASES) for status in _PAST]
            search = real.desk.store.search
            self._school.run(
                lambda: [one for query in queries for one in search(query)], self._offer_past_cases
            )

    def _offer_past_cases(self, found: list[Summary]) -> None:
        school, search = self._school, field("Find a case", "Find a case…")
        columns = ("Date", "Case", "Series", "Rulebook", "Outcome", "On review")
        table = TextTable("Past cases", columns, right=(), empty="No case has been ruled yet")
        table.show_rows(map(_past_row, found))
        table.choose_where(lambda _: True)
        note = "The trades and the market are kept. Firms, people, notes, attachments and file names are not."
        body = column(search, (table, 1), label(note, "muted", wrap=True))
        sheet = Sheet("Make a scenario from a past case", body, "Use this case", width=1040, fill=True)

        def use() -> None:
            real, number = school.real, table.current()
            if real is None or number is None:
                sheet.show_error("Pick a case in the list.")
                return
            load = partial(casework.load, real.desk, number)
            school.run(
                lambda: document_of(scenario_from(load(), real.desk.store.blob)), self._open_editor, sheet
            )

        search.textChanged.connect(table.set_filter)
        table.activated.connect(use)
        self._host.open(sheet).accepted.connect(use)


def _scenario_row(one: Listed) -> Row:
    source = "Course" if one.shipped else "Yours"
    return Row((one.title, rulebook_names(one), LEVELS[one.scenario.level], source), one)


def _past_row(one: Summary) -> Row:
    cells = str(one.day), one.number, one.title, one.rulebook, one.outcome, str(one.facts.get("decision", ""))
    return Row(cells, one.number)


def _set_row(one: Assignment) -> Row:
    trainees = ", ".join(one.trainees) or "everyone"
    return Row((one.name, str(len(one.scenarios)), one.mode, f"{one.pass_mark}%", trainees), one)
