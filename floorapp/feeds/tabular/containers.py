"""A file's bytes as they stood when it was opened, unpacked within limits."""

import gzip
import hashlib
import io
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event
from typing import IO, Any

from floorapp.errors import BadInput

LARGEST = 256 << 30  # bytes, packed or unpacked
EXPANSION = 250  # unpacked bytes to a packed one, once past `FREELY_UNPACKED`
FREELY_UNPACKED = 32 << 20
MOST_MEMBERS = 1000
CHUNK = 4 << 20

_GZIP, _ZSTD, _ZIP = b"\x1f\x8b", b"\x28\xb5\x2f\xfd", b"PK\x03\x04"
_SKIPPABLE_ZSTD = b"\x2a\x4d\x18"
_LOOKED_AHEAD = 4096
_SAMPLED = 1 << 20


class _Window(io.RawIOBase):
    """The first bytes of a file, so that what is added to it while it is read is left for next time."""

    def __init__(self, snapshot: "Snapshot") -> None:
        self._file = io.FileIO(snapshot.path)
        self._snapshot = snapshot

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        if whence == io.SEEK_END:
            return self._file.seek(self._snapshot.size + offset)
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        start = self._file.tell()
        count = self._file.readinto(memoryview(buffer)[: max(0, self._snapshot.size - start)]) or 0
        self._snapshot.bytes_read += count
        return count

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()


class Snapshot:
    """A file at one size. With `growing`, it may end in the middle of a row."""

    def __init__(self, path: Path, *, growing: bool = False) -> None:
        with failures(str(path)):
            status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise BadInput(f"{path} is not a file.")
        if status.st_size > LARGEST:
            raise BadInput(f"{path} is larger than the limit of {LARGEST >> 30} GB. Split it by day.")
        self.path = path
        self.size = status.st_size
        self.modified = status.st_mtime_ns
        self.growing = growing
        self.bytes_read = 0

    def open(self) -> IO[bytes]:
        return io.BufferedReader(_Window(self))

    def sha256(self, stop: Callable[[], bool] = bool) -> str:
        digest, left, buffer = hashlib.sha256(), self.size, memoryview(bytearray(min(CHUNK, self.size)))
        with failures(str(self.path)), io.FileIO(self.path) as file:
            while left and not stop() and (count := file.readinto(buffer[:left])):
                digest.update(buffer[:count])
                left -= count
        return digest.hexdigest()

    def _ends(self, size: int) -> str:
        with failures(str(self.path)), self.path.open("rb") as file:
            digest = hashlib.sha256(file.read(min(size, _SAMPLED)))
            file.seek(max(0, size - _SAMPLED))
            digest.update(file.read(min(size, _SAMPLED)))
        return digest.hexdigest()[:32]

    def fingerprint(self) -> str:
        """Tells at once whether a file has changed: its size, its time, and both of its ends."""
        return f"{self.size}:{self.modified}:{self._ends(self.size)}"

    def continues(self, fingerprint: str) -> bool:
        """Whether this is the file of that fingerprint, with perhaps more at its end."""
        size, _, ends = fingerprint.split(":")
        return int(size) <= self.size and self._ends(int(size)) == ends

    def ends_a_line(self) -> bool:
        with failures(str(self.path)), self.path.open("rb") as file:
            file.seek(max(0, self.size - 1))
            return file.read(1) == b"\n"


