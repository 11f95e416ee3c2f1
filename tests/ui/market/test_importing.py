import threading

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from floorapp.feeds.library import library as library_module
from floorapp.market.source import TradeQuery
from floorapp.market.times import parse_time
from floorapp.ui.kit.table import TextTable
from floorapp.ui.market import importing
from floorapp.ui.market.watching import Watching
from tests.floods import CALL, DAY, HEADER, ROWS, TRADES, written
from tests.ui import looks
from tests.ui.driving import cells, fill, key, press, settle, text_of

ODD = f"Stamp,What,Paid,Lots\n{DAY} 10:00:01,{CALL},1.00,10\n"
ODD_COLUMNS = {
    "Column Stamp": "Time",
    "Column What": "Option series",
    "Column Paid": "Trade price",
    "Column Lots": "Trade size",
}
PLAIN = "time,series,price,size\n"
BAD = f"{PLAIN}{DAY} 10:00:01,{CALL},1.5O,1\n{DAY} 10:00:02,{CALL},1.50,1\nnever,{CALL},1.50,1\n"


def drop(window, path, text):
    path.write_text(text, encoding="utf-8")
    window.open_files([path])
    settle(window)


def trades(window):
    return window.link.desk.library.trades(TradeQuery())


def faults(widget):
    return looks.clipped(widget) + looks.unnamed_controls(widget) + looks.unreachable_controls(widget)


def test_known_files_come_in_without_a_question(window, page, tmp_path):
    assert "The desk has no market data" in text_of(page)
    window.open_files(written(tmp_path))
    settle(window)
    assert [row[:2] for row in cells(page.files.table)] == [("trades.csv", "8"), ("quotes.csv", "3")]
    assert f"{DAY} 10:00:01 to 10:00:08 ET" in text_of(page)
    assert "Imported 2 files" in text_of(window)
    assert faults(page) == []


def test_an_unknown_table_is_mapped_once_and_remembered_by_name(window, page, tmp_path):
    drop(window, tmp_path / "first.csv", ODD)
    sheet = page.host.top
    assert cells(sheet.findChild(TextTable)) == [(f"{DAY} 10:00:01", CALL, "1.00", "10")]
    assert faults(sheet) == []
    press(window, "Import")
    assert "No column is marked as the time" in sheet.error.text()
    fill(sheet, ODD_COLUMNS | {"Column Lots": "Time"})
    press(window, "Import")
    assert "Two columns are marked “Time”" in sheet.error.text()
    fill(sheet, ODD_COLUMNS | {"Remember this mapping as": "Clearing report"})
    press(window, "Import")
    drop(window, tmp_path / "second.csv", ODD.replace("10\n", "11\n"))
    assert page.host.top is None
    assert [trade.size for trade in trades(window)] == [10, 11]
    assert [one.name for one in window.link.desk.library.mappings.all()] == ["Clearing report"]
    press(window, "Mappings…")
    press(window, "Forget it")
    assert window.link.desk.library.mappings.all() == ()


def test_a_date_that_could_be_read_two_ways_is_asked_about(window, page, tmp_path):
    drop(window, tmp_path / "dates.csv", f"{PLAIN}03/04/2025 10:00:01,{CALL},1.00,1\n")
    assert page.host.top.title.text() == "Does the day or the month come first?"
    press(window, "The day")
    assert trades(window)[0].time == parse_time("2025-04-03 10:00:01")


def test_times_with_no_date_are_given_one(window, page, tmp_path):
    drop(window, tmp_path / "times.csv", f"{PLAIN}10:00:01,{CALL},1.00,1\n")
    fill(page.host.top, {"Date": "4 March"})
    press(window, "Import")
    assert "year, month and day" in page.host.top.error.text()
    fill(page.host.top, {"Date": DAY})
    press(window, "Import")
    assert trades(window)[0].time == parse_time(f"{DAY} 10:00:01")


def test_every_bad_row_is_listed_by_line_and_may_be_left_out(window, page, tmp_path):
    drop(window, tmp_path / "bad.csv", BAD)
    assert [row[0] for row in cells(page.host.top.findChild(TextTable))] == ["2", "4"]
    assert faults(page.host.top) == []
    key(window, "Escape")
    assert trades(window) == []
    drop(window, tmp_path / "bad.csv", BAD)
    press(window, "Import without them")
    assert [trade.line for trade in trades(window)] == [3]
    assert "Imported bad.csv: 1 option trade." in text_of(page)
    assert "2 rows of XYZ250321C00025000 were skipped" in " ".join(
        window.link.desk.library.imported()[0].warnings
    )


def test_a_file_that_is_not_market_data_does_not_stop_the_next(window, page, tmp_path):
    (tmp_path / "empty.csv").write_bytes(b"")
    window.open_files([tmp_path / "empty.csv", *written(tmp_path)])
    settle(window)
    assert "Imported 2 files. empty.csv" in text_of(page)


def test_a_file_can_be_read_again_in_another_zone_or_removed(window, page, tmp_path):
    drop(window, tmp_path / "trades.csv", TRADES)
    press(window, "Read again…")
    fill(page.host.top, {"Times with no zone are": "Central"})
    press(window, "Import")
    assert trades(window)[0].time == parse_time(f"{DAY} 11:00:01")
    assert window.link.desk.library.mappings.all() == ()
    press(window, "Remove")
    press(page.host.top, "Remove")
    assert trades(window) == []
    assert (tmp_path / "trades.csv").exists()


