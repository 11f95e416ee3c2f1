import csv
import io
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from floorapp.cases.evidence import dump_tape, excerpt
from floorapp.cases.log import acts
from floorapp.desk.batches.exports import changes_as_csv, export_changes
from floorapp.desk.batches.gathering import Lacking, gather
from floorapp.desk.batches.totals import open_questions, totals_by_firm, totals_by_outcome
from floorapp.desk.market_data import evidence_from
from floorapp.desk.ruling import casework
from floorapp.errors import BadInput
from floorapp.inputs.market_section import wanted_for
from floorapp.market.times import parse_time
from floorapp.rules.request import Role
from tests.desks import new_desk, sign
from tests.floods import CALL, DAY, HEADER, NOW, PUT, QUOTES, TRADES, UNQUOTED, scope, stock

BARE = "time,series,exchange,price,size\n"
ROLES = {"firm": None, "role_in_error": Role.BROKER_DEALER, "other_role": Role.MARKET_MAKER}


@pytest.fixture
def desk(home):
    with new_desk(home, NOW, officials=["Official A"]) as made:
        yield made


def opened(desk, **changes):
    batch = gather(desk, scope(**changes))
    return batch.open_case(desk, "Official A")


def answer(desk, worked, question, value):
    return casework.record(
        desk, worked, "Official A", acts.Answered(question.ask.key, value, "", question.answer_for)
    )


def test_a_request_covers_the_firms_standing_trades_on_this_exchange(desk, tmp_path):
    stock(desk, tmp_path)
    batch = gather(desk, scope(firm="firm  a"))
    assert [(trade.size, trade.error) for trade in batch.request.trades] == [
        (10, "sell"),
        (20, "buy"),
        (5, "sell"),
        (1, "sell"),
        (2, "sell"),
    ]
    assert batch.notes == ("Left out: 1 trade later cancelled.", "Left out: 1 trade on ISE.")


def test_classes_and_the_span_narrow_it_with_both_ends_included(desk, tmp_path):
    stock(desk, tmp_path)
    span = {"start": parse_time(f"{DAY} 10:00:02"), "end": parse_time(f"{DAY} 10:00:04")}
    assert [trade.size for trade in gather(desk, scope(**span)).request.trades] == [20, 5, 1]
    narrowed = gather(desk, scope(classes=frozenset(["qrs"]), routed=True, unasked=True)).request
    assert [(trade.size, trade.routed) for trade in narrowed.trades] == [(1, True), (2, True)]
    assert narrowed.timeline.requested_by == "official"


def test_sound_trades_may_be_left_out_but_not_those_with_no_price_yet(desk, tmp_path):
    stock(desk, tmp_path)
    assert [trade.size for trade in gather(desk, scope(only_failing=True)).request.trades] == [10, 20, 1, 2]


def test_with_no_firm_the_price_test_gives_the_side_and_roles_are_never_guessed(desk, tmp_path):
    stock(desk, tmp_path, f"{BARE}{DAY} 10:00:01,{CALL},PHLX,1.00,1\n{DAY} 10:00:02,{PUT},PHLX,2.00,1\n")
    for given, lacking in (({}, "role_in_error"), ({"role_in_error": Role.CUSTOMER}, "other_role")):
        with pytest.raises(Lacking, match="in 2 trades") as refused:
            gather(desk, scope(firm=None, **given))
        assert refused.value.key == lacking
    sold, bought = gather(desk, scope(**ROLES)).request.trades
    assert (sold.error, sold.seller.role, sold.buyer.role) == ("sell", "broker-dealer", "market-maker")
    assert (bought.error, bought.buyer.role, bought.seller.role) == ("buy", "broker-dealer", "market-maker")


def test_a_side_that_nothing_shows_is_asked_for(desk, tmp_path):
    stock(desk, tmp_path, f"{BARE}{DAY} 10:00:01,{UNQUOTED},PHLX,1.00,1\n")
    with pytest.raises(Lacking, match="side in error in 1 trade"):
        gather(desk, scope(**ROLES))
    assert gather(desk, scope(side="sell", **ROLES)).request.trades[0].error == "sell"


def test_equal_rows_of_two_files_are_kept_with_a_warning_until_one_file_is_chosen(desk, tmp_path):
    stock(desk, tmp_path)
    (tmp_path / "copy.csv").write_text(HEADER + TRADES.splitlines()[1])
    desk.library.add(tmp_path / "copy.csv")
    batch = gather(desk, scope())
    assert len(batch.request.trades) == 6
    assert "Two files have an equal row for 1 trade" in batch.notes[-1]
    assert len(gather(desk, scope(source="trades.csv")).request.trades) == 5


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"firm": "Firm Z"}, "no trade on PHLX that names Firm Z"),
        ({"end": 0}, "ends before it begins"),
        ({"requested": parse_time(f"{DAY} 10:00:03")}, "before the last of its trades"),
    ],
)
def test_a_request_that_makes_no_sense_says_why(desk, tmp_path, changes, cause):
    stock(desk, tmp_path)
    with pytest.raises(BadInput, match=cause):
        gather(desk, scope(**changes))


