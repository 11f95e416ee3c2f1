"""Checks a bundle with nothing but the ZIP file and the roots to trust."""

import json
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from floorapp.cases.case import Case
from floorapp.cases.spelling import from_json
from floorapp.desk.archive.bundle import (
    COVER,
    CRL,
    FORMAT,
    MANIFEST,
    RECORDS,
    Listed,
    Manifest,
    span_words,
    stored_files,
)
from floorapp.desk.archive.verifying import MALFORMED, Verified, verify
from floorapp.desk.ruling.as_signed import from_entries
from floorapp.desk.ruling.casework import sha256
from floorapp.desk.ruling.worked_case import WorkedCase, logged
from floorapp.errors import BadInput, FloorappError, Refused
from floorapp.files import read_whole
from floorapp.records.anchors import revocations_in
from floorapp.records.checking import Checked, check
from floorapp.records.evidence import read_evidence
from floorapp.store.entries import Entry, chain_problems

_LARGEST_FILE = 2**29
_UNREADABLE = (BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError, ValueError)


@dataclass(frozen=True)
class CheckedBundle:
    cover: Checked
    faults: tuple[str, ...]  # every problem but a mark, or an issuer that is not trusted
    manifest: Manifest | None = None
    faulty: frozenset[str] = frozenset()  # the numbers of the cases that have a problem
    mark: str = ""
    distrust: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    differs_today: bool = False

    @property
    def problems(self) -> tuple[str, ...]:
        marked = (f"This is a {self.mark} bundle, with no real rulings.",) if self.mark else ()
        return (*marked, *self.distrust, *self.faults)

    @property
    def valid(self) -> bool:
        return not self.problems

    @property
    def contents(self) -> str:
        if self.manifest is None:
            return ""
        count, span = len(self.manifest.cases), span_words(self.manifest.first_day, self.manifest.last_day)
        return f"{count:,} case{'s' * (count != 1)} of {self.manifest.exchange}, {span}"

    def as_json(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "signers": [signer.name for signer in self.cover.signers],
            "reproduced": self.manifest is not None and not self.faulty,
            "differs_today": self.differs_today,
            "problems": list(self.problems),
            "mark": self.mark or None,
            "notes": list(self.notes),
            "issuer_trusted": self.cover.valid,
            "cases": [case.number for case in self.manifest.cases] if self.manifest else [],
        }


def is_bundle(path: Path) -> bool:
    """Any ZIP file, by its first bytes."""
    return read_whole(path, 2) == b"PK"


def open_bundle(path: Path) -> ZipFile:
    try:
        return ZipFile(path)
    except _UNREADABLE as error:
        raise BadInput(f"{path}: it is damaged, or is not a ZIP file.") from error


def read_file(bundle: ZipFile, name: str) -> bytes:
    try:
        if bundle.getinfo(name).file_size > _LARGEST_FILE:
            raise BadInput(f"{name} is larger than any file that Floorapp writes.")
        with bundle.open(name) as file:
            return file.read(_LARGEST_FILE)
    except KeyError:
        raise Refused(f"{name} is missing from the bundle.") from None
    except _UNREADABLE as error:
        raise Refused(f"{name} cannot be read from the bundle: {error}") from error


def case_in(bundle: ZipFile, number: str) -> WorkedCase:
    entries = from_json(list[Entry], read_file(bundle, f"cases/{number}/log.json"))
    try:
        names = {digest: name for name, digest in stored_files(Case(number, logged(entries))).items()}
        return from_entries(entries, lambda digest: read_file(bundle, f"cases/{number}/{names[digest]}"))
    except FloorappError:
        raise
    except MALFORMED as error:
        raise BadInput(f"The log of {number} does not make a case: {error!r}.") from error


