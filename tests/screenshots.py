"""Walks through the window on synthetic cases, and saves what it shows.

    python -m tests.screenshots                    the manual's pictures, into docs/images
    python -m tests.screenshots FOLDER [WALK]...   every screen, or those of some walks: light and dark, small
                                                   and large, with a 60-character firm name

It prints whatever is clipped or overlaps. QT_SCALE_FACTOR=2 gives 200%.
"""

import os
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from floorapp.cases.log import acts
from floorapp.desk.ruling import casework, signing
from floorapp.inputs.case_file import read_case_file
from floorapp.market.clock import ManualClock
from floorapp.market.times import MINUTE, SECOND
from floorapp.records.pages import page_image
from floorapp.rules.request import PARTIES
from floorapp.shipped import resource
from floorapp.ui.desk.likely_errors import LikelyErrors
from floorapp.ui.kit.theme import apply_theme
from floorapp.ui.market.watching import Watching
from floorapp.ui.settings.page import SECTIONS
from floorapp.ui.window import Window
from tests import desks, floods, guarded, panels
from tests.desk.outbox.servers import Mailbox, set_up_sending
from tests.ui.desk.test_likely_errors import following
from tests.ui.driving import enter, fill, key, press, settle, show_case, type_text
from tests.ui.intake import conftest as calls
from tests.ui.looks import clipped
from tests.ui.training import playing

DOCS = Path(__file__).parents[1] / "docs"
SIZES = (1920, 1000), (1358, 688)  # what a title bar and a task bar leave of 1920 x 1080 and 1366 x 768
LONG_FIRM = "Firm With A Name Of Exactly Sixty Characters & Partners, LLC"


def opened(folder, clock):
    window = Window(folder, clock)
    window.show()
    window.activateWindow()
    settle(window)
    return window


def sample(desk, name, firm):
    request = read_case_file(resource("samples", f"{name}.toml")).request
    if request.orders:
        return desks.open_case(desk, name)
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


def signing_in(folder, _):
    with guarded.guarded_desk(folder, now="2025-01-14 10:16:11") as desk:
        guarded.sign_in(desk, "Official A")
        announced(desk, sample(desk, "0-todays-rule", "Firm A"))
    desk.clock.advance(12 * MINUTE)
    yield opened(folder, desk.clock), "sign-in"


def announced(desk, worked):
    return act(desk, desks.sign(desk, worked, "Official A"), acts.Told(PARTIES, "ruling", desk.now()))


def a_morning(folder, firm):
    with desks.new_desk(folder, now="2025-01-14 10:16:11") as desk:
        window = opened(folder, desk.clock)
    enter(window, "Firm C mm bought 10 ABC Mar 80 puts at 6.90 10:12 from mm Firm D, market was 5.10-5.30")
    announced(window.link.desk, window.page.in_hand.worked)
    window.clock.advance(9 * MINUTE + 7 * SECOND)
    key(window, "Ctrl+N")
    enter(window, "Firm E customer bought 5 DEF Feb 95 calls at 7.50 10:20 from mm Firm A")
    for path in resource("samples").glob("0-*.gz"):
        window.link.desk.library.add(path)
    window.link.market_changed.emit()
    window.link.findChild(Watching).look()
    key(window, "Ctrl+N")
    type_text(window, "Firm B customer sold 20 XYZ Feb 25 calls at 2.10 to mm Firm A")
    yield window, "one-line"
    key(window, "Return")
    yield window, "desk"
    for keys, name in (("Ctrl+K", "compare"), ("Ctrl+P", "notices"), ("Ctrl+D", "departure"), ("F1", "help")):
        key(window, keys)
        yield window, name
        key(window, "Esc")
    key(window, "Ctrl+S")
    yield window, "signing"
    enter(window, desks.passphrase("Official A"))
    yield window, "record"
    key(window, "Return")
    key(window, "Ctrl+T")
    yield window, "telling"
    key(window, "Return")
    window.clock.advance(14 * MINUTE)
    yield window, "signed"
    first = window.page.number
    key(window, "Ctrl+Shift+C")
    enter(window, "The buyer's limit was misheard")
    key(window, "Ctrl+D")
    fill(window, {"Rule instead": "Bust", "Reason": "Both firms ask for it"})
    press(window, "Depart")
    yield window, "correcting"
    desks.sign(window.link.desk, window.page.in_hand.worked, "Official A")
    show_case(window, first)
    yield window, "superseded"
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
        yield window, {"officials": "settings", "figures": "figures"}.get(section, f"settings-{section}")
    window.open_files(list((folder / "records").glob("*.pdf")))
    yield window, "checking-a-record"


def a_spoken_spread(folder, _):
    with desks.new_desk(folder, now="2026-01-05 10:17:00") as desk:
        for path in floods.written(folder, calls.TRADES, calls.QUOTES):
            desk.library.add(path)
    window = opened(folder, desk.clock)
    type_text(window, "bought 10 XYZ Feb 25/30 call spreads at 3.10 against another spread")
    yield window, "intake"


