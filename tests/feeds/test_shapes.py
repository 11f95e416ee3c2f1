"""One random market gives one ruling, in whatever shape its files come."""

import json
from decimal import Decimal

import pytest

from floorapp.cli.main import main
from tests.feeds import shapes

CASE = """
rulebook = "harmonized-2022"
exchange = "CBOE"
[[trade]]
series = "SPXW 2024-01-19 C 4800"
time = "{time}"
price = {price}
size = 5
error = "{error}"
buyer = {{ role = "market-maker" }}
seller = {{ role = "broker-dealer" }}
[timeline]
requested = "{time}"
[market]
files = ["quotes.csv"]
"""
SEEDS = [*range(3), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(3, 40))]


@pytest.fixture
def run(capsys):
    def result(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return result


def by_hand(market):
    """The side of the NBBO that the party in error would have met, in cents."""
    own = (
        quote for quote in market.quotes if quote.occ == "SPXW240119C04800000" and quote.time < market.time
    )
    in_force = {quote.exchange: quote.firm for quote in own}.values()
    if market.error == "sell":
        return max(quote.bid for quote in in_force)
    return min((quote.ask for quote in in_force if quote.ask), default=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_shape_of_quotes_gives_one_ruling(saved, run, seed):
    market = shapes.market(seed)
    case = CASE.format(time=shapes.iso(market.time), price=shapes.dollars(market.price), error=market.error)
    path, rulings = saved(case, "case.toml"), {}
    for name, write in {"plain": shapes.plain, **shapes.QUOTE_SHAPES}.items():
        saved(write(market.quotes), "quotes.csv")
        (found,) = run("decide", path)["trades"]
        rulings[name] = [found[key] for key in ("outcome", "theoretical_price", "adjusted_price", "needs")]
        assert not [text for text in found["warnings"] if "zone" in text or "not known" in text], name
    assert rulings == dict.fromkeys(rulings, rulings["plain"])
    outcome, theoretical, *_ = rulings["plain"]
    assert outcome == "undecided" or Decimal(theoretical) * 100 == by_hand(market)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_shape_of_trades_gives_one_screening(saved, run, seed):
    market = shapes.market(seed)
    quotes = saved(shapes.plain(market.quotes), "quotes.csv")
    alone = [(shapes.iso(market.time), "SPXW240119C04800000", shapes.dollars(market.price), 5)]
    expected = run(
        "screen",
        quotes,
        saved(shapes.table("time,series,price,size", alone)),
        "--rulebook",
        "harmonized-2022",
    )
    for name, write in shapes.TRADE_SHAPES.items():
        found = run("screen", quotes, saved(write(market)), "--rulebook", "harmonized-2022")
        assert (found["flagged"], found["undecided"]) == (expected["flagged"], expected["undecided"]), name
        assert found["screened"] - found["set_aside"]["complex"] == 1, name
