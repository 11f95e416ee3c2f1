import gzip
import runpy
import tomllib
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D
from pathlib import Path

import numpy as np
import pytest

from floorapp.desk.ruling.deciding import decide_case_file
from floorapp.desk.ruling.model_price import Model
from floorapp.desk.samples import samples
from floorapp.inputs.case_file import read_case_file
from floorapp.market.quotes import nbbo
from floorapp.market.series import parse_series
from floorapp.market.times import MINUTE, SECOND, parse_time
from floorapp.rules.determination import Adjust, Bust, Stands
from floorapp.rules.request import Party, Role, Trade
from floorapp.shipped import resource
from floorapp.synthetic import plants
from floorapp.synthetic.markets import synthetic_tape
from floorapp.synthetic.scene import Scene

SERIES = parse_series("XYZ 2004-07-17 C 25")
NOW = parse_time("2004-06-08 10:15:00")
SCENE = Scene(7, SERIES, NOW, D(25), before=2 * MINUTE, after=2 * MINUTE)
DAY = SCENE.day
MODERN = Scene(8, parse_series("XYZ 2024-06-21 P 95"), parse_time("2024-05-14 14:00:00"), D(95), after=MINUTE)
SPAN = NOW - 20 * SECOND, NOW + 5 * SECOND
CENT = 10**7
SCRIPT = runpy.run_path(Path(__file__).parents[2] / "packaging" / "make_samples.py")
csv_tables = SCRIPT["csv_tables"]


def best(tape, time, series=SERIES):
    quote = nbbo(tape.book(series, DAY).in_force(time).values())
    return quote.bid, quote.offer


def test_a_seed_gives_one_tape_and_another_seed_another():
    assert csv_tables(synthetic_tape(SCENE)) == csv_tables(synthetic_tape(SCENE))
    assert csv_tables(synthetic_tape(SCENE)) != csv_tables(synthetic_tape(replace(SCENE, seed=8)))


@pytest.mark.parametrize("right", ["C", "P"])
def test_fair_values_agree_with_quantlib(right):
    series = replace(SERIES, right=right)
    years = (parse_time("2004-07-16 16:00") - NOW) / (365 * 24 * 60 * MINUTE)
    stocks = [5, 20, 25, 31, 90]
    expected = [float(Model(right, D(stock), years).value(D(25), SCENE.volatility)) for stock in stocks]
    assert SCENE.fair_values(series, np.array(stocks, float)) == pytest.approx(expected, abs=0.0051)


@pytest.mark.parametrize("seed", range(4))
def test_the_market_is_quoted_around_the_worth_asked_for(seed):
    bid, offer = best(synthetic_tape(replace(SCENE, seed=seed).worth(D("4.25"))), NOW)
    assert D("4.00") <= bid <= D("4.25") <= offer <= D("4.50")


@pytest.mark.parametrize(("scene", "under_three", "from_three"), [(SCENE, 5, 10), (MODERN, 1, 5)])
def test_quotes_keep_to_the_increments_of_their_era(scene, under_three, from_three):
    quotes = synthetic_tape(scene).tables["option_quotes"]
    prices = np.concatenate([quotes["bid"].to_numpy("int64"), quotes["ask"].to_numpy("int64")])
    assert not (prices % (np.where(prices < 300 * CENT, under_three, from_three) * CENT)).any()


