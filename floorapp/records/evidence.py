"""The evidence attached to a record: one JSON file, and the stored files that it names by SHA-256."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from floorapp import __version__
from floorapp.errors import BadInput, Refused

FORMAT = 1
NAME = "evidence.json"


@dataclass(frozen=True)
class Evidence:
    kind: str  # what sort of record it is, such as `ruling`
    mark: str
    content: dict[str, Any]
    files: dict[str, bytes]  # by SHA-256

    def file(self, digest: str) -> bytes:
        if digest not in self.files:
            raise BadInput(f"The record lacks an attached file that its log names ({digest[:16]}…).")
        return self.files[digest]


def attachments(
    kind: str, mark: str, content: Mapping[str, Any], files: Iterable[tuple[str, bytes]] = ()
) -> dict[str, bytes]:
    """A file's name is only for the reader: it is found again by its hash."""
    document = {"format": FORMAT, "kind": kind, "mark": mark, "floorapp": __version__, **content}
    attached = {NAME: json.dumps(document, indent=1).encode("ascii")}
    for number, (name, file) in enumerate(files, 1):
        attached[f"{number}-{re.sub(r'[^A-Za-z0-9._-]+', '_', name)[-80:]}"] = file
    return attached


def read_evidence(attached: Mapping[str, bytes]) -> Evidence:
    if NAME not in attached:
        raise BadInput("The PDF has no Floorapp evidence attached.")
    try:
        document = json.loads(attached[NAME])
        if document["format"] > FORMAT:
            raise Refused("The record was made by a newer Floorapp. Upgrade to check it.")
        kind, mark = str(document["kind"]), str(document["mark"])
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise BadInput(f"The record's evidence cannot be read: {error}.") from error
    return Evidence(
        kind, mark, document, {hashlib.sha256(file).hexdigest(): file for file in attached.values()}
    )
