"""Extra closures, and the classes that close later than the rest."""

from datetime import date

from floorapp.desk.admin import administration
from floorapp.desk.admin.figures import typed_day
from floorapp.desk.admin.figures_typed import typed_time
from floorapp.desk.ruling.deciding import closes_for
from floorapp.market.calendar import REGULAR_CLOSE
from floorapp.market.hours import LATE_CLOSES, SETTLED_ON_THE_CLOSE
from floorapp.market.times import day_of
from floorapp.ui.kit.controls import STRETCH, button, column, label, row
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import ADMIN, Section


class CalendarSection(Section):
    title = "Closures and closes"
    about = (
        "Weekends, the stock market's holidays and its short days are already known. So are the classes that "
        "traded until 16:15 when this release was made: check that list. "
        "What is added here moves the deadlines of open cases, and of later ones."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.closures = TextTable("Extra closures", ("Date", "Day"), right=(), empty="No extra closure.")
        self.closes = TextTable(
            "Later closes",
            ("Class", "Closes at", "Set by"),
            right=(),
            empty="Every class closes at 16:00 ET.",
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
        closes = LATE_CLOSES | closes_for(settings, day_of(self.desk.now()))
        self.closes.show_rows(
            Row(
                (
                    name,
                    f"{close:%H:%M} ET" + "; 16:00 on expiry" * (name in SETTLED_ON_THE_CLOSE),
                    "this desk" if name in settings.class_closes else "Floorapp †",
                ),
                name,
            )
            for name, close in sorted(closes.items())
            if close != REGULAR_CLOSE
        )
        super().refresh()

    def _add_closure(self) -> None:
        self.ask(
            "Add a day on which the exchange is closed",
            [Field("day", "Date", placeholder="2004-06-11", required=True), ADMIN],
            "Add",
            lambda values: administration.set_closure(self.desk, values["admin"], typed_day(values["day"])),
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
                self.desk, values["admin"], values["class"], typed_time(values["close"])
            ),
        )

    def _remove_close(self, option_class: str) -> None:
        self.ask(
            f"Return {option_class} to the regular close",
            [ADMIN],
            "Remove",
            lambda values: administration.set_class_close(
                self.desk, values["admin"], option_class, REGULAR_CLOSE
            ),
            danger=True,
        )
