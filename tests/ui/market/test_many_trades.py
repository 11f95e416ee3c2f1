import pytest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from floorapp.desk.archive import verifying
from floorapp.desk.ruling import signing
from tests.desks import passphrase
from tests.floods import DAY, written
from tests.ui import looks
from tests.ui.driving import cells, fill, key, press, settle, text_of, type_text


@pytest.fixture
def page(page, window, tmp_path):
    page.receive(written(tmp_path))
    settle(window)
    return page


@pytest.fixture
def panel(window, page):
    press(window, "One request for many trades…")
    fill(page.host.top, {"Firm in error": "Firm A"})
    press(window, "Find the trades")
    press(window, "Open the case")
    return window.page.view.trades


def test_a_search_finds_trades_with_the_cancelled_one_in_view(window, page):
    page.trades.words.setFocus()
    type_text(window, "xyz 25 call")
    key(window, "Return")
    assert [(row[3], row[-2]) for row in cells(page.trades.table)] == [
        *(("9", ""), ("8", ""), ("7", "cancelled"), ("5", ""), ("10", ""))
    ]
    page.trades.table.choose_where(lambda trade: trade.size == 10)
    press(window, "Begin a case on this trade")
    assert window.page.host.top.line.text().startswith("10 XYZ250321C00025000 at 1.00")


def test_screening_lists_the_failing_trades_one_key_from_a_case(window, page):
    page.tabs.setCurrentWidget(page.screening)
    press(window, "Screen the trades")
    assert "7 trades screened under harmonized-2022: 3 flagged, 2 undecided." in text_of(page)
    assert cells(page.screening.table)[0][6:] == ("sold too low", "2.50", "1.50", "0.40")
    page.screening.table.setFocus()
    key(window, "Return")
    assert "10 XYZ250321C00025000 at 1.00" in window.page.host.top.line.text()


def test_the_request_says_what_it_lacks_and_what_it_left_out(window, page):
    press(window, "One request for many trades…")
    sheet = page.host.top
    assert looks.clipped(sheet) + looks.unnamed_controls(sheet) == []
    fill(sheet, {"Asked at (ET)": "11:00"})
    press(window, "Find the trades")
    assert "still to come" in sheet.error.text()
    fill(sheet, {"Asked at (ET)": "10:04"})
    press(window, "Find the trades")
    assert "side in error in 2 trades" in sheet.error.text()
    assert sheet.side.hasFocus()
    fill(sheet, {"Side in error": "sold too low"})
    press(window, "Find the trades")
    assert "Left out: 1 trade on ISE." in text_of(page.host.top)
    press(window, "Back")
    assert page.host.top is sheet


def test_the_table_sorts_and_filters_and_a_row_shows_its_tree(window, panel):
    table = panel.trades.table
    table.sort_by(4, descending=True)
    assert [row[4] for row in cells(table)] == ["20", "10", "5", "2", "1"]
    fill(panel, {"Outcome": "Adjusted"})
    assert "2 of 5 trades · 30 contracts · $2,850" in text_of(panel)
    panel.trades.search.setFocus()
    type_text(window, "put")
    key(window, "Return")
    assert [row[0] for row in cells(table)] == ["2"]
    table.choose(1)
    settle(window)
    assert "The trade of 20 XYZ 21 Mar 2025 25 Put at 2.00 is adjusted to 1.25" in text_of(window)


def test_totals_show_by_outcome_and_by_firm(window, panel):
    press(panel, "Totals")
    assert cells(panel.totals.outcomes)[0] == ("Adjusted", "2", "30", "$2,850.00")
    assert cells(panel.totals.firms)[1] == ("Firm B", "3", "1", "0", "1", "1", "-$1,350.00")


def test_the_other_exchanges_counts_can_make_it_a_significant_market_event(window, panel):
    press(panel, "Market event")
    assert "No Significant Market Event" in text_of(panel)
    assert looks.clipped(panel) + looks.unnamed_controls(panel) == []
    panel.meter.entries["penalty"].setFocus()
    type_text(window, "30,000,000")
    key(window, "Return")
    assert "This is a Significant Market Event" in text_of(panel)
    assert window.page.in_hand.worked.ruling.final


def test_a_batch_goes_through_the_window_to_one_signing(window, panel, tmp_path):
    press(panel, "Undecided (2)")
    assert cells(panel.questions.table) == [("2", "Theoretical Price", "QRS 21 Mar 2025 40 Call, sells")]
    assert looks.clipped(panel) + looks.unnamed_controls(panel) == []
    panel.questions.box.entry.setFocus()
    type_text(window, "4.00")
    key(window, "Return")
    assert cells(panel.questions.table) == []
    press(window, "Sign the ruling")
    fill(window.page.host.top, {"Passphrase": passphrase("Official A")})
    press(window, "Sign")
    key(window, "Escape")
    desk, worked = window.link.desk, window.page.in_hand.worked
    verified = verifying.verify(signing.record_of(desk, worked), [desk.settings.root.encode()])
    assert (verified.valid, len(verified.checked.signers)) == (True, 1)
    assert [row.words for row in verified.reworked.worked.rows] == [
        *("adjust to 2.35", "adjust to 1.25", "stands", "adjust to 3.70", "adjust to 3.70")
    ]
    press(panel, "Export CSV…")
    dialog = panel.findChild(QFileDialog)
    dialog.findChild(QLineEdit).setText(str(tmp_path / "busts.csv"))
    dialog.accept()
    settle(window)
    assert "Saved 4 trades in busts.csv." in text_of(panel)
    assert (tmp_path / "busts.csv").read_text(encoding="utf-8-sig").count(f",{DAY},") == 4
