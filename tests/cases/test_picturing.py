"""What a case's chart holds."""

from decimal import Decimal

from floorapp.cases.picturing import picture_of
from floorapp.desk.ruling.case_files import open_case_file
from floorapp.market.book import NO_PRICE
from floorapp.market.prices import from_billionths
from tests.desks import new_desk

NON_FIRM = '''
rulebook = "harmonized-2022"
[[trade]]
series = "XYZ 2025-06-20 C 40"
time = "2025-03-07 10:15:00"
price = 4.00
size = 10
error = "sell"
buyer = { role = "market-maker" }
seller = { role = "market-maker" }
[timeline]
requested = "2025-03-07 10:20:00"
[market]
tables = ["""
time,series,exchange,bid,ask,condition
2025-03-07 10:14:00,XYZ 2025-06-20 C 40,CBOE,5.00,5.20,
2025-03-07 10:14:30,XYZ 2025-06-20 C 40,ISE,5.10,5.15,F
"""]
'''


def test_a_quote_that_is_not_firm_is_drawn_apart_from_the_nbbo(home, tmp_path):
    (tmp_path / "case.toml").write_text(NON_FIRM)
    with new_desk(home, now="2025-03-07 10:20:00") as desk:
        worked = open_case_file(desk, "Official A", tmp_path / "case.toml")
    picture = picture_of(worked.rows[0], worked.case.basis.request, worked.tape)
    (apart,) = picture.set_aside
    assert (apart.label, from_billionths(apart.bids[-1])) == ("ISE (not in the NBBO)", Decimal("5.10"))
    assert from_billionths(picture.nbbo.bids[-1]) == Decimal("5.00")
    assert all(band.bids[-1] == NO_PRICE for band in picture.exchanges if band.label == "ISE")
