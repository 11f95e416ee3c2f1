"""From a spoken call to a verified record, counting the official's inputs."""

from decimal import Decimal as D

import pytest

from floorapp.rules.determination import Adjust, Bust, Stands
from floorapp.rules.request import StockLeg
from tests.desks import passphrase
from tests.ui.driving import cells, fill, key, settle, text_of
from tests.ui.intake.calling import focused, in_hand, put_in, verified_text
from tests.ui.intake.conftest import QUOTES

SIGN = ("Ctrl+S", passphrase("Official A"), "Return")
SPREAD = "bought 10 XYZ Feb 25/30 call spreads at 3.10"


def outcomes(window):
    return [row.outcome for row in in_hand(window).rows]


def test_with_data_a_call_is_one_line_enter_the_signing_key_and_a_passphrase(loaded):
    count = put_in(loaded, "sold 20 XYZ Feb 25 calls at 1.10")
    sheet = loaded.page.host.top
    assert sheet.verdict.headline.text() == "ADJUST TO 1.45"
    assert not any(entry.isVisible() for entry in sheet.fields.inputs.values())
    assert count + put_in(loaded, "Return", *SIGN) == 5  # the last is the passphrase's own Enter
    record = verified_text(loaded)
    assert all(words in record for words in ("adjusted to 1.45", "Firm A", "Firm B"))


def test_with_no_data_a_call_that_gives_the_market_and_the_parties_takes_no_more(bare):
    line = "Firm A customer sold 20 XYZ Feb 25 calls at 1.10 10:15 to mm Firm B, market was 1.60-1.70"
    assert put_in(bare, line, "Return", *SIGN) == 5
    record = verified_text(bare)
    assert "adjusted to 1.45" in record
    assert "the caller (Firm A), typed by Official A" in record


def test_with_no_data_each_thing_that_the_call_left_out_is_asked_for_in_turn(bare):
    count = put_in(bare, "sold 20 XYZ Feb 25 calls at 1.10 10:15, 1.60 bid at 1.70")
    assert bare.page.host.top.verdict.headline.text() == "AN ERROR IN PRICE"
    asked = []
    for answer in ("m", "c", "Firm B", "Firm A"):
        count += put_in(bare, "Return")
        asked.append(focused())
        count += put_in(bare, answer)
    assert asked == ["Buyer's role", "Seller's role", "Buyer's firm", "Seller's firm"]
    assert count + put_in(bare, "Return", *SIGN) == 13
    assert "adjusted to 1.45" in verified_text(bare)


def test_a_spread_goes_from_its_spoken_line_to_a_verified_record(loaded):
    count = put_in(loaded, f"{SPREAD} against another spread")
    sheet = loaded.page.host.top
    assert [row[2:4] for row in cells(sheet.matches)] == [("10 / 10", "4.10 / 1.00")]
    assert sheet.verdict.headline.text() == "ADJUST TO 2.40 DEBIT NET"
    count += put_in(loaded, "Return")
    assert outcomes(loaded) == [Adjust(D("3.40"), 10), Stands()]
    assert count + put_in(loaded, *SIGN) == 5
    assert "Firm C" in verified_text(loaded)


def test_a_spread_with_no_data_needs_one_legs_price_and_the_net_gives_the_other(bare):
    put_in(
        bare, f"Firm C customer {SPREAD} 10:16 from mm Firm B, markets were 3.00-3.10 and 0.95-1.00", "Return"
    )
    assert focused() == "The order met"
    put_in(bare, "s", "Return")
    assert focused() == "Leg 1: price"
    put_in(bare, "4.10", "Return")
    worked = in_hand(bare)
    (order,), (bought, sold) = worked.case.basis.request.orders, worked.case.basis.request.trades
    assert (order.sides, order.against, sold.price) == (("buy", "sell"), "legs", 1)
    assert (bought.buyer.firm, sold.seller.firm, sold.buyer.firm) == ("Firm C", "Firm C", "Firm B")
    assert outcomes(bare) == [Adjust(D("3.40"), 10), Stands()]


def test_legs_that_do_not_come_to_the_net_are_refused(bare):
    put_in(bare, f"customer {SPREAD} 10:16 from mm against the legs, legs at 4.10 and 1.05", "Return")
    assert "The legs come to 3.05 debit, and the line says 3.10 debit." in text_of(bare)


