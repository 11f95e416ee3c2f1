import pytest

from floorapp.ui.kit.theme import apply_theme


@pytest.fixture
def show(qapp, qtbot):
    apply_theme(qapp, "light")

    def shown(widget, width=700, height=500):
        qtbot.addWidget(widget)
        widget.resize(width, height)
        with qtbot.waitActive(widget):
            widget.show()
            widget.activateWindow()
        return widget

    return shown
