"""Databento's binary format, turned into its CSV by the vendor's own library and read as that."""

import io
from collections.abc import Iterator
from dataclasses import replace

from databento_dbn import Compression, DBNError, Encoding, Transcoder

from floorapp.errors import BadInput
from floorapp.feeds.layout import NO_ANSWERS
from floorapp.feeds.tabular.containers import Stream
from floorapp.feeds.tabular.grid import Grid
from floorapp.feeds.tabular.text_table import text_grid

_STEP = 1 << 16  # the library holds the interpreter while it works, so it gets little at a time


def dbn_grid(stream: Stream, known: frozenset[str]) -> Grid:
    def as_csv() -> Iterator[bytes]:
        text = io.BytesIO()
        try:
            transcoder = Transcoder(
                text, Encoding("csv"), Compression("none"), pretty_px=False, pretty_ts=False
            )
            for chunk in stream.chunks():
                for start in range(0, len(chunk), _STEP):
                    transcoder.write(chunk[start : start + _STEP])
                    transcoder.flush()
                    yield text.getvalue()
                    text.seek(0)
                    text.truncate()
        except BadInput:
            raise
        except (DBNError, ValueError) as error:
            raise BadInput(f"{stream.name} cannot be read as Databento DBN: {error}.") from error
        if transcoder.buffer() and not stream.growing:
            raise BadInput(f"{stream.name} is cut short in the middle of a record. Fetch it again.")

    grid = text_grid(replace(stream, chunks=as_csv, plain=None), NO_ANSWERS, known, records=True)
    return replace(grid, container="DBN")
