"""The three modes, the trainer's tools, and that training never mixes with real work."""

import pytest
from PySide6.QtWidgets import QApplication

from floorapp.cases.log import acts
from floorapp.desk.ruling import casework
from floorapp.market.clock import WallClock
from floorapp.market.times import MINUTE, SECOND
from floorapp.records.checking import check
from floorapp.rules.request import PARTIES
from floorapp.ui.kit.theme import apply_theme
from tests.desks import ADMIN, open_case, sign
from tests.ui.driving import cells, fill, key, press, settle, text_of
from tests.ui.looks import clipped, unnamed_controls
from tests.ui.training.playing import (
    choose_file,
    commit,
    commit_every_case,
    end_now,
    listed,
    see_it_through,
    start,
    training_page,
    turn_to,
    unlock,
)


@pytest.fixture
def page(open_window, home):
    """With no desk set up."""
    return training_page(open_window(home, WallClock()))


def test_the_queue_shows_the_whole_of_a_case_with_its_clock(page):
    queue = start(page, "-first").desk.queue
    assert queue.viewport().rect().contains(queue.visualItemRect(queue.item(0)))


def test_practice_hides_every_computed_answer_until_the_trainee_commits(page):
    stage = start(page, "-first")
    view = stage.desk.view
    assert [view.tiles.figure(name) for name in ("Trade", "Theoretical Price", "Off by")] == [
        "0.90",
        "?",
        "?",
    ]
    assert not any(word in text_of(stage).lower() for word in ("1.35", "adjusted", "tell the", "leads."))
    assert (view.shown.steps, view.shown.picture.levels) == ((), ())
    assert not any(exhibit.marked or exhibit.sums for exhibit in view.shown.exhibits.values())
    assert "needs your answers" in stage.desk.queue.item(0).text()
    for shortcut in ("Ctrl+K", "Ctrl+P", "Ctrl+D", "Ctrl+T", "Ctrl+Return"):
        key(stage, shortcut)
        assert stage.desk.host.top is None
    press(stage, "Commit my answers")
    assert "Was review asked for in time? Give an answer." in text_of(stage)

    fill(
        stage,
        {
            "Was review asked for in time?": "Yes",
            "Which competing exchange leads?": "CBOE",
            "What is the Theoretical Price?": "1.5",
            "What is the minimum amount?": ".25",
            "Is the price an error?": "Yes",
            "What does the rule require?": "Adjust to",
            "What does the rule require? Figure": "1.35",
            "How many officials sign?": "1",
            "Until when could review be asked for?": "10:20",
            "If told at 10:18:00, until when may they agree?": "10:28:00",
        },
    )
    press(stage, "Commit my answers")
    assert "11 of 11 right" in text_of(stage)
    assert view.tiles.figure("Theoretical Price") == "1.50"
    key(stage, "Ctrl+K")
    assert stage.desk.host.top is not None


def test_many_trades_and_a_replay_give_nothing_away_either(page):
    stage = start(page, "-mass")
    assert not stage.desk.view.trades.isVisible()
    assert stage.desk.view.tabs.indexOf(stage.desk.view.trades) < 0
    end_now(stage)
    press(page, "Back to the course")
    stage = start(page, "-pace")
    assert len(stage.desk.view.shown.log) == 1
    press(stage, "Step through the log")
    assert "Hidden for now." in text_of(stage)


def test_the_chart_shows_only_what_has_happened_so_far(page, monkeypatch):
    stage, limits = start(page, "-which"), []
    assert "More calls are on their way" in text_of(stage)
    monkeypatch.setattr(stage.desk.view.chart, "set_now", limits.append)
    press(stage, "Next event")
    assert limits[-1] == stage.sitting.scenario.begins + 20 * SECOND < stage.desk.view.shown.picture.end
    assert "hit an offer that was already resting" in text_of(stage.calls)
    assert "More calls are on their way" not in text_of(stage)


