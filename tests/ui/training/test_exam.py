"""An exam from its writing to its debrief, and a trainer's look at it afterwards."""

from decimal import Decimal as D

from floorapp.market.prices import show
from floorapp.market.times import wall_time, whole_second
from floorapp.training.exams import freshened
from floorapp.training.marking.debrief import sheet_of
from floorapp.ui.training.debrief_view import DebriefView
from tests import panels
from tests.desks import ADMIN
from tests.ui.driving import cells, fill, press, settle, text_of
from tests.ui.training.playing import (
    TRAINEE,
    commit,
    end_now,
    listed,
    see_it_through,
    start,
    training_page,
    turn_to,
    unlock,
)


def rewrite(page, values, button, keep):
    press(page, button)
    fill(page, values)
    press(page, keep)
    page.host.top.try_it()
    settle(page)


def test_an_exam_is_written_assigned_sat_signed_debriefed_and_stepped_through(window):
    page = training_page(window)
    unlock(page).scenarios.choose(listed("-todays"))
    press(page, "Edit the scenario…")
    editor = page.host.top
    assert editor.preview.headline.text() == "ADJUST TO 4.50"
    fill(editor, {"Title": "Adjust to 4.50 from 5.40"})
    turn_to(editor.tabs, "Trades")
    rewrite(page, {"Price": "5.40", "Buyer's limit": "5.40"}, "Change the trade…", "Keep the trade")
    assert "Call 1 gives the price as 5.20, and the ticket has 5.40." in text_of(editor.preview)
    turn_to(editor.tabs, "Calls")
    rewrite(page, {"Says": "We paid 5.40 for 30 of the May 80 puts."}, "Change the call…", "Keep the call")
    assert not editor.preview.warning.isVisible()
    press(editor, "Check and save")
    assert page.trainer.scenarios.choose_where(lambda one: not one.shipped)
    press(page, "Assign…")
    fill(page, {"Name of the set": "Finals", "Least mode that counts": "Exam"})
    press(page, "Assign it")
    press(page, "Back to the course")

    fill(page, {"Your name": TRAINEE, "Show": "Assigned: Finals"})
    assert cells(page.lobby.table) == [("1", "Paper 1", "", "", "")]
    press(page, "Start this scenario")
    fill(page, {"Passphrase": ADMIN})
    press(page, "Begin the exam")
    stage = page.stage
    (played,) = stage.sitting.cases
    (trade,) = played.sheet.incident.request.trades
    assert not any(words in text_of(window) for words in ("4.50", "5.40", "ABC", "11:05:40"))
    assert "New case" not in text_of(stage)
    window.show_page("Archive")
    assert "exam" in text_of(window.page)
    window.show_page("Training")
    offer = trade.price - D("1.20")
    answers = {question.key: question.expected for question in played.sheet.questions}
    commit(stage, answers | {"theoretical-price": show(offer), "minimum-amount": "0.25"})
    see_it_through(stage)

    assert not window.link.exam
    assert "Debrief: 12 of 13 marks" in text_of(page)
    assert page.debrief.verdict.text().startswith("First mistake: Minimum amount.")
    assert [row.cells for row in page.debrief.rule.table.rows() if row.marked] == [
        ("up to 5, inclusive", "0.40")
    ]
    turn_to(unlock(page).tabs, "Class results")
    fill(page, {"Set": "Finals"})
    results = page.trainer.results
    assert cells(results.trainees)[1][3] == "1 of 1"
    assert cells(results.sittings)[0][-2:] == ("12 of 13", "Administrator")
    results.sittings.choose_where(lambda _: True)
    press(page, "Open the sitting")
    view = page.host.top.findChild(DebriefView)
    turn_to(view.tabs, "Timeline")
    told = []
    for _ in view.timeline.rows():
        told.append(view.verdict.text())
        press(view, "Later")
    signed = wall_time(whole_second(played.worked.case.signed_at))
    assert f"At {signed} ET: Signed by {TRAINEE} (1 of 1)." in told
    assert f"The model: Signs: adjust to {show(offer + D('0.30'))}." in told


def test_an_overturned_case_is_offered_with_the_panels_answer(open_window, home):
    with panels.panel_desk(home) as desk:
        panels.overturned(desk)
    page = training_page(open_window(home, desk.clock))
    unlock(page)
    press(page, "From a past case…")
    press(page, "Use this case")
    assert page.host.top.preview.headline.text() == "STANDS"
    press(page, "Check and save")
    scenario = page.school.register.scenarios[-1].scenario
    assert (
        scenario.lesson
        == "The officials ruled: bust. On review that was overturned 2 to 1: the trade stands."
    )
    for case in (*scenario.cases, *freshened(scenario, 1).cases):
        (question,) = (one for one in sheet_of(case).questions if one.key == "outcome")
        assert question.expected == "stands"
        assert 'The rule computes "bust", and the panel decided "stands"' in question.steps[0].because


def test_an_unsigned_result_of_nought_is_shown_and_a_trainer_can_sign_it_later(window):
    page = training_page(window)
    end_now(start(page, "-todays", "Exam"))
    turn_to(unlock(page).tabs, "Class results")
    results = page.trainer.results
    assert cells(results.sittings)[0][-2:] == ("0 of 13", "not signed")
    results.sittings.choose_where(lambda _: True)
    press(page, "Sign the result…")
    fill(page, {"Passphrase": ADMIN})
    press(page, "Sign")
    assert cells(results.sittings)[0][-1] == "Administrator"


def test_to_quit_during_an_exam_is_to_hand_it_in(window, open_window, home):
    start(training_page(window), "-todays", "Exam")
    window.close()
    page = training_page(open_window(home, window.clock))
    assert [(one.mode, one.earned) for one in page.school.register.results] == [("exam", 0)]


def test_practice_comes_back_to_the_step_that_was_got_wrong(window):
    page = training_page(window)
    stage = start(page, "-a-spread")
    commit(stage, stage.sitting.cases[0].sheet.incident.answer | {"net-price": "7.05"})
    see_it_through(stage)
    press(page, "Back to the course")
    press(page, "Start a fresh case")
    assert "net-price" in [each.question.key for each in page.stage.worksheet.form.inputs]


def test_a_scenario_that_was_not_saved_is_offered_again(window):
    page = training_page(window)
    unlock(page).scenarios.choose(listed("-a-spread"))
    press(page, "Edit the scenario…")
    fill(page, {"Title": "Half written"})
    page.host.top.try_it()
    page.host.close_all()
    press(page, "Edit the scenario…")
    press(page, "Take it up")
    press(page, "Check and save")
    assert page.school.register.scenarios[-1].title == "Half written"
