"""Checks a record's signatures and timestamps, with no desk, no network and no clock.

A certificate is judged as of the signing, so a record outlives its signers' certificates and their
retirement. That moment is the signer's own word, and a trusted timestamp is what bears it out.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any, TypeAlias

from cryptography import x509

from floorapp.errors import BadInput
from floorapp.market.times import MINUTE, Instant, eastern, from_datetime, show_time, whole_second
from floorapp.records import certificates, envelope, hanko, timestamps
from floorapp.records.anchors import Anchors, read_anchors
from floorapp.records.timestamps import Timestamp

_Signature: TypeAlias = hanko.validation.EmbeddedPdfSignature

_MOST_REVISIONS = 250  # each is compared with those before it. Renewed every year, a record stays far below.
_CLOCKS_MAY_DIFFER = 5 * MINUTE
_END = re.compile(rb"startxref\s+(\d+)\s+%%EOF\r?\n?\Z")


@dataclass(frozen=True, slots=True)
class Signer:
    name: str
    role: str
    fingerprint: str
    signed_at: Instant  # by the desk's clock
    trusted: bool
    root: bytes  # as PEM: the certificate that the signer's is traced to, trusted or not
    expires: Instant
    revoked_at: Instant | None = None
    timestamp: Timestamp | None = None  # inside the signature, if the service answered as it was made

    @property
    def issuer(self) -> str:
        return certificates.describe(certificates.read_certificates(self.root)[0])

    @property
    def judged_at(self) -> Instant:
        return self.timestamp.time if self.timestamp and self.timestamp.trusted else self.signed_at


@dataclass(frozen=True, slots=True)
class Checked:
    """A record is good only if `problems` is empty. `damage` holds those of them that say it was altered."""

    signers: tuple[Signer, ...] = ()
    fields: int = 0
    attachments: dict[str, bytes] = field(default_factory=dict)  # as the first signature covers them
    damage: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    timestamps: tuple[Timestamp, ...] = ()  # over every signature, oldest first
    length: int = 0  # of the record as it was signed, which its timestamps follow

    @property
    def intact(self) -> bool:
        """It is signed and unaltered, though it may still lack a signature or a trusted issuer."""
        return bool(self.signers) and not self.damage

    @property
    def valid(self) -> bool:
        return not self.problems

    @property
    def notes(self) -> tuple[str, ...]:
        """What a careful reader should know, though the record holds."""
        trusted = [one for one in self.timestamps if one.trusted]
        notes = timestamps.lapses(trusted)
        proved_by = trusted[0].time if trusted else None
        return (*notes, *(note for signer in self.signers for note in _notes_on(signer, proved_by)))


def _notes_on(signer: Signer, proved_by: Instant | None) -> Iterator[str]:
    """`proved_by` is the time of the record's first trusted timestamp."""
    if abs(signer.judged_at - signer.signed_at) > _CLOCKS_MAY_DIFFER:
        claimed, proved = (show_time(whole_second(one)) for one in (signer.signed_at, signer.judged_at))
        yield f"The desk's clock said {claimed} as {signer.name} signed, but the timestamp says {proved}."
    if signer.revoked_at is not None and signer.judged_at < signer.revoked_at:
        in_time = proved_by is not None and proved_by < signer.revoked_at
        word = "A timestamp proves" if in_time else "Only the desk's own clock says"
        when = show_time(signer.revoked_at)
        yield f"The key of {signer.name} was revoked at {when}. {word} that this was signed before then."
    elif proved_by is not None and signer.judged_at < signer.expires <= proved_by:
        yield (
            f"The certificate of {signer.name} had expired by the first timestamp. Only the desk's own clock"
            " says that this was signed before then."
        )


def check(pdf: bytes, trust: Sequence[bytes]) -> Checked:
    """`trust` holds files such as root.pem: see `anchors`."""
    anchors = read_anchors(trust)
    if b"%PDF-" not in pdf[:1024] and b"%%EOF" not in pdf[-1024:]:
        raise BadInput("This is not a PDF. Give the record as Floorapp wrote it.")
    try:
        return _check(pdf, anchors)
    except Exception:  # a damaged file can fail anywhere in the parser, with any error
        damage = ("The file is damaged, or was changed after it was signed: it cannot be read as a record.",)
        return Checked(damage=damage, problems=damage)