def verify_bundle(
    path: Path, roots: Sequence[bytes], progress: Callable[[int, int], object] = lambda done, total: None
) -> CheckedBundle:
    """If its issuer is not trusted, the rest is checked against the roots that it carries."""
    with open_bundle(path) as bundle:
        names = bundle.namelist()
        if COVER not in names and "roots/root.pem" not in names:
            raise BadInput(f"{path}: this ZIP file is not a bundle of cases exported from Floorapp.")
        cover = Checked()
        try:
            text = read_file(bundle, MANIFEST)
            manifest = _read_manifest(text)
            crl = [read_file(bundle, CRL)] if CRL in names else []
            roots = [*roots, *revocations_in(crl)]
            cover = by_own_roots = check(read_file(bundle, COVER), roots)
            if not all(signer.trusted for signer in cover.signers):
                roots += [read_file(bundle, name) for name in names if name.startswith("roots/root")]
                by_own_roots = check(read_file(bundle, COVER), roots)
            evidence = read_evidence(cover.attachments) if cover.attachments else None
        except FloorappError as error:
            return CheckedBundle(cover, error.problems)
        faults = [f"{COVER}: {problem}" for problem in by_own_roots.problems]
        if evidence and (evidence.kind != "bundle" or evidence.content.get("manifest") != sha256(text)):
            faults.append(f"{MANIFEST} is not the one that was signed: a case was removed, added or changed.")
        faults += _file_problems(bundle, manifest)
        faulty, notes, differs = set(), list[str](), False
        for done, listed in enumerate(manifest.cases):
            progress(done, len(manifest.cases))
            found, records = _check_case(bundle, manifest, listed, roots)
            faulty |= {listed.number} if found else set()
            faults += [f"{listed.number}: {problem}" for problem in found]
            notes += [
                f"{listed.number}: {note}"
                for one in records
                for note in (*one.reworked.notes, *one.checked.notes)
            ]
            differs |= any(one.reworked.differs_today for one in records)
    distrust = tuple(f"{COVER}: {one}" for one in cover.problems if one not in by_own_roots.problems)
    mark = evidence.mark if evidence else ""
    return CheckedBundle(
        cover, tuple(faults), manifest, frozenset(faulty), mark, distrust, (*notes,), differs
    )


def _read_manifest(text: bytes) -> Manifest:
    try:
        newer = json.loads(text)["format"] > FORMAT
    except (*MALFORMED, RecursionError) as error:
        raise BadInput(f"{MANIFEST} cannot be read: {error}.") from error
    if newer:
        raise Refused("The bundle was made by a newer Floorapp. Upgrade to check it.")
    return from_json(Manifest, text)


def _file_problems(bundle: ZipFile, manifest: Manifest) -> Iterator[str]:
    """A case's own files are checked with the case."""
    for name, count in Counter(name for name in bundle.namelist() if not name.endswith("/")).items():
        if count > 1 or (name not in manifest.files and name not in (COVER, MANIFEST)):
            yield f"{name} was added to the bundle after it was signed."
    yield from _changed(bundle, manifest, [name for name in manifest.files if not name.startswith("cases/")])


def _changed(bundle: ZipFile, manifest: Manifest, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        try:
            if sha256(read_file(bundle, name)) != manifest.files.get(name):
                yield f"{name} was changed after the bundle was signed."
        except FloorappError as error:
            yield from error.problems


def _check_case(
    bundle: ZipFile, manifest: Manifest, listed: Listed, roots: Sequence[bytes]
) -> tuple[list[str], list[Verified]]:
    """Its problems, and what came of checking each of its records."""
    folder, records = f"cases/{listed.number}/", list[Verified]()
    if problems := list(_changed(bundle, manifest, [f"{folder}log.json"])):
        return problems, records
    try:
        worked = case_in(bundle, listed.number)
        problems += chain_problems(worked.entries)
        if (worked.number, worked.entries[-1].hash) != (listed.number, listed.head):
            problems.append("Its log is not the one that the manifest lists.")
        for name, digest in stored_files(worked.case).items():
            content = read_file(bundle, folder + name)
            as_listed = sha256(content) == manifest.files.get(folder + name)
            if as_listed and name in RECORDS:
                records.append(verified := verify(content, roots))
                problems += [f"{name}: {problem}" for problem in verified.faults]
                content = content[: verified.checked.length]
            if not as_listed or sha256(content) != digest:
                problems.append(f"{folder}{name} is not the file that the case's log names.")
    except FloorappError as error:
        problems += error.problems
    return problems, records
