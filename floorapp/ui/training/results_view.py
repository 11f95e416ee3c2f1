"""The class's results by trainee and by step, with their export and the completion record."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from floorapp.market.times import eastern
from floorapp.records.keys import Unlocked
from floorapp.training import standings, trainer
from floorapp.training.classroom import Assignment, Result, Signature
from floorapp.training.marking.debrief import Debrief, retold
from floorapp.ui.case.pdf_pages import show_pdf
from floorapp.ui.kit.bars import Bars
from floorapp.ui.kit.controls import STRETCH, button, card, column, combo, label, row, scrolled
from floorapp.ui.kit.pdf_view import PdfView
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.training.debrief_view import DebriefView
from floorapp.ui.training.lobby import offer
from floorapp.ui.training.school import School, ask_for_file
from floorapp.ui.training.signing import ask_for_key

_WHOLE_CLASS = "The whole class"


class ResultsView(QWidget):
    def __init__(self, school: School, host: SheetHost, name: str) -> None:
        super().__init__()
        self._school, self._host, self._name = school, host, name
        self.set = combo("Set")
        columns = ("Trainee", "Sittings", "Marks", "Passed", "Weakest step")
        self.trainees = TextTable("Results by trainee", columns, right=(1, 2, 3), sortable=False)
        headings = ("Finished", "Trainee", "Scenario", "Mode", "Marks", "Signed by")
        self.sittings = TextTable("Sittings", headings, right=[4], empty="Nobody has finished a sitting yet")
        self.steps, self._whose = Bars("Results by step", "No results yet"), label("", "heading")
        self.set.setMinimumWidth(220)
        top = row(
            label("Set", "muted"),
            self.set,
            STRETCH,
            button("Open the sitting", self._open),
            button("Sign the result…", self._sign),
            button("Export as CSV…", self._export),
            button("Completion record…", self._complete, "primary"),
        )
        left = column((card(self.trainees, margins=1), 1), (card(self.sittings, margins=1), 1))
        right = card(self._whose, (scrolled(self.steps), 1))
        self.setLayout(column(top, (row((left, 3), (right, 2), spacing=10), 1), margins=(0, 8, 0, 0)))
        self.sittings.activated.connect(self._open)
        self.set.activated.connect(self._refresh)
        self.trainees.chosen.connect(self._show_trainee)
        school.changed.connect(self._refresh)
        self._refresh()

    def _assignment(self) -> Assignment | None:
        return self._school.assignment(self.set.currentData())

    def _results(self, trainee: str = "") -> list[Result]:
        chosen, results = self._assignment(), self._school.register.results
        if chosen:
            results = [
                one for one in results if one.scenario in chosen.scenarios and chosen.is_for(one.trainee)
            ]
        return standings.of_trainee(results, trainee) if trainee else results

    def _refresh(self) -> None:
        sets = self._school.register.assignments
        offer(self.set, [("Every sitting", ""), *((one.name, one.name) for one in sets)])
        chosen, rows = self._assignment(), []
        for name in ("", *standings.trainees(self._results(), [chosen] if chosen else sets)):
            own = self._results(name)
            marks = sum(len(one.marks) for one in own)
            share = f"{100 * sum(one.earned for one in own) // marks}%" if marks else ""
            done = (
                f"{len(standings.passed(own, chosen))} of {len(chosen.scenarios)}" if chosen and name else ""
            )
            weakest = "".join(tally.label for tally in standings.weakest(own, 1))
            rows.append(Row((name or _WHOLE_CLASS, str(len(own)), share, done, weakest), (name,)))
        self.trainees.show_rows(rows)
        if self.trainees.current() is None:
            self.trainees.choose(("",))
        self._show_trainee()

    def _trainee(self) -> str:
        return str((self.trainees.current() or ("",))[0])

    def _show_trainee(self) -> None:
        results = self._results(self._trainee())
        tallies, weak = standings.by_step(results), {tally.topic for tally in standings.weakest(results)}
        self._whose.setText(f"Right at each step: {self._trainee() or _WHOLE_CLASS.lower()}")
        self.steps.show_bars(
            [tally.label for tally in tallies],
            [tally.percent for tally in tallies],
            [at for at, tally in enumerate(tallies) if tally.topic in weak],
            [tally.score for tally in tallies],
        )
        self.sittings.show_rows(
            Row(
                (
                    f"{eastern(one.time):%Y-%m-%d %H:%M}",
                    one.trainee,
                    one.scenario,
                    one.mode,
                    one.score,
                    _signed(one),
                ),
                one,
            )
            for one in reversed(results)
        )

    def _picked(self) -> Result | None:
        result: Result | None = self.sittings.current()
        if result is None:
            self._school.said.emit("warn", "Pick a sitting in the list first.")
        return result

    def _open(self) -> None:
        def show(debrief: Debrief, trainee: str) -> None:
            sheet = Sheet("A sitting", DebriefView(debrief, trainee), "", "Close", width=2400, fill=True)
            sheet.title.hide()
            self._host.open(sheet)

        if (result := self._picked()) and (story := result.story):
            job = partial(retold, story, result.scenario, result.mode)
            self._school.run(job, partial(show, trainee=result.trainee))
        elif result:
            self._school.said.emit("warn", "This result is from a release that kept only the marks.")

    def _sign(self) -> None:
        school = self._school
        if result := self._picked():
            why = f"You vouch that {result.trainee} earned {result.score} on this sitting, unaided."

            def sign(key: Unlocked) -> None:
                school.run(lambda: school.classroom.add(self._name, [Signature.on(result, key)]))

            ask_for_key(school, self._host, "Sign the result", why, "Sign", sign)

    def _export(self) -> None:
        content = partial(standings.results_csv, self._results())
        self._school.save_as(self, "Export the results", "training-results.csv", content)

    def _complete(self) -> None:
        school, chosen, trainee = self._school, self._assignment(), self._trainee()
        if chosen is None or not trainee:
            school.said.emit("warn", "A completion record is for one trainee and one set. Choose both first.")
            return
        school.run(
            lambda: trainer.completion_record(school.classroom, chosen, trainee),
            lambda unsigned: self._host.open(CompletionSheet(school, self._host, unsigned)),
        )


def _signed(result: Result) -> str:
    return result.signer or "not signed" * (result.mode == "exam")


class CompletionSheet(Sheet):
    def __init__(self, school: School, host: SheetHost, unsigned: bytes) -> None:
        self._school, self._unsigned, pages = school, unsigned, PdfView("The completion record")
        super().__init__("The completion record", pages, "Sign it…", width=900, fill=True)
        show_pdf(pages, unsigned)
        why = "You vouch that the trainee has completed this set."
        self.accepted.connect(
            lambda: ask_for_key(school, host, "Sign the record", why, "Sign and save…", self._ask_where)
        )

    def _ask_where(self, key: Unlocked) -> None:
        school = self._school

        def save(path: Path) -> None:
            school.run(
                lambda: trainer.sign_completion(school.classroom, self._unsigned, key, path),
                lambda _: school.said.emit("good", f"Signed and saved {path.name}."),
                self,
            )

        ask_for_file(self.window(), "Save the record", "PDF (*.pdf)", save, "training-completed.pdf")