@contextmanager
def failures(name: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise BadInput(f"{name}: there is no such file.") from error
    except BadInput:
        raise
    except (EOFError, ValueError, RuntimeError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise BadInput(f"{name} is damaged or cut short ({error}). Fetch it again.") from error
    except OSError as error:
        raise BadInput(f"{name} cannot be read: {error.strerror or error}.") from error


@dataclass(frozen=True)
class Stream:
    """Unpacked bytes that can be read from the start any number of times."""

    name: str
    chunks: Callable[[], Iterator[bytes]]
    plain: Snapshot | None = None  # the file, where it needed no unpacking
    growing: bool = False
    member: str = ""  # its name in a zip
    not_utf8: Event = field(default_factory=Event)  # set by whoever decodes it

    def from_byte(self, start: int) -> "Stream":
        def chunks() -> Iterator[bytes]:
            assert self.plain
            with failures(self.name), self.plain.open() as file:
                file.seek(start)
                yield from _pieces(file)

        return replace(self, chunks=chunks)

    def head(self) -> bytes:
        found = b""
        for chunk in self.chunks():
            found += chunk
            if len(found) >= 1 << 16:
                break
        return found

    def whole(self, limit: int, what: str) -> bytes:
        found = bytearray()
        for chunk in self.chunks():
            found += chunk
            if len(found) > limit:
                raise BadInput(f"{self.name} is larger than the limit of {limit >> 20} MB for {what}.")
        return bytes(found)


def _pieces(file: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    """A small piece first, since a file's top is looked at several times."""
    size = 1 << 16
    while piece := file.read1(size) if isinstance(file, gzip.GzipFile) else file.read(size):
        yield piece
        size = CHUNK


def _whole_lines(file: IO[bytes]) -> Iterator[bytes]:
    """As `_pieces`, but each ends with a line where it can, which spares its reader a copy."""
    size = 1 << 16
    while piece := file.read(size):
        yield piece
        start = file.tell()
        file.seek(start + CHUNK)
        size = CHUNK + file.read(_LOOKED_AHEAD).find(b"\n") + 1
        file.seek(start)


def _unzstd(file: IO[bytes]) -> Iterator[bytes]:
    """Fed in small steps, which bounds what one step can unpack to, and shows a frame that is cut short."""
    import zstandard

    frame, unfinished = zstandard.ZstdDecompressor().decompressobj(), False
    try:
        while packed := file.read(2048):
            while packed:
                yield frame.decompress(packed)
                packed, unfinished = (frame.unused_data, False) if frame.eof else (b"", True)
                if frame.eof:
                    frame = zstandard.ZstdDecompressor().decompressobj()
    except zstandard.ZstdError as error:
        raise zlib.error(str(error)) from error
    if unfinished:
        raise EOFError("it ends inside a frame")


def _gunzipped(file: IO[bytes], growing: bool) -> Iterator[bytes]:
    """ISA-L is four times as quick as zlib, but loses the last piece of a file that is unfinished."""
    from isal import igzip, isal_zlib

    try:
        with (gzip.GzipFile if growing else igzip.IGzipFile)(fileobj=file, mode="rb") as inner:
            yield from _pieces(inner)
    except isal_zlib.error as error:  # type: ignore[misc]
        raise zlib.error(str(error)) from error


def _unpacked(file: IO[bytes], growing: bool) -> Iterator[bytes]:
    magic = file.read(4)
    file.seek(0)
    if magic.startswith(_GZIP):
        yield from _gunzipped(file, growing)
    elif magic == _ZSTD or magic[1:] == _SKIPPABLE_ZSTD:
        yield from _unzstd(file)
    else:
        yield from _pieces(file)


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    if unpacked > min(LARGEST, max(FREELY_UNPACKED, packed * EXPANSION)):
        raise BadInput(
            f"{name} expands past the limit of {EXPANSION} times its size, which market data does not. "
            "If it is sound, unpack it first."
        )


def _stream(snapshot: Snapshot, name: str, member: str, *, plain: bool) -> Stream:
    def chunks() -> Iterator[bytes]:
        total = 0
        with failures(name), snapshot.open() as file:
            try:
                whole = _whole_lines(file) if plain else _unpacked(file, snapshot.growing)
                for chunk in _member(file, member) if member else whole:
                    total += len(chunk)
                    check_expansion(name, file.tell(), total)
                    yield chunk
            except EOFError:
                if not snapshot.growing:
                    raise

    if not plain and not member:  # a zip states its sizes
        _try_start(chunks(), snapshot)
    return Stream(name, chunks, snapshot if plain else None, snapshot.growing, member)


def _try_start(chunks: Iterator[bytes], snapshot: Snapshot) -> None:
    """Unpacking alone is quick, so a file that expands too far is found out before any row is read."""
    total = 0
    for chunk in chunks:
        total += len(chunk)
        if total > FREELY_UNPACKED or snapshot.bytes_read * EXPANSION > 2 * FREELY_UNPACKED:
            break
    snapshot.bytes_read = 0


def _member(file: IO[bytes], member: str) -> Iterator[bytes]:
    with zipfile.ZipFile(file) as archive, archive.open(member) as inner:
        yield from _unpacked(inner, growing=False)


def streams(snapshot: Snapshot) -> list[Stream]:
    """One for each file of a zip, and otherwise one. A workbook is a zip too, and stays whole."""
    name = snapshot.path.name
    with failures(name), snapshot.open() as file:
        magic = file.read(4)
        if magic != _ZIP:
            packed = magic.startswith(_GZIP) or magic == _ZSTD or magic[1:] == _SKIPPABLE_ZSTD
            return [_stream(snapshot, name, "", plain=not packed)]
        with zipfile.ZipFile(file) as archive:
            listed = archive.infolist()
    if any(info.filename.startswith("xl/workbook.") or info.filename == "content.xml" for info in listed):
        return [_stream(snapshot, name, "", plain=True)]
    check_expansion(name, snapshot.size, sum(info.file_size for info in listed))
    members = [info for info in listed if not info.is_dir() and not Path(info.filename).name.startswith(".")]
    if not 0 < len(members) <= MOST_MEMBERS:
        raise BadInput(f"{name} holds {len(members):,} files. A zip may hold from 1 to {MOST_MEMBERS:,}.")
    if any(info.flag_bits & 1 for info in members):
        raise BadInput(f"{name} is locked with a password. Unpack it first.")
    if len({info.filename for info in members}) < len(members):
        raise BadInput(f"{name} holds two files of one name. Unpack it first.")
    return [
        _stream(
            snapshot, name if len(members) == 1 else f"{name}/{info.filename}", info.filename, plain=False
        )
        for info in members
    ]


def text_stream(name: str, text: str) -> Stream:
    content = text.encode(errors="replace")
    return Stream(name, lambda: iter([content]))
