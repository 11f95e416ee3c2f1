"""From a trade to a signed ruling, through the window."""

import pytest
from PySide6.QtWidgets import QApplication

from floorapp.desk.archive.verifying import verify
from floorapp.market.clock import ManualClock
from floorapp.market.times import MINUTE, SECOND, parse_time
from floorapp.records.pages import page_count, page_text
from floorapp.shipped import resource
from tests.desks import new_desk, passphrase
from tests.ui.driving import enter, fill, key, open_the_phlx_sample, press, settle, text_of, type_text

A, B = "Official A", "Official B"
ODD_FIRM = "<b>=1+1 Ünal 株式会社"


def filed(window):
    desk = window.link.desk
    (path,) = (desk.folder / "records").glob("*.pdf")
    return path.read_bytes(), verify(path.read_bytes(), desk.settings.roots)


@pytest.fixture
def loaded(open_window, home):
    """An empty desk with the day's data, 75 seconds after a customer sold 20 XYZ calls at 1.10."""
    with new_desk(home, now="2004-06-08 10:16:15") as desk:
        for path in resource("samples").glob("1-*.gz"):
            desk.library.add(path)
    return open_window(home, desk.clock)


def test_a_real_cboe_call_stands_and_is_signed(open_window, home, vendor_files):
    with new_desk(home, now="2016-06-01 12:35:00", exchange="CBOE") as desk:
        window = open_window(home, desk.clock)
    window.open_files([vendor_files / "cboe" / "UnderlyingOptionsTrades_2016-06-01.csv"])
    settle(window)
    table = window.page.trades.table
    assert table.choose_where(lambda one: (one.size, one.time) == (50, parse_time("2016-06-01 12:31:41.850")))
    press(window, "Begin a case on this trade")
    key(window, "Ctrl+I")
    fill(window, {"Error": "sold", "Buyer's role": "market maker", "Seller's role": "broker-dealer"})
    fill(window, {"Buyer's firm": "Firm A", "Seller's firm": "Firm B"})
    press(window, "Open the case")
    assert window.page.in_hand.worked.ruling.figures.name == "harmonized-2015"
    view = window.page.view
    assert [
        view.tiles.figure(name) for name in ("Trade", "Theoretical Price", "Off by", "Minimum amount")
    ] == ["1.70", "1.55", "-0.15", "0.25"]
    press(window, "Stands: sign")
    enter(window, passphrase(A))
    pdf, verified = filed(window)
    assert verified.valid
    assert "50 VIX 8 Jun 2016 13 Call at 1.70 stands" in " ".join(page_text(pdf, 0).split())


def test_a_sample_is_busted_by_two_signers_once_its_countdown_expires(open_window, home):
    window = open_window(home, ManualClock(parse_time("2026-12-21 09:00:00")))
    open_the_phlx_sample(window)
    press(window, "Tell the parties")
    press(window, "Log it")
    strip = window.page.strip
    assert (strip.countdowns[1].remaining.text(), strip.primary.isEnabled()) == ("30:00", False)
    window.clock.advance(30 * MINUTE)
    settle(window)
    assert not strip.primary.isEnabled()
    window.clock.advance(SECOND)
    settle(window)
    assert strip.countdowns[1].remaining.text() == "ended"
    press(window, "Bust: sign")
    enter(window, "not the passphrase")
    assert "passphrase" in window.page.host.top.error.text()
    enter(window, "practice")
    assert "Signature 2 of 2" in text_of(window)
    enter(window, "practice")
    pdf, verified = filed(window)
    assert [signer.name for signer in verified.checked.signers] == [
        "Practice Official A",
        "Practice Official B",
    ]
    assert verified.reworked.reproduced
    assert verified.problems == ("This is a PRACTICE record, not a real ruling.",)
    assert all("PRACTICE" in page_text(pdf, page) for page in range(page_count(pdf)))
    assert not (home / "store.sqlite").exists()


def test_first_launch_sets_up_a_desk_with_its_officials(open_window, home):
    window = open_window(home, ManualClock(parse_time("2026-12-21 09:00:00")))
    press(window, "Set up this desk")
    fill(
        window,
        {
            "Exchange": "Cboe (",
            "Administrator's name": "Administrator A",
            "Passphrase": "pewter lantern orchard vex",
            "The same again": "long enuff",
        },
    )
    press(window, "Next")
    assert "The two passphrases differ." in text_of(window)
    fill(window, {"The same again": "pewter lantern orchard vex"})
    press(window, "Next")
    fill(window, {"Official's name": A, "Passphrase": passphrase(A), "The same again": passphrase(A)})
    press(window, "Enrol")
    press(window, "Finish")
    enter(window, passphrase(A))
    assert (window.real.desk.settings.exchange, window.real.actor) == ("CBOE", A)


def test_a_typed_ticket_with_no_data_asks_for_the_price_and_updates_as_it_is_answered(window):
    window.clock.instant = parse_time("2025-01-08 10:17:00")
    enter(window, "Firm A mm bought 20 XYZ Feb 25 calls at 4.00 10:15 from mm Firm B")
    assert "needs the Theoretical Price" in window.page.queue.item(0).text()
    enter(window, "2.7O")
    assert '"2.7O" is not a price' in text_of(window)
    key(window, "Ctrl+A")
    enter(window, "2.70")
    assert window.page.strip.primary.text() == "Adjust to 2.85: sign"


def test_a_ticket_is_corrected_with_a_reason(loaded):
    enter(loaded, "Firm B customer sold 20 XYZ Jul 25 calls at 1.10 10:15 to specialist Firm A")
    key(loaded, "Ctrl+Shift+T")
    fill(loaded, {"Seller's role": "ROT", "Reason for the correction": "Misheard"})
    press(loaded, "Correct it")
    assert "needs which price came first" in loaded.page.queue.item(0).text()
    key(loaded, "F2")
    key(loaded, "1")
    assert "is adjusted to 1.60" in text_of(loaded)


def test_a_firms_name_reads_as_typed_in_the_window_the_notices_and_the_record(loaded):
    type_text(loaded, "Firm B customer sold 20 XYZ Jul 25 calls at 1.10 10:15 to specialist")
    key(loaded, "Ctrl+I")
    fill(loaded, {"Buyer's firm": ODD_FIRM})
    press(loaded, "Open the case")
    assert f"Buyer: {ODD_FIRM} (specialist)" in text_of(loaded)
    key(loaded, "Ctrl+P")
    press(loaded, "Copy")
    assert QApplication.clipboard().text().startswith(f"To: {ODD_FIRM} (specialist)")
    key(loaded, "Esc")
    press(loaded, "Consent…")
    enter(loaded, "bust")
    press(loaded, "Bust: sign")
    enter(loaded, passphrase(A))
    assert ODD_FIRM in page_text(filed(loaded)[0], 0)
    assert loaded.link.desk.settings.members[ODD_FIRM.casefold()].role == "specialist"
