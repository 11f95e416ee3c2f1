"""Reading X.509 certificates: whose they are, and who vouches for them."""

from collections.abc import Sequence
from datetime import UTC, datetime

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.x509.oid import NameOID

from floorapp.errors import BadInput
from floorapp.market.times import Instant, from_datetime


def read_certificates(content: bytes) -> list[x509.Certificate]:
    """One or more in PEM, or one in DER."""
    try:
        if b"-----BEGIN" in content:
            return x509.load_pem_x509_certificates(content)
        return [x509.load_der_x509_certificate(content)]
    except (ValueError, x509.InvalidVersion) as error:
        raise BadInput("This is not a certificate. Give a PEM file, such as the desk's root.pem.") from error


def to_pem(*certificates: x509.Certificate) -> bytes:
    return b"".join(each.public_bytes(serialization.Encoding.PEM) for each in certificates)


def to_der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


def fingerprint_of(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def name_of(certificate: x509.Certificate) -> str:
    return _part(certificate, NameOID.COMMON_NAME) or certificate.subject.rfc4514_string()


def describe(certificate: x509.Certificate) -> str:
    """The fingerprint is in groups of eight, to be read aloud."""
    return f"{name_of(certificate)} (SHA-256 {certificate.fingerprint(hashes.SHA256()).hex(' ', 4)})"


def role_of(certificate: x509.Certificate) -> str:
    return _part(certificate, NameOID.TITLE)


def floor_of(certificate: x509.Certificate) -> str:
    return _part(certificate, NameOID.ORGANIZATION_NAME)


def _part(certificate: x509.Certificate, oid: x509.ObjectIdentifier) -> str:
    found = certificate.subject.get_attributes_for_oid(oid)
    return str(found[-1].value) if found else ""


def expiry(chain: Sequence[x509.Certificate]) -> Instant:
    """When the first of them expires. Some run to the year 9999, which no `Instant` reaches."""
    return from_datetime(min(datetime(2200, 1, 1, tzinfo=UTC), *(one.not_valid_after_utc for one in chain)))


def same_person(one: str, other: str) -> bool:
    """By name, since an official who is given a new key is still one signer."""
    return one.casefold().split() == other.casefold().split()


def may_sign(certificate: x509.Certificate) -> bool:
    """Whether it has the non-repudiation usage."""
    try:
        return certificate.extensions.get_extension_for_class(x509.KeyUsage).value.content_commitment
    except x509.ExtensionNotFound:
        return False


def issued_by(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        return False
    return True


def chain_up(first: x509.Certificate, others: Sequence[x509.Certificate]) -> list[x509.Certificate]:
    """From `first` up through its issuers, as far as `others` has them."""
    chain = [first]
    while not issued_by(chain[-1], chain[-1]):
        issuer = next((each for each in others if each not in chain and issued_by(chain[-1], each)), None)
        if issuer is None:
            break
        chain.append(issuer)
    return chain


def chain_to_root(first: x509.Certificate, others: Sequence[x509.Certificate]) -> list[x509.Certificate]:
    """Up to a root that signed itself, or empty if a link is missing."""
    chain = chain_up(first, others)
    return chain if issued_by(chain[-1], chain[-1]) else []


def crl_addresses(certificate: x509.Certificate) -> list[str]:
    try:
        points = certificate.extensions.get_extension_for_class(x509.CRLDistributionPoints).value
    except x509.ExtensionNotFound:
        return []
    names = (str(name.value) for point in points for name in point.full_name or ())
    return [name for name in names if name.startswith(("http://", "https://"))]
