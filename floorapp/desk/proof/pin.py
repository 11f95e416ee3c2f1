"""What a workstation remembers of its desk, outside the store: the root, and where signing began."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from floorapp.cases.spelling import from_json
from floorapp.desk.changes.identity import SigningBegan
from floorapp.desk.settings import AUTOMATIC, DESK_LOG, SetUp
from floorapp.errors import BadInput, Refused
from floorapp.files import read_whole, write_whole
from floorapp.records import certificates
from floorapp.store.entries import Conflict, Draft
from floorapp.store.store import Store

PIN_FILE = "desk.pin"
ROOT_FILE = "root.pem"
FORMAT = 1


@dataclass(frozen=True, slots=True)
class Pin:
    """All but `root` are of the desk's `SigningBegan` entry. Only what stands before it is old."""

    root: str
    number: int
    hash: str
    position: int
    seal: str


def pinned(folder: Path, store: Store) -> Pin | None:
    """A workstation pins the desk that it first opens. None if the store holds no desk."""
    if (folder / PIN_FILE).exists():
        return _read(folder / PIN_FILE)
    pin = found_in(store)
    if pin:
        _refuse_other_root(folder / ROOT_FILE, pin)
        with suppress(Refused):  # a full disk must not keep the desk from opening
            write_pin(folder, pin)
    return pin


def write_pin(folder: Path, pin: Pin) -> None:
    write_whole(folder / PIN_FILE, json.dumps({"format": FORMAT} | asdict(pin), indent=1).encode())


def found_in(store: Store) -> Pin | None:
    """Takes the store at its word. A desk from before entries were signed begins signing here."""
    log = store.sealed(DESK_LOG)
    if not log or log[0].entry.kind != SetUp.kind:
        return None
    root = from_json(SetUp, log[0].entry.body).root
    for one in log:
        if one.entry.kind == SigningBegan.kind:
            return Pin(root, one.entry.number, one.entry.hash, one.position, one.seal)
    with suppress(Conflict):
        began = Draft(SigningBegan.kind, "{}")
        store.append(DESK_LOG, log[-1].entry.number, AUTOMATIC, [began], secrets=store.secrets())
    return found_in(store)


def _read(path: Path) -> Pin:
    content = read_whole(path)
    try:
        if json.loads(content)["format"] > FORMAT:
            raise Refused(f"{path} was written by a newer Floorapp. Upgrade to open this desk.")
        return from_json(Pin, content)
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise Refused(f"{path} is damaged. Copy it from a backup, or from another workstation.") from error


def _refuse_other_root(path: Path, pin: Pin) -> None:
    """A workstation that worked here before there were pins has the root in this file."""
    with suppress(BadInput):
        (root,) = certificates.read_certificates(pin.root.encode())
        if root not in certificates.read_certificates(read_whole(path)):
            raise Refused(
                f"The store holds a desk with another root than the one in {path}. It is not opened."
            )
