"""ThetaData's quotes and trades. Its trade conditions agree with Cboe's only up to 108.

Sources: ThetaData's "Quote Conditions", "Trade Conditions" and "Exchanges".
"""

from floorapp.feeds.vendors import cboe
from floorapp.feeds.vendors.format import Conditions, Format, by_code, codes, headings, meanings
from floorapp.market.conditions import Condition

_QUOTES = by_code(
    meanings(
        (0, "0 1 3-5 7 8 12-16 42 48-54 56"),
        (Condition.OUT | Condition.ROTATION, "2 28"),
        (Condition.OUT | Condition.HALTED, "17"),
        (Condition.OUT | Condition.INDICATIVE, "27"),
        (Condition.BID_OUT | Condition.NOT_FIRM, "70"),
        (Condition.OFFER_OUT | Condition.NOT_FIRM, "71"),
    ),
    otherwise=Condition.OUT | Condition.NOT_FIRM,
)
_TRADES = by_code(
    cboe.SHARED_WITH_THETADATA
    | meanings(
        (0, "125-128 148 255"),
        (Condition.COMPLEX, "130-144 147"),
        (Condition.OUTCRY, "129 133 137 140 143 144"),
        (Condition.AGAINST_LEGS, "134 136 137 141-143"),
    )
)
CONDITIONS = Conditions(_TRADES, _QUOTES, _TRADES, _QUOTES)
_HEADINGS = headings(
    time="msofday timestamp tradetimestamp",
    date="date",
    symbol="symbol",
    root="root",
    expiry="expiration exp",
    strike="strike",
    right="right",
    exchange="exchange",
    price="price",
    size="size",
    condition="condition",
    bid="bid",
    ask="ask",
    bid_size="bidsize",
    ask_size="asksize",
    bid_condition="bidcondition",
    ask_condition="askcondition",
)
FORMATS = tuple(
    Format(
        "ThetaData",
        signs,
        _HEADINGS,
        cboe.EXCHANGES | codes("3=NYSE 10=NBBO 17=CHX"),
        CONDITIONS,
        harmless="conditionflags priceflags volumetype",
        loose=True,
    )
    for signs in (
        "bidcondition askcondition bidexchange askexchange right",
        "msofday bidcondition askcondition",
        "msofday condition price",
        "extcondition1 condition price",
    )
)
