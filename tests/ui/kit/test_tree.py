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


def drawn(tree):
    return [node.spoken for node in tree.nodes]


def click(qtbot, tree, box):
    qtbot.mouseClick(tree.drawing, Qt.MouseButton.LeftButton, pos=box.center())


def test_the_path_runs_to_the_step_that_waits_and_each_other_branch_says_where_it_leads(tree):
    tree.show_steps(steps())
    assert [(node.spoken, node.reached) for node in tree.nodes[-3:]] == [
        ("Who traded? two market makers", True),
        ("Which side rested? needs you", True),
        ("What is the remedy?", False),
    ]
    price = tree.nodes[1]
    ((branch, leaf),) = price.leaves
    assert str(branch) == "no quote: officials set it"
    assert leaf.top() > price.box.bottom()
    assert leaf.left() > price.box.right()


def test_a_click_on_a_node_or_its_other_branch_shows_that_steps_reason(tree, qtbot):
    tree.show_steps(steps())
    click(qtbot, tree, tree.nodes[0].box)
    assert "Asked after 2:00 of 5:00." in words(tree)
    click(qtbot, tree, tree.nodes[1].leaves[0][1])
    assert tree.current_step().key == "price"
    assert "Asked after 2:00 of 5:00." not in words(tree)


def test_the_exchanges_own_paragraph_is_shown_beside_its_step(tree):
    first, *others = steps()
    tree.show_steps([replace(first, paragraph=FIRM), *others])
    tree.select(first.key)
    assert FIRM in words(tree)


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
    assert "+ Other grounds 1 not tested" in drawn(tree)
    assert "During a halt? no" not in drawn(tree)
    with qtbot.waitSignal(tree.picked) as picked:
        qtbot.keyClick(tree, Qt.Key.Key_Down)
    assert picked.args[0].key == "halt"
    assert {"During a halt? no", "A no-bid series? not tested"} <= set(drawn(tree))


def test_a_step_that_differs_says_so_even_in_a_group(tree):
    tree.show_steps(steps())
    tree.set_changed(["halt"])
    assert "≠ During a halt? no, differs" in drawn(tree)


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
    assert clipped(tree) + unnamed_controls(tree) + unreachable_controls(tree) == []
