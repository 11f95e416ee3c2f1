import pypdfium2
from PySide6.QtWidgets import QApplication

from floorapp.desk.archive.verifying import verify
from tests.ui.driving import key, type_text

KEYS = ("Return", "Tab", "Down", "Shift+Down", "Esc", "Ctrl+S", "Ctrl+N", "Ctrl+I")


def put_in(window, *inputs):
    """Each is a key or a text, and counts as one input."""
    for one in inputs:
        (key if one in KEYS else type_text)(window, one)
    return len(inputs)


def focused():
    return QApplication.focusWidget().accessibleName()


def in_hand(window):
    assert window.page.host.top is None, window.page.host.top.error.text()
    return window.page.in_hand.worked


def verified_text(window):
    """Of the desk's one record."""
    desk = window.link.desk
    (path,) = (desk.folder / "records").glob("*.pdf")
    assert verify(path.read_bytes(), desk.settings.roots).valid
    with pypdfium2.PdfDocument(path.read_bytes()) as pages:
        return " ".join(" ".join(page.get_textpage().get_text_bounded() for page in pages).split())