def test_the_buyer_of_a_put_spread_sells_its_lower_strike_and_a_sellers_limit_is_a_credit(bare):
    line = "Firm A mm bought 5 XYZ Feb 25/30 put spreads 10:16 from customer Firm C, legs at 1.00 and 5.10,"
    put_in(bare, f"{line} markets 1.00-1.05 and 4.00-4.10, against another spread, limit 4.00", "Return")
    request = in_hand(bare).case.basis.request
    assert [(one.error, one.buyer.firm) for one in request.trades] == [("sell", "Firm C"), ("buy", "Firm A")]
    assert (request.orders[0].limit, request.orders[0].contra_limit) == (None, D("-4.00"))
    assert outcomes(bare) == [Bust(5), Bust(5)]  # 4.40 less 1.00 is under the Customer's 4.00


def test_a_buy_write_of_minis_has_its_stock_leg_and_its_dollars(bare):
    line = "Firm A bd did 10 XYZ Feb 25 mini buy-writes at 24.00, stock at 25.10, 10:15, market 1.60-1.70"
    put_in(bare, f"{line.replace('did', 'bought')} from mm Firm B against another spread", "Return")
    worked = in_hand(bare)
    (order,), (row,) = worked.case.basis.request.orders, worked.rows
    assert (order.sides, order.stock) == (("sell",), StockLeg("buy", 100, D("25.10")))
    assert (row.computed.trade.price, row.computed.trade.seller.firm) == (D("1.10"), "Firm A")
    assert (row.outcome, row.dollars) == (Adjust(D("1.45"), 10), 35)


def test_prints_marked_as_legs_with_one_stamp_are_offered_together(loaded):
    put_in(loaded, "bought 10 XYZ Feb 25 calls at 4.10")
    assert [row[-1] for row in cells(loaded.page.host.top.matches)] == ["2 legs of one order", "a leg, alone"]
    put_in(loaded, "Return", "a", "Return")
    assert in_hand(loaded).case.basis.request.orders[0].sides == ("buy", "sell")


def fix_order(legs):
    sides = "552=2|54=1|453=1|448=FIRMC|452=1|204=0|54=2|453=1|448=FIRMB|452=1|529=5"
    spelled = "".join(
        f"600=XYZ|602=XYZ260220C000{k}000|603=8|624={side}|637={px}|687=10|" for k, side, px in legs
    )
    head = "8=FIX.4.4|35=AE|49=PHLX|571=T1|880=M1|442=3|167=MLEG|55=XYZ|32=10|31=3.10"
    head += "|60=20260105-15:16:00.500|30=XPHO"
    return f"{head}|555={len(legs)}|{spelled}{sides}|10=000|\n"


def test_the_legs_of_one_fix_order_are_offered_together(desk_with):
    window = desk_with(quotes=QUOTES, fills=fix_order([(25, 1, "4.10"), (30, 2, "1.00")]))
    put_in(window, "bought 10 XYZ Feb 25 calls at 4.10 against another spread", "Return")
    assert outcomes(window) == [Adjust(D("3.40"), 10), Stands()]
    assert in_hand(window).ruling.firms == ("FIRMB", "FIRMC")


def test_unmarked_prints_are_picked_as_legs_with_the_keys(desk_with):
    prints = "time,series,exchange,price,size\n" + "".join(
        f"2026-01-05 10:16:0{at},XYZ 2026-02-20 C {strike},PHLX,{price},10\n"
        for at, strike, price in ((1, 30, "1.00"), (2, 25, "4.10"))
    )
    window = desk_with(quotes=QUOTES, trades=prints)
    put_in(window, "Firm C customer bought XYZ 10:16 from mm Firm B legged", "Down", "Shift+Down", "Return")
    assert focused() == "Leg 2: side"
    put_in(window, "s", "Return")
    assert outcomes(window) == [Adjust(D("3.40"), 10), Stands()]


@pytest.mark.parametrize("met", ["another complex order", "the caller's own single legs"])
def test_a_spreads_ticket_is_corrected_whole(loaded, met):
    put_in(loaded, SPREAD)
    fill(loaded, {"The order met": met})
    put_in(loaded, "Return")
    before = in_hand(loaded).case.basis.request
    key(loaded, "Ctrl+Shift+T")
    fill(loaded, {"Reason for the correction": "Misheard"})
    put_in(loaded, "Return")
    assert "Nothing was changed." in text_of(loaded)
    fill(loaded, {"Multiplier": "10"})
    put_in(loaded, "Return")
    settle(loaded)
    after = in_hand(loaded).case.basis.request
    assert (after.orders, [trade.multiplier for trade in after.trades]) == (before.orders, [10, 10])
