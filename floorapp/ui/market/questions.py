"""What an import asks, or has to tell, that does not fit on one line."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtWidgets import QPlainTextEdit

from floorapp.feeds.layout import Ambiguous, BadRows
from floorapp.ui.kit.controls import button, column, label
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.market.words import counted

SKIP = "Skip this file"


def question_sheet(asked: Ambiguous, answer: Callable[[object], None]) -> Sheet:
    """No choice is made beforehand: a wrong guess would misread every row."""
    if not asked.choices:
        return _date_sheet(asked, answer)
    sheet = Sheet(asked.question, column(label(asked.cause, wrap=True)), "", SKIP, width=520)

    def chooser(value: object) -> Callable[[], None]:
        def choose() -> None:
            sheet.finish()
            answer(value)

        return choose

    for choice in asked.choices:
        sheet.body.addWidget(button(choice.label, chooser(choice.value)))
    return sheet


def _date_sheet(asked: Ambiguous, answer: Callable[[object], None]) -> Sheet:
    fields = [Field("", asked.cause, "note"), Field("date", "Date", placeholder="2025-03-04", required=True)]
    form = Form(asked.question, fields, "Import", SKIP, width=520)

    def submitted(values: dict[str, str]) -> None:
        try:
            day = date.fromisoformat(values["date"])
        except ValueError:
            form.show_error("Write the date as year, month and day, such as 2025-03-04.", "date")
        else:
            form.finish()
            answer(day)

    form.submitted.connect(submitted)
    return form


def bad_rows_sheet(bad: BadRows, without_them: Callable[[], None], remap: Callable[[], None]) -> Sheet:
    table = TextTable("Bad rows", ("Line", "Series or symbol", "What is wrong"), right=[0], many=True)
    table.show_rows(Row((f"{row.line:,}", row.subject, row.cause)) for row in bad.rows)
    table.setMinimumHeight(min(330, 60 + 25 * len(bad.rows)))
    them = "it" if len(bad.rows) == 1 else "them"
    advice = (
        f"Nothing has been imported. Correct the file and open it again, or import it without {them}."
        " A row that is left out shows as a warning on any case in its series, and on the record."
    )
    title = f"{bad.name}: {counted(len(bad.rows), 'row')} cannot be read"
    sheet = Sheet(title, column(label(advice, wrap=True), table), f"Import without {them}", SKIP, width=820)

    def then(action: Callable[[], None]) -> None:
        sheet.finish()
        action()

    sheet.accepted.connect(lambda: then(without_them))
    sheet.buttons.insertWidget(0, button("Check the columns…", lambda: then(remap), "quiet"))
    return sheet


def notes_sheet(title: str, notes: Sequence[str]) -> Sheet:
    text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    text.setAccessibleName(title)
    text.setPlainText("\n\n".join(notes))
    text.setMinimumHeight(260)
    return Sheet(title, text, "", "Close", width=720)
