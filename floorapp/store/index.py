"""The search index.

Each term lists its cases in the order in which they are shown. A page of results is then a short walk
along one list, however many cases match; a full-text index would gather all the matches and sort them.
"""

import json
from dataclasses import fields
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Connection, FromClause, Select, bindparam, false, func, select, tuple_

from floorapp.errors import BadInput
from floorapp.market.times import Instant
from floorapp.store.entries import Query, Summary, digest
from floorapp.store.schema import CASES, TERMS
from floorapp.store.terms import labels_of, terms_of, words

_FOREVER = 2**63 - 1
_COMMON = 200  # counting a term's cases stops here
_MOST_WORDS = 200
_LAST_CHARACTER = "\U0010ffff"
_KEY = ("day", "opened", "number")
_SIZE = select(func.count()).select_from(
    select(TERMS.c.day)
    .where(TERMS.c.term == bindparam("term"))
    .order_by(TERMS.c.day.desc())
    .limit(_COMMON)
    .subquery()
)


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
    keys = _matching(connection, query)
    if before:
        keys = keys.where(
            tuple_(*keys.selected_columns) < (before.day.toordinal(), before.opened, before.number)
        )
    keys = keys.order_by(*(column.desc() for column in keys.selected_columns))
    page = keys.limit(query.limit).offset(query.offset).subquery()
    summary = select(CASES.c.summary).where(CASES.c.number == page.c.number).scalar_subquery()
    found = connection.scalars(select(summary).select_from(page).order_by(*(key.desc() for key in page.c)))
    return [decode(text) for text in found if text is not None]


def count(connection: Connection, query: Query) -> int:
    return connection.scalar(select(func.count()).select_from(_matching(connection, query).subquery())) or 0


def _matching(connection: Connection, query: Query) -> Select[*tuple[Any, ...]]:
    """Walks the rarest term's list, and looks each of its cases up under the other terms."""
    text = (query.text or "").strip()
    labels, asked = labels_of(query), sorted(set(words(text)))
    if len(asked) > _MOST_WORDS:
        raise BadInput(f"A search can have up to {_MOST_WORDS} words. Shorten it.")
    sizes = {term: connection.scalar(_SIZE, {"term": term}) or 0 for term in labels + asked}
    beginnings = [word for word in asked if not sizes[word]]
    whole = sorted((term for term in sizes if term not in beginnings), key=sizes.__getitem__)
    walked: FromClause = TERMS if sizes else CASES
    keys = select(*(walked.c[name] for name in _KEY))
    if whole:
        keys = keys.where(TERMS.c.term == whole[0], *map(_also_under, whole[1:]))
    elif beginnings:
        keys = keys.where(_begins(TERMS, beginnings.pop())).distinct()
    for beginning in beginnings:
        other = TERMS.alias()
        keys = keys.where(TERMS.c.number.in_(select(other.c.number).where(_begins(other, beginning))))
    if text and not asked:
        keys = keys.where(false())
    if query.first_day:
        keys = keys.where(walked.c.day >= query.first_day.toordinal())
    if query.last_day:
        keys = keys.where(walked.c.day <= query.last_day.toordinal())
    return keys


def _begins(terms: FromClause, beginning: str) -> ColumnElement[bool]:
    return (terms.c.term >= beginning) & (terms.c.term < beginning + _LAST_CHARACTER)


def _also_under(term: str) -> ColumnElement[bool]:
    """A scalar subquery, since a planner may turn EXISTS into a join that reads the term's whole list."""
    other = TERMS.alias()
    same_case = (other.c[name] == TERMS.c[name] for name in _KEY)
    return select(other.c.day).where(other.c.term == term, *same_case).scalar_subquery().is_not(None)
