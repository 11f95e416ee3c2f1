"""Every action on the case before the panel, with its shortcut, and which of them comes next."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from floorapp.cases.progress import clocks
from floorapp.cases.review.conduct import bar_to_deciding, bar_to_request
from floorapp.cases.review.state import Review, review_of, term_for
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.times import Instant
from floorapp.ui.desk.records import show_record
from floorapp.ui.desk.strip import Strip
from floorapp.ui.review import forms
from floorapp.ui.review.in_hand import ReviewInHand

_When = Callable[[WorkedCase, Review], object]


class ReviewActions:
    def __init__(self, page: QWidget, in_hand: ReviewInHand, strip: Strip) -> None:
        self._page, self._in_hand, self._strip = page, in_hand, strip
        self._when: dict[QAction, _When] = {}
        add, form = self._add, partial(partial, in_hand.ask)
        self.request = add(
            "Log a request…",
            "Ctrl+Shift+V",
            form(forms.request),
            lambda d, _: not bar_to_request(d.case, d.ruling),
        )
        self.hear = add(
            "Hear or decline a late request…",
            "Ctrl+L",
            form(forms.lateness),
            lambda _, r: r.late and not r.heard,
        )
        add("Withdrawal…", "", form(forms.withdrawal), lambda _, r: r.pending)
        strip.menu.addSeparator()
        self.seat = add(
            "Seat or change the panel…", "Ctrl+P", form(forms.seating), lambda _, r: r.pending and r.heard
        )
        self.document = add("Add a document…", "Ctrl+Shift+A", form(forms.document), lambda _, r: r.pending)
        self.market = add(
            "Add market data…",
            "F5",
            in_hand.add_market,
            lambda d, r: _sits(d, r) and d.case.basis.request.trades,
        )
        self.vote = add("Vote…", "Ctrl+G", in_hand.vote, _sits)
        self.stand_down = add(
            "Stand down…", "", form(forms.standing_down), lambda _, r: r.pending and r.members
        )
        self.sign = add("Sign the decision…", "Ctrl+S", in_hand.sign, lambda _, r: not bar_to_deciding(r))
        self.tell = add(
            "Parties told…", "Ctrl+T", form(forms.announcement), lambda _, r: r.signed and not r.told
        )
        strip.menu.addSeparator()
        self.ruling = add(
            "The ruling's record…", "Ctrl+R", partial(self._record, False), lambda d, _: d.case.signed
        )
        self.record = add(
            "The panel's record…", "Ctrl+Shift+R", partial(self._record, True), lambda _, r: r.signed
        )
        self.next = strip.next_action(page)

    def _add(self, text: str, keys: str, run: Callable[[], object], when: _When) -> QAction:
        action = self._strip.add_action(self._page, text, keys, run)
        self._when[action] = when
        return action

    def _record(self, of_panel: bool) -> None:
        show_record(self._in_hand.link, self._in_hand.host, self._in_hand.acting().worked, of_panel=of_panel)

    def refresh(self, now: Instant) -> None:
        in_hand = self._in_hand
        worked = in_hand.held.worked if in_hand.held else None
        review = review_of(worked.case) if worked else Review()
        free = worked is not None and not (in_hand.host.top or in_hand.beside.top or in_hand.link.exam)
        for action, when in self._when.items():
            action.setEnabled(free and worked is not None and bool(when(worked, review)))
        self.next.setEnabled(free)
        self._strip.more.setEnabled(free)
        if worked is not None:
            own = [clock for clock in clocks(worked.case, worked.ruling) if clock.key in ("review", "panel")]
            self._strip.show_clocks(own, now)
            self._show_next(worked, review)

    def _show_next(self, worked: WorkedCase, review: Review) -> None:
        show, appeal = self._strip.show_next, term_for(worked.ruling) == "appeal"
        if review.signed and review.told:
            show("Open the panel's record", self.record, (self.ruling,))
        elif review.signed:
            show("Announce the decision", self.tell, (self.record,))
        elif not review.pending:
            words = "Log an appeal" if appeal else "Log a review request"
            show(words, self.request, (self.ruling,), bar_to_request(worked.case, worked.ruling))
        elif not review.heard:
            show("Hear or decline it", self.hear, (self.document,))
        elif not review.full:
            show("Seat the panel", self.seat, (self.document,))
        elif review.yet_to_vote:
            show("Cast a vote", self.vote, (self.stand_down, self.market))
        else:
            show("Sign the decision", self.sign, (self.vote,))


def _sits(_: WorkedCase, review: Review) -> bool:
    return review.pending and review.heard and review.full
