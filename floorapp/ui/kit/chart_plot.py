"""The chart's two panes on one time axis, and the mouse and keys that move them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent

from floorapp.market.picture import Band, Level, Light, Mark, PaneName, Picture, Span
from floorapp.market.times import MINUTE, SECOND, Instant
from floorapp.ui.kit import chart_painting as paint
from floorapp.ui.kit.chart_axes import Scale
from floorapp.ui.kit.chart_steps import Steps
from floorapp.ui.kit.painting import pen
from floorapp.ui.kit.theme import colours

_PANES: tuple[PaneName, ...] = ("option", "underlying")
_AXIS = 50
_ROOM_FOR_BOTH = 190  # in a lower chart the underlying shows only while a step lights it
_NARROWEST = SECOND // 10_000
_EITHER_SIDE = 2 * MINUTE


class Plot(pg.GraphicsView):  # type: ignore[misc]
    pointed = Signal()

    def __init__(self) -> None:
        self.picture: Picture | None = None
        super().__init__(background=None)
        self.lights: Sequence[Light] = ()
        self.now: Instant | None = None
        self.exchanges: set[str] = set()
        self.window_span = (0, 1)
        self.pointer: Instant | None = None
        self.pointed_mark: Mark | None = None
        self.scales: dict[PaneName, Scale] = {}
        self._pointer_y: float | None = None
        self._magnified = 1.0
        self._held: float | None = None
        self._steps: dict[Band, list[Steps]] = {}
        self._boxes = {pane: pg.ViewBox(enableMenu=False, enableMouse=False) for pane in _PANES}
        self._curves: dict[PaneName, list[pg.PlotCurveItem]] = {pane: [] for pane in _PANES}
        for box in self._boxes.values():
            box.disableAutoRange()
            self.addItem(box)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setMinimumHeight(110)

    def load(self, picture: Picture, keep_view: bool) -> None:
        same_trade = self.picture is not None and self.picture.origin == picture.origin
        bands = (picture.nbbo, picture.underlying, *picture.exchanges, *picture.set_aside)
        self._steps = {band: sides for band, sides in self._steps.items() if band in bands}
        self.picture, self.lights = picture, ()  # they were of the last picture's steps
        if keep_view and same_trade:
            self.redraw()
        else:
            self.pointer = self.pointed_mark = None
            self.reset_view()

    def reset_view(self) -> None:
        if picture := self.picture:
            self._magnified = 1.0
            # A trade with no quote lines is shown with all the company it has.
            reach = _EITHER_SIDE if picture.nbbo else max(_EITHER_SIDE, picture.end - picture.start)
            first, last = self._limits(picture)
            self.look_at(max(first, picture.origin - reach), min(last, picture.origin + reach))

    def _limits(self, picture: Picture) -> tuple[Instant, Instant]:
        moments = [picture.start, picture.end, picture.origin - 10 * SECOND, picture.origin + 10 * SECOND]
        return min(moments + moments_of(self.lights)), max(moments + moments_of(self.lights))

    def look_at(self, start: Instant, end: Instant) -> None:
        if self.picture:
            first, last = self._limits(self.picture)
            span = min(max(end - start, _NARROWEST), last - first)
            start = max(first, min(start, last - span))
            self.window_span = start, start + span
            self.redraw()

    def pan(self, share: float) -> None:
        start, end = self.window_span
        shift = round((end - start) * share)
        self.look_at(start + shift, end + shift)

    def zoom(self, factor: float, about: Instant | None = None) -> None:
        """About the crosshair, or else the trade, if it is in view."""
        start, end = self.window_span
        anchors = about, self.pointer, self.picture.origin if self.picture else None, (start + end) // 2
        fixed = next(one for one in anchors if one is not None and start <= one <= end)
        factor = min(factor, (end - start) / _NARROWEST)
        self.look_at(fixed - round((fixed - start) / factor), fixed + round((end - fixed) / factor))

    def past(self, instant: Instant) -> bool:
        return self.now is None or instant <= self.now

    def bands(self, pane: PaneName) -> list[Band]:
        if not self.picture:
            return []
        chosen = [band for band in self.picture.exchanges if band.label in self.exchanges]
        bands = (
            [*self.picture.set_aside, *chosen, self.picture.nbbo]
            if pane == "option"
            else [self.picture.underlying]
        )
        return [band for band in bands if band is not None]

    def _things(self, pane: PaneName) -> tuple[list[Level], list[Mark]]:
        """The pane's levels, and its marks that are in view."""
        given = (*self.picture.levels, *self.picture.marks, *self.lights) if self.picture else ()
        start, end = self.window_span
        # A light that the picture already has is drawn once, under the picture's own name.
        levels = {
            (one.kind, one.price): one for one in given[::-1] if isinstance(one, Level) and one.pane == pane
        }
        marks = [one for one in given if isinstance(one, Mark) and start <= one.time <= end]
        return list(levels.values()), [one for one in marks if one.pane == pane and self.past(one.time)]

    def redraw(self) -> None:
        if not (picture := self.picture):
            return
        whole = QRectF(_AXIS, 6, max(50, self.width() - _AXIS - paint.GUTTER), max(60, self.height() - 25))
        others = (*picture.levels, *picture.marks, *self.lights)
        places: dict[PaneName, QRectF] = {"option": whole}
        below = [one for one in others if one.pane == "underlying"]
        lit = any(one in self.lights for one in below)
        known = picture.underlying or not all(isinstance(one, Span) for one in below)
        if known and (lit or whole.height() >= _ROOM_FOR_BOTH):
            lower = round(whole.height() * (0.4 if lit else 0.18))
            places["option"] = whole.adjusted(0, 0, 0, -lower - 20)
            places["underlying"] = whole.adjusted(0, whole.height() - lower, 0, 0)
        self._boxes["underlying"].setVisible("underlying" in places)
        self.scales = {pane: self._draw_pane(picture, pane, place) for pane, place in places.items()}
        self.viewport().update()

    def _draw_pane(self, picture: Picture, pane: PaneName, place: QRectF) -> Scale:
        (start, end), look, box, curves = self.window_span, colours(), self._boxes[pane], self._curves[pane]
        last = min(end, picture.end, end if self.now is None else self.now)
        levels, marks = self._things(pane)
        key = [float(one.price) for one in levels]
        key += [float(one.price) for one in marks if one.kind == "trade"]
        prices = [*key, *(float(one.price) for one in marks)]
        bands, ratio = self.bands(pane), self.devicePixelRatioF()
        while len(curves) < 2 * len(bands):
            curves.append(pg.PlotCurveItem())
            curves[-1].setSegmentedLineMode("on")
            box.addItem(curves[-1], ignoreBounds=True)
        for at, curve in enumerate(curves):
            curve.setVisible(at < 2 * len(bands))
        for at, band in enumerate(bands):
            if band not in self._steps:
                self._steps[band] = [
                    Steps(band.times, one, picture.origin) for one in (band.bids, band.offers)
                ]
            for side, steps in enumerate(self._steps[band]):
                xs, ys = steps.line(max(start, picture.start), last, int(place.width()))
                colour = (look.bid, look.offer)[side]
                if band in picture.exchanges:
                    colour = paint.exchange_colour(picture.exchanges.index(band))
                stroke = pg.mkPen(colour, width=round(ratio * (1.5 if band is picture.nbbo else 1)))
                if band in picture.set_aside:
                    stroke = pg.mkPen(look.faint, width=round(ratio * 1.5), style=Qt.PenStyle.DotLine)
                curves[2 * at + side].setData(xs, ys, pen=stroke, connect="finite", antialias=False)
                if np.isfinite(ys).any():
                    prices += [float(np.nanmin(ys)), float(np.nanmax(ys))]
        low, high = min(prices, default=0.0), max(prices, default=1.0)
        if key and pane == "option":
            low = min(key) - (min(key) - low) / self._magnified
            high = max(key) + (high - max(key)) / self._magnified
        margin = max((high - low) * 0.09, 0.01)
        box.setGeometry(place)
        seconds = [(instant - picture.origin) / SECOND for instant in (start, end)]
        box.setRange(xRange=seconds, yRange=(low - margin, high + margin), padding=0)
        return Scale(place, start, end, low - margin, high + margin, signed=low < 0)

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, QColor(colours().surface))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if not (picture := self.picture):
            return
        for pane, scale in self.scales.items():
            stock = picture.underlying.label if picture.underlying else "Underlying"
            paint.paint_grid(painter, scale, stock * (pane != "option"), pane == list(self.scales)[-1])
            spans = [one for one in self.lights if isinstance(one, Span) and one.pane == pane]
            so_far = [one if self.past(one.end) else replace(one, end=self.now or 0) for one in spans]
            paint.paint_spans(painter, scale, [one for one in so_far if self.past(one.start)])
            self._upright(painter, scale, picture.origin, colours().edge)
            lit = {(one.kind, one.price) for one in self.lights if isinstance(one, Level)}
            paint.paint_levels(painter, scale, self._things(pane)[0], lit)

    def _upright(self, painter: QPainter, scale: Scale, instant: Instant, colour: str) -> None:
        if scale.start <= instant <= scale.end and self.past(instant):
            painter.setPen(pen(colour, 1, Qt.PenStyle.DashLine))
            x = round(scale.x(instant)) + 0.5
            painter.drawLine(QLineF(x, scale.box.top(), x, scale.box.bottom()))

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        look = colours()
        for pane, scale in self.scales.items():
            marks, box = self._things(pane)[1], scale.box
            levels = self._things(pane)[0]
            paint.paint_adjustment(painter, scale, marks, levels)
            paint.paint_marks(painter, scale, marks, [one for one in self.lights if isinstance(one, Mark)])
            if self.pointer is not None:
                self._upright(painter, scale, self.pointer, look.muted)
                if (y := self._pointer_y) is not None and box.top() <= y <= box.bottom():
                    painter.drawLine(QLineF(box.left(), y, box.right(), y))
        if self.hasFocus():
            painter.setPen(pen(look.info))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(QRectF(self.viewport().rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)

    def point_at(self, instant: Instant | None, mark: Mark | None = None, y: float | None = None) -> None:
        self.pointer, self.pointed_mark, self._pointer_y = instant, mark, y
        self.viewport().update()
        self.pointed.emit()

    def _step_pointer(self, forward: bool) -> None:
        """To the next quote or trade either way, starting from the trade under review."""
        if not (picture := self.picture):
            return
        at = picture.origin if self.pointer is None else self.pointer
        found = [one.time for one in picture.marks]
        for band in self.bands("option"):
            index = int(band.times.searchsorted(at, side="right" if forward else "left"))
            found += band.times[max(0, index - 1) : index + 1].tolist()
        ahead = [one for one in found if (one > at if forward else one < at) and self.past(one)]
        ahead = [one for one in ahead if picture.start <= one <= picture.end]
        at = min(ahead, key=lambda one: abs(one - at), default=at)
        start, end = self.window_span
        if not start <= at <= end:
            self.look_at(at - (end - start) // 2, at + (end - start) // 2)
        self.point_at(at, next((one for one in picture.marks if one.time == at and self.past(at)), None))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = event.position().x()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_view()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, y = event.position().x(), event.position().y()
        if not (scale := self.scales.get("option")):
            return
        if self._held is not None:
            self.pan((self._held - x) / scale.box.width())
            self._held = x
        elif scale.box.left() <= x <= scale.box.right():
            distances = {
                mark: abs(one.x(mark.time) - x) + abs(one.y(mark.price) - y)
                for pane, one in self.scales.items()
                for mark in self._things(pane)[1]
            }
            mark = min(
                (one for one in distances if distances[one] < 10), key=distances.__getitem__, default=None
            )
            grain = SECOND // 1000 if scale.end - scale.start > SECOND else 1000
            self.point_at(mark.time if mark else scale.instant(x) // grain * grain, mark, y)
        else:
            self.point_at(None)

    def leaveEvent(self, event: QEvent) -> None:
        self.point_at(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()):
            self.pan(-turn.x() / 1200)
        elif scale := self.scales.get("option"):
            self.zoom(1.25 ** (turn.y() / 120), scale.instant(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, pressed = Qt.Key, event.key()
        if pressed in (key.Key_Left, key.Key_Right) and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._step_pointer(pressed == key.Key_Right)
        elif pressed in (key.Key_Left, key.Key_Right):
            self.pan(0.1 if pressed == key.Key_Right else -0.1)
        elif pressed in (key.Key_Plus, key.Key_Equal, key.Key_Minus):
            self.zoom(1 / 1.5 if pressed == key.Key_Minus else 1.5)
        elif pressed in (key.Key_Up, key.Key_Down):
            self._magnified = min(2.0**20, max(1.0, self._magnified * (2 if pressed == key.Key_Up else 0.5)))
            self.redraw()
        elif pressed in (key.Key_Home, key.Key_0):
            self.reset_view()
        else:
            event.ignore()


def moments_of(lights: Sequence[Light]) -> list[Instant]:
    spans = [moment for one in lights if isinstance(one, Span) for moment in (one.start, one.end)]
    return spans + [one.time for one in lights if isinstance(one, Mark)]
