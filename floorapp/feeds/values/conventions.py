"""The two things that a cell cannot say of itself: the order of a date, and the decimal mark."""

import re
import threading
from collections.abc import Callable, Iterable

from floorapp.feeds.layout import Ambiguous, Choice, Layout

Samples = Callable[[], Iterable[Iterable[str]]]  # the file's cells, a stretch at a time

NUMERIC_DATE = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)(?!\d)", re.ASCII)
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_COMMA = re.compile(r"[\d.]*,\d+([Ee][-+]\d+)?|\d{1,3}(\.\d{3}){2,}", re.ASCII)
_POINT = re.compile(r"[\d,]*\.\d+([Ee][-+]\d+)?|\d{1,3}(,\d{3}){2,}", re.ASCII)
_DRESSING = re.compile(r"^(?:US\$|USD|\$)\s*|\s*(?:USD|\$)$|(?<=\d)[\s'’](?=\d{3}(?!\d))")


def bare_number(text: str) -> str:
    """Without a dollar sign, or spaces and apostrophes between the thousands."""
    return _DRESSING.sub("", text).removeprefix("+")


def _shows_comma(text: str) -> bool | None:
    text = bare_number(text)
    if _EITHER_MARK.fullmatch(text):
        return None
    comma, point = bool(_COMMA.fullmatch(text)), bool(_POINT.fullmatch(text))
    return None if comma == point else comma


def _shows_day_first(text: str) -> bool | None:
    match = NUMERIC_DATE.match(text)
    if not match or (int(match[1]) > 12) == (int(match[3]) > 12):
        return None
    return int(match[1]) > 12


class Conventions:
    """Looks through the file for evidence only when a cell needs it, and asks when there is none."""

    def __init__(
        self,
        name: str,
        layout: Layout,
        numbers: Samples = tuple,
        dates: Samples = tuple,
        *,
        semicolons: bool = False,
        month_first: bool = False,
    ) -> None:
        self.name = name
        self.layout = layout
        self._samples: dict[object, Samples] = {_shows_comma: numbers, _shows_day_first: dates}
        self._semicolons = semicolons
        self._month_first = month_first
        self._found: dict[object, bool | None] = {}
        self._lock = threading.Lock()

    def _evidence(self, shows: Callable[[str], bool | None]) -> bool | None:
        with self._lock:
            if shows not in self._found:
                found = None
                for cells in self._samples[shows]():
                    votes = [vote for vote in map(shows, cells) if vote is not None]
                    if votes:
                        found = 2 * sum(votes) > len(votes)
                        break
                self._found[shows] = found
            return self._found[shows]

    def decimal_comma(self, example: str, *, usually_not: bool) -> bool:
        if self.layout.decimal_comma is not None:
            return self.layout.decimal_comma
        if (known := self._evidence(_shows_comma)) is not None:
            return known
        if (known := _shows_comma(example)) is not None:
            return known
        if usually_not and not self._semicolons:
            return False
        raise Ambiguous(
            f'{self.name}: "{example}" is ambiguous: its mark may be a decimal or a thousands separator.',
            "decimal_comma",
            "Which is the decimal mark?",
            [Choice("A point, as in 1.25", False), Choice("A comma, as in 1,25", True)],
        )

    def day_first(self, example: str) -> bool:
        if self.layout.day_first is not None:
            return self.layout.day_first
        if (known := self._evidence(_shows_day_first)) is not None:
            return known
        if "." in example:  # no country writes month.day.year
            return True
        if self._month_first:
            return False
        raise Ambiguous(
            f'{self.name}: the date "{example}" is ambiguous, and no other date in the file settles it.',
            "day_first",
            "Does the day or the month come first?",
            [Choice("The month, as in the US", False), Choice("The day", True)],
        )

    def allow_rounded(self, example: str, what: str) -> None:
        if not self.layout.accept_rounded:
            raise Ambiguous(
                f'{self.name}: a spreadsheet has rounded the {what}, as in "{example}". '
                "The original file is better evidence.",
                "accept_rounded",
                f"Go on without the exact {what}?",
                [Choice("Go on, with a warning", True)],
            )
