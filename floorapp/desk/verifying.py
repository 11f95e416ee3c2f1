"""Checks a record with nothing but the PDF and the roots to trust, and works its ruling out again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter

from floorapp.cases.parameters import load_figures
from floorapp.cases.progress import bar_to_signing
from floorapp.desk.docket import Docket, from_entries
from floorapp.desk.settings import ROLES
from floorapp.errors import FloorappError
from floorapp.records.checking import Checked, Signer, check
from floorapp.records.evidence import Evidence, read_evidence
from floorapp.store.entries import Entry, chain_problems


@dataclass(frozen=True)
class Reworked:
    """What came of working a record out again."""

    reproduced: bool
    problems: tuple[str, ...] = ()
    docket: Docket | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Verified:
    checked: Checked
    problems: tuple[str, ...]
    evidence: Evidence | None = None
    reworked: Reworked = field(default_factory=lambda: Reworked(reproduced=False))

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
            "problems": list(self.problems),
            "mark": self.mark or None,
            "notes": list(self.reworked.notes),
        }


def verify(pdf: bytes, roots: Sequence[bytes]) -> Verified:
    checked = check(pdf, roots)
    if checked.damage and not checked.attachments:
        return Verified(checked, checked.problems)
    try:
        evidence = read_evidence(checked.attachments)
    except FloorappError as error:
        return Verified(checked, (*checked.problems, *error.problems))
    reworked = _rework(evidence, checked.signers)
    marked = (f"This is a {evidence.mark} record, not a real ruling.",) if evidence.mark else ()
    return Verified(checked, (*marked, *checked.problems, *reworked.problems), evidence, reworked)


def _rework(evidence: Evidence, signers: Sequence[Signer]) -> Reworked:
    kinds: dict[str, Callable[[Evidence, Sequence[Signer]], Reworked]] = {"ruling": rework_ruling}
    if evidence.kind not in kinds:
        return Reworked(
            False, (f'A record of kind "{evidence.kind}" is not a ruling that can be worked out again.',)
        )
    try:
        return kinds[evidence.kind](evidence, signers)
    except FloorappError as error:
        return Reworked(False, error.problems)
    except (ValueError, LookupError, TypeError, ArithmeticError, AttributeError, StopIteration) as error:
        # The evidence is whatever the PDF's maker put there, so any shape of it must end in a verdict.
        return Reworked(False, (f"The attached evidence does not make a case: {error!r}.",))


def attached_log(evidence: Evidence) -> list[Entry]:
    return TypeAdapter(list[Entry]).validate_python(evidence.content["log"])


def rework_ruling(evidence: Evidence, signers: Sequence[Signer]) -> Reworked:
    entries = attached_log(evidence)
    docket = from_entries(entries, evidence.file)
    ruling = docket.ruling
    problems = chain_problems(entries)
    reproduced = not problems and covers(ruling.verdict, evidence.content["verdict"])
    if not reproduced and not problems:
        problems.append(f"The evidence does not give the ruling that was signed. It gives: {ruling.sentence}")
    if bar := bar_to_signing(docket.case, ruling, evidence.content["made"]):
        problems.append(f"The case was not ready to sign: {bar}")
    if len(signers) < (ruling.officials or 1):
        problems.append(f"The rule needs {ruling.officials} signatures, and the record has {len(signers)}.")
    other_roles = tuple(words for role, words in ROLES.items() if role != "floor-official")
    problems += [
        f"{one.name} is not a Floor Official." for one in signers if one.role.startswith(other_roles)
    ]
    return Reworked(reproduced, tuple(problems), docket, _changed_figures(docket))


def covers(worked_out: Any, signed: Any) -> bool:
    """All that was signed comes out the same. A later release may say more."""
    if isinstance(signed, dict) and isinstance(worked_out, dict):
        return bool(signed) == bool(worked_out) and all(
            key in worked_out and covers(worked_out[key], value) for key, value in signed.items()
        )
    if isinstance(signed, list) and isinstance(worked_out, list):
        return len(signed) == len(worked_out) and all(map(covers, worked_out, signed))
    return bool(worked_out == signed)


def _changed_figures(docket: Docket) -> tuple[str, ...]:
    used = docket.ruling.figures
    shipped = load_figures(used.name).by_key
    return tuple(
        f"{figure.label}: the record used {figure}, and this release has {shipped[key]}."
        for key, figure in used.by_key.items()
        if key in shipped and str(figure) != str(shipped[key])
    )
