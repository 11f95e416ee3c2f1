"""The audit of a whole desk: every hash chain, signature, key and record, and the filed copies."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from floorapp.cases.log import acts
from floorapp.cases.spelling import read_act
from floorapp.desk import timestamps
from floorapp.desk.archive.verifying import Verified, attached_log, covers, verify
from floorapp.desk.changes.identity import KeyReplaced
from floorapp.desk.proof import access
from floorapp.desk.proof.history import History, Judged
from floorapp.desk.proof.pin import PIN_FILE, ROOT_FILE, pinned
from floorapp.desk.proof.signatures import fingerprint
from floorapp.desk.replacing import RECORDS_FOLDER
from floorapp.desk.ruling.as_signed import from_entries
from floorapp.desk.ruling.worked_case import logged
from floorapp.desk.settings import DESK_LOG, Enrolled, name_key
from floorapp.errors import FloorappError
from floorapp.records import certificates
from floorapp.records.checking import check
from floorapp.store.audit import audit as audit_store
from floorapp.store.entries import Entry, Unreachable
from floorapp.store.head import Head, holds
from floorapp.store.store import Store

_CASE_NUMBER = re.compile(r".+?-\d{4}-\d{6}(?!\d)")


@dataclass(frozen=True, slots=True)
class Audited:
    entries: int
    cases: int
    records: int
    filed: int
    problems: tuple[str, ...]
    keys: int
    authenticated: int
    unauthenticated: dict[str, list[int]]  # the numbers of old entries and of the program's notices, by log

    @property
    def sentence(self) -> str:
        counts = {
            "log entries": self.entries,
            "cases": self.cases,
            "signed records": self.records,
            "filed copies": self.filed,
            "stored keys": self.keys,
        }
        checked = ", ".join(f"{what} {count:,}" for what, count in counts.items())
        verdict = "The audit FAILED." if self.problems else "The audit passed."
        unsigned = sum(map(len, self.unauthenticated.values()))
        proved = f"Entries authenticated {self.authenticated:,}, unauthenticated {unsigned:,}."
        return f"{verdict} Checked: {checked}. {proved}"

    def unauthenticated_spans(self) -> dict[str, str]:
        """By log, such as `entries 1 to 5, 9`."""
        spans = {}
        for log, numbers in self.unauthenticated.items():
            runs = [
                [n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
            ]
            words = (f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)
            spans[log] = f"{'entries' if numbers[1:] else 'entry'} {', '.join(words)}"
        return spans


def audit(folder: Path, store: Store, report: Callable[[int, int], object] | None = None) -> Audited:
    """It needs no open desk, since a changed log may keep one from opening. Others may work meanwhile."""
    # Each is read before what vouches for it, so that nothing written meanwhile is taken for a stranger.
    filed = {path: _digest(path) for path in sorted((folder / RECORDS_FOLDER).rglob("*.pdf"))}
    checker = _Checker(store)
    beginning = list(_guarded("The desk's log", checker.begin(folder)))
    problems = audit_store(store, store.anchor) + beginning
    logs = [log for log in store.logs() if log != DESK_LOG]
    for done, log in enumerate(logs):
        if report:
            report(done, len(logs))
        problems += _guarded(log, checker.signature_problems(log))
        problems += _guarded(log, checker.content_problems(log))
    problems += _guarded("The desk's log", checker.desk_problems(folder / ROOT_FILE))
    problems += _guarded("The stored keys", checker.key_problems())
    problems += _filed_problems(filed, checker.stored)
    counts = store.cursor(), checker.cases, checker.complete, len(filed)
    return Audited(
        *counts, tuple(dict.fromkeys(problems)), checker.keys, checker.authenticated, checker.unauthenticated
    )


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
        self.store = store
        self.history: History | None = None  # None if the desk's log cannot be trusted at all
        self.stored: dict[str, str] = {}  # each record's case, by its SHA-256
        self.unauthenticated: dict[str, list[int]] = {}
        self.cases = self.complete = self.keys = self.authenticated = 0

    def begin(self, folder: Path) -> Iterator[str]:
        pin = pinned(folder, self.store)
        if pin is None:
            yield "the entry that set the desk up is gone."
            return
        with self.store.database.connected() as connection:
            if not holds(connection, Head(pin.position, pin.seal)):
                yield f"the old entries are not those that {folder / PIN_FILE} remembers."
        history = History(pin)
        history.catch_up(self.store)
        self.history = history

    def _tally(self, entries: Iterable[Judged]) -> Iterator[str]:
        for one in entries:
            if one.standing == "forged":
                yield one.finding
            elif one.standing == "authenticated":
                self.authenticated += 1
            else:
                self.unauthenticated.setdefault(one.entry.log, []).append(one.entry.number)

    def signature_problems(self, log: str) -> Iterator[str]:
        if self.history:
            entries = self.store.sealed(log)
            self.history.catch_up(self.store)
            yield from self._tally(map(self.history.judge, entries))

    def desk_problems(self, path: Path) -> Iterator[str]:
        if self.history is None:
            return
        try:
            published = certificates.read_certificates(path.read_bytes()) if path.is_file() else None
        except (OSError, FloorappError):
            published = []
        self.history.catch_up(self.store)
        yield from (f"{finding} It is not obeyed." for finding in self._tally(self.history.judged))
        trusted = certificates.read_certificates(b"".join(self.history.settings.roots))
        if published is not None and (
            trusted[0] not in published or any(one not in trusted for one in published)
        ):
            yield f"its certificates are not those in {path}, so one of the two was replaced."

    def key_problems(self) -> Iterator[str]:
        if self.history is None:
            return
        while True:  # again, if a key was changed while they were read
            seen, stored = self.history.last_number, self.store.secrets()
            self.history.catch_up(self.store)
            if self.history.last_number == seen:
                break
        expected = {name: sha256 for name, sha256 in self.history.secrets.items() if sha256}
        self.keys = len(stored)
        for name in sorted(stored.keys() | expected.keys()):
            if name not in stored:
                yield f'"{name}" was removed.'
            elif name not in expected:
                yield f'"{name}" was put there by no signed entry.'
            elif (
                not isinstance(stored[name], bytes)
                or hashlib.sha256(stored[name]).hexdigest() != expected[name]
            ):
                yield f'"{name}" was changed, or swapped for an older copy.'

    def content_problems(self, log: str) -> Iterator[str]:
        if log == access.ACCESS_LOG:
            for entry in self.store.entries(log):
                read_act(access.KINDS, entry.kind, entry.body)
        elif timestamps.is_timestamp_log(log):
            yield from timestamps.problems(self.store, log)
        else:
            self.cases += 1
            yield from self._case_problems(log)

    def _case_problems(self, number: str) -> Iterator[str]:
        entries = self.store.entries(number)
        for at, one in enumerate(logged(entries)):
            # Every act that stores a signed PDF names it as its `record`.
            if digest := getattr(one.act, "record", None):
                self.stored |= dict.fromkeys(timestamps.copies(self.store, digest), number)
                for problem in self._record_problems(entries[:at], one.act, self.store.blob(digest)):
                    yield f"the record at entry {at + 1} does not hold. {problem}"

    def _record_problems(self, before: Sequence[Entry], act: acts.Act, pdf: bytes) -> Iterator[str]:
        if not getattr(act, "complete", True):
            yield from check(pdf, ()).damage
            return
        if self.history is None:  # that is already a finding, and there is no root to judge the record by
            return
        self.complete += 1
        self.history.catch_up(self.store)
        settings = self.history.settings
        verified = verify(pdf, settings.roots)
        # That a practice desk's record is not a real ruling is no fault.
        yield from verified.problems[bool(verified.mark and verified.mark == settings.mark) :]
        given = (one.official for _, one in self.history.obeyed if isinstance(one, Enrolled | KeyReplaced))
        holders = {fingerprint(official.certificate): official.name for official in given}
        signers = [holders.get(signer.fingerprint, "") for signer in verified.checked.signers]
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
