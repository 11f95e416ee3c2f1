"""NYSE's Trade and Quote files: the daily file, and its exports."""

from dataclasses import replace

from floorapp.feeds.vendors.format import Format, codes, headings, statuses

EXCHANGES = codes(
    "A=AMEX B=BX C=NSX D=FINRA H=PEARL I=ISE J=EDGA K=EDGX L=LTSE M=CHX N=NYSE P=ARCA Q=NASDAQ T=NASDAQ "
    "U=MEMX V=IEX W=CBSX X=PSX Y=BYX Z=BZX"
)
# The consolidated tape's correction indicator, which Polygon passes on too.
CORRECTIONS = statuses(STANDS="0", CORRECTED="1", CANCELLED="7 8", CANCEL="10 11", FIRST_FIGURES="12")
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
    cancelled="trcorr corr tradecorrectionindicator",
)
_WRDS = Format("TAQ from WRDS", "timem symroot", _HEADINGS, status=CORRECTIONS)
_DAILY = replace(_WRDS, name="Daily TAQ", dated_by_name=True)
FORMATS = (
    _WRDS,
    replace(_WRDS, name="TAQ", signs="ex symbol bid ofr"),
    replace(_WRDS, name="TAQ", signs="ex symbol price corr"),
    replace(_DAILY, signs="time symbol tradevolume tradecorrectionindicator"),
    replace(_DAILY, signs="time symbol bidprice offerprice quotecondition"),
)
