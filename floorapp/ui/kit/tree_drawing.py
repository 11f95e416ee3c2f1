"""Paints the decision tree, and says which node was clicked."""

from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QEvent, QLineF, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from floorapp.palette import Tone
from floorapp.ui.kit.controls import plain_tip
from floorapp.ui.kit.painting import CENTRE, LEFT, RIGHT, pen, write
from floorapp.ui.kit.theme import colours
from floorapp.ui.kit.tree_layout import PADDING, Node, Sizes, fits_beside, place, words_width

_WRAP = Qt.TextFlag.TextWordWrap
_DASHED = Qt.PenStyle.DashLine
_BEND = 6


class TreeDrawing(QWidget):
    clicked = Signal(int)  # a step's index

    def __init__(self) -> None:
        super().__init__()
        self.nodes: Sequence[Node] = ()
        self.picked, self.focused = -1, False
        self.outcome_tone: Tone = "info"
        self._sizes = Sizes(0)
        self.setMouseTracking(True)

    def arrange(self, width: int, height: int) -> None:
        """As roomy as the height allows. If even the tightest is too tall, the tree scrolls."""
        for tenths in range(10, -1, -1):
            self._sizes = Sizes(tenths / 10)
            if (needed := place(self.nodes, width, self._sizes)) <= height:
                break
        self.setFixedSize(width, needed)
        self.update()

    def node_at(self, point: QPoint) -> Node | None:
        return next(
            (
                one
                for one in self.nodes
                if any(box.contains(point) for box in (one.box, *(leaf for _, leaf in one.leaves)))
            ),
            None,
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if node := self.node_at(event.position().toPoint()):
            self.clicked.emit(node.index)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over = self.node_at(event.position().toPoint())
        self.setCursor(Qt.CursorShape.PointingHandCursor if over else Qt.CursorShape.ArrowCursor)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            node = self.node_at(event.pos())
            said = f"{node.step.question} {node.step.answer}" if node and node.shape != "fold" else ""
            QToolTip.showText(event.globalPos(), plain_tip(said), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for node in self.nodes:
                self._paint_branches(painter, node)
            for above, below in pairwise(self.nodes):
                if below.shape != "procedure" and above.shape not in ("procedure", "outcome"):
                    self._paint_path(painter, above, below)
            for node in self.nodes:
                self._paint_node(painter, node)

    def _paint_path(self, painter: QPainter, above: Node, below: Node) -> None:
        look, x = colours(), above.box.center().x()
        painter.setPen(pen(look.accent, 2.5) if below.reached else pen(look.edge, 1.2, _DASHED))
        painter.drawLine(QLineF(x, above.box.bottom(), x, below.box.top()))
        painter.setFont(self._sizes.face(strong=True, small=True))
        beside = QRectF(0, above.box.bottom() + 1, x - 7, below.box.top() - above.box.bottom() - 1)
        write(painter, beside, above.way, look.info if below.reached else look.muted, RIGHT)

    def _paint_branches(self, painter: QPainter, node: Node) -> None:
        look, x = colours(), node.box.center().x()
        painter.setFont(self._sizes.face(small=True))
        for at, (branch, leaf) in enumerate(node.leaves):
            y, end = leaf.top() - (node.leaves[0][1].top() - node.fork) + 0.5, leaf.center().x() + 0.5
            path, start = QPainterPath(), leaf.left() - 5.5 if at else x
            path.moveTo(start, node.fork + 0.5)
            path.lineTo(start, y)
            path.lineTo(end - _BEND, y)
            path.quadTo(end, y, end, leaf.top())
            painter.strokePath(path, pen(look.edge, 1.2))
            wide = painter.fontMetrics().horizontalAdvance(branch.answer) + 8
            if branch.answer:
                label = QRectF(max(end - _BEND - 6 - wide, start + 4), y - 7, wide, 13)
                painter.fillRect(label, QColor(look.surface))
                write(painter, label, branch.answer, look.muted, CENTRE)
            _box(painter, leaf, look.raised, pen(look.line), 10)
            painter.setPen(QColor(look.muted))
            painter.drawText(
                leaf.adjusted(PADDING // 2, 0, -PADDING // 2, 0), CENTRE | _WRAP, branch.leads_to
            )

    def _paint_node(self, painter: QPainter, node: Node) -> None:
        look, step, box = colours(), node.step, node.box
        quiet = not node.reached or step.state == "not tested" or node.shape in ("fold", "procedure")
        fill, edge, ink = look.surface, pen(look.faint), look.muted if quiet else look.text
        if step.state == "waiting":
            fill, edge, ink = look.warn_wash, pen(look.warn, 2), look.text
        elif not node.reached:
            edge = pen(look.edge, 1, _DASHED)
        elif node.shape == "outcome":
            fill, ink = look.of(self.outcome_tone), look.surface
            edge = pen(fill)
        elif step.holds and node.shape != "fold":
            fill, edge = look.bad_wash, pen(look.bad)
        elif node.shape != "question":
            fill, edge = look.raised, pen(look.line)
        radius = 12 if node.shape == "outcome" else 5
        if node.index == self.picked:
            ring = pen(look.info, 2.5 if self.focused else 1.5)
            _box(painter, box.adjusted(-3, -2, 3, 2), look.selected, ring, radius + 2)
        if node.shape != "procedure":
            _box(painter, box, fill, edge, radius)
        self._paint_words(painter, node, ink)

    def _paint_words(self, painter: QPainter, node: Node, ink: str) -> None:
        look, sizes, width = colours(), self._sizes, node.box.width()
        inner = node.box.adjusted(PADDING, 0, -PADDING, 0)
        words, answer = QRect(inner), QRectF(inner)
        words.setWidth(words_width(node, width, sizes))
        painter.setFont(sizes.face(strong=True))
        if not fits_beside(node, width, sizes):
            answer.setTop(inner.bottom() - painter.fontMetrics().height() - 3)
            words.setBottom(int(answer.top()) + 3)
        write(painter, answer, node.answer, look.warn if node.step.state == "waiting" else ink, RIGHT)
        painter.setFont(sizes.face(strong=node.shape == "outcome"))
        painter.setPen(QColor(look.info if node.differs and node.shape != "outcome" else ink))
        painter.drawText(words, (LEFT if node.answer else CENTRE) | _WRAP, node.words)


def _box(painter: QPainter, box: QRect, fill: str, edge: QPen, radius: int) -> None:
    painter.setPen(edge)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5), radius, radius)
