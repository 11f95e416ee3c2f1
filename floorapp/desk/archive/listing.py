"""What the archive shows of many cases: a page of them, and their counts. It reads the index alone."""

from bisect import bisect_left
from calendar import monthrange
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import median_low

from floorapp.cases.trade_ruling import GROUNDS
from floorapp.desk import searching
from floorapp.desk.archive.report import MonthlyReport
from floorapp.desk.settings import OfficialRole, name_key
from floorapp.errors import BadInput
from floorapp.market.times import Instant
from floorapp.store.entries import Query, Summary
from floorapp.store.store import Store

PAGE = 200
OUTCOMES = ("adjust", "bust", "stands")
ALL_OUTCOMES = (*OUTCOMES, "mixed", "execute", "agreed", "voted", "undecided", "withdrawn")
ALL_GROUNDS = (*GROUNDS, "replay", "vote", "rule-broken")
EXPORTER_ROLES: tuple[OfficialRole, ...] = ("floor-official", "surveillance", "panel")
_MINUTES = (2, 5, 10, 15, 30, 60)
_MOST_COLUMNS = 36  # more months than this are charted by year


@dataclass(frozen=True, slots=True)
class Page:
    cases: list[Summary]
    offset: int
    more: bool


@dataclass(frozen=True, slots=True)
class Tally:
    """Each mapping of lists has one count to a period."""

    cases: int
    periods: list[str]
    outcomes: dict[str, list[int]]
    missed: dict[str, list[int]]
    changed: dict[str, list[int]]
    minutes_to_rule: dict[str, int]
    median_seconds: int | None
    decided_on_review: int
    askers: Counter[str]  # by firm
    refused: Counter[str]  # of those requests, the ones whose trades stood
    report: MonthlyReport


def read_day(text: str, name: str, *, last: bool = False) -> date | None:
    """A day, or a month or a year, which stands for its first day or for its `last`."""
    parts = text.strip().split("-")
    if parts == [""]:
        return None
    try:
        if len(parts[0]) != 4 or len(parts) > 3:
            raise ValueError(text)
        year, month = int(parts[0]), int(parts[1]) if parts[1:] else 12 if last else 1
        return date(year, month, int(parts[2]) if parts[2:] else monthrange(year, month)[1] if last else 1)
    except (ValueError, OverflowError) as error:
        raise BadInput(f'{name}: "{text}" is not a date. Write 2004-06-08, 2004-06 or 2004.') from error


def read_span(
    first: str, last: str, names: tuple[str, str] = ("From", "To")
) -> tuple[date | None, date | None]:
    start, end = read_day(first, names[0]), read_day(last, names[1], last=True)
    if start and end and end < start:
        raise BadInput(f"{names[1]}: {end} is before {start}.")
    return start, end


def page_of(store: Store, query: Query, offset: int = 0) -> Page:
    """It asks for one case too many, since counting every match would slow as the archive grows."""
    found = searching.page(store, query, offset, PAGE + 1)
    return Page(found[:PAGE], offset, len(found) > PAGE)


def tally(summaries: Iterable[Summary], now: Instant) -> Tally:
    outcomes: Counter[tuple[str, int]] = Counter()
    flags: Counter[tuple[str, int]] = Counter()
    seconds, decided, report = [], 0, MonthlyReport()
    askers, refused, spellings = Counter[str](), Counter[str](), dict[str, str]()
    for one in summaries:
        month = one.day.year * 12 + one.day.month - 1
        if one.status == "superseded":  # its correction is counted in its place
            outcomes["superseded", month] += 1
            continue
        ruled = one.status not in ("open", "withdrawn")
        outcomes[(one.outcome if one.outcome in OUTCOMES else "other") if ruled else "not ruled", month] += 1
        if ruled:
            report.add(one)
        if isinstance(firm := one.facts.get("asked_by"), str):
            firm = spellings.setdefault(name_key(firm), firm)
            askers[firm] += 1
            refused[firm] += ruled and one.outcome == "stands"
        flags.update((name, month) for name, holds in _flags(one, ruled, now).items() if holds)
        decided += one.status in ("upheld", "modified", "overturned")
        if isinstance(taken := one.facts.get("seconds_to_rule"), int):
            seconds.append(taken)
    periods = _periods({month for _, month in outcomes})

    def by_period(counts: Counter[tuple[str, int]], *names: str) -> dict[str, list[int]]:
        return {
            name: [sum(counts[name, month] for month in own) for own in periods.values()] for name in names
        }

    return Tally(
        cases=outcomes.total(),
        periods=list(periods),
        outcomes=by_period(outcomes, *OUTCOMES, "other", "not ruled", "superseded"),
        missed=by_period(flags, "remedy late", "panel late", "party asked late"),
        changed=by_period(flags, "departed", "modified", "overturned"),
        minutes_to_rule=_spread(seconds),
        median_seconds=median_low(seconds) if seconds else None,
        decided_on_review=decided,
        askers=askers,
        refused=refused,
        report=report,
    )


def _flags(one: Summary, ruled: bool, now: Instant) -> Mapping[str, object]:
    def overdue(fact: str) -> bool:
        return isinstance(due := one.facts.get(fact), int) and now > due

    return {
        "remedy late": one.facts.get("missed_deadline") or overdue("remedy_due"),
        "panel late": one.facts.get("panel_late") or overdue("panel_due"),
        "party asked late": one.facts.get("asked_late"),
        "departed": ruled and one.facts.get("departs"),
        "modified": one.status == "modified",
        "overturned": one.status == "overturned",
    }


def _periods(months: set[int]) -> dict[str, range]:
    """From the first to the last, with the empty ones between."""
    if not months:
        return {}
    first, last = min(months), max(months)
    if last - first < _MOST_COLUMNS:
        return {f"{at // 12}-{at % 12 + 1:02d}": range(at, at + 1) for at in range(first, last + 1)}
    return {str(year): range(year * 12, year * 12 + 12) for year in range(first // 12, last // 12 + 1)}


def _spread(seconds: list[int]) -> dict[str, int]:
    names = [f"up to {_MINUTES[0]} min", *(f"{a} to {b} min" for a, b in pairwise(_MINUTES))]
    counts = Counter(bisect_left([60 * minutes for minutes in _MINUTES], taken) for taken in seconds)
    return (
        {name: counts[at] for at, name in enumerate([*names, f"over {_MINUTES[-1]} min"])} if seconds else {}
    )
