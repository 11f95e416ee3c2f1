"""Takes a ticket in one line, shows what it understood and the trades that match, and opens the case."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent

from floorapp.desk.ruling import intake
from floorapp.errors import BadInput, FloorappError
from floorapp.inputs.ticket.line import parse_ticket
from floorapp.inputs.ticket.ticket import Ticket
from floorapp.market.prices import Price, show
from floorapp.market.series import Series
from floorapp.market.source import FoundTrade
from floorapp.market.times import Instant, day_of, wall_time, whole_second
from floorapp.rules.request import Request
from floorapp.store.entries import Summary
from floorapp.ui.intake.fields import TicketFields, Unreadable, choose
from floorapp.ui.kit.controls import button, column, field, label, row
from floorapp.ui.kit.countdown import Countdown
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink

if TYPE_CHECKING:
    from floorapp.cases.case_clock import CaseClock

EXAMPLE = "sold 20 XYZ Jul 25 calls at 1.10 10:15"
_COLUMNS = ("Time (ET)", "Series", "Size", "Price", "Exchange", "Note")
_NOT_SEARCHED = "Trades in the desk's data that match will show here"
_NO_MATCH = "No trade in the desk's data matches. The case can be opened on the ticket alone."
_ARROWS: dict[int, int] = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}


def line_of(series: Series, time: Instant, price: Price, size: int | None) -> str:
    return f"{size or ''} {series.occ} at {show(price)} {day_of(time)} {wall_time(time)}".strip()


class IntakeSheet(Sheet):
    """`entered` gives the request as first stamped, and any corrected time of the call with its reason."""

    entered = Signal(object, object, str)

    def __init__(self, link: DeskLink, title: str = "New case", submit: str = "Open the case") -> None:
        self.link, self.stamp = link, whole_second(link.now())
        self.line = field("Ticket", f"{EXAMPLE}, an OCC symbol, or a spreadsheet row")
        self.understood = label("", "detail", wrap=True)
        self.matches = TextTable("Matching trades", _COLUMNS, empty=_NOT_SEARCHED)
        self.fields, self.countdown = TicketFields(link.desk.settings), Countdown()
        self.countdown.setFixedWidth(250)
        self.countdown.hide()
        self.matches.setMinimumHeight(84)
        top = row((column(self.line, self.understood, spacing=4), 1), self.countdown, spacing=14)
        super().__init__(title, column(top, (self.matches, 1), self.fields), submit, width=1080, fill=True)
        self._second = button("Open a second case", partial(self._enter, again=True))
        self.buttons.insertWidget(1, self._second)
        self._second.hide()
        self._searched: Ticket | None = None
        self._preferred: FoundTrade | None = None
        self._correcting = self._searching = False
        self._submit_when_found = self._rulebook_chosen = self._typed = False
        self._clock: CaseClock | None = None
        self.ticket = parse_ticket("", day_of(self.stamp))
        self._show_stamp(self.stamp)
        self.line.installEventFilter(self)
        self.line.textChanged.connect(self._read_line)
        self.matches.chosen.connect(self._take_match)
        self.matches.activated.connect(lambda _: self.submit())
        self.fields.rulebook.activated.connect(self._keep_rulebook)
        self.fields.exchange.textChanged.connect(self._propose)
        self.fields.asked_at.textChanged.connect(self._ask_for_reason)
        for box in (
            self.fields.error,
            self.fields.asker,
            self.fields.rulebook,
            self.fields.claim,
            *self.fields.roles.values(),
        ):
            box.currentIndexChanged.connect(self._find_clock)
        self.fields.routed.toggled.connect(self._find_clock)
        self.accepted.connect(self._enter)
        link.ticked.connect(self._tick)
        link.market_changed.connect(self._search)
        self._propose()

    def _show_stamp(self, stamp: Instant) -> None:
        self.stamp, self._stamp_text = stamp, f"{day_of(stamp)} {wall_time(stamp)}"
        self.fields.asked_at.setText(self._stamp_text)
        self._ask_for_reason()

    def correct(self, request: Request, index: int) -> None:
        """Starts from a case's own ticket, any change to which needs a reason."""
        trade = request.trades[index]
        self._correcting = self._typed = self._rulebook_chosen = True
        self.line.setText(line_of(trade.series, trade.time, trade.price, trade.size))
        self.fields.fill(request, trade)
        self._show_stamp(request.timeline.requested)

    def prefer(self, found: FoundTrade) -> None:
        """The trade that was picked elsewhere, should several fit the line."""
        self._preferred = found

    def _keep_rulebook(self) -> None:
        self._rulebook_chosen = True

    def _ask_for_reason(self) -> None:
        self.fields.reason.setEnabled(
            self._correcting or self.fields.asked_at.text().strip() != self._stamp_text
        )

    def _read_line(self, text: str) -> None:
        if not self._typed:
            self._typed = True
            self._show_stamp(whole_second(self.link.now()))
        before, self.ticket = self.ticket, parse_ticket(text, day_of(self.link.now()))
        said = self.ticket
        for box, old, new in (
            (self.fields.error, before.error, said.error),
            (self.fields.roles["buyer"], before.buyer, said.buyer),
            (self.fields.roles["seller"], before.seller, said.seller),
        ):
            if new != old:
                choose(box, new)
        if said.exchange != before.exchange:
            self.fields.exchange.setText(said.exchange or self.link.desk.settings.exchange)
        self._show_understood()
        self._search()

    def _show_understood(self) -> None:
        """What was assumed matters only where no trade of the data settles it."""
        self.understood.setText(str(self.ticket))

    def _search(self) -> None:
        """One search at a time: what is typed meanwhile is searched for when it ends."""
        if self._searching:
            return
        self._searching, ticket, desk = True, self.ticket, self.link.desk

        def failed(error: FloorappError) -> None:
            self._found(ticket, [])
            self.show_error(error)

        job = partial(intake.matching_trades, desk, ticket)
        self.link.run(job, partial(self._found, ticket), failed=failed, owner=self)

    def _found(self, ticket: Ticket, found: list[FoundTrade]) -> None:
        self._searching = False
        if ticket is not self.ticket:
            self._search()
            return
        self._searched = ticket
        self.matches.empty = _NOT_SEARCHED if ticket.missing() else _NO_MATCH
        self.matches.show_rows(_row(one) for one in found)
        if len({(one.series, one.time, one.price, one.size, one.exchange) for one in found}) == 1:
            self.matches.choose(found[-1])
        elif self._preferred in found:
            self.matches.choose(self._preferred)
        self._show_understood()
        self._take_match(self._picked())
        if self._submit_when_found:
            self._submit_when_found = False
            self._enter()

    def _picked(self) -> FoundTrade | None:
        return next(iter(self.matches.selected()), None)

    def _take_match(self, found: FoundTrade | None) -> None:
        if not self._correcting:
            self.fields.take_from(found)
        self._propose()

    def _the_trade(self) -> tuple[Series, Instant, Price, int]:
        ticket, picked = self.ticket, self._picked()
        if picked and (size := picked.size or ticket.size):
            return picked.series, picked.time, picked.price, size
        if not picked and self.matches.rows():
            raise Unreadable("Several trades match. Pick one with the arrow keys, or say more.", self.matches)
        series, time = ticket.proposed_series(), ticket.instant()
        if series is None or time is None or not ticket.price or not ticket.size:
            lacking = ", ".join(ticket.missing()) or "a price above zero"
            raise Unreadable(
                f"The ticket is not complete, and no trade in the data completes it. It needs: {lacking}.",
                self.line,
            )
        return series, time, ticket.price, ticket.size

    def _propose(self) -> None:
        picked = self._picked()
        time = picked.time if picked else self.ticket.instant() or self.stamp
        if not self._rulebook_chosen:
            choose(self.fields.rulebook, intake.propose_rulebook(self.fields.exchange.text(), day_of(time)))
        self._find_clock()

    def _request(self) -> Request:
        facts = self._the_trade()
        if box := self.fields.unanswered():
            lacking = "side in error" if box is self.fields.error else box.accessibleName().lower()
            raise Unreadable(f"Choose the {lacking}: type its first letter, then press Enter.", box)
        return self.fields.request(self.fields.trade(*facts), self.stamp)

    def _find_clock(self) -> None:
        try:
            request = self._request()
        except BadInput:
            self._show_clock(None)
            return
        settings = self.link.desk.settings
        self.link.run(lambda: intake.request_clock(request, settings), self._show_clock, owner=self)

    def _show_clock(self, clock: CaseClock | None) -> None:
        self._clock = clock
        self.countdown.setVisible(clock is not None)
        self._tick(self.link.now())

    def _tick(self, now: Instant) -> None:
        if self._clock:
            self.countdown.show_clock(self._clock.label, self._clock.start, self._clock.deadline, now)

    def _enter(self, again: bool = False) -> None:
        if self._searched is not self.ticket:
            self._submit_when_found = True
            self._search()
            return
        try:
            request = self._request()
            corrected = (
                self.fields.time_asked(request.trades[0].day) if self.fields.reason.isEnabled() else None
            )
            reason = self.fields.reason.text().strip()
            if self.fields.reason.isEnabled() and not reason:
                raise Unreadable(
                    "Give the reason for the correction. It goes into the log.", self.fields.reason
                )
        except Unreadable as problem:
            self.show_error(problem)
            problem.widget.setFocus()
            return
        enter = partial(self.entered.emit, request, corrected, reason)
        if self._correcting or again:
            enter()
            return

        def look() -> list[Summary]:
            from floorapp.desk.ruling.corrections import cases_on  # slow, and the window starts without it

            return cases_on(self.link.desk, request.exchange, request.trades)

        self.link.run(look, partial(self._offer_first, enter), self, keep_open=True, owner=self)

    def _offer_first(self, enter: Callable[[], None], held: list[Summary]) -> None:
        """The next Enter goes to the case that already holds the trade."""
        if not held:
            enter()
            return

        def go() -> None:
            self.finish()
            self.link.case_wanted.emit(held[0].number)

        said = f"Case {held[0].number} already holds this trade. Press Enter again to go to it."
        self.error.show_message("warn", said, (f"Go to {held[0].number}", go))
        self.error.action_button.setFocus()
        self._second.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows pick a trade without leaving the line."""
        pressed = event.key() if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress else 0
        if watched is self.line and (step := _ARROWS.get(pressed)):
            if rows := [one.payload for one in self.matches.rows()]:
                picked = self._picked()
                self.matches.choose(rows[(rows.index(picked) + step) % len(rows)] if picked else rows[0])
            return True
        return super().eventFilter(watched, event)


def _row(found: FoundTrade) -> Row:
    cells = (
        f"{day_of(found.time)} {wall_time(found.time)}",
        found.series.label,
        f"{found.size:,}" if found.size else "",
        show(found.price),
        found.exchange,
        "later cancelled" if found.cancelled else "",
    )
    return Row(cells, found, (found.time, found.series, found.size or 0, found.price, *cells[4:]))
