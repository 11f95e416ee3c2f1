"""How each kind of block looks."""

import re
from collections.abc import Sequence
from itertools import accumulate, zip_longest
from typing import assert_never

from reportlab.platypus import Flowable

from floorapp.records import document as said
from floorapp.records.document import Block, Cards, Notice, Table, Verdict
from floorapp.records.layout.chart import Plot
from floorapp.records.layout.grid import Cell, Grid, Line, Row, lines_of
from floorapp.records.layout.inks import AMBER, CREAM, INK, MUTED, NAVY, WASH, ink, wash
from floorapp.records.layout.lettering import BOLD, Style, fitted, width_of
from floorapp.rules.trace import Step

TEXT = Style(9)
STRONG = Style(9, BOLD)
SMALL = Style(8, colour=MUTED, spacing=1.45)
LABEL = Style(8.5, colour=MUTED, spacing=1.44)
CELL = Style(7.8)
GUTTER = 5

_FIGURE = re.compile(r"[-+−$]*[\d,]*\.?\d+ ?[%s]?|[-–—]?")


class Title(Grid):
    """A heading, which must not be left alone at the foot of a page."""


def lay_out(block: Block, width: float) -> Flowable:
    match block:
        case said.Heading(text):
            lines = [("", Style(6)), *lines_of(text, Style(11.5, BOLD, NAVY), width)]
            return Title([Row([Cell(0, lines)], pad=2, ruled=True)], width, after=5)
        case said.Paragraph(text):
            return Grid([Row([Cell(0, lines_of(text, TEXT, width))])], width, after=6)
        case Notice():
            return _notice(block, width)
        case Cards():
            return _cards(block, width)
        case said.Facts(pairs):
            return _facts(pairs, width)
        case said.Tiles(pairs):
            return _tiles(pairs, width)
        case Table():
            return _table(block, width)
        case said.Steps(steps):
            return Grid([_step(number, step, width) for number, step in enumerate(steps, 1)], width)
        case said.Chart(picture):
            return Plot(picture, width)
        case _:
            assert_never(block)


def headline(text: str, verdict: Verdict | None, width: float) -> Grid:
    if verdict is None:
        lines = lines_of(text, Style(12.5, BOLD), width - 26)
        return Grid([Row([Cell(13, lines)], 8, WASH, NAVY)] if text else [], width)
    colour, fill, side = ink(verdict.tone), wash(verdict.tone), 150 if verdict.dollars else 0
    room = width - 28 - side - 16 * bool(side)
    words, large = fitted(verdict.words.upper(), Style(24, BOLD, colour, 1.2), room)
    left = [(line, large) for line in words] + [("", Style(2))] + lines_of(text, Style(10), room)
    cells = [Cell(14, left)]
    if verdict.dollars:
        amount, style = fitted(verdict.dollars, Style(24, BOLD, spacing=1.2), side)
        right = [(line, style) for line in amount] + [("", Style(2))] + lines_of(verdict.flow, LABEL, side)
        cells.append(Cell(width - 14, right, align=1))
    return Grid([Row(cells, 10, fill, colour)], width)


def _notice(notice: Notice, width: float) -> Grid:
    colour, left = ink(notice.tone), 84 if notice.label else 11
    label = Cell(11, lines_of(notice.label, Style(8.5, BOLD, colour), left - 15) if notice.label else [])
    text = Cell(left, lines_of(notice.text, Style(8.5), width - left - 11))
    return Grid([Row([label, text], 5, wash(notice.tone), colour)], width, after=5)


def _cards(block: Cards, width: float) -> Grid:
    cells, x = [], 14.0 if block.boxed else 0.0
    each = (width - x) / sum(card.share for card in block.cards)
    for card in block.cards:
        room = each * card.share - 12
        lines = lines_of(card.label.upper(), Style(7, BOLD, MUTED, 1.6), room)
        lines += lines_of(card.lead, Style(10.5, BOLD), room) if card.lead else []
        lines += (
            lines_of(card.detail, Style(8.5, colour=MUTED if card.lead else INK), room) if card.detail else []
        )
        cells.append(Cell(x, lines))
        x += each * card.share
    return Grid([Row(cells, 6, WASH, NAVY) if block.boxed else Row(cells, 2)], width)


