"""Signing a ruling: who may, the record that they are shown, and the collecting of their signatures."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from floorapp.cases import acts
from floorapp.cases.disputes.ruling import dispute_json
from floorapp.cases.progress import bar_to_signing, pending_signatures
from floorapp.cases.result import result_json
from floorapp.cases.ruling import Ruling
from floorapp.desk.admin.roster import key_of
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import Docket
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


def check_ready(docket: Docket, now: Instant) -> int:
    """Gives the number of signatures needed."""
    if bar := bar_to_signing(docket.case, docket.ruling, now):
        raise Refused(bar)
    return docket.ruling.officials or 1


def unlock(desk: Desk, official: Official, passphrase: str) -> keys.Unlocked:
    return keys.unlock(key_of(desk, official), passphrase)


def _document(desk: Desk, docket: Docket, signers: int, now: Instant) -> Document:
    case, ruling, mark = docket.case, docket.ruling, desk.settings.mark
    if docket.heard:
        return dispute_document(case, ruling, docket.heard, docket.tape, docket.replays, mark, signers, now)
    return ruling_document(case, ruling, docket.rows, docket.tape, mark, signers, now)


def draft(desk: Desk, docket: Docket, at_least: int = 1) -> Unsigned:
    """The record to be signed: the one that is signed in part, or else a new one."""
    now, ruling = desk.now(), docket.ruling
    needed = max(check_ready(docket, now), at_least)
    if begun := pending_signatures(docket.case, ruling):
        return Unsigned(desk.store.blob(begun.record), ruling.digest, begun.needed, begun.officials)
    traced = [row.computed for row in docket.rows[:_MOST_TRACED]]
    content = {
        "number": docket.number,
        "made": now,
        "ruling": ruling.sentence,
        "verdict": ruling.verdict,
        "result": dispute_json(ruling) if docket.heard else result_json(ruling.figures.name, traced),
        "warnings": ruling.warnings,
        "log": [asdict(entry) for entry in docket.entries],
    }
    files = [(name, desk.store.blob(digest)) for digest, name in docket.files.items()]
    files += [(act.name, desk.store.blob(act.sha256)) for act in docket.case.every(acts.Attached)]
    pdf = render(_document(desk, docket, needed, now))
    return Unsigned(
        signing.prepare(pdf, attachments("ruling", desk.settings.mark, content, files)),
        ruling.digest,
        needed,
        (),
    )


def sign(desk: Desk, docket: Docket, unsigned: Unsigned, signers: Sequence[keys.Unlocked]) -> Docket:
    """Adds the signatures as one entry. The record is in the store, whole, or is nowhere."""
    check_ready(docket, desk.now())
    begun = pending_signatures(docket.case, docket.ruling)
    if unsigned.ruling != docket.ruling.digest or unsigned.signed_by != (begun.officials if begun else ()):
        raise Refused("The case has changed since this record was shown. Read it again before signing.")
    enrolled = {
        keys.fingerprint(one.certificate.encode()): one.name for one in desk.refresh().officials.values()
    }
    names = [enrolled.get(keys.fingerprint(signer.key), "") for signer in signers]
    if not signers or not all(names):
        raise Refused("That key is not the current key of an official of this desk.")
    check_signers(desk.settings, docket.ruling, [*unsigned.signed_by, *names])
    pdf = unsigned.pdf
    for signer in signers:
        pdf = signing.sign(pdf, signer, desk.now(), desk.settings.timestamp_url)
    act = acts.Signed((*unsigned.signed_by, *names), unsigned.needed, unsigned.ruling, casework.sha256(pdf))
    return casework.record(desk, docket, names[-1], act, [pdf])


def record_of(desk: Desk, docket: Docket) -> bytes:
    if docket.case.signed is None:
        raise Refused(f"{docket.number} has no signed ruling yet.")
    return desk.store.blob(docket.case.signed.record)


def file_record(desk: Desk, docket: Docket) -> Path:
    """A copy in the desk's folder, for handing over. The store keeps the original."""
    path = desk.folder / "records" / f"{docket.number}.pdf"
    path.parent.mkdir(exist_ok=True)
    write_whole(path, record_of(desk, docket))
    return path
