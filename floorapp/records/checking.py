"""Checks a record's signatures, with no desk and no network.

A certificate is judged as of the signing, so a record outlives its signers' certificates. Without a trusted
timestamp, that moment is only the signer's own word: the signature proves who signed and that nothing has
changed since, but someone who kept an expired key could backdate. A trusted timestamp proves that the
signature existed by its time, and the certificate is then judged as of that time.
Revocation is not looked up.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from io import BytesIO
from typing import Any, TypeAlias

from asn1crypto import x509

from floorapp.errors import BadInput
from floorapp.market.times import Instant, from_datetime
from floorapp.records import certificates, envelope, hanko

_Signature: TypeAlias = hanko.validation.EmbeddedPdfSignature
_Roots: TypeAlias = list[x509.Certificate]


@dataclass(frozen=True, slots=True)
class Signer:
    name: str
    role: str
    fingerprint: str
    signed_at: Instant  # by the desk's clock
    trusted: bool
    root: bytes  # as PEM: the certificate that the signer's is traced to, trusted or not
    timestamp: Instant | None = None
    timestamp_trusted: bool = False  # the timestamp service chains to a given root

    @property
    def issuer(self) -> str:
        return certificates.describe(certificates.read_certificates(self.root)[0])


@dataclass(frozen=True, slots=True)
class Checked:
    """A record is good only if `problems` is empty. `damage` holds those of them that say it was altered."""

    signers: tuple[Signer, ...] = ()
    fields: int = 0
    attachments: dict[str, bytes] = field(default_factory=dict)  # as the first signature covers them
    damage: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()

    @property
    def intact(self) -> bool:
        """It is signed and unaltered, though it may still lack a signature or a trusted issuer."""
        return bool(self.signers) and not self.damage

    @property
    def valid(self) -> bool:
        return not self.problems


def check(pdf: bytes, trust_roots: Sequence[bytes], timestamp_roots: Sequence[bytes] = ()) -> Checked:
    """Roots are PEM or DER. `timestamp_roots` are trusted for the time alone, and never for a signer."""
    roots = _read_roots(trust_roots)
    time_roots = roots + _read_roots(timestamp_roots)
    if b"%PDF-" not in pdf[:1024] and b"%%EOF" not in pdf[-1024:]:
        raise BadInput("This is not a PDF. Give the record as Floorapp wrote it.")
    try:
        return _check(pdf, roots, time_roots)
    except Exception:  # a damaged file can fail anywhere in the parser, with any error
        damage = ("The file is damaged, or was changed after it was signed: it cannot be read as a record.",)
        return Checked(damage=damage, problems=damage)


def _read_roots(files: Sequence[bytes]) -> _Roots:
    found = (each for content in files for each in certificates.read_certificates(content))
    return [x509.Certificate.load(certificates.to_der(each)) for each in found]


def _check(pdf: bytes, roots: _Roots, time_roots: _Roots) -> Checked:
    reader = hanko.PdfFileReader(BytesIO(pdf))
    fields = len(list(hanko.fields.enumerate_sig_fields(reader)))
    signatures = reader.embedded_signatures
    if not signatures:
        return Checked(fields=fields, problems=("Nobody has signed this PDF.",))
    signers, damage = [], list[str]()
    for number, signature in enumerate(signatures, 1):
        try:
            signer, faults = _examine(pdf, signature, roots, time_roots)
        except Exception:  # as above, but the other signatures can still be reported
            damage.append(f"Signature {number} is damaged, or the record was changed after it was made.")
        else:
            signers.append(signer)
            damage += faults
    damage += _faults_between(pdf, signatures)
    first = reader.get_historical_resolver(signatures[0].signed_revision)
    if len(list(hanko.fields.enumerate_sig_fields(first))) != fields:
        damage.append("A signature box was added or removed after the first signature.")
    problems = [*damage, *_shortcomings(signers, fields - len(signatures), fields, bool(damage))]
    return Checked(tuple(signers), fields, _attachments(first.root), tuple(damage), tuple(problems))


def _examine(
    pdf: bytes, signature: _Signature, roots: _Roots, time_roots: _Roots
) -> tuple[Signer, list[str]]:
    claimed = signature.self_reported_timestamp
    if claimed is None:
        raise ValueError("a record's signature says when it was made")
    status = _validate(signature, roots, time_roots, claimed)
    stamp = status.timestamp_validity
    stamp_holds = stamp is not None and stamp.intact and stamp.valid
    stamp_trusted = stamp is not None and stamp_holds and stamp.trusted
    if stamp is not None and stamp_trusted:
        status = _validate(signature, roots, time_roots, stamp.timestamp)
    chain = envelope.chain_in(signature.signed_data, signature.signer_cert.dump())
    name = certificates.name_of(chain[0])
    _, start, end, _ = signature.byte_range
    faults = []
    if not (status.intact and status.valid):
        faults.append(f"The record has changed since {name} signed it: the signature no longer matches.")
    elif not envelope.is_untouched(pdf[start:end], chain):
        faults.append(f"The signature of {name} was altered after it was made.")
    elif not _only_signatures_follow(status):
        faults.append(f"Something other than a signature was added or changed after {name} signed.")
    if stamp is not None and not stamp_holds:
        faults.append(f"The timestamp on the signature of {name} does not match it.")
    signer = Signer(
        name,
        certificates.role_of(chain[0]),
        certificates.fingerprint_of(chain[0]),
        from_datetime(claimed),
        status.trusted,
        certificates.to_pem(chain[-1]),
        from_datetime(stamp.timestamp) if stamp is not None and stamp_holds else None,
        stamp_trusted,
    )
    return signer, faults


def _validate(
    signature: _Signature, roots: _Roots, time_roots: _Roots, moment: datetime
) -> hanko.PdfSignatureStatus:
    stamped = envelope.stamped_at(signature.signer_info) or moment
    return hanko.validation.validate_pdf_signature(
        signature,
        hanko.ValidationContext(trust_roots=roots, moment=moment, allow_fetching=False),
        hanko.ValidationContext(trust_roots=time_roots, moment=stamped, allow_fetching=False),
    )


def _only_signatures_follow(status: hanko.PdfSignatureStatus) -> bool:
    # pyHanko's `bottom_line` asks less than this, and also fails on a timestamp service that it cannot trace.
    return (
        status.coverage is not None
        and status.coverage >= hanko.SignatureCoverageLevel.ENTIRE_REVISION
        and status.modification_level is not None
        and status.modification_level <= hanko.ModificationLevel.FORM_FILLING
        and status.docmdp_ok is not False
        and status.seed_value_ok
    )


def _faults_between(pdf: bytes, signatures: Sequence[_Signature]) -> Iterator[str]:
    """PAdES lets some changes follow a signature. A record allows none but the next signature."""
    if signatures[0].docmdp_level != hanko.fields.MDPPerm.FILL_FORMS:
        yield "The first signature does not certify the record, as a Floorapp signature would."
    revisions = [signature.signed_revision for signature in signatures]
    if revisions != list(range(revisions[0], revisions[0] + len(revisions))):
        yield "The record was changed between one signature and the next."
    if sum(list(signatures[-1].byte_range)[2:]) != len(pdf):
        yield "The file was added to, or cut short, after the last signature."


def _shortcomings(signers: Sequence[Signer], empty: int, fields: int, damaged: bool) -> Iterator[str]:
    if empty > 0:
        yield f"A signature is missing: the record has {fields - empty} of the {fields} that it needs."
    for at, signer in enumerate(signers):
        if any(certificates.same_person(signer.name, earlier.name) for earlier in signers[:at]):
            yield f"{signer.name} signed more than once. Each signature must be a different person's."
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
