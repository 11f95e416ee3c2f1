"""Values to JSON and back, for the log and the record's evidence."""

import json
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from floorapp.cases.log.acts import Act
from floorapp.errors import BadInput, Refused

T = TypeVar("T")
A = TypeVar("A", bound=Act)


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def to_json(value: object) -> str:
    try:
        return _adapter(type(value)).dump_json(value).decode()
    except ValueError as error:
        raise BadInput("The text holds a broken character, which cannot be stored. Type it again.") from error


def from_json(shape: type[T], text: str | bytes) -> T:
    try:
        value: T = _adapter(shape).validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "the top"
        raise BadInput(f"A stored {shape.__name__} cannot be read, at {place}: {first['msg']}.") from error
    return value


def read_act(kinds: Iterable[type[A]], kind: str, body: str) -> A:
    for shape in kinds:
        if shape.kind == kind:
            return from_json(shape, body)
    raise Refused(
        f"The log has an entry of kind {json.dumps(kind)}, from a newer Floorapp. Upgrade to open it."
    )
