from pathlib import Path
from zipfile import ZipFile

import pytest

from floorapp.desk.archive.bundle_checking import verify_bundle
from floorapp.market.clock import ManualClock
from tests import desks, panels
from tests.ui import looks
from tests.ui.driving import cells, fill, key, press, settle, text_of

FORMATS = Path(__file__).parents[2] / "formats"
OVERTURNED, STOOD, OPEN = (f"PHLX-2004-00000{number}" for number in (1, 2, 3))


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    with panels.panel_desk(tmp_path_factory.mktemp("archive")) as desk:
        panels.overturned(desk)
        panels.ruled(desk, "phlx-2004/30-cents-stands")
        desks.open_case(desk, "pcx-2003/limit-allows-it")
    return desk.folder, desk.clock


@pytest.fixture
def window(open_window, filled):
    window = open_window(*filled)
    window.show_page("Archive")
    settle(window)
    return window


@pytest.fixture
def deskless(open_window, home):
    def opened(path):
        window = open_window(home, ManualClock(0))
        window.open_files([path])
        settle(window)
        return window

    return opened


def found(window, fields):
    press(window, "Clear the search")
    fill(window, fields)
    window.page.filters.setFocus()
    key(window, "Return")
    return sorted(row[1] for row in cells(window.page.cases))


def test_each_field_narrows_the_search(window):
    assert found(window, {"Class": "xyz", "From": "2004"}) == [OVERTURNED, STOOD, OPEN]
    assert found(window, {"To": "2003"}) == found(window, {"Firm": "Firm Z"}) == []
    assert found(window, {"Official": "member e"}) == [OVERTURNED]
    assert found(window, {"Rulebook": "pcx-2003"}) == [OPEN]
    assert found(window, {"Outcome": "stands"}) == [STOOD]
    assert found(window, {"Ground": "price", "Status": "overturned"}) == [OVERTURNED]
    assert found(window, {"Words": "market was fast"}) == [OVERTURNED]
    found(window, {"From": "June"})
    assert 'From: "June" is not a date' in text_of(window)


def test_a_long_list_is_read_a_page_at_a_time(window, monkeypatch):
    for module in ("floorapp.desk.archive.listing", "floorapp.ui.archive.page"):
        monkeypatch.setattr(f"{module}.PAGE", 2)
    assert len(found(window, {})) == 2
    press(window, "Older")
    assert (len(cells(window.page.cases)), window.page.older.isEnabled()) == (1, False)


def test_the_charts_count_the_cases_that_match(window):
    window.page.tabs.setCurrentIndex(1)
    settle(window)
    charts = window.page.charts
    assert (charts.tiles.figure("Cases"), charts.tiles.figure("Changed on review")) == ("3", "1")
    fill(window, {"Outcome": "stands"})
    assert (
        charts.outcomes.accessibleDescription()
        == "adjust: 0; bust: 0; stands: 1; other: 0; not ruled: 0; superseded: 0"
    )
    assert looks.clipped(window.page) == looks.unnamed_controls(window.page) == []


def test_the_archive_closes_during_an_exam(window):
    for sitting in (True, False):
        window.link.exam = sitting
        window.link.exam_changed.emit()
        assert (window.page.cases.isVisible(), "Closed during" in text_of(window)) == (not sitting, sitting)


def test_a_case_opens_read_only_with_its_records_and_its_likes(window):
    window.page.cases.choose(OVERTURNED)
    press(window, "Open the case")
    assert f"{OVERTURNED}: bust; overturned 2 to 1: the trade stands" in text_of(window)
    window.page.pane.tabs.setCurrentIndex(2)
    settle(window)
    assert [row[0].split()[0] for row in cells(window.page.pane.precedents.table)] == [STOOD]
    press(window, "The panel's record…")
    assert f"{OVERTURNED}-review.pdf" in text_of(window)
    press(window, "Done")
    press(window, "Back to the list")
    assert window.page.cases.isVisible()


def test_a_span_is_exported_as_a_bundle(window, tmp_path):
    press(window, "Export for a regulator…")
    fill(window, {"First day": "2004-06", "Save as": str(tmp_path / "out.zip"), "Passphrase": "a wrong one"})
    press(window, "Export")
    assert "passphrase" in window.page.host.top.error.text()
    fill(window, {"Passphrase": desks.passphrase("Official A")})
    press(window, "Export")
    assert "Exported 2 cases" in window.banner.text()
    assert verify_bundle(tmp_path / "out.zip", window.link.desk.settings.roots).valid


def test_with_no_desk_a_record_shows_its_case_and_is_genuine_once_its_root_is_given(deskless):
    window = deskless(FORMATS / "panel-1.pdf")
    assert window.page.verdict.text() == "! Issuer not confirmed"
    assert "Decided on review: overturned 2 to 1" in text_of(window)
    assert "is busted" in window.page.view.verdict.text()
    press(window, "Check against a root.pem…")
    fill(window, {"Root certificate": str(FORMATS / "panel-1.pdf")})
    press(window, "Check")
    assert "certificate" in window.page.host.top.error.text()
    fill(window, {"Root certificate": str(FORMATS / "panel-1.pem")})
    press(window, "Check")
    assert window.page.verdict.text() == "✓ Genuine"
    assert looks.clipped(window.page) == looks.unnamed_controls(window.page) == []


def test_the_records_tab_pushes_no_other_out_of_sight(deskless):
    tabs = deskless(FORMATS / "panel-1.pdf").bar.tabs
    assert tabs.tabRect(0).left() >= 0
    assert tabs.tabRect(tabs.count() - 1).right() <= tabs.width()


def test_a_rulings_record_shows_the_case_as_it_was_signed(deskless, tmp_path):
    with ZipFile(FORMATS / "bundle-1.zip") as bundle:
        window = deskless(Path(bundle.extract(f"cases/{OVERTURNED}/ruling.pdf", tmp_path)))
    assert window.page.view.verdict.text().startswith(
        "The trade of 20 XYZ 17 Jul 2004 25 Call at 1.10 is busted"
    )
    assert "Official B (Floor Official, options)" in text_of(window)


@pytest.mark.parametrize("spoil", [lambda pdf: pdf + b"\n% more", lambda pdf: pdf[:2000]])
def test_a_changed_record_is_not_genuine(deskless, tmp_path, spoil):
    (tmp_path / "changed.pdf").write_bytes(spoil((FORMATS / "panel-1.pdf").read_bytes()))
    window = deskless(tmp_path / "changed.pdf")
    assert window.page.verdict.text() == "✗ Not genuine"
    assert "Intact: no" in text_of(window)


def test_with_no_desk_a_bundle_lists_its_cases_and_opens_each(deskless):
    window = deskless(FORMATS / "bundle-1.zip")
    assert (window.page.verdict.text(), "Complete: yes" in text_of(window)) == (
        "! Issuer not confirmed",
        True,
    )
    window.page.cases.choose(OVERTURNED)
    window.page.cases.setFocus()
    key(window, "Return")
    assert cells(window.page.panel.votes)[1][:3] == ("Member E", "Uphold (dissent)", "yes")
