"""When the program itself goes wrong, or cannot start."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

from floorapp.ui.kit.drafts import FILE
from floorapp.ui.mishaps import LOG_FILE
from tests.desks import open_case
from tests.ui.driving import key, press, show_case, type_text

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only there does Qt use the system's libraries")


def test_an_unexpected_error_keeps_the_work_and_offers_a_report_with_nothing_of_the_case(window, home):
    show_case(window, open_case(window.link.desk, "1-phlx-bust").number)
    key(window, "Ctrl+E")
    type_text(window, "Half a note")
    note = window.page.host.top
    note.set_busy()
    try:
        raise RuntimeError("Firm" + " B sold")
    except RuntimeError as error:
        window.survive(error)
    assert "Half a note" in (home / FILE).read_text()
    press(window, "See the report")
    report = window.page.host.top.text.toPlainText()
    assert "builtins.RuntimeError" in report
    assert report in (home / LOG_FILE).read_text("utf-8")
    assert not any(private in report for private in ("Firm B", "Half a note", str(Path(__file__).parent)))
    key(window, "Esc")
    press(window, "Add it")
    assert window.page.in_hand.worked.case.log[-1].act.text == "Half a note"


def started(prelude="", **environment):
    code = f"{prelude}\nfrom floorapp.cli.main import run\nrun()"
    return subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )


def qt_that_needs(folder, part, library):
    """A copy of PySide6, made of links, in which one part asks for a library that no system has."""
    real, copy = Path(importlib.util.find_spec("PySide6").origin).parent, folder / "PySide6"
    for step in Path(part).parts:
        copy.mkdir()
        for entry in real.iterdir():
            if entry.name != step:
                (copy / entry.name).symlink_to(entry)
        real, copy = real / step, copy / step
    copy.write_bytes(real.read_bytes().replace(library.encode(), f"{library[:-1]}9".encode()))
    return f"import sys; sys.path.insert(0, {str(folder)!r})"


@on_linux
@pytest.mark.parametrize(
    ("part", "library"),
    [("Qt/lib/libQt6Gui.so.6", "libEGL.so.1"), ("Qt/plugins/platforms/libqxcb.so", "libxcb-cursor.so.0")],
)
def test_a_missing_system_library_is_named_with_how_to_install_it(tmp_path, part, library):
    ran = started(qt_that_needs(tmp_path, part, library), QT_QPA_PLATFORM="xcb", DISPLAY="")
    assert ran.returncode == 1
    assert f"needs the system library {library[:-1]}9" in ran.stderr
    assert "apt install" in ran.stderr
    assert "Traceback" not in ran.stderr


@on_linux
def test_a_display_that_cannot_be_used_gives_advice_and_no_abort():
    ran = started(QT_QPA_PLATFORM="no-such-platform")
    assert ran.returncode == 1
    assert "The window cannot be opened" in ran.stderr