def _facts(pairs: Sequence[tuple[str, str]], width: float) -> Grid:
    left = min(max([70, *(width_of(label, LABEL) for label, _ in pairs)]) + 16, width * 0.36)
    rows = [
        Row(
            [Cell(0, lines_of(label, LABEL, left - 10)), Cell(left, lines_of(value, TEXT, width - left))],
            pad=2.2,
            ruled=True,
        )
        for label, value in pairs
    ]
    return Grid(rows, width)


def _tiles(pairs: Sequence[tuple[str, str]], width: float) -> Grid:
    across = max(1, min(len(pairs), 6))
    each = width / across
    cells = []
    for index, (label, value) in enumerate(pairs):
        lines: list[Line] = []
        for text, style in ((label, SMALL), (value, Style(14, BOLD, NAVY, 1.25))):
            wrapped, shrunk = fitted(text, style, each - 12)
            # A shrunken line keeps its height, so that the figures stay level.
            level = Style(shrunk.size, style.font, style.colour, style.leading / len(wrapped) / shrunk.size)
            lines += [(line, level) for line in wrapped]
        cells.append(Cell((index % across + 0.5) * each, lines, 0.5))
    return Grid([Row(cells[at : at + across], 4, WASH) for at in range(0, len(cells), across)], width)


def _table(table: Table, width: float) -> Grid:
    columns = list(zip_longest(table.columns, *table.rows, fillvalue=""))
    widths = _column_widths(columns, table.widths, width)
    edges = [0.0, *accumulate(widths)]
    figures = [all(_FIGURE.fullmatch(text) for text in column[1:]) for column in columns]

    def cells(texts: Sequence[str], style: Style) -> list[Cell]:
        return [
            Cell(
                edges[at + 1] - GUTTER if figures[at] else edges[at] + GUTTER,
                lines_of(text, style, widths[at] - 2 * GUTTER),
                align=figures[at],
            )
            for at, text in enumerate(texts)
        ]

    marked = set(table.marked)
    rows = [
        Row(cells(texts, Style(CELL.size, BOLD)), 2.4, CREAM, AMBER, ruled=True)
        if index in marked
        else Row(cells(texts, CELL), 2.4, ruled=True)
        for index, texts in enumerate(table.rows)
    ]
    head = Row(cells(table.columns, Style(CELL.size, BOLD, NAVY)), 3.5, WASH, ruled=True)
    # A head too tall to repeat would leave no room for the rows.
    return Grid(rows, width, head) if head.height < 150 else Grid([head, *rows], width)


def _column_widths(columns: Sequence[Sequence[str]], shares: Sequence[float], width: float) -> list[float]:
    """Narrow columns get all that they need, and the wide ones share the rest."""
    if len(shares) != len(columns) or min(shares, default=0) <= 0:
        bold = Style(CELL.size, BOLD)
        longest = [sorted(set(column), key=len)[-20:] for column in columns]
        needs = [max(width_of(text[:300], bold) for text in texts) + 2 * GUTTER + 1 for texts in longest]
        granted, room = list(needs), width
        for done, at in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
            granted[at] = min(needs[at], room / (len(needs) - done))
            room -= granted[at]
        shares = granted
    return [width * share / sum(shares) for share in shares]


def _step(number: int, step: Step, width: float) -> Row:
    indent, side = 22, 128
    room = width - indent - side - 12
    lines = lines_of(step.question, STRONG, room)
    if step.because:
        lines += lines_of(step.because, TEXT, room)
    if step.paragraph:
        lines += lines_of(f"The rule's text: “{step.paragraph}”", SMALL, room)
    for label, figure in step.figures:
        lines += lines_of(f"{label}: {figure}", SMALL, room)
    if step.readings:
        lines += lines_of("Relies on: " + "; ".join(each.name for each in step.readings), SMALL, room)
    if step.unchecked:
        warning = "Unchecked against the rulebook: " + "; ".join(step.unchecked)
        lines += lines_of(warning, Style(8, BOLD, AMBER, 1.45), room)
    answer = lines_of(step.answer or step.state, Style(9, BOLD, NAVY), side)
    if step.answer and step.state not in ("answered", step.answer.lower()):
        answer += lines_of(step.state, SMALL, side)
    answer += lines_of(step.cite, SMALL, side)
    count = Cell(indent - 8, [(str(number), Style(9, BOLD, MUTED))], align=1)
    return Row([count, Cell(indent, lines), Cell(width, answer, align=1)], pad=5, ruled=True)
