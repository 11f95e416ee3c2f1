from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.desk.intake import matching, opening
from floorapp.desk.intake.call import Call
from floorapp.desk.intake.filling import as_typed
from floorapp.desk.intake.form import Typed
from floorapp.rules.request import StockLeg
from floorapp.shipped import resource
from tests.desks import new_desk
from tests.ui.intake.conftest import QUOTES, TRADES

A = "Official A"
WHOLE = "Firm A customer sold 20 XYZ Feb 25 calls at 1.10 10:15 to mm Firm B"


@pytest.fixture
def desk(home):
    with new_desk(home, now="2026-01-05 10:17:00", officials=[A]) as made:
        yield made


def load(desk, *tables):
    for at, text in enumerate(tables):
        (path := desk.folder / f"{at}.csv").write_text(text)
        desk.library.add(path)


def hear(desk, line, **typed):
    return Call(desk, A).hear(Typed(desk.now(), line, **typed))


@pytest.mark.parametrize(
    ("line", "doubt"),
    [
        ("Firm B sold 20 XYZ Feb 25 calls at 1.10", "The data has Firm B as the buyer"),
        ("sold 20 XYZ Feb 25 calls at 1.10 on ISE", "the data has PHLX, and the line says ISE"),
        ("sold 7 XYZ Feb 25 calls at 1.10 10:15", "The market moved in that minute"),
        ("bought 7 XYZ Feb 25 calls at 170.00 10:14:20", "over 19 times the offer of 1.70"),
        (
            "sold 5 XYZ Feb 25/35 call spreads at 1.00 10:15:01",
            "The nearest that it has: XYZ 20 Feb 2026 30 Call",
        ),
        ("sold 20 XYZ Feb 25 calls at 1.10, market 1.70-1.60", "is crossed"),
        ("sold 20 XYZ Feb 25 calls at 1.15 10:15", "One that fits the rest is at 1.10"),
    ],
)
def test_what_the_data_puts_in_doubt_is_asked_about(desk, line, doubt):
    load(desk, QUOTES, TRADES)
    assert doubt in hear(desk, line).doubts[0].text


def test_a_print_of_another_day_is_not_taken_for_todays_in_silence(desk):
    load(desk, TRADES.replace("2026-01-05", "2026-01-02"))
    assert "not today's" in hear(desk, WHOLE).doubts[0].text
    assert hear(desk, f"{WHOLE} on 1/2/26").doubts == []


def test_a_limit_that_the_line_gives_to_nobody_is_the_one_customers_or_is_asked_about(desk):
    assert hear(desk, f"{WHOLE} limit 1.05").entered.request.trades[0].seller.limit is not None
    assert "Whose is the limit" in hear(desk, f"{WHOLE.replace('mm', 'customer')} limit 1.05").doubts[0].text


def test_a_firms_last_role_is_offered_and_not_assumed(desk):
    opening.open_ticket(desk, A, hear(desk, WHOLE).entered)
    (doubt,) = hear(desk, "Firm A sold 5 XYZ Feb 25 calls at 1.10 10:15 to mm").doubts
    assert doubt.text.startswith("Firm A last traded as a customer")


def test_a_wide_market_by_word_of_mouth_cannot_show_the_ten_seconds_before(desk):
    assert hear(desk, f"{WHOLE}, market 1.60-4.00").so_far.headline == "NEEDS THE THEORETICAL PRICE"


def test_a_print_is_found_among_more_than_one_search_holds(desk, monkeypatch):
    monkeypatch.setattr(matching, "_MOST_SIFTED", 2)
    load(desk, TRADES)
    assert [one.size for one in hear(desk, "sold XYZ Feb 25 calls at 1.65").picked] == [5]


def test_two_prints_in_one_series_are_no_order(desk):
    load(desk, TRADES)
    prints = [match[0] for match in hear(desk, "sold XYZ Feb 25 calls").matches if len(match) == 1]
    assert "different series" in hear(desk, "sold XYZ Feb 25 calls", picked=tuple(prints[:2])).lack.text


def test_the_stock_leg_and_the_net_limit_of_a_fix_order_come_from_its_fill(desk):
    legs = (
        "600=XYZ|602=XYZ260220C00025000|603=8|624=2|637=1.10|687=10|600=XYZ|609=CS|624=1|637=25.10|687=1000"
    )
    head = (
        "8=FIX.4.4|35=8|49=PHLX|37=O1|17=E1|150=F|442=3|167=MLEG|55=XYZ|54=1|40=2|44=24.05|32=10|31=24|204=0"
    )
    load(desk, f"{head}|60=20260105-15:15:00.500|30=XPHO|555=2|{legs}|10=000|\n")
    order = hear(desk, "sold 10 XYZ Feb 25 calls to mm against another spread").entered.request.orders[0]
    assert (order.stock, order.limit) == (StockLeg("buy", 1000, Decimal("25.10")), Decimal("24.05"))


def test_the_verdict_so_far_reads_the_other_strikes_where_the_rule_does(home):
    with new_desk(home, now="2004-10-12 12:32:00", exchange="PCX", officials=[A]) as desk:
        for path in resource("samples").glob("6-*.gz"):
            desk.library.add(path)
        heard = hear(desk, "mm bought 100 MNO Nov 45 calls at a nickel from bd")
        assert (
            heard.so_far.headline
            == opening.open_ticket(desk, A, heard.entered).ruling.words.upper()
            == "BUST"
        )


def test_a_correction_shows_the_cases_own_typed_market_and_can_replace_it(desk):
    worked = opening.open_ticket(desk, A, hear(desk, f"{WHOLE}, market 1.60-1.70").entered)
    line, values = as_typed(worked.case.basis.request, 0)
    typed, call = Typed(desk.now(), line, values), Call(desk, A, worked)
    assert call.hear(typed).so_far.headline == "ADJUST TO 1.45"
    heard = call.hear(
        replace(typed, by_hand={**values, "bid": "1.80", "offer": "1.90", "reason": "Misheard"})
    )
    assert (heard.doubts, heard.so_far.headline) == ([], "ADJUST TO 1.65")
    assert opening.correct(desk, worked, A, 0, heard.entered).ruling.words == "adjust to 1.65"
