"""Where the tree's nodes fall: the path taken runs down the left, and other branches go to the right."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from typing import Literal, TypeAlias

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics

from floorapp.rules.trace import Branch, Step
from floorapp.ui.kit.theme import font

Shape: TypeAlias = Literal["question", "figure", "fold", "outcome", "procedure"]

OUTCOMES = ("remedy", "departure")  # the path ends in the last step with such a key
PADDING = 8
_MARGIN = 10
_font = cache(font)
_LONGEST_ON_AN_EDGE = 15  # characters


@dataclass(slots=True)
class Node:
    index: int  # of its step, or of the first that it folds
    step: Step
    shape: Shape
    words: str
    answer: str = ""  # shown inside it
    way: str = ""  # or else on the edge that leaves it
    differs: bool = False
    reached: bool = True  # no step above it waits
    box: QRect = field(default_factory=QRect)
    fork: int = 0  # the height at which its other branches leave the path
    leaves: list[tuple[Branch, QRect]] = field(default_factory=list)

    @property
    def spoken(self) -> str:
        return f"{self.words} {self.answer or self.way}{', differs' * self.differs}".strip()


def nodes_of(steps: Sequence[Step], picked: int, changed: Collection[str]) -> list[Node]:
    """Grounds that do not arise are folded into one node, unless one of them is picked."""
    end = max((at for at, step in enumerate(steps) if step.key in OUTCOMES), default=len(steps))
    waits = next((at for at, step in enumerate(steps) if step.state == "waiting"), len(steps))
    nodes = []
    for group, pairs in groupby(enumerate(steps), lambda pair: pair[1].group):
        run = dict(pairs)
        quiet = [at for at, one in run.items() if group and not (one.holds or one.state == "waiting")]
        folded = [at for at in quiet if run[at].key not in changed]
        if len(folded) < 2 or picked in folded:
            folded = []
        for at, step in run.items():
            if at not in folded:
                shape: Shape = "outcome" if at == end else "procedure" if at > end else "figure"
                forks = step.state == "waiting" or (step.branches and at not in quiet and at < end)
                nodes.append(_node(at, step, "question" if forks else shape, step.key in changed))
            elif at == folded[0]:
                nodes.append(_fold(at, [run[one] for one in folded]))
    for node in nodes:
        node.reached = node.index <= waits and node.step.state != "not reached"
    return nodes


def _node(index: int, step: Step, shape: Shape, differs: bool) -> Node:
    words = (step.short or step.question) + " †" * bool(step.unchecked)
    answer = {"waiting": "needs you", "not tested": "not tested", "not reached": ""}.get(
        step.state, step.answer
    )
    if shape == "outcome":
        words, answer = answer.upper() or words, ""
    node = Node(index, step, shape, "≠ " * differs + words, answer, differs=differs)
    if (
        shape == "question"
        and step.state == "answered"
        and not answer[:1].isdigit()
        and len(answer) <= _LONGEST_ON_AN_EDGE
    ):
        node.answer, node.way = "", answer
    return node


def _fold(index: int, steps: Sequence[Step]) -> Node:
    untested = sum(step.state == "not tested" for step in steps)
    answers = {step.answer for step in steps if step.state == "answered"}
    answer = f"{untested} not tested" if untested else answers.pop() if len(answers) == 1 else ""
    return Node(index, steps[0], "fold", f"+ {steps[0].group}", "none" if answer == "no" else answer)


@dataclass(frozen=True, slots=True)
class Sizes:
    """`room` is from 0, where the panel is low, to 1."""

    room: float

    def face(self, strong: bool = False, small: bool = False) -> QFont:
        return _font((12 if self.room < 0.7 else 14) - small, strong)

    def between(self, least: int, most: int) -> int:
        return round(least + (most - least) * self.room)


def place(nodes: Sequence[Node], width: int, sizes: Sizes) -> int:
    """Gives each node and leaf its box, and returns the height of the whole."""
    forked = any(node.shape == "question" and node.step.branches for node in nodes)
    left = round((width - 2 * _MARGIN) * 0.57) if forked else width - 2 * _MARGIN
    right = QRect(_MARGIN + left + 10, 0, width - 2 * _MARGIN - left - 10, 0)
    y = right_bottom = 4
    for node in nodes:
        if node.shape == "procedure":
            y = max(y, right_bottom)
        wide = width - 2 * _MARGIN if node.shape == "procedure" else left
        pad = {"procedure": sizes.between(1, 5), "outcome": sizes.between(11, 20)}.get(
            node.shape, sizes.between(6, 14)
        )
        node.box = QRect(_MARGIN, y, wide, _text_height(node, wide, sizes) + pad)
        y, node.leaves = node.box.bottom() + 1, []
        if node.shape != "question":
            y += 0 if node.shape == "procedure" else sizes.between(5, 14)
            continue
        gap = sizes.between(16, 28)
        node.fork = max(y, right_bottom) + gap // 2
        y = right_bottom = node.fork + gap // 2
        for branch in node.step.branches:
            if node.leaves:
                right_bottom += gap
            tall = _wrapped(branch.leads_to, right.width() - PADDING, sizes.face(small=True)) + sizes.between(
                7, 15
            )
            node.leaves.append((branch, QRect(right.x(), right_bottom, right.width(), tall)))
            right_bottom += tall
    return max(y, right_bottom) + 4


def fits_beside(node: Node, width: int, sizes: Sizes) -> bool:
    """Whether the answer goes at the end of the node's words, or else beneath them."""
    answer = QFontMetrics(sizes.face(strong=True)).horizontalAdvance(node.answer)
    return answer <= (width - 2 * PADDING) * 0.45


def words_width(node: Node, width: int, sizes: Sizes) -> int:
    beside = node.answer and fits_beside(node, width, sizes)
    answer = QFontMetrics(sizes.face(strong=True)).horizontalAdvance(node.answer) + 6 if beside else 0
    return width - 2 * PADDING - answer


def _text_height(node: Node, width: int, sizes: Sizes) -> int:
    words = _wrapped(node.words, words_width(node, width, sizes), sizes.face(node.shape == "outcome"))
    return words + (0 if fits_beside(node, width, sizes) else QFontMetrics(sizes.face()).height())


def _wrapped(text: str, width: int, face: QFont) -> int:
    return QFontMetrics(face).boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, text).height()
