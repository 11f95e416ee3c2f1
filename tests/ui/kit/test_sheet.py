import pytest
from PySide6.QtCore import Qt

from floorapp.ui.kit import controls
from floorapp.ui.kit.controls import column, field, panel
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet, SheetHost
from tests.ui.kit.scenes import FIRM
from tests.ui.looks import clipped, unnamed_controls, unreachable_controls

FIELDS = (
    Field("firm", "Firm", required=True),
    Field("secret", "Passphrase", "passphrase", " a "),
    Field("how", "How", "choice", "email", (("Phone", "phone"), ("Email", "email"))),
    Field("both", "Both", "check", True),
    Field("path", "File", "file"),
    Field("why", "Reason", "lines"),
)


@pytest.fixture
def host(show):
    return show(SheetHost(panel(column(field("First"), field("Second")))), 700, 400)


def test_enter_submits_and_an_error_keeps_what_was_typed(host, qtbot):
    form = host.open(Form("Tell", FIELDS))
    host.focusWidget().setText(FIRM)
    with qtbot.waitSignal(form.submitted) as sent:
        qtbot.keyClick(host.focusWidget(), Qt.Key.Key_Return)
    assert sent.args == [{"firm": FIRM, "secret": " a ", "how": "email", "both": True, "path": "", "why": ""}]
    form.set_busy()
    form.show_error("No such firm")
    assert host.focusWidget().text() == FIRM
    assert clipped(host) + unnamed_controls(host) + unreachable_controls(host) == []


def test_a_needed_field_stops_the_form(host, qtbot):
    form = host.open(Form("Tell", FIELDS))
    with qtbot.assertNotEmitted(form.submitted):
        form.submit()
    assert "Firm" in form.error.text()


def test_control_enter_submits_from_several_lines(host, qtbot):
    form = host.open(Form("Note", FIELDS[-1:]))
    with qtbot.waitSignal(form.submitted, timeout=200):
        qtbot.keyClick(host.focusWidget(), Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier)


def test_a_stray_enter_does_not_confirm_a_loss(host, qtbot):
    sheet = host.open(Sheet("Remove it?", submit="Remove", danger=True))
    with qtbot.assertNotEmitted(sheet.accepted), qtbot.waitSignal(sheet.cancelled, timeout=200):
        qtbot.keyClick(host.focusWidget(), Qt.Key.Key_Return)


def test_a_busy_sheet_neither_submits_again_nor_closes(host, qtbot):
    sheet = host.open(Sheet("Sign"))
    sheet.set_busy()
    with qtbot.assertNotEmitted(sheet.accepted):
        qtbot.keyClick(host.focusWidget(), Qt.Key.Key_Return)
        qtbot.keyClick(host.focusWidget(), Qt.Key.Key_Escape)
    assert host.top is sheet


def test_escape_closes_one_sheet_at_a_time_and_gives_the_focus_back(host, qtbot):
    second = controls.widgets_of(host.content.layout())[1]
    second.setFocus()
    form = host.open(Form("Tell", FIELDS))
    qtbot.keyClick(host.focusWidget(), Qt.Key.Key_Tab)
    host.open(Sheet("Sure?"))
    qtbot.keyClick(host.focusWidget(), Qt.Key.Key_Escape)
    assert host.focusWidget() is form.inputs["secret"]
    qtbot.keyClick(host.focusWidget(), Qt.Key.Key_Escape)
    assert host.top is None
    assert second.hasFocus()
