"""Says above every page that something has not gone out."""

from PySide6.QtWidgets import QPushButton

from floorapp.ui.kit.controls import button, set_button_text
from floorapp.ui.link import DeskLink
from floorapp.ui.outbox.sender import Sender


def outbox_button(link: DeskLink) -> QPushButton:
    """It starts the sending, and is hidden while nothing waits."""
    sender = Sender.of(link)
    made = button("Outbox", lambda: link.page_wanted.emit("Settings", "sending"), "danger", name="Outbox")

    def show() -> None:
        set_button_text(made, f"{len(sender.waiting):,} not sent")
        made.setVisible(bool(sender.waiting))

    sender.changed.connect(show)
    made.hide()
    return made
