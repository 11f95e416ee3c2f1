"""The search index.

Each term lists its cases in the order in which they are shown. A page of results is then a short walk
along one list, however many cases match; a full-text index would gather all the matches and sort them.
"""

import json
from dataclasses import fields
from datetime import date
from typing import Any, TypeAlias

from sqlalchemy import (
    ColumnCollection,
    ColumnElement,
    Connection,
    FromClause,
    Select,
    bindparam,
    false,
    func,
    select,
    tuple_,
    union,
)

from floorapp.errors import BadInput
from floorapp.market.times import Instant
from floorapp.store.entries import Query, Summary, digest
from floorapp.store.schema import CASES, TERMS
from floorapp.store.terms import labels_of, terms_of, words

_Keys: TypeAlias = Select[*tuple[Any, ...]]
_Key: TypeAlias = ColumnCollection[str, Any]

_FOREVER = 2**63 - 1
_COMMON = 200  # counting a term's cases stops here
_MOST_WORDS = 200
_MOST_MERGED = 8
_LAST_CHARACTER = "\U0010ffff"
_KEY = ("day", "opened", "number")
_SIZE = select(func.count()).select_from(
    select(TERMS.c.day)
    .where(TERMS.c.term == bindparam("term"))
    .order_by(TERMS.c.day.desc())
    .limit(_COMMON)
    .subquery()
)
_BEGUN = (
    select(TERMS.c.term)
    .where(TERMS.c.term > bindparam("after"), TERMS.c.term < bindparam("before"))
    .order_by(TERMS.c.term)
)
_NEXT_WORD = _BEGUN.limit(1)
_SIZE_BEGUN = select(func.count()).select_from(_BEGUN.limit(_COMMON).subquery())


def encode(summary: Summary) -> str:
    values = {field.name: getattr(summary, field.name) for field in fields(summary)}
    return json.dumps(values | {"day": summary.day.isoformat()}, separators=(",", ":"))


def decode(text: str) -> Summary:
    values = json.loads(text)
    lists = {name: tuple(values[name]) for name in ("classes", "firms", "officials", "grounds")}
    return Summary(**values | lists | {"day": date.fromisoformat(values["day"])})


def row_of(summary: Summary) -> dict[str, Any]:
    return {
        "number": summary.number,
        "day": summary.day.toordinal(),
        "opened": summary.opened,
        "queued_until": _FOREVER if summary.is_open else summary.next_deadline or 0,
        "summary": encode(summary),
        "terms": " ".join(sorted(terms_of(summary))),
    }


def row_hash(case: dict[str, Any]) -> str:
    return digest(*(case[column.name] for column in CASES.c))


def term_rows(case: dict[str, Any]) -> set[tuple[str, int, int, str]]:
    return {(term, case["day"], case["opened"], case["number"]) for term in case["terms"].split()}


def replace(connection: Connection, summary: Summary) -> str:
    """Puts the summary in place of the case's last one, and gives its hash."""
    new = row_of(summary)
    gone = connection.execute(CASES.delete().where(CASES.c.number == summary.number).returning(CASES))
    before = {term for old in gone.mappings() for term in term_rows(dict(old))}
    after, names = term_rows(new), TERMS.c.keys()
    connection.execute(CASES.insert(), new)
    removal = TERMS.delete().where(*(column == bindparam(column.name) for column in TERMS.c))
    for statement, rows in ((removal, before - after), (TERMS.insert(), after - before)):
        if rows:
            connection.execute(statement, [dict(zip(names, row, strict=True)) for row in rows])
    return row_hash(new)


def queue(connection: Connection, now: Instant) -> list[Summary]:
    found = connection.scalars(select(CASES.c.summary).where(CASES.c.queued_until > now))
    return sorted(map(decode, found), key=lambda summary: (summary.opened, summary.number), reverse=True)


