import sqlite3
from contextlib import closing

import pytest

from floorapp.desk.market_data import market_of
from floorapp.market.source import TradeQuery
from floorapp.ui.kit.table import TextTable
from tests.feeds.databases.typed import typed
from tests.servers import databases
from tests.ui.driving import cells, fill, press, settle, text_of
from tests.ui.looks import clipped, unnamed_controls, unreachable_controls
from tests.ui.settings.test_settings import AS_ADMIN, do, section

FILLS = "stamp,root,expiry,strike,right,price,size\n2025-03-04 10:00:00,XYZ,20250620,47500,C,1.10,5\n"


@pytest.fixture
def server():
    with databases.sqlite() as database:
        yield database


def test_a_database_is_added_through_the_mapping_dialog_and_then_serves_the_desk(window, server):
    sources, table = section(window, "sources"), server.load(typed(FILLS, server))
    do(window, "Add a database…", {"Name": "ticks", "Address": server.url, "Tables": "nonesuch"}, "Next")
    assert "no such table: nonesuch" in text_of(sources)
    do(window, "Add a database…", {"Tables": table}, "Next")
    sheet = window.page.host.top
    press(sheet, "Next")
    assert "No column is marked as the time" in sheet.error.text()
    fill(sheet, {"Column stamp": "Time"})
    settle(window)
    assert cells(sheet.findChildren(TextTable)[-1])[0][3] == "XYZ 20 Jun 2025 47.5 Call"
    assert clipped(sheet) + unnamed_controls(sheet) + unreachable_controls(sheet) == []
    press(sheet, "Next")
    fill(window.page.host.top, AS_ADMIN)
    press(window.page.host.top, "Save")
    assert cells(sources.table) == [("ticks", server.url, table)]
    assert clipped(sources) + unnamed_controls(sources) == []
    assert [trade.series.occ for trade in market_of(window.link.desk).trades(TradeQuery())] == [
        "XYZ250620C00047500"
    ]
    sources.table.selectRow(0)
    press(sources, "Try it")
    assert "ticks answers" in text_of(sources)
    do(window, "Remove…", AS_ADMIN, "Remove")
    assert cells(sources.table) == []


def test_a_database_that_does_not_answer_can_be_cancelled(window, server):
    with closing(sqlite3.connect(server.url.removeprefix("sqlite:///"))) as own:
        own.execute(
            "CREATE VIEW slow AS WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) "
            "SELECT max(x) FROM n"
        )
    sources = section(window, "sources")
    press(window.page, "Add a database…")
    fill(window.page.host.top, {"Name": "ticks", "Address": server.url, "Tables": "slow"})
    window.page.host.top.submit()
    assert sources.progress.isVisible()
    sources.progress.cancel_button.click()
    settle(window)
    assert (sources.progress.isVisible(), window.page.host.top) == (False, None)
