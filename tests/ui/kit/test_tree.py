from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from floorapp.rules.trace import Ask, Choice
from floorapp.ui.kit.tree import Tree
from tests.ui.kit.scenes import FIRM, PRICE, RESTED, steps
from tests.ui.looks import clipped, unnamed_controls, unreachable_controls


@pytest.fixture
def tree(show):
    made = show(Tree(), 340, 560)
    made.said = []
    made.answered.connect(lambda *answer: made.said.append(answer))
    return made


def words(tree):
    return [one.text() for one in tree.findChildren(QLabel) if one.isVisible()]


def test_a_number_key_takes_that_choice(tree, qtbot):
    tree.show_steps(steps())
    assert tree.focus_waiting()
    qtbot.keyClick(tree.focusWidget(), Qt.Key.Key_2)
    assert tree.said == [("error_rested", "false", "")]


def test_a_suggestion_carries_its_source_and_a_typed_price_does_not(tree, qtbot):
    tree.show_steps(steps(PRICE))
    tree.focus_waiting()
    qtbot.keyClicks(tree.focusWidget(), "1.55")
    qtbot.keyClick(tree.focusWidget(), Qt.Key.Key_Return)
    qtbot.keyClick(tree.focusWidget(), Qt.Key.Key_1, Qt.KeyboardModifier.AltModifier)
    assert tree.said == [(PRICE.key, "1.55", ""), (PRICE.key, "1.60", "The last narrow NBBO, 10:14:52")]


def test_several_exchanges_are_gathered_before_they_are_given(tree, qtbot):
    tree.show_steps(steps(Ask("out", "Leave out", "exchanges", (Choice("ISE", "ISE"), Choice("BOX", "BOX")))))
    for choice in tree.box("out").choices:
        choice.click()
    qtbot.keyClick(tree.focusWidget(), Qt.Key.Key_Return)
    assert tree.said == [("out", "ISE,BOX", "")]


def test_showing_again_keeps_the_typing_and_its_error_but_another_case_does_not(tree, qtbot):
    tree.show_steps(steps(PRICE))
    tree.focus_waiting()
    qtbot.keyClicks(tree.focusWidget(), "1.5O")
    tree.show_error(PRICE.key, "not a price")
    tree.show_steps(steps(PRICE)[1:])
    assert tree.focusWidget().text() == "1.5O"
    assert "✗ not a price" in words(tree)
    tree.show_steps(steps(PRICE)[1:], keep=False)
    assert tree.box(PRICE.key).entry.text() == ""


def test_an_answer_moves_the_focus_to_the_next_question(tree):
    tree.show_steps(steps())
    tree.focus_waiting()
    *answered, last = steps(replace(RESTED, current="true"), "answered")
    tree.show_steps([*answered, replace(last, state="waiting", asks=(PRICE,))])
    assert tree.focusWidget() is tree.box(PRICE.key).entry


def test_a_group_unfolds_when_the_arrows_enter_it(tree, qtbot):
    tree.show_steps(steps())
    tree.select("error")
    assert "Other grounds" in words(tree)
    assert "During a halt?" not in words(tree)
    with qtbot.waitSignal(tree.picked) as picked:
        qtbot.keyClick(tree, Qt.Key.Key_Down)
    assert picked.args[0].key == "halt"
    assert {"During a halt?", "not tested"} <= set(words(tree))


def test_a_step_that_differs_says_so_even_in_a_group(tree):
    tree.show_steps(steps())
    tree.set_changed(["halt"])
    assert {"During a halt?", "≠ differs"} <= set(words(tree))


def test_a_read_only_tree_takes_no_answer(tree, qtbot):
    tree.show_steps(steps())
    tree.set_read_only(True)
    qtbot.keyClick(tree, Qt.Key.Key_1)
    assert not tree.focus_waiting()
    assert tree.said == []


def test_showing_again_leaves_no_widgets_behind(tree):
    counts = []
    for ask in (PRICE, RESTED) * 3:
        tree.show_steps(steps(ask))
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        counts.append(len(tree.findChildren(QWidget)))
    assert counts[-1] == counts[1]


def test_long_words_wrap_and_every_input_has_a_name(tree):
    tree.show_steps(steps(replace(PRICE, choices=(Choice(f"{FIRM} " * 4, "1", f"{FIRM} " * 4),))))
    tree.select("price")
    assert clipped(tree) + unnamed_controls(tree) + unreachable_controls(tree) == []
