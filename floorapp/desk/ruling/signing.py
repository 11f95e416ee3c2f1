"""Signing a ruling: who may, the record that they are shown, and the collecting of their signatures."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from floorapp.cases.case import Logged
from floorapp.cases.disputes.ruling import dispute_json
from floorapp.cases.log import acts
from floorapp.cases.progress import bar_to_signing, pending_signatures
from floorapp.cases.result import result_json
from floorapp.cases.ruling import Ruling
from floorapp.cases.signed import SignedRuling, digest, outcomes
from floorapp.desk import timestamps
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework, corrections, new_data
from floorapp.desk.ruling.as_signed import as_signed, read_signed
from floorapp.desk.ruling.revising import is_behind, revisions_words
from floorapp.desk.ruling.worked_case import WorkedCase, work_out
from floorapp.desk.settings import ROLES, Official, Settings, name_key
from floorapp.errors import Refused
from floorapp.files import write_whole
from floorapp.market.times import Instant
from floorapp.records import keys, signing
from floorapp.records.dispute import dispute_document
from floorapp.records.document import MOST_SIGNERS, Document
from floorapp.records.evidence import attachments
from floorapp.records.pdf import render
from floorapp.records.ruling import ruling_document

_MOST_TRACED = 200  # past this the evidence keeps each verdict, and `verify` rebuilds the steps


@dataclass(frozen=True, slots=True)
class Unsigned:
    """The record as its next signer sees it."""

    pdf: bytes
    ruling: str  # its digest
    needed: int
    signed_by: tuple[str, ...]
    entries: int = 0  # how many the log had when it was shown
    remarks: tuple[str, ...] = ()
    watches_data: bool = False
    holds: SignedRuling | None = None  # if it was made just now, and so need not be read back


def why_barred(official: Official, ruling: Ruling) -> str:
    if official.retired:
        return f"{official.name} has retired, and can no longer sign."
    if official.role != "floor-official":
        return (
            f"{official.name} is enrolled for {ROLES[official.role]}. Only a Floor Official signs a ruling."
        )
    if official.floor != ruling.floor:
        return (
            f"{official.name} is an official of the {official.floor} floor,"
            f" and this is an {ruling.floor} case."
        )
    if firm := official.tie_to(ruling.firms):
        return f"{official.name} is tied to {firm}, a party to this case, and cannot sign it."
    return ""


def eligible(settings: Settings, ruling: Ruling, signed_by: Sequence[str] = ()) -> list[Official]:
    return [one for one in settings.serving() if not why_barred(one, ruling) and one.name not in signed_by]


def check_signers(settings: Settings, ruling: Ruling, names: Sequence[str]) -> list[Official]:
    officials = [settings.official(name) for name in names]
    if len({name_key(official.name) for official in officials}) < len(officials):
        raise Refused("The same official cannot sign twice. The rule needs different officials.")
    if len(officials) > MOST_SIGNERS:
        raise Refused(f"A record has room for {MOST_SIGNERS} signatures.")
    if bars := [bar for official in officials if (bar := why_barred(official, ruling))]:
        raise Refused(*bars)
    return officials


def check_ready(worked: WorkedCase, now: Instant) -> int:
    """Gives the number of signatures needed."""
    if bar := bar_to_signing(worked.case, worked.ruling, now):
        raise Refused(bar)
    return worked.ruling.officials or 1


def unlock(desk: Desk, official: Official, passphrase: str) -> keys.Unlocked:
    return roster.unlock(desk, official, passphrase)


def _document(desk: Desk, worked: WorkedCase, signers: int, now: Instant) -> Document:
    case, ruling, mark = worked.case, worked.ruling, desk.settings.mark
    if worked.heard:
        return dispute_document(case, ruling, worked.heard, worked.tape, worked.replays, mark, signers, now)
    return ruling_document(case, ruling, worked.rows, worked.tape, mark, signers, now)


def _remarks(desk: Desk, worked: WorkedCase) -> tuple[str, ...]:
    return (*worked.ruling.remarks, *corrections.rulings_standing(desk, worked))


def _begun(desk: Desk, worked: WorkedCase, remarks: Sequence[str]) -> acts.Signed | None:
    """The record that is signed in part, if it still holds the ruling and names every other that stands."""
    if begun := pending_signatures(worked.case):
        signed = read_signed(desk.store.blob(begun.record))
        if outcomes(signed.verdict) == outcomes(worked.ruling.verdict) and len(signed.remarks) == len(
            remarks
        ):
            return begun
    return None


def _superseded(desk: Desk, corrects: acts.Corrects) -> WorkedCase:
    old = casework.load(desk, corrects.number)
    if bar := corrections.bar_to_correcting(old):
        raise Refused(bar)
    return old


def draft(desk: Desk, worked: WorkedCase, at_least: int = 1, *, watches_data: bool = True) -> Unsigned:
    """The record to be signed: the one that is signed in part, or else a new one.

    With `watches_data`, new data at the desk that would change the ruling must be dealt with first.
    """
    now, count = desk.now(), len(worked.entries)
    needed, remarks = max(check_ready(worked, now), at_least), _remarks(desk, worked)
    if worked.case.corrects:
        _superseded(desk, worked.case.corrects)
    unchecked = new_data.check_dealt_with(desk, worked) if watches_data else ()
    if begun := _begun(desk, worked, remarks):
        pdf = desk.store.blob(begun.record)
        return Unsigned(
            pdf, digest(worked.ruling.verdict), begun.needed, begun.officials, count, remarks, watches_data
        )
    if not pending_signatures(worked.case) and is_behind(worked, desk.store.blob):
        raise Refused("This case has not yet moved to the newest revision of the rule. Open it again.")
    warnings = (*unchecked, *worked.ruling.warnings)
    ruling = replace(worked.ruling, warnings=warnings, remarks=remarks, revisions=revisions_words(worked))
    traced = [row.computed for row in worked.rows[:_MOST_TRACED]]
    content = {
        "number": worked.number,
        "made": now,
        "ruling": ruling.sentence,
        "verdict": ruling.verdict,
        "result": dispute_json(ruling) if worked.heard else result_json(ruling.figures.name, traced),
        "warnings": ruling.warnings,
        "remarks": remarks,
        "revisions": {"rulebook": ruling.figures.revision, "tape": worked.tape.revision},
        "supersedes": worked.case.corrects and worked.case.corrects.sha256,
        "log": [asdict(entry) for entry in worked.entries],
    }
    files = [(name, desk.store.blob(sha256)) for sha256, name in worked.files.items()]
    files += [(act.name, desk.store.blob(act.sha256)) for act in worked.case.every(acts.Attached)]
    pdf = render(_document(desk, replace(worked, ruling=ruling), needed, now))
    pdf = signing.prepare(pdf, attachments("ruling", desk.settings.mark, content, files))
    return Unsigned(
        pdf, digest(ruling.verdict), needed, (), count, remarks, watches_data, SignedRuling.of(content)
    )


def sign(desk: Desk, worked: WorkedCase, unsigned: Unsigned, signers: Sequence[keys.Unlocked]) -> WorkedCase:
    """Adds the signatures as one entry. The record is in the store, whole, or is nowhere.

    The signature that completes a correction supersedes the old ruling in the same write.
    """
    check_ready(worked, desk.now())
    begun, corrects = _begun(desk, worked, unsigned.remarks), worked.case.corrects
    old = corrects and _superseded(desk, corrects)
    if (
        not worked.case.unchanged_since(unsigned.entries)
        or unsigned.signed_by != (begun.officials if begun else ())
        or unsigned.remarks != _remarks(desk, worked)
    ):
        raise Refused("The case has changed since this record was shown. Read it again before signing.")
    if unsigned.watches_data:
        new_data.check_dealt_with(desk, worked)
    enrolled = {
        keys.fingerprint(one.certificate.encode()): one.name for one in desk.refresh().officials.values()
    }
    names = [enrolled.get(keys.fingerprint(signer.key), "") for signer in signers]
    if not signers or not all(names):
        raise Refused("That key is not the current key of an official of this desk.")
    check_signers(desk.settings, worked.ruling, [*unsigned.signed_by, *names])
    pdf = timestamps.sign(desk, unsigned.pdf, signers)
    act = acts.Signed((*unsigned.signed_by, *names), unsigned.needed, unsigned.ruling, casework.sha256(pdf))
    cases = [casework.NewActs(worked, [act], [pdf])]
    if corrects and old and act.complete:
        cases.append(casework.NewActs(old, [acts.Superseded(worked.number, act.record, corrects.reason)]))
    if act.complete and unsigned.holds:
        case = worked.case.then(Logged(desk.now(), names[-1], act))
        worked = as_signed(work_out(case, (), desk.store.blob, worked), unsigned.holds, desk.store.blob)
    return casework.write(desk, names[-1], *cases, trial=worked)


def record_of(desk: Desk, worked: WorkedCase) -> bytes:
    """The copy to hand out: as it was signed, with any timestamps that it has gained."""
    if worked.case.signed is None:
        raise Refused(f"{worked.number} has no signed ruling yet.")
    return timestamps.stamped(desk.store, worked.case.signed.record)


def file_record(desk: Desk, worked: WorkedCase) -> Path:
    """A copy in the desk's folder, for handing over. The store keeps the original."""
    path = desk.folder / "records" / f"{worked.number}.pdf"
    path.parent.mkdir(exist_ok=True)
    write_whole(path, record_of(desk, worked))
    return path
