import json
import tempfile
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from floorapp.cli.main import main
from floorapp.desk.batches.price_test import SIDES, PriceTest
from floorapp.desk.batches.screening import last_days_tapes, screen
from floorapp.desk.ruling.deciding import decide_request
from floorapp.feeds.layout import NO_ANSWERS
from floorapp.feeds.library import thinning
from floorapp.feeds.library.files import Files
from floorapp.market.prices import from_billionths
from floorapp.market.series import parse_series
from floorapp.market.times import SECOND, iso, parse_time
from floorapp.rules.request import Party, Request, Role, Timeline, Trade
from floorapp.rules.rulebooks import RULEBOOKS
from tests.floods import CALL, DAY, PUT, written

OPEN = parse_time("2004-06-10 10:00:00")
# Few values, so that stamps collide and quotes fall on the very edge of the ten-second look-back.
_SECONDS = st.sampled_from([-86_400, 0, 5, 10, 15, 20, 25, 30, 40, 86_400])
_NANOSECONDS = st.sampled_from([0, 0, -1, 1])
TIMES = st.builds(lambda seconds, more: iso(OPEN + seconds * SECOND + more), _SECONDS, _NANOSECONDS)
SERIES = st.sampled_from(["XYZ040717C00025000", "XYZ040716C00025000"] * 2 + ["XYZ1040717P00025000"])
EXCHANGES = st.sampled_from(["CBOE", "CBOE", "ISE", "PHLX", "PCX"])
PRICES = st.sampled_from(["0.05", "0.75", "0.76", "1.00", "1.10", "1.34", "1.35", "1.75", "2.00", "3.50"])
MARKETS = st.sampled_from(
    ["1.00,1.10", "1.00,1.10", "1.00,1.75", "0.05,3.50", "0,0.05", "1.35,1.35", "2.00,2.40", "1.00,", ","]
)


def rows(header, *cells, least=0, most):
    lines = st.lists(st.tuples(*cells).map(",".join), min_size=least, max_size=most)
    return lines.map(lambda drawn: "\n".join([header, *drawn]) + "\n")


QUOTED_BY = st.one_of(EXCHANGES, EXCHANGES, st.sampled_from(["CBOE", "NBBO"]))
CODES = st.sampled_from([""] * 5 + ["F", "X", "Y"])
FILES = st.tuples(
    rows(
        "time,series,exchange,price,size,cancelled",
        *(TIMES, SERIES, EXCHANGES, PRICES, st.just("1"), st.sampled_from(["false"] * 4 + ["true"])),
        least=3,
        most=8,
    ),
    rows(
        "time,series,exchange,bid,ask,condition", TIMES, SERIES, QUOTED_BY, MARKETS, CODES, least=8, most=30
    ),
    rows(
        "time,symbol,exchange,bid,ask",
        *(TIMES, st.sampled_from(["XYZ", "XYZ1"]), st.sampled_from(["NYSE", "ARCA"])),
        st.sampled_from(["25.00,25.05", "25.00,26.00"]),
        least=1,
        most=4,
    ),
    rows("date,class,exchange,volume", st.just("2004-05-20,XYZ"), EXCHANGES, st.just("9"), least=1, most=3),
)


def decided(files, rulebook):
    """What `decide` makes of each standing trade, from every row of the files."""
    tape, anyone = Files(files).tape(), Party(Role.MARKET_MAKER)
    flagged, undecided, standing = Counter(), [], tape.tables["option_trades"].query("not cancelled")
    for row in standing.itertuples():
        facts = parse_series(row.series), int(row.time), from_billionths(row.price), int(row.size)
        both = tuple(Trade(*facts, side, anyone, anyone) for side in SIDES)
        found = decide_request(Request(rulebook, row.exchange, both, Timeline(int(row.time))), tape)
        failing = [each for each in found if "price" in each.grounds]
        flagged.update((row.line, f.trade.error, f.theoretical_price, f.minimum_amount) for f in failing)
        if not failing and any(each.theoretical_price is None for each in found):
            undecided.append(row.line)
    return len(standing), flagged, sorted(undecided)


@pytest.mark.parametrize("rulebook", RULEBOOKS)
@settings(max_examples=15)
@given(FILES)
def test_screen_agrees_with_decide_on_every_trade(rulebook, texts):
    with tempfile.TemporaryDirectory() as folder:
        files = [(Path(folder, f"{number}.csv"), NO_ANSWERS) for number in range(len(texts))]
        for (path, _), text in zip(files, texts, strict=True):
            path.write_text(text)
        found = screen(Files(files).tapes_by_series(PriceTest(rulebook).sight()), PriceTest(rulebook))
        flagged = Counter(
            (f.trade.line, f.error, f.theoretical_price, f.minimum_amount) for f in found.flagged
        )
        undecided = sorted(trade.line for trade in found.undecided)
        assert (found.screened, flagged, undecided) == decided(files, rulebook)


