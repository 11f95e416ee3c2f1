"""The databases that market data comes from."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from floorapp.desk.admin import sources
from floorapp.desk.changes.sources import Sources
from floorapp.errors import BadInput, FloorappError
from floorapp.feeds.databases.named import PATIENCE, Named, NamedTable
from floorapp.feeds.databases.table import Table
from floorapp.feeds.layout import NO_ANSWERS, Layout
from floorapp.feeds.pipeline.preview import Preview, preview_of
from floorapp.ui.kit.controls import button, row
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.worker import Cancelled, Task
from floorapp.ui.link import DeskLink
from floorapp.ui.market.mapping import MappingSheet
from floorapp.ui.market.strip import ProgressStrip
from floorapp.ui.settings.section import ADMIN, Section, Values, note

_PASSWORD = Field(
    "password", "Database password", "passphrase", hint="It is kept in this workstation's keyring."
)


class SourcesSection(Section):
    title = "Databases"
    about = "A case asks these for its own series and time, and keeps the rows. They are only read."

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self._task: Task | None = None
        empty = "No database is named. Market data comes from the files on the Market page."
        self.table = TextTable("Databases", ("Name", "Address", "Tables"), empty=empty)
        self.progress = ProgressStrip("query", self.shut_down)
        buttons = (
            button("Add a database…", lambda: self._describe(None)),
            self.row_button("Change…", self.table, self._describe),
            self.row_button("Try it", self.table, self._try),
            self.row_button("Password…", self.table, self._password),
            self.row_button("Remove…", self.table, self._remove),
        )
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.progress)
        self.body.addLayout(row(*buttons, None))

    def refresh(self) -> None:
        self.table.show_rows(
            Row((each.name, each.url, ", ".join(table.name for table in each.tables)), each)
            for each in self.desk.settings.part(Sources).databases
        )
        super().refresh()

    def shut_down(self) -> None:
        if self._task:
            self._task.cancel()

    def _query(self, name: str, job: Callable[[Task], Any], done: Callable[[Any], object]) -> None:
        """The page stays in use meanwhile, and the query can be cancelled."""

        def finished(result: Any) -> None:
            self.progress.hide()
            done(result)

        def failed(error: Exception) -> None:
            self.progress.hide()
            if isinstance(error, FloorappError):
                self.banner.show_message("bad", str(error))
            elif not isinstance(error, Cancelled):
                raise error

        self.shut_down()
        self.banner.clear()
        self.progress.begin(f"Asking {name}")
        self._task = self.link.long_worker.run_task(job, finished, failed, owner=self)

    def _describe(self, earlier: Named | None) -> None:
        known = {table.name: table.layout for table in earlier.tables} if earlier else {}
        example = "postgresql://user@host/ticks, trino://user@host:8080/hive/ticks or sqlite:///ticks.db"
        fields = [
            Field(
                "name",
                "Name",
                value=earlier.name if earlier else "",
                required=True,
                hint="Cases and records show it.",
            ),
            Field(
                "url",
                "Address",
                value=earlier.url if earlier else "",
                required=True,
                hint=f"Such as {example}",
            ),
            Field("tables", "Tables", value=", ".join(known), required=True, placeholder="quotes, trades"),
            _PASSWORD,
            Field("wait", "Seconds to wait for it", value=str(earlier.patience if earlier else PATIENCE)),
        ]
        form = Form(f"Change {earlier.name}" if earlier else "Add a database", fields, "Next", width=560)

        def submitted(values: Values) -> None:
            names = filter(None, re.split(r"\s*[,;]\s*", values["tables"].strip()))
            tables = [NamedTable(name, known.get(name, NO_ANSWERS)) for name in names]
            try:
                wait = int(values["wait"]) if re.fullmatch("[0-9]{1,4}", values["wait"]) else 0
                named = sources.described(values["name"], values["url"], tables, wait)
            except BadInput as error:
                form.show_error(error)
                return
            form.put_aside()  # what was typed comes back, should the database turn it away
            password = values["password"]
            job = lambda task: sources.tables_of(named, password, task.report)  # noqa: E731
            self._query(named.name, job, partial(self._map, named, password, 0))

        form.submitted.connect(submitted)
        self.host.open(form)

    def _map(self, named: Named, password: str, at: int, tables: list[Table]) -> None:
        """Each table in turn, and then the administrator's passphrase."""
        if at == len(tables):
            fields = [note(f"Every case will ask {named.name} for its market data."), ADMIN]
            job = lambda values: sources.name_source(self.desk, values["admin"], named, password)  # noqa: E731
            self.ask(f"Save {named.name}", fields, "Save", job, partial(self._say, "Saved."), slow=True)
            return
        table, given = tables[at], named.tables[at].layout

        def show(top: Preview) -> None:
            sheet = MappingSheet(table.name, top, given, None, "Next", "Cancel", in_order=False)
            sheet.changed.connect(lambda layout: look(layout, sheet.show_reading, sheet))
            sheet.mapped.connect(lambda layout, _: look(layout, partial(checked, sheet, layout), sheet))
            self.host.open(sheet)

        def look(layout: Layout, then: Callable[[Preview], object], sheet: Sheet | None = None) -> None:
            failed = sheet.show_error if sheet else self._refuse
            self.link.worker.run(
                lambda: preview_of(table.part_with(layout)), then, failed, owner=sheet or self
            )

        def checked(sheet: Sheet, layout: Layout, found: Preview) -> None:
            if found.missing:
                sheet.show_error(f"No column is marked as {found.missing}.")
                return
            sheet.finish()
            mapped = (*named.tables[:at], NamedTable(named.tables[at].name, layout), *named.tables[at + 1 :])
            self._map(replace(named, tables=mapped), password, at + 1, tables)

        look(given, show)

    def _refuse(self, error: Exception) -> None:
        self.banner.show_message("bad", str(error))

    def _say(self, words: str, warnings: list[str]) -> None:
        self.banner.show_message("warn" if warnings else "good", "\n".join((words, *warnings[:4])))
        self.link.market_changed.emit()

    def _try(self, named: Named) -> None:
        said = partial(self._say, f"{named.name} answers, and its first rows can be read.")
        self._query(named.name, lambda task: sources.tried(named, None, task.report), said)

    def _password(self, named: Named) -> None:
        self.ask(
            f"The password for {named.name}",
            [replace(_PASSWORD, required=True)],
            "Keep it",
            lambda values: sources.keep_password(self.desk, named.name, values["password"]),
            lambda _: self._say("The password works, and is in this workstation's keyring.", []),
            slow=True,
        )

    def _remove(self, named: Named) -> None:
        self.ask(
            f"Stop using {named.name}",
            [note("The cases that rest on it keep their rows."), ADMIN],
            "Remove",
            lambda values: sources.remove_source(self.desk, values["admin"], named.name),
            lambda _: self._say("Removed.", []),
            danger=True,
        )
