"""Declaring, ending and withdrawing halts and unusual markets."""

from floorapp.desk.admin import administration
from floorapp.desk.admin.administration import Applied
from floorapp.desk.changes.floor import DECLARATION_KINDS, Declared
from floorapp.market.times import Instant, day_of, parse_time, show_time, wall_time, whole_second
from floorapp.rules.request import Declaration
from floorapp.ui.kit.controls import STRETCH, button, row
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import Section, Values, note

_TIME_HINT = "A time today, such as 10:15:00, or a date and a time, such as 2004-06-08 10:15:00."


class DeclarationsSection(Section):
    title = "Halts and unusual markets"
    about = (
        "Each applies to the trades in its span: in the cases that are open now, and in those opened later. "
        "A signed ruling never changes."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.table = TextTable(
            self.title,
            ("What", "Class", "From", "Until", "Declared by", "Reason"),
            right=(),
            empty="No halt or unusual market has been declared.",
        )
        self.body.addLayout(
            row(
                button("Declare a halt…", lambda: self._declare(halt=True)),
                button("Declare an unusual market…", lambda: self._declare(halt=False)),
                STRETCH,
                self.row_button("End…", self.table, self._end),
                self.row_button("Withdraw…", self.table, self._withdraw),
            )
        )
        self.body.addWidget(self.table, 1)
        self.table.activated.connect(self._end)

    def refresh(self) -> None:
        origins = {
            _identity(change.declaration): (entry.actor, change.reason)
            for entry, change in self.desk.history
            if isinstance(change, Declared)
        }
        newest = sorted(self.desk.settings.declarations, key=lambda made: (made.end is not None, -made.start))
        self.table.show_rows(
            Row(
                (
                    DECLARATION_KINDS[made.kind],
                    made.option_class or "All classes",
                    show_time(made.start),
                    "Not ended" if made.end is None else show_time(made.end),
                    *origins[_identity(made)],
                ),
                made,
                marked=made.end is None,
            )
            for made in newest
        )
        if self.table.current() is None:
            self.table.choose_where(lambda _: True)
        super().refresh()

    def _authority(self) -> list[Field]:
        settings = self.desk.settings
        people = [(one.name, one.name) for one in settings.serving("floor-official")]
        people.append((f"{settings.administrator} (the administrator)", ""))
        here = self.link.actor if self.link.actor in dict(people) else ""
        return [
            Field("by", "On the authority of", "choice", here, people),
            Field("passphrase", "Their passphrase", "passphrase", required=True),
        ]

    def _now(self) -> str:
        return wall_time(whole_second(self.link.now()))

    def _time(self, text: str) -> Instant:
        return parse_time(text, day_of(self.desk.now()))

    def _declare(self, *, halt: bool) -> None:
        def declare(values: Values) -> Applied:
            made = Declaration(
                "halt" if halt else "unusual-market",
                self._time(values["start"]),
                self._time(values["end"]) if values["end"] else None,
                values["class"] or None,
            )
            by = values["by"] or None
            return administration.declare(self.desk, by, values["passphrase"], made, values["reason"])

        fields = [
            Field("class", "Class", placeholder="Leave empty for all classes"),
            Field("start", "From (ET)", value=self._now(), hint=_TIME_HINT, required=True),
            Field("end", "Until (ET)", placeholder="Leave empty while it lasts"),
            Field("reason", "Reason", required=True),
            *self._authority(),
        ]
        self.ask("Declare a halt" if halt else "Declare an unusual market", fields, "Declare", declare)

    def _end(self, made: Declaration) -> None:
        end = self._now() if made.end is None else show_time(made.end)
        self.ask(
            f"End the {_name(made)}",
            [Field("end", "Until (ET)", value=end, hint=_TIME_HINT, required=True), *self._authority()],
            "End it",
            lambda values: administration.end_declaration(
                self.desk, values["by"] or None, values["passphrase"], made, self._time(values["end"])
            ),
        )

    def _withdraw(self, made: Declaration) -> None:
        self.ask(
            f"Withdraw the {_name(made)}",
            [
                note("For one declared in error. Open cases are worked out again as if it had never been."),
                Field("reason", "Reason", required=True),
                *self._authority(),
            ],
            "Withdraw it",
            lambda values: administration.withdraw_declaration(
                self.desk, values["by"] or None, values["passphrase"], made, values["reason"]
            ),
            danger=True,
        )


def _identity(made: Declaration) -> tuple[object, ...]:
    """What stays the same when it is ended."""
    return made.kind, made.start, made.option_class


def _name(made: Declaration) -> str:
    return f"{DECLARATION_KINDS[made.kind].lower()} in {made.option_class or 'all classes'}"
