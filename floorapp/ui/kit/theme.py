"""The light and dark looks: colours, fonts and the one stylesheet."""

from dataclasses import asdict, dataclass
from functools import cache
from typing import Literal, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from floorapp.shipped import resource
from floorapp.ui.kit.stylesheet import STYLESHEET

Tone: TypeAlias = Literal["", "good", "warn", "bad", "info"]


@dataclass(frozen=True, slots=True)
class Colours:
    dark: bool
    window: str
    surface: str
    raised: str
    line: str
    edge: str
    text: str
    muted: str
    faint: str
    accent: str
    accent_hover: str
    selected: str
    good: str
    good_wash: str
    warn: str
    warn_wash: str
    bad: str
    bad_wash: str
    info: str
    info_wash: str
    bid: str
    offer: str
    series: tuple[str, ...]

    def of(self, tone: Tone) -> str:
        return {"": self.text, "good": self.good, "warn": self.warn, "bad": self.bad, "info": self.info}[tone]


# fmt: off
LIGHT = Colours(
    dark=False, window="#f1f3f6", surface="#ffffff", raised="#f5f7fa", line="#dfe3ea", edge="#b9c1cd",
    text="#18202c", muted="#566275", faint="#8590a1", accent="#1f5fd0", accent_hover="#194eae",
    selected="#e3edfd", good="#13703f", good_wash="#e3f4ea", warn="#8a5300", warn_wash="#fdf1d8",
    bad="#b92424", bad_wash="#fce8e7", info="#1a55bd", info_wash="#e8f0fd", bid="#0b7f86", offer="#7a48c4",
    series=("#3b78d8", "#d9822b", "#2f9e6e", "#c4508f", "#7d8a2a", "#2a9db8", "#a3623a", "#6b7690"),
)
DARK = Colours(
    dark=True, window="#0f131a", surface="#171c25", raised="#1f2631", line="#2a3240", edge="#465165",
    text="#e5e9f0", muted="#9ca8ba", faint="#6d798c", accent="#2f6fe0", accent_hover="#2761c9",
    selected="#1d3050", good="#5fd397", good_wash="#143023", warn="#f2b950", warn_wash="#372b12",
    bad="#ff8a82", bad_wash="#3e1c1e", info="#84b3ff", info_wash="#172740", bid="#45c8cf", offer="#bb9af7",
    series=("#6b9df0", "#eda055", "#58c596", "#e584b8", "#b3c155", "#5cc5de", "#cf9570", "#9aa5bf"),
)
# fmt: on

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


def _restyle(widget: QWidget, name: str, value: str) -> None:
    if (widget.property(name) or "") != value:
        widget.setProperty(name, value)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)
            widget.update()


def set_role(widget: QWidget, role: str) -> None:
    """Buttons: primary, danger, quiet, choice, nav. Labels: title, heading, strong, muted, detail, small,
    figure, badge. Frames: card, bar, rule. Tab bars: nav. Tables and lists: flat."""
    _restyle(widget, "role", role)


def set_tone(widget: QWidget, tone: Tone) -> None:
    _restyle(widget, "tone", tone)
