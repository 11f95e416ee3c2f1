"""Plays a scenario through the window as a trainee would. The answers are those written in its file."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from floorapp.training.course import shipped_course
from floorapp.training.sitting import PASSPHRASE
from tests.desks import ADMIN
from tests.ui.driving import fill, key, press, settle

TRAINEE = "Trainee A"


def training_page(window):
    window.show_page("Training")
    settle(window)
    return window.page


def unlock(page):
    press(page, "For the trainer")
    if page.host.top:
        fill(page, {"Passphrase": ADMIN})
        press(page, "Unlock")
    return page.trainer


def turn_to(tabs, title):
    tabs.setCurrentIndex([tabs.tabText(at) for at in range(tabs.count())].index(title))
    settle(tabs)


def listed(name):
    return next(one for one in shipped_course() if name in one.path.name)


def start(page, name, mode="Practice", trainee=TRAINEE):
    fill(page, {"Your name": trainee})
    QTest.keyClick(page.lobby.modes[mode.lower()], Qt.Key.Key_Space)
    assert page.lobby.table.choose_where(lambda one: name == one.title or name in one.path.name)
    press(page, "Start this scenario")
    settle(page)
    press(page, "Sit it unsigned" if mode == "Exam" else "Pause")
    return page.stage


def take_up(stage, played):
    while not played.number:
        press(stage, "Next event")
    if stage.desk.number != played.number:
        stage.desk.queue.setCurrentRow(stage.desk.queue.numbers().index(played.number))
        settle(stage)


def commit(stage, answers):
    for each in stage.worksheet.form.inputs:
        each.set_text(answers[each.question.key])
    press(stage, "Commit my answers")


def answer_in_the_tree(stage, name, value):
    view = stage.desk.view
    step, ask = next((step, ask) for step in view.shown.steps for ask in step.asks if ask.key == name)
    view.tree.select(step.key)
    box = view.tree.box(name)
    if box.entry:
        box.entry.setText(value)
        press(box, f"Set: {ask.prompt}")
    else:
        box.choices[[choice.value for choice in ask.choices].index(value)].click()
        settle(stage)


def record_the_calls(stage, played, done):
    """Each call is logged at the time that it came."""
    for call in played.heard:
        if call.gives and call not in done:
            take_up(stage, played)
            done.append(call)
            if call.is_finding:
                answer_in_the_tree(stage, call.gives, call.value)
            elif call.gives == "consent":
                press(stage, "Consent…")
                log_it(stage, {"Terms": call.value, "Who consents": f"The {call.caller}"})
            else:
                press(stage, "Refusal…")
                log_it(stage, {"Who refuses": f"The {call.caller}"})


def log_it(stage, values=None):
    if values:
        fill(stage, values)
    press(stage, "Log it")
    assert stage.desk.host.top is None, stage.desk.host.top.banner.text()


def sign_and_announce(stage):
    stage.desk.strip.primary.click()
    settle(stage)
    while not stage.desk.in_hand.worked.case.signed:
        fill(stage, {"Passphrase": PASSPHRASE})
        press(stage, "Sign")
    key(stage, "Escape")
    press(stage, "Announce the ruling")
    log_it(stage)


def rule_on_the_dispute(stage, played):
    found = played.sheet.found
    if played.sheet.incident.dispute.traded:
        ruling = {"ruling": "nullify", "rule_broken": found.rule}
    else:
        ruling = {"ruling": "execute", "ruled_price": str(found.price or "1.45"), "ruled_size": "10"}
    for name, value in (ruling | {"reason": "As the replay shows."}).items():
        answer_in_the_tree(stage, name, value)


def hear_until_quiet(stage, done):
    cases = stage.sitting.cases
    while True:
        for played in cases:
            record_the_calls(stage, played, done)
        if stage.sitting.next_event() is None or (stage.sitting.next_cue() is None and not _must_wait(stage)):
            return
        press(stage, "Next event")


def _must_wait(stage):
    return any(one.waits_for == "parties may agree" for one in stage.link.queue())


def see_it_through(stage):
    done, cases = [], stage.sitting.cases
    hear_until_quiet(stage, done)
    for played in cases:
        take_up(stage, played)
        if stage.desk.in_hand.worked.heard:
            rule_on_the_dispute(stage, played)
        elif stage.desk.strip.primary.text() == "Tell the parties":
            press(stage, "Tell the parties")
            log_it(stage)
    hear_until_quiet(stage, done)
    for played in cases:
        take_up(stage, played)
        sign_and_announce(stage)
    press(stage, "See the debrief")


def commit_every_case(stage, changes=None):
    """`changes` go into the first case's answers."""
    for at, played in enumerate(stage.sitting.cases):
        take_up(stage, played)
        commit(stage, played.sheet.incident.answer | ((changes or {}) if at == 0 else {}))
        assert played.answers is not None


def end_now(stage):
    page = stage.window().page
    press(stage, "End…")
    press(stage, "End it")
    settle(page)
    return page.debrief


def choose_file(widget, path):
    """Answers the file dialog that is open."""
    dialog = next(one for one in widget.window().findChildren(QFileDialog) if one.isVisible())
    dialog.filesSelected.emit([str(path)])
    dialog.reject()
    settle(widget)
