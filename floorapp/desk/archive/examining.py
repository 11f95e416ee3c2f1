"""Opens a record or a bundle with no desk, and says in plain words whether it is genuine."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from floorapp.cases.review.state import as_ruled
from floorapp.desk.archive.bundle import COVER, stored_files
from floorapp.desk.archive.bundle_checking import (
    CheckedBundle,
    case_in,
    is_bundle,
    open_bundle,
    read_file,
    verify_bundle,
)
from floorapp.desk.archive.verifying import Verified, verify
from floorapp.desk.review.hearing import as_of
from floorapp.desk.ruling.showing import Shown, shown
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase
from floorapp.errors import BadInput, FloorappError
from floorapp.market.times import show_time, whole_second
from floorapp.records.checking import Checked
from floorapp.records.pages import page_count

Standing = Literal["genuine", "unconfirmed", "marked", "not genuine"]

_UNTRUSTED = re.compile(r"The certificate of .* is not trusted\. .* valid for signing at the time\.$")


@dataclass(frozen=True, slots=True)
class Finding:
    question: str
    holds: bool
    words: str


@dataclass(frozen=True, eq=False)
class Opened:
    """A case out of a file. `shown` is the case as it was ruled; `pdfs` are by their titles."""

    pdfs: dict[str, bytes] = field(default_factory=dict)
    worked: WorkedCase | None = None
    shown: Shown | None = None
    files: Blobs | None = None
    signers: tuple[str, ...] = ()  # of the record that it came out of


@dataclass(frozen=True, eq=False)
class Examined:
    standing: Standing
    sentence: str
    findings: tuple[Finding, ...]
    problems: tuple[str, ...]
    opened: Opened
    bundle: CheckedBundle | None = None


def examine(path: Path, roots: Sequence[bytes], progress: Callable[[int, int], object]) -> Examined:
    if is_bundle(path):
        return _of_bundle(path, verify_bundle(path, roots, progress))
    try:
        pdf = path.read_bytes()
    except OSError as error:
        raise BadInput(f"{path}: it cannot be read: {error.strerror}.") from error
    return _of_record(pdf, verify(pdf, roots))


def case_of_bundle(path: Path, number: str) -> Opened:
    def read(name: str) -> bytes:
        with open_bundle(path) as bundle:
            return read_file(bundle, f"cases/{number}/{name}")

    def files(digest: str) -> bytes:
        return read(f"files/{digest}")

    with open_bundle(path) as bundle:
        worked = case_in(bundle, number)
    titles = {"ruling.pdf": "The ruling's pages", "review.pdf": "The panel's pages"}
    pdfs = {title: read(name) for name, title in titles.items() if name in stored_files(worked.case)}
    return _opened(pdfs, worked, files)


def _opened(pdfs: dict[str, bytes], worked: WorkedCase | None = None, files: Blobs | None = None) -> Opened:
    readable = {}
    for title, pdf in pdfs.items():
        with suppress(BadInput):  # the findings already say that it is damaged
            page_count(pdf)
            readable[title] = pdf
    if worked is None or files is None:
        return Opened(readable)
    return Opened(readable, worked, shown(as_of(worked, len(as_ruled(worked.case).log), files)), files)


def _of_record(pdf: bytes, verified: Verified) -> Examined:
    evidence, reworked = verified.evidence, verified.reworked
    pdfs = {"Pages": pdf}
    if evidence and reworked.hearing:
        pdfs["The ruling's pages"] = evidence.file(evidence.content["reviews"])
    again = Finding(
        "Worked out again",
        reworked.reproduced,
        "The evidence inside gives the result that was signed."
        if reworked.reproduced
        else "The evidence inside does not give a result that was signed.",
    )
    findings = (_intact(verified.checked), again, *_signers(verified.checked, trusted=True))
    standing, sentence = _standing("record", verified.faults, verified.mark, findings)
    opened = _opened(pdfs, reworked.worked, evidence.file if evidence else None)
    opened = replace(opened, signers=tuple(signer.name for signer in verified.checked.signers))
    return Examined(standing, sentence, findings, (*_beyond_trust(verified.faults), *reworked.notes), opened)


def _of_bundle(path: Path, checked: CheckedBundle) -> Examined:
    others = _beyond_trust(checked.faults)
    whole = "Every case and file that the cover lists is here, and each ruling was worked out again."
    findings = (
        _intact(checked.cover),
        Finding(
            "Complete", not others, "A case or a file is missing, added or changed." if others else whole
        ),
        *_signers(checked.cover, trusted=not checked.own_roots),
    )
    standing, sentence = _standing("bundle", checked.faults, checked.mark, findings)
    pdfs = {}
    with suppress(FloorappError), open_bundle(path) as bundle:
        pdfs["Cover"] = read_file(bundle, COVER)
    return Examined(standing, sentence, findings, others, _opened(pdfs), checked)


def _beyond_trust(faults: Sequence[str]) -> tuple[str, ...]:
    return tuple(fault for fault in faults if not _UNTRUSTED.search(fault))


def _intact(checked: Checked) -> Finding:
    if checked.intact:
        return Finding("Intact", True, "Nothing has changed since it was signed.")
    return Finding(
        "Intact", False, "It was changed after signing." if checked.damage else "Nobody has signed it."
    )


def _signers(checked: Checked, trusted: bool) -> tuple[Finding, ...]:
    if not checked.signers:
        return ()
    signed = (f"{one.name} ({one.role}), {show_time(whole_second(one.signed_at))}" for one in checked.signers)
    trusted = trusted and all(one.trusted for one in checked.signers)
    roots = dict.fromkeys(
        f"{one.root_name}, SHA-256 {_grouped(one.root_fingerprint)}" for one in checked.signers
    )
    return (
        Finding("Signed", checked.intact and len(checked.signers) == checked.fields, "\n".join(signed)),
        Finding("Issuer trusted", trusted, "\n".join(roots)),
    )


def _grouped(fingerprint: str) -> str:
    return " ".join(fingerprint[at : at + 8] for at in range(0, len(fingerprint), 8))


def _standing(
    what: str, faults: Sequence[str], mark: str, findings: Sequence[Finding]
) -> tuple[Standing, str]:
    if _beyond_trust(faults):
        return "not genuine", f"Do not rely on this {what}."
    if mark:
        return "marked", f"This is a {mark} {what}. It is no real ruling."
    if faults or not all(finding.holds for finding in findings):
        return "unconfirmed", (
            f"The {what} is whole, but anyone can make a certificate in any name. Get root.pem from the"
            " exchange, and check against it."
        )
    return "genuine", f"The {what} is as it was signed, by holders of a trusted issuer's certificates."
