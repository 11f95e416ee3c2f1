"""Changing a desk's settings: who may, what is refused, and bringing the open cases up to date."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date, time

from floorapp.cases.answers import exchange_code, symbol
from floorapp.desk.changes import floor
from floorapp.desk.changes.identity import IdleMinutesSet
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.settings import Change, Member, MemberRemembered, name_key
from floorapp.errors import BadInput, FloorappError, Refused
from floorapp.market.calendar import REGULAR_CLOSE
from floorapp.market.times import YEARS, Instant, show_time
from floorapp.rules.request import Declaration
from floorapp.store.entries import Conflict

_MOST_MINUTES = 7 * 24 * 60
_LONGEST_IDLE = 8 * 60
_TRIES = 3


@dataclass(frozen=True, slots=True)
class Applied:
    """The open cases that a change reached, and why it did not reach others."""

    changed: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()


def apply_to_open_cases(desk: Desk, actor: str) -> Applied:
    """The change itself is already saved, so a failure here is reported and can be tried again."""
    changed, problems = [], []
    try:
        numbers = [case.number for case in desk.store.open_cases(desk.now()) if case.status == "open"]
    except FloorappError as error:
        return Applied(problems=error.problems)
    for number in sorted(numbers):
        try:
            if _apply_to(desk, number, actor):
                changed.append(number)
        except FloorappError as error:
            problems.append(f"{number} was not brought up to date. {error}")
    return Applied(tuple(changed), tuple(problems))


def _apply_to(desk: Desk, number: str, actor: str, tries: int = _TRIES) -> bool:
    from floorapp.desk.ruling import casework

    worked = casework.load(desk, number)
    try:
        return casework.apply_settings(desk, worked, actor) is not worked
    except Conflict:
        if tries == 1:
            raise
        return _apply_to(desk, number, actor, tries - 1)


def administer_cases(desk: Desk, passphrase: str, *made: Change) -> Applied:
    """An administrator's change that the open cases follow."""
    return _change_cases(desk, roster.as_administrator(desk, passphrase), *made)


def _change_cases(desk: Desk, authority: AbstractContextManager[str], *made: Change) -> Applied:
    with authority as actor:
        desk.change(actor, *made)
        return apply_to_open_cases(desk, actor)


def set_exchange(desk: Desk, passphrase: str, exchange: str, administrator: str) -> None:
    name = given(administrator, "the administrator's name")
    roster.administer(desk, passphrase, floor.ExchangeChanged(exchange_code(exchange), name))


def set_review_minutes(desk: Desk, passphrase: str, minutes: int | None) -> None:
    if minutes is not None and not 0 < minutes <= _MOST_MINUTES:
        raise BadInput(f"Give the time to ask for review as 1 to {_MOST_MINUTES:,} minutes.")
    roster.administer(desk, passphrase, floor.ReviewMinutesSet(minutes))


def set_idle_minutes(desk: Desk, passphrase: str, minutes: int | None) -> None:
    if minutes is None or not 0 < minutes <= _LONGEST_IDLE:
        raise BadInput(f"Give the idle time as 1 to {_LONGEST_IDLE} minutes.")
    roster.administer(desk, passphrase, IdleMinutesSet(minutes))


def set_closure(desk: Desk, passphrase: str, day: date, *, closed: bool = True) -> Applied:
    if day.year not in YEARS:
        raise BadInput(f"{day} is outside the years {YEARS[0]} to {YEARS[-1]}.")
    if day.weekday() > 4:
        raise BadInput(f"{day} is a {day:%A}, when the exchange is closed anyway. Check the date.")
    return administer_cases(desk, passphrase, floor.ClosureSet(day, closed))


def set_class_close(desk: Desk, passphrase: str, option_class: str, close: time | None) -> Applied:
    if close is not None and close < REGULAR_CLOSE:
        raise BadInput(
            f"{close:%H:%M} is before the regular close of {REGULAR_CLOSE:%H:%M} ET. "
            "Use the 24-hour clock, such as 16:15."
        )
    change = floor.ClassCloseSet(symbol(option_class), close)
    return administer_cases(desk, passphrase, change)


def _declarer(desk: Desk, official: str | None, passphrase: str) -> AbstractContextManager[str]:
    """A serving Floor Official, or else the administrator. A halt voids trades, so they prove it."""
    if official is None:
        return roster.as_administrator(desk, passphrase)
    return roster.as_official(desk, official, passphrase, "floor-official")


def _check_span(start: Instant, end: Instant | None) -> None:
    if end is not None and end <= start:
        raise BadInput(f"The end, {show_time(end)}, must be after the start, {show_time(start)}.")


def declare(desk: Desk, official: str | None, passphrase: str, made: Declaration, reason: str) -> Applied:
    _check_span(made.start, made.end)
    option_class = symbol(made.option_class) if made.option_class else None
    change = floor.Declared(
        Declaration(made.kind, made.start, made.end, option_class), given(reason, "the reason")
    )
    return _change_cases(desk, _declarer(desk, official, passphrase), change)


def end_declaration(
    desk: Desk, official: str | None, passphrase: str, made: Declaration, end: Instant
) -> Applied:
    _check_span(made.start, end)
    return _change_cases(desk, _declarer(desk, official, passphrase), floor.DeclarationEnded(made, end))


def withdraw_declaration(
    desk: Desk, official: str | None, passphrase: str, made: Declaration, reason: str
) -> Applied:
    change = floor.DeclarationWithdrawn(made, given(reason, "the reason"))
    return _change_cases(desk, _declarer(desk, official, passphrase), change)


def save_member(desk: Desk, actor: str, member: Member, formerly: str | None = None) -> None:
    """Anyone may, as at intake: the list only completes what is typed, and decides nothing."""
    member = Member(given(member.firm, "the firm's name"), member.role, member.contact.strip())
    same = formerly is not None and name_key(formerly) == name_key(member.firm)
    if not same and name_key(member.firm) in desk.refresh().members:
        raise Refused(f'"{member.firm}" is already listed. Pick it in the list to change it.')
    renamed = [] if same or formerly is None else [floor.MemberForgotten(formerly)]
    desk.change(actor, *renamed, MemberRemembered(member))


def forget_member(desk: Desk, actor: str, firm: str) -> None:
    desk.change(actor, floor.MemberForgotten(firm))


def given(text: str, what: str) -> str:
    if not text.strip():
        raise BadInput(f"Give {what}.")
    return text.strip()
