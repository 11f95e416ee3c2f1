import pytest
from PySide6.QtCore import QUrl

from floorapp.shipped import manual_folder
from floorapp.ui.manual import PAGES, Manual
from floorapp.ui.pages import NAMES
from tests.ui.driving import key, settle


@pytest.mark.parametrize("screen", ["Desk", "Review", "Replay"])
def test_f1_opens_the_page_for_the_screen_in_view(window, screen):
    window.show_page(screen)
    settle(window)
    key(window, "F1")
    title = (manual_folder() / PAGES[screen]).read_text("utf-8").partition("\n")[0].lstrip("# ")
    assert window.findChild(Manual).text.toPlainText().startswith(title)


def test_every_screen_has_its_page():
    assert [name for name in NAMES if not (manual_folder() / PAGES[name]).is_file()] == []


def test_a_link_is_followed_only_inside_the_manual(qtbot):
    qtbot.addWidget(manual := Manual("Desk"))
    manual.text.anchorClicked.emit(QUrl("glossary.md"))
    manual.text.anchorClicked.emit(QUrl("https://example.invalid/panels.md"))
    assert manual.pages.currentText() == "Glossary"
