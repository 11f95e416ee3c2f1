"""The screen's light colours, as reportlab takes them."""

from reportlab.lib.colors import HexColor

from floorapp.palette import LIGHT

INK, MUTED, WHITE = HexColor(LIGHT.text), HexColor(LIGHT.muted), HexColor(LIGHT.surface)
RULE, WASH, NAVY = HexColor(LIGHT.edge), HexColor(LIGHT.window), HexColor("#16365c")
RED, AMBER, CREAM = HexColor(LIGHT.bad), HexColor(LIGHT.warn), HexColor(LIGHT.warn_wash)
