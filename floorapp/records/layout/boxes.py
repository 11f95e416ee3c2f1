"""The signature boxes at the foot of page one, and the stamp that fills one."""

import re
from dataclasses import dataclass
from io import BytesIO

from reportlab.lib.pagesizes import LETTER
from reportlab.pdfgen.canvas import Canvas

from floorapp.records.layout.inks import MUTED, NAVY, RULE
from floorapp.records.layout.lettering import BOLD, FONT_LOCK, Style, new_canvas, write_within

MARGIN = 54
FOOT = 56  # where the page's text ends
WIDTH = int(LETTER[0]) - 2 * MARGIN

_ACROSS, _HEIGHT, _CAPTION, _GAP = 3, 46, 13, 8
_PITCH = _HEIGHT + _CAPTION + 3


@dataclass(frozen=True, slots=True)
class Box:
    left: int
    bottom: int
    width: int
    height: int = _HEIGHT

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.left, self.bottom, self.left + self.width, self.bottom + self.height


def boxes_for(count: int) -> list[Box]:
    """In reading order. They depend on the count alone, so a signer needs nothing but the file."""
    across = 2 if count in (1, 2, 4) else _ACROSS
    width = (WIDTH - (across - 1) * _GAP) // across
    last_row = (count - 1) // across
    return [
        Box(MARGIN + at % across * (width + _GAP), FOOT + (last_row - at // across) * _PITCH, width)
        for at in range(count)
    ]


def top_of_boxes(count: int) -> float:
    return boxes_for(count)[0].bottom + _PITCH


def keywords_for(count: int) -> str:
    """The PDF's own note of how many boxes it has."""
    return f"signature-boxes={count}"


def count_in(keywords: str) -> int:
    found = re.fullmatch(r"signature-boxes=(\d)", keywords)
    return int(found[1]) if found else 0


def draw_boxes(canvas: Canvas, captions: tuple[str, ...]) -> None:
    for box, caption in zip(boxes_for(len(captions)), captions, strict=True):
        top = box.bottom + box.height + _CAPTION - 1
        write_within(canvas, box.left, top, caption, Style(7.5, BOLD, MUTED), box.width)
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.7)
        canvas.rect(box.left, box.bottom, box.width, box.height)


def stamp(box: Box, name: str, role: str, when: str, fingerprint: str) -> bytes:
    """A PDF of one page, the size of the box."""
    out, room = BytesIO(), box.width - 16
    with FONT_LOCK:
        canvas = new_canvas(out, (box.width, box.height))
        canvas.setFillColor(NAVY)
        canvas.rect(0, 0, 2.5, box.height, stroke=0, fill=1)
        write_within(canvas, 9, box.height - 2.5, name, Style(10, BOLD, NAVY), room)
        write_within(canvas, 9, 30, role, Style(7), room)
        write_within(canvas, 9, 20.5, f"Digitally signed {when}", Style(7), room)
        write_within(canvas, 9, 11, f"Certificate {fingerprint[:16]}", Style(6, colour=MUTED), room)
        canvas.save()
    return out.getvalue()
