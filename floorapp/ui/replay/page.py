"""The Replay page: what a rule required of a log, beside what happened."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from floorapp.cases.disputes.replay import source_of
from floorapp.desk.ruling import disputes
from floorapp.desk.ruling.deciding import figures_for
from floorapp.desk.settings import Settings
from floorapp.errors import BadInput, FloorappError
from floorapp.feeds.layout import NO_ANSWERS, Ambiguous, Layout
from floorapp.inputs.replay_file import read_replay_file
from floorapp.market.times import day_of
from floorapp.replay.lines import parse_events
from floorapp.replay.log import USUAL_SETTINGS, OrderLog, System, WidthSettings, YieldSettings
from floorapp.replay.report import first_day
from floorapp.replay.result import Replayed
from floorapp.replay.run import replay
from floorapp.rules.disputes.dispute import Shortfall
from floorapp.shipped import resource
from floorapp.store.entries import Summary
from floorapp.ui.kit.controls import ElidedLabel, button, column, label, panel, row, set_button_text
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.theme import set_tone
from floorapp.ui.link import DeskLink
from floorapp.ui.market.questions import notes_sheet, question_sheet
from floorapp.ui.replay.dispute_sheet import DisputeSheet
from floorapp.ui.replay.listing import Listing
from floorapp.ui.replay.log_sheet import SYSTEMS, LogSheet, problems_in_brief
from floorapp.ui.replay.viewer import ReplayViewer


def _run(log: OrderLog, settings: Settings) -> Listing:
    return Listing(replay(log, figures_for(settings, log.system, first_day(log))))


def _example(system: System, settings: Settings) -> Listing:
    return _run(
        replace(read_replay_file(resource("replays", f"{system}.toml")), source="a synthetic example"),
        settings,
    )


class ReplayPage(QWidget):
    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self._link, self._typed = link, ""
        self._title, self._source, self._count = (
            label(role="title"),
            ElidedLabel(role="muted"),
            label(role="strong"),
        )
        self._notes = button("Notes", self._show_notes, "quiet")
        self.banner = Banner("bad", dismissable=True)
        self.viewer = ReplayViewer(offers_findings=True)
        self.viewer.finding_wanted.connect(self._make_finding)
        examples = [
            button(name, partial(self._show_example, system), "quiet", f"Example: {name}")
            for system, name in SYSTEMS.items()
        ]
        heading = column(
            row(self._title, self._count, self._notes, None, spacing=12), self._source, spacing=0
        )
        bar = row(
            (heading, 1),
            row(label("Examples", "muted"), 4, *examples, spacing=0),
            8,
            button("Open a log…", self._choose_file),
            button("Type orders…", self._type_orders),
            button("System and settings…", self._change_settings),
        )
        self.sheets = SheetHost(panel(column(bar, self.banner, (self.viewer, 1), spacing=10, margins=12)))
        self.setLayout(column(self.sheets))
        self.setFocusProxy(self.viewer)
        self._show_example("pace")

    def receive(self, thing: Path | Replayed) -> None:
        """A replay file, an order log, or the replay that a case rests on."""
        if isinstance(thing, Replayed):
            self._link.run(partial(Listing, thing), self._show, owner=self)
        elif thing.suffix.lower() == ".toml":
            self.banner.show_message("info", f"Replaying {thing.name}…")
            job = partial(_from_file, thing, self._link.desk.settings)
            self._link.run(job, self._show, failed=self._failed, owner=self, slow=True)
        else:
            sheet = self.sheets.open(LogSheet(f"Replay {thing.name}", self._blank()))
            sheet.accepted.connect(lambda: self._read_table(sheet, thing, NO_ANSWERS))

    def _blank(self) -> OrderLog:
        """Another log's settings would be a guess, so only its system is offered."""
        return OrderLog(USUAL_SETTINGS[self._log.system], ())

    def _failed(self, error: FloorappError) -> None:
        self.banner.show_message("bad", problems_in_brief(error))

    def _show_example(self, system: System) -> None:
        self._show(_example(system, self._link.desk.settings))

    def _show(self, listing: Listing) -> None:
        replayed = listing.replayed
        self._log = log = replayed.log
        self._remarks = [
            *replayed.warnings,
            *(f"Reading: {one.name}. {one.text}" for one in listing.readings),
        ]
        count = len(listing.shortfalls)
        compared = replayed.compared or isinstance(log.settings, WidthSettings)
        clean = "✓ No difference" if compared else "No executions to compare"
        if isinstance(log.settings, YieldSettings):
            clean = f"{len(replayed.exercises):,} exercised, {len(replayed.manual):,} left to OCC"
        self._count.setText(f"≠ {count:,} difference{'s' * (count > 1)}" if count else clean)
        set_tone(self._count, "bad" if count else "good" if compared else "")
        self._title.setText(replayed.title)
        self._source.setText(f"{len(log.events):,} event{'s' * (len(log.events) > 1)}, from {source_of(log)}")
        set_button_text(self._notes, f"Notes ({len(self._remarks)})")
        self._notes.setVisible(bool(self._remarks))
        self.banner.show_message("warn", problems_in_brief("\n".join(log.remarks)))
        self.viewer.show_replay(listing)
        self.viewer.setFocus()

    def _show_notes(self) -> None:
        self.sheets.open(notes_sheet("What this replay leaves out, and how it reads the rule", self._remarks))

    def _choose_file(self) -> None:
        dialog = QFileDialog(self, "Open a replay file or an order log")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(lambda name: self.receive(Path(name)))
        dialog.open()

    def _replay(
        self,
        sheet: LogSheet,
        with_events: Callable[[OrderLog], OrderLog],
        failed: Callable[[FloorappError], None] | None = None,
    ) -> None:
        try:
            log = sheet.chosen()
        except BadInput as error:
            sheet.show_error(error)
        else:
            self._link.run(
                lambda: _run(with_events(log), self._link.desk.settings),
                self._show,
                sheet,
                failed=failed,
                owner=self,
                slow=True,
            )

    def _read_table(self, sheet: LogSheet, path: Path, layout: Layout) -> None:
        def with_events(log: OrderLog) -> OrderLog:
            from floorapp.inputs.order_log import read_order_log  # slow to import

            read = read_order_log(path, path.name, log.settings, layout)
            return replace(read, all_executions=log.all_executions, late_after=log.late_after)

        def failed(error: FloorappError) -> None:
            if isinstance(asked := error, Ambiguous):
                sheet.error.clear()
                self.sheets.open(question_sheet(asked, partial(answered, asked.field)))

        def answered(question: str, value: object) -> None:
            self._read_table(sheet, path, replace(layout, **{question: value}))  # type: ignore[arg-type]

        self._replay(sheet, with_events, failed)

    def _type_orders(self) -> None:
        """What was typed last is offered again, even if that sheet was cancelled."""
        sheet = self.sheets.open(
            LogSheet("Type orders", self._blank() if self._log.source else self._log, self._typed)
        )
        sheet.events.textChanged.connect(lambda: setattr(self, "_typed", sheet.events.toPlainText()))

        def with_events(text: str, log: OrderLog) -> OrderLog:
            if not (events := parse_events(text, day_of(self._link.now()))):
                raise BadInput("Type at least one event.")
            return replace(log, events=events)

        sheet.accepted.connect(lambda: self._replay(sheet, partial(with_events, self._typed)))

    def _change_settings(self) -> None:
        sheet = self.sheets.open(LogSheet("System and settings", self._log))
        sheet.accepted.connect(lambda: self._replay(sheet, lambda log: log))

    def _make_finding(self, shortfall: Shortfall) -> None:
        link, finding = self._link, (self._log, shortfall)

        def offer(still_open: list[Summary]) -> Sheet:
            return self.sheets.top or self.sheets.open(DisputeSheet(link, finding, still_open))

        link.run(partial(disputes.open_disputes, link.desk), offer, owner=self)


def _from_file(path: Path, settings: Settings) -> Listing:
    return _run(read_replay_file(path), settings)
