from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.cases.disputes.picture import dispute_picture
from floorapp.desk.ruling import disputes
from floorapp.market.prices import from_billionths
from floorapp.market.series import parse_series
from floorapp.market.times import parse_time
from floorapp.rules.disputes.dispute import Dispute
from floorapp.rules.request import Party, Role

SERIES = "XYZ 2005-02-19 C 25"
PARTIES = Party(Role.CUSTOMER), Party(Role.SPECIALIST)
STOCK = Dispute(
    "XYZ", parse_time("2005-01-10 10:00:41"), *PARTIES, "buyer", "Too high.", 500, Decimal("10.56")
)
OPTION = replace(STOCK, instrument=parse_series(SERIES), size=5, price=Decimal("2.20"))


def picture(desk, dispute):
    worked = disputes.open_dispute(desk, "Official A", dispute)
    return dispute_picture(worked.heard, worked.tape)


@pytest.mark.parametrize(
    ("dispute", "best", "prices"),
    [(STOCK, "10.51", ["10.56"]), (OPTION, "2.10", ["2.20"]), (replace(OPTION, price=None), "2.10", [])],
)
def test_a_dispute_is_charted_against_the_best_bid_and_offer(desk, tmp_path, dispute, best, prices):
    at = "2005-01-10 10:00:00"
    tables = {
        "stock.csv": f"time,symbol,exchange,bid,ask\n{at},XYZ,NYSE,10.50,10.53\n{at},XYZ,ARCA,10.51,10.54\n",
        "option.csv": f"time,series,exchange,bid,ask\n{at},{SERIES},ISE,2.10,2.20\n",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
        desk.library.add(tmp_path / name)
    drawn = picture(desk, dispute)
    assert str(from_billionths(drawn.nbbo.bids[-1])) == best
    assert [str(mark.price) for mark in drawn.marks if mark.kind == "trade"] == prices


def test_with_no_market_data_there_is_no_chart(desk):
    assert picture(desk, STOCK) is None
