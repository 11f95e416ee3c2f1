"""The review itself: what was asked, who sits, how each voted, and what was put before them."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from floorapp.cases.log import acts
from floorapp.cases.log.review_acts import DocumentAdded, ReviewRequested, VoteCast
from floorapp.cases.review.conduct import bar_to_request
from floorapp.cases.review.state import SPLIT_READING, Review, appeal_fee, panel_deadline, review_of, term_for
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.times import day_of, show_time
from floorapp.ui.kit.controls import ElidedLabel, button, card, column, label, row
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.theme import Tone, set_role
from floorapp.ui.kit.wrapped import WrappedTable


class PanelView(QWidget):
    document_wanted = Signal(str, str)  # its name and its SHA-256

    def __init__(self) -> None:
        super().__init__()
        self.title, self.ticket, self.number = label("", "title"), ElidedLabel(), label("", "muted")
        self.ruling, self.standing, self.alerts = label("", "muted", wrap=True), Banner(), Banner()
        self.requests = WrappedTable("Requests", ("From", "Received", "Grounds"))
        self.votes = WrappedTable("Votes", ("Member", "Vote", "Signed", "Ties", "Reasons"))
        self.evidence = TextTable("Evidence", ("Evidence", "Added"), empty="Nothing has been added", right=())
        self.requests.empty, self.votes.empty = "No request is logged", "No panel is seated"
        for table in (self.requests, self.votes, self.evidence):
            set_role(table, "flat")
        self.save = button("Save the document…", self._save, "quiet")
        self.evidence.chosen.connect(lambda picked: self.save.setEnabled(isinstance(picked, tuple)))
        self.evidence.activated.connect(self._save)
        asked = card(_heading("Request"), (self.requests, 1), spacing=0, margins=4)
        added = card(
            row((_heading("Documents and market data"), 1), self.save),
            (self.evidence, 1),
            spacing=0,
            margins=4,
        )
        self._votes_heading = _heading("")
        votes = card(self._votes_heading, (self.votes, 1), spacing=0, margins=4)
        head = column(row(self.title, (self.ticket, 1), self.number, spacing=12), self.ruling, spacing=2)
        self.setLayout(column(head, self.alerts, self.standing, (row((asked, 5), (added, 3)), 2), (votes, 3)))

    def show_review(self, worked: WorkedCase, signers: Sequence[str] = ()) -> None:
        """`signers` are those of a record that the case came out of, whose log ends before they signed."""
        case, ruling, review = worked.case, worked.ruling, review_of(worked.case)
        officials = case.signed.officials if case.signed else signers
        signed_by = (signers or review.signed_by) if case.signed else ()
        self.title.setText(ruling.title)
        self.ticket.setText(ruling.ticket)
        self.number.setText(worked.number)
        by = f"Ruled by {' and '.join(officials)}" if officials else "Not yet signed"
        self.ruling.setText(f"{by}: {ruling.sentence}")
        alerts = worked.alerts
        self.alerts.show_message(alerts[0].tone if alerts else "", " ".join(one.text for one in alerts))
        tone, words = _standing(worked, review, decided=len(signed_by) >= len(review.members))
        self.standing.show_message(tone, words if case.signed else "")
        self.requests.show_rows(_request_row(request, worked) for request in review.requests)
        gone = (Row((one.member, "Stood down", "", "", one.reason)) for one in review.stood_down)
        self.votes.show_rows([*(_vote_row(member, review, signed_by) for member in review.members), *gone])
        self._votes_heading.setText(
            f"The panel and its votes{f', seated by {review.seated_by}' * bool(review.seated_by)}"
        )
        rows = [
            Row((act.name, f"by {logged.actor}"), (act.name, act.sha256))
            for logged in case.log
            if isinstance(act := logged.act, acts.Attached | DocumentAdded)
        ]
        rows += [Row((name, "as market data")) for name in (review.market.sources if review.market else ())]
        self.evidence.show_rows(rows)
        self.save.setEnabled(isinstance(self.evidence.current(), tuple))

    def _save(self) -> None:
        if isinstance(picked := self.evidence.current(), tuple):
            self.document_wanted.emit(*picked)


def _heading(text: str) -> QLabel:
    made = label(text, "strong")
    made.setContentsMargins(10, 6, 0, 4)
    return made


def _request_row(request: ReviewRequested, worked: WorkedCase) -> Row:
    timing = "late" if request.late else "in time"
    received = f"{show_time(request.time, worked.ruling.day)}, {timing}"
    grounds = f"{request.grounds} (By {request.form}{f', from {request.who}' if request.who else ''}.)"
    return Row((request.party.capitalize(), received, grounds), tone="bad" if request.late else "")


def _vote_row(member: str, review: Review, signed_by: Sequence[str]) -> Row:
    vote, decision = review.votes.get(member), review.decision
    if vote is None:
        return Row((member, "Yet to vote", "", "", ""))
    dissents = decision is not None and not decision.split and vote in decision.dissents
    words = f"{vote.words[0].upper()}{vote.words[1:]}{' (dissent)' * dissents}"
    tie, cited = "not asked", ""
    if isinstance(vote, VoteCast):
        tie, cited = vote.tie or "none", "".join(f"\nCites {one.number}: {one.words}" for one in vote.cites)
    return Row((member, words, "yes" if member in signed_by else "not yet", tie, vote.reasons + cited))


def _standing(worked: WorkedCase, review: Review, decided: bool) -> tuple[Tone, str]:
    """Where the review stands, in a sentence or two."""
    term, decision = term_for(worked.ruling), review.decision
    if decided and decision:
        fee = appeal_fee(worked.case, worked.ruling)
        return "good", f"Decided on {term}: {decision.words.rstrip('.')}. {fee[0] if fee else ''}".strip()
    if not review.requests:
        words = worked.ruling.figures.words
        return "info", bar_to_request(worked.case, worked.ruling) or words.get(term, "No request is logged.")
    if review.declined and review.lateness:
        return "info", f"The request was declined as late: {review.lateness.reason}"
    if not review.heard:
        return "warn", "The request came after its deadline. It is heard only for a reason that is recorded."
    if decision and decision.split:
        return "warn", f"The panel is split. {SPLIT_READING} Members may vote again before they sign."
    if decision:
        return "info", f"As the votes stand, the ruling is {decision.words.rstrip('.')}. Every member signs."
    due = panel_deadline(worked.case, worked.ruling)
    when = f"It must decide on {day_of(due)}." if due else "The rule sets no day for its decision."
    if not review.full:
        return "info", f"Someone independent seats at least three who took no part in the ruling. {when}"
    return "info", f"The panel is sitting. Still to vote: {', '.join(review.yet_to_vote)}. {when}"
