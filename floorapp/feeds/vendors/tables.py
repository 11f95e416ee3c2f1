"""Tables of no vendor: the product's own, and the usual names of any other table's columns."""

from floorapp.feeds.layout import FIELDS
from floorapp.feeds.tabular.grid import heading_key
from floorapp.feeds.vendors.format import Format, headings

OWN = Format("Floorapp table", "", {name: [heading_key(name)] for name in FIELDS})
GUESSED = Format(
    "Table",
    "",
    headings(
        time="time timestamp datetime quotedatetime tradedatetime quotetime tradetime exectime executiontime "
        "transacttime eventtime ts dt timeet timestampet timeeastern timeutc timestamputc datetimeutc",
        date="date tradedate quotedate day businessdate",
        series="series optionsymbol occsymbol osisymbol occ osi option optionseries contractsymbol contract",
        symbol="symbol ticker sym instrument security stock",
        root="root optionroot rootsymbol",
        expiry="expiry expiration expirationdate expirydate expdate exp maturity maturitydate",
        right="right putcall callput putorcall callorput optiontype cp pc cpflag type",
        strike="strike strikeprice strikepx",
        exchange="exchange exch ex venue market mkt exchangecode mic",
        bid="bid bidprice bidpx bestbid nbb nbbobid",
        ask="ask offer askprice offerprice askpx offerpx ofr bestask bestoffer nbo nbboask",
        bid_size="bidsize bidsz bidsiz bidqty bidquantity",
        ask_size="asksize offersize asksz asksiz askqty offerqty askquantity",
        price="price tradeprice execprice executionprice fillprice px lastpx tradepx",
        size="size tradesize quantity qty contracts shares lastqty execqty fillqty",
        cancelled="cancelled canceled iscancelled iscanceled busted cancel status tradestatus",
        id="id tradeid execid executionid",
        refers_to="refersto refid execrefid origtradeid originaltradeid originalid",
        buyer="buyer buyerfirm buyfirm buyingfirm",
        seller="seller sellerfirm sellfirm sellingfirm",
        buyer_role="buyerrole buyercapacity buycapacity",
        seller_role="sellerrole sellercapacity sellcapacity",
        class_="class optionclass underlying underlyingsymbol",
        volume="volume vol totalvolume",
    ),
)
