"""The real window on a real X server, which an offscreen test does not need and so cannot vouch for."""

import json
import sqlite3
from contextlib import closing

from tests.packaging.screen import TABS


def acts(desk):
    with closing(sqlite3.connect(f"{(desk / 'store.sqlite').as_uri()}?mode=ro", uri=True)) as store:
        return [kind for (kind,) in store.execute("SELECT kind FROM entries")]


def test_a_newcomer_signs_a_sample_by_keyboard_and_every_page_opens(floorapp):
    with floorapp.window() as screen:
        assert screen.has_loaded("libqxcb.so")
        screen.press("space")  # Try a sample case
        (desk,) = screen.wait_for("a practice desk", lambda: list(floorapp.home.glob("practice/*")))
        screen.press("ctrl+r")
        screen.press("Return")
        screen.wait_for("the refusal", lambda: "refusal" in acts(desk))
        screen.press("ctrl+Return")
        screen.press(*"practice", "Return")
        screen.wait_for("the first signature", lambda: "signed" in acts(desk))
        screen.press(*"practice", "Return")
        (record,) = screen.wait_for("the record", lambda: list(desk.glob("records/*.pdf")))
        screen.press("Escape")
        pages = set()
        for number in "2345671":
            screen.press(f"ctrl+{number}")
            pages.add(screen.picture(TABS))
        assert len(pages) == 7

    verified = json.loads(floorapp("verify", record, "--trust", desk / "root.pem", "--json", status=1))
    assert verified["reproduced"] is True
    assert verified["signers"] == ["Practice Official A", "Practice Official B"]
    (problem,) = verified["problems"]
    assert "PRACTICE" in problem


def test_the_model_that_suggests_a_price_is_there_when_a_case_needs_it(packaged, floorapp):
    with floorapp.window() as screen:
        screen.press("Tab", "Tab", "space")  # Other samples
        screen.press("Down", "Down", "Down", "Return")  # The quote just went wide
        screen.wait_for("QuantLib", lambda: screen.has_loaded("_QuantLib"))
        screen.settle()
