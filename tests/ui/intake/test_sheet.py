"""Nothing on a ticket is guessed, and nothing typed is lost."""

import pytest
from PySide6.QtWidgets import QApplication

from floorapp.cases.log import acts
from floorapp.market.times import MINUTE, parse_time
from floorapp.ui.kit.theme import apply_theme
from tests.desks import new_desk, passphrase
from tests.rules import made_up
from tests.ui.driving import fill, press, settle, text_of
from tests.ui.intake.calling import focused, in_hand, put_in, verified_text
from tests.ui.looks import clipped, unnamed_controls

SOLD = "sold 20 XYZ Feb 25 calls at 1.10"
WHOLE = "Firm A customer sold 20 XYZ Feb 25 calls at 1.10 10:15 to mm Firm B"


def numbers(window):
    return [one.number for one in window.link.desk.store.open_cases(window.link.now())]


def test_a_trade_that_has_a_case_offers_that_case_first(loaded):
    put_in(loaded, SOLD, "Return", "Ctrl+N", SOLD)
    (first,) = numbers(loaded)
    assert f"Case {first} already holds this trade" in text_of(loaded)
    put_in(loaded, "Return", "Return")
    assert (in_hand(loaded).number, numbers(loaded), loaded.link.drafts.get("ticket")) == (first, [first], {})
    put_in(loaded, "Ctrl+N", SOLD, "Return")
    press(loaded, "Open a second case")
    assert len(numbers(loaded)) == 2


def test_a_rulebook_that_the_intake_never_heard_of_goes_to_a_verified_record(open_window, home, monkeypatch):
    made_up.add_rulebook(monkeypatch)
    with new_desk(home, now="2030-03-05 10:17:00", exchange="BOX") as desk:
        window = open_window(home, desk.clock)
    put_in(window, f"{WHOLE.replace('Feb', 'Apr')}, market 1.60-1.70")
    assert window.page.host.top.countdown.remaining.text() == "05:00"
    put_in(window, "Return", "Ctrl+S", passphrase("Official A"), "Return")
    assert all(words in verified_text(window) for words in ("Toy Rule 7", "adjusted to 1.60"))


def test_a_price_with_no_point_draws_a_question_in_the_line_and_in_a_field(bare):
    put_in(bare, f"{WHOLE}, market was 160-1.70")
    assert "The line has 160: is it 160.00, or 1.60?" in text_of(bare)
    press(bare, "It is 1.60")
    assert bare.page.host.top.line.text().endswith("market was 1.60-1.70")
    fill(bare, {"Offer just prior": "170"})
    put_in(bare, "Return")
    assert (focused(), numbers(bare)) == ("It is 1.70", [])
    put_in(bare, "Return")
    assert in_hand(bare).ruling.words == "adjust to 1.45"


def test_a_price_that_misses_a_print_offers_the_prints(loaded):
    put_in(loaded, "sold 20 XYZ Feb 25 calls at 110 10:15", "Return", "Return")
    assert in_hand(loaded).ruling.words == "adjust to 1.45"


@pytest.mark.parametrize(
    ("slip", "offered"), [("XZY Feb 25", "XYZ"), ("XYZ Feb 26", "XYZ 20 Feb 2026 25 Call")]
)
def test_a_slip_in_a_symbol_offers_the_near_ones(loaded, slip, offered):
    put_in(loaded, f"sold 20 {slip} calls at 1.10 10:15", "Return")
    assert "The desk's data has nothing in" in text_of(loaded)
    assert focused() == offered
    put_in(loaded, "Return")
    assert in_hand(loaded).ruling.title == "XYZ 20 Feb 2026 25 Call"


def test_words_that_were_not_read_are_asked_about(loaded):
    put_in(loaded, f"{SOLD} or so", "Return")
    assert '"or" was not understood' in text_of(loaded)
    assert (focused(), numbers(loaded)) == ("Leave it out", [])


