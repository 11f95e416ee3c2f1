"""Lays a document out on US Letter pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO

from reportlab.lib.colors import Color
from reportlab.lib.pagesizes import LETTER
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from floorapp.market.times import eastern, show_time, whole_second
from floorapp.records.document import Block, Chart, Document, Heading
from floorapp.records.layout import blocks, boxes, chart
from floorapp.records.layout.boxes import FOOT, MARGIN, WIDTH
from floorapp.records.layout.inks import MUTED, NAVY, RED, RULE, WHITE
from floorapp.records.layout.lettering import BOLD, FONT_LOCK, Style, fitted, new_canvas, write, write_within

_PAGE_WIDTH, _PAGE_HEIGHT = LETTER
_RIGHT = MARGIN + WIDTH
_FIRST_TOP, _LATER_TOP = _PAGE_HEIGHT - 93, _PAGE_HEIGHT - 68
_SCALES = (1, 0.95, 0.9, 0.85, 0.8)  # any smaller would be hard to read
_SMALL = Style(7.5, colour=MUTED)


@dataclass(frozen=True, slots=True)
class _Page:
    parts: list[Flowable]
    scale: float = 1


def render(document: Document) -> bytes:
    """The same document always gives the same bytes."""
    out = BytesIO()
    with FONT_LOCK:
        pages = _paginate(document)
        canvas = new_canvas(out, LETTER)
        _describe(canvas, document)
        for number, page in enumerate(pages, 1):
            (_draw_masthead if number == 1 else _draw_running_head)(canvas, document)
            _draw_parts(canvas, page, _FIRST_TOP if number == 1 else _LATER_TOP)
            if number == 1:
                boxes.draw_boxes(canvas, document.signers)
            _draw_footer(canvas, document, f"Page {number} of {len(pages)}")
            _draw_mark(canvas, document.mark)
            canvas.showPage()
        canvas.save()
    return out.getvalue()


def _paginate(document: Document) -> list[_Page]:
    if not document.signers:
        opening = blocks.headline(document.headline, document.verdict, WIDTH)
        return _flow(
            [opening, *_laid_out((*document.summary, *document.closing, *document.body))], _FIRST_TOP
        )
    first, displaced = _first_page(document)
    return [first, *_flow(_laid_out((*displaced, *document.body)), _LATER_TOP)]


def _laid_out(content: Sequence[Block], width: float = WIDTH) -> list[Flowable]:
    return [blocks.lay_out(block, width) for block in content]


def _height(parts: Sequence[Flowable]) -> float:
    return sum(part.height + part.getSpaceAfter() for part in parts)


def _first_page(document: Document) -> tuple[_Page, list[Block]]:
    """The chart gives way first, then the type shrinks a little, and then the last blocks move overleaf."""
    room = _FIRST_TOP - boxes.top_of_boxes(len(document.signers))
    staying, displaced = list(document.summary), list[Block]()
    while True:
        for scale in _SCALES:
            opening = blocks.headline(document.headline, document.verdict, WIDTH / scale)
            parts = [opening, *_laid_out((*staying, *document.closing), WIDTH / scale)]
            plots = [part for part in parts if isinstance(part, chart.Plot)]
            for plot in plots:
                plot.height = chart.SHORTEST
            spare = room / scale - _height(parts)
            if spare >= 0:
                for plot in plots:
                    plot.height = min(chart.TALLEST, chart.SHORTEST + spare / len(plots))
                return _Page(parts, scale), displaced
        if not staying:
            return _Page(parts, _SCALES[-1] * min(1, room / _SCALES[-1] / _height(parts))), displaced
        text = [at for at, block in enumerate(staying) if not isinstance(block, Chart)]
        at = text[-1] if text else len(staying) - 1
        displaced.insert(0, staying.pop(at))
        if at and isinstance(staying[at - 1], Heading):
            displaced.insert(0, staying.pop(at - 1))


def _flow(parts: list[Flowable], top: float) -> list[_Page]:
    pages: list[_Page] = []
    waiting = parts[::-1]
    while waiting:
        placed: list[Flowable] = []
        room = top - FOOT
        while waiting and waiting[-1].height <= room:
            placed.append(waiting.pop())
            room -= _height(placed[-1:])
        if waiting and (halves := waiting[-1].split(WIDTH, room)):
            waiting[-1:] = halves[1:]
            placed.append(halves[0])
        elif waiting:
            # A heading goes overleaf with what it heads.
            while len(placed) > 1 and isinstance(placed[-1], blocks.Title):
                waiting.append(placed.pop())
            if not placed:
                placed.append(waiting.pop())
        pages.append(_Page(placed))
        top = _LATER_TOP
    return pages


def _describe(canvas: Canvas, document: Document) -> None:
    title = " ".join(filter(None, (document.mark, document.title, document.number)))
    for describe, text in (
        (canvas.setTitle, title),
        (canvas.setAuthor, document.issuer),
        (canvas.setSubject, document.headline),
    ):
        describe(text.encode("utf-8", "backslashreplace").decode())
    canvas.setCreator("Floorapp")
    canvas.setKeywords(boxes.keywords_for(len(document.signers)))
    made = eastern(document.made).strftime("D:%Y%m%d%H%M%S%z")
    canvas.setDateFormatter(lambda *_: f"{made[:-2]}'{made[-2:]}'")


def _draw_parts(canvas: Canvas, page: _Page, top: float) -> None:
    canvas.saveState()
    canvas.translate(MARGIN, top)
    canvas.scale(page.scale, page.scale)
    y = 0.0
    for part in page.parts:
        part.drawOn(canvas, 0, y - part.height)
        y -= _height([part])
    canvas.restoreState()


def _draw_rule(canvas: Canvas, y: float, colour: Color, weight: float) -> None:
    canvas.setStrokeColor(colour)
    canvas.setLineWidth(weight)
    canvas.line(MARGIN, y, _RIGHT, y)


def _draw_masthead(canvas: Canvas, document: Document) -> None:
    top, left = _PAGE_HEIGHT - 46, WIDTH * 0.68
    made = show_time(whole_second(document.made))
    write_within(canvas, MARGIN, top, document.issuer, Style(9.5, BOLD, MUTED), left)
    write_within(canvas, MARGIN, top - 14, document.title, Style(16, BOLD, NAVY, 1.25), left)
    write_within(canvas, _RIGHT, top - 1.5, made, Style(8, colour=MUTED), WIDTH - left - 10, align=1)
    write_within(canvas, _RIGHT, top - 18, document.number, Style(12, BOLD), WIDTH - left - 10, align=1)
    _draw_rule(canvas, top - 38, NAVY, 1.2)


def _draw_running_head(canvas: Canvas, document: Document) -> None:
    top = _PAGE_HEIGHT - 46
    write_within(canvas, MARGIN, top, document.issuer, _SMALL, WIDTH * 0.58)
    write_within(canvas, _RIGHT, top, document.title, _SMALL, WIDTH * 0.4, align=1)
    _draw_rule(canvas, top - 13, RULE, 0.5)


def _draw_footer(canvas: Canvas, document: Document, page: str) -> None:
    _draw_rule(canvas, FOOT - 10, RULE, 0.5)
    write_within(canvas, MARGIN, FOOT - 14, document.number, _SMALL, WIDTH * 0.7)
    write_within(canvas, _RIGHT, FOOT - 14, page, _SMALL, WIDTH * 0.25, align=1)


def _draw_mark(canvas: Canvas, mark: str) -> None:
    if not mark:
        return
    canvas.saveState()
    canvas.setFillColor(RED)
    canvas.rect(MARGIN, _PAGE_HEIGHT - 38, WIDTH, 17, stroke=0, fill=1)
    banner = f"{mark}: not an official record"
    write(canvas, _PAGE_WIDTH / 2, _PAGE_HEIGHT - 33, banner, Style(9.5, BOLD, WHITE), 0.5)
    canvas.translate(_PAGE_WIDTH / 2, _PAGE_HEIGHT / 2)
    canvas.rotate(45)
    _, style = fitted(mark, Style(110, BOLD, Color(RED.red, RED.green, RED.blue, alpha=0.07)), 640)
    write(canvas, 0, -0.36 * style.size, mark, style, 0.5)
    canvas.restoreState()
