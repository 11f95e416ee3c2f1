"""What a verifier trusts, as read from files such as the desk's root.pem.

A file may hold root certificates, revocation lists, and authorities that are trusted for the time alone.
Those are in OpenSSL's "TRUSTED CERTIFICATE" form, which other readers of the file pass over or understand.
"""

import codecs
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

from asn1crypto import pem
from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import Encoding

from floorapp.errors import BadInput
from floorapp.records import certificates, hanko

_FOR_TIME = "TRUSTED CERTIFICATE"


@dataclass(frozen=True, slots=True)
class Anchors:
    roots: list[x509.Certificate] = field(default_factory=list)
    time_roots: list[x509.Certificate] = field(default_factory=list)
    crls: list[x509.CertificateRevocationList] = field(default_factory=list)

    def context(self, moment: datetime, *, for_time: bool = False) -> hanko.ValidationContext:
        roots = [*self.roots, *self.time_roots] if for_time else self.roots
        anchors = list(map(hanko.certificate, roots))
        return hanko.ValidationContext(trust_roots=anchors, moment=moment, allow_fetching=False)

    def revoked_at(self, chain: Sequence[x509.Certificate]) -> datetime | None:
        """When the first of the chain was revoked, by its issuer or by a trusted root."""
        dates = (
            entry.revocation_date_utc
            for own, issuer in pairwise(chain)
            for crl in self.crls
            for entry in crl
            if entry.serial_number == own.serial_number
            and _issuer_in(crl, entry) == own.issuer
            and any(lists_for(crl, signer) for signer in (issuer, *self.roots))
        )
        return min(dates, default=None)


def _issuer_in(crl: x509.CertificateRevocationList, entry: x509.RevokedCertificate) -> x509.Name:
    """A desk also lists the certificates that were imported into it, each with its own issuer."""
    for extension in entry.extensions:
        if isinstance(extension.value, x509.CertificateIssuer):
            return next(iter(extension.value.get_values_for_type(x509.DirectoryName)), crl.issuer)
    return crl.issuer


def lists_for(crl: x509.CertificateRevocationList, issuer: x509.Certificate) -> bool:
    try:
        return crl.issuer == issuer.subject and crl.is_signature_valid(issuer.public_key())  # type: ignore[arg-type]
    except (TypeError, ValueError, UnsupportedAlgorithm):
        return False


def read_anchors(files: Iterable[bytes]) -> Anchors:
    """Each is PEM, or one certificate or revocation list in DER."""
    found = Anchors()
    for content in files:
        try:
            text = _as_typed(content)
            blocks = list(pem.unarmor(text, multiple=True)) if pem.detect(text) else [_lone(content)]
            known = [_take(found, label, der) for label, _, der in blocks]
        except (ValueError, TypeError, x509.InvalidVersion):
            known = []
        if not any(known):
            raise BadInput("This is not a certificate. Give a PEM file, such as the desk's root.pem.")
    return found


def _as_typed(content: bytes) -> bytes:
    """A file that went through Notepad, PowerShell or an email may have a mark, be UTF-16, or be indented."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    lines = content.decode("utf-16" if wide else "utf-8-sig", "replace").splitlines()
    return "\n".join(line.strip() for line in lines).encode("ascii", "replace")


def _lone(der: bytes) -> tuple[str, None, bytes]:
    with suppress(ValueError):
        x509.load_der_x509_crl(der)
        return "X509 CRL", None, der
    return "CERTIFICATE", None, der


def _take(found: Anchors, label: str, der: bytes) -> bool:
    if label in ("CERTIFICATE", "X509 CERTIFICATE"):
        found.roots.append(x509.load_der_x509_certificate(der))
    elif label == "X509 CRL":
        found.crls.append(x509.load_der_x509_crl(der))
    elif label == _FOR_TIME:
        trusted = asn1.TrustedCertificate.load(der)
        if "time_stamping" in (trusted[1]["trust"].native or ()):
            found.time_roots.append(x509.load_der_x509_certificate(trusted[0].dump()))
    else:
        return False
    return True


def revocations_in(files: Iterable[bytes]) -> list[bytes]:
    """Their revocation lists alone. A file that cannot be read has none."""
    found = []
    for content in files:
        with suppress(BadInput):
            found += [crl.public_bytes(Encoding.PEM) for crl in read_anchors([content]).crls]
    return found


def for_time_alone(content: bytes) -> list[bytes]:
    """Each certificate of the file, as a PEM block that can vouch for a timestamp and never for a signer."""
    limit, found = asn1.CertificateAux({"trust": ["time_stamping"]}).dump(), read_anchors([content])
    given = (*found.roots, *found.time_roots)
    return [pem.armor(_FOR_TIME, certificates.to_der(one) + limit) for one in given]


def describe_time_roots(blocks: Iterable[str]) -> list[str]:
    return list(map(certificates.describe, read_anchors(one.encode() for one in blocks).time_roots))
