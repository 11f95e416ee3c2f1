"""The real window on a real X server, which an offscreen test does not need and so cannot vouch for."""

import json

from tests.packaging.screen import TABS


def test_a_newcomer_signs_a_sample_by_keyboard_and_every_page_opens(floorapp):
    with floorapp.window() as screen:
        assert screen.has_loaded("libqxcb.so")
        screen.press("space")  # Try a sample case
        (desk,) = screen.wait_for("a practice desk", lambda: list(floorapp.home.glob("practice/*")))
        screen.press("ctrl+s")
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
    assert verified["signers"] == ["Practice Official A"]
    (problem,) = verified["problems"]
    assert "PRACTICE" in problem


def test_the_model_that_suggests_a_price_is_there_when_a_case_needs_it(packaged, floorapp):
    with floorapp.window() as screen:
        screen.press("Tab", "Tab", "space")  # Other samples
        screen.press(*["Down"] * 4, "Return")  # The quote just went wide
        screen.wait_for("QuantLib", lambda: screen.has_loaded("_QuantLib"))
        screen.settle()
