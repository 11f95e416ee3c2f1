"""The desk's small certificate authority, and its officials' keys, which are encrypted at rest."""

import secrets
import unicodedata
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import TypeAlias

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID

from floorapp.errors import BadInput, Refused
from floorapp.market.times import YEARS, Instant, eastern
from floorapp.records import certificates, tokens, vault
from floorapp.records.tokens import Token, TokenKey
from floorapp.records.vault import Cost as Cost

PrivateKey: TypeAlias = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey
PublicKey: TypeAlias = ec.EllipticCurvePublicKey | rsa.RSAPublicKey

LONGEST_NAME = 64  # bytes of UTF-8
AUTHORITY = "Certificate authority"
_SMALLEST_RSA = 2048

# A training desk's clock may stand in any year, while a PDF reader judges a certificate by today's date.
_VALID_FROM = datetime(YEARS[0], 1, 1, tzinfo=UTC)
_VALID_AT_LEAST_TO = datetime(2100, 1, 1, tzinfo=UTC)
_LIFE = timedelta(days=50 * 366)


class WrongPassphrase(Refused):
    """Or a token's wrong PIN."""


@dataclass(frozen=True, slots=True)
class Key:
    """`certificate_pem` holds the owner's certificate, then each issuer's, up to the root. Both are ASCII."""

    certificate_pem: bytes
    locked: bytes = field(repr=False)  # empty if the key is on a token
    token: Token | None = None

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


@dataclass(frozen=True, eq=False)
class Unlocked:
    """A key ready to sign. Keep it no longer than the signing takes."""

    key: Key
    private: PrivateKey | TokenKey = field(repr=False)

    @property
    def in_memory(self) -> PrivateKey:
        if isinstance(self.private, TokenKey):
            raise Refused(
                f"The key of {self.key.name} is on a token. Change its PIN with the token's own program."
            )
        return self.private

    @property
    def pkcs8(self) -> bytes:
        return _pkcs8(self.in_memory)

    def sign(self, message: bytes) -> bytes:
        """ECDSA in DER, or RSA PKCS#1 v1.5, over SHA-256."""
        if isinstance(self.private, TokenKey):
            return self.private.sign(message)
        if isinstance(self.private, rsa.RSAPrivateKey):
            return self.private.sign(message, padding.PKCS1v15(), hashes.SHA256())
        return self.private.sign(message, ec.ECDSA(hashes.SHA256()))


def signature_holds(certificate: x509.Certificate, message: bytes, signature: bytes) -> bool:
    public = certificate.public_key()
    try:
        if isinstance(public, rsa.RSAPublicKey):
            public.verify(signature, message, padding.PKCS1v15(), hashes.SHA256())
        elif isinstance(public, ec.EllipticCurvePublicKey):
            public.verify(signature, message, ec.ECDSA(hashes.SHA256()))
    except InvalidSignature:
        return False
    return isinstance(public, PublicKey)


def create_authority(name: str, passphrase: str, now: Instant, cost: Cost = Cost.STRONG) -> Key:
    """`name` is the floor's. The authority issues certificates, and cannot itself sign a record."""
    private = ec.generate_private_key(ec.SECP256R1())
    subject = _subject(name, AUTHORITY, name)
    return _lock(private, [_certify(subject, private.public_key(), subject, private, now)], passphrase, cost)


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
    return issue(unlock(authority, admin_passphrase), name, role, passphrase, now, cost)


def issue(
    authority: Unlocked, name: str, role: str, passphrase: str, now: Instant, cost: Cost | None = None
) -> Key:
    private = ec.generate_private_key(ec.SECP256R1())
    chain = _chain_for(authority, name, role, private.public_key(), now)
    return _lock(private, chain, passphrase, cost or vault.cost_of(authority.key.locked))


def issue_on_token(authority: Unlocked, name: str, role: str, token: Token, pin: str, now: Instant) -> Key:
    """The token makes the key, which never leaves it."""
    _subject(name, role, name)  # a bad name is refused before anything is put on the token
    try:
        token, public = tokens.generate(token, pin, f"Floorapp: {name}")
    except tokens.WrongPin:
        raise WrongPassphrase(f'The PIN of the token "{token.label}" is wrong.') from None
    return Key(certificates.to_pem(*_chain_for(authority, name, role, public, now)), b"", token)


