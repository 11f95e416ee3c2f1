"""Rows of wrapped text that break across pages, even within a row. Every block but the chart is one.

reportlab's own tables take markup, and slow down with the square of their length.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import TypeAlias

from reportlab.lib.colors import Color
from reportlab.platypus import Flowable

from floorapp.records.layout.inks import RULE
from floorapp.records.layout.lettering import Placed, Style, wrap, write_all

Line: TypeAlias = tuple[str, Style]

_TALLEST_UNBROKEN = 180


def lines_of(text: str, style: Style, width: float) -> list[Line]:
    return [(line, style) for line in wrap(text, style, width)]


@dataclass(frozen=True, slots=True)
class Cell:
    x: float
    lines: Sequence[Line]
    align: float = 0

    def cut(self, room: float) -> tuple[Cell, Cell]:
        count = 0
        while count < len(self.lines) and (room := room - self.lines[count][1].leading) >= 0:
            count += 1
        return replace(self, lines=self.lines[:count]), replace(self, lines=self.lines[count:])


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    pad: float = 0
    fill: Color | None = None
    bar: Color | None = None  # down the left edge, so that a fill is never the only signal
    ruled: bool = False

    @cached_property
    def height(self) -> float:
        tallest = max((sum(style.leading for _, style in cell.lines) for cell in self.cells), default=0)
        return tallest + 2 * self.pad

    def cut(self, room: float) -> tuple[Row, Row]:
        halves = [cell.cut(room - 2 * self.pad) for cell in self.cells]
        return replace(self, cells=[h[0] for h in halves]), replace(self, cells=[h[1] for h in halves])


class Grid(Flowable):
    """`head` is repeated on every page."""

    def __init__(self, rows: Sequence[Row], width: float, head: Row | None = None, after: float = 8) -> None:
        super().__init__()
        self.rows, self.head, self.after = rows, head, after
        self.width = width
        self.height = sum(map(attrgetter("height"), rows)) + (head.height if head else 0)

    def getSpaceAfter(self) -> float:
        return self.after

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:
        return self.width, self.height

    def split(self, aW: float, aH: float) -> list[Flowable]:
        room = aH - (self.head.height if self.head else 0)
        count = 0
        while count < len(self.rows) and self.rows[count].height <= room:
            room -= self.rows[count].height
            count += 1
        here, rest = list(self.rows[:count]), list(self.rows[count:])
        if rest and rest[0].height > _TALLEST_UNBROKEN and room > 40:
            top, rest[0] = rest[0].cut(room)
            here.append(top)
        if not here:
            return []
        return [Grid(rows, self.width, self.head, self.after) for rows in (here, rest) if rows]

    def draw(self) -> None:
        top, text = self.height, list[Placed]()
        for row in (self.head, *self.rows) if self.head else self.rows:
            self._draw_row(row, top, text)
            top -= row.height
        write_all(self.canv, text)

    def _draw_row(self, row: Row, top: float, placed: list[Placed]) -> None:
        canvas, bottom = self.canv, top - row.height
        for colour, width in ((row.fill, self.width), (row.bar, 2.5)):
            if colour is not None:
                canvas.setFillColor(colour)
                canvas.rect(0, bottom, width, row.height, stroke=0, fill=1)
        if row.ruled:
            canvas.setStrokeColor(RULE)
            canvas.setLineWidth(0.4)
            canvas.line(0, bottom, self.width, bottom)
        for cell in row.cells:
            y = top - row.pad
            for text, style in cell.lines:
                placed.append((cell.x, y - style.leading / 2 - 0.36 * style.size, text, style, cell.align))
                y -= style.leading
