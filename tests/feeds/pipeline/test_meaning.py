"""What rows mean, in the ways that vendors and brokers write them. All data is synthetic."""

from datetime import date

import pytest

from floorapp.feeds.layout import BadRows, Layout
from floorapp.feeds.library.files import Files
from floorapp.market.conditions import Condition
from floorapp.market.quotes import nbbo
from floorapp.market.series import parse_series
from floorapp.market.times import parse_time

DAY, CALL = date(2024, 1, 11), "SPY240119C00470000"
SERIES = parse_series(CALL)
T = "2024-01-11 10:15:0"
NOON = parse_time("2024-01-11 12:00:00")


def best(tape, at=NOON):
    return str(nbbo(tape.book(SERIES, DAY).in_force(at).values()))


def prints(tape):
    return [(str(each.price), each.size, each.cancelled) for each in tape.prints(SERIES, DAY)]


def said(tape):
    return " ".join(each.text for each in tape.cautions if "were guessed" not in each.text)


@pytest.mark.parametrize(
    "name",
    [
        ".SPY240119C470",
        "-SPY240119C470",
        "SPY240119C470.0",
        "SPY 240119C470",
        "SPY_011924C470",
        "SPY 011924C470",
        "SPY_240119C470",
        "SPY20240119C470",
        "US.SPY240119C470000",
        "SPY 01/19/2024 470.00 C",
        "SPY 1/19/2024 Call $470.00",
        "SPY 19.01.2024 470 C",
        "SPY 19JAN24 470 C",
        "SPY 19JAN2024 470.0 CALL",
        "SPY19Jan24C470.00",
        "SPY Jan 19 '24 $470 Call",
        "SPY Jan19'24 470 CALL",
        "SPY January 19, 2024 470 Call",
        "SPY Jan 19 2024 470.0 Call (Weekly)",
        "SPY 100 (Weeklys) 19 JAN 24 470 CALL",
        "SPY US 01/19/24 C470 Equity",
        "SPY 470C 01/19/24",
        "SPY 470 C 19JAN24",
        "SPY 2024-01-19 470 C",
        "SPY 20240119 470 C",
        "SPY 240119 470 C",
        "SPY-20240119-470-C",
        "SPY:20240119:470:C",
        "CALL SPY 01/19/24 470.000",
        "CALL (SPY) SPDR S&P500 ETF JAN 19 24 $470 (100 SHS)",
        "Bought 10 SPY 01/19/24 Call 470.00 @ 5.70",
        "SPY    JAN2024 470 C [SPY   240119C00470000 100]",
    ],
)
@pytest.mark.parametrize("heading", ["Symbol", "Series", "Ticker,Description", "Ticker,Name"])
def test_a_series_is_known_by_any_of_its_names_in_any_column(read, name, heading):
    tape = read(f'Time,{heading},Price,Qty\n{T}0,{"SPY," * ("," in heading)}"{name}",5.70,2\n')
    assert prints(tape) == [("5.70", 2, False)]


@pytest.mark.parametrize(
    "name",
    [
        "SPY240119C0047000",
        "SPY240119C0047000O",
        "SPY240119C47500",
        "SPY JAN 470 CALL",
        "SPY 19 JAN 24 470/475 CALL",
        "SPY 02/30/2024 470 C",
        "SPY 01/19/2024 470 CALL PUT",
    ],
)
def test_a_doubtful_name_is_never_read_as_another_series_or_as_the_stock(read, name):
    with pytest.raises(BadRows):
        read(f"Time,Symbol,Description,Price\n{T}0,SPY,{name},5.70\n")


@pytest.mark.parametrize(
    "words",
    ["S&P 500 INDEX FUND", "GLOBAL X NASDAQ 100 COVERED CALL ETF", "ALPHABET INC CLASS C", "3M CO", ""],
)
def test_a_funds_name_leaves_the_row_a_stocks(read, rows, words):
    tape = read(f"Time,Symbol,Description,Price\n{T}0,SPY,{words},474.20\n")
    assert rows(tape, "underlying_trades", "symbol") == [("SPY",)]


