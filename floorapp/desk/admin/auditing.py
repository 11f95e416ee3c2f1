"""The audit of a whole desk: every hash chain, every stored record, and the copies filed in its folder."""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from floorapp.cases.log import acts
from floorapp.cases.spelling import read_act
from floorapp.desk.archive.verifying import Verified, attached_log, covers, verify
from floorapp.desk.changes import KeyReplaced
from floorapp.desk.changes.kinds import CHANGES
from floorapp.desk.desk import DESK_LOG
from floorapp.desk.replacing import RECORDS_FOLDER, ROOT_FILE
from floorapp.desk.ruling.as_signed import from_entries
from floorapp.desk.ruling.worked_case import logged
from floorapp.desk.settings import Enrolled, Settings, name_key
from floorapp.errors import FloorappError
from floorapp.records import certificates, keys
from floorapp.records.checking import check
from floorapp.store.audit import audit as audit_store
from floorapp.store.entries import Entry, Unreachable
from floorapp.store.store import Store

_CASE_NUMBER = re.compile(r".+?-\d{4}-\d{6}(?!\d)")


@dataclass(frozen=True, slots=True)
class Audited:
    entries: int
    cases: int
    records: int
    filed: int
    problems: tuple[str, ...]

    @property
    def sentence(self) -> str:
        counts = {
            "log entries": self.entries,
            "cases": self.cases,
            "signed records": self.records,
            "filed copies": self.filed,
        }
        checked = ", ".join(f"{what} {count:,}" for what, count in counts.items())
        verdict = "The audit FAILED." if self.problems else "The audit passed."
        return f"{verdict} Checked: {checked}."


def audit(folder: Path, store: Store, report: Callable[[int, int], object] | None = None) -> Audited:
    """It needs no open desk, since a changed log may keep one from opening. Others may work meanwhile."""
    # Each is read before what vouches for it, so that nothing written meanwhile is taken for a stranger.
    filed = {path: _digest(path) for path in sorted((folder / RECORDS_FOLDER).rglob("*.pdf"))}
    problems = audit_store(store, store.anchor)
    numbers = [log for log in store.logs() if log != DESK_LOG]
    checker = _Checker(store)
    problems += _guarded("The desk's log", checker.root_problems(folder / ROOT_FILE))
    for done, number in enumerate(numbers):
        if report:
            report(done, len(numbers))
        problems += _guarded(number, checker.case_problems(number))
    problems += _filed_problems(filed, checker.stored)
    return Audited(store.cursor(), len(numbers), checker.complete, len(filed), tuple(dict.fromkeys(problems)))


def _guarded(place: str, problems: Iterator[str]) -> Iterator[str]:
    try:
        yield from (f"{place}: {problem}" for problem in problems)
    except Unreachable:
        raise
    except Exception as error:  # a store that was tampered with may hold anything
        yield f"{place} cannot be read: {error}"


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def _filed_problems(filed: dict[Path, str], stored: dict[str, str]) -> Iterator[str]:
    """A file that is not named after a case makes no claim, and is left alone."""
    for path, digest in filed.items():
        if (named := _CASE_NUMBER.match(path.stem)) and stored.get(digest) != named[0]:
            fault = f"is not a record that the store holds for {named[0]}" if digest else "cannot be read"
            yield f"{path} {fault}. Keep it as evidence, and save the record again from its case."


class _Checker:
    def __init__(self, store: Store) -> None:
        self.store, self.settings = store, Settings()
        self.holders: dict[str, str] = {}  # each key ever enrolled, by its fingerprint
        self.stored: dict[str, str] = {}  # each record's case, by its SHA-256
        self.complete = self._changes_seen = 0

    def _catch_up(self) -> None:
        for entry in self.store.entries(DESK_LOG, self._changes_seen):
            self._changes_seen = entry.number
            change = read_act(CHANGES, entry.kind, entry.body)
            self.settings = change.applied_to(self.settings)
            if isinstance(change, Enrolled | KeyReplaced):
                self.holders[keys.fingerprint(change.official.certificate.encode())] = change.official.name

    def root_problems(self, path: Path) -> Iterator[str]:
        self._catch_up()
        if not self.settings.root:
            yield "the entry that set the desk up is gone."
        elif path.is_file():
            try:
                published = certificates.read_certificates(path.read_bytes())
            except (OSError, FloorappError):
                published = []
            trusted = certificates.read_certificates(b"".join(self.settings.roots))
            if trusted[0] not in published or any(one not in trusted for one in published):
                yield f"its certificates are not those in {path}, so one of the two was replaced."

    def case_problems(self, number: str) -> Iterator[str]:
        entries = self.store.entries(number)
        for at, one in enumerate(logged(entries)):
            # Every act that stores a signed PDF names it as its `record`.
            if digest := getattr(one.act, "record", None):
                self._catch_up()
                self.stored[digest] = number
                for problem in self._record_problems(entries[:at], one.act, self.store.blob(digest)):
                    yield f"the record at entry {at + 1} does not hold. {problem}"

    def _record_problems(self, before: Sequence[Entry], act: acts.Act, pdf: bytes) -> Iterator[str]:
        if not getattr(act, "complete", True):
            yield from check(pdf, ()).damage
            return
        self.complete += 1
        verified = verify(pdf, self.settings.roots)
        # That a practice desk's record is not a real ruling is no fault.
        yield from verified.problems[bool(verified.mark and verified.mark == self.settings.mark) :]
        signers = [self.holders.get(signer.fingerprint, "") for signer in verified.checked.signers]
        if not all(signers):
            yield "It was signed with a key that was never enrolled at this desk."
        elif isinstance(act, acts.Signed) and [*map(name_key, signers)] != [*map(name_key, act.officials)]:
            yield f"It was signed by {' and '.join(signers)}, and the log says otherwise."
        if verified.evidence and "log" in verified.evidence.content:
            yield from self._departures(before, verified)

    def _departures(self, before: Sequence[Entry], verified: Verified) -> Iterator[str]:
        """A chain can be rebuilt by one who owns the database. The copy inside a signed record cannot."""
        assert verified.evidence
        signed = attached_log(verified.evidence)
        if signed != list(before[: len(signed)]):
            yield "The case's log differs from the copy that was signed."
        elif verified.evidence.kind == "ruling" and len(before) > len(signed):
            worked = from_entries(before, self.store.blob, verified.reworked.worked)
            if not covers(worked.ruling.verdict, verified.evidence.content["verdict"]):
                yield f"The stored case gives another ruling: {worked.ruling.sentence}"
