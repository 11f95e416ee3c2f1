"""What a search of past cases means: a series however it is written, part of a firm's name, or a result."""

import re
from calendar import month_name
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

from floorapp.desk.settings import name_key
from floorapp.errors import BadInput
from floorapp.inputs.ticket.line import parse_ticket
from floorapp.market.prices import Price
from floorapp.market.series import MONTHS, Right, Series, parse_series
from floorapp.store.entries import Query, Summary
from floorapp.store.store import Store

_RESULTS = {
    **{word: ("status", word) for word in ("overturned", "upheld", "modified", "superseded", "withdrawn")},
    "reversed": ("status", "overturned"),
    "under review": ("status", "under review"),
    "busted": ("outcome", "bust"),
    "adjusted": ("outcome", "adjust"),
}
_AS_INDEXED = {"calls": "call", "puts": "put", "departure": "departed", "departures": "departed"} | {
    name.lower(): short for name, short in zip(month_name[1:], MONTHS, strict=True)
}
_LABEL = re.compile(rf"(\S+) (\d\d?) ({'|'.join(MONTHS)}) (\d{{4}}) ([\d.]+) (Call|Put)")  # `Series.label`


@dataclass(frozen=True, slots=True)
class _SeriesSought:
    """As it is spoken, a series has no year and no day."""

    root: str
    month: int
    strike: Price
    right: Right
    year: int | None = None
    day: int | None = None

    @property
    def words(self) -> str:
        return f"{self.root} {self.strike.normalize():f} {'Call' if self.right == 'C' else 'Put'}"

    def is_in(self, summary: Summary) -> bool:
        for root, day, month, year, strike, right in _LABEL.findall(f"{summary.title} {summary.text}"):
            if (root, Price(strike), right[0]) == (self.root, self.strike, self.right):
                series = Series(
                    root, date(int(year), MONTHS.index(month) + 1, int(day)), self.right, self.strike
                )
                if any(map(self._expires, (parse_series(one).expiry for one in series.spellings))):
                    return True
        return False

    def _expires(self, day: date) -> bool:
        return day.month == self.month and self.year in (None, day.year) and self.day in (None, day.day)


def matching(store: Store, query: Query) -> Iterator[Summary]:
    """Every match, the newest first. The query's limit and offset are not used."""
    return _found(store, replace(query, limit=None, offset=0))


def page(store: Store, query: Query, offset: int, count: int) -> list[Summary]:
    return list(islice(_found(store, replace(query, limit=offset + count)), offset, offset + count))


def _found(store: Store, asked: Query) -> Iterator[Summary]:
    query, series = _understood(asked)
    firm = ""
    if query.firm and not _any(store, Query(firm=query.firm)):
        firm, query = query.firm, replace(query, firm=None)
    elif query.text and not series and not _any(store, query):
        firm, query = query.text, replace(query, text=None)  # the index knows only how a word begins
    if not series and not firm and query.limit:
        yield from store.search(query)
        return
    for one in store.summaries(replace(query, limit=None)):
        named = not firm or any(name_key(firm) in name_key(party) for party in one.firms)
        if named and (not series or series.is_in(one)):
            yield one


def _any(store: Store, query: Query) -> bool:
    return bool(store.search(replace(query, limit=1)))


def _understood(query: Query) -> tuple[Query, _SeriesSought | None]:
    text = query.text or ""
    for word, (field, value) in _RESULTS.items():
        rest, count = re.subn(rf"\b{word}\b", " ", text, flags=re.IGNORECASE)
        if count and getattr(query, field) is None:
            query, text = replace(query, **{field: value}), rest  # type: ignore[arg-type]
    series, others = _series_in(text)
    words = [*([series.words] if series else []), *(_AS_INDEXED.get(word.lower(), word) for word in others)]
    return replace(query, text=" ".join(words) or None), series


def _series_in(text: str) -> tuple[_SeriesSought | None, list[str]]:
    """The series that the words name, and the words that are no part of it."""
    words = text.split()
    for length in range(min(len(words), 5), 0, -1):
        for start in range(len(words) - length + 1):
            with suppress(BadInput):
                one = parse_series(" ".join(words[start : start + length]))
                sought = _SeriesSought(
                    one.root, one.expiry.month, one.strike, one.right, one.expiry.year, one.expiry.day
                )
                return sought, [*words[:start], *words[start + length :]]
    said = parse_ticket(text, date(2000, 1, 1))
    if said.root and said.expiry_month and said.strike and said.right:
        sought = _SeriesSought(
            said.root, said.expiry_month, said.strike, said.right, said.expiry_year, said.expiry_day
        )
        return sought, list(said.unread)
    return None, words