@pytest.mark.parametrize(
    ("headings", "cells", "series"),
    [
        ("symbol,tradingClass,expiry,strike,right", "SPX,SPXW,20240119,4800,C", "SPXW240119C04800000"),
        ("underlying,class,expiry,strike,type", "SPX,SPXW,20240119,4800,call", "SPXW240119C04800000"),
        ("symbol,class,expiry,strike,side", "SPXW,SPX,20240119,4800,put", "SPXW240119P04800000"),
        ("symbol,class,expiry,strike,right", "SPY,Equity,20240119,470,C", CALL),
        ("symbol,Trading Class,description", "SPX,SPXW,SPX 19JAN24 4800 C", "SPXW240119C04800000"),
        ("symbol,description", "SPX,SPXW 01/19/2024 4800.00 C", "SPXW240119C04800000"),
        ("symbol,description", "SPY,CALL SPDR S&P 500 $470 EXP 01/19/24", CALL),
        ("symbol,description", "F,FORD 01/19/24 12.5 P", "F240119P00012500"),
        ("symbol,localSymbol", "SPY,SPY   240119C00470000", CALL),
        ("root,expiry,strike,right", "SPY,20240119,470000,C", CALL),
        ("root,expiry,strike,right", "XYZ,20240119,47500,C", "XYZ240119C00047500"),
        ("root,expiry,strike,right", "F,20240119,00005000,C", "F240119C00005000"),
        ("root,expiry,strike,right", "SPX,20240119,4800000,C", "SPX240119C04800000"),
        ("root,expiry,strike,right", "SPX,20240119,5000,C", "SPX240119C05000000"),
        ("root,expiry,strike,right", "NDX,20240119,17500,C", "NDX240119C17500000"),
    ],
)
def test_a_series_in_several_columns(read, rows, headings, cells, series):
    assert rows(read(f"time,{headings},bid,ask\n{T}0,{cells},1.00,1.10\n"), "option_quotes", "series") == [
        (series,)
    ]


def test_a_guess_of_scale_is_owned_up_to_and_can_be_overruled(read, rows):
    text = f"time,root,expiry,strike,right,bid,ask\n{T}0,F,20240119,5000,C,1.00,1.10\n"
    assert "5000 may be in thousandths" in said(read(text))
    tape = read(text, strike_scale=1000)
    assert (rows(tape, "option_quotes", "series"), said(tape)) == ([("F240119C00005000",)], "")
    text = f"time,series,bid,ask\n{T}0,{CALL},56000,57000\n"
    assert "none has a point" in said(read(text))
    assert best(read(text, price_scale=10_000)) == "5.60 bid, 5.70 offered"


def test_an_index_with_two_roots_and_no_column_for_them_is_warned_of(read):
    assert "SPXW" in said(
        read(f"time,underlying,expiry,strike,right,bid,ask\n{T}0,SPX,20240119,4800,C,8.00,8.40\n")
    )


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("time", "20240111;101500.25"),
        ("time", '"2024-01-11, 10:15:00.250"'),
        ("time", "2024-01-11;10:15:00.250"),
        ("time", "20240111 10:15:00.250 US/Eastern"),
        ("time", "20240111  09:15:00.250 America/Chicago"),
        ("time", "2024-01-11 08:15:00.250 Mountain Standard Time"),
        ("time", "2024.01.11D10:15:00.250000000"),
        ("time", "20240111-101500.250-0500"),
        ("time", "20240111101500250"),
        ("time", "2024-01-11 10:15:00:250"),
        ("time", "11-JAN-24 10.15.00.250000 AM"),
        ("time", "2024-01-11 10:15:00.25 -0500 EST"),
        ("time", "2024-01-11T10:15:00.250-05:00[America/New_York]"),
        ("Time (CT)", "2024-01-11 09:15:00.250"),
        ("time,timezone", "2024-01-11 15:15:00.250,UTC"),
        ("date,time", "2024.01.11,0D10:15:00.250000000"),
        ("date,ms_of_day", "20240111,36900250"),
        ("date,time", "20240111,36900250"),
        ("date,time", "20240111,101500250"),
        ("date,seconds_since_midnight", "20240111,36900.25"),
        ("date,time", "20240111,36900250000000"),
    ],
)
def test_a_time_in_any_systems_spelling(read, rows, headings, cells):
    tape = read(f"{headings},series,bid,ask\n{cells},{CALL},1.00,1.10\n")
    assert rows(tape, "option_quotes", "time") == [(parse_time(f"{T}0.250"),)]


