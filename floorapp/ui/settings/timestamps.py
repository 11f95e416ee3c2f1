"""The timestamp service: its address, whether it answers, and the renewal of the archive."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.desk import timestamps
from floorapp.desk.admin.timestamps import Standing, renew, set_service, standing
from floorapp.desk.changes.timestamps import TimestampService
from floorapp.desk.timestamps import Progress
from floorapp.errors import FloorappError
from floorapp.files import read_whole
from floorapp.palette import Tone
from floorapp.ui.kit.controls import button
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.worker import Cancelled, Task, Worker
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import ADMIN, Section, Setting, Values, note, settings_card

if TYPE_CHECKING:
    from floorapp.records.stamping import Sample


class TimestampsSection(Section):
    title = "Timestamps"
    about = (
        "A service (RFC 3161) proves when each record was signed, even after every certificate has expired."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.worker = Worker("renewal", self)
        self._renewal: Task | None = None
        self._test = button("Test", self._try, name="Test the timestamp service")
        self._renew = button("Renew all…", self._ask_to_renew, name="Renew the timestamps of the archive")
        self.service = Setting(
            "Service",
            self._test,
            button("Change…", self._change, name="Change the timestamp service"),
            about="It is sent only a hash. While it is away, rulings are signed as usual and stamped later.",
        )
        self.authorities = Setting(
            "Trusted for the time", about="These travel in root.pem. None of them can vouch for a signer."
        )
        self.archive = Setting(
            "Archive",
            self._renew,
            about="Renew when the service has a new certificate, and before its old one expires."
            " A renewal also stamps the records from before there was a service.",
        )
        self.body.addWidget(settings_card(self.service, self.authorities, self.archive))
        self.body.addStretch(1)
        link.stamper.tried.connect(self._refresh_if_shown)

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        service = self.desk.settings.part(TimestampService)
        through = f" through {service.proxy}" if service.proxy else ""
        none = "None, so the time of a signature is only the desk's own word."
        self.service.show_value(f"{service.url}{through}" if service.url else none)
        self._test.setEnabled(bool(service.url))
        self._renew.setEnabled(bool(service.url) and self._renewal is None)
        if self._renewal is None:
            self.link.run(self._look, self._show, owner=self, slow=True)

    def _look(self) -> tuple[list[str], Standing]:
        from floorapp.records.anchors import describe_time_roots  # slow to import

        return describe_time_roots(self.desk.settings.time_roots), standing(self.desk)

    def _show(self, found: tuple[list[str], Standing]) -> None:
        authorities, archive = found
        self.authorities.show_value("\n".join(authorities) or "No authority yet.")
        trouble = self.link.stamper.trouble if archive.waiting else ""
        self.archive.show_value(f"{archive.sentence}\n{trouble}".strip())

    def shut_down(self) -> None:
        self.worker.shutdown()

    def _change(self) -> None:
        def save(values: Values) -> None:
            authority = read_whole(Path(values["authority"])) if values["authority"] else None
            set_service(self.desk, values["admin"], values["url"], values["proxy"], authority)

        service, kinds = self.desk.settings.part(TimestampService), "Certificates (*.pem *.crt *.cer)"
        hint = "The root behind its timestamps, and its HTTPS if that is private. Test can find the first."
        fields = [
            Field("url", "Address", value=service.url or "", placeholder="Leave empty for none"),
            Field(
                "proxy", "Proxy", value=service.proxy or "", placeholder="http://host:port, or the system's"
            ),
            Field("authority", "Its authority's certificate", "file", hint=hint, filter=kinds),
            ADMIN,
        ]
        self.ask("Timestamp service", fields, "Save", save)

    def _try(self) -> None:
        self.banner.show_message("info", "Asking the service for a timestamp…")
        self.worker.run(
            lambda: timestamps.stamper_of(self.desk).sample(), self._tried, self._failed, owner=self
        )

    def _tried(self, sample: Sample) -> None:
        said = f"It answers: {sample.timestamp}."
        if sample.timestamp.trusted:
            self.banner.show_message("good", said)
            self.link.stamper.try_now()
        else:
            self.banner.show_message("warn", said, ("Trust it…", lambda: self._trust(sample)))

    def _trust(self, sample: Sample) -> None:
        from floorapp.records import certificates

        service, pem = self.desk.settings.part(TimestampService), certificates.to_pem(sample.authority)
        said = (
            f"The service sent the certificate of {certificates.describe(sample.authority)}."
            " Compare that with what the service publishes before you trust it."
        )
        self.ask(
            "Trust this authority for the time",
            [note(said), ADMIN],
            "Trust",
            lambda values: set_service(self.desk, values["admin"], service.url, service.proxy, pem),
        )

    def _ask_to_renew(self) -> None:
        said = note("Each signed record gets a new archive timestamp. Work at the desk can go on meanwhile.")
        form = self.host.open(Form("Renew the timestamps of the archive", [said, ADMIN], "Renew", width=520))
        asking = True

        def progress(done: int, total: int) -> None:
            nonlocal asking
            if asking and self._renewal:  # the passphrase was right
                asking = False
                form.finish()
                self.banner.show_message("info", "Renewing…", ("Stop", self._renewal.cancel))
            self.archive.show_value(f"Renewing record {done + 1:,} of {total:,}.")

        def ended(outcome: Progress | Exception) -> None:
            self._renewal = None
            self.refresh()
            if asking and isinstance(outcome, FloorappError):
                form.show_error(outcome)
                return
            if asking:
                form.finish()
            if isinstance(outcome, Exception):
                self._failed(outcome)
            else:
                tone: Tone = "warn" if outcome.left or outcome.problems else "good"
                self.banner.show_message(tone, "\n".join((outcome.sentence, *outcome.problems[:3])))

        def start(values: Values) -> None:
            form.set_busy()
            self._renew.setEnabled(False)
            self._renewal = self.worker.run_task(
                lambda task: renew(self.desk, values["admin"], task.report),
                ended,
                ended,
                progress,
                owner=self,
            )

        form.submitted.connect(start)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, Cancelled):
            self.banner.show_message(
                "warn", "Stopped. The next renewal begins with the records that are left."
            )
        elif isinstance(error, FloorappError):
            self.banner.show_message("bad", str(error))
        else:
            raise error
