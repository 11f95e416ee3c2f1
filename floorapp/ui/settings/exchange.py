"""The exchange, its administrator, and what its signatures rest on."""

from pathlib import Path

from floorapp.desk.admin import administration
from floorapp.desk.identity import roster
from floorapp.errors import BadInput
from floorapp.files import write_whole
from floorapp.records import certificates
from floorapp.ui.kit.controls import button
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.forms import new_passphrase, new_passphrase_fields
from floorapp.ui.settings.section import ADMIN, Section, Setting, Values, settings_card


class ExchangeSection(Section):
    title = "Exchange"
    about = "These hold at every workstation of the desk. A change needs the administrator's passphrase."

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self._exchange = Setting("Exchange", button("Change…", self._rename, name="Change the exchange"))
        self._administrator = Setting(
            "Administrator",
            button("Change passphrase…", self._change_passphrase),
            about="A lost administrator's passphrase cannot be recovered. Keep a sealed copy.",
        )
        self._review = Setting(
            "Time to ask for review of a Rule 124 ruling",
            button("Change…", self._set_minutes, name="Change the time to ask for review"),
            about="Take it from your own text of Rule 124(d).",
        )
        self._idle = Setting(
            "Lock an idle window after",
            button("Change…", self._set_idle, name="Change the idle time"),
            about="A locked window still shows every clock.",
        )
        self._roots = Setting(
            "Root certificates",
            button("Export…", self._export, name="Export the root certificates"),
            about="For whoever verifies this desk's records. They list the revoked keys, and no secret.",
        )
        lines = (self._exchange, self._administrator, self._review, self._idle, self._roots)
        self.body.addWidget(settings_card(*lines))
        self.body.addStretch(1)

    def refresh(self) -> None:
        settings = self.desk.settings
        minutes = settings.dispute_review_minutes
        self._exchange.show_value(settings.exchange)
        self._administrator.show_value(settings.administrator)
        self._review.show_value(f"{minutes} minutes" if minutes else "Not set, so no deadline is shown")
        self._idle.show_value(f"{settings.idle_minutes} minutes")
        self._roots.show_value(
            "\n".join(
                f"{certificates.name_of(root)}, SHA-256 {certificates.fingerprint_of(root)}"
                for root in certificates.read_certificates(b"".join(settings.roots))
            )
        )

    def _rename(self) -> None:
        settings = self.desk.settings
        hint = "New cases take this code. Existing cases and certificates keep the one that they have."
        self.ask(
            "Change the exchange",
            [
                Field("exchange", "Exchange code", value=settings.exchange, hint=hint, required=True),
                Field("name", "Administrator's name", value=settings.administrator, required=True),
                ADMIN,
            ],
            "Save",
            lambda values: administration.set_exchange(
                self.desk, values["admin"], values["exchange"], values["name"]
            ),
        )

    def _change_passphrase(self) -> None:
        self.ask(
            "Change the administrator's passphrase",
            [ADMIN, *new_passphrase_fields("New passphrase")],
            "Change it",
            lambda values: roster.change_administrator_passphrase(
                self.desk, values["admin"], new_passphrase(values, self.desk.settings.administrator)
            ),
        )

    def _set_minutes(self) -> None:
        def save(values: Values) -> None:
            administration.set_review_minutes(self.desk, values["admin"], _minutes(values["minutes"]))

        present = str(self.desk.settings.dispute_review_minutes or "")
        minutes = Field("minutes", "Minutes", value=present, placeholder="Leave empty for no deadline")
        self.ask("Time to ask for review of a Rule 124 ruling", [minutes, ADMIN], "Save", save)

    def _set_idle(self) -> None:
        def save(values: Values) -> None:
            administration.set_idle_minutes(self.desk, values["admin"], _minutes(values["minutes"]))

        minutes = Field("minutes", "Minutes", value=str(self.desk.settings.idle_minutes), required=True)
        self.ask("Lock an idle window", [minutes, ADMIN], "Save", save)

    def _export(self) -> None:
        def export(values: Values) -> Path:
            write_whole(path := Path(values["file"]), b"".join(self.desk.settings.roots))
            return path

        suggested = str(Path.home() / f"{self.desk.settings.exchange}-roots.pem")
        self.ask(
            "Export the root certificates",
            [Field("file", "Save as", "save", suggested, required=True, filter="Certificates (*.pem)")],
            "Export",
            export,
            lambda path: self.banner.show_message("good", f"Saved the root certificates in {path}."),
        )


def _minutes(text: str) -> int | None:
    if text and not (text.isdecimal() and len(text) < 10):
        raise BadInput(f'"{text}" is not a whole number of minutes.')
    return int(text) if text else None
