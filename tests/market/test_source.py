from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.feeds.library.files import Files
from floorapp.market.quotes import Quote
from floorapp.market.series import parse_series
from floorapp.market.source import Combined, TradeQuery, TypedQuote, Wanted
from floorapp.market.tape import StrikesLeftOut
from floorapp.market.times import day_of, parse_time
from tests.floods import CALL, DAY, PUT, QUOTES, TRADES

SERIES, TEN = parse_series(CALL), parse_time(f"{DAY} 10:00:00")
WANTED = Wanted(frozenset([SERIES]), ((TEN, TEN),))
SPOKEN = TypedQuote(SERIES, Quote(TEN - 1, "NBBO", Decimal("2.40"), None), "Firm A")


def test_a_typed_quote_joins_the_files_and_names_who_supplied_it():
    tape = Combined(Files([], [("quotes", QUOTES)]), SPOKEN).tape(WANTED)
    in_force = tape.book(SERIES, day_of(TEN)).in_force(TEN)
    assert (in_force["NBBO"], in_force["CBOE"].bid) == (replace(SPOKEN.quote, sampled=True), Decimal("2.50"))
    assert [source.name for source in tape.sources] == ["quotes", "Quote supplied by Firm A"]
    assert SPOKEN.tape(replace(WANTED, series=frozenset([parse_series(PUT)]))).sources == ()


def test_sources_read_without_the_other_strikes_never_say_that_there_were_none():
    tape = Combined(Files([], [("quotes", QUOTES)]), SPOKEN).tape(replace(WANTED, other_strikes=False))
    with pytest.raises(StrikesLeftOut):
        tape.strikes(SERIES)


def test_a_search_of_several_sources_keeps_the_latest_trades():
    both = Combined(Files([], [("one", TRADES)]), SPOKEN, Files([], [("two", TRADES)]))
    found = [(trade.source, trade.size) for trade in both.trades(TradeQuery(limit=3))]
    assert found == [("two", 8), ("one", 9), ("two", 9)]


def test_a_tick_that_raises_cancels_the_work():
    def stop():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Files([], [("quotes", QUOTES)]).tape(WANTED, stop)
