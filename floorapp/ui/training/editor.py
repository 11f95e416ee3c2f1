"""Writes or changes a scenario. It is saved only when it plays, and its intended answer is the rule's."""

from copy import deepcopy
from functools import partial

import tomli_w
from PySide6.QtWidgets import QComboBox

from floorapp import toml_reading as read
from floorapp.desk.ruling.intake import rulebook_titles
from floorapp.errors import BadInput
from floorapp.training.course import Listed, keep_scenario
from floorapp.training.marking.debrief import sheet_of
from floorapp.training.marking.questions import Question
from floorapp.training.scenarios.reading import read_scenario
from floorapp.training.scenarios.scenario import Scenario
from floorapp.ui.kit.controls import STRETCH, Part, button, column, combo, label, panel, row, scrolled, tabs
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.worker import every
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.training import editor_entries as entries
from floorapp.ui.training.answer_form import AnswerForm
from floorapp.ui.training.editor_fields import Entry, EntryGrid, Table, TableList
from floorapp.ui.training.lobby import offer
from floorapp.ui.training.preview import Preview, Tried, tried
from floorapp.ui.training.school import School

_NAME = "This scenario"
_TRY_MS = 400


class ScenarioEditor(Sheet):
    def __init__(self, school: School, host: SheetHost, document: Table, replacing: Listed | None) -> None:
        self._school, self._host, self._replacing = school, host, replacing
        self.document, self.tabs, self._case = (
            deepcopy(document),
            tabs("Parts of the scenario", {}),
            combo("Case"),
        )
        self._answers = WrappedTable("Intended answer", ("Question", "Answer"))
        self._drop = button("Remove this case", self._remove_case)
        cases = row(self._case, button("Add a copy of this case", self._add_case), self._drop, STRETCH)
        self.preview = Preview()
        self._tried: tuple[Table, int] | None = None
        body = row((column(cases, (self.tabs, 1)), 3), (self.preview, 2), spacing=14)
        super().__init__("Write a scenario", body, "Check and save", width=1800, fill=True)
        self.draft_key, self._key = "", f"Scenario: {replacing.title if replacing else ''}"
        self._case.activated.connect(self._build)
        self.accepted.connect(self._save)
        self._list_cases(0)
        self._untouched = deepcopy(self.document)
        if kept := host.drafts.get(self._key):
            self.error.show_message(
                "info", "An earlier draft was not saved.", ("Take it up", partial(self._take_up, kept))
            )
        every(self, _TRY_MS, self.try_it)
        self.try_it()

    def _take_up(self, kept: dict[str, str]) -> None:
        try:
            self.document = read.parse_toml(kept.get("file", ""), "The draft").values
        except BadInput as error:
            self.show_error(error)
            return
        self.error.clear()
        self._list_cases(0)

    def try_it(self) -> None:
        """Whenever the writing has changed, it is kept as a draft, and the rule's answer is worked out."""
        document, at = self.document, self._case.currentIndex()
        if (document, at) == self._tried or not self._school.worker.idle:
            return
        self._tried = document, at = deepcopy(document), at
        if document != self._untouched:
            self._host.drafts.put(self._key, {"file": tomli_w.dumps(document)})

        def job() -> Tried:
            try:
                return tried(_read(document).cases[at])
            except BadInput as error:
                return Tried("NO ANSWER YET", warnings=tuple(error.problems))

        self._school.worker.run(job, self.preview.show_tried, self._school.failed, owner=self)

    def _done_with(self) -> None:
        self._untouched = self.document
        self._host.drafts.drop(self._key)

    def cancel(self) -> None:
        if self.document == self._untouched:
            super().cancel()
            return
        warning = label("What you have written has not been saved.", wrap=True)
        sheet = self._host.open(
            Sheet("Discard the changes?", warning, "Discard them", "Keep writing", danger=True)
        )
        sheet.accepted.connect(sheet.finish)
        sheet.accepted.connect(self._done_with)
        sheet.accepted.connect(self.finish)

    @property
    def _cases(self) -> list[Table]:
        cases: list[Table] = self.document["case"]
        return cases

    def _list_cases(self, picked: int) -> None:
        count = len(self._cases)
        offer(self._case, [(f"Case {at + 1} of {count}", str(at)) for at in range(count)])
        self._case.setCurrentIndex(picked)
        self._drop.setEnabled(len(self._cases) > 1)
        self._build()

    def _add_case(self) -> None:
        self._cases.append(deepcopy(self._cases[self._case.currentIndex()]))
        self._list_cases(len(self._cases) - 1)

    def _remove_case(self) -> None:
        del self._cases[self._case.currentIndex()]
        self._list_cases(0)

    def _build(self) -> None:
        case, in_view = self._cases[self._case.currentIndex()], max(self.tabs.currentIndex(), 0)
        dispute = "dispute" in case
        self._answers.setParent(self)
        while old := self.tabs.widget(0):
            self.tabs.removeTab(0)
            old.deleteLater()
        self._tab("Story", (EntryGrid(self.document, entries.STORY, 2), 1))
        self._dispute_tabs(case) if dispute else self._trade_tabs(case)
        calls = TableList(self._host, "call", case.setdefault("call", []), entries.call_entries(dispute))
        self._tab("Calls", (calls, 1))
        why = "Answer as the trainee should. Saving checks this against the rule, to catch a slip."
        asking = row(
            button("Answer the questions…", self._ask),
            button("Clear the answer", partial(self._keep_answer, {})),
            STRETCH,
        )
        self._tab("Intended answer", label(why, "muted", wrap=True), (self._answers, 1), asking)
        self._show_answer()
        self.tabs.setCurrentIndex(in_view)

    def _tab(self, title: str, *parts: Part) -> None:
        self.tabs.addTab(panel(column(*parts, margins=(0, 10, 0, 0))), title)

    def _trade_tabs(self, case: Table) -> None:
        rulebook = Entry("rulebook", "Rulebook", choices=rulebook_titles())
        self._tab("Request", EntryGrid(case, (rulebook, *entries.REQUEST)), STRETCH)
        self._tab("Trades", (TableList(self._host, "trade", case["trade"], entries.TRADE, copies=True), 1))
        orders = TableList(self._host, "complex order", case.setdefault("complex", []), entries.ORDER)
        self._tab("Orders", (orders, 1))
        if "tape" in case["market"]:
            kept = "This case carries the market as it was recorded, which cannot be edited."
            self._tab("Market", label(kept, "muted", wrap=True), STRETCH)
        else:
            plants = TableList(self._host, "fact", case["market"].setdefault("plant", []), entries.PLANT)
            caption = label("Facts planted in the tape, in order", "small")
            self._tab("Market", EntryGrid(case, entries.MARKET, 3), caption, (plants, 1))

    def _dispute_tabs(self, case: Table) -> None:
        self._tab("Complaint", (EntryGrid(case, entries.DISPUTE, 4), 1))
        replay = EntryGrid(case, entries.REPLAY, 4)
        settings = entries.setting_entries(case["replay"]["system"])
        self._tab("Order log", (replay, 1), EntryGrid(case, settings, 4))

        def system_changed() -> None:
            case["replay"].pop("settings", None)
            self._build()

        for box in replay.findChildren(QComboBox):
            box.currentIndexChanged.connect(system_changed)

    def _show_answer(self) -> None:
        answer = self._cases[self._case.currentIndex()].get("answer", {})
        self._answers.show_rows((key.replace("-", " ").capitalize(), text) for key, text in answer.items())

    def _keep_answer(self, answer: dict[str, str]) -> None:
        self._cases[self._case.currentIndex()]["answer"] = answer
        self._show_answer()

    def _ask(self) -> None:
        document, at = deepcopy(self.document), self._case.currentIndex()
        self.set_busy()
        self._school.worker.run(
            lambda: sheet_of(_read(document).cases[at]).questions,
            self._show_questions,
            partial(self._school.failed, sheet=self),
            owner=self,
        )

    def _show_questions(self, questions: tuple[Question, ...]) -> None:
        self.set_busy(False)
        form = AnswerForm(questions, self._cases[self._case.currentIndex()].get("answer"))
        sheet = self._host.open(Sheet("The intended answer", scrolled(form), "Keep the answer", fill=True))

        def keep() -> None:
            try:
                self._keep_answer(form.answers())
            except BadInput as error:
                sheet.show_error(error)
            else:
                sheet.finish()

        sheet.accepted.connect(keep)

    def _save(self) -> None:
        school, document = self._school, deepcopy(self.document)

        def saved(kept: Listed) -> None:
            self._done_with()
            school.said.emit("good", f'Saved "{kept.title}". It is now on offer to trainees.')

        school.run(lambda: keep_scenario(school.folder, _read(document), self._replacing), saved, self)


def _read(document: Table) -> Scenario:
    try:
        return read_scenario(read.Table(_pruned(document), _NAME))
    except BadInput as error:
        raise BadInput(*(problem.removeprefix(f"{_NAME}, ") for problem in error.problems[:6])) from error


def _pruned(table: Table) -> Table:
    """Without the tables that the editor has emptied."""
    kept: Table = {}
    for key, value in table.items():
        if isinstance(value, dict):
            value = _pruned(value)
        elif isinstance(value, list):
            value = [_pruned(each) if isinstance(each, dict) else each for each in value]
        if value not in ({}, []):
            kept[key] = value
    return kept
