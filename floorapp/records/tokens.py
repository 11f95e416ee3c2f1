"""Keys on a PKCS#11 token, such as a smart card. The private key never leaves it."""

from __future__ import annotations

import hashlib
import os
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from floorapp.errors import Refused

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ec import EllipticCurvePublicKey
    from pkcs11 import Session

MODULE_VARIABLE = "FLOORAPP_PKCS11_MODULE"  # for a workstation that keeps the library in another place

# A login holds for the whole process, and a second one would pass with any PIN. So each use logs in and out.
_ONE_AT_A_TIME = threading.Lock()


class WrongPin(Refused):
    """Too many of these may make the token lock itself."""


@dataclass(frozen=True, slots=True)
class Token:
    module: str  # the path of its maker's library
    label: str
    key_id: str = ""  # hexadecimal


@dataclass(frozen=True, slots=True)
class TokenKey:
    """It signs only while the token is plugged in."""

    token: Token
    pin: str = field(repr=False)

    def sign(self, message: bytes) -> bytes:
        with _session(self.token, self.pin) as session:
            from pkcs11 import KeyType, Mechanism, ObjectClass, SignMixin
            from pkcs11.util.ec import encode_ecdsa_signature

            key = session.get_key(ObjectClass.PRIVATE_KEY, id=bytes.fromhex(self.token.key_id))
            if not isinstance(key, SignMixin):
                raise Refused(f'The key on the token "{self.token.label}" may not sign.')
            if key.key_type == KeyType.RSA:
                return key.sign(message, mechanism=Mechanism.SHA256_RSA_PKCS)
            return encode_ecdsa_signature(
                key.sign(hashlib.sha256(message).digest(), mechanism=Mechanism.ECDSA)
            )


def generate(token: Token, pin: str, label: str) -> tuple[Token, EllipticCurvePublicKey]:
    """Has the token make an ECDSA P-256 key."""
    from cryptography.hazmat.primitives import serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    with _session(token, pin, writing=True) as session:
        from pkcs11 import Attribute, KeyType, MechanismFlag
        from pkcs11.util.ec import encode_ec_public_key, encode_named_curve_parameters

        key_id, curve = (
            secrets.token_bytes(16),
            {Attribute.EC_PARAMS: encode_named_curve_parameters("secp256r1")},
        )
        made, _ = session.create_domain_parameters(KeyType.EC, curve, local=True).generate_keypair(
            id=key_id, label=label, store=True, capabilities=MechanismFlag.SIGN | MechanismFlag.VERIFY
        )
        public = serialization.load_der_public_key(encode_ec_public_key(made))
    assert isinstance(public, ec.EllipticCurvePublicKey)
    return replace(token, key_id=key_id.hex()), public


def keys_on(token: Token, pin: str) -> list[Token]:
    """Each signing key that the token holds."""
    with _session(token, pin) as session:
        from pkcs11 import Attribute, ObjectClass

        found = session.get_objects({Attribute.CLASS: ObjectClass.PRIVATE_KEY, Attribute.SIGN: True})
        return [replace(token, key_id=key[Attribute.ID].hex()) for key in found]


@contextmanager
def _session(token: Token, pin: str, *, writing: bool = False) -> Iterator[Session]:
    import pkcs11

    module, named = os.environ.get(MODULE_VARIABLE) or token.module, f'The token "{token.label}"'
    with _ONE_AT_A_TIME:
        try:
            library = pkcs11.lib(module)
        except (pkcs11.PKCS11Error, OSError) as error:
            raise Refused(
                f"{module} cannot be loaded as a PKCS#11 library. Install the token's own software."
            ) from error
        try:
            with library.get_token(token_label=token.label).open(rw=writing, user_pin=pin) as session:
                yield session
        except (pkcs11.PinIncorrect, pkcs11.PinLenRange, pkcs11.PinInvalid, UnicodeError) as error:
            raise WrongPin(f"{named} refused its PIN.") from error
        except pkcs11.PinLocked as error:
            raise Refused(f"{named} has locked itself, after too many wrong PINs.") from error
        except (pkcs11.NoSuchToken, pkcs11.TokenNotPresent, pkcs11.DeviceRemoved) as error:
            raise Refused(f"{named} is not plugged in at this workstation.") from error
        except pkcs11.NoSuchKey as error:
            raise Refused(f"{named} no longer holds the key that was enrolled.") from error
        except pkcs11.PKCS11Error as error:
            raise Refused(f"{named} failed: {type(error).__name__}. Plug it in again.") from error
