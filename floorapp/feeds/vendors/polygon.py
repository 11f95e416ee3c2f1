"""The flat files of Polygon, now Massive."""

from floorapp.feeds.vendors.format import Format, cancel_among, codes, headings
from floorapp.feeds.vendors.taq import CORRECTIONS
from floorapp.feeds.vendors.venues import OPRA

_EXCHANGES = {str(300 + ord(letter) - ord("A")): name for letter, name in OPRA.items()} | codes(
    "1=AMEX 2=BX 3=NSX 4=FINRA 6=ISE 7=EDGA 8=EDGX 9=CHX 10=NYSE 11=ARCA 12=NASDAQ 14=LTSE 15=IEX 16=CBSX "
    "17=PSX 18=BYX 19=BZX 20=PEARL 21=MEMX"
)
_SHARED = {"time": "siptimestamp", "symbol": "ticker"}
FORMATS = (
    Format(
        "Polygon quotes",
        "ticker siptimestamp bidprice askprice",
        headings(**_SHARED, bid="bidprice", ask="askprice", bid_size="bidsize", ask_size="asksize"),
        zoned=True,
    ),
    Format(
        "Polygon trades",
        "ticker siptimestamp price",
        headings(
            **_SHARED,
            exchange="exchange",
            price="price",
            size="size",
            cancelled="correction",
            condition="conditions",
        ),
        _EXCHANGES,
        CORRECTIONS,
        cancel_among("201 203 205 207"),
        zoned=True,
    ),
)
