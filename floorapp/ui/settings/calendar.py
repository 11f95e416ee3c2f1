"""Extra closures, and the classes that close later than the rest."""

from datetime import date, time

from floorapp.desk.admin import administration
from floorapp.errors import BadInput
from floorapp.ui.kit.controls import STRETCH, button, column, label, row
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import ADMIN, Section


class CalendarSection(Section):
    title = "Closures and closes"
    about = (
        "Weekends, the stock market's holidays and its short days are already known. "
        "What is added here moves the deadlines of open cases, and of later ones."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.closures = TextTable("Extra closures", ("Date", "Day"), right=(), empty="No extra closure.")
        self.closes = TextTable(
            "Later closes", ("Class", "Closes at"), right=(), empty="Every class closes at 16:00 ET."
        )
        days = row(
            label("Extra closures", "strong"),
            STRETCH,
            button("Add a closure…", self._add_closure),
            self.row_button("Remove the closure…", self.closures, self._remove_closure),
        )
        classes = row(
            label("Later closes", "strong"),
            STRETCH,
            button("Set a later close…", self._set_close),
            self.row_button("Remove the close…", self.closes, self._remove_close),
        )
        self.body.addLayout(
            row((column(days, self.closures), 1), (column(classes, self.closes), 1), spacing=20), 1
        )

    def refresh(self) -> None:
        settings = self.desk.settings
        self.closures.show_rows(Row((str(day), f"{day:%A}"), day) for day in reversed(settings.closures))
        self.closes.show_rows(
            Row((name, f"{close:%H:%M} ET"), name) for name, close in sorted(settings.class_closes.items())
        )
        super().refresh()

    def _add_closure(self) -> None:
        self.ask(
            "Add a day on which the exchange is closed",
            [Field("day", "Date", placeholder="2004-06-11", required=True), ADMIN],
            "Add",
            lambda values: administration.set_closure(self.desk, values["admin"], _day(values["day"])),
        )

    def _remove_closure(self, day: date) -> None:
        self.ask(
            f"Remove the closure on {day}",
            [ADMIN],
            "Remove",
            lambda values: administration.set_closure(self.desk, values["admin"], day, closed=False),
            danger=True,
        )

    def _set_close(self) -> None:
        later = "On a short day, the class closes as much later than the rest."
        self.ask(
            "Set a class's later close",
            [
                Field("class", "Class", required=True),
                Field("close", "Closes at (ET)", value="16:15", hint=later, required=True),
                ADMIN,
            ],
            "Set",
            lambda values: administration.set_class_close(
                self.desk, values["admin"], values["class"], _close(values["close"])
            ),
        )

    def _remove_close(self, option_class: str) -> None:
        self.ask(
            f"Return {option_class} to the regular close",
            [ADMIN],
            "Remove",
            lambda values: administration.set_class_close(self.desk, values["admin"], option_class, None),
            danger=True,
        )


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise BadInput(f'"{text}" is not a date. Write it as 2004-06-11.') from None


def _close(text: str) -> time:
    hour, _, minute = text.partition(":")
    try:
        return time(int(hour), int(minute))
    except (ValueError, OverflowError):
        raise BadInput(f'"{text}" is not a time. Write it on the 24-hour clock, as 16:15.') from None