@pytest.mark.parametrize(
    ("root", "times", "warned"),
    [
        ("SPXW", ["20:30", "23:00", "03:00", "08:00"], False),
        ("VIX", ["16:30", "16:55"], False),
        ("SPY", ["16:05", "16:14"], False),
        ("SPY", ["17:30", "19:00", "20:30"], True),
        ("SPX", ["15:00", "17:30", "19:00"], True),
    ],
)
def test_only_hours_that_the_class_does_not_trade_suggest_another_zone(read, root, times, warned):
    text = "".join(f"2024-01-11 {time}:00,{root}240119C00470000,1.00,1.10\n" for time in times)
    assert ("time zone" in said(read("time,series,bid,ask\n" + text))) == warned


@pytest.mark.parametrize("mark", ["NaN", "nan", "-1", "-1.00", "N/A", "NA", "--", "-", "None", "0n"])
def test_a_mark_for_no_quote_is_a_blank(read, mark):
    text = (
        f"{T}0,{CALL},CBOE,1.00,1.10,5\n{T}1,{CALL},CBOE,1.00,{mark},{mark}\n{T}2,{CALL},ISE,{mark},1.30,5\n"
    )
    assert best(read("time,series,exchange,bid,ask,ask_size\n" + text)) == "1.00 bid, 1.30 offered"


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        *(("condition", code, "1.05 bid, 1.10 offered") for code in ("", "A", "B", "O", "C", "Regular")),
        *(("condition", code, "1.00 bid, 1.50 offered") for code in "FIRT"),
        *(("status", words, "1.00 bid, 1.50 offered") for words in ("Halted", "NON-FIRM", "Indicative")),
        ("Quote Condition", "Non-Firm Quote", "1.00 bid, 1.50 offered"),
        ("quote_condition", "Y", "1.00 bid, 1.10 offered"),
        ("quote_condition", "X", "1.05 bid, 1.50 offered"),
        ("bid_condition,ask_condition", "50,50", "1.05 bid, 1.10 offered"),
        ("bid_condition,ask_condition", "21,50", "1.00 bid, 1.10 offered"),
        ("bid_condition,ask_condition", "71,71", "1.05 bid, 1.50 offered"),
        ("bid_condition,ask_condition", "17,17", "1.00 bid, 1.50 offered"),
    ],
)
def test_a_side_that_is_not_firm_leaves_the_nbbo(read, headings, cells, expected):
    blank = "," * headings.count(",")
    tape = read(
        f"time,series,exchange,bid,ask,{headings}\n"
        f"{T}0,{CALL},CBOE,1.00,1.50,{blank}\n{T}1,{CALL},ISE,1.02,1.08,{blank}\n{T}2,{CALL},ISE,1.05,1.10,{cells}\n"
    )
    assert best(tape) == expected
    assert "not known" not in said(tape)


@pytest.mark.parametrize(
    ("heading", "code", "conditions"),
    [
        *(
            ("condition", code, 0)
            for code in ("I", "S", "a", "AUTO", "ISOI", "SingLegAuctNonISO", "18", "209")
        ),
        *(
            ("condition", code, Condition.COMPLEX)
            for code in ("f", "L", "MLET", "sprd", "35", "232", "Spread")
        ),
        *(("condition", code, Condition.LATE) for code in ("B", "F", "OSEQ", "13", "Out of sequence")),
        ("conditions", '"[202, 232]"', Condition.COMPLEX),
        ("Trade Condition", "MultLegAutoEx", Condition.COMPLEX),
        ("trade_condition_id", "125", Condition.COMPLEX | Condition.AGAINST_LEGS),
        ("ext_condition1,condition", "255,125", 0),
        ("ext_condition1,condition", "255,130", Condition.COMPLEX),
    ],
)
def test_a_trades_condition(read, heading, code, conditions):
    tape = read(f"time,series,price,size,{heading}\n{T}0,{CALL},1.00,1,{code}\n")
    assert [each.conditions for each in tape.prints(SERIES, DAY)] == [conditions]
    assert "not known" not in said(tape)


