"""The flat files of Polygon, now Massive. A quote is the NBBO.

Source of the codes: third-party copies of Polygon's "Conditions and Indicators". Its options exchanges are
inferred from OPRA's letters. No source confirmed 212, 213, 216 and 217, or the halts and auctions of stocks.
"""

from floorapp.feeds.vendors import opra, taq
from floorapp.feeds.vendors.format import Conditions, Format, Meaning, by_code, codes, headings, meanings
from floorapp.market.conditions import Condition

_EXCHANGES = {str(300 + ord(letter) - ord("A")): name for letter, name in opra.EXCHANGES.items()} | codes(
    "1=AMEX 2=BX 3=NSX 4=FINRA 6=ISE 7=EDGA 8=EDGX 9=CHX 10=NYSE 11=ARCA 12=NASDAQ 14=LTSE 15=IEX 16=CBSX "
    "17=PSX 18=BYX 19=BZX 20=PEARL 21=MEMX"
)
OPTION_TRADES = meanings(
    (0, "209 219 227-230 248"),
    (Condition.OPENING, "210"),
    (Condition.COMPLEX, "212 213 216 217 232-247"),
    (Condition.OUTCRY, "231 235 239 242 245 246"),
    (Condition.AGAINST_LEGS, "236 238 239 243-245"),
    (Condition.LATE, "202 204 206 208"),
    (Meaning.CANCEL, "201 203 205 207"),
)
_STOCK_QUOTES = meanings(
    (0, "0-5 9-13 34"),
    (Condition.OUT | Condition.NOT_FIRM, "20"),
    (Condition.OUT | Condition.INDICATIVE, "18"),
    (Condition.OUT | Condition.HALTED, "14 15 19 21-32 36-38 40 43"),
)
# Every print of a stock counts in the rule's averages, and only its correction indicator cancels one.
CONDITIONS = Conditions(
    by_code(OPTION_TRADES), stock_trade=by_code(meanings((0, "0-60"))), stock_quote=by_code(_STOCK_QUOTES)
)
_SHARED = {"time": "siptimestamp", "symbol": "ticker", "condition": "conditions"}
FORMATS = (
    Format(
        "Polygon quotes",
        "ticker siptimestamp bidprice askprice",
        headings(**_SHARED, bid="bidprice", ask="askprice", bid_size="bidsize", ask_size="asksize"),
        conditions=CONDITIONS,
        harmless="indicators",
        zoned=True,
    ),
    Format(
        "Polygon trades",
        "ticker siptimestamp price",
        headings(**_SHARED, exchange="exchange", price="price", size="size", cancelled="correction"),
        _EXCHANGES,
        CONDITIONS,
        {"cancelled": taq.CORRECTIONS},
        zoned=True,
    ),
)
