"""Takes one request for many trades, shows what it covers, and opens the case."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from floorapp.cases.answers import exchange_code
from floorapp.desk.batches.gathering import Batch, Lacking, Scope, gather
from floorapp.desk.live.alerts import Alert
from floorapp.desk.ruling.intake import propose_rulebook, rulebook_titles
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import BadInput, FloorappError
from floorapp.feeds.library.catalog import Imported
from floorapp.market.times import SECOND, Instant, day_of, parse_time, show_time, wall_time, whole_second
from floorapp.rules.request import Role
from floorapp.ui.kit.controls import STRETCH, captioned, check, column, combo, field, label, row, write_input
from floorapp.ui.kit.displays import Banner, Tiles
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.worker import Cancelled, Task, Worker
from floorapp.ui.link import DeskLink
from floorapp.ui.market.words import counted

_UNSAID = ("—", "")


T = TypeVar("T")


class _Unreadable(BadInput):
    def __init__(self, problem: str, widget: QWidget) -> None:
        super().__init__(problem)
        self.widget = widget


def _read(entry: QLineEdit, reader: Callable[[str], T]) -> T | None:
    try:
        return reader(entry.text()) if entry.text().strip() else None
    except BadInput as error:
        raise _Unreadable(f"{entry.accessibleName()}: {str(error).rstrip('.')}.", entry) from error


def _spelled(time: Instant) -> str:
    return f"{day_of(time)} {wall_time(whole_second(time))}"


def _multiplier(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and 0 < len(text.lstrip("0")) < 7):
        raise BadInput(
            f'"{text}" is not a multiplier: give the shares in one contract, such as 10 for a mini'
        )
    return int(text)


def _grid(*lines: Sequence[QWidget]) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(10)
    for down, line in enumerate(lines):
        for across, entry in enumerate(line):
            grid.addLayout(captioned(entry.accessibleName(), entry), down, across)
            grid.setColumnStretch(across, 1)
    return grid


class BatchSheet(Sheet):
    """The span starts as the last day of the desk's trades, and the time of the request as now."""

    def __init__(
        self,
        link: DeskLink,
        host: SheetHost,
        worker: Worker,
        imports: Sequence[Imported],
        burst: Alert | None = None,
    ) -> None:
        super().__init__("One request for many trades", None, "Find the trades", width=860)
        self._link, self._host, self._worker = link, host, worker
        self._task: Task | None = None
        self._rulebook_chosen = False
        tables = [one for each in imports for one in each.tables if one.counts.get("option_trades")]
        last = max((one.last for one in tables if one.last), default=link.now())
        first = min(
            (one.first for one in tables if one.first and day_of(one.first) == day_of(last)), default=0
        )
        roles = [_UNSAID, *((role.label, role.value) for role in Role)]
        self.firm = field("Firm in error", "blank: every firm's trades")
        self.classes = field("Classes", "blank: all; or XYZ, QRS")
        self.source = combo(
            "Trades from", [("every file", ""), *dict.fromkeys(t.source.name for t in tables)]
        )
        self.source.setSizeAdjustPolicy(self.source.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.start = field("From (ET)", text=_spelled(first) if first else f"{day_of(last)} 09:30:00")
        self.end = field("Through (ET)", text=_spelled(last))
        self.exchange = field("Exchange", text=link.desk.settings.exchange)
        self.asker = combo("Asked by", [("the party in error", ""), ("an official, unasked", "official")])
        self.requested = field("Asked at (ET)", text=_spelled(link.now()))
        self.rulebook = combo("Rulebook", rulebook_titles())
        self.claim = combo("Claim", [("Obvious Error", "obvious"), ("Catastrophic Error", "catastrophic")])
        self.role_in_error = combo("Role of the party in error", roles)
        self.other_role = combo("Role of the other party", roles)
        self.side = combo("Side in error", [_UNSAID, ("bought too high", "buy"), ("sold too low", "sell")])
        met = [("single orders and quotes", "legs"), ("other complex orders", "complex")]
        self.against = combo("Complex orders met", [_UNSAID, *met])
        self.multiplier = field("Multiplier", "blank: each class's own")
        self.only_failing = check("Leave out trades that pass the price test")
        self.routed = check("Routed from another exchange")
        for part in (
            _grid(
                (self.firm, self.classes, self.multiplier, self.source), (self.start, self.end, self.exchange)
            ),
            row(self.only_failing, self.routed, STRETCH, spacing=16),
            _grid((self.asker, self.requested, self.claim, self.rulebook)),
            column(4, label("Only for trades whose files do not show it", "heading"), spacing=0),
            _grid((self.role_in_error, self.other_role, self.side, self.against)),
        ):
            self.body.addLayout(part)
        self.rulebook.activated.connect(self._keep_rulebook)
        self.start.textChanged.connect(self._propose)
        self.exchange.textChanged.connect(self._propose)
        self.accepted.connect(self._find)
        self._propose()
        if burst:
            self._cover(burst)

    def _cover(self, burst: Alert) -> None:
        self.draft_key = ""
        self.firm.setText(burst.firm)
        self.classes.setText(", ".join(burst.classes))
        last = burst.flagged[-1].trade.time
        self.start.setText(_spelled(burst.time))
        self.end.setText(_spelled(last))
        self.only_failing.setChecked(True)
        write_input(self.asker, "official")
        if len(sources := {each.trade.source for each in burst.flagged}) == 1:
            if self.source.findData(name := sources.pop()) < 0:
                self.source.addItem(name, name)
            write_input(self.source, name)

    def _keep_rulebook(self) -> None:
        self._rulebook_chosen = True

    def _propose(self) -> None:
        try:
            day = day_of(parse_time(self.start.text(), day_of(self._link.now())))
        except BadInput:  # half typed
            return
        if not self._rulebook_chosen:
            write_input(self.rulebook, propose_rulebook(self.exchange.text().strip().upper(), day))

    def _time(self, entry: QLineEdit, on: Instant) -> Instant:
        if (time := _read(entry, partial(parse_time, on=day_of(on)))) is None:
            raise _Unreadable(f"“{entry.accessibleName()}” is needed.", entry)
        return time

    def _scope(self) -> Scope:
        """A bare time is on the day of the one before it, and the span takes in its whole last second."""
        start = self._time(self.start, self._link.now())
        end, requested = self._time(self.end, start), self._time(self.requested, start)
        if requested > self._link.now():
            raise _Unreadable(f"{show_time(requested)} is still to come.", self.requested)
        if (exchange := _read(self.exchange, exchange_code)) is None:
            raise _Unreadable("Give the exchange on which they traded.", self.exchange)
        in_error, other = (box.currentData() for box in (self.role_in_error, self.other_role))
        return Scope(
            self.rulebook.currentData(),
            exchange,
            start,
            end + SECOND - 1 if end == whole_second(end) else end,
            requested,
            firm=self.firm.text().strip() or None,
            classes=frozenset(self.classes.text().replace(",", " ").split()),
            source=self.source.currentData() or None,
            unasked=bool(self.asker.currentData()),
            claim=self.claim.currentData(),
            routed=self.routed.isChecked(),
            only_failing=self.only_failing.isChecked(),
            role_in_error=Role(in_error) if in_error else None,
            other_role=Role(other) if other else None,
            side=self.side.currentData() or None,
            against=self.against.currentData() or None,
            multiplier=_read(self.multiplier, _multiplier),
        )

    def _find(self) -> None:
        try:
            scope = self._scope()
        except _Unreadable as problem:
            self.show_error(problem)
            problem.widget.setFocus()
            return
        desk = self._link.desk
        self.set_busy(text="Finding the trades…")
        self.cancel_button.setEnabled(True)
        self._task = self._worker.run_task(
            lambda task: gather(desk, scope, task.report),
            self._confirm,
            self._failed,
            lambda done: self.set_busy(text=f"Gathering their market data… {done:.0%}"),
            owner=self,
        )

    def cancel(self) -> None:
        """While the trades are being found, it stops that and keeps what was typed."""
        if self.busy and self._task:
            self._task.cancel()
        else:
            super().cancel()

    def _failed(self, error: Exception) -> None:
        self.set_busy(False)
        if isinstance(error, FloorappError):
            self.show_error(error)
            if isinstance(error, Lacking):
                getattr(self, error.key).setFocus()
        elif not isinstance(error, Cancelled):
            raise error

    def _confirm(self, batch: Batch) -> None:
        self.set_busy(False)
        if self._task and self._task.cancelled:
            return
        link, actor, sheet = self._link, self._link.actor, _covering(batch)

        def opened(worked: WorkedCase) -> None:
            sheet.finish()
            self.finish()
            link.poll()
            link.page_wanted.emit("Desk", worked)

        def failed(error: Exception) -> None:
            sheet.set_busy(False)
            if not isinstance(error, FloorappError):
                raise error
            sheet.show_error(error)

        def open_case() -> None:
            sheet.set_busy(text=f"Deciding {counted(len(batch.request.trades), 'trade')}…")
            job = partial(batch.open_case, link.desk, actor)
            self._worker.run(job, opened, failed, owner=self)

        sheet.accepted.connect(open_case)
        self._host.open(sheet)


def _covering(batch: Batch) -> Sheet:
    trades = batch.request.trades
    errors = Counter(trade.error for trade in trades if trade.claimed)
    figures = {
        "Trades": len(trades),
        "Contracts": sum(trade.size for trade in trades),
        "Series": len({trade.series.identity for trade in trades}),
        "Erroneous buys": errors["buy"],
        "Erroneous sells": errors["sell"],
    }
    if orders := batch.request.orders:
        figures["Complex orders"] = len(orders)
    tiles = Tiles(*figures)
    for caption, count in figures.items():
        tiles.show_tile(caption, f"{count:,}")
    first, last = whole_second(trades[0].time), whole_second(trades[-1].time)
    span = f"On {batch.request.exchange}, from {show_time(first)} to {show_time(last, day_of(first))}."
    body = column(label(span, wrap=True), tiles, *(Banner("warn", note) for note in batch.notes))
    return Sheet("The request covers these trades", body, "Open the case", "Back", width=760)
