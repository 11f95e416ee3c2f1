"""Live files in the real window. All rows are synthetic."""

import pytest

from floorapp.desk.archive import verifying
from floorapp.market.times import parse_time
from floorapp.ui.desk.likely_errors import LikelyErrors
from floorapp.ui.market.freshness import Freshness, freshness
from floorapp.ui.market.watching import Watching
from tests.desk.outbox.servers import Mailbox, address, reports_in, set_up_sending
from tests.desks import passphrase
from tests.floods import DAY, PUT, QUOTES, append, fix_line
from tests.ui import looks
from tests.ui.driving import cells, fill, key, press, settle, text_of


@pytest.fixture
def log(window, page, tmp_path):
    """The desk has the morning's quotes, and follows a drop copy."""
    (quotes := tmp_path / "quotes.csv").write_text(QUOTES)
    (made := tmp_path / "drop-copy.log").write_text(fix_line(0, 0, price="2.55"))
    page.receive([quotes])
    page.files.watch_file(made)
    settle(window)
    window.findChild(Watching).look()
    settle(window)
    window.show_page("Desk")
    return made


def open_the_likely_error(qtbot, window):
    """Nothing asks for the look: the window takes it by itself."""
    qtbot.waitUntil(lambda: "Likely errors (1)" in text_of(window), timeout=30_000)
    window.findChild(LikelyErrors).list.setFocus()
    key(window, "Return")


def test_a_line_appended_to_a_fix_log_ends_as_a_signed_ruling_in_each_firms_mail(
    qtbot, window, log, tmp_path
):
    desk = window.link.desk
    with Mailbox(tmp_path) as mailbox:
        set_up_sending(desk, mailbox, tmp_path / "engine")
        append(log, fix_line(1, 1, more="150=F|880=M1") + fix_line(2, 1, more="150=F|880=M1", bought=True))
        open_the_likely_error(qtbot, window)
        press(window, "Open the case")
        key(window, "Ctrl+S")
        fill(window.page.host.top, {"Passphrase": passphrase("Official A")})
        press(window, "Sign")
        qtbot.waitUntil(lambda: len(mailbox.received) == 2, timeout=30_000)
    for firm in ("Firm A", "Firm B"):
        (message,) = mailbox.to(address(firm))
        assert "2.35" in message.get_body().get_content()  # the bid of 2.50, less 0.15
        (record,) = (part.get_content() for part in message.iter_attachments())
        assert verifying.verify(record, [desk.settings.root.encode()]).valid
    (report,) = reports_in(next((tmp_path / "engine").glob("*.fix")))
    assert report["31"] == "2.35"
    qtbot.waitUntil(lambda: "Likely errors" not in text_of(window), timeout=30_000)


def test_a_burst_opens_as_one_request_filled_in(qtbot, window, log):
    append(log, fix_line(1, 1) + fix_line(2, 1.5, price="2.50") + fix_line(3, 2, PUT, "0.05"))
    open_the_likely_error(qtbot, window)
    sheet = window.page.host.top
    assert (sheet.firm.text(), sheet.classes.text()) == ("Firm A", "XYZ")
    assert looks.clipped(sheet) + looks.unnamed_controls(sheet) == []
    fill(sheet, {"Role of the other party": "market maker"})
    press(window, "Find the trades")
    press(window, "Open the case")
    assert [row[7] for row in cells(window.page.view.trades.trades.table)] == [
        "adjust to 2.35",
        "adjust to 0.85",
    ]
    assert "newer than the desk's data, which ends at 09:45:00 ET" in text_of(window)


def test_a_watched_file_that_goes_missing_is_a_fault_in_view(window, page, log):
    assert window.findChild(Freshness).text() == "data 20 min old"
    log.unlink()
    window.show_page("Market")
    window.findChild(Watching).look()
    settle(window)
    assert window.findChild(Freshness).text() == "data 20 min old: a fault"
    assert "drop-copy.log is not there" in text_of(page)
    press(window, "Stop watching")
    assert "fault" not in window.findChild(Freshness).text()


@pytest.mark.parametrize(
    ("latest", "said"),
    [
        (f"{DAY} 12:29:01.5", ("data 12:29:01", "")),
        (f"{DAY} 12:29:00", ("data 1 min old", "warn")),
        (f"{DAY} 09:30:00", ("data 3 h old", "warn")),
        ("2025-03-03 16:00:00", ("data of 2025-03-03", "warn")),
    ],
)
def test_data_more_than_a_minute_old_is_a_warning(latest, said):
    assert freshness(parse_time(latest), parse_time(f"{DAY} 12:30:00")) == said