def test_a_folder_of_parquet_is_queried_where_it_lies(window, page, tmp_path):
    (folder := tmp_path / "lake").mkdir()
    pq.write_table(pa.table({"time": [f"{DAY} 10:00:01"], "series": [CALL], "price": ["1.00"]}), folder / "a")
    page.receive([folder])
    settle(window)
    assert "queried where it lies" in text_of(page)
    assert len(cells(page.trades.table)) == 1


@pytest.fixture
def held(monkeypatch):
    """Holds an import a third of the way through, as a large file would, until this is set."""
    go_on, read_tables = threading.Event(), library_module.read_tables

    def slowly(*given):
        while not go_on.wait(0.005):
            given[-1](1 / 3)
        return read_tables(*given)

    monkeypatch.setattr(library_module, "read_tables", slowly)
    monkeypatch.setattr(importing, "_READ_AT_ONCE", 0)
    yield go_on
    go_on.set()


def importing_at_the_desk(qtbot, window, path, text):
    path.write_text(text, encoding="utf-8")
    strip = importing.import_files(window.link, window.page.host, [path])
    qtbot.waitUntil(lambda: "33%" in text_of(strip), timeout=20_000)


def test_the_window_answers_keys_throughout_an_import(qtbot, window, held, tmp_path):
    importing_at_the_desk(qtbot, window, tmp_path / "large.csv", TRADES)
    window.page.ticket.setFocus()
    for letter in "sold 10 XYZ":
        QTest.keyClick(QApplication.focusWidget(), letter)
    intake = window.page.host.top
    qtbot.waitUntil(lambda: "XYZ" in intake.understood.text() and window.link.worker.idle, timeout=20_000)
    assert intake.line.text() == "sold 10 XYZ"
    assert not window.link.long_worker.idle
    held.set()
    settle(window)
    assert intake.line.hasFocus()
    assert cells(intake.matches)


def test_a_cancelled_import_leaves_nothing(qtbot, window, held, tmp_path):
    importing_at_the_desk(qtbot, window, tmp_path / "large.csv", TRADES)
    press(window, "Cancel the import")
    assert "The import was cancelled." in text_of(window)
    assert [path for path in window.link.desk.library.folder.rglob("*") if path.is_file()] == []


def test_a_late_question_waits_and_does_not_take_the_keys(qtbot, window, held, tmp_path):
    importing_at_the_desk(qtbot, window, tmp_path / "large.csv", BAD)
    window.page.ticket.setFocus(Qt.FocusReason.OtherFocusReason)
    held.set()
    settle(window)
    assert window.page.ticket.hasFocus()
    assert "large.csv is not imported yet. 2 rows cannot be read." in text_of(window)
    press(window, "Answer…")
    press(window, "Import without them")
    assert len(trades(window)) == 1


def look(window):
    window.findChild(Watching).look()
    settle(window)


def test_a_watched_folder_gives_new_files_and_the_rows_added_to_them(window, page, tmp_path):
    (folder := tmp_path / "in").mkdir()
    window.link.prefer(watched_folder=str(folder))
    settle(window)
    for count in (1, 3):
        (folder / "today.csv").write_text(HEADER + "\n".join(ROWS[:count]) + "\n")
        look(window)
        assert len(cells(page.trades.table)) == count
    press(window, "Stop watching")
    (folder / "today.csv").write_text(TRADES)
    look(window)
    assert len(trades(window)) == 3


def test_a_bad_file_in_the_watched_folder_is_reported_once_and_can_be_opened(window, page, tmp_path):
    (folder := tmp_path / "in").mkdir()
    said = []
    window.link.said.connect(lambda _, text: said.append(text))
    window.link.prefer(watched_folder=str(folder))
    settle(window)
    for more in range(3):
        (folder / "bad.csv").write_text(BAD + "never,,,\n" * more)
        look(window)
    assert len(said) == 1
    assert "bad.csv, line 2" in said[0]
    press(window, "Open")
    press(window, "Import without them")
    assert "Not imported" not in text_of(page)


def test_a_guess_is_shown_on_real_rows_and_can_be_changed(window, page, tmp_path):
    text = (
        "Time,Symbol,Expiry,Strike,Right,Exchange,Side,Price,Size,Condition,Desk Code\n"
        f"{DAY} 10:00:01,XYZ,20250321,25000,C,CBOE,Bid,1.00,10,,\n"
        f"{DAY} 10:00:02,XYZ,20250321,25000,C,ISE,Ask,1.10,5,F,Z9\n"
    )
    drop(window, tmp_path / "sides.csv", text)
    sheet = page.host.top
    read = next(one for one in sheet.findChildren(TextTable) if one.accessibleName() == "As read")
    assert cells(read) == [
        ("2", "Bid", f"{DAY} 10:00:01 ET", "XYZ 21 Mar 2025 25 Call", "CBOE", "1.00", ""),
        ("3", "Offer", f"{DAY} 10:00:02 ET", "XYZ 21 Mar 2025 25 Call", "ISE", "1.10", "non-firm"),
    ]
    assert "so 25000 is 25" in text_of(sheet)
    assert '"Desk Code" was not read' in text_of(sheet)
    assert faults(sheet) == []
    changes = {
        "Strikes are in": "Cents",
        "A quote's row has": "Both sides",
        "Times with no zone are": "Central",
    }
    fill(sheet, changes)
    settle(window)
    assert cells(read)[0][1:6] == (
        "Trade",
        f"{DAY} 11:00:01 ET",
        "XYZ 21 Mar 2025 250 Call",
        "CBOE",
        "10 at 1.00",
    )
    press(window, "Import")
    assert [(trade.series.strike, trade.size) for trade in trades(window)] == [(250, 10), (250, 5)]
