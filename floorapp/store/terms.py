"""The terms under which a case is indexed, and those that a query asks for."""

import re
import unicodedata
from collections.abc import Iterator

from floorapp.store.entries import Query, Summary, digest

_LONGEST = 64
# Thai, kana, Han and Hangul do not set every word apart, so they are indexed by pairs of characters.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff"
_WORD = re.compile(rf"(?P<unspaced>[{_UNSPACED}]+)|\d+(?:\.\d+)+|[^\W_{_UNSPACED}]+")
_ACCENTS = re.compile("[\u0300-\u036f]")


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold()))


def words(text: str, *, indexing: bool = False) -> Iterator[str]:
    for match in _WORD.finditer(_folded(text)):
        word = match[0]
        if match["unspaced"]:
            yield from (word[at : at + 2] for at in range(len(word) - 1))
            if indexing or len(word) == 1:
                yield from word
        else:
            yield word[:_LONGEST]


def _label(field: str, value: str) -> str:
    """Starts with a sign that no word has, and is short whatever the value."""
    return "=" + digest(field, " ".join(_folded(value).split()))[:20]


def terms_of(summary: Summary) -> set[str]:
    fields = {
        "class": summary.classes,
        "firm": summary.firms,
        "official": summary.officials,
        "rulebook": (summary.rulebook,),
        "ground": summary.grounds,
        "outcome": (summary.outcome,),
        "status": (summary.status,),
    }
    text = (summary.number, summary.title, summary.text, *summary.classes, *summary.firms, *summary.officials)
    labels = {_label(field, value) for field, values in fields.items() for value in values if value}
    return labels | set(words(" ".join(text), indexing=True))


def labels_of(query: Query) -> list[str]:
    fields = {
        "class": query.option_class,
        "firm": query.firm,
        "official": query.official,
        "rulebook": query.rulebook,
        "ground": query.ground,
        "outcome": query.outcome,
        "status": query.status,
    }
    return [_label(field, value) for field, value in fields.items() if value]
