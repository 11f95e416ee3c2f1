from dataclasses import replace
from decimal import Decimal as D

import pytest

from floorapp.desk.ruling.model_price import Model
from floorapp.desk.ruling.suggestions import suggest_prices
from floorapp.market.prices import to_billionths
from floorapp.market.series import parse_series
from floorapp.market.tables import table
from floorapp.market.tape import Tape
from floorapp.market.times import MINUTE, SECOND, parse_time
from floorapp.rules.request import Party, Role, Trade
from floorapp.synthetic.markets import synthetic_tape
from floorapp.synthetic.plants import disputed_trade, wide_spell
from floorapp.synthetic.scene import Scene

SERIES = parse_series("XYZ 2024-06-21 C 50")
NOW = parse_time("2024-05-14 14:00:00")
TRADE = Trade(SERIES, NOW, D("7.50"), 10, "buy", Party(Role.CUSTOMER), Party(Role.MARKET_MAKER))


def rows(kind, headings, given):
    """Each row starts with its seconds from the trade, and spells its prices as text."""
    columns = {name: [row[place] for row in given] for place, name in enumerate(headings.split())}
    columns["time"] = [NOW + round(seconds * SECOND) for seconds in columns["time"]]
    for name in columns.keys() & {"bid", "ask", "price"}:
        columns[name] = [to_billionths(D(text)) for text in columns[name]]
    return {kind: table(kind, columns)}


def quotes(*given):
    return rows("option_quotes", "time exchange bid ask series", [(*row, SERIES.occ)[:5] for row in given])


def trades(*given):
    whole = [(*row, SERIES.occ, "CBOE") for row in given]
    return rows("option_trades", "time price cancelled series exchange", whole)


def stock(bid, ask):
    return rows("underlying_quotes", "time symbol exchange bid ask", [(-1, "XYZ", "NYSE", bid, ask)])


def strike(price):
    return replace(SERIES, strike=D(price)).occ


def suggested(tables, side="offer", trade=TRADE):
    return {choice.label: choice for choice in suggest_prices(trade, Tape(tables), side, "PHLX", "XYZ")}


@pytest.mark.parametrize(("right", "value"), [("C", "4.76"), ("P", "0.81")])
def test_the_model_gives_the_textbook_values(right, value):
    """Hull, Options, Futures, and Other Derivatives: stock 42, strike 40, six months, 10%, volatility 20%."""
    model = Model(right, D(42), years=0.5, interest=0.10)
    assert model.value(D(40), 0.20) == D(value)
    assert model.implied_volatility(D(40), D(value)) == pytest.approx(0.20, abs=0.001)


@pytest.mark.parametrize("price", ["1.99", "2.00", "43"])
def test_a_price_at_parity_or_above_the_stock_implies_no_volatility(price):
    assert Model("C", D(42), years=0.5).implied_volatility(D(40), D(price)) is None


def test_an_empty_tape_suggests_nothing():
    assert suggested({}) == {}


def test_the_last_narrow_nbbo_passes_over_wide_crossed_one_sided_and_same_stamp_quotes():
    market = quotes(
        (-30, "NBBO", "2.00", "2.10"),
        (-20, "NBBO", "2.05", "3.29"),
        (-15, "NBBO", "2.05", "3.30"),
        (-10, "NBBO", "2.20", "2.10"),
        (-5, "NBBO", "2.00", "0"),
        (0, "NBBO", "2.30", "2.40"),
    )
    choice = suggested(market)["Last narrow NBBO"]
    assert (choice.value, suggested(market, "bid")["Last narrow NBBO"].value) == ("3.29", "2.05")
    assert "narrower than 1.25" in choice.source
    assert "13:59:40 ET, 20 s before the trade" in choice.source


def test_a_sweep_looks_before_its_order():
    market = quotes((-9, "NBBO", "2.00", "2.10"), (-1, "NBBO", "7.40", "7.50"))
    assert "the error itself" in suggested(market)["Last narrow NBBO"].source
    swept = replace(TRADE, order_received=NOW - 2 * SECOND)
    assert suggested(market, trade=swept)["Last narrow NBBO"].value == "2.10"


def test_a_wide_opening_has_only_the_next_narrow_nbbo():
    market = quotes((-1, "NBBO", "0", "7.50"), (2, "NBBO", "1", "5"), (4, "NBBO", "2.00", "2.20"))
    assert {label: choice.value for label, choice in suggested(market).items()} == {
        "Next narrow NBBO": "2.20"
    }


def test_other_exchanges_exclude_the_home_exchange_and_one_that_withdrew():
    market = quotes(
        (-9, "BOX", "2.10", "2.15"),
        (-8, "PHLX", "2.10", "2.15"),
        (-7, "ISE", "2.00", "2.20"),
        (-6, "CBOE", "2.05", "2.30"),
        (-5, "BOX", "0", "0"),
    )
    choice = suggested(market)["Other exchanges' best offer"]
    assert (choice.value, suggested(market, "bid")["Other exchanges' best bid"].value) == ("2.20", "2.05")
    assert "ISE 2.20, CBOE 2.30." in choice.source


def test_next_trades_leave_out_the_burst_the_cancelled_and_the_distant():
    market = trades(
        (0.5, "7.50", False), (5, "9", True), (10, "2.10", False), (300, "2.15", False), (301, "4", False)
    )
    choice = suggested(market)["Next trades"]
    assert choice.value == "2.13"
    assert choice.source.endswith("Rounded to the cent.")


@pytest.mark.parametrize("right", ["C", "P"])
def test_the_model_finds_the_worth_of_a_series_whose_quote_went_wide(right):
    trade = replace(TRADE, series=replace(SERIES, right=right))
    scene = Scene(1, trade.series, NOW, D(50), before=MINUTE, after=MINUTE).worth(D("3.00"))
    tape = synthetic_tape(
        scene, wide_spell(D(1), D("7.5"), NOW - 4 * SECOND, NOW + SECOND), disputed_trade(trade)
    )
    choice = suggested(tape.tables, trade=trade)["Model value"]
    assert abs(D(choice.value) - 3) <= D("0.05")
    assert "47.5 strike" in choice.source
    assert "52.5 strike" in choice.source


def test_one_usable_neighbour_is_enough_and_the_source_says_so():
    market = quotes((-2, "ISE", "1", "9", strike(45)), (-2, "ISE", "0.90", "1.00", strike(55)))
    assert (
        "no usable strike on the other side" in suggested(market | stock("50", "50.02"))["Model value"].source
    )


def test_there_is_no_model_value_without_a_sound_stock_quote_or_a_neighbour_with_a_bid():
    neighbour = quotes((-2, "ISE", "0.90", "1.00", strike(55)))
    assert suggested(neighbour) == {}
    assert suggested(neighbour | stock("45", "55")) == {}
    assert suggested(quotes((-2, "ISE", "0", "0.05", strike(55))) | stock("50", "50.02")) == {}