@pytest.mark.parametrize(
    ("heading", "plain", "cancel"),
    [
        *(("condition", "", code) for code in ("A", "C", "CANC", "CNCL", "40", "201", "Cancel")),
        ("type", "TRADE", "TRADE CANCELLED"),
        ("type", "NEW", "CANCEL"),
        ("status", "Filled", "Busted"),
        ("Buy/Sell", "SELL", "SELL (Ca.)"),
        ("TransactionType", "ExchTrade", "TradeCancel"),
    ],
)
def test_a_cancel_marks_its_trade_and_is_no_trade(read, heading, plain, cancel):
    text = f"{T}0,{CALL},3.00,40,{plain}\n{T}1,{CALL},1.50,7,{plain}\n{T}2,{CALL},3.00,40,{cancel}\n"
    assert prints(read(f"time,series,price,size,{heading}\n{text}")) == [
        ("3.00", 40, True),
        ("1.50", 7, False),
    ]


def test_a_brokers_signed_sizes_and_cancel_rows(read):
    fills = [("BUY", "5"), ("SELL", "-1"), ("SELL", "(15)"), ("BUY (Ca.)", "-5"), ("SELL (Ca.)", "15")]
    text = "".join(f"{T}{at},{CALL},{side},{size},3.30\n" for at, (side, size) in enumerate(fills))
    tape = read("DateTime,Symbol,Buy/Sell,Quantity,TradePrice\n" + text)
    assert (prints(tape), said(tape)) == ([("3.30", 5, True), ("3.30", 1, False), ("3.30", 15, True)], "")
    assert "may reverse" in said(read(f"DateTime,Symbol,Side,Quantity,Price\n{T}0,{CALL},BUY,-5,3.30\n"))


def test_a_row_marked_cancelled_with_no_like_trade_is_itself_the_trade(read, inspect, saved):
    text = f"time,series,price,size,status\n{T}0,{CALL},3.00,40,Cancelled\n{T}1,{CALL},1.50,7,Filled\n"
    assert prints(read(text)) == [("3.00", 40, True), ("1.50", 7, False)]
    assert inspect(saved(text))["option_trades"] == 2


@pytest.mark.parametrize(
    "later",
    [
        f"time,series,price,size,condition\n{T}5,{CALL},3.00,40,CANC\n",
        f"time,series,price,size,trade_id,type\n{T}5,{CALL},,,7,Cancel\n",
        f"time,series,price,size,trade_id,status\n{T}5,{CALL},3.00,40,7,Cancelled\n",
        f"time,series,price,size,orig_trade_id,type\n{T}5,,,,7,Cancel\n",
    ],
)
@pytest.mark.parametrize("reverse", [False, True])
def test_a_cancel_takes_effect_from_another_file(saved, later, reverse):
    first = f"time,series,price,size,trade_id\n{T}0,{CALL},3.00,40,7\n{T}1,{CALL},1.50,7,8\n"
    files = [(saved(first, "a.csv"), Layout()), (saved(later, "b.csv"), Layout())]
    tape = Files(files[::-1] if reverse else files).tape()
    assert (prints(tape), said(tape)) == ([("3.00", 40, True), ("1.50", 7, False)], "")


def test_the_two_sides_of_a_trade_in_a_plain_table_are_one_trade(read, rows):
    text = f"{T}0,{CALL},3.00,40,Sell,B,M1\n{T}0,{CALL},3.00,40,Buy,A,M1\n{T}0,{CALL},3.00,40,Buy,C,M2\n"
    tape = read("time,series,price,size,side,firm,match_id\n" + text)
    assert rows(tape, "option_trades", "buyer seller") == [("A", "B"), ("C", "")]


