"""Every figure of the rules on one page, to be checked against the exchange's rulebook and changed."""

from PySide6.QtCore import QTimer

from floorapp.cases.parameters import load_figures, shipped_names
from floorapp.desk.admin import figures
from floorapp.desk.admin.figures import Listed
from floorapp.desk.admin.figures_trial import Trial, try_on_past_cases
from floorapp.desk.admin.figures_typed import BANDS_HINT, spelled
from floorapp.desk.changes.figures import FigureChanged, FigureConfirmed
from floorapp.desk.ruling.deciding import figures_for
from floorapp.market.times import day_of
from floorapp.ui.kit.controls import STRETCH, card, check, combo, label, row, scrolled
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import ADMIN, Section, Values, note

_MOST_LISTED = 6
_UNITS = {"clock": "Time (ET)", "bands": "Bands", "count": "Number", "times": "Times"}


def _standing(one: Listed) -> str:
    if one.figure.changed and one.figure.checked:
        return "Changed"
    return "✓ Confirmed" if one.is_confirmed else "Checked" if one.figure.checked else "† Unchecked"


class FiguresSection(Section):
    title = "Rule figures"
    about = (
        "Go down the list with your rulebook open. Confirm what agrees, and change what does not. "
        "A ruling marks † on each figure that nobody has checked. Shift and Ctrl pick several."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.figures: list[Listed] = []
        names = sorted(shipped_names(), key=self._in_force_first)
        self.rulebook = combo(
            "Rulebook", [(figures_for(self.desk.settings, name).title, name) for name in names]
        )
        self._unchecked_only = check("Only unchecked")
        self.table = WrappedTable(self.title, ("Standing", "Citation", "Figure", "Value"), wide=2)
        self.table.empty = "Every figure has been checked."
        self.table.setSelectionMode(self.table.SelectionMode.ExtendedSelection)
        self._count, self._name, self._detail = label(), label(role="strong", wrap=True), label(wrap=True)
        buttons = (
            self.row_button(
                "Confirm…", self.table, lambda _: self._confirm(True), lambda _: bool(self._picked(True))
            ),
            self.row_button(
                "Take back…", self.table, lambda _: self._confirm(False), lambda _: bool(self._picked(False))
            ),
            self.row_button("Change…", self.table, self._change),
            self.row_button(
                "Withdraw the change…", self.table, self._withdraw, lambda one: bool(one.changes)
            ),
            self.row_button("Paste the paragraph…", self.table, self._paste),
        )
        detail = card(self._name, self._detail, STRETCH, spacing=4)
        self.body.addLayout(row(self.rulebook, self._unchecked_only, STRETCH, self._count))
        self.body.addWidget(self.table, 5)
        self.body.addLayout(row(*buttons, STRETCH))
        self.body.addWidget(scrolled(detail), 2)
        self.table.chosen.connect(self._explain)
        self.rulebook.currentIndexChanged.connect(self.refresh)
        self._unchecked_only.toggled.connect(self.refresh)

    def _in_force_first(self, name: str) -> tuple[bool, int]:
        rule = load_figures(name)
        return not rule.in_force(
            day_of(self.desk.now())
        ), -rule.first_day.toordinal() if rule.first_day else 0

    def refresh(self) -> None:
        picked, place = self.table.current(), max(self.table.currentIndex().row(), 0)
        every = figures.listed(self.desk.settings, day_of(self.desk.now()))
        own = {one.key: one for one in every if self.rulebook.currentData() in one.rulebooks}
        self.figures = [own[key] for key in load_figures(self.rulebook.currentData()).by_key if key in own]
        shown = [one for one in self.figures if not (one.figure.checked and self._unchecked_only.isChecked())]
        self._count.setText(
            f"{sum(one.figure.checked for one in self.figures)} of {len(self.figures)} checked"
        )
        self.table.show_rows(
            Row(
                (_standing(one), one.figure.cite, one.figure.label, str(one.figure)),
                one,
                tone="good" if one.is_confirmed or one.figure.changed else "",
            )
            for one in shown
        )
        if self.table.current() is None and shown:
            same = [one for one in shown if picked and one.key == picked.key]
            wanted = same[0] if same else shown[min(place, len(shown) - 1)]
            self.table.choose_where(lambda one: one == wanted)
        self._explain(self.table.current())
        super().refresh()

    def _explain(self, one: Listed | None) -> None:
        self._name.setText(f"{one.figure.label}, {one.figure.cite}" if one else "")
        self._detail.setText("\n".join(self._facts(one)) if one else "")

    def _facts(self, one: Listed) -> list[str]:
        figure = one.figure
        lines = [
            f"Value: {spelled(figure).replace(chr(10), '; ') if figure.bands else figure}",
            f"Source: {figure.source}",
        ]
        if one.changes:
            lines.append(f"As shipped: {one.shipped}")
        lines += [f"From {change.since}: {change.shown}. Reason: {change.reason}" for change in one.changes]
        if one.is_confirmed:
            lines += [
                f"Confirmed by {entry.actor} on {day_of(entry.time)} against: {change.against}"
                for entry, change in self.desk.history
                if isinstance(change, FigureConfirmed) and (one.rulebooks[0], one.key) in change.places
            ][-1:]
        if len(one.rulebooks) > 1:
            lines.append(f"{' and '.join(one.rulebooks)} share it. What you do here holds for both.")
        return [*lines, f"Your rulebook's words: {figure.paragraph}"] if figure.paragraph else lines

    def _picked(self, to_confirm: bool) -> list[Listed]:
        return [
            one
            for one in self.table.selected()
            if (not one.figure.checked if to_confirm else one.is_confirmed)
        ]

    def _confirm(self, confirmed: bool) -> None:
        picked = self._picked(confirmed)
        count = "this figure" if len(picked) == 1 else f"{len(picked)} figures"
        listed = [note(f"{one.figure.label}, {one.figure.cite}: {one.figure}") for one in picked]
        hint = (
            "You confirm the value shown. If it ever changes, the figure is unchecked again."
            if confirmed
            else ""
        )
        against = Field(
            "against", "The text that you compared with" if confirmed else "Reason", hint=hint, required=True
        )
        self.ask(
            f"Confirm {count}" if confirmed else f"Mark {count} unchecked again",
            [*listed, against, ADMIN],
            "Confirm" if confirmed else "Take back",
            lambda values: figures.confirm(
                self.desk, values["admin"], picked, values["against"], confirmed=confirmed
            ),
        )

    def _change(self, one: Listed, typed: Values | None = None) -> None:
        figure, today = one.figure, day_of(self.desk.now())
        typed = typed or {
            "value": spelled(figure),
            "cite": figure.cite,
            "since": str(today),
            "reason": "",
            "source": "",
        }
        caption = _UNITS.get(figure.unit, figure.unit.capitalize())
        if figure.unit == "clause":
            value = note(f"{figure} This provision has no number, so only its citation can change.")
        else:
            hint = BANDS_HINT if figure.bands else ""
            value = Field(
                "value",
                caption,
                "lines" if figure.bands else "text",
                typed["value"],
                hint=hint,
                required=True,
            )

        def tried(values: Values) -> tuple[Values, FigureChanged, Trial]:
            since, why = figures.typed_day(values["since"]), (values["reason"], values["source"])
            made = figures.proposed(
                self.desk.settings, one, values.get("value", ""), values["cite"], since, *why
            )
            return values, made, try_on_past_cases(self.desk, made)

        form = self.ask(
            f"Change: {figure.label}",
            [
                value,
                Field("cite", "Citation", value=typed["cite"], required=True),
                Field("since", "For trades from", value=typed["since"], required=True),
                Field("reason", "Reason", value=typed["reason"], required=True),
                Field(
                    "source",
                    "Source",
                    value=typed["source"],
                    placeholder="A filing, or your rulebook's edition",
                    required=True,
                ),
            ],
            "Try it on past cases",
            tried,
            lambda result: self._show_trial(one, *result),
            slow=True,
        )
        if figure.bands:
            lines = form.inputs["value"]
            lines.setFixedHeight(lines.fontMetrics().lineSpacing() * (len(figure.bands) + 2))

    def _show_trial(self, one: Listed, typed: Values, made: FigureChanged, trial: Trial) -> None:
        count = len(trial.differences)
        said = f"Past cases that would come out otherwise: {count or 'none'} of {trial.tried:,}."
        said = said if trial.tried else "The desk has no past case to try it on."
        said += f" {trial.untried:,} more could not be tried." if trial.untried else ""
        form = self.ask(
            f"Make this change? {one.figure.label}",
            [
                note(f"From {made.since}, it is {made.shown}."),
                note(f"{said} A signed ruling never changes. An unsigned case of that day or later follows."),
                ADMIN,
            ],
            "Make the change",
            lambda values: figures.change(self.desk, values["admin"], made),
        )
        form.cancel_button.setText("Back")
        form.cancelled.connect(lambda: QTimer.singleShot(0, self, lambda: self._change(one, typed)))
        if count:
            table = TextTable("Cases that would differ", ("Case", "Was", "Would be", "Effect"), right=())
            table.show_rows(
                (
                    case.number,
                    case.was,
                    case.would_be,
                    "it follows" if case.moves else "signed" if case.signed else "it stays",
                )
                for case in trial.differences
            )
            table.setFixedHeight(table.verticalHeader().defaultSectionSize() * (min(count, _MOST_LISTED) + 2))
            form.body.insertWidget(2, table)

    def _withdraw(self, one: Listed) -> None:
        made = one.changes[-1]
        self.ask(
            f"Withdraw the change from {made.since}",
            [
                note(f"{one.figure.label}: it was changed to {made.shown}."),
                Field("reason", "Reason", required=True),
                ADMIN,
            ],
            "Withdraw",
            lambda values: figures.withdraw(self.desk, values["admin"], made, values["reason"]),
            danger=True,
        )

    def _paste(self, one: Listed) -> None:
        hint = f"The screen and the record show it beside each step that cites {one.figure.cite}."
        form = self.ask(
            f"Your rulebook's paragraph: {one.figure.label}",
            [Field("text", "The paragraph", "lines", one.figure.paragraph, hint=hint), ADMIN],
            "Save",
            lambda values: figures.paste(self.desk, values["admin"], one, values["text"]),
        )
        form.inputs["text"].setFixedHeight(220)
