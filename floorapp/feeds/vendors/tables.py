"""Tables of no vendor: the product's own, and the usual names and codes of any other table's columns."""

import re

from floorapp.feeds.layout import FIELDS
from floorapp.feeds.tabular.grid import heading_key
from floorapp.feeds.vendors import cboe, opra, polygon, taq, thetadata, words
from floorapp.feeds.vendors.format import Conditions, Format, Meaning, ReadCode, by_code, headings


def _or_words(read: ReadCode) -> ReadCode:
    def either(text: str) -> int:
        meaning = read(text)
        said = (
            words.in_words(text)
            if meaning & Meaning.UNKNOWN and not re.fullmatch(r"\w|\d+", text)
            else meaning
        )
        return meaning if said == Meaning.UNKNOWN else said

    return either


# A number is understood only where no two vendors give it different meanings.
_NAMES = opra.TRADE_NAMES | {name.lower(): meaning for name, meaning in opra.TRADE_NAMES.items()}
_ANY = Conditions(
    _or_words(by_code(opra.TRADES | _NAMES | cboe.SHARED_WITH_THETADATA | polygon.OPTION_TRADES)),
    _or_words(by_code(opra.QUOTES | {"0": 0})),
    _or_words(taq.CONDITIONS.stock_trade),
    _or_words(taq.CONDITIONS.stock_quote),
)
CONDITIONS = {
    "opra": _ANY,
    "cboe": cboe.CONDITIONS,
    "polygon": polygon.CONDITIONS,
    "thetadata": thetadata.CONDITIONS,
}
CODES_BY_HEADING = {"tradeconditionid": "cboe"}
NATIONAL = frozenset(
    {"nbb", "nbbobid", "nbbobidprice", "nationalbestbid"}
)  # headings of a bid that is the NBBO's
ONE_EXCHANGES = frozenset({"exchangebid", "exchbid", "venuebid", "localbid"})

OWN = Format(
    "Floorapp table", "", {name: [heading_key(name)] for name in FIELDS}, conditions=_ANY, loose=True
)
GUESSED = Format(
    "Table",
    "",
    headings(
        time="time timestamp datetime quotedatetime tradedatetime quotetime tradetime exectime executiontime "
        "transacttime eventtime ts dt msofday millisofday millisecondsofday mssincemidnight timems "
        "timeofday "
        "millisecondssincemidnight secondssincemidnight nsofday filltime tradetimestamp quotetimestamp "
        "timens tsns timestampns epochns tsevent",
        date="date tradedate quotedate day businessdate",
        zone="timezone tz zone",
        bid_time="bidtime bidtimestamp bidts biddatetime biddate",
        ask_time="asktime asktimestamp askts askdatetime askdate offertime offertimestamp",
        series="series optionsymbol occsymbol osisymbol occ osi option optionseries contractsymbol "
        "localsymbol contract",
        symbol="symbol ticker sym instrument security stock eventsymbol financialinstrument",
        description="description desc securitydescription symboldescription contractdescription "
        "instrumentdescription securitydesc",
        root="root optionroot rootsymbol tradingclass tradeclass classsymbol",
        expiry="expiry expiration expirationdate expirydate expdate exp maturity maturitydate "
        "lasttradedateorcontractmonth",
        right="right putcall callput putorcall callorput optiontype cp pc cpflag optionright opttype",
        strike="strike strikeprice strikepx",
        security="sectype securitytype assetclass assetcategory assettype instrumenttype",
        exchange="exchange exch ex venue market mkt exchangecode mic exchangeid participant",
        event="eventtype event recordtype rectype msgtype messagetype ticktype rowtype updatetype datatype "
        "transactiontype type kind action",
        side="side buysell bs bidask quoteside direction action",
        bid="bid bidprice bidpx bestbid nbb nbbobid nbbobidprice nationalbestbid exchangebid exchbid "
        "venuebid localbid",
        ask="ask offer askprice offerprice askpx offerpx ofr bestask bestoffer nbo nbboask nbboaskprice "
        "nbbooffer nationalbestoffer nationalbestask exchangeask exchask venueask localask",
        bid_size="bidsize bidsz bidsiz bidqty bidquantity bsize",
        ask_size="asksize offersize asksz asksiz askqty offerqty askquantity asize",
        price="price tradeprice execprice executionprice fillprice px lastpx tradepx tprice",
        size="size tradesize quantity qty contracts shares lastqty execqty fillqty",
        condition="condition conditions cond conditioncode conditioncodes tradecondition tradeconditions "
        "tradecond salecondition salecond tradeconditionid conditionid trscond",
        quote_condition="quotecondition quoteconditions quotecond qucond",
        bid_condition="bidcondition bidcond",
        ask_condition="askcondition askcond offercondition",
        sequence="sequence seq seqno seqnum sequencenumber sequenceno",
        cancelled="cancelled canceled iscancelled iscanceled busted cancel",
        status="status tradestatus quotestatus",
        id="id tradeid execid executionid tradenumber tradeno",
        refers_to="refersto refid execrefid origtradeid originaltradeid originalid origid origexecid "
        "reftradeid canceltradeid cancelledtradeid cancels origseq origseqno origseqnum "
        "origsequence originalseq originalsequence originalsequencenumber refseq refseqno cancelseq "
        "origtradeno origtradenumber originaltradenumber",
        match="match matchid trdmatchid",
        buyer="buyer buyerfirm buyfirm buyingfirm",
        seller="seller sellerfirm sellfirm sellingfirm",
        firm="firm executingfirm",
        buyer_role="buyerrole buyercapacity buycapacity",
        seller_role="sellerrole sellercapacity sellcapacity",
        class_="class optionclass",
        underlying="underlying underlyingsymbol",
        volume="volume vol totalvolume",
    ),
    conditions=_ANY,
    harmless="ordertype accounttype openclose opencloseindicator liquidityindicator liquidityflag",
    loose=True,
)
