"""Walks through the window on synthetic cases, and saves what it shows.

    python -m tests.screenshots               the manual's pictures, into docs/images
    python -m tests.screenshots FOLDER        every screen, light and dark, with a 60-character firm name

It prints whatever is clipped or overlaps. QT_SCALE_FACTOR=2 gives 200%.
"""

import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QApplication

from floorapp.cases.log import acts
from floorapp.desk.review import hearing
from floorapp.desk.ruling import casework
from floorapp.inputs.case_file import read_case_file
from floorapp.market.clock import ManualClock
from floorapp.market.times import MINUTE, SECOND
from floorapp.rules.request import PARTIES
from floorapp.shipped import resource
from floorapp.ui.kit.theme import apply_theme
from floorapp.ui.settings.page import SECTIONS
from floorapp.ui.window import Window
from tests import desks, floods, panels
from tests.ui.driving import fill, key, press, settle, type_text
from tests.ui.looks import clipped
from tests.ui.training import playing

IN_THE_MANUAL = {
    *("desk", "intake", "set-a-price", "signing", "many-trades", "replay"),
    *("review", "archive", "training", "debrief", "settings"),
}
LONG_FIRM = "Firm With A Name Of Exactly Sixty Characters & Partners, LLC"


def opened(folder, clock):
    window = Window(folder, clock)
    window.show()
    window.activateWindow()
    settle(window)
    return window


def sample(desk, name, firm):
    request = read_case_file(resource("samples", f"{name}.toml")).request
    trade = request.trades[0]
    return desks.open_case(desk, name, trades=(replace(trade, buyer=replace(trade.buyer, firm=firm)),))


def act(desk, worked, done):
    return casework.record(desk, worked, "Official A", done)


def first_launch(folder, _):
    window = opened(folder, ManualClock(panels.at("09:00:00")))
    yield window, "welcome"
    press(window, "Set up this desk")
    yield window, "set-up"
    key(window, "Esc")
    press(window, "Other samples…")
    yield window, "samples"


def a_morning(folder, firm):
    with desks.new_desk(folder, now="2004-06-08 10:16:15") as desk:
        for path in resource("samples").glob("1-*.gz"):
            desk.library.add(path)
        bust = sample(desk, "1-phlx-bust", firm)
        act(desk, bust, acts.Told(PARTIES, "error", desk.now(), how="by telephone"))
    window = opened(folder, desk.clock)
    for ticket in (
        "rot sold 10 XYZ Jul 25 calls at 1.05 10:15:20 to rot",
        "rot bought 5 XYZ Jul 25 calls at 2.40 10:15:40 from rot",
    ):
        key(window, "Ctrl+N")
        type_text(window, ticket)
        key(window, "Return")
    key(window, "1")
    key(window, "Ctrl+T")
    yield window, "telling"
    key(window, "Return")
    window.clock.advance(MINUTE)
    key(window, "Ctrl+N")
    type_text(window, "customer sold 20 XYZ Jul 25 calls at 1.10 10:15 to specialist")
    yield window, "intake"
    key(window, "Esc")
    window.clock.advance(6 * MINUTE + 37 * SECOND)
    window.link.case_wanted.emit(bust.number)
    settle(window)
    window.banner.clear()
    yield window, "desk"
    for keys, name in (("Ctrl+K", "compare"), ("Ctrl+P", "notices"), ("Ctrl+D", "departure"), ("F1", "help")):
        key(window, keys)
        yield window, name
        key(window, "Esc")
    key(window, "Ctrl+R")
    key(window, "Return")
    key(window, "Ctrl+S")
    yield window, "signing"
    for name in desks.OFFICIALS[:2]:
        fill(window, {"Signer": name, "Passphrase": desks.passphrase(name)})
        press(window, "Sign")
    yield window, "record"
    key(window, "Return")
    window.banner.clear()
    window.show_page("Market")
    yield window, "market"
    window.show_page("Replay")
    settle(window)
    press(window, "Example: PACE")
    yield window, "replay"
    press(window, "Make this a dispute's finding…")
    yield window, "new-dispute"
    fill(window, {"Stock or series": "XYZ", "Time": "10:00:41", "Buyer's firm": firm})
    press(window, "Open the dispute")
    press(window, "They could not agree")
    yield window, "dispute"
    for section in SECTIONS:
        window.show_page("Settings", section)
        yield window, "settings" if section == "officials" else f"settings-{section}"
    window.open_files(list((folder / "records").glob("*.pdf")))
    yield window, "checking-a-record"


