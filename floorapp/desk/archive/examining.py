"""Opens a record or a bundle with no desk, and says in plain words whether it is genuine."""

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
from floorapp.desk.archive.verifying import verify, with_what_followed
from floorapp.desk.review.hearing import as_of
from floorapp.desk.ruling.showing import Shown, shown
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase
from floorapp.errors import BadInput, FloorappError
from floorapp.files import read_whole
from floorapp.home import desk_folder
from floorapp.market.times import show_time, whole_second
from floorapp.records.checking import Checked
from floorapp.records.pages import page_count

Standing = Literal["genuine", "superseded", "unconfirmed", "marked", "not genuine"]


@dataclass(frozen=True, slots=True)
class Finding:
    question: str
    holds: bool
    words: str
    needed: bool = True  # a record can be genuine without a timestamp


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
    return _of_record(read_whole(path), roots)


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


def _of_record(pdf: bytes, roots: Sequence[bytes]) -> Examined:
    alone = verify(pdf, roots)
    verified = with_what_followed(alone, desk_folder())
    # What is still wrong once its own issuers are trusted is wrong with the record itself.
    unknown = [signer.root for signer in verified.checked.signers if not signer.trusted]
    faults = verify(pdf, [*roots, *unknown]).faults if unknown else verified.faults
    evidence, reworked = verified.evidence, verified.reworked
    pdfs = {"Pages": pdf}
    if evidence and reworked.hearing:
        pdfs["The ruling's pages"] = evidence.file(evidence.content["reviews"])
    again = Finding(
        "Worked out again",
        reworked.reproduced,
        "The evidence inside gives the result that was signed."
        + " Today's revision would rule otherwise: see below." * reworked.differs_today
        if reworked.reproduced
        else "The evidence inside does not give a result that was signed.",
    )
    findings = (_intact(verified.checked), again, *_signers(verified.checked))
    standing, sentence = _standing("record", faults, verified.mark, findings)
    if standing == "genuine" and reworked.notes != alone.reworked.notes:
        standing, sentence = "superseded", reworked.notes[0]
    opened = _opened(pdfs, reworked.worked, evidence.file if evidence else None)
    opened = replace(opened, signers=tuple(signer.name for signer in verified.checked.signers))
    return Examined(standing, sentence, findings, (*faults, *reworked.notes, *verified.checked.notes), opened)


def _of_bundle(path: Path, checked: CheckedBundle) -> Examined:
    whole = "Every case and file that the cover lists is here, and each ruling was worked out again."
    said = "A case or a file is missing, added or changed." if checked.faults else whole
    findings = (
        _intact(checked.cover),
        Finding("Complete", not checked.faults, said),
        *_signers(checked.cover),
    )
    standing, sentence = _standing("bundle", checked.faults, checked.mark, findings)
    pdfs = {}
    with suppress(FloorappError), open_bundle(path) as bundle:
        pdfs["Cover"] = read_file(bundle, COVER)
    return Examined(
        standing,
        sentence,
        findings,
        (*checked.faults, *checked.notes, *checked.cover.notes),
        _opened(pdfs),
        checked,
    )


def _intact(checked: Checked) -> Finding:
    if checked.intact:
        return Finding("Intact", True, "Nothing has changed since it was signed.")
    return Finding(
        "Intact", False, "It was changed after signing." if checked.damage else "Nobody has signed it."
    )


def _signers(checked: Checked) -> tuple[Finding, ...]:
    if not checked.signers:
        return ()
    signed = (f"{one.name} ({one.role}), {show_time(whole_second(one.signed_at))}" for one in checked.signers)
    trusted = all(one.trusted for one in checked.signers)
    roots = dict.fromkeys(one.issuer for one in checked.signers)
    stamps = checked.timestamps
    times = [str(stamps[0]), *(f"Renewed {one}" for one in stamps[2:][-1:])] if stamps else []
    proved = any(one.trusted for one in stamps)
    return (
        Finding("Signed", checked.intact and len(checked.signers) == checked.fields, "\n".join(signed)),
        Finding("Issuer trusted", trusted, "\n".join(roots)),
        Finding("Timestamped", proved, "\n".join(times) or "The time is the desk's own word.", needed=False),
    )


def _standing(
    what: str, faults: Sequence[str], mark: str, findings: Sequence[Finding]
) -> tuple[Standing, str]:
    if faults:
        return "not genuine", f"Do not rely on this {what}."
    if mark:
        return "marked", f"This is a {mark} {what}. It is no real ruling."
    if not all(finding.holds for finding in findings if finding.needed):
        return "unconfirmed", (
            f"The {what} is whole, but anyone can make a certificate in any name. Get root.pem from the"
            " exchange, and check against it."
        )
    return "genuine", f"The {what} is as it was signed, by holders of a trusted issuer's certificates."
