"""Screening prints as they come. All rows are synthetic."""

import random

import pytest

from floorapp.desk.batches.gathering import ticket_for
from floorapp.desk.batches.price_test import PriceTest
from floorapp.desk.batches.screening import screen
from floorapp.desk.live.alerts import key_of
from floorapp.desk.live.following import Follower
from floorapp.desk.ruling import casework
from floorapp.feeds.library import appending
from floorapp.market.times import SECOND, iso, parse_time
from floorapp.rules.request import Request, Timeline
from tests.desks import new_desk
from tests.floods import CALL, DAY, NOW, PUT, QUOTES, append, fix_line

TEN = parse_time(f"{DAY} 10:00:00")


@pytest.fixture
def desk(home, monkeypatch):
    monkeypatch.setattr(appending, "READ_WHOLE", 0)
    with new_desk(home, NOW, officials=["Official A"]) as made:
        yield made


@pytest.fixture
def folder(tmp_path):
    (made := tmp_path / "in").mkdir()
    (made / "quotes.csv").write_text(QUOTES)
    (made / "fix.log").write_text(fix_line(0, 0, price="2.55") + fix_line("00", 0.5, price="2.55"))
    return made


@pytest.fixture
def follower(desk, folder):
    made = Follower(desk, folder)
    assert made.look().alerts == []
    return made


def said(news):
    return [(alert.title, alert.detail) for alert in news.alerts]


def test_a_likely_error_is_found_as_it_comes_and_after_a_restart(desk, folder, follower):
    append(folder / "fix.log", fix_line(1, 1) + fix_line(2, 2, price="2.50"))
    news = follower.look()
    assert said(news) == [("XYZ Mar 25 C", "sold 10 at 1.00, 1.50 under 2.50")]
    assert news.latest == parse_time(f"{DAY} 09:45:00")
    assert Follower(desk, folder).look().alerts == news.alerts
    assert follower.look(dismissed={news.alerts[0].key}).alerts == []


def test_a_burst_is_one_item_and_a_later_error_is_another(folder, follower):
    for number, (second, series) in enumerate([(1, CALL), (2, PUT), (20, CALL), (200, CALL)], 1):
        append(folder / "fix.log", fix_line(number, second, series, "0.05"))
        news = follower.look()
    assert [alert.title for alert in news.alerts] == ["XYZ Mar 25 C", "3 likely errors"]
    assert news.alerts[1].detail == "Firm A, XYZ, from 10:00:01"


def test_an_alert_goes_when_its_trade_is_cancelled_or_has_a_case(desk, folder, follower):
    append(folder / "fix.log", fix_line(1, 1) + fix_line(2, 100, size=20))
    assert len(follower.look().alerts) == 2
    append(folder / "fix.log", fix_line(3, 280, more="150=H|19=E1"))
    (left,) = follower.look().alerts
    trade = ticket_for(left.flagged[0].trade, "sell")
    assert trade.size == 20
    casework.open_case(desk, "Official A", Request("harmonized-2022", "PHLX", (trade,), Timeline(desk.now())))
    assert follower.look(new_cases=True).alerts == []


def test_a_print_that_came_ahead_of_its_quotes_is_judged_again_by_them(folder, follower):
    append(folder / "fix.log", fix_line(1, 5) + fix_line(2, 5, PUT, "1.05"))
    assert [alert.title for alert in follower.look().alerts] == ["XYZ Mar 25 C"]
    moved = [f"{DAY} 10:00:04,{CALL},{exchange},1.00,1.10\n" for exchange in ("CBOE", "ISE")]
    append(folder / "quotes.csv", "".join(moved) + f"{DAY} 10:00:04,{PUT},CBOE,2.00,2.10\n")
    assert [alert.title for alert in follower.look().alerts] == ["XYZ Mar 25 P"]


def test_prints_on_other_exchanges_legs_and_files_that_are_not_watched_raise_nothing(desk, folder, follower):
    header = "time,series,exchange,price,size,condition\n"
    (folder / "more.csv").write_text(
        f"{header}{DAY} 10:00:01,{CALL},ISE,1,1,\n{DAY} 10:00:01,{CALL},PHLX,1,1,MLET\n"
    )
    (folder.parent / "old.csv").write_text(f"{header}{DAY} 10:00:02,{CALL},PHLX,1,1,\n")
    desk.library.add(folder.parent / "old.csv")
    assert follower.look().alerts == []


def test_screening_as_they_come_finds_what_screening_the_whole_day_finds(desk, folder, follower):
    draw, time = random.Random(15), TEN + SECOND
    (trades := folder / "trades.csv").write_text("time,series,exchange,price,size\n")
    for _ in range(25):
        for _ in range(draw.randint(1, 8)):
            time += draw.randint(1, 6) * SECOND
            bid, row = draw.choice([100, 100, 150]), f"{iso(time)},{draw.choice([CALL, PUT])}"
            if draw.random() < 0.6:
                market = f"{bid / 100},{(bid + draw.choice([10, 10, 90])) / 100}"
                append(folder / "quotes.csv", f"{row},{draw.choice(['CBOE', 'CBOE', 'ISE'])},{market}\n")
            else:
                append(trades, f"{row},PHLX,{draw.choice(['0.50', '1.05', '2.60'])},1\n")
        news = follower.look()
    test = PriceTest("harmonized-2022")
    whole = screen(desk.library.tapes_by_series(test.sight()), test).flagged
    assert len(whole) > 5
    assert {key_of(each.trade): each for alert in news.alerts for each in alert.flagged} == {
        key_of(each.trade): each for each in whole
    }