def _check(pdf: bytes, anchors: Anchors) -> Checked:
    reader = hanko.PdfFileReader(BytesIO(pdf))
    if reader.total_revisions > _MOST_REVISIONS:
        raise ValueError("no record has so many revisions")
    signatures, stamps = reader.embedded_regular_signatures, reader.embedded_timestamp_signatures
    fields = len(list(hanko.fields.enumerate_sig_fields(reader))) - len(stamps)
    if not signatures:
        return Checked(fields=fields, problems=("Nobody has signed this PDF.",))
    anchors.crls.extend(_own_crls(reader))
    signers, damage = [], list[str]()
    for number, signature in enumerate(signatures, 1):
        try:
            signer, faults = _examine(pdf, signature, anchors, last=number == len(signatures))
        except Exception:  # as above, but the other signatures can still be reported
            damage.append(f"Signature {number} is damaged, or the record was changed after it was made.")
        else:
            signers.append(signer)
            damage += faults
    times = [signer.timestamp for signer in signers[-1:] if signer.timestamp]
    for number, stamp in enumerate(stamps, 1):
        if found := _examine_timestamp(pdf, stamp, anchors):
            times.append(found)
        else:
            damage.append(f"Timestamp {number} is damaged, or the record was changed after it was made.")
    damage += _faults_between(pdf, reader, signatures)
    first = reader.get_historical_resolver(signatures[0].signed_revision)
    if len(list(hanko.fields.enumerate_sig_fields(first))) != fields:
        damage.append("A signature box was added or removed after the first signature.")
    problems = (*damage, *_shortcomings(signers, fields - len(signatures), fields, bool(damage)))
    attached, length = _attachments(first.root), _end_of(signatures[-1])
    return Checked(tuple(signers), fields, attached, tuple(damage), problems, tuple(times), length)


def _own_crls(reader: hanko.PdfFileReader) -> list[x509.CertificateRevocationList]:
    """Those stored with its timestamps. Each counts only if its issuer signed it."""
    stored = reader.root["/DSS"].get("/CRLs") if "/DSS" in reader.root else None
    return [x509.load_der_x509_crl(each.get_object().data) for each in stored.get_object()] if stored else []


def _end_of(signature: _Signature) -> int:
    return int(sum(list(signature.byte_range)[2:]))


def _examine(pdf: bytes, signature: _Signature, anchors: Anchors, *, last: bool) -> tuple[Signer, list[str]]:
    if signature.self_reported_timestamp is None:
        raise ValueError("a record's signature says when it was made")
    claimed, token = from_datetime(signature.self_reported_timestamp), timestamps.inside(signature)

    def validate(moment: Instant) -> hanko.PdfSignatureStatus:
        of_time = anchors.context(eastern(timestamps.time_in(token) if token else moment), for_time=True)
        return hanko.validation.validate_pdf_signature(signature, anchors.context(eastern(moment)), of_time)

    status = validate(claimed)
    stamp = timestamps.judged(status.timestamp_validity, anchors) if status.timestamp_validity else None
    if stamp and stamp.trusted:
        status = validate(stamp.time)
    chain = envelope.chain_in(signature.signed_data, signature.signer_cert.dump())
    name = certificates.name_of(chain[0])
    _, start, end, _ = signature.byte_range
    faults = []
    if not (status.intact and status.valid):
        faults.append(f"The record has changed since {name} signed it: the signature no longer matches.")
    elif not envelope.is_untouched(pdf[start:end], chain):
        faults.append(f"The signature of {name} was altered after it was made.")
    elif not _only_signatures_follow(status, last):
        faults.append(f"Something other than a signature was added or changed after {name} signed.")
    if status.timestamp_validity and not stamp:
        faults.append(f"The timestamp on the signature of {name} does not match it.")
    revoked = anchors.revoked_at(chain)
    signer = Signer(
        name,
        certificates.role_of(chain[0]),
        certificates.fingerprint_of(chain[0]),
        claimed,
        status.trusted,
        certificates.to_pem(chain[-1]),
        certificates.expiry(chain),
        from_datetime(revoked) if revoked else None,
        stamp,
    )
    return signer, faults


