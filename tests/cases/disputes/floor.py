"""Disputes for tests, and the officials of both floors."""

from dataclasses import replace
from decimal import Decimal

from floorapp.cases.disputes.replay import shortfalls
from floorapp.cases.log import acts
from floorapp.cases.parameters import load_figures
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework, disputes
from floorapp.inputs.case_file import read_case_file
from floorapp.inputs.replay_file import read_replay_file
from floorapp.market.series import parse_series
from floorapp.market.times import parse_time
from floorapp.replay.run import replay
from floorapp.rules.disputes.dispute import Dispute
from floorapp.rules.request import Party, Role
from floorapp.shipped import resource
from tests import desks

EQUITY = ("Official E", "Official F")
NOW = "2005-01-10 12:00:00"
BUYER, SELLER = Party(Role.CUSTOMER, "Firm A"), Party(Role.SPECIALIST, "Firm B")
STOCK = Dispute(
    "XYZ",
    parse_time("2005-01-10 10:00:41"),
    BUYER,
    SELLER,
    "buyer",
    "I paid too much.",
    500,
    Decimal("10.56"),
)
NO_TRADE = replace(STOCK, price=None, complaint="The system should have filled me.")
TO_THE_OFFICIAL = {"agreement": "failed", "vote": "unsettled"}


def enrol_equity_officials(desk):
    for name in EQUITY:
        roster.enrol(desk, desks.ADMIN, name, desks.passphrase(name), floor="equities")


def open_stock(desk, dispute=STOCK, findings=(), **answers):
    return answer(desk, disputes.open_dispute(desk, "Official E", dispute, findings=findings), **answers)


def open_option(desk, price, complainant="seller", *, market=True, **answers):
    """The leading exchange showed 1.50 bid, 1.60 offered."""
    file = read_case_file(desks.WORKED / "phlx-2004" / "customer-is-busted.toml")
    series, time = parse_series("XYZ 2004-07-17 C 25"), parse_time("2004-06-10 10:15:00")
    dispute = Dispute(
        series, time, BUYER, SELLER, complainant, "I was ahead in the crowd.", 20, Decimal(price)
    )
    tape = file.market.tape(file.request) if market else None
    worked = disputes.open_dispute(desk, "Official A", dispute, parse_time("2004-06-10 10:17:00"), tape=tape)
    return answer(desk, worked, **answers)


def answer(desk, worked, **answers):
    for key, value in answers.items():
        worked = casework.record(desk, worked, "Official A", acts.Answered(key, value))
    return worked


def example_finding(system="pace"):
    log = read_replay_file(resource("replays", f"{system}.toml"))
    return log, shortfalls(replay(log, load_figures(system)))[0]


def step(worked, key):
    return next(one for one in worked.ruling.steps if one.key == key)


def waiting(worked):
    return [one.asks[0].key for one in worked.ruling.steps if one.state == "waiting"]
