"""Cboe DataShop's option trades and quote intervals.

Source of the codes: two third-party copies, which agree, of DataShop's "Stock and Options Trade Condition
Codes", and of its list of exchanges.
"""

from floorapp.feeds.vendors.format import (
    Conditions,
    Format,
    Meaning,
    by_code,
    by_flag,
    codes,
    headings,
    meanings,
)
from floorapp.market.conditions import Condition

GROUP = 5  # cells to an exchange's quote on a trade's row: the exchange, bid size, bid, offer size and offer
EXCHANGES = codes(
    "1=NOM 4=AMEX 5=CBOE 6=ISE 7=ARCA 9=PHLX 11=BOX 22=MRX 31=GEMX 42=C2 43=MIAX 47=BX 60=BZX 65=EDGX "
    "69=PEARL 71=EMLD"
)
SHARED_WITH_THETADATA = meanings(
    (0, "0 18 34 39 95 106-108"),
    (Condition.OPENING, "21 62 97"),
    (Condition.COMPLEX, "35-38"),
    (Condition.LATE, "2 5-7 13"),
    (Meaning.CANCEL, "40-44"),
)
_TRADES = by_code(
    SHARED_WITH_THETADATA
    | meanings(
        (0, "114-117 137"),
        (Condition.COMPLEX, "119-133 136"),
        (Condition.OUTCRY, "118 122 126 129 132 133"),
        (Condition.AGAINST_LEGS, "123 125 126 130-132"),
    )
)
CONDITIONS = Conditions(option_trade=_TRADES, stock_trade=_TRADES)
CANCELLED = by_flag(meanings((0, "0"), (Meaning.CANCELLED, "1"), (Meaning.CANCEL, "2")))
_SERIES = {"root": "root", "expiry": "expiration", "right": "optiontype", "strike": "strike"}
FORMATS = (
    Format(
        "Cboe DataShop trades",
        "quotedatetime root tradeprice exchangeid",
        headings(
            time="quotedatetime",
            **_SERIES,
            exchange="exchangeid",
            price="tradeprice",
            size="tradesize",
            cancelled="canceledtradeconditionid",
            condition="tradeconditionid",
            bid="bestbid",
            ask="bestask",
            groups="numberofexchanges",
        ),
        EXCHANGES,
        CONDITIONS,
        {"cancelled": CANCELLED},
    ),
    Format(
        "Cboe DataShop quote intervals",
        "underlyingsymbol quotedatetime root bid ask",
        headings(
            time="quotedatetime", **_SERIES, bid="bid", ask="ask", bid_size="bidsize", ask_size="asksize"
        ),
        sampled=True,
    ),
)
