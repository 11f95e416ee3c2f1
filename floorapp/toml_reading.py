"""Strict reading of a TOML file that a person wrote: every problem at once, each with its key."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Callable, Collection
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from floorapp.errors import BadInput
from floorapp.market.prices import Price, parse_price
from floorapp.market.times import Instant, parse_time

T = TypeVar("T")
Word = TypeVar("Word", bound=str)

LARGEST_FILE = 256 * 2**20
LARGEST_COUNT = 10**9

_FINE_TIME = r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d\.\d{7,}(?:[Zz]|[+-]\d\d:\d\d)?"
_STRING_OR_COMMENT = "|".join(
    (r'"""(?:[^\\]|\\.)*?"{3,5}', r"'{3}.*?'{3,5}", r'"(?:[^"\\]|\\.)*"', r"'[^']*'", r"#[^\n]*")
)


def read_toml(path: Path) -> "Table":
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise BadInput(f"{path}: it cannot be read: {error.strerror}.") from error
    if len(content) > LARGEST_FILE:
        raise BadInput(f"{path}: it is over {LARGEST_FILE >> 20} MB. Keep market data in files of its own.")
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise BadInput(f"{path}, line {line}: this is not UTF-8 text. Save the file as UTF-8.") from error
    return parse_toml(text, str(path))


def parse_toml(text: str, name: str) -> "Table":
    try:
        values = tomllib.loads(text, parse_float=Decimal)
        if re.search(rf"=[ \t]*{_FINE_TIME}", text):
            values = tomllib.loads(_with_fine_times_quoted(text), parse_float=Decimal)
        _check_integers(values)
    except RecursionError as error:
        raise BadInput(f"{name}: its tables or lists are nested too deeply.") from error
    except (ValueError, ArithmeticError) as error:
        raise BadInput(f"{name}: this is not valid TOML: {error}.") from error
    return Table(values, name)


def _with_fine_times_quoted(text: str) -> str:
    """TOML's own date-time would drop the nanoseconds, which can decide what was prior."""
    tokens = re.compile(f"{_STRING_OR_COMMENT}|({_FINE_TIME})", re.DOTALL)
    return tokens.sub(lambda token: f'"{token[1]}"' if token[1] else token[0], text)


def _check_integers(value: Any) -> None:
    """TOML allows 64 bits. Python reads any length, and then cannot print it in a message."""
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            _check_integers(inner)
    elif isinstance(value, int) and value.bit_length() > 64:
        raise ValueError("a whole number in it is too large")


class Table:
    """Collects problems as keys are asked for. `finish` adds the keys nobody asked for, and raises."""

    def __init__(self, values: dict[str, Any], file: str, path: str = "", top: "Table | None" = None) -> None:
        self.values, self.file, self.path = values, file, path
        self._known: set[str] = set()
        self._top: Table = top or self
        self._tables: list[Table] = []
        self.problems: list[str] = top.problems if top else []
        self._top._tables.append(self)

    def complain(self, key: str, cause: str) -> None:
        self.problems.append(
            f"{self.file}, {self.path}{key}: {cause}{'' if cause.endswith(('.', '?')) else '.'}"
        )

    def ignore(self, key: str) -> None:
        self._known.add(key)

    def get(self, key: str, read: Callable[[Any], T]) -> T | None:
        """`None` if the key is absent, or if its value is bad, which is noted."""
        self._known.add(key)
        if key not in self.values:
            return None
        try:
            return read(self.values[key])
        except BadInput as error:
            self.complain(key, str(error))
            return None

    def need(self, key: str, read: Callable[[Any], T]) -> T | None:
        if key not in self.values:
            self.complain(key, "this key is missing")
        return self.get(key, read)

    def table(self, key: str, *, needed: bool = False) -> "Table | None":
        values = (self.need if needed else self.get)(key, _mapping)
        return None if values is None else Table(values, self.file, f"{self.path}{key}.", self._top)

    def tables(self, key: str) -> list["Table"]:
        rows = self.get(key, list_of(_mapping)) or ()
        return [Table(row, self.file, f"{self.path}{key} {n}, ", self._top) for n, row in enumerate(rows, 1)]

    def finish(self) -> None:
        for table in self._tables:
            for key in (key for key in table.values if key not in table._known):
                table.complain(key, f"this key is unknown.{nearest(key, table._known)}")
        if self.problems:
            raise BadInput(*self.problems)


def nearest(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word.lower(), sorted(known), n=1, cutoff=0.5)
    return f' Did you mean "{close[0]}"?' if close else f" Use one of: {', '.join(sorted(known))}"


def _mapping(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BadInput(f'"{value}" is not a table')
    return value


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise BadInput(f'"{value}" is not text in quotes')
    if not value.strip():
        raise BadInput("it is empty")
    return value.strip()


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise BadInput(f'"{value}" is neither true nor false')
    return value


def whole(value: Any) -> int:
    """A whole number from zero up."""
    return _whole_from(0, value)


def count(value: Any) -> int:
    """A whole number from one up."""
    return _whole_from(1, value)


def _whole_from(least: int, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= LARGEST_COUNT:
        hint = ". Write it without quotes" if isinstance(value, str) and value.isdecimal() else ""
        raise BadInput(f'"{value}" is not a whole number from {least} to {LARGEST_COUNT:,}{hint}')
    return value


def price(value: Any) -> Price:
    return parse_price(value)


def positive_price(value: Any) -> Price:
    if not (read := parse_price(value)):
        raise BadInput("the price must be above zero")
    return read


def instant(value: Any) -> Instant:
    """Text, or TOML's own date-time."""
    return parse_time(value.isoformat() if isinstance(value, datetime) else str(value))


def one_of(*words: Word) -> Callable[[Any], Word]:
    def read(value: Any) -> Word:
        for word in words:
            if str(value).strip().lower() == word.lower():
                return word
        raise BadInput(f'"{value}" is not known here.{nearest(str(value), [str(word) for word in words])}')

    return read


def list_of(read: Callable[[Any], T]) -> Callable[[Any], tuple[T, ...]]:
    def read_all(value: Any) -> tuple[T, ...]:
        if not isinstance(value, list):
            raise BadInput("it must be a list, in square brackets")
        return tuple(map(read, value))

    return read_all
