"""Confirming the rule figures that were shipped unchecked."""

from floorapp.desk.admin import administration
from floorapp.desk.admin.administration import Unchecked
from floorapp.desk.changes import FigureConfirmed
from floorapp.market.times import day_of
from floorapp.ui.kit.controls import STRETCH, card, label, row
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import ADMIN, Section, note


def _rulebooks(one: Unchecked) -> str:
    families = {name.partition("-")[0] for name in one.rulebooks}
    return f"{families.pop()} (all)" if len(families) == 1 < len(one.rulebooks) else ", ".join(one.rulebooks)


class FiguresSection(Section):
    title = "Rule figures"
    about = (
        "These figures have not been compared with an exchange's own text, and rulings say so. "
        "Compare each with your rulebook, then confirm it. Shift and Ctrl pick several."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.figures = administration.unchecked_figures()
        self.table = TextTable(
            self.title,
            ("Standing", "Figure", "Value", "Citation", "Rulebooks"),
            right=(),
            empty="Every figure has been checked.",
            many=True,
        )
        self._count, self._name, self._detail = label(), label(role="strong", wrap=True), label(wrap=True)
        confirm = self.row_button(
            "Confirm…", self.table, lambda _: self._confirm(True), lambda _: bool(self._picked(False))
        )
        take_back = self.row_button(
            "Take back…", self.table, lambda _: self._confirm(False), lambda _: bool(self._picked(True))
        )
        self.body.addLayout(row(self._count, STRETCH, confirm, take_back))
        self.body.addWidget(self.table, 1)
        self.body.addWidget(card(self._name, self._detail, spacing=4))
        self.table.chosen.connect(self._explain)

    def refresh(self) -> None:
        confirmed = [one for one in self.figures if one.confirmed_in(self.desk.settings)]
        self._count.setText(f"{len(confirmed)} of {len(self.figures)} confirmed")
        self.table.show_rows(
            Row(
                (
                    "✓ Confirmed" if one in confirmed else "Unchecked",
                    one.figure.label,
                    str(one.figure),
                    one.figure.cite,
                    _rulebooks(one),
                ),
                one,
                tone="good" if one in confirmed else "",
            )
            for one in self.figures
        )
        if self.table.current() is not None or self.table.choose_where(lambda _: True):
            self._explain(self.table.current())
        super().refresh()

    def _explain(self, one: Unchecked) -> None:
        lines = [f"Value: {one.figure}", f"Source: {one.figure.source}"]
        if len(one.rulebooks) > 1:
            lines.append(
                f"It is shared by {' and '.join(one.rulebooks)}, and is confirmed for them together."
            )
        if one.confirmed_in(self.desk.settings):
            lines += [
                f"Confirmed by {entry.actor} on {day_of(entry.time)} against: {change.against}"
                for entry, change in self.desk.history
                if isinstance(change, FigureConfirmed)
                and (change.key, change.rulebooks) == (one.key, one.rulebooks)
            ][-1:]
        self._name.setText(f"{one.figure.label}, {one.figure.cite}")
        self._detail.setText("\n".join(lines))

    def _picked(self, confirmed: bool) -> list[Unchecked]:
        return [one for one in self.table.selected() if one.confirmed_in(self.desk.settings) == confirmed]

    def _confirm(self, confirmed: bool) -> None:
        figures = self._picked(not confirmed)
        count = "this figure" if len(figures) == 1 else f"{len(figures)} figures"
        listed = [note(f"{one.figure.label}, {one.figure.cite}: {one.figure}") for one in figures]
        hint = (
            "If your rulebook gives another figure, do not confirm this one."
            if confirmed
            else "Cases that are already open keep the figure as confirmed."
        )
        against = Field(
            "against", "The text that you compared with" if confirmed else "Reason", hint=hint, required=True
        )
        self.ask(
            f"Confirm {count}" if confirmed else f"Mark {count} unchecked again",
            [*listed, against, ADMIN],
            "Confirm" if confirmed else "Take back",
            lambda values: administration.confirm_figures(
                self.desk, values["admin"], figures, values["against"], confirmed=confirmed
            ),
        )
