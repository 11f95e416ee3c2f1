"""The FIX messages on a line. A repeating group repeats its tags, so a message is a list of pairs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

BEGINNING = re.compile(r"8=FIXT?\.\d\.\d(\x01|\^A|<SOH>|\\x01|\\001|[|;␁ ])\s?(?:9|35)=")

Pairs: TypeAlias = list[tuple[str, str]]


@dataclass(frozen=True)
class Tags:
    """A message, or one entry of a group."""

    pairs: Pairs

    @cached_property
    def _first(self) -> dict[str, str]:
        return dict(reversed(self.pairs))

    def get(self, *tags: str) -> str:
        """The first value of the first of these tags that has one, or nothing."""
        return next(filter(None, map(self._first.get, tags)), "")

    def group(self, count: str, *members: str) -> list["Tags"]:
        """The entries after the tag that counts them.

        An entry starts with whichever of `members` comes first. The last runs on to the end of the message.
        """
        if count not in self._first:
            return []
        entries: list[Pairs] = []
        for pair in self.pairs[self.pairs.index((count, self._first[count])) + 1 :]:
            if pair[0] == entries[0][0][0] if entries else pair[0] in members:
                entries.append([])
            if entries:
                entries[-1].append(pair)
        return list(map(Tags, entries))


def messages(line: str) -> Iterator[tuple[Tags, bool]]:
    """Each message, and whether its checksum is right."""
    starts = list(BEGINNING.finditer(line))
    for start, after in zip(starts, [*starts[1:], None], strict=False):
        text, separator = line[start.start() : after.start() if after else None], start[1]
        # Where spaces part the tags, one inside a value is not followed by a tag.
        fields = re.split(r" (?=\d+=)", text) if separator == " " else text.split(separator)
        pairs, total, checksum = [], 0, ""
        for field in fields:
            tag, _, value = field.strip().partition("=")
            pairs.append((tag, value))
            if tag == "10":
                checksum = value[:3]
                break
            total += sum(field.encode()) + 1
        yield Tags(pairs), checksum == f"{total % 256:03d}"