def test_the_desks_data_outranks_the_callers_market_and_the_log_keeps_their_word(loaded):
    put_in(loaded, f"{SOLD}, market was 2.00-2.10", "Return")
    assert "shows 1.60 bid, 1.70 offered" in text_of(loaded)
    assert focused() == "Go by the data"
    put_in(loaded, "Return")
    worked = in_hand(loaded)
    assert worked.ruling.words == "adjust to 1.45"
    assert "was 2.00 bid, 2.10 offered" in worked.case.last(acts.Noted).text


def test_half_a_market_is_never_taken_for_the_whole(bare):
    put_in(bare, WHOLE)
    fill(bare, {"Bid just prior": "1.60"})
    put_in(bare, "Return")
    assert (focused(), numbers(bare)) == ("Offer just prior", [])


def test_a_role_that_the_fill_contradicts_is_asked_about(loaded):
    put_in(loaded, f"bd {SOLD}")
    assert "the data has customer, and the line says broker-dealer" in text_of(loaded)


def test_a_firm_that_nobody_knows_is_passed_over_with_enter(bare):
    put_in(bare, f"customer {SOLD} 10:15 to mm", "Return")
    assert focused() == "Buyer's firm"
    put_in(bare, "Return")
    assert (in_hand(bare).ruling.firms, in_hand(bare).ruling.needs) == ((), "the Theoretical Price")


def test_what_a_print_filled_in_is_taken_back_when_the_line_moves_on(loaded):
    put_in(loaded, "XYZ Feb 25 calls at 1.65", "Ctrl+I")
    exchange = loaded.page.host.top.fields.inputs["exchange"]
    assert exchange.text() == "CBOE"
    put_in(loaded, "5")
    assert exchange.text() == "PHLX"


def test_the_call_is_stamped_at_the_first_key_and_its_time_is_corrected_only_with_a_reason(loaded):
    put_in(loaded, "s")
    loaded.clock.advance(4 * MINUTE)
    put_in(loaded, SOLD[1:], "Ctrl+I")
    assert loaded.page.host.top.fields.inputs["asked_at"].text() == "2026-01-05 10:17:00"
    fill(loaded, {"Asked at (ET)": "10:15:40", "Seller's limit": "1.1O"})
    put_in(loaded, "Return")
    assert 'Seller\'s limit: "1.1O" is not a price' in text_of(loaded)
    fill(loaded, {"Seller's limit": ""})
    put_in(loaded, "Return")
    assert focused() == "Reason for the correction"
    put_in(loaded, "The phone log", "Return")
    assert in_hand(loaded).case.timeline.requested == parse_time("2026-01-05 10:15:40")


def test_a_half_typed_ticket_outlasts_esc_a_second_call_and_quitting(loaded, open_window, home):
    put_in(loaded, "customer bought 7 XYZ Feb 30", "Ctrl+I")
    fill(loaded, {"Buyer's firm": "Firm D"})
    put_in(loaded, "Esc", "Ctrl+N", SOLD, "Return")
    loaded.clock.advance(MINUTE)
    loaded.close()
    window = open_window(home, loaded.clock)
    press(window, next(line for line in text_of(window).splitlines() if line.startswith("Unfinished")))
    sheet = window.page.host.top
    assert (sheet.line.text(), sheet.fields.inputs["buyer.firm"].text()) == (
        "customer bought 7 XYZ Feb 30",
        "Firm D",
    )
    assert sheet.typed.stamp == parse_time("2026-01-05 10:17:00")
    press(window, "Discard this ticket")
    assert window.link.drafts.get("ticket") == {}


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_the_sheet_fits_a_small_display_and_names_its_controls(loaded, theme):
    apply_theme(QApplication.instance(), theme)
    put_in(loaded, "bought 10 XYZ Feb 25/30 call spreads at 3.10 hmm", "Ctrl+I")
    settle(loaded)
    sheet = loaded.page.host.top
    assert clipped(sheet) + unnamed_controls(sheet) == []