def test_guided_explains_each_step_and_says_what_to_do(page):
    stage = start(page, "-bid", "Guided")
    assert "Start with the clock" in text_of(stage.coach)
    press(stage, "Next step")
    press(stage, "Next step")
    assert "its bid for an erroneous buy" in text_of(stage.coach)
    assert "To do: The tree waits for you" in text_of(stage.coach)
    assert stage.desk.view.tiles.figure("Theoretical Price") == "1.85"


def test_an_exam_has_no_clock_controls_no_coach_and_no_feedback(page):
    stage = start(page, "-todays", "Exam")
    commit(
        stage, {one.key: one.expected for one in stage.sitting.cases[0].sheet.questions} | {"timely": "no"}
    )
    assert not any(
        words in text_of(stage) for words in ("Pause", "Next event", "Next step", "First slip", "Briefing")
    )
    assert not stage.sitting.clock.paused


def test_the_debrief_offers_a_fresh_case_on_the_weakest_step(page):
    stage = start(page, "-leader")
    commit_every_case(stage, {"leader": "AMEX"})
    debrief = end_now(stage)
    assert cells(debrief.exhibit.table)[0][0] == "ISE"
    press(page, "More cases on: Leading exchange")
    assert "leader" in [each.question.key for each in page.stage.worksheet.form.inputs]


def test_a_seed_typed_in_the_window_gives_its_case_and_a_name_is_needed(page):
    fill(page, {"Rulebook": "Harmonized rule (2022)", "Ground": "Halt", "Difficulty": "Trap", "Seed": "42"})
    press(page, "Start a fresh case")
    assert "Give your name first" in text_of(page)
    fill(page, {"Your name": "Trainee A"})
    press(page, "Start a fresh case")
    assert "Case 42: Harmonized rule (2022), halt, trap" in text_of(page)
    key(page, "F5")
    assert "no newer market data" in text_of(page)


def test_a_real_cases_alarm_breaks_through_and_training_leaves_the_real_store_alone(window):
    desk = window.link.desk
    worked = open_case(desk, "phlx-2004/customer-is-busted")
    casework.record(desk, worked, "Official A", acts.Told(PARTIES, "error", desk.now()))
    logs, rung = desk.store.logs(), []
    stage = start(training_page(window), "-first", "Exam")
    window.alarm.rang.connect(lambda title, text: rung.append(title))
    window.clock.advance(28 * MINUTE)
    settle(window)
    assert stage.isVisible()
    assert "TRAINING" in text_of(stage)
    assert rung == [f"Floorapp: {worked.number}"]
    assert "Parties may agree until" in window.banner.text()
    press(window, "Show the case")
    assert window.page.number == worked.number
    assert desk.store.logs() == logs
    assert stage.sitting.desk.settings.root != desk.settings.root


def test_a_trainer_writes_a_scenario_with_no_file_and_shares_it_as_one(page, tmp_path):
    trainer = unlock(page)
    trainer.scenarios.choose(listed("-first"))
    press(page, "Edit the scenario…")
    editor = page.host.top
    fill(editor, {"Title": "Ten cents closer"})
    turn_to(editor.tabs, "Trades")
    press(editor, "Change the trade…")
    fill(page, {"Price": "1.30"})
    press(page, "Keep the trade")
    press(editor, "Check and save")
    assert 'You intend "adjust to 1.35", but the rule gives "stands"' in text_of(editor)
    turn_to(editor.tabs, "Intended answer")
    press(editor, "Answer the questions…")
    fill(page, {"Is the price an error?": "No", "What does the rule require?": "It stands"})
    press(page, "Keep the answer")
    press(editor, "Check and save")
    assert page.host.top is None
    assert trainer.scenarios.choose_where(lambda one: one.title == "Ten cents closer")
    press(page, "Save as a file…")
    choose_file(page, tmp_path / "shared.toml")
    press(page, "Remove the scenario")
    press(page, "Remove it")
    assert "Ten cents closer" not in [row[0] for row in cells(trainer.scenarios)]
    page.window().open_files([tmp_path / "shared.toml"])
    press(page, "Back to the course")
    assert start(page, "Ten cents closer").desk.view.tiles.figure("Trade") == "1.30"


