"""The screen's light colours, as reportlab takes them."""

from reportlab.lib.colors import Color, HexColor

from floorapp.palette import LIGHT, Tone

INK, MUTED, FAINT, WHITE = map(HexColor, (LIGHT.text, LIGHT.muted, LIGHT.faint, LIGHT.surface))
RULE, LINE, WASH, NAVY = map(HexColor, (LIGHT.edge, LIGHT.line, LIGHT.window, "#16365c"))
RED, AMBER, CREAM, BID, OFFER = map(
    HexColor, (LIGHT.bad, LIGHT.warn, LIGHT.warn_wash, LIGHT.bid, LIGHT.offer)
)


def ink(tone: Tone) -> Color:
    return HexColor(LIGHT.of(tone)) if tone else NAVY


def wash(tone: Tone) -> Color:
    return HexColor(getattr(LIGHT, f"{tone}_wash")) if tone else WASH
