"""The fields of a request that the trade itself does not give: the parties, the asker and the rule."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QGridLayout, QLineEdit, QWidget

from floorapp.cases.answers import exchange_code, limit
from floorapp.desk.ruling.intake import rulebook_titles
from floorapp.desk.settings import Settings, name_key
from floorapp.errors import BadInput
from floorapp.market.prices import Price, show
from floorapp.market.series import Series
from floorapp.market.source import FoundTrade
from floorapp.market.times import Instant, day_of, parse_time, wall_time
from floorapp.rules.request import PARTIES, Party, PartyName, Request, Role, Timeline, Trade
from floorapp.ui.kit.controls import STRETCH, check, column, combo, field, label, read_input, row, write_input

T = TypeVar("T")

_UNSAID = ("—", "")


class Unreadable(BadInput):
    def __init__(self, problem: str, widget: QWidget) -> None:
        super().__init__(problem)
        self.widget = widget


def read_field(entry: QLineEdit, reader: Callable[[str], T]) -> T | None:
    try:
        return reader(entry.text()) if entry.text().strip() else None
    except BadInput as error:
        raise Unreadable(f"{entry.accessibleName()}: {str(error).rstrip('.')}.", entry) from error


def choose(box: QComboBox, value: object) -> None:
    write_input(box, str(value or ""))


class TicketFields(QWidget):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._members = settings.members
        self._taken: dict[QLineEdit | QComboBox, tuple[str | bool, str]] = {}
        roles = [_UNSAID, *((role.label, role.value) for role in Role)]
        self.error = combo("Error", [_UNSAID, ("bought too high", "buy"), ("sold too low", "sell")])
        self.roles = {name: combo(f"{name.capitalize()}'s role", roles) for name in PARTIES}
        self.firms = {name: field(f"{name.capitalize()}'s firm") for name in PARTIES}
        self.limits = {name: field(f"{name.capitalize()}'s limit", "price, or market") for name in PARTIES}
        askers = [
            ("the party in error", ""),
            ("buyer", "buyer"),
            ("seller", "seller"),
            ("an official, unasked", "official"),
        ]
        self.asker = combo("Asked by", askers)
        self.asked_at, self.reason = field("Asked at (ET)"), field("Reason for the correction")
        self.rulebook = combo("Rulebook", rulebook_titles())
        self.claim = combo("Claim", [("Obvious Error", "obvious"), ("Catastrophic Error", "catastrophic")])
        self.exchange = field("Exchange", text=settings.exchange)
        self.primary = field("Stock's primary market", "such as NYSE")
        self.order_received = field("Sweep's order came (ET)", "if it swept")
        self.opened_at = field("Series opened (ET)", "if just before")
        self.outcry, self.opening = check("Open outcry"), check("Part of an opening")
        self.routed = check("Routed from another exchange")
        grid = QGridLayout()
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(6)
        grid.setContentsMargins(0, 0, 0, 0)
        lines: tuple[tuple[QWidget, ...], ...] = (
            (self.error, self.roles["buyer"], self.firms["buyer"], self.limits["buyer"], self.exchange),
            (self.asker, self.roles["seller"], self.firms["seller"], self.limits["seller"], self.primary),
            (self.asked_at, self.reason, self.rulebook, self.claim),
        )
        for at, line in enumerate(lines):
            for place, widget in enumerate(line):
                grid.addLayout(column(label(widget.accessibleName(), "small"), widget, spacing=2), at, place)
                grid.setColumnStretch(place, 1)
        rare = [(label(one.accessibleName(), "small"), one) for one in (self.order_received, self.opened_at)]
        flags = row(self.outcry, self.opening, self.routed, STRETCH, *rare[0], *rare[1], spacing=10)
        self.setLayout(column(grid, flags))
        for name, entry in self.firms.items():
            completer = QCompleter([member.firm for member in self._members.values()], entry)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            entry.setCompleter(completer)
            entry.editingFinished.connect(lambda name=name: self._recall_role(name))

    def _recall_role(self, name: PartyName) -> None:
        member = self._members.get(name_key(self.firms[name].text()))
        if member and not self.roles[name].currentData():
            choose(self.roles[name], member.role)

    def take_from(self, found: FoundTrade | None) -> None:
        """Fills in what a trade's row says, and takes back what another row said unless it was typed over."""
        for control, (before, taken) in self._taken.items():
            if read_input(control) == taken:
                write_input(control, before)
        self._taken.clear()
        if found is not None:
            controls: tuple[QLineEdit | QComboBox, ...] = (
                self.exchange,
                *self.firms.values(),
                *self.roles.values(),
            )
            said = (found.exchange, found.buyer, found.seller, found.buyer_role, found.seller_role)
            for control, value in zip(controls, said, strict=True):
                if value and not (isinstance(control, QLineEdit) and control.isModified()):
                    self._taken[control] = read_input(control), value
                    write_input(control, value)

    def unanswered(self) -> QComboBox | None:
        """Neither the side in error nor a role is ever guessed."""
        return next((box for box in (self.error, *self.roles.values()) if not box.currentData()), None)

    def _party(self, name: PartyName) -> Party:
        firm = self.firms[name].text().strip() or None
        return Party(Role(self.roles[name].currentData()), firm, read_field(self.limits[name], limit))

    def trade(self, series: Series, time: Instant, price: Price, size: int) -> Trade:
        times: dict[str, Any] = {
            key: read_field(entry, lambda text: parse_time(text, day_of(time)))
            for key, entry in (("order_received", self.order_received), ("opened_at", self.opened_at))
        }
        return Trade(
            series,
            time,
            price,
            size,
            self.error.currentData(),
            self._party("buyer"),
            self._party("seller"),
            automatic=not self.outcry.isChecked(),
            opening=self.opening.isChecked(),
            routed=self.routed.isChecked(),
            **times,
        )

    def request(self, trade: Trade, requested: Instant) -> Request:
        exchange = read_field(self.exchange, exchange_code)
        if exchange is None:
            raise Unreadable("Give the exchange on which it traded.", self.exchange)
        return Request(
            self.rulebook.currentData(),
            exchange,
            (trade,),
            Timeline(requested, self.asker.currentData() or None),
            self.claim.currentData(),
            primary=read_field(self.primary, exchange_code),
        )

    def time_asked(self, trade_day: date) -> Instant | None:
        """A bare time is on the day of the trade."""
        return read_field(self.asked_at, lambda text: parse_time(text, trade_day))

    def fill(self, request: Request, trade: Trade) -> None:
        boxes = {
            self.error: trade.error,
            self.asker: request.timeline.requested_by,
            self.rulebook: request.rulebook,
        }
        for box, value in (boxes | {self.claim: request.claim}).items():
            choose(box, value)
        for name in PARTIES:
            party = trade.party(name)
            choose(self.roles[name], party.role.value)
            self.firms[name].setText(party.firm or "")
            self.limits[name].setText(
                show(party.limit) if isinstance(party.limit, Decimal) else party.limit or ""
            )
        self.exchange.setText(request.exchange)
        self.primary.setText(request.primary or "")
        for entry, time in ((self.order_received, trade.order_received), (self.opened_at, trade.opened_at)):
            entry.setText("" if time is None else f"{day_of(time)} {wall_time(time)}")
        self.outcry.setChecked(not trade.automatic)
        self.opening.setChecked(trade.opening)
        self.routed.setChecked(trade.routed)
