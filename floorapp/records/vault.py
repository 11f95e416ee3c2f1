"""A secret at rest: AES-256-GCM under a key that scrypt draws from a passphrase, as versioned JSON."""

import json
import secrets
import unicodedata
from dataclasses import dataclass
from enum import IntEnum

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from floorapp.errors import BadInput, Refused

FORMAT = 1


class Cost(IntEnum):
    """The power of two in scrypt's N."""

    STRONG = 17  # 128 MiB for each guess
    QUICK = 10  # only for practice and training keys, which protect nothing


@dataclass(frozen=True, slots=True)
class _Sealed:
    cost: Cost
    salt: bytes
    nonce: bytes
    secret: bytes


def seal(secret: bytes, passphrase: str, owner: bytes, cost: Cost) -> bytes:
    """`owner` is bound in, so the result opens for no other."""
    if not passphrase.strip():
        raise BadInput("The passphrase is empty. Choose one that only you know.")
    salt, nonce = secrets.token_bytes(16), secrets.token_bytes(12)
    sealed = _cipher(passphrase, salt, cost).encrypt(nonce, secret, owner)
    fields = {"cost": int(cost), "salt": salt.hex(), "nonce": nonce.hex(), "secret": sealed.hex()}
    return json.dumps({"format": FORMAT, **fields}).encode("ascii")


def unseal(locked: bytes, passphrase: str, owner: bytes) -> bytes | None:
    """None if the passphrase, or the owner, is wrong."""
    sealed = _read(locked)
    try:
        return _cipher(passphrase, sealed.salt, sealed.cost).decrypt(sealed.nonce, sealed.secret, owner)
    except (InvalidTag, ValueError):
        return None


def cost_of(locked: bytes) -> Cost:
    return _read(locked).cost


def _cipher(passphrase: str, salt: bytes, cost: Cost) -> AESGCM:
    # Keyboards differ in how they spell an accented letter.
    typed = unicodedata.normalize("NFKC", passphrase).encode("utf-8", "surrogatepass")
    return AESGCM(Scrypt(salt=salt, length=32, n=2**cost, r=8, p=1).derive(typed))


def _read(locked: bytes) -> _Sealed:
    try:
        fields = json.loads(locked)
        if fields["format"] > FORMAT:
            raise Refused("This key was stored by a newer Floorapp. Upgrade to use it.")
        return _Sealed(Cost(fields["cost"]), *(bytes.fromhex(fields[k]) for k in ("salt", "nonce", "secret")))
    except (ValueError, KeyError, TypeError) as error:
        raise BadInput("The stored key is damaged. Restore a backup, or have a new key issued.") from error
