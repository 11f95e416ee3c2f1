"""The desk's small certificate authority, and its officials' keys, which are encrypted at rest."""

import unicodedata
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import TypeAlias

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID

from floorapp.errors import BadInput, Refused
from floorapp.market.times import YEARS, Instant, eastern
from floorapp.records import certificates, vault
from floorapp.records.vault import Cost as Cost

PrivateKey: TypeAlias = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey

LONGEST_NAME = 64  # bytes of UTF-8
AUTHORITY = "Certificate authority"
_SMALLEST_RSA = 2048

# A training desk's clock may stand in any year, while a PDF reader judges a certificate by today's date.
_VALID_FROM = datetime(YEARS[0], 1, 1, tzinfo=UTC)
_VALID_AT_LEAST_TO = datetime(2100, 1, 1, tzinfo=UTC)
_LIFE = timedelta(days=50 * 366)


@dataclass(frozen=True, slots=True)
class Key:
    """`certificate_pem` holds the owner's certificate, then each issuer's, up to the root. Both are ASCII."""

    certificate_pem: bytes
    locked: bytes = field(repr=False)

    @property
    def chain(self) -> list[x509.Certificate]:
        return certificates.read_certificates(self.certificate_pem)

    @property
    def name(self) -> str:
        return certificates.name_of(self.chain[0])

    @property
    def role(self) -> str:
        return certificates.role_of(self.chain[0])

    @property
    def root_pem(self) -> bytes:
        """What a verifier must trust to accept this key's signatures."""
        return certificates.to_pem(self.chain[-1])


@dataclass(frozen=True, slots=True)
class Unlocked:
    """A key ready to sign. Keep it no longer than the signing takes."""

    key: Key
    private: PrivateKey = field(repr=False)

    @property
    def pkcs8(self) -> bytes:
        return _pkcs8(self.private)


def create_authority(name: str, passphrase: str, now: Instant, cost: Cost = Cost.STRONG) -> Key:
    """`name` is the floor's. The authority issues certificates, and cannot itself sign a record."""
    private = ec.generate_private_key(ec.SECP256R1())
    subject = _subject(name, AUTHORITY, name)
    return _lock(private, [_certify(subject, private, subject, private, now)], passphrase, cost)


def issue_key(
    authority: Key,
    admin_passphrase: str,
    name: str,
    role: str,
    passphrase: str,
    now: Instant,
    cost: Cost | None = None,
) -> Key:
    """Without a `cost`, the key is locked as strongly as the authority's is."""
    root = authority.chain[0]
    subject = _subject(name, role, certificates.floor_of(root))
    issuing = unlock(authority, admin_passphrase).private
    private = ec.generate_private_key(ec.SECP256R1())
    certificate = _certify(subject, private, root.subject, issuing, now)
    return _lock(private, [certificate, root], passphrase, cost or vault.cost_of(authority.locked))


def unlock(key: Key, passphrase: str) -> Unlocked:
    secret = vault.unseal(key.locked, passphrase, certificates.to_der(key.chain[0]))
    if secret is None:
        whose = (
            "The administrator's passphrase" if key.role == AUTHORITY else f"The passphrase for {key.name}"
        )
        raise Refused(f"{whose} is wrong.")
    private = serialization.load_der_private_key(secret, None)
    assert isinstance(private, PrivateKey)
    return Unlocked(key, private)


def change_passphrase(key: Key, old: str, new: str) -> Key:
    """The certificate stays the same, so whatever was signed before is untouched."""
    return _lock(unlock(key, old).private, key.chain, new, vault.cost_of(key.locked))


def import_pkcs12(content: bytes, its_password: str, passphrase: str, cost: Cost = Cost.STRONG) -> Key:
    """Takes in an exchange's own certificate, with its key and its whole chain."""
    try:
        private, certificate, others = pkcs12.load_key_and_certificates(
            content, its_password.encode() or None
        )
    except (ValueError, UnsupportedAlgorithm) as error:
        if "password" in str(error).lower():
            raise Refused("The password of the PKCS#12 file is wrong, or the file is damaged.") from error
        raise BadInput("This is not a PKCS#12 file that can be read. Give a .p12 or .pfx file.") from error
    if private is None or certificate is None:
        raise BadInput("The PKCS#12 file lacks a private key or its certificate. Export it again with both.")
    name = certificates.name_of(certificate)
    if not isinstance(private, PrivateKey) or (
        isinstance(private, rsa.RSAPrivateKey) and private.key_size < _SMALLEST_RSA
    ):
        raise Refused(f"The key of {name} must be ECDSA, or RSA of {_SMALLEST_RSA} bits or more.")
    if not certificates.may_sign(certificate):
        raise Refused(
            f"The certificate of {name} lacks the non-repudiation key usage. Ask its issuer for one with it."
        )
    chain = certificates.chain_to_root(certificate, others)
    if not chain:
        raise Refused(
            f"The certificate of {name} cannot be traced to a root within the file. "
            "Export it again with every certificate in its chain."
        )
    return _lock(private, chain, passphrase, cost)


def fingerprint(certificate: Key | bytes) -> str:
    """The SHA-256 of a key's own certificate, or of the first in a PEM file, in hexadecimal."""
    pem = certificate.certificate_pem if isinstance(certificate, Key) else certificate
    return certificates.fingerprint_of(certificates.read_certificates(pem)[0])


def _subject(name: str, role: str, floor: str) -> x509.Name:
    parts = {NameOID.ORGANIZATION_NAME: floor, NameOID.TITLE: role, NameOID.COMMON_NAME: name}
    for what, text in (("name", name), ("role", role)):
        if not text.strip():
            raise BadInput(f"A certificate needs a {what}.")
        if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text):
            raise BadInput(f"The {what} {text!r} holds a character that cannot be printed. Type it again.")
        if len(text.encode()) > LONGEST_NAME:
            raise BadInput(
                f'The {what} "{text}" is too long for a certificate. Shorten it to {LONGEST_NAME} letters, '
                "counting an accented letter as two and a Chinese, Japanese or Korean one as three."
            )
    return x509.Name([x509.NameAttribute(oid, text) for oid, text in parts.items()])


def _certify(
    subject: x509.Name, private: PrivateKey, issuer: x509.Name, issuing: PrivateKey, now: Instant
) -> x509.Certificate:
    is_root = private is issuing
    usage = x509.KeyUsage(
        digital_signature=not is_root,
        content_commitment=not is_root,
        key_cert_sign=is_root,
        crl_sign=is_root,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(private.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(_VALID_FROM)
        .not_valid_after(max(eastern(now) + _LIFE, _VALID_AT_LEAST_TO))
        .add_extension(x509.BasicConstraints(ca=is_root, path_length=0 if is_root else None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(private.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(issuing.public_key()), False)
        .sign(issuing, hashes.SHA256())
    )


def _pkcs8(private: PrivateKey) -> bytes:
    return private.private_bytes(
        serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )


def _lock(private: PrivateKey, chain: list[x509.Certificate], passphrase: str, cost: Cost) -> Key:
    locked = vault.seal(_pkcs8(private), passphrase, certificates.to_der(chain[0]), cost)
    return Key(certificates.to_pem(*chain), locked)
