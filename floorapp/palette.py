"""The colours of the light and dark looks. The record is painted in the light ones."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Tone: TypeAlias = Literal["", "good", "warn", "bad", "info"]

OUTCOME_TONES: dict[str, Tone] = {"adjust": "info", "bust": "bad", "stands": "good", "undecided": "warn"}
LEVEL_TONES: dict[str, Tone] = {
    "theoretical": "info",
    "threshold": "bad",
    "adjusted": "good",
    "average": "warn",
}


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
