"""The program makes no connection that its settings do not name."""

import json
import os
import select
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from floorapp.desk.admin.timestamps import set_service
from tests.desks import ADMIN, WORKED, new_desk, passphrase
from tests.packaging.market_files import MARKET_FILES

CASE = WORKED / "phlx-2004" / "customer-is-busted.toml"
SIGNERS = ("Official A", "Official B")
RULE = ["rule", CASE, "--official", SIGNERS[0], "--official", SIGNERS[1], "--out", "record.pdf"]

# In a process of its own, so that the hook also sees what importing a library does.
WATCHED = """
import json, sys
REACHING_OUT = ("socket.connect", "socket.send", "socket.getaddr", "socket.gethostby", "socket.getname")
tried = []

def record_and_block(event, details):
    if event.startswith(REACHING_OUT):
        if sys._getframe(1).f_code.co_name.endswith("socketpair"):  # how asyncio wakes itself on Windows
            return
        tried.append(f"{event} {details}")
        raise OSError("blocked")

sys.addaudithook(record_and_block)
from floorapp.cli.main import main
statuses = [main(command) for command in json.loads(sys.argv[1])]
if sys.argv[2] == "True":
    from PySide6.QtWidgets import QApplication
    from floorapp.desk.samples import samples
    from floorapp.home import desk_folder
    from floorapp.market.clock import WallClock
    from floorapp.ui import pages
    from floorapp.ui.kit.theme import apply_theme
    from floorapp.ui.window import Window
    from tests.ui.driving import settle

    apply_theme(QApplication([]))
    window = Window(desk_folder(), WallClock())
    window.show()
    window.open_sample(samples()[0])
    settle(window)
    assert window.page.number
    for name in pages.NAMES:
        window.show_page(name)
        settle(window)
    window.close()
print(json.dumps([statuses, tried]))
"""


@pytest.fixture
def watched(tmp_path):
    """Runs commands, and gives their exit statuses and each try at reaching out, which was blocked."""

    def run(*commands, typed=(), window=False):
        done = subprocess.run(
            [sys.executable, "-c", WATCHED, json.dumps(commands, default=str), str(window)],
            input="".join(f"{line}\n" for line in typed),
            capture_output=True,
            text=True,
            errors="replace",
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[1]), "PYTHONUTF8": "1"},
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return run


@pytest.fixture
def listener():
    """Its address. It also notices compiled libraries, whose connections no audit hook sees."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"127.0.0.1:{server.getsockname()[1]}"
        assert select.select([server], [], [], 0)[0] == [], "something connected"


def test_the_main_job_each_kind_of_import_and_the_window_reach_for_nothing(watched, tmp_path):
    for name, content, *_ in MARKET_FILES:
        (tmp_path / name).write_bytes(content)
    commands = [
        ["init", "--exchange", "PHLX"],
        *(["officials", "add", name] for name in SIGNERS),
        ["decide", CASE],
        RULE,
        ["verify", "record.pdf"],
        ["export", "--official", SIGNERS[0], "--out", "cases.zip"],
        ["verify", "cases.zip"],
        ["audit"],
        ["backup", "backup.zip"],
        *(["inspect", name] for name, *_ in MARKET_FILES),
        ["screen", "quotes.csv", "fills.log", "--rulebook", "harmonized-2022"],
    ]
    first, second = map(passphrase, SIGNERS)
    typed = [ADMIN, ADMIN, first, ADMIN, second, first, second, first]
    assert watched(*commands, typed=typed, window=True) == [[0] * len(commands), []]


def test_only_the_timestamp_service_in_the_settings_is_tried(watched, home, listener):
    with new_desk(home) as desk:
        set_service(desk, ADMIN, f"http://{listener}/")
    statuses, tried = watched(RULE, typed=map(passphrase, SIGNERS))
    host, port = listener.split(":")
    assert statuses == [0]
    assert tried
    assert all(f"'{host}', {port}" in one for one in tried)


def test_an_address_in_place_of_a_file_is_bad_input_and_is_never_fetched(watched, tmp_path, listener):
    commands, trade = [], CASE.read_text("utf-8").partition("[market]")[0]
    for number, (scheme, name) in enumerate([("https", "q.csv"), ("http", "q.parquet"), ("ftp", "q.xlsx")]):
        url = f"{scheme}://{listener}/{name}"
        (tmp_path / f"{number}.toml").write_text(f'{trade}[market]\nfiles = ["{url}"]\n', "utf-8")
        commands += [["decide", f"{number}.toml"], ["inspect", url], ["verify", url], ["replay", url]]
    assert watched(*commands) == [[2] * len(commands), []]
