"""Desks and cases for tests, made as a user would make them."""

from dataclasses import replace
from pathlib import Path

from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework, signing
from floorapp.inputs.case_file import read_case_file
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time
from floorapp.records.vault import Cost
from floorapp.shipped import resource

WORKED = Path(__file__).parent / "cases" / "worked"
ADMIN = "administrator's passphrase"
OFFICIALS = ("Official A", "Official B", "Official C")


def passphrase(name):
    return f"passphrase of {name}"


def new_desk(folder, now="2004-06-10 10:17:00", exchange="PHLX", officials=OFFICIALS):
    """A real desk on a clock that the test moves, with keys that are quick to unlock."""
    desk = roster.set_up(
        folder, exchange, "Administrator", ADMIN, ManualClock(parse_time(now)), cost=Cost.QUICK
    )
    for name in officials:
        roster.enrol(desk, ADMIN, name, passphrase(name))
    return desk


def open_case(desk, name, **changes):
    """`name` is a worked case, such as `phlx-2004/customer-is-busted`, or a shipped sample."""
    case_file = read_case_file(
        WORKED / f"{name}.toml" if "/" in name else resource("samples", f"{name}.toml")
    )
    request = replace(case_file.request, **changes)
    desk.clock.instant = max(desk.clock.instant, request.timeline.requested)
    return casework.open_case(desk, OFFICIALS[0], request, case_file.market.tape(request))


def sign(desk, worked, *names):
    keys = [signing.unlock(desk, desk.settings.official(name), passphrase(name)) for name in names]
    return signing.sign(desk, worked, signing.draft(desk, worked), keys)