@pytest.mark.parametrize(
    ("headings", "bid", "offer", "trade"),
    [
        ("EventType,Price,Quantity", "QUOTE BID,1.20,5", "QUOTE ASK,1.30,5", "TRADE,1.25,2"),
        ("type,value,size", "BID,1.20,5", "ASK,1.30,5", "TRADE,1.25,2"),
        ("type,price,size", "B,1.20,5", "A,1.30,5", "T,1.25,2"),
        ("side,price,size", "Bid,1.20,5", "Offer,1.30,5", "Last,1.25,2"),
        ("type,side,price,size", "Quote,B,1.20,5", "Quote,S,1.30,5", "Trade,B,1.25,2"),
        ("type,side,bid,ask,price,size", "Q,Bid,1.20,,,", "Q,Ask,0,1.30,,", "T,Ask,,,1.25,2"),
        ("type,bid,ask,last,size", "Quote,1.20,1.40,0.50,", "Quote,1.20,1.30,0.50,", "Trade,,,1.25,2"),
        ("bid,offer,price,size", "1.20,,,", ",1.30,,", ",,1.25,2"),
    ],
)
def test_quotes_by_the_side_and_trades_in_one_table(read, headings, bid, offer, trade):
    text = "".join(f"{T}{at},{CALL},CBOE,{cells}\n" for at, cells in enumerate((bid, offer, trade)))
    tape = read(f"time,symbol,exchange,{headings}\n{text}")
    assert (best(tape), prints(tape)) == ("1.20 bid, 1.30 offered", [("1.25", 2, False)])


def test_a_side_beside_a_trade_and_its_quote_says_only_which_it_met(read):
    tape = read(f"time,symbol,side,price,size,bid,ask\n{T}0,{CALL},ask,1.30,2,1.20,1.30\n")
    assert prints(tape) == [("1.30", 2, False)]


def test_an_unknown_type_among_quotes_is_no_trade_and_is_named(read):
    text = f"{T}0,{CALL},BID,1.20\n{T}1,{CALL},THEO,1.27\n{T}2,,Heartbeat,\n"
    tape = read("time,symbol,type,price\n" + text)
    assert prints(tape) == []
    assert '"type" has codes that are not known, and could change what a row means: "THEO"' in said(tape)


def test_each_side_takes_effect_at_its_own_time(read, inspect, saved):
    text = f"symbol,bid_time,bid,ask_time,ask\n{CALL},{T}0,1.20,{T}0,1.30\n{CALL},{T}2,1.25,{T}6,1.60\n"
    tape = read(text)
    assert [best(tape, parse_time(f"{T}{at}")) for at in (1, 3, 7)] == [
        "1.20 bid, 1.30 offered",
        "1.25 bid, 1.30 offered",
        "1.25 bid, 1.60 offered",
    ]
    assert inspect(saved(text))["option_quotes"] == 2


@pytest.mark.parametrize(
    ("headings", "lines", "offer"),
    [
        ("time,series,bid,ask,", ["5,1.10,", "5,1.20,", "3,1.30,", "1,1.40,"], "1.10"),
        ("time,series,bid,ask,", ["5,1.10,", "5,1.20,", "3,1.30,"], "1.20"),  # our own may be in any order
        ("time,ticker,bid,ask,", ["5,1.10,", "5,1.20,", "3,1.30,"], "1.10"),
        ("time,ticker,bid,ask,", ["3,1.30,", "5,1.10,", "5,1.20,", "1,1.40,"], "1.20"),
        ("time,ticker,bid,ask,seq", ["5,1.10,8", "5,1.20,9", "3,1.30,7"], "1.20"),
        ("time,ticker,bid,ask,seq", ["3,1.30,7", "5,1.10,9", "5,1.20,8"], "1.10"),
    ],
)
def test_which_of_two_rows_with_one_stamp_is_the_later(read, headings, lines, offer):
    text = "".join(f"{T}{line[0]},{CALL},1.00{line[1:]}\n" for line in lines)
    assert best(read(f"{headings}\n{text}")) == f"1.00 bid, {offer} offered"


