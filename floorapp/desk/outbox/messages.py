"""What goes out for a signed record. It follows from the case's log, so no crash can lose a message."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

from floorapp.cases.review.state import review_of
from floorapp.desk.changes.sending import Sending
from floorapp.desk.desk import Desk
from floorapp.desk.outbox import reports
from floorapp.desk.outbox.reports import Report
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.notices import Draft, notices
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import name_key

ENGINE = "the exchange's engine"


@dataclass(frozen=True, slots=True)
class Signing:
    """The signature that completed a ruling, or a panel's decision."""

    case: str
    record: str  # its SHA-256
    by_mail: bool = True  # that way was on when it was signed, and has been since
    to_engine: bool = True


@dataclass(frozen=True, slots=True)
class Message:
    """Either a mail, which has `text`, or a file of `reports`."""

    identifier: str
    signing: Signing
    what: str
    to: str
    subject: str = ""
    text: str = ""
    attachment: str = ""  # the name under which the record goes with it
    reports: tuple[Report, ...] = ()


def messages_for(desk: Desk, worked: WorkedCase, signing: Signing) -> list[Message]:
    sending, decided = desk.settings.part(Sending), review_of(worked.case).signed
    on_review = decided is not None and decided.record == signing.record
    name, found = f"{worked.number}{'-review' * on_review}", []
    if sending.engine and signing.to_engine:
        changes = reports.on_review(worked) if on_review else [*_undone(desk, worked), *reports.ruled(worked)]
        if changes:
            what = "1 trade report" if len(changes) == 1 else f"{len(changes):,} trade reports"
            found.append(Message(name, signing, what, ENGINE, reports=tuple(changes)))
    if sending.mail and signing.by_mail:
        found += _letters(desk, worked, signing, name, "decision" if on_review else "ruling")
    return found


def _corrected(desk: Desk, worked: WorkedCase) -> WorkedCase | None:
    return casework.load(desk, worked.case.corrects.number) if worked.case.corrects else None


def _undone(desk: Desk, worked: WorkedCase) -> list[Report]:
    old = _corrected(desk, worked)
    return [report.reversal(worked.number) for report in reports.ruled(old)] if old else []


def _by_firm(desk: Desk, worked: WorkedCase) -> dict[str, list[Draft]]:
    drafts: dict[str, list[Draft]] = {}
    for draft in notices(worked, desk.settings, desk.now()):
        if draft.firm:
            drafts.setdefault(name_key(draft.firm), []).append(draft)
    return drafts


def _letters(desk: Desk, worked: WorkedCase, signing: Signing, name: str, kind: str) -> Iterator[Message]:
    """One to a firm. A firm that only the corrected ruling named is told that that one no longer stands."""
    own = _by_firm(desk, worked)
    old = _corrected(desk, worked) if kind == "ruling" else None
    for key, drafts in ((_by_firm(desk, old) if old else {}) | own).items():
        with_record = key in own and all(draft.gets_record for draft in drafts)
        yield Message(
            hashlib.sha256(f"{signing.record} {key}".encode()).hexdigest()[:32],
            signing,
            f"Notice of the {kind}" + ", with its record" * with_record,
            drafts[0].firm or "",
            f"{drafts[0].subject}: {'corrected ruling' if old else kind}",
            "\n\n".join(part for draft in drafts for part in (f"To: {draft.to}", *draft.paragraphs)),
            f"{name}.pdf" * with_record,
        )
