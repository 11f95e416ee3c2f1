import pytest

from floorapp.desk import timestamps
from floorapp.desk.admin.timestamps import set_service
from floorapp.desk.ruling import signing
from floorapp.market.times import MINUTE
from tests import panels
from tests.desks import ADMIN
from tests.stamping import time_service
from tests.ui.driving import fill, press, settle, text_of
from tests.ui.settings.test_settings import AS_ADMIN, do, section

STANDS = "phlx-2004/30-cents-stands"


@pytest.fixture
def service(tmp_path):
    with time_service(tmp_path / "service") as service:
        yield service


def finished(window):
    window.page.section.worker.wait()
    settle(window)
    return text_of(window)


def test_administrator_names_tests_and_trusts_a_service_then_renews_the_archive(window, service):
    desk = window.link.desk
    worked = panels.ruled(desk, STANDS)
    desk.clock.instant += MINUTE
    section(window, "timestamps")
    do(window, "Change the timestamp service", {"Address": service.url} | AS_ADMIN, "Save")
    press(window, "Test the timestamp service")
    assert "not a trusted one" in finished(window)
    do(window, "Trust it…", AS_ADMIN, "Trust")
    assert "Time root (SHA-256" in finished(window)
    assert "Timestamped: 0 of 1" in text_of(window)
    do(window, "Renew the timestamps of the archive", {"Administrator's passphrase": "a guess"}, "Renew")
    assert "passphrase is wrong" in finished(window)
    fill(window, AS_ADMIN)
    press(window.page.host.top, "Renew")
    assert "Timestamped: 1 of 1 signed records. Renew before 2089-12-31." in finished(window)

    window.open_files([signing.file_record(desk, worked)])
    settle(window)
    assert all(words in text_of(window) for words in ("✓ Genuine", "✓ Timestamped: yes", "ET by Time"))


def test_window_stamps_by_itself_once_the_service_is_back(window, service):
    desk, stamper = window.link.desk, window.link.stamper
    set_service(desk, ADMIN, service.url, authority=service.root)
    service.fault = "down"
    record = panels.ruled(desk, STANDS).case.signed.record
    section(window, "timestamps")
    assert all(words in finished(window) for words in ("Waiting for the service: 1", "503"))
    assert timestamps.words(desk, record) == "Not timestamped yet."
    service.fault = ""
    stamper.try_now()  # as it does each minute
    assert "Timestamped: 1 of 1" in finished(window)
    assert (stamper.trouble, timestamps.words(desk, record).endswith("by Time.")) == ("", True)