def test_a_new_scenario_and_a_copy_of_a_dispute_save_and_unsaved_work_is_not_dropped(page):
    trainer = unlock(page)
    press(page, "New scenario…")
    press(page, "Start writing")
    fill(page, {"Title": "Ours"})
    press(page, "Add a copy of this case")
    press(page, "Cancel")
    press(page, "Keep writing")
    press(page, "Check and save")
    trainer.scenarios.choose(listed("-autom"))
    press(page, "Edit the scenario…")
    press(page, "Check and save")
    own = {one.title: one.scenario for one in page.school.register.scenarios if not one.shipped}
    assert len(own["Ours"].cases) == 2
    assert own["AUTOM left an order on the book (copy)"].cases == listed("-autom").scenario.cases


def test_at_a_real_desk_a_trainer_gives_a_passphrase_and_turns_a_past_case_into_a_scenario(window):
    desk = window.link.desk
    sign(desk, open_case(desk, "phlx-2004/30-cents-stands"), "Official A")
    page = training_page(window)
    press(page, "For the trainer")
    fill(page, {"Passphrase": "a guess"})
    press(page, "Unlock")
    assert page.trainer is None
    fill(page, {"Passphrase": ADMIN})
    press(page, "Unlock")
    press(page, "From a past case…")
    press(page, "Use this case")
    press(page, "Check and save")
    press(page, "Back to the course")
    stage = start(page, page.school.register.scenarios[-1].title, "Guided")
    see_it_through(stage)
    assert "Debrief: 2 of 2 marks" in text_of(page)


def test_a_set_is_assigned_played_exported_and_its_completion_signed(page, tmp_path):
    unlock(page).scenarios.choose(listed("-todays"))
    press(page, "Assign…")
    fill(page, {"Name of the set": "Week one", "Trainees": "Trainee A\nTrainee B"})
    press(page, "Assign it")
    press(page, "Back to the course")
    fill(page, {"Your name": "Trainee A", "Show": "Assigned: Week one"})
    assert [row[1] for row in cells(page.lobby.table)] == ["Today's rule"]
    stage = start(page, "-todays")
    commit_every_case(stage, {"review-deadline": "11:45:00"})
    see_it_through(stage)
    trainer = unlock(page)
    turn_to(trainer.tabs, "Class results")
    fill(page, {"Set": "Week one"})
    assert cells(trainer.results.trainees)[1:] == [
        ("Trainee A", "1", "92%", "1 of 1", "Deadline for review"),
        ("Trainee B", "0", "", "0 of 1", ""),
    ]
    press(page, "Export as CSV…")
    choose_file(page, tmp_path / "class.csv")
    assert "Trainee A,Today's rule,practice" in (tmp_path / "class.csv").read_text("utf-8-sig")
    trainer.results.trainees.choose(("Trainee A",))
    press(page, "Completion record…")
    press(page, "Sign it…")
    fill(page, {"Trainer": "Trainer A", "Passphrase": "four quite unrelated lanterns"})
    press(page, "Sign and save…")
    choose_file(page, tmp_path / "done.pdf")
    roots = [pem.read_bytes() for pem in page.school.folder.glob("*.pem")]
    assert check((tmp_path / "done.pdf").read_bytes(), roots).valid


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_each_screen_fits_a_small_display_and_names_its_controls(page, theme):
    apply_theme(QApplication.instance(), theme)
    window = page.window()

    def faults():
        return clipped(window) + unnamed_controls(window), (window.width(), window.height())

    looks = [faults()]
    stage = start(page, "-three", "Guided" if theme == "dark" else "Practice")
    looks.append(faults())
    end_now(stage)
    looks.append(faults())
    unlock(page)
    assert [*looks, faults()] == [([], (1366, 768))] * 4
