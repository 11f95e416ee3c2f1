"""Databento's CSV, and its binary format, which the vendor's own library turns into that CSV.

Sources of the codes: enums.rs, flags.rs and publishers.rs in databento/dbn, and for publishers past 107,
NimbleMarkets/dbn-go. No source confirmed 134 and 135. That a `tbbo` trade carries one exchange's quote
follows from the definitions of the schemas.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import replace

from floorapp.errors import BadInput
from floorapp.feeds.layout import NO_ANSWERS
from floorapp.feeds.tabular.containers import Stream
from floorapp.feeds.tabular.grid import Grid
from floorapp.feeds.tabular.text_table import text_grid
from floorapp.feeds.vendors.format import Format, Meaning, by_code, codes, headings, meanings, plain_code
from floorapp.market.conditions import Condition

_PUBLISHERS = codes(
    "20=AMEX 21=BOX 22=CBOE 23=EMLD 24=EDGX 25=GEMX 26=ISE 27=MRX 28=MIAX 29=ARCA 30=NBBO 31=PEARL 32=NOM "
    "33=BX 34=C2 35=PHLX 36=BZX 37=MEMX 61=SPHR "
    "2=NASDAQ 3=BX 4=PSX 5=BZX 6=BYX 7=EDGA 8=EDGX 9=NYSE 10=NSX 11=AMEX 12=CHX 13=NSX 14=NSX 15=MEMX "
    "16=PEARL 17=FINRA 18=FINRA 19=FINRA 38=IEX 39=CHX 40=NSX 41=IEX 42=PEARL 43=ARCA 44=NYSE 45=NYSE "
    "46=NASDAQ 47=NASDAQ 59=NBBO 60=NBBO 81=NASDAQ 82=FINRA 83=FINRA 88=BX 89=PSX 91=NSX 92=NYSE 93=NBBO "
    "94=NBBO 95=NBBO 108=MX2 109=IEX"
) | {
    str(publisher): name
    for name, publishers in {
        "NYSE": (53, 67, 122),
        "NASDAQ": (52, 66, 124),
        "ARCA": (79, 123),
        "AMEX": (78, 111),
        "BZX": (71, 129),
        "BYX": (72, 128),
        "EDGA": (73, 118),
        "EDGX": (74, 119),
        "BX": (75, 86, 112),
        "PSX": (76, 87, 127),
        "CHX": (48, 62, 121),
        "NSX": (49, 63, 113),
        "IEX": (50, 64, 126),
        "PEARL": (51, 65, 116),
        "MEMX": (77, 125),
        "LTSE": (80, 120),
        "ISE": (117,),
        "TXSE": (114,),
        "24X": (115,),
        "FINRA": (54, 55, 56, 68, 69, 70, 130, 131, 132, 133),
        "NBBO": (90, 96, 134, 135),
    }.items()
    for publisher in publishers
}
_SCHEMAS = meanings(
    (0, "0 1 10 mbp-0 mbp-1 mbp-10"),
    (Meaning.CONSOLIDATED, "177 192-194 cmbp-1 tcbbo cbbo-1s cbbo-1m"),
    (Meaning.SAMPLE, "192 193 195 196 cbbo-1s cbbo-1m bbo-1s bbo-1m"),
)
_ACTIONS = meanings(
    (Meaning.TRADE, "T TRADE"), (Meaning.QUOTE, "A C M R N F ADD CANCEL MODIFY CLEAR NONE FILL")
)
_MESSAGES_LOST = 4  # of `flags`, which is a sum
NO_PRICE = re.compile(r"9223372036854775807|9[.,]2233\d*E\+?18", re.IGNORECASE)
NO_TIME = r"^\s*(18446744073709551615|1[.,]8446\d*[Ee]\+?19|2554-.*|)\s*$"
LEAST_IN_BILLIONTHS = 100_000  # a hundredth of a cent; a smaller whole number is dollars


def _flags(text: str) -> int:
    if not re.fullmatch(r"[0-9]{0,3}", code := plain_code(text)):
        return Meaning.UNKNOWN
    return Condition.LOST if int(code or 0) & _MESSAGES_LOST else 0


FORMAT = Format(
    "Databento CSV",
    "tsevent publisherid",
    headings(
        time="tsevent",
        received="tsrecv",
        symbol="symbol rawsymbol",
        exchange="publisherid",
        event="action",
        schema="rtype",
        flags="flags",
        price="price",
        size="size",
        bid="bidpx00",
        ask="askpx00",
        bid_size="bidsz00",
        ask_size="asksz00",
        consolidated="bidpb00",
        by_order="orderid",
    ),
    _PUBLISHERS,
    readers={
        "event": lambda text: _ACTIONS.get(text.upper(), Meaning.QUOTE | Meaning.UNKNOWN),
        "schema": by_code(_SCHEMAS),
        "flags": _flags,
    },
    harmless="side",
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
