"""Every action on the case in hand, with its shortcut, and which of them comes next."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from floorapp.cases.conduct import error_found
from floorapp.cases.progress import bar_to_signing, clocks, progress
from floorapp.desk.ruling.corrections import bar_to_correcting
from floorapp.desk.ruling.verdict import one_order
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.times import Instant
from floorapp.ui.desk import act_forms
from floorapp.ui.desk.in_hand import CaseInHand
from floorapp.ui.desk.strip import Strip


class CaseActions:
    def __init__(self, page: QWidget, in_hand: CaseInHand, strip: Strip) -> None:
        self._page, self._in_hand, self._strip = page, in_hand, strip
        self._when: dict[QAction, Callable[[WorkedCase], bool]] = {}
        add, form = self._add, partial(partial, in_hand.ask)
        self.answer = add("Go to the tree", "F2", self._focus_tree, _always)
        self.tell = add(
            "Parties told…",
            "Ctrl+T",
            form(act_forms.telling),
            lambda w: not (w.case.withdrawn or w.case.superseded),
        )
        self.consent = add("Consent…", "Ctrl+G", form(act_forms.consent), _trades_open)
        self.refusal = add("Refusal…", "Ctrl+R", form(act_forms.refusal), _error_open)
        self.error = add("Error found…", "Ctrl+F", form(act_forms.finding_of_error), _error_open)
        add("Excuse a late request…", "Ctrl+L", form(act_forms.excuse), _late)
        add("Withdrawal…", "", form(act_forms.withdrawal), _open)
        strip.menu.addSeparator()
        add("Add a note…", "Ctrl+E", form(act_forms.note), _always)
        add("Attach a document…", "Ctrl+Shift+A", form(act_forms.attachment), _always)
        add("Notices…", "Ctrl+P", in_hand.draft_notices, _always)
        add("Compare the rulebooks…", "Ctrl+K", in_hand.compare, lambda w: bool(w.rows))
        add("Step through the replay", "", in_hand.show_replay, lambda w: bool(w.replays))
        strip.menu.addSeparator()
        add("Correct the ticket or the time of the call…", "Ctrl+Shift+T", in_hand.correct_ticket, _open)
        add("Change the rulebook…", "Ctrl+B", form(act_forms.rulebook), _trades_open)
        self.take_in = add("Take in the latest market data", "F5", in_hand.renew_evidence, _has_market)
        self.set_aside = add(
            "Set the new data aside…", "", form(act_forms.setting_aside), lambda _: self._news_bars
        )
        add(
            "Depart from the outcome…",
            "Ctrl+D",
            form(act_forms.departure),
            lambda w: _trades_open(w) and not w.ruling.needs,
        )
        strip.menu.addSeparator()
        self.sign = add("Sign…", "Ctrl+S", self._sign, _open)
        self.record = add("The record…", "Ctrl+Shift+R", in_hand.show_record, _signed)
        self.review = add("Review request…", "Ctrl+Shift+V", self._review, _reviewable)
        add(
            "Correct this ruling…", "Ctrl+Shift+C", in_hand.correct_ruling, lambda w: not bar_to_correcting(w)
        )
        self.successor = add(
            "Go to the correction", "", self._show_correction, lambda w: bool(w.case.superseded)
        )
        self.next = strip.next_action(page)

    def _add(
        self, text: str, keys: str, run: Callable[[], object], when: Callable[[WorkedCase], bool]
    ) -> QAction:
        action = self._strip.add_action(self._page, text, keys, run)
        self._when[action] = when
        return action

    @property
    def _news_bars(self) -> bool:
        return bool((news := self._in_hand.news) and news.must_be_dealt_with)

    def _sign(self) -> None:
        """Or else says why not."""
        acting = self._in_hand.acting()
        case, ruling, explain = acting.worked.case, acting.worked.ruling, self._strip.explain
        standing = progress(case, ruling, acting.now)
        if self._news_bars:
            explain("New market data bears on this case. Take it in, or set it aside, and then sign.")
        elif standing.stage in ("sign", "countersign"):
            self._in_hand.sign()
        else:
            explain(bar_to_signing(case, ruling, acting.now) or f"It {standing.waits_for}.")
            if standing.stage == "answer":
                self._focus_tree()

    def _focus_tree(self) -> None:
        view, worked = self._in_hand.view, self._in_hand.acting().worked
        if not view.tree.focus_waiting():
            waiting = (
                at
                for at, row in enumerate(worked.rows)
                if any(s.state == "waiting" for s in row.computed.steps)
            )
            if (index := next(waiting, None)) is not None:
                view.row_wanted.emit(index)
            view.tree.setFocus()

    def _review(self) -> None:
        self._in_hand.link.page_wanted.emit("Review", self._in_hand.number)

    def _show_correction(self) -> None:
        if superseded := self._in_hand.acting().worked.case.superseded:
            self._in_hand.link.case_wanted.emit(superseded.by)

    def refresh(self, now: Instant) -> None:
        worked = self._in_hand.worked
        free = worked is not None and worked.number == self._in_hand.number and self._in_hand.host.top is None
        shown = self._in_hand.view.shown
        free = free and not (shown and shown.concealed)  # which keys work would give the answer away
        for action, when in self._when.items():
            action.setEnabled(free and worked is not None and when(worked))
        self.next.setEnabled(free)
        self._strip.more.setEnabled(free)
        if worked is not None:
            self._strip.show_clocks(clocks(worked.case, worked.ruling), now)
            self._show_next(worked, now)

    def _show_next(self, worked: WorkedCase, now: Instant) -> None:
        case, ruling, show = worked.case, worked.ruling, self._strip.show_next
        signing = (
            f"{ruling.words.capitalize()}: sign"
            if len(worked.rows) == 1 or one_order(worked)
            else "Sign the ruling"
        )
        match progress(case, ruling, now).stage:
            case _ if case.superseded:
                show("Go to the correction", self.successor, (self.record,))
            case _ if self._news_bars:
                show("Take in the new data", self.take_in, (self.set_aside,))
            case "answer":
                show("Answer the question", self.answer, ())
            case "tell":
                show("Tell the parties", self.tell, (self.consent, self.refusal))
            case "agree":
                show(signing, self.sign, (self.consent, self.refusal), bar_to_signing(case, ruling, now))
            case "sign":
                unstarted = "remedy.due" in ruling.figures.by_key and case.timeline.determined is None
                first = self.error if unstarted and error_found(ruling) else self.tell
                show(signing, self.sign, (first, self.consent) if worked.rows else (first,))
            case "countersign":
                show("Add the next signature", self.sign, ())
            case "announce":
                show("Announce the ruling", self.tell, (self.record,))
            case "review" | "closed" if case.signed:
                show("Open the record", self.record, () if ruling.final else (self.review,))
            case "closed":
                show("Withdrawn", self.answer, (), "The request was withdrawn.")
            case _:
                show("Go to the review", self.review, (self.record,))


def _always(_: WorkedCase) -> bool:
    return True


def _signed(worked: WorkedCase) -> bool:
    return worked.case.signed is not None


def _reviewable(worked: WorkedCase) -> bool:
    return _signed(worked) and not worked.ruling.final and not worked.case.superseded


def _open(worked: WorkedCase) -> bool:
    return not worked.case.signed and not worked.case.withdrawn


def _trades_open(worked: WorkedCase) -> bool:
    return _open(worked) and bool(worked.rows)


def _has_market(worked: WorkedCase) -> bool:
    return _open(worked) and bool(worked.case.basis.request.trades)


def _error_open(worked: WorkedCase) -> bool:
    return _trades_open(worked) and error_found(worked.ruling)


def _late(worked: WorkedCase) -> bool:
    return _open(worked) and any(not row.computed.timely for row in worked.rows)