def evidence(folder, firm):
    with desks.new_desk(folder) as desk:
        window = opened(folder, desk.clock)
    for name, step, picture in (
        ("5-cancelled-print", "underlying-print", "cancelled-print"),
        ("2-phlx-adjust", "leader", "volume"),
        ("6-pcx-no-bid", "no-bid", "strikes"),
        ("7-spread", "", "spread"),
        ("8-buy-write", "", "buy-write"),
        ("4-wide-quote", "theoretical-price", "set-a-price"),
    ):
        window.clock.instant = 0
        worked = sample(window.link.desk, name, firm)
        show_case(window, worked.number)
        window.page.view.tree.select(step)
        if picture == "set-a-price":
            window.page.view.tabs.bring_forward(window.page.view.tabs.exhibits["remedy"])
        window.banner.clear()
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


def live(folder, _):
    window = following(opened, folder)
    burst = (floods.fix_line(number, 70 + number) for number in range(2, 16))
    floods.append(folder / "drop.log", "".join(burst))
    window.clock.advance(70 * SECOND)
    window.link.findChild(Watching).look()
    settle(window)
    window.page.findChild(LikelyErrors).list.setCurrentRow(1)
    window.page.findChild(LikelyErrors).list.setFocus()
    key(window, "Return")
    yield window, "likely-errors"


def sending(folder, _):
    with Mailbox(folder) as mailbox:
        with desks.new_desk(folder, now="2025-01-14 10:16:11") as desk:
            set_up_sending(desk, mailbox, folder / "engine", firms=("Firm A",))
        window = opened(folder, desk.clock)
        announced(window.link.desk, sample(window.link.desk, "0-todays-rule", "Firm A"))
        settle(window)
        window.show_page("Settings", "sending")
        yield window, "sending"


def upstairs(folder, firm):
    with panels.panel_desk(folder, now="2004-06-08 10:16:15") as desk:
        worked = sample(desk, "1-phlx-bust", firm)
        worked = desks.sign(desk, act(desk, worked, acts.Refusal("buyer", desk.now())), *desks.OFFICIALS[:2])
        worked = act(desk, worked, acts.Told(PARTIES, "ruling", desk.now()))
        worked = panels.seat(desk, panels.requested(desk, worked, "10:31:00"))
        panels.voted(desk, worked, "overturn", "uphold")
    window = opened(folder, desk.clock)
    window.show_page("Review", worked.number)
    settle(window)
    for tab, name in enumerate(("panel", "as-ruled", "review", "other-findings")):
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
    stage = playing.start(page, "todays")
    playing.take_up(stage, stage.sitting.cases[0])
    yield window, "training"
    playing.commit_every_case(stage, {"theoretical-price": "2.00"})
    playing.see_it_through(stage)
    yield window, "debrief"
    playing.unlock(page)
    yield window, "trainer"
    page.trainer.scenarios.choose(playing.listed("not-firm"))
    press(page, "Edit the scenario…")
    yield window, "editor"


WALKS = (
    first_launch,
    signing_in,
    a_morning,
    a_spoken_spread,
    evidence,
    many_trades,
    live,
    sending,
    upstairs,
    in_class,
)


def save_record_page(out):
    with tempfile.TemporaryDirectory() as home, desks.new_desk(Path(home)) as desk:
        signed = desks.sign(desk, sample(desk, "0-todays-rule", "Firm A"), "Official A")
        width, height, pixels = page_image(signing.record_of(desk, signed), 0, 1.3)
    QImage(pixels, width, height, QImage.Format.Format_RGBA8888).save(str(out / "record-page.png"))


def main(folder=None, *wanted):
    app, faults = QApplication([]), 0
    out = Path(folder) if folder else DOCS / "images"
    out.mkdir(parents=True, exist_ok=True)
    pages = "".join(page.read_text("utf-8") for page in (*DOCS.glob("*.md"), DOCS.parent / "README.md"))
    apply_theme(app, "light")
    save_record_page(out)
    walks = [one for one in WALKS if not wanted or one.__name__ in wanted]
    for theme, walk in product(("light", "dark") if folder else ("light",), walks):
        apply_theme(app, theme)
        with tempfile.TemporaryDirectory() as home:
            os.environ["FLOORAPP_HOME"] = home
            for window, name in walk(Path(home), LONG_FIRM if folder else "Firm A"):
                for size in SIZES if folder else [(1366, 768)]:
                    window.resize(*size)
                    settle(window)
                    if folder or f"images/{name}.png" in pages:
                        window.grab().save(str(out / f"{name}{f'-{theme}-{size[0]}' if folder else ''}.png"))
                    for fault in clipped(window) + [f"it grew to {window.size()}"] * (
                        window.size().toTuple() != size
                    ):
                        print(f"{name}, {theme}, {size[0]}: {fault}")
                        faults += 1
            window.close()
            window.deleteLater()
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
