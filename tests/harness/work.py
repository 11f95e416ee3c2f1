"""A morning's work on a synthetic case, and what must be true of a desk after it is cut short."""

from functools import cache

from floorapp.cases.log import acts
from floorapp.desk.admin.auditing import audit
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework, signing
from floorapp.inputs.case_file import read_case_file
from floorapp.market.clock import ManualClock
from floorapp.market.times import MINUTE
from floorapp.rules.request import PARTIES
from tests.desks import OFFICIALS, WORKED, sign


@cache
def sample():
    case_file = read_case_file(WORKED / "phlx-2004/customer-is-busted.toml")
    return case_file.request, case_file.market.tape(case_file.request)


def open_desk(folder):
    return Desk.open(folder, ManualClock(sample()[0].timeline.requested + MINUTE))


def steps(desk):
    """One case, from its opening to its filed record. Each step takes the case, and gives it as saved."""
    actor, now = OFFICIALS[0], desk.now()

    def doing(act):
        return lambda worked: casework.record(desk, worked, actor, act)

    def file(worked):
        signing.file_record(desk, worked)
        return worked

    return {
        "opening": lambda _: casework.open_case(desk, actor, *sample()),
        "noting": doing(acts.Noted("A synthetic note. " * 500)),
        "telling": doing(acts.Told(PARTIES, "error", now)),
        "refusing": doing(acts.Refusal("buyer", now)),
        "first signature": lambda worked: sign(desk, worked, OFFICIALS[0]),
        "second signature": lambda worked: sign(desk, worked, OFFICIALS[1]),
        "filing": file,
    }


def faults(folder, acknowledged):
    """`acknowledged` holds the log, number and hash of each act said to be saved."""
    with open_desk(folder) as desk:
        logs = map(desk.store.entries, desk.store.logs())
        kept = {(entry.log, entry.number, entry.hash) for entries in logs for entry in entries}
        problems = audit(folder, desk.store).problems
    return [*(f"{log}, entry {number} is lost." for log, number, _ in acknowledged - kept), *problems]


def last_act(worked):
    return worked.number, len(worked.entries), worked.entries[-1].hash
