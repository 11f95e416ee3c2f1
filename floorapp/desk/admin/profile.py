"""Changing the desk's profile of its exchange, and the multipliers of its classes."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import get_args

from floorapp import toml_reading as read
from floorapp.cases.answers import symbol
from floorapp.desk.admin.administration import Applied, administer_cases, given
from floorapp.desk.admin.figures_typed import positive
from floorapp.desk.changes.profile import MultiplierSet, ProfileSet
from floorapp.desk.desk import Desk
from floorapp.desk.ruling.deciding import profile_for
from floorapp.errors import BadInput
from floorapp.rules.profile import LABELS, Outcry, Profile

_FEES = ("appeal_fee", "catastrophic_fee")


def spelled(profile: Profile) -> dict[str, str]:
    """As `set_profile` reads it."""
    return {key: str(getattr(profile, key) or "").strip() for key in LABELS}


def set_profile(
    desk: Desk, passphrase: str, typed: Mapping[str, str], since: date | None, reason: str, source: str
) -> Applied:
    """The administrator gives the whole of it from the exchange's rulebook, so nothing stays marked †."""
    name, rule, cite, panel = (
        given(typed[key], LABELS[key].lower()) for key in ("name", "rule", "cite", "panel")
    )
    appeal, catastrophic = (positive(typed[key]) if typed[key].strip() else None for key in _FEES)
    profile = replace(
        profile_for(desk.refresh(), since or date.max),
        name=name,
        rule=rule,
        cite=cite,
        panel=panel,
        appeal_fee=appeal,
        catastrophic_fee=catastrophic,
        outcry=read.one_of(*get_args(Outcry))(typed["outcry"]),
        source=given(source, "the source"),
        unchecked=(),
    )
    return administer_cases(desk, passphrase, ProfileSet(profile, since, given(reason, "the reason")))


def set_multiplier(desk: Desk, passphrase: str, option_class: str, multiplier: str | None) -> Applied:
    count = None if multiplier is None else positive(multiplier)
    if count is not None and (count != int(count) or count > read.LARGEST_COUNT):
        raise BadInput(f'"{multiplier}" is not a whole number of shares, such as 10.')
    return administer_cases(
        desk, passphrase, MultiplierSet(symbol(option_class), int(count) if count else None)
    )
