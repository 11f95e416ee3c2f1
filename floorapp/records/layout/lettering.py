"""Plain text on a PDF page: its fonts, its width, its line breaks. Nothing here reads markup."""

import re
import threading
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from io import BytesIO
from itertools import groupby

from reportlab.lib.colors import Color
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from floorapp.records.layout.inks import INK
from floorapp.shipped import resource

REGULAR, BOLD, FALLBACK = "Inter-Regular", "Inter-SemiBold", "Fallback"

# reportlab shares each font between documents, so only one may be drawn at a time.
FONT_LOCK = threading.RLock()

_ACCENTED = re.compile(".[\u0300-\u036f\u3099\u309a]+")


@dataclass(frozen=True, slots=True)
class Style:
    size: float
    font: str = REGULAR
    colour: Color = INK
    spacing: float = 1.36

    @property
    def leading(self) -> float:
        return self.size * self.spacing


Placed = tuple[float, float, str, Style, float]  # as the arguments of `write`


@cache
def _load_font(name: str) -> TTFont:
    font = TTFont(name, str(resource("fonts", f"{name}.ttf")))
    pdfmetrics.registerFont(font)
    return font


def new_canvas(out: BytesIO, size: tuple[float, float]) -> Canvas:
    """Starts in our own font, since reportlab's default would be named in the file but not embedded."""
    _load_font(REGULAR)
    return Canvas(out, size, invariant=1, lang="en-US", initialFontName=REGULAR)  # type: ignore[arg-type]


@lru_cache(maxsize=65536)
def _glyph(letter: str, font: str) -> tuple[str, float] | None:
    """The font that has this letter, and the letter's width at size one."""
    # reportlab writes a wrong text map beyond the basic plane, and an invisible letter could hide something.
    if ord(letter) > 0xFFFF or unicodedata.category(letter).startswith("C"):
        return None
    for name in (font, FALLBACK):
        face = _load_font(name).face
        if face.charToGlyph.get(ord(letter)):
            return name, face.charWidths[ord(letter)] / 1000
    return None


@lru_cache(maxsize=8192)
def _runs(text: str, font: str) -> tuple[tuple[str, str, float], ...]:
    """Each stretch of one font: the font, the letters as shown, and their width at size one."""
    glyphs = [(letter, *glyph) for letter in _shown(text, font) if (glyph := _glyph(letter, font))]
    stretches = [(name, list(run)) for name, run in groupby(glyphs, key=lambda glyph: glyph[1])]
    return tuple((name, "".join(g[0] for g in run), sum(g[2] for g in run)) for name, run in stretches)


def _shown(text: str, font: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    text = _ACCENTED.sub(lambda found: unicodedata.normalize("NFC", found[0]), re.sub(r"[\t\r\n]", " ", text))
    return "".join(letter if _glyph(letter, font) else f"[U+{ord(letter):04X}]" for letter in text)


@lru_cache(maxsize=8192)
def _width(text: str, font: str) -> float:
    return sum(width for _, _, width in _runs(text, font))


def width_of(text: str, style: Style) -> float:
    return style.size * _width(text, style.font)


def wrap(text: str, style: Style, width: float) -> list[str]:
    """Breaks at line ends and spaces, and inside a word only if it is wider than a line."""
    if text.isprintable() and width_of(text, style) <= width:
        return [text.rstrip(" ")]
    lines = []
    for typed in re.split(r"\r\n|[\r\n]", text):
        line, used = "", 0.0
        for word in re.findall(r"[^ ]+ *| +", typed):
            needs = width_of(word.rstrip(" "), style)
            for piece in word if needs > width else (word,):
                if line and used + width_of(piece.rstrip(" "), style) > width:
                    lines.append(line.rstrip(" "))
                    line, used = "", 0.0
                line, used = line + piece, used + width_of(piece, style)
        lines.append(line.rstrip(" "))
    return lines


def fitted(text: str, style: Style, width: float, lines: int = 1) -> tuple[list[str], Style]:
    """Makes the text smaller until it takes no more height than `lines` did. Nothing is cut off."""
    height = lines * style.leading
    while len(wrapped := wrap(text, style, width)) * style.leading > height + 0.01:
        style = Style(style.size * 0.94, style.font, style.colour, style.spacing)
    return wrapped, style


def write(canvas: Canvas, x: float, y: float, text: str, style: Style, align: float = 0) -> None:
    """One line on the baseline `y`. `align` is 0 to start at `x`, 0.5 to centre on it, and 1 to end there."""
    write_all(canvas, [(x, y, text, style, align)] if text else [])


def write_all(canvas: Canvas, lines: Sequence[Placed]) -> None:
    """With one pen, since a table of thousands of trades would spend its time in taking up new ones."""
    if not lines:
        return
    pen, colour, face = canvas.beginText(), None, None
    for x, y, text, style, align in lines:
        pen.setTextOrigin(x - align * width_of(text, style) if align else x, y)
        if style.colour is not colour:
            pen.setFillColor(colour := style.colour)
        for font, letters, _ in _runs(text, style.font):
            if (font, style.size) != face:
                pen.setFont(*(face := (font, style.size)))
            pen.textOut(letters)
    canvas.drawText(pen)


def write_within(
    canvas: Canvas, x: float, top: float, text: str, style: Style, width: float, align: float = 0
) -> None:
    """Writes text down from `top`, made small enough to fit in the height of one line."""
    wrapped, style = fitted(text, style, width)
    for line in wrapped:
        write(canvas, x, top - style.size, line, style, align)
        top -= style.leading