def test_a_heading_may_say_whose_quote_it_is(read):
    tape = read(f"time,symbol,exchange,nbbo_bid,nbbo_ask\n{T}0,{CALL},ISE,1.00,1.10\n")
    assert list(tape.book(SERIES, DAY).streams) == ["NBBO"]
    tape = read(f"time,symbol,exchange,price,exchange_bid,exchange_ask\n{T}0,{CALL},ISE,1.10,1.00,1.10\n")
    assert nbbo(tape.book(SERIES, DAY).just_prior(NOON, tape.prints(SERIES, DAY)[0].carried).values()) is None


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [
        ("Sale Cond", "", "Z9"),
        ("condition", "I", "125"),
        ("Desk Flags", "0", "4"),
        ("is_complex", "false", "true"),
        ("Notes/Codes", "", "Ca"),
        ("Remarks", "by phone", "busted by the floor"),
        ("Multiplier", "100", "10"),
        ("Exec Type", "Trade", "X9"),
    ],
)
def test_what_is_not_understood_is_named_on_the_series_that_it_touches(read, heading, usual, odd):
    other = "SPY240119P00470000"
    tape = read(
        f"time,series,exchange,price,size,{heading}\n{T}0,{other},ISE,1.00,1,{usual}\n{T}1,{CALL},ISE,1.00,1,{odd}\n"
    )
    (warning,) = (text for text in tape.cautions_for(SERIES, "SPY") if f'"{odd}"' in text)
    assert f'"{heading}"' in warning
    assert warning not in tape.cautions_for(parse_series(other), "SPY")


def test_columns_that_change_nothing_draw_no_warning(read):
    headings = "Account,Order Type,Commission,Currency,Multiplier,Open/Close,Delta,Notes,AssetClass"
    assert (
        said(
            read(
                f"time,series,exchange,price,size,{headings}\n{T}0,{CALL},ISE,1.00,1,U1,LMT,0.65,USD,100,C,0.4,ok,OPT\n"
            )
        )
        == ""
    )


def test_a_doubt_about_a_quote_does_not_bear_on_an_earlier_trade(read):
    quotes = ((0, "1.00", ""), (5, "1.00", "Z"), (6, "1.20", ""), (7, "1.00", ""))
    text = "".join(f"{T}{at},{CALL},ISE,{bid},1.10,{code}\n" for at, bid, code in quotes)
    tape = read("time,series,exchange,bid,ask,condition\n" + text)
    counts = [
        len(tape.cautions_for(SERIES, "SPY", at)) for at in (parse_time(f"{T}3"), parse_time(f"{T}7"), NOON)
    ]
    assert counts == [0, 2, 1]


def test_a_row_marked_as_an_option_that_names_no_series_is_not_a_stocks(read):
    with pytest.raises(BadRows, match="names no series"):
        read(f"time,symbol,secType,price\n{T}0,SPY,OPT,5.70\n")


@pytest.mark.parametrize(
    ("headings", "first", "second", "cancel"),
    [
        ("Seq,Condition,OrigSeq", "1,I,0", "2,I,0", "3,CANC,1"),
        ("Seq,Condition", "1,I", "2,I", "1,CANC"),
        ("TradeNo,Cancels", "1,", "2,", "3,1"),
    ],
)
def test_a_cancel_that_gives_its_trades_number_leaves_a_like_trade_alone(
    read, headings, first, second, cancel
):
    text = "".join(f"{T}{at},{CALL},3.00,40,{cells}\n" for at, cells in enumerate((first, second, cancel)))
    tape = read(f"time,series,price,size,{headings}\n{text}")
    assert (prints(tape), said(tape)) == ([("3.00", 40, True), ("3.00", 40, False)], "")


@pytest.mark.parametrize(
    ("headings", "first", "second", "words"),
    [
        ("id,orig_id", "1,", "2,1", "names another trade"),
        ("id,status", "1,Filled", "2,Cancelled", "may cancel"),
    ],
)
def test_a_row_that_may_be_about_an_earlier_trade_is_warned_of(read, headings, first, second, words):
    text = f"{T}0,{CALL},3.00,40,{first}\n{T}1,{CALL},3.00,40,{second}\n"
    assert words in said(read(f"time,series,price,size,{headings}\n{text}"))
