"""A slim line that shows slow work going on, and leaves the rest of the window in use."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QProgressBar, QSizePolicy

from floorapp.errors import FloorappError
from floorapp.ui.kit.controls import ElidedLabel, button, label, row
from floorapp.ui.kit.worker import Cancelled
from floorapp.ui.link import DeskLink

_STEPS = 1000


def reporting(link: DeskLink) -> Callable[[Exception], None]:
    """For a job whose failure belongs in the window's banner, and whose cancelling needs no word."""

    def failed(error: Exception) -> None:
        if isinstance(error, FloorappError):
            link.said.emit("bad", str(error))
        elif not isinstance(error, Cancelled):
            raise error

    return failed


class ProgressStrip(QFrame):
    def __init__(self, what: str, cancel: Callable[[], object]) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.words, self._percent = ElidedLabel(), label(role="muted")
        self._percent.setMinimumWidth(38)
        self.bar = QProgressBar()
        self.bar.setAccessibleName(f"Progress of the {what}")
        self.bar.setFixedWidth(220)
        self.cancel_button = button("Cancel", cancel, "quiet", name=f"Cancel the {what}")
        self.setLayout(
            row((self.words, 1), self.bar, self._percent, self.cancel_button, margins=(12, 3, 6, 3))
        )
        self.hide()

    def begin(self, words: str) -> None:
        """The bar only shows that something is going on, until `reach` says how far."""
        self.words.setText(words)
        self._percent.clear()
        self.bar.setRange(0, 0)
        self.show()

    def reach(self, fraction: float) -> None:
        self.bar.setRange(0, _STEPS)
        self.bar.setValue(int(fraction * _STEPS))
        self._percent.setText(f"{int(fraction * 100)}%")
