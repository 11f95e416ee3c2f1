"""A practice desk: its own store, signers that anyone may use, and a clock set to the sample's moment."""

import shutil
import tempfile
from pathlib import Path

from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework
from floorapp.desk.samples import PRACTICE_PASSPHRASE, Sample
from floorapp.errors import Refused
from floorapp.inputs.case_file import read_case_file
from floorapp.market.clock import ShiftedClock

SIGNERS = ("Practice Official A", "Practice Official B")
PANEL = ("Practice Panel C", "Practice Panel D", "Practice Panel E")
_KEPT = 10


def open_sample(home: Path, sample: Sample, clock: ShiftedClock) -> tuple[Desk, str]:
    """A new practice desk with the sample open on it, and the case's number. The request has just come in."""
    case_file = read_case_file(sample.path)
    request = case_file.request
    tape = case_file.market.tape(request)
    clock.shift_to(request.timeline.requested)
    folder = fresh_folder(home / "practice", "sample-", _KEPT)
    desk = roster.set_up(folder, request.exchange, "Administrator", PRACTICE_PASSPHRASE, clock, "PRACTICE")
    for name in SIGNERS:
        roster.enrol(desk, PRACTICE_PASSPHRASE, name, PRACTICE_PASSPHRASE)
    for name in PANEL:
        roster.enrol(desk, PRACTICE_PASSPHRASE, name, PRACTICE_PASSPHRASE, "panel")
    return desk, casework.open_case(desk, SIGNERS[0], request, tape).number


def load_market(desk: Desk, sample: Sample) -> None:
    """So that other trades on the sample's tape can be searched for and ruled on."""
    for path, layout in read_case_file(sample.path).market.files:
        desk.library.add(path, layout)


def fresh_folder(parent: Path, prefix: str, kept: int) -> Path:
    """For a mock desk. Only the last few are kept, for the sake of their records."""
    try:
        parent.mkdir(parents=True, exist_ok=True)
        for old in sorted(parent.glob(f"{prefix}*"), key=lambda path: path.stat().st_mtime)[:-kept]:
            shutil.rmtree(old, ignore_errors=True)
        return Path(tempfile.mkdtemp(prefix=prefix, dir=parent))
    except OSError as error:
        raise Refused(f"A mock desk cannot be made in {parent}: {error.strerror}.") from error
