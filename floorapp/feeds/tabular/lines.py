"""Text in any encoding, as stretches of whole lines in UTF-8."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from floorapp.errors import BadInput
from floorapp.feeds.tabular.containers import CHUNK, Stream
from floorapp.feeds.tabular.grid import NotMarketData

Lines: TypeAlias = tuple[NDArray[np.int64], bytes]  # each line's number, and all of their text

LONGEST_LINE = 1 << 16

_CACHED = 1 << 20  # bytes that stay in the processor's cache from one pass to the next
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_UNPRINTABLE = re.compile(rb"[\0\x02-\x08\x0e-\x19]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    if 2 * odd.count(0) > len(odd) and 0 not in even:
        return "utf-16-le"
    return "utf-16-be" if 2 * even.count(0) > len(even) and 0 not in odd else None


def _recoded(stream: Stream, encoding: str | None) -> Iterator[bytes]:
    head = stream.head()
    encoding = encoding or _wide_encoding(head)
    if encoding is None:
        if len(_UNPRINTABLE.findall(head[:1024])) > len(head[:1024]) // 16:
            raise NotMarketData(
                f"{stream.name} is not a table or any other format of market data that is known."
            )
        yield from stream.chunks()
        return
    try:
        b"a".decode(encoding, "replace")  # refuses the codecs that are not for text
        decoder = codecs.getincrementaldecoder(encoding)()
        for chunk in stream.chunks():
            yield decoder.decode(chunk).encode()
        decoder.decode(b"", final=not stream.growing)
    except LookupError as error:
        raise BadInput(f'{stream.name}: "{encoding}" is not an encoding. Try utf-8 or cp1252.') from error
    except UnicodeError as error:
        raise BadInput(f"{stream.name} is not {encoding} text throughout, or is cut short.") from error


def _as_utf8(text: bytes, stream: Stream) -> bytes:
    """A byte that is not UTF-8 is taken for Windows' Western code page, which changes only names."""
    if text.isascii():
        return text
    try:
        text.decode()
    except UnicodeDecodeError:
        stream.not_utf8.set()
        text = text.decode(errors="surrogateescape").translate(_WESTERN).encode()
    return text.replace(codecs.BOM_UTF8, b"")


def _end_of_rows(text: bytes) -> int:
    """After the last line, or before it where a quoted cell runs on from there."""
    end = cut = text.rfind(b"\n") + 1
    inside = b'"' in text and (_count(text, b'"') - text.count(b'"', end)) % 2
    while inside and cut and end - cut < LONGEST_LINE:
        start = text.rfind(b"\n", 0, cut - 1) + 1
        inside, cut = not text.count(b'"', start, cut) % 2, start
    return end if inside else cut


def _check_lengths(name: str, text: bytes, first: int) -> None:
    start = 0
    while len(text) - start > LONGEST_LINE:
        after = text.rfind(b"\n", start, start + LONGEST_LINE + 1) + 1
        if not after:
            line = first + text.count(b"\n", 0, start)
            raise BadInput(f"{name}, line {line:,}: it is longer than the limit of {LONGEST_LINE:,} bytes.")
        start = after


def matches(text: bytes, letter: int) -> Iterator[NDArray[np.bool_]]:
    """Whether each byte is that letter, a slice at a time."""
    letters = np.frombuffer(text, np.uint8)
    return (letters[at : at + _CACHED] == letter for at in range(0, len(text), _CACHED))


def _count(text: bytes, letter: bytes) -> int:
    """Several times as quick as `bytes.count`."""
    return int(sum(map(np.count_nonzero, matches(text, ord(letter)))))


def stretches(
    stream: Stream, encoding: str | None = None, since: tuple[int, int] = (0, 1)
) -> Iterator[tuple[int, int, bytes]]:
    """The number of the first line, the count of lines, and the lines, each with its line feed.

    `since` is the byte at which a line starts, and its number, in a plain file of one byte to a line feed.
    """
    chunks = _recoded(stream.from_byte(since[0]) if since[0] else stream, encoding)
    held = b""
    for chunk in chunks:
        held += chunk
        if len(held) >= LONGEST_LINE:
            break
    unbroken = not since[0] and b"\n" not in held.rstrip()
    first, waiting, size, enough = since[1], [held], len(held), 0
    for piece in chain([b""], chunks, [None]):
        if piece is not None:
            waiting.append(piece)
            size += len(piece)
            if size < enough:
                continue
        cut = 0 if unbroken or piece is None else waiting[-1].rfind(b"\n") + 1
        cut = cut or len(waiting[-1])  # cutting before the join spares a second copy
        text, rest = waiting[-1], waiting[-1][cut:]
        if rest or any(waiting[:-1]):
            text = b"".join([*waiting[:-1], memoryview(text)[:cut]])
        if unbroken:  # old Macs end a line with a return, and a raw FIX log does not end one at all
            text = re.sub(rb"\r\n?|(?<=[\x01|]10=\d{3}[\x01|])(?=8=FIX)", b"\n", text)
        _check_lengths(stream.name, text, first)
        if piece is None and not stream.growing and text and not text.endswith(b"\n"):
            text += b"\n"
        end = text.rfind(b"\n") + 1 if piece is None else _end_of_rows(text)
        waiting, size, enough = [text[end:] + rest], len(text) - end + len(rest), CHUNK
        if end:
            text = _as_utf8(text[:end], stream)
            count = _count(text, b"\n")
            yield first, count, text
            first += count