def test_quotes_keep_within_the_widths_of_rule_1014():
    quotes = synthetic_tape(SCENE).tables["option_quotes"]
    bids, asks = (quotes[name].to_numpy("int64") // CENT for name in ("bid", "ask"))
    widest = np.array([25, 40, 50, 80, 100])[np.searchsorted([200, 500, 1000, 2000], bids, side="right")]
    assert ((asks > bids) & (asks - bids <= widest)).all()


def test_exchanges_belong_to_their_era():
    assert SCENE.exchanges == ("AMEX", "BOX", "CBOE", "ISE", "PCX", "PHLX")
    assert "BOX" not in replace(SCENE, time=parse_time("2003-10-01 10:00")).exchanges
    assert "PCX" not in replace(MODERN, home="PCX").exchanges


def test_other_trades_take_the_best_bid_or_offer_even_a_planted_one():
    tape = synthetic_tape(SCENE, plants.pinned_nbbo("ISE", D("2.50"), D("2.60"), NOW - MINUTE, NOW + MINUTE))
    trades = [(series, trade) for series in SCENE.ladder for trade in tape.prints(series, DAY)]
    assert len(trades) > 15
    for series, trade in trades:
        own = tape.book(series, DAY).in_force(trade.time)[trade.exchange]
        assert trade.price in set(best(tape, trade.time, series)) & {own.bid, own.offer}


@pytest.mark.parametrize("days", [1, 60])
def test_the_chosen_leader_leads_over_any_window(days):
    tape = synthetic_tape(replace(SCENE, leader="AMEX"))
    assert next(iter(tape.volumes(SERIES, DAY - timedelta(days), DAY))) == "AMEX"


def test_a_pinned_quote_holds_for_its_span_and_disturbs_nothing_else():
    plain = synthetic_tape(SCENE).book(SERIES, DAY)
    book = synthetic_tape(SCENE, plants.pinned_quote("ISE", D("0.50"), D("0.60"), *SPAN)).book(SERIES, DAY)
    for time in (SPAN[0] + 1, NOW, SPAN[1]):
        assert str(book.in_force(time)["ISE"]) == "0.50 bid, 0.60 offered"
        assert book.in_force(time)["CBOE"] == plain.in_force(time)["CBOE"]
    for time in (SPAN[0], SPAN[1] + 1):
        assert str(book.in_force(time)["ISE"]) == str(plain.in_force(time)["ISE"])


@pytest.mark.parametrize(
    "plant", [plants.pinned_nbbo("ISE", D("0.50"), D(4), *SPAN), plants.wide_spell(D("0.50"), D(4), *SPAN)]
)
def test_a_planted_nbbo_is_exact_throughout(plant):
    book = synthetic_tape(SCENE, plant).book(SERIES, DAY)
    assert {str(quote) for quote in book.nbbo_during(*SPAN)} == {"0.50 bid, 4.00 offered"}


def test_the_other_plants_appear_as_given():
    trade = Trade(SERIES, NOW, D("0.05"), 20, "buy", Party(Role.ROT), Party(Role.CUSTOMER))
    tape = synthetic_tape(
        SCENE,
        plants.zero_bids(SERIES),
        plants.cancelled_print(NOW - SECOND, D("19.99")),
        plants.underlying_quote(D(22), D(27), *SPAN),
        plants.disputed_trade(trade),
    )
    assert best(tape, NOW) == (0, D("0.05"))
    assert str(tape.underlying_book("XYZ", DAY).in_force(NOW)["NYSE"]) == "22.00 bid, 27.00 offered"
    prints = tape.underlying_prints("XYZ", DAY, SCENE.start, SCENE.end)
    assert [(each.time, each.price) for each in prints if each.cancelled] == [(NOW - SECOND, D("19.99"))]
    row = "2004-06-08T10:15:00-04:00,XYZ040717C00025000,PHLX,0.05,20"
    assert row in csv_tables(tape)["option_trades"].splitlines()


def test_the_shipped_samples_are_what_the_script_writes(tmp_path):
    """On any platform. The tables are compared unpacked, since builds of zlib pack differently."""
    SCRIPT["main"](tmp_path)

    def digests(folder):
        unpack = {".gz": gzip.decompress, ".toml": lambda text: text.replace(b"\r\n", b"\n")}
        return {path.name: hash(unpack[path.suffix](path.read_bytes())) for path in folder.iterdir()}

    assert digests(tmp_path) == digests(resource("samples"))


@pytest.mark.parametrize(
    ("name", "outcomes"),
    [
        ("0-todays-rule", [Adjust(D("2.40"), 20)]),
        ("7-spread", [Adjust(D("4.40"), 10), Stands()]),
        ("8-buy-write", [Bust(10)]),
    ],
)
def test_a_sample_is_ruled_as_its_story_says(name, outcomes):
    _, found = decide_case_file(read_case_file(resource("samples", f"{name}.toml")))
    assert [each.outcome for each in found] == outcomes
    assert samples()[0].title == "Today's rule"


def test_the_samples_are_small_and_say_that_they_are_synthetic():
    folder = resource("samples")
    assert sum(path.stat().st_size for path in folder.iterdir()) < 1_000_000
    texts = [path.read_text("utf-8") for path in folder.glob("*.toml")]
    assert len(texts) == 9
    assert all(
        "synthetic" in text and list(tomllib.loads(text)["timeline"]) == ["requested"] for text in texts
    )
