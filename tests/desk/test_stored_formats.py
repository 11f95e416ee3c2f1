"""What the first release stored still opens whole. The samples are synthetic, and are never made again."""

import shutil
from pathlib import Path

import pytest

from floorapp.cases.evidence import load_tape
from floorapp.desk.admin.auditing import audit
from floorapp.desk.archive.verifying import verify
from floorapp.desk.desk import Desk
from floorapp.desk.outbox.outbox import Outbox
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.deciding import decide_request
from floorapp.errors import BadInput, Refused
from floorapp.inputs.case_file import read_case_file
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time
from floorapp.records.evidence import NAME, read_evidence
from tests.desks import sign
from tests.guarded import sign_in

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture
def desk(home):
    shutil.copytree(FORMATS / "desk-1", home)
    with Desk.open(home, ManualClock(parse_time("2004-06-10 12:00:00"))) as desk:
        yield desk


def test_a_desk_opens_with_an_act_of_every_kind(desk):
    worked_cases = [casework.load(desk, f"PHLX-2004-00000{number}") for number in (1, 2, 3)]
    assert len({one.act.kind for worked in worked_cases for one in worked.case.log}) >= 16
    assert [worked.ruling.words for worked in worked_cases] == ["adjust to 1.50", "adjust to 1.60", "stands"]
    assert not audit(desk.folder, desk.store).problems


def test_its_keys_still_sign_its_open_case(desk):
    sign_in(desk, "Official C")
    assert sign(desk, casework.load(desk, "PHLX-2004-000002"), "Official C").case.signed


def test_a_record_verifies():
    verified = verify(
        (FORMATS / "ruling-1.pdf").read_bytes(), [(FORMATS / "desk-1" / "root.pem").read_bytes()]
    )
    assert (verified.problems, verified.reworked.reproduced) == ((), True)


def test_a_case_file_is_decided():
    case_file = read_case_file(FORMATS / "case-1.toml")
    (found,) = decide_request(case_file.request, case_file.market.tape(case_file.request))
    assert str(found.adjusted_price) == "2.40"


def test_newer_formats_are_refused(tmp_path):
    (tmp_path / "case.toml").write_text("format = 99")
    with pytest.raises(BadInput, match="newer"):
        read_case_file(tmp_path / "case.toml")
    with pytest.raises(Refused, match="newer"):
        load_tape(b'{"format": 99}')
    with pytest.raises(Refused, match="newer"):
        read_evidence({NAME: b'{"format": 99}'})


RULEBOOKS = FORMATS / "rulebooks-1"
SIGNED = {
    "pcx-2003": ("PHLX-2025-000001", ["adjust to 1.60"]),
    "pcx-2004": ("PHLX-2025-000002", ["adjust to 1.35"]),
    "harmonized-2015": ("PHLX-2025-000003", ["bust"]),
    "harmonized-2022": ("PHLX-2025-000004", ["adjust to 2.40"]),
    "departure": ("PHLX-2025-000005", ["bust"]),
    "agreed-at-0830": ("PHLX-2025-000006", ["bust"]),
    "frozen-quote": ("PHLX-2025-000007", ["stands"]),
    "batch": ("PHLX-2025-000010", ["adjust to 2.35", "adjust to 1.25", "stands"]),
}


@pytest.fixture
def desk_of_every_rulebook(home):
    """It also holds two unsigned cases: number 8, with a departure, and number 9, a blocked update."""
    shutil.copytree(RULEBOOKS / "desk", home)
    with Desk.open(home, ManualClock(parse_time("2025-03-07 14:00:00"))) as desk:
        yield desk


@pytest.mark.parametrize("name", SIGNED)
def test_a_record_of_each_rulebook_verifies(name):
    root = (RULEBOOKS / "desk" / "root.pem").read_bytes()
    verified = verify((RULEBOOKS / f"{name}.pdf").read_bytes(), [root])
    assert (verified.problems, verified.reworked.reproduced) == ((), True)


def test_the_desk_that_holds_them_shows_what_was_signed(desk_of_every_rulebook):
    desk = desk_of_every_rulebook
    for number, outcomes in SIGNED.values():
        assert [row.words for row in casework.load(desk, number).rows] == outcomes
    assert not audit(desk.folder, desk.store).problems


def test_each_of_them_reproduces_and_its_unsigned_departure_still_holds(desk_of_every_rulebook):
    desk = desk_of_every_rulebook
    assert [casework.load(desk, number).kept.fault for number, _ in SIGNED.values()] == [""] * len(SIGNED)
    assert casework.load(desk, "PHLX-2025-000008").ruling.words == "stands"


def test_a_desk_opens_with_a_correction_an_order_a_moved_case_and_an_outbox(home):
    shutil.copytree(FORMATS / "corrections-2" / "desk", home)
    with Desk.open(home, ManualClock(parse_time("2025-03-07 15:00:00"))) as desk:
        old, moved, new, order = (casework.load(desk, f"PHLX-2025-{number:06d}") for number in (4, 8, 11, 12))
        assert [one.ruling.words for one in (old, moved, new, order)] == [
            *("adjust to 2.40", "stands", "adjust to 2.45", "bust")
        ]
        assert (old.case.superseded.by, moved.ruling.figures.revision) == (new.number, 3)
        assert [one.kept.fault for one in (old, moved, new, order)] == [""] * 4
        assert [one.message.signing.case for one in Outbox(desk).waiting()] == [order.number] * 2
        for name in ("correction", "order"):
            assert verify((FORMATS / "corrections-2" / f"{name}.pdf").read_bytes(), desk.settings.roots).valid