def test_only_the_quotes_around_a_trade_are_kept_whatever_file_they_come_in(tmp_path, monkeypatch):
    monkeypatch.setattr(thinning, "_MOST_HELD", 1)
    files = [tmp_path / name for name in ("late.csv", "early.csv", "trades.csv")]
    for path, seconds in zip(files[:2], (range(1, 60, 2), range(0, 60, 2)), strict=True):
        quotes = (f"{DAY} 10:00:{second:02},{series},1,2\n" for second in seconds for series in (CALL, PUT))
        path.write_text("time,series,bid,ask\n" + "".join(quotes))
    files[2].write_text(f"time,series,price\n{DAY} 10:00:30,{CALL},1.50\n")
    (tape,) = Files([(path, NO_ANSWERS) for path in files]).tapes_by_series(
        PriceTest("harmonized-2022").sight()
    )
    kept = (tape.tables["option_quotes"]["time"] - parse_time(f"{DAY} 10:00:00")) // SECOND
    assert sorted(kept) == [*range(19, 31), 59]


def test_a_source_too_large_to_screen_whole_has_its_last_day_screened(tmp_path):
    files, test = [(path, NO_ANSWERS) for path in written(tmp_path)], PriceTest("harmonized-2022")
    earlier = [("earlier", f"time,series,price\n2025-03-03 10:00:00,{CALL},0.05\n")]
    whole = screen(Files(files).tapes_by_series(test.sight()), test)
    assert screen(last_days_tapes(Files(files, earlier), test), test) == whole


def screened(capsys, files, rulebook, *flags):
    assert main(["screen", *map(str, files), "--rulebook", rulebook, "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_command_lists_the_failing_trades_in_time_order(tmp_path, capsys):
    found = screened(capsys, written(tmp_path), "harmonized-2022")
    assert (found["screened"], found["undecided"]) == (7, 2)
    assert [(each["size"], each["error"]) for each in found["flagged"]] == [
        (10, "sell"),
        (20, "buy"),
        (8, "sell"),
    ]
    assert found["flagged"][1] == {
        "series": PUT,
        "time": f"{DAY}T10:00:02-05:00",
        "price": "2.00",
        "size": 20,
        "error": "buy",
        "theoretical_price": "1.10",
        "minimum_amount": "0.25",
    }


def test_the_command_says_it_in_words_too(tmp_path, capsys):
    assert main(["screen", *map(str, written(tmp_path)), "--rulebook", "harmonized-2015"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].endswith("10 at 1.00: an erroneous sell, 1.50 from 2.50 with a minimum of 0.40")
    assert lines[-1].startswith("7 screened under harmonized-2015: 3 flagged, 2 undecided")


def test_a_bad_quote_or_an_unknown_rulebook_is_bad_input(tmp_path, capsys):
    files = list(map(str, written(tmp_path, quotes=f"time,series,bid,ask\n{DAY} 09:45:00,{CALL},2.5O,3\n")))
    assert main(["screen", *files, "--rulebook", "harmonized-2022"]) == 2
    assert "quotes.csv, line 2" in capsys.readouterr().err
    assert main(["screen", *files, "--rulebook", "harmonised"]) == 2
    assert "harmonized-2022" in capsys.readouterr().err


def test_a_real_day_of_cboe_trades_has_no_obvious_error(vendor_files, capsys):
    found = screened(capsys, (vendor_files / "cboe").glob("*.csv"), "harmonized-2015")
    assert (found["screened"], found["flagged"]) == (2293, [])
    assert found["set_aside"]["complex"] > 0


def test_legs_and_late_prints_are_counted_and_tried_only_on_request(tmp_path, capsys):
    rows = (
        f"{DAY} 10:00:0{at},{CALL},PHLX,1.00,1,{code}\n" for at, code in enumerate(["", "f", "SPRD", "LATE"])
    )
    files = written(tmp_path, "time,series,exchange,price,size,condition\n" + "".join(rows))
    usual, every = (screened(capsys, files, "harmonized-2022", *flag) for flag in ([], ["--all-prints"]))
    assert (usual["screened"], len(usual["flagged"]), usual["set_aside"]) == (4, 1, {"complex": 2, "late": 1})
    assert (every["screened"], len(every["flagged"]), every["set_aside"]) == (4, 4, {"complex": 0, "late": 0})
    main(["screen", *map(str, files), "--rulebook", "harmonized-2022"])
    assert "Set aside: 2 as legs of complex orders, and 1 as late" in capsys.readouterr().out
