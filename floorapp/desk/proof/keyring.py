"""The keys that this program can sign with at the moment."""

import threading
from weakref import WeakSet

from floorapp.desk.proof.signatures import fingerprint
from floorapp.desk.settings import name_key
from floorapp.records import keys
from floorapp.store.store import Store

AUTHORITY_SECRET = "authority"


def secret_of(name: str) -> str:
    return f"official:{name_key(name)}"


def open_secret(certificate: str) -> str:
    """A desk that guards nothing, such as a practice desk, also keeps each key with no passphrase."""
    return f"open:{fingerprint(certificate)}"


class Keyring:
    """An unlocked key signs its holder's acts for as long as whoever unlocked it keeps it, and no longer."""

    def __init__(self) -> None:
        self.shift: keys.Unlocked | None = None  # kept from signing in to signing out
        self.locked = False  # the shift's key then signs only what the program does by itself
        self._lent: WeakSet[keys.Unlocked] = WeakSet()
        self._open: dict[str, keys.Unlocked] = {}
        self._lock = threading.Lock()

    def lend(self, key: keys.Unlocked) -> keys.Unlocked:
        with self._lock:
            self._lent.add(key)
        return key

    def take_back(self, key: keys.Unlocked) -> None:
        with self._lock:
            self._lent.discard(key)

    def find(self, certificate: str, *, by_hand: bool = False) -> keys.Unlocked | None:
        barred = self.shift if by_hand and self.locked else None
        with self._lock:
            usable = [one for one in self._lent if one is not barred]
        return next((one for one in usable if one.key.certificate_pem == certificate.encode()), None)

    def find_open(self, store: Store, certificate: str) -> keys.Unlocked | None:
        if certificate not in self._open and (pkcs8 := store.secret(open_secret(certificate))):
            self._open[certificate] = keys.from_pkcs8(keys.Key(certificate.encode(), b""), pkcs8)
        return self._open.get(certificate)
