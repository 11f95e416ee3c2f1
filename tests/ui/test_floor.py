"""Workstations on one PostgreSQL, when it is slow to agree on the time or is not there at all."""

import pytest

from floorapp.cases.log import acts
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.case_files import open_case_file
from floorapp.desk.workstation import Workstation, write_workstation
from floorapp.market.clock import ShiftedClock, WallClock
from floorapp.market.times import MINUTE, SECOND
from floorapp.records.vault import Cost
from floorapp.rules.request import PARTIES
from tests.desks import ADMIN, WORKED, passphrase
from tests.postgres import postgres_server, postgres_url, private_keyring  # noqa: F401
from tests.ui.driving import cells, key, press, settle, type_text

MAKERS = WORKED / "phlx-2004" / "rested-offer-adjusts-to-tp.toml"


@pytest.fixture
def desk(home, postgres_url):  # noqa: F811
    write_workstation(home, Workstation(store=postgres_url))
    with roster.set_up(home, "PHLX", "Administrator", ADMIN, cost=Cost.QUICK) as desk:
        roster.enrol(desk, ADMIN, "Official A", passphrase("Official A"))
        yield desk


def test_a_case_opened_elsewhere_comes_into_the_queue_unasked(desk, open_window, home, qtbot):
    window = open_window(home, WallClock())
    number = open_case_file(desk, "Official A", MAKERS).number
    qtbot.waitUntil(lambda: window.page.queue.numbers() == [number], timeout=60_000)


def test_a_workstation_whose_clock_is_off_says_so_and_keeps_the_servers_time(desk, open_window, home):
    window = open_window(home, ShiftedClock(WallClock(), -5 * MINUTE))
    assert "behind the server's" in window.status.store_banner.text()
    assert window.link.now() > window.clock.now() + 4 * MINUTE


def test_while_the_server_is_away_the_clocks_run_on_and_nothing_typed_is_lost(
    desk,
    open_window,
    home,
    postgres_server,  # noqa: F811
):
    worked = open_case_file(desk, "Official A", MAKERS)
    casework.record(desk, worked, "Official A", acts.Told(PARTIES, "error", desk.now()))
    window = open_window(home, ShiftedClock(WallClock()))
    key(window, "Ctrl+E")
    type_text(window, "Rang the buyer")
    with postgres_server.away():
        press(window, "Add it")
        assert "The clocks run on" in window.status.store_banner.text()
        assert window.page.host.top.values() == {"text": "Rang the buyer"}
        window.clock.shift += 10 * MINUTE + SECOND
        settle(window)
        assert window.page.strip.countdowns[1].remaining.text() == "ended"
        window.clock.shift = 0
    settle(window)
    assert window.status.store_banner.text() == ""
    press(window, "Add it")
    assert cells(window.page.view.tabs.log)[0][2] == "Note: Rang the buyer"
