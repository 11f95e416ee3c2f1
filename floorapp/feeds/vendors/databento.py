"""Databento's CSV, and its binary format, which the vendor's own library turns into that CSV."""

import io
from collections.abc import Iterator
from dataclasses import replace

from floorapp.errors import BadInput
from floorapp.feeds.layout import NO_ANSWERS
from floorapp.feeds.tabular.containers import Stream
from floorapp.feeds.tabular.grid import Grid
from floorapp.feeds.tabular.text_table import text_grid
from floorapp.feeds.vendors.format import Format, codes, headings

_PUBLISHERS = codes(
    "20=AMEX 21=BOX 22=CBOE 23=EMLD 24=EDGX 25=GEMX 26=ISE 27=MRX 28=MIAX 29=ARCA 30=NBBO 31=PEARL 32=NOM "
    "33=BX 34=C2 35=PHLX 36=BZX 37=MEMX 61=SPHR "
    "2=NASDAQ 3=BX 4=PSX 5=BZX 6=BYX 7=EDGA 8=EDGX 9=NYSE 10=NSX 11=AMEX 12=CHX 13=NSX 14=NSX 15=MEMX "
    "16=PEARL 17=FINRA 18=FINRA 19=FINRA 38=IEX 39=CHX 40=NSX 41=IEX 42=PEARL 43=ARCA 44=NYSE 45=NYSE "
    "46=NASDAQ 47=NASDAQ 59=NBBO 60=NBBO 81=NASDAQ 82=FINRA 83=FINRA 88=BX 89=PSX 91=NSX 92=NYSE 93=NBBO "
    "94=NBBO 95=NBBO"
)
FORMAT = Format(
    "Databento CSV",
    "tsevent publisherid",
    headings(
        time="tsevent",
        received="tsrecv",
        symbol="symbol rawsymbol",
        exchange="publisherid",
        action="action",
        price="price",
        size="size",
        bid="bidpx00",
        ask="askpx00",
        bid_size="bidsz00",
        ask_size="asksz00",
        consolidated="bidpb00",
        order="orderid",
    ),
    _PUBLISHERS,
    zoned=True,
    billionths=True,
)
_STEP = 1 << 16  # the library holds the interpreter while it works, so it gets little at a time


def dbn_grid(stream: Stream, known: frozenset[str]) -> Grid:
    from databento_dbn import Compression, DBNError, Encoding, Transcoder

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
