"""The light and dark looks in the window: its fonts, its palette and the one stylesheet."""

from dataclasses import asdict
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from floorapp.palette import DARK, LIGHT, Colours
from floorapp.palette import Tone as Tone
from floorapp.shipped import resource
from floorapp.ui.kit.stylesheet import STYLESHEET

_FONTS = ("Inter-Regular.ttf", "Inter-SemiBold.ttf", "Fallback.ttf")


def colours() -> Colours:
    """Ask at each painting: the theme can change while the window is open."""
    return DARK if QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT


@cache
def _families() -> list[str]:
    loaded = (QFontDatabase.addApplicationFont(str(resource("fonts", name))) for name in _FONTS)
    return list(
        dict.fromkeys(name for one in loaded for name in QFontDatabase.applicationFontFamilies(one)[:1])
    )


def font(pixels: int = 13, strong: bool = False) -> QFont:
    made = QFont(_families())
    made.setPixelSize(pixels)
    made.setWeight(QFont.Weight.DemiBold if strong else QFont.Weight.Normal)
    made.setFeature(QFont.Tag("tnum"), 1)
    made.setFeature(QFont.Tag("calt"), 0)  # or Inter would draw a typed -> or 1x2 as other signs
    made.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return made


def app_icon() -> QIcon:
    return QIcon(str(resource("icons", "floorapp.png")))


def apply_theme(app: QApplication, name: str = "system") -> None:
    """`light`, `dark`, or `system`, which goes on following the workstation."""
    if app.property("theme") is None:
        app.setStyle("Fusion")
        app.setFont(font())
        app.setWindowIcon(app_icon())
        app.styleHints().colorSchemeChanged.connect(lambda _: apply_theme(app, app.property("theme")))
    app.setProperty("theme", name)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if name == "dark" or (name != "light" and system_is_dark) else LIGHT
    sheet = STYLESHEET.substitute(asdict(chosen), icons=resource("icons").as_posix())
    if sheet != app.styleSheet():
        app.setPalette(_palette(chosen))
        app.setStyleSheet(sheet)


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.raised), QColor(chosen.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for roles, colour in (
        (texts, chosen.text),
        ((role.Base, role.ToolTipBase), chosen.surface),
        ((role.AlternateBase,), chosen.raised),
        ((role.Highlight,), chosen.selected),
        ((role.Accent,), chosen.accent),
        ((role.Link,), chosen.info),
        ((role.PlaceholderText,), chosen.faint),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(chosen.faint))
    return palette


def restyle(widget: QWidget, name: str, value: str | bool) -> None:
    """Sets a property that the stylesheet selects on."""
    if (widget.property(name) or None) != (value or None):
        widget.setProperty(name, value)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)
            widget.updateGeometry()
            widget.update()


def set_role(widget: QWidget, role: str) -> None:
    """Buttons: primary, danger, quiet, choice. Labels: title, heading, strong, muted, detail, small,
    figure, badge. Frames: card, bar, rule. Tab bars: nav. Tables and lists: flat."""
    restyle(widget, "role", role)


def set_tone(widget: QWidget, tone: Tone) -> None:
    restyle(widget, "tone", tone)
