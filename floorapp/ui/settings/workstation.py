"""What is chosen for this workstation alone."""

from floorapp.ui.kit.controls import check, combo
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import Section, Setting, settings_card

_THEMES = (("As the system", "system"), ("Light", "light"), ("Dark", "dark"))


class WorkstationSection(Section):
    title = "This workstation"
    about = "These take effect at once, and only here."

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.theme, self.mute = combo("Theme", _THEMES), check("Mute the sound")
        self.theme.activated.connect(lambda _: link.prefer(theme=self.theme.currentData()))
        self.mute.clicked.connect(lambda: link.prefer(muted=self.mute.isChecked()))
        folder = Setting("Folder", about="It holds the filed records, and the market data imported here.")
        folder.show_value(str(self.desk.folder))
        self.body.addWidget(
            settings_card(
                Setting("Theme", self.theme),
                Setting("Sound", self.mute, about="A clock near its end still changes colour, and says so."),
                folder,
            )
        )
        self.body.addStretch(1)

    def refresh(self) -> None:
        self.theme.setCurrentIndex(self.theme.findData(self.link.workstation.theme))
        self.mute.setChecked(self.link.workstation.muted)
