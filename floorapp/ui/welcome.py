"""What a workstation with no desk offers: to set one up, or to try a sample."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QWidget

from floorapp.desk.desk import Desk
from floorapp.desk.samples import samples
from floorapp.errors import Refused
from floorapp.market.clock import Clock
from floorapp.market.exchanges import OPTIONS_EXCHANGES
from floorapp.ui.kit.controls import STRETCH, button, card, column, label, panel, row
from floorapp.ui.kit.drafts import Drafts
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row
from floorapp.ui.kit.theme import app_icon
from floorapp.ui.kit.worker import Worker
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.settings.forms import Values, new_passphrase, new_passphrase_fields, on_submit
from floorapp.ui.settings.joining import join_sheet, restore_sheet, upgrade_sheet

_TRY = "Rule on a synthetic trade now, with practice signers. The record is marked PRACTICE."
_SET_UP = "Name the exchange and its administrator, and enrol the officials who sign. It takes a minute."


class SamplesSheet(Sheet):
    picked = Signal(object)

    def __init__(self) -> None:
        self.table = WrappedTable("Sample cases", ("Sample", "What happened"))
        self.table.show_rows(Row((sample.title, sample.story), sample) for sample in samples())
        self.table.setMinimumHeight(290)
        said = "Each has a synthetic market and practice signers. Its record is marked PRACTICE."
        super().__init__(
            "Try a sample case", column(label(said, "muted", wrap=True), self.table), "Open it", width=780
        )
        self.table.choose(samples()[0])
        self.table.activated.connect(lambda _: self.submit())
        self.accepted.connect(lambda: self.picked.emit(self.table.current()))


class EnrolForm(Form):
    """It never closes on an official who has been typed in: Finish enrols them first, and Esc says so."""

    def __init__(self, enrolled: list[str]) -> None:
        said = f"Enrolled: {', '.join(enrolled)}. " if enrolled else ""
        said += "Some rulings take two officials. More can be enrolled later, in Settings."
        fields = (
            Field("", said, "note"),
            Field("name", "Official's name", required=True),
            *new_passphrase_fields("Passphrase", "The official types this, and nobody else learns it."),
        )
        super().__init__("Enrol a Floor Official", fields, "Enrol", "Finish", width=520)
        self.finishing = False
        self.cancel_button.clicked.disconnect()
        self.cancel_button.clicked.connect(self._finish)

    def submit(self) -> None:
        self.finishing = False
        super().submit()

    def _finish(self) -> None:
        if any(self.values().values()):
            self.submit()
            self.finishing = True
        else:
            self.cancel()

    def cancel(self) -> None:
        if not self.busy and any(self.values().values()):
            self.show_error("This official is not enrolled yet. Press Enrol or Finish, or clear the fields.")
        else:
            super().cancel()


class Welcome(QWidget):
    desk_made = Signal()
    sample_wanted = Signal(object)

    def __init__(self, folder: Path, clock: Clock, worker: Worker, trouble: str = "") -> None:
        """`trouble` is why a desk that is there cannot be opened."""
        super().__init__()
        self._folder, self._clock, self._worker = folder, clock, worker
        self._drafts = Drafts(folder, self)
        self._drafts.changed.connect(self._save_drafts)
        icon = QLabel()
        icon.setPixmap(app_icon().pixmap(56, 56))
        if trouble:
            first = button("Try again", self.desk_made.emit, "primary")
            offers = row(_offer("The desk cannot be opened", trouble, first))
        else:
            first = button("Try a sample case", lambda: self.sample_wanted.emit(samples()[0]), "primary")
            set_up = button("Set up this desk", self._set_up, "primary")
            offers = row(
                _offer("See it work", _TRY, first), _offer("Start ruling", _SET_UP, set_up), spacing=16
            )
        others = row(
            button("Other samples…", self._samples, "quiet"),
            button("Join a desk on a server…", self._join, "quiet"),
            button("Restore a backup…", self._restore, "quiet"),
            *([button("Upgrade the desk…", self._upgrade, "quiet")] if trouble else []),
            STRETCH,
        )
        heading = column(
            label("Floorapp", "figure"),
            label("From a disputed trade to a signed ruling that anyone can check.", "muted"),
            spacing=2,
        )
        middle = panel(column(row(icon, (heading, 1), spacing=14), offers, others, spacing=20))
        middle.setFixedWidth(720)
        centred = column(STRETCH, row(STRETCH, middle, STRETCH), STRETCH, 60)
        self.host = SheetHost(panel(centred), self._drafts)
        self.setLayout(column(self.host))
        self.setFocusProxy(first)

    def shut_down(self) -> None:
        self._drafts.gathering.emit()

    def _save_drafts(self) -> None:
        with suppress(Refused, OSError):  # setting up will say what is wrong with the folder
            self._folder.mkdir(parents=True, exist_ok=True)
            self._drafts.save()

    def _samples(self) -> None:
        sheet = self.host.open(SamplesSheet())
        sheet.picked.connect(self.sample_wanted)
        sheet.picked.connect(sheet.finish)

    def _join(self) -> None:
        self.host.open(join_sheet(self._folder, self._worker, lambda _: self.desk_made.emit()))

    def _upgrade(self) -> None:
        self.host.open(upgrade_sheet(self._folder, self._worker, self.desk_made.emit))

    def _restore(self) -> None:
        self.host.open(restore_sheet(self._folder, self._worker, lambda _: self.desk_made.emit()))

    def _set_up(self) -> None:
        exchanges = [
            (f"{name} ({code})", code)
            for code, name in sorted(OPTIONS_EXCHANGES.items(), key=lambda pair: pair[1])
        ]
        fields = (
            Field("exchange", "Exchange", "choice", "PHLX", exchanges),
            Field("name", "Administrator's name", required=True),
            *new_passphrase_fields(
                "Passphrase",
                "It enrols officials and changes settings. It cannot be recovered, so keep it safe.",
            ),
        )

        def job(values: Values) -> None:
            from floorapp.desk.identity.roster import set_up

            set_up(
                self._folder,
                values["exchange"],
                values["name"],
                new_passphrase(values, values["name"]),
                self._clock,
            ).close()

        form = self.host.open(Form("Set up this desk", fields, "Next", width=520))
        on_submit(form, self._worker, job, lambda values: self._enrol(values["new"], []))

    def _enrol(self, admin_passphrase: str, enrolled: list[str]) -> None:
        form = self.host.open(EnrolForm(enrolled))

        def job(values: Values) -> None:
            from floorapp.desk.identity.roster import enrol

            with Desk.open(self._folder, self._clock) as desk:
                enrol(desk, admin_passphrase, values["name"], new_passphrase(values, values["name"]))

        def then(values: Values) -> None:
            if form.finishing:
                self.desk_made.emit()
            else:
                self._enrol(admin_passphrase, [*enrolled, values["name"]])

        on_submit(form, self._worker, job, then)
        form.cancelled.connect(self.desk_made, Qt.ConnectionType.QueuedConnection)


def _offer(title: str, text: str, action: QWidget) -> QWidget:
    action.setMinimumHeight(38)
    return card(
        label(title, "title"), label(text, "muted", wrap=True), STRETCH, action, spacing=10, margins=20
    )