def evidence(folder, firm):
    with desks.new_desk(folder) as desk:
        window = opened(folder, desk.clock)
    for name, step, picture in (
        ("5-cancelled-print", "underlying-print", "cancelled-print"),
        ("2-phlx-adjust", "leader", "volume"),
        ("6-pcx-no-bid", "no-bid", "strikes"),
        ("4-wide-quote", "theoretical-price", "set-a-price"),
    ):
        window.clock.instant = 0
        worked = sample(window.link.desk, name, firm)
        window.link.case_wanted.emit(worked.number)
        settle(window)
        window.page.view.tree.select(step)
        if picture == "set-a-price":
            window.page.view.tabs.bring_forward(window.page.view.tabs.exhibits["remedy"])
        yield window, picture
        act(window.link.desk, worked, acts.Withdrawn(window.clock.now(), "Settled."))


def many_trades(folder, _):
    with desks.new_desk(folder, now=f"{floods.DAY} 10:05:00") as desk:
        floods.stock(desk, folder)
    window = opened(folder, desk.clock)
    window.show_page("Market")
    settle(window)
    (folder / "report.csv").write_text(f"Stamp,What,Paid,Lots\n{floods.DAY} 10:00:01,{floods.CALL},1.00,10\n")
    window.open_files([folder / "report.csv"])
    yield window, "mapping"
    key(window, "Esc")
    window.page.tabs.setCurrentWidget(window.page.screening)
    press(window, "Screen the trades")
    yield window, "screening"
    press(window, "One request for many trades…")
    fill(window.page.host.top, {"Firm in error": "Firm A"})
    yield window, "one-request"
    press(window, "Find the trades")
    press(window, "Open the case")
    window.banner.clear()
    yield window, "many-trades"
    for view in ("Undecided (2)", "Totals", "Market event"):
        press(window, view)
        yield window, view.split()[0].lower() + "-of-many"


def upstairs(folder, firm):
    with panels.panel_desk(folder, now="2004-06-08 10:16:15") as desk:
        worked = sample(desk, "1-phlx-bust", firm)
        worked = desks.sign(desk, act(desk, worked, acts.Refusal("buyer", desk.now())), *desks.OFFICIALS[:2])
        worked = act(desk, worked, acts.Told(PARTIES, "ruling", desk.now()))
        worked = hearing.seat(desk, panels.requested(desk, worked, "10:31:00"), "Official A", panels.PANEL)
        panels.voted(desk, worked, "overturn", "uphold")
    window = opened(folder, desk.clock)
    window.show_page("Review", worked.number)
    settle(window)
    for tab, name in enumerate(("panel", "review", "other-findings")):
        window.page.tabs.setCurrentIndex(tab)
        yield window, name
    for name in ("phlx-2004/30-cents-stands", "pcx-2003/away-midpoint", "harmonized-2022/fifty-contracts"):
        panels.ruled(window.link.desk, name)
    window.show_page("Archive")
    settle(window)
    window.banner.clear()
    yield window, "archive"
    window.page.tabs.setCurrentIndex(1)
    yield window, "archive-charts"


def in_class(folder, _):
    window = opened(folder, ManualClock(panels.at("09:00:00")))
    page = playing.training_page(window)
    yield window, "course"
    stage = playing.start(page, "10-bid-for")
    playing.take_up(stage, stage.sitting.cases[0])
    yield window, "training"
    playing.commit_every_case(stage, {"theoretical-price": "2.00"})
    playing.see_it_through(stage)
    yield window, "debrief"
    press(page, "For the trainer")
    yield window, "trainer"
    page.trainer.scenarios.choose(playing.listed("01-first"))
    press(page, "Edit the scenario…")
    yield window, "editor"


def main(folder):
    app, faults = QApplication([]), 0
    out = folder or Path(__file__).parents[1] / "docs" / "images"
    out.mkdir(parents=True, exist_ok=True)
    for theme in ("light", "dark") if folder else ("light",):
        apply_theme(app, theme)
        for walk in (first_launch, a_morning, evidence, many_trades, upstairs, in_class):
            with tempfile.TemporaryDirectory() as home:
                os.environ["FLOORAPP_HOME"] = home
                for window, name in walk(Path(home), LONG_FIRM if folder else "Firm A"):
                    settle(window)
                    if folder or name in IN_THE_MANUAL:
                        window.grab().save(str(out / (f"{name}-{theme}.png" if folder else f"{name}.png")))
                    for fault in clipped(window) + [f"it grew to {window.size()}"] * (
                        window.size().toTuple() != (1366, 768)
                    ):
                        print(f"{name}, {theme}: {fault}")
                        faults += 1
                window.close()
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if len(sys.argv) > 1 else None))
