import pytest

from tests.desks import new_desk

# Synthetic. At 10:15 a customer sells too low, and at 10:16 another pays too much for a call spread.
QUOTES = """time,series,bid,ask
2026-01-05 10:14:00,XYZ 2026-02-20 C 25,1.60,1.70
2026-01-05 10:15:30,XYZ 2026-02-20 C 25,3.00,3.10
2026-01-05 10:14:00,XYZ 2026-02-20 C 30,0.95,1.00
"""
TRADES = """time,series,exchange,price,size,condition,buyer,buyer_role,seller,seller_role
2026-01-05 10:14:30,XYZ 2026-02-20 C 25,CBOE,1.65,5,,,,,
2026-01-05 10:15:00.250,XYZ 2026-02-20 C 25,PHLX,1.10,20,,Firm B,market-maker,Firm A,customer
2026-01-05 10:16:00.500,XYZ 2026-02-20 C 25,PHLX,4.10,10,MLET,Firm C,customer,Firm B,market-maker
2026-01-05 10:16:00.500,XYZ 2026-02-20 C 30,PHLX,1.00,10,MLET,Firm B,market-maker,Firm C,customer
"""


@pytest.fixture
def desk_with(open_window, home, tmp_path):
    """Opens a window at 10:17 on 5 January 2026, on a desk that has imported these files."""

    def opened(**files):
        with new_desk(home, now="2026-01-05 10:17:00") as desk:
            for name, text in files.items():
                (path := tmp_path / f"{name}.txt").write_text(text)
                desk.library.add(path)
        return open_window(home, desk.clock)

    return opened


@pytest.fixture
def bare(desk_with):
    return desk_with()


@pytest.fixture
def loaded(desk_with):
    return desk_with(quotes=QUOTES, trades=TRADES)
