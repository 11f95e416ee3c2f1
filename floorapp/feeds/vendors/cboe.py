"""Cboe DataShop's option trades and quote intervals."""

from floorapp.feeds.vendors.format import Format, cancel_among, codes, headings, statuses

_EXCHANGES = codes(
    "1=NOM 4=AMEX 5=CBOE 6=ISE 7=ARCA 9=PHLX 11=BOX 22=MRX 31=GEMX 42=C2 43=MIAX 47=BX 60=BZX 65=EDGX "
    "69=PEARL 71=EMLD"
)
_FOUR = {"root": "root", "expiry": "expiration", "right": "optiontype", "strike": "strike"}
FORMATS = (
    Format(
        "Cboe DataShop trades",
        "quotedatetime root tradeprice exchangeid",
        headings(
            time="quotedatetime",
            **_FOUR,
            exchange="exchangeid",
            price="tradeprice",
            size="tradesize",
            cancelled="canceledtradeconditionid",
            condition="tradeconditionid",
            bid="bestbid",
            ask="bestask",
            groups="numberofexchanges",
        ),
        _EXCHANGES,
        statuses(STANDS="0", CANCELLED="1", CANCEL="2"),
        cancel_among("40 41 42 43 44"),
    ),
    Format(
        "Cboe DataShop quote intervals",
        "underlyingsymbol quotedatetime root bid ask",
        headings(time="quotedatetime", **_FOUR, bid="bid", ask="ask", bid_size="bidsize", ask_size="asksize"),
        sampled=True,
    ),
)
