"""A signed ruling and a panel to review it, for tests."""

from floorapp.cases.log import acts
from floorapp.desk.identity import roster
from floorapp.desk.review import hearing
from floorapp.desk.review import signing as review_signing
from floorapp.desk.ruling import casework, signing
from floorapp.market.times import parse_time
from floorapp.rules.request import PARTIES
from tests import desks

PANEL = ("Member D", "Member E", "Member F")
BUSTED = "phlx-2004/customer-is-busted"


def at(time, day="2004-06-10"):
    return parse_time(f"{day} {time}")


def panel_desk(folder, **given):
    desk = desks.new_desk(folder, **given)
    for name in PANEL:
        roster.enrol(desk, desks.ADMIN, name, desks.passphrase(name), "panel")
    return desk


def key(desk, name):
    return signing.unlock(desk, desk.settings.official(name), desks.passphrase(name))


def ruled(desk, name=BUSTED, announced="11:00:00", **changes):
    """Signed and announced at one moment of the trade's day, once the parties' window has closed."""
    worked = desks.open_case(desk, name, **changes)
    desk.clock.instant = now = max(desk.now(), at(announced, worked.ruling.day))
    worked = desks.sign(desk, worked, *desks.OFFICIALS[: worked.ruling.officials])
    return casework.record(desk, worked, "Official A", acts.Told(PARTIES, "ruling", now))


def requested(desk, worked, time="11:10:00", party="buyer"):
    asked = at(time, worked.ruling.day)
    desk.clock.instant = max(desk.now(), asked)
    return hearing.log_request(desk, worked, "Official A", party, asked, "The market was fast.", "letter")


def seat(desk, worked, names=PANEL, reason="", by="Member D"):
    return hearing.seat(desk, worked, key(desk, by), names, reason)


def seated(desk, worked=None):
    return seat(desk, requested(desk, worked or ruled(desk)))


def voted(desk, worked, *votes):
    """A vote is a choice, or a choice and its relief. They are cast in the panel's order."""
    for name, vote in zip(PANEL, votes, strict=False):
        choice, relief = (vote, None) if isinstance(vote, str) else vote
        worked = hearing.vote(desk, worked, key(desk, name), choice, f"The reasons of {name}.", relief)
    return worked


def decided(desk, worked, names=PANEL):
    keys = [key(desk, name) for name in names]
    return review_signing.sign(desk, worked, review_signing.draft(desk, worked), keys)


def overturned(desk):
    return decided(desk, voted(desk, seated(desk), "overturn", "uphold", "overturn"))