def find_on_token(token: Token, pin: str, chain_pem: bytes) -> Key:
    """The key that a token already holds, under an exchange's own certificate."""
    given = certificates.read_certificates(chain_pem)
    issuers = {one.issuer for one in given}
    first = next((one for one in given if one.subject not in issuers), given[0])
    chain = _fit_chain(first, given)
    try:
        for held in tokens.keys_on(token, pin):
            if _matches(first, TokenKey(held, pin)):
                return Key(certificates.to_pem(*chain), b"", held)
    except tokens.WrongPin:
        raise WrongPassphrase(f'The PIN of the token "{token.label}" is wrong.') from None
    raise Refused(
        f'The token "{token.label}" has no key for the certificate of {certificates.name_of(first)}.'
    )


def _matches(certificate: x509.Certificate, private: TokenKey) -> bool:
    challenge = b"Floorapp token " + secrets.token_bytes(16)
    return signature_holds(certificate, challenge, private.sign(challenge))


def _chain_for(
    authority: Unlocked, name: str, role: str, public: PublicKey, now: Instant
) -> list[x509.Certificate]:
    root = authority.key.chain[0]
    subject = _subject(name, role, certificates.floor_of(root))
    return [_certify(subject, public, root.subject, authority.in_memory, now), root]


def unlock(key: Key, passphrase: str) -> Unlocked:
    """The passphrase of a key on a token is the token's PIN."""
    if key.token:
        private = TokenKey(key.token, passphrase)
        try:
            if not _matches(key.chain[0], private):
                raise Refused(f'The token "{key.token.label}" does not hold the key of {key.name}.')
        except tokens.WrongPin:
            raise WrongPassphrase(f"The PIN for {key.name} is wrong.") from None
        return Unlocked(key, private)
    secret = vault.unseal(key.locked, passphrase, certificates.to_der(key.chain[0]))
    if secret is None:
        whose = (
            "The administrator's passphrase" if key.role == AUTHORITY else f"The passphrase for {key.name}"
        )
        raise WrongPassphrase(f"{whose} is wrong.")
    return from_pkcs8(key, secret)


def from_pkcs8(key: Key, pkcs8: bytes) -> Unlocked:
    private = serialization.load_der_private_key(pkcs8, None)
    assert isinstance(private, PrivateKey)
    return Unlocked(key, private)


def change_passphrase(unlocked: Unlocked, new: str) -> Key:
    """The certificate stays the same, so whatever was signed before is untouched."""
    return _lock(unlocked.in_memory, unlocked.key.chain, new, vault.cost_of(unlocked.key.locked))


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
    chain = _fit_chain(certificate, others)
    if not isinstance(private, PrivateKey) or private.public_key() != certificate.public_key():
        raise BadInput("The key in the PKCS#12 file is not that of its certificate. Export it again.")
    return _lock(private, chain, passphrase, cost)


def _fit_chain(certificate: x509.Certificate, others: list[x509.Certificate]) -> list[x509.Certificate]:
    """Refuses an exchange's own certificate that could not sign a record."""
    name, public = certificates.name_of(certificate), certificate.public_key()
    if not isinstance(public, PublicKey) or (
        isinstance(public, rsa.RSAPublicKey) and public.key_size < _SMALLEST_RSA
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
    return chain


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
    subject: x509.Name, public: PublicKey, issuer: x509.Name, issuing: PrivateKey, now: Instant
) -> x509.Certificate:
    is_root = public == issuing.public_key()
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
        .public_key(public)
        .serial_number(x509.random_serial_number())
        .not_valid_before(_VALID_FROM)
        .not_valid_after(max(eastern(now) + _LIFE, _VALID_AT_LEAST_TO))
        .add_extension(x509.BasicConstraints(ca=is_root, path_length=0 if is_root else None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(public), critical=False)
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