def search(connection: Connection, query: Query, before: Summary | None = None) -> list[Summary]:
    if query.offset < 0 or (query.limit or 0) < 0:
        raise BadInput("A search's limit and offset cannot be negative.")
    walks = _walks(connection, query)
    if before:
        last = (before.day.toordinal(), before.opened, before.number)
        walks = [keys.where(tuple_(*keys.selected_columns) < last) for keys in walks]
    if len(walks) > 1 and query.limit is not None:
        walks = [select(_newest_first(keys).limit(query.limit + query.offset).subquery()) for keys in walks]
    page = _newest_first(_merged(walks)).limit(query.limit).offset(query.offset).subquery()
    summary = select(CASES.c.summary).where(CASES.c.number == page.c.number).scalar_subquery()
    found = connection.scalars(select(summary).select_from(page).order_by(*(key.desc() for key in page.c)))
    return [decode(text) for text in found if text is not None]


def count(connection: Connection, query: Query) -> int:
    matching = _merged(_walks(connection, query)).subquery()
    return connection.scalar(select(func.count()).select_from(matching)) or 0


def _newest_first(keys: _Keys) -> _Keys:
    return keys.order_by(*(column.desc() for column in keys.selected_columns))


def _merged(walks: list[_Keys]) -> _Keys:
    return walks[0] if len(walks) == 1 else select(union(*walks).subquery())


def _walks(connection: Connection, query: Query) -> list[_Keys]:
    """Walks the rarest term's list, and looks each of its cases up under the other terms."""
    text = (query.text or "").strip()
    labels, asked = labels_of(query), sorted(set(words(text)))
    if len(asked) > _MOST_WORDS:
        raise BadInput(f"A search can have up to {_MOST_WORDS} words. Shorten it.")
    sizes = {term: connection.scalar(_SIZE, {"term": term}) or 0 for term in labels + asked}
    beginnings = [word for word in asked if not sizes[word]]
    sizes |= {word: connection.scalar(_SIZE_BEGUN, _span(word)) or 0 for word in beginnings}
    terms = sorted(sizes, key=lambda term: (sizes[term], term in beginnings))
    if not terms:
        walks = [_keys_of(CASES)]
    elif terms[0] in beginnings:
        walks = _walks_begun(connection, terms[0], sizes[terms[0]])
    else:
        walks = [_keys_of(TERMS).where(TERMS.c.term == terms[0])]
    key = walks[0].selected_columns
    tests = [
        _has_beginning(key, term) if term in beginnings else _also_under(key, term) for term in terms[1:]
    ]
    if text and not asked:
        tests.append(false())
    if query.first_day:
        tests.append(key.day >= query.first_day.toordinal())
    if query.last_day:
        tests.append(key.day <= query.last_day.toordinal())
    return [keys.where(*tests) for keys in walks]


def _walks_begun(connection: Connection, beginning: str, size: int) -> list[_Keys]:
    """A walk for each word that begins so, if they are few. Else the cases themselves, if many match."""
    span, found = _span(beginning), list[str]()
    while len(found) <= _MOST_MERGED and (word := connection.scalar(_NEXT_WORD, span)):
        found.append(word)
        span["after"] = word
    if 0 < len(found) <= _MOST_MERGED:
        return [_keys_of(TERMS).where(TERMS.c.term == word) for word in found]
    if size < _COMMON:
        begun = (TERMS.c.term > beginning, TERMS.c.term < span["before"])
        return [_keys_of(TERMS).where(*begun).distinct()]
    return [_keys_of(CASES).where(_lists_beginning(CASES, beginning))]


def _keys_of(table: FromClause) -> _Keys:
    return select(*(table.c[name] for name in _KEY))


def _span(beginning: str) -> dict[str, str]:
    return {"after": beginning, "before": beginning + _LAST_CHARACTER}


def _lists_beginning(cases: FromClause, beginning: str) -> ColumnElement[bool]:
    return (" " + cases.c.terms).contains(f" {beginning}", autoescape=True)


def _has_beginning(key: _Key, beginning: str) -> ColumnElement[bool]:
    case = CASES.alias()
    listed = select(case.c.day).where(case.c.number == key.number, _lists_beginning(case, beginning))
    return listed.scalar_subquery().is_not(None)


def _also_under(key: _Key, term: str) -> ColumnElement[bool]:
    """A scalar subquery, since a planner may turn EXISTS into a join that reads the term's whole list."""
    other = TERMS.alias()
    same_case = (other.c[name] == key[name] for name in _KEY)
    return select(other.c.day).where(other.c.term == term, *same_case).scalar_subquery().is_not(None)
