"""NYSE's Trade and Quote files: the daily file, and its exports.

Sources of the codes: the CQS 2.9 and UQDF 3.0c specifications, as given in Open-Markets-Initiative/
wireshark-lua; Holden and Jacobsen's TAQ program; third-party copies of NYSE's "Daily TAQ Client
Specification". No source confirmed the quote conditions D, E, F, G, M and P, or the correction indicator 2.
"""

import re
from dataclasses import replace

from floorapp.feeds.vendors import opra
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

EXCHANGES = codes(
    "A=AMEX B=BX C=NSX D=FINRA H=PEARL I=ISE J=EDGA K=EDGX L=LTSE M=CHX N=NYSE P=ARCA Q=NASDAQ T=NASDAQ "
    "U=MEMX V=IEX W=CBSX X=PSX Y=BYX Z=BZX"
)
# The consolidated tape's correction indicator, which Polygon passes on too.
CORRECTIONS = by_flag(
    meanings(
        (0, "0 2"),
        (Meaning.CORRECTED, "1"),
        (Meaning.CANCELLED, "7-9"),
        (Meaning.CANCEL, "10 11"),
        (Meaning.FIRST_FIGURES, "12"),
    )
)
_QUOTES = meanings(
    (0, "R O Y A B H W"),
    (Condition.OUT | Condition.NOT_FIRM, "N U"),
    (Condition.OUT | Condition.HALTED, "C L I X Z 4 D G M P"),
    (Condition.BID_OUT | Condition.NOT_FIRM, "E"),
    (Condition.OFFER_OUT | Condition.NOT_FIRM, "F"),
)


def _sale(text: str) -> int:
    """Up to four signs. Every print of a stock counts in the rule's averages, whichever they are."""
    if (
        not re.fullmatch(r"[@A-Z4-9 ]{0,4}", text)
        or text in opra.TRADE_NAMES
        or text in ("BUST", "CXL", "VOID")
    ):
        return Meaning.UNKNOWN
    return Condition.LATE if {*text} & {*"LUZ"} else 0


CONDITIONS = Conditions(stock_trade=_sale, stock_quote=by_code(_QUOTES))
_HEADINGS = headings(
    time="timem dt time",
    date="date",
    symbol="symroot symbol",
    suffix="symsuffix",
    exchange="ex exchange",
    bid="bid bidprice",
    ask="ask ofr offerprice",
    bid_size="bidsiz bidsize",
    ask_size="asksiz ofrsiz offersize",
    price="price tradeprice",
    size="size tradevolume",
    condition="qucond quotecondition trscond salecondition cond",
    cancelled="trcorr corr tradecorrectionindicator",
)
_WRDS = Format(
    "TAQ from WRDS",
    "timem symroot",
    _HEADINGS,
    conditions=CONDITIONS,
    readers={"cancelled": CORRECTIONS},
    harmless="tradestopstockindicator tradethroughexemptindicator trstopind tteind "
    "nationalbboind natbboind finrabboindicator "
    "finraadfmpidindicator retailinterestindicator shortsalerestrictionindicator luldbboindicator "
    "nationalbboluldindicator finraadfmarketparticipantquoteindicator sipgeneratedmessageidentifier "
    "securitystatusindicator",
)
_DAILY = replace(_WRDS, name="Daily TAQ", dated_by_name=True)
FORMATS = (
    _WRDS,
    replace(_WRDS, name="TAQ", signs="ex symbol bid ofr"),
    replace(_WRDS, name="TAQ", signs="ex symbol price corr"),
    replace(_DAILY, signs="time symbol tradevolume tradecorrectionindicator"),
    replace(_DAILY, signs="time symbol bidprice offerprice quotecondition"),
)
