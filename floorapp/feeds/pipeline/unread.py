"""The columns and codes that could change what a row means, and were not understood. None goes unnamed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from floorapp.feeds.tabular.grid import Cells, clean, heading_key
from floorapp.feeds.values.cells import quoted
from floorapp.feeds.values.columns import Mask, as_text, distinct
from floorapp.feeds.vendors.format import Format, Meaning, plain_code
from floorapp.feeds.vendors.tables import GUESSED
from floorapp.feeds.vendors.words import in_words, words_of
from floorapp.market.tape import Caution
from floorapp.market.times import Instant

# Words of a heading, and its whole key.
_TELLING_WORD = re.compile(
    r"cond\w*|status|state|type|kind|side|flags?|codes?|qual(ifiers?)?|indicators?|ind|action|event|cancel\w*|cxl"
    r"|bust\w*|corr(ect\w*)?|void\w*|revers\w*|amend\w*|delete\w*|halt\w*|indicative|valid|late|legs?|complex"
    r"|multileg|combo|strategy|root|class|scale|divisor|gap|lost|stale|delayed|detail|discriminator|currency"
    r"|multiplier|zone|tz"
)
_TELLING_KEY = re.compile(
    r".*(cond|condition|status|flags?|cancel+ed)|(is|non)firm|isspread|is(late|complex|leg)"
)
_OF_THE_SERIES = re.compile(r"strike\w*|expir\w*|right|putcall|callput|cp|desc\w*")
_OF_THE_EXCHANGE = re.compile(r"exch\w*|venue|market\w*|mkt|participant|mmid|publisher\w*|source|src")
_OF_ONE_SIDE = re.compile(r"(best|nbbo)?(bid|ask|offer|nbb|nbo).*")
_TELLING_CELL = (
    r"\b(canc\w*|cxl\w*|bust\w*|void\w*|revers\w*|correct\w*|amend\w*|ca|halt\w*|non.?firm|not firm"
    r"|indicative|rotation|late|spread|complex|multi.?leg|combo)\b"
    r"|\d{6}[CP]\d|\d/\d\d\b.*\b(call|put|c|p)\b"
)
_NUMERIC = re.compile(r"[-+$(]?[\d.,:/ TZ+\-]+\)?")
_NO_NEWS = Meaning.TRADE | Meaning.QUOTE | Meaning.BUY | Meaning.SELL | Meaning.OPTION
_USUAL = {"multiplier": ("100", "1"), "currency": ("usd",), "firm": ("1", "true", "y", "yes")}
_SHOWN = 4
_MOST_SUBJECTS = 200


def unread_columns(
    known: Format, header: Sequence[str], columns: dict[str, int], sample: Callable[[int], Sequence[str]]
) -> dict[int, bool]:
    """The positions to be watched, and whether the heading alone gives cause, or only a cell's words can."""
    harmless, found = {*known.harmless.split(), *GUESSED.harmless.split()}, {}
    for at, heading in enumerate(header[: columns.get("groups")]):
        key, words = heading_key(heading), words_of(heading)
        if at in columns.values() or key in harmless or "volume" in columns:
            continue
        telling = any(map(_TELLING_WORD.fullmatch, words)) or bool(_TELLING_KEY.fullmatch(key))
        if any(map(_OF_THE_EXCHANGE.fullmatch, words)):
            telling = "exchange" not in columns and "bid" in columns and not _OF_ONE_SIDE.fullmatch(key)
        if not {"series", "strike"} & columns.keys() and _OF_THE_SERIES.fullmatch(key):
            telling = "symbol" not in columns or any(len(cell) < 8 for cell in sample(columns["symbol"]))
        if telling or (key == "firm" and "price" not in columns):
            found[at] = True
        elif known.loose and not (any(sample(at)) and all(map(_NUMERIC.fullmatch, filter(None, sample(at))))):
            found[at] = False
    return found


def telling_rows(heading: str, cells: Cells, by_heading: bool, of_options: Mask) -> Mask:
    """The rows in which an unread column says something."""
    if not by_heading:
        says = pc.match_substring_regex(as_text(cells), _TELLING_CELL, ignore_case=True)
        rows: Mask = says.to_numpy(zero_copy_only=False)
        if rows.any():  # an option's name tells nothing of a row that was read as an option
            named = pc.match_substring_regex(as_text(cells), r"\d{6}[CP]\d|\d/\d\d\b", ignore_case=True)
            rows = rows & ~(named.to_numpy(zero_copy_only=False) & of_options)
        return rows
    key, (codes, texts) = heading_key(heading), distinct(cells)
    usual = _USUAL.get(key.removeprefix("is").replace("valid", "firm").replace("currencyprimary", "currency"))

    def tells(text: str) -> bool:
        if usual:
            return bool(text) and text not in usual
        return text not in ("255", "[]", "f") and bool(in_words(text) & ~int(_NO_NEWS))

    return np.array([tells(plain_code(clean(text).lower())) for text in texts], bool).take(codes)


@dataclass
class Doubt:
    """Something that was not understood, and the rows that it touches."""

    values: dict[str, None] = field(default_factory=dict)
    subjects: set[str] = field(default_factory=set)
    start: Instant | None = None  # of the earliest row, where none can bear on what came before it

    def add(self, other: "Doubt") -> None:
        starts = (self.start, other.start) if self.subjects else (other.start,)
        self.start = None if None in starts else min(filter(None, starts))
        if len(self.values) <= _SHOWN:
            self.values |= other.values
        if len(self.subjects) <= _MOST_SUBJECTS:
            self.subjects |= other.subjects

    def told(self, words: str) -> str:
        """`words` ends in a pair of braces, where the values go."""
        shown = ", ".join(map(quoted, [*self.values][:_SHOWN])) + (" and more" * (len(self.values) > _SHOWN))
        return words.removesuffix("{}") + shown

    def cautions(self, name: str, words: str) -> list[Caution]:
        subjects = sorted(self.subjects) if len(self.subjects) <= _MOST_SUBJECTS else [""]
        return [Caution(f"{name}: {self.told(words)}.", subject, self.start) for subject in subjects]


def unread_words(heading: str) -> str:
    return f"the column {quoted(heading)} was not read, and could change what its rows mean. It holds {{}}"


def unknown_words(heading: str) -> str:
    return (
        f"the column {quoted(heading)} has codes that are not known, and could change what a row means: {{}}"
    )
