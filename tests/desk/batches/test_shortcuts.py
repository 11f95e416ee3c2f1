import random

import numpy as np
import pytest

from floorapp.desk.batches.price_test import PriceTest
from floorapp.desk.batches.screening import screen
from floorapp.feeds.library.files import Files
from floorapp.rules.rulebooks import RULEBOOKS

EXCHANGES = ["CBOE", "ISE", "PHLX", "PCX"]
CODES = [""] * 12 + ["F", "X", "Y"]
# XYZ has a leader, TIE has one only where home may not lead, and NIL has none.
VOLUMES = "date,class,exchange,volume\n" + "".join(
    f"2004-05-20,{row}\n" for row in ("XYZ,CBOE,9", "XYZ,ISE,5", "TIE,PHLX,9", "TIE,PCX,9")
)


def synthetic_tape():
    """Prices in nickels about one value, so that many fall on the very edge of a minimum amount."""
    draw = random.Random(2004)
    quotes, trades = ["time,series,exchange,bid,ask,condition"], ["time,series,exchange,price"]
    for root in ("XYZ", "XYZ", "XYZ", "TIE", "NIL"):
        for value in (0, 4, 20, 40, 60, 100):
            series = f"{root}040717C{draw.randrange(1, 9999):05}000"

            def row(exchanges, series=series):
                return f"2004-06-10 10:00:{draw.randrange(30):02},{series},{draw.choice(exchanges)}"

            def price(low, high, value=value):
                return f"{max(0, value + draw.randint(low, high)) / 20:.2f}" if draw.random() < 0.95 else "0"

            quoting = draw.sample([*EXCHANGES, "NBBO"], draw.randint(1, 5))
            quotes += (f"{row(quoting)},{price(-4, 1)},{price(0, 4)},{draw.choice(CODES)}" for _ in range(20))
            trades += (f"{row([*EXCHANGES, ''])},{price(-8, 8)}" for _ in range(20))
    tables = {"quotes": "\n".join(quotes), "trades": "\n".join(trades), "volumes": VOLUMES}
    return Files([], list(tables.items())).tape()


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_a_shortcut_settles_a_trade_only_as_an_inquiry_would(rulebook, monkeypatch):
    tape, shortcut, spared = synthetic_tape(), PriceTest.shortcut, []

    def counted(*given):
        sound, undecided = shortcut(*given)
        spared.append(sound.sum())
        return sound, undecided

    def counted_at_once(*given):
        spared.append((sound := plainly_sound(*given)).sum())
        return sound

    plainly_sound = PriceTest.plainly_sound
    monkeypatch.setattr(PriceTest, "plainly_sound", counted_at_once)
    monkeypatch.setattr(PriceTest, "shortcut", counted)
    quick = screen([tape], PriceTest(rulebook))
    monkeypatch.setattr(PriceTest, "shortcut", lambda *given: np.zeros((2, len(given[-1])), bool))
    monkeypatch.setattr(PriceTest, "plainly_sound", lambda *given: np.zeros(len(given[-1]), bool))
    assert quick == screen([tape], PriceTest(rulebook))
    assert sum(spared) > 20
