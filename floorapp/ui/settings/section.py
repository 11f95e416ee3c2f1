"""What every section of the Settings page has: a heading, a place for results, and forms."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeVar

from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from floorapp.desk.admin import administration
from floorapp.desk.admin.administration import Applied
from floorapp.desk.samples import PRACTICE_PASSPHRASE
from floorapp.ui.kit.controls import button, card, column, divider, label, row
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.forms import Values as Values

T = TypeVar("T")

ADMIN = Field("admin", "Administrator's passphrase", "passphrase", required=True)


class Setting(QWidget):
    """One line of a card: what it is, how it stands, and what can be done about it."""

    def __init__(self, name: str, *controls: QWidget, about: str = "") -> None:
        super().__init__()
        self.value = label(wrap=True)
        self.value.hide()
        words = column(label(name, "strong"), self.value, spacing=2)
        if about:
            words.addWidget(label(about, "muted", wrap=True))
        self.setLayout(row((words, 1), 24, *controls, margins=(4, 2, 4, 2)))

    def show_value(self, text: str) -> None:
        self.value.setText(text)
        self.value.show()


def settings_card(*lines: QWidget) -> QFrame:
    return card(*[part for line in lines for part in (divider(), line)][1:], spacing=10)


class Section(QWidget):
    title: ClassVar[str]
    about: ClassVar[str]

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__()
        self.link, self.desk, self.host = link, link.desk, host
        self.banner = Banner(dismissable=True)
        heading = column(label(self.title, "title"), label(self.about, "muted", wrap=True), spacing=2)
        self.body = column(heading, self.banner, spacing=10, margins=(20, 16, 20, 16))
        self.setLayout(self.body)
        self._for_a_row: list[tuple[QPushButton, TextTable, Callable[[Any], bool]]] = []

    def refresh(self) -> None:
        """Shows the desk's settings as they now are."""
        self._enable()

    def shut_down(self) -> None:
        """Stops whatever the section has running."""

    def row_button(
        self,
        text: str,
        table: TextTable,
        action: Callable[[Any], object],
        when: Callable[[Any], bool] = lambda _: True,
    ) -> QPushButton:
        """A button that acts on the picked row, and waits for one."""
        made = button(text, lambda: action(table.current()))
        self._for_a_row.append((made, table, when))
        table.selectionModel().selectionChanged.connect(self._enable)
        return made

    def _enable(self) -> None:
        for made, table, when in self._for_a_row:
            made.setEnabled(table.current() is not None and when(table.current()))

    def ask(
        self,
        title: str,
        fields: Sequence[Field],
        submit: str,
        job: Callable[[Values], T],
        done: Callable[[T], object] | None = None,
        *,
        danger: bool = False,
        slow: bool = False,
    ) -> Form:
        """Runs `job` on what was typed. With no `done`, the section says what was logged."""
        if self.desk.settings.mark == "PRACTICE" and any(one.kind == "passphrase" for one in fields):
            fields = [
                *fields,
                note(f"At a practice desk, every passphrase starts as “{PRACTICE_PASSPHRASE}”."),
            ]
        form = Form(title, fields, submit, width=520, danger=danger)

        def finished(result: T) -> None:
            self.refresh()
            (done or self._say_logged)(result)

        form.submitted.connect(
            lambda values: self.link.run(lambda: job(values), finished, form, owner=self, slow=slow)
        )
        self.banner.clear()
        return self.host.open(form)

    def _say_logged(self, result: object) -> None:
        if isinstance(result, Applied):
            self._say_applied(result)
        else:
            self.banner.show_message("good", "Saved, and entered in the log of changes.")

    def _say_applied(self, applied: Applied) -> None:
        if applied.problems:
            text = "\n".join(("Saved, but it has not reached every open case.", *applied.problems[:3]))
            self.banner.show_message("warn", text, ("Try again", self._apply_again))
        elif applied.changed:
            more = f" and {len(applied.changed) - 6} more" if len(applied.changed) > 6 else ""
            self.banner.show_message("good", f"Saved, and applied to {', '.join(applied.changed[:6])}{more}.")
        else:
            self.banner.show_message("good", "Saved. No open case is affected.")

    def _apply_again(self) -> None:
        actor = self.link.actor
        self.link.run(
            lambda: administration.apply_to_open_cases(self.desk, actor), self._say_applied, owner=self
        )


def note(text: str) -> Field:
    return Field("", text, "note")