def _examine_timestamp(pdf: bytes, stamp: _Signature, anchors: Anchors) -> Timestamp | None:
    try:
        _, start, end, _ = stamp.byte_range
        return (
            timestamps.of_document(stamp, anchors) if envelope.is_padded_with_zeros(pdf[start:end]) else None
        )
    except Exception:  # as for a signature
        return None


def _only_signatures_follow(status: hanko.PdfSignatureStatus, last: bool) -> bool:
    """The last may be followed only by timestamps that show nothing, and by what proves certificates."""
    allowed = hanko.ModificationLevel.LTA_UPDATES if last else hanko.ModificationLevel.FORM_FILLING
    # pyHanko's `bottom_line` asks less than this, and also fails on a timestamp service that it cannot trace.
    return (
        status.coverage is not None
        and status.coverage >= hanko.SignatureCoverageLevel.ENTIRE_REVISION
        and status.modification_level is not None
        and status.modification_level <= allowed
        and status.docmdp_ok is not False
        and status.seed_value_ok
    )


def _faults_between(
    pdf: bytes, reader: hanko.PdfFileReader, signatures: Sequence[_Signature]
) -> Iterator[str]:
    """PAdES lets some changes follow a signature. A record allows the next signature, and then timestamps."""
    if signatures[0].docmdp_level != hanko.fields.MDPPerm.FILL_FORMS:
        yield "The first signature does not certify the record, as a Floorapp signature would."
    revisions = [signature.signed_revision for signature in signatures]
    if revisions != list(range(revisions[0], revisions[0] + len(revisions))):
        yield "The record was changed between one signature and the next."
    newest, ending = reader.total_revisions - 1, _END.search(pdf[-64:])
    if newest == revisions[-1]:
        whole = _end_of(signatures[-1]) == len(pdf)
    else:
        whole = ending is not None and int(ending[1]) == reader.xrefs.get_startxref_for_revision(newest)
    if not whole:
        yield "The file was added to, or cut short, after the last signature."
    signed = reader.get_historical_resolver(revisions[0])
    if newest > revisions[0] and _titles(reader) != _titles(signed):
        yield "The record's title was changed after it was signed."


def _titles(pdf: Any) -> list[str]:
    """pyHanko lets these change, though a PDF reader shows them."""
    info = pdf.trailer_view["/Info"]
    said = [str(info.get(key, "")) for key in ("/Title", "/Author", "/Subject")]
    if "/Metadata" in pdf.root:
        xmp = hanko.meta_from_xmp(hanko.parse_xmp(BytesIO(pdf.root["/Metadata"].data)))
        said += map(str, (xmp.title, xmp.author, xmp.subject))
    return said


def _shortcomings(signers: Sequence[Signer], empty: int, fields: int, damaged: bool) -> Iterator[str]:
    if empty > 0:
        yield f"A signature is missing: the record has {fields - empty} of the {fields} that it needs."
    for at, signer in enumerate(signers):
        if any(certificates.same_person(signer.name, earlier.name) for earlier in signers[:at]):
            yield f"{signer.name} signed more than once. Each signature must be a different person's."
        if signer.revoked_at is not None and signer.judged_at >= signer.revoked_at:
            yield f"The key of {signer.name} was revoked at {show_time(signer.revoked_at)}, before it signed."
        # A broken signature is never trusted, and blaming its issuer would mislead.
        if not signer.trusted and not damaged:
            yield (
                f"The certificate of {signer.name} is not trusted. It comes from {signer.issuer}: either that"
                " is not a trusted root, or the certificate was not valid for signing at the time."
            )


def _attachments(root: Any) -> dict[str, bytes]:
    if "/Names" not in root or "/EmbeddedFiles" not in root["/Names"]:
        return {}
    names = root["/Names"]["/EmbeddedFiles"]["/Names"]
    files = (names[at].get_object() for at in range(1, len(names), 2))
    return {str(each["/UF"]): each["/EF"]["/F"].data for each in files}