def test_evidence_gathered_in_parts_is_the_evidence_gathered_at_once(desk, tmp_path):
    stock(desk, tmp_path)
    for name, text in {
        "stock.csv": "time,symbol,exchange,bid,ask\n" + f"{DAY} 10:00:00,XYZ,NYSE,26,26.1\n" * 2,
        "more.csv": f"time,series,exchange,bid,ask\n{DAY} 09:45:00,{PUT},CBOE,1.05,1.10\n",
    }.items():
        (tmp_path / name).write_text(text)
        desk.library.add(tmp_path / name)
    request = gather(desk, scope()).request
    whole = excerpt(desk.library.tape(wanted_for(request)), request)
    assert len(whole.tables["underlying_quotes"]) == 2
    assert dump_tape(evidence_from(desk.library, request, quotes_at_once=1)) == dump_tape(whole)


def test_many_trades_keep_the_other_strikes_where_a_series_has_no_bid(desk, tmp_path):
    strikes = {20: "0,0.05", 25: "0,0.05", 30: "0,0.05"}
    quotes = "time,series,exchange,bid,ask\n" + "".join(
        f"{DAY} 09:45:00,XYZ250321C000{strike}000,CBOE,{quote}\n" for strike, quote in strikes.items()
    )
    stock(desk, tmp_path, BARE + f"{DAY} 10:00:01,XYZ250321C00030000,PHLX,0.05,1\n" * 60, quotes)
    worked = opened(desk, rulebook="phlx-2004", side="buy", **ROLES)
    assert all("no-bid" in row.computed.grounds for row in worked.rows)


def test_totals_add_up_by_outcome_and_by_firm(desk, tmp_path):
    stock(desk, tmp_path)
    rows = opened(desk).rows
    assert [(each.name, each.trades, each.contracts, each.dollars) for each in totals_by_outcome(rows)] == [
        ("adjust", 2, 30, 1350 + 1500),
        ("stands", 1, 5, 0),
        ("undecided", 2, 3, 0),
    ]
    assert [(each.name, each.trades, each.dollars) for each in totals_by_firm(rows)] == [
        ("Firm A", 5, 2850),
        ("Firm B", 3, -1350),
        ("Firm C", 2, -1500),
    ]


def test_one_answer_settles_every_trade_of_its_series(desk, tmp_path):
    stock(desk, tmp_path)
    worked = opened(desk)
    (question,) = open_questions(worked.rows)
    assert (question.needed, question.scope) == ("Theoretical Price", "QRS 21 Mar 2025 40 Call, sells")
    worked = answer(desk, worked, question, "4.00")
    assert [row.words for row in worked.rows[3:]] == ["adjust to 3.70"] * 2
    assert open_questions(worked.rows) == []


def test_customers_limits_are_asked_by_series_or_all_at_once_as_market_orders(desk, tmp_path):
    rows = (f"{DAY} 10:00:01,{series},PHLX,0.10,1\n" for series in (CALL, CALL, PUT))
    stock(desk, tmp_path, BARE + "".join(rows), QUOTES)
    worked = opened(desk, **ROLES | {"other_role": Role.CUSTOMER})
    every, calls, puts = open_questions(worked.rows)
    assert (every.trades, calls.trades, puts.trades) == ((0, 1, 2), (0, 1), (2,))
    assert [row.outcome.name for row in answer(desk, worked, calls, "0.10").rows] == [
        *("bust", "bust", "undecided")
    ]
    assert [choice.value for choice in every.ask.choices] == ["market"]


def test_the_export_lists_only_busts_and_adjustments_and_says_if_they_are_signed(desk, tmp_path):
    stock(desk, tmp_path, TRADES.replace("Firm C", "=Firm C"))
    worked = opened(desk, classes=frozenset(["XYZ"]))
    first, second = csv.DictReader(io.StringIO(changes_as_csv(worked).decode("utf-8-sig")))
    wanted = "Status", "Series", "Ruling", "Contracts", "Adjusted price", "Dollars to the buyer"
    assert [first[name] for name in wanted] == ["not signed", CALL, "adjust", "10", "2.35", "-1350.00"]
    assert second["Seller"] == "'=Firm C"
    assert export_changes(sign(desk, worked, "Official A"), tmp_path / "out.xlsx") == 2
    rows = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()
    second = dict(zip(rows[0], rows[2], strict=True))
    assert (second["Status"], second["Seller"]) == ("signed", "=Firm C")
    assert Decimal(str(second["Adjusted price"])) == Decimal("1.25")


def test_a_stop_order_is_busted_with_the_trade_that_set_it_off(desk, tmp_path):
    stock(desk, tmp_path)
    worked = opened(desk)
    assert "triggered_by" in [ask.key for step in worked.rows[2].computed.steps for ask in step.asks]
    with pytest.raises(BadInput, match="not the number of an earlier trade"):
        casework.record(desk, worked, "Official A", acts.Answered("triggered_by", "4", "", (2,)))
    worked = casework.record(desk, worked, "Official A", acts.Answered("triggered_by", "1", "", (2,)))
    assert worked.rows[2].words == "bust"
