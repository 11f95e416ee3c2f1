"""The form that exports a span of cases as one signed bundle."""

from pathlib import Path

from floorapp.desk.archive.listing import EXPORTER_ROLES, read_span
from floorapp.ui.desk.records import failed_in
from floorapp.ui.kit.controls import button
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.worker import Cancelled, Task
from floorapp.ui.link import DeskLink

_NOTE = (
    "The bundle holds every case traded in the span, whatever else is searched for, with its log, its"
    " records and its evidence. Your signature on its cover makes any later change show."
)


class ExportSheet(Form):
    def __init__(self, link: DeskLink, first: str, last: str) -> None:
        settings = link.desk.settings
        names = [official.name for official in settings.serving(*EXPORTER_ROLES)]
        file = str(Path.home() / f"{settings.exchange}-cases.zip")
        fields = (
            Field("", _NOTE, "note"),
            Field(
                "first", "First day", value=first, placeholder="2004-06-08, 2004-06 or 2004; blank for all"
            ),
            Field("last", "Last day", value=last),
            Field("file", "Save as", "save", file, required=True, filter="Bundles (*.zip)"),
            Field("official", "Signed by", "choice", link.actor, names, required=True),
            Field("passphrase", "Passphrase", "passphrase", required=True),
        )
        super().__init__("Export cases for a regulator", fields, "Export", width=560)
        self._link = link
        self._task: Task | None = None
        self._stop = button("Stop", lambda: self._task.cancel() if self._task else None)
        self.buttons.insertWidget(1, self._stop)
        self._stop.hide()
        self.submitted.connect(self._export)

    def _export(self, values: dict[str, str]) -> None:
        desk, out = self._link.desk, Path(values["file"])

        def job(task: Task) -> str:
            from floorapp.desk.archive import bundle
            from floorapp.desk.ruling import signing

            first, last = read_span(values["first"], values["last"], ("First day", "Last day"))
            key = signing.unlock(desk, desk.refresh().official(values["official"]), values["passphrase"])
            count = len(bundle.export(desk, first, last, key, out, task.report).cases)
            return f"Exported {count:,} case{'s' * (count != 1)} as {out}"

        self.set_busy()
        self._stop.show()
        self._task = self._link.long_worker.run_task(
            job, self._done, self._failed, self._progress, owner=self
        )

    def _progress(self, done: int, total: int) -> None:
        self.set_busy(text=f"Case {done + 1:,} of {total:,}…")

    def _done(self, said: str) -> None:
        self.finish()
        self._link.said.emit("good", said)

    def _failed(self, error: Exception) -> None:
        self._stop.hide()
        if isinstance(error, Cancelled):
            self.show_error("The export was stopped. No file was written.")
        else:
            failed_in(self)(error)
