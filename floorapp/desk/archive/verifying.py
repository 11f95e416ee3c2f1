"""Checks a record with nothing but the PDF and the roots to trust, and works its ruling out again."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

from pydantic import TypeAdapter

from floorapp.cases.case import Case
from floorapp.cases.log.review_acts import ReviewAct
from floorapp.cases.parameters import differences
from floorapp.cases.progress import bar_to_signing
from floorapp.cases.review.conduct import bar_to_deciding, check_review_act
from floorapp.cases.review.state import as_ruled, review_of
from floorapp.cases.ruling import Floor
from floorapp.cases.signed import SignedRuling, outcomes
from floorapp.desk.desk import ROOT_FILE, Desk
from floorapp.desk.review.hearing import PANEL_ROLES, Hearing, hearing
from floorapp.desk.review.signing import verdict_of
from floorapp.desk.ruling.as_signed import as_signed, from_entries
from floorapp.desk.ruling.summary import status_of
from floorapp.desk.ruling.worked_case import WorkedCase, logged
from floorapp.desk.settings import ROLES, name_key
from floorapp.errors import FloorappError
from floorapp.records.checking import Checked, Signer, check
from floorapp.records.evidence import Evidence, read_evidence
from floorapp.store.entries import Entry, chain_problems

# Evidence is whatever its maker put there, so any shape of it must end in a verdict.
MALFORMED = (ValueError, LookupError, TypeError, ArithmeticError, AttributeError, StopIteration)


@dataclass(frozen=True)
class Reworked:
    """What came of working a record out again."""

    reproduced: bool
    problems: tuple[str, ...] = ()
    worked: WorkedCase | None = None
    notes: tuple[str, ...] = ()
    hearing: Hearing | None = None  # of a panel's record
    differs_today: bool = False  # the newest revisions give another outcome on the same evidence


@dataclass(frozen=True)
class Verified:
    checked: Checked
    faults: tuple[str, ...]  # every problem but a mark
    evidence: Evidence | None = None
    reworked: Reworked = field(default_factory=lambda: Reworked(reproduced=False))

    @property
    def problems(self) -> tuple[str, ...]:
        marked = (f"This is a {self.mark} record, not a real ruling.",) if self.mark else ()
        return (*marked, *self.faults)

    @property
    def valid(self) -> bool:
        return not self.problems

    @property
    def mark(self) -> str:
        return self.evidence.mark if self.evidence else ""

    def as_json(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "signers": [signer.name for signer in self.checked.signers],
            "reproduced": self.reworked.reproduced,
            "differs_today": self.reworked.differs_today,
            "problems": list(self.problems),
            "mark": self.mark or None,
            "notes": list(self.reworked.notes),
        }


def trusted_roots(folder: Path) -> list[bytes]:
    """Those of the desk in that folder. With no desk, or with its store away, there may be none."""
    roots = []
    with suppress(OSError):
        roots.append((folder / ROOT_FILE).read_bytes())
    with suppress(FloorappError), Desk.open(folder) as desk:
        roots += desk.settings.roots
    return roots


def with_what_followed(verified: Verified, folder: Path) -> Verified:
    """No record can say that it was replaced later. The desk in that folder can, if it holds the case."""
    if verified.evidence is None or verified.evidence.kind != "ruling":
        return verified
    with suppress(FloorappError, *MALFORMED), Desk.open(folder) as desk:
        own = attached_log(verified.evidence)
        entries = desk.store.entries(own[0].log)
        if entries[: len(own)] == own:
            case = Case(own[0].log, logged(entries))
            status, said = status_of(case), case.superseded and case.superseded.describe()
            if status in ("modified", "overturned"):
                said = f"A panel has since {status} this ruling."
            if said:
                reworked = replace(verified.reworked, notes=(said, *verified.reworked.notes))
                return replace(verified, reworked=reworked)
    return verified


def verify(pdf: bytes, roots: Sequence[bytes]) -> Verified:
    checked = check(pdf, roots)
    if checked.damage and not checked.attachments:
        return Verified(checked, checked.problems)
    try:
        evidence = read_evidence(checked.attachments)
    except FloorappError as error:
        return Verified(checked, (*checked.problems, *error.problems))
    reworked = _rework(evidence, checked.signers, roots)
    problems = dict.fromkeys((*checked.problems, *reworked.problems))
    return Verified(checked, tuple(problems), evidence, reworked)


def _rework(evidence: Evidence, signers: Sequence[Signer], roots: Sequence[bytes]) -> Reworked:
    try:
        if evidence.kind == "ruling":
            return rework_ruling(evidence, signers)
        if evidence.kind == "review":
            return _rework_review(evidence, signers, roots)
    except FloorappError as error:
        return Reworked(False, error.problems)
    except MALFORMED as error:
        return Reworked(False, (f"The attached evidence does not make a case: {error!r}.",))
    if evidence.kind == "bundle":
        return Reworked(False, ("This is the cover of a bundle. Check the whole ZIP file instead.",))
    return Reworked(
        False, (f'A record of kind "{evidence.kind}" is not a ruling that can be worked out again.',)
    )


def attached_log(evidence: Evidence) -> list[Entry]:
    return TypeAdapter(list[Entry]).validate_python(evidence.content["log"])


def rework_ruling(evidence: Evidence, signers: Sequence[Signer]) -> Reworked:
    entries = attached_log(evidence)
    worked = from_entries(entries, evidence.file)
    ruling, signed = worked.ruling, SignedRuling.of(evidence.content)
    problems = chain_problems(entries)
    same = outcomes(ruling.verdict) == outcomes(signed.verdict) and covers(ruling.verdict, signed.verdict)
    reproduced = same and not problems
    if not reproduced and not problems:
        problems.append(f"The evidence does not give the ruling that was signed. It gives: {ruling.sentence}")
    if bar := bar_to_signing(worked.case, ruling, evidence.content["made"]):
        problems.append(f"The case was not ready to sign: {bar}")
    if len(signers) < (ruling.officials or 1):
        problems.append(f"The rule needs {ruling.officials} signatures, and the record has {len(signers)}.")
    other_roles = tuple(words for role, words in ROLES.items() if role != "floor-official")
    problems += [
        f"{one.name} is not a Floor Official." for one in signers if one.role.startswith(other_roles)
    ]
    other_floors = tuple(f", {floor}" for floor in get_args(Floor) if floor != ruling.floor)
    problems += [
        f"{one.name} is not an official of the {ruling.floor} floor."
        for one in signers
        if one.role.endswith(other_floors)
    ]
    worked = as_signed(worked, signed, evidence.file)
    today = worked.kept.today if worked.kept else ""
    notes = (*filter(None, [today]), *signed.remarks, *differences(ruling.figures))
    return Reworked(reproduced, tuple(problems), worked, notes, differs_today=bool(today))


def _rework_review(evidence: Evidence, signers: Sequence[Signer], roots: Sequence[bytes]) -> Reworked:
    entries = attached_log(evidence)
    worked = from_entries(entries, evidence.file)
    heard, review, signed = hearing(worked, evidence.file), review_of(worked.case), worked.case.signed
    if signed is None or signed.record != evidence.content["reviews"]:
        return Reworked(False, ("The ruling that it cites is not the one that was signed in its log.",))
    problems = chain_problems(entries)
    ruling = verify(evidence.file(signed.record), roots)
    its_log = attached_log(ruling.evidence) if ruling.evidence and ruling.evidence.kind == "ruling" else []
    if not its_log or its_log != entries[: len(its_log)]:
        problems.append("The attached ruling is not from this case's log.")
    if not problems and not covers(verdict_of(heard), evidence.content["verdict"]):
        problems.append("The log does not give the decision that was signed.")
    reproduced = not problems and ruling.reworked.reproduced
    problems += [f"The ruling under review: {fault}" for fault in ruling.faults]
    problems += _out_of_order(worked)
    if bar := bar_to_deciding(review):
        problems.append(f"The review was not ready to sign: {bar}")
    members = {name_key(member): member for member in review.members}
    absent = members.keys() - {name_key(signer.name) for signer in signers}
    problems += [f"{members[name]} sat on the panel, and has not signed." for name in sorted(absent)]
    other_roles = tuple(words for role, words in ROLES.items() if role not in PANEL_ROLES)
    problems += [
        f"{one.name} signed, and may not sit on this panel."
        for one in signers
        if name_key(one.name) not in members or one.role.startswith(other_roles)
    ]
    return replace(
        ruling.reworked, reproduced=reproduced, problems=tuple(problems), worked=worked, hearing=heard
    )


def _out_of_order(worked: WorkedCase) -> Iterator[str]:
    """Each entry after the ruling must be one that the desk would have allowed."""
    case = worked.case
    for at in range(len(as_ruled(case).log), len(case.log)):
        act = case.log[at].act
        if not act.after_signing:
            yield f"Entry {at + 1} changes the case after its ruling was signed."
        elif isinstance(act, ReviewAct):
            try:
                check_review_act(case.until(at), worked.ruling, act)
            except FloorappError as error:
                yield f"Entry {at + 1} was not allowed: {error}"


def covers(worked_out: Any, signed: Any) -> bool:
    """All that was signed comes out the same. A later release may say more."""
    if isinstance(signed, dict) and isinstance(worked_out, dict):
        return bool(signed) == bool(worked_out) and all(
            key in worked_out and covers(worked_out[key], value) for key, value in signed.items()
        )
    if isinstance(signed, list) and isinstance(worked_out, list):
        return len(signed) == len(worked_out) and all(map(covers, worked_out, signed))
    return bool(worked_out == signed)
