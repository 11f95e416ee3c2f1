"""An entry's signature: the fingerprint of the certificate, a space, and the signature in hexadecimal."""

from functools import cache

from cryptography import x509

from floorapp.records import certificates, keys
from floorapp.store.entries import Sealed


@cache
def _read(pem: str) -> x509.Certificate:
    return certificates.read_certificates(pem.encode())[0]


@cache
def fingerprint(pem: str) -> str:
    return certificates.fingerprint_of(_read(pem))


def signature_by(key: keys.Unlocked, sealed: Sealed) -> str:
    return f"{fingerprint(key.key.certificate_pem.decode())} {key.sign(sealed.message).hex()}"


def is_signed_by(pem: str, sealed: Sealed) -> bool:
    named, _, signature = str(sealed.signature).partition(" ")
    try:
        return named == fingerprint(pem) and keys.signature_holds(
            _read(pem), sealed.message, bytes.fromhex(signature)
        )
    except ValueError:
        return False
