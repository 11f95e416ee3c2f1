from floorapp.shipped import resource
from tests.ui import looks
from tests.ui.driving import cells, fill, key, press, settle, text_of

TYPED = """quote NYSE bid 10.50 x 1000 ask 10.53 x 1000
resting sell 800 at market id E1
buy 500 id I1
"""


def ladder(window):
    return {row.cells[2].size: row for row in window.page.viewer.ladder.rows}


def test_each_example_opens_at_its_difference_and_fits_the_screen(window):
    for name, said in (
        ("AUTOM", "S1 should have executed 10 at 2.10"),
        ("Quote widths", "0.45 wide, and the rule allowed 0.25"),
        ("PACE", "the rule required 10.53"),
    ):
        press(window, f"Example: {name}")
        assert said in text_of(window)
        assert "synthetic" in text_of(window)
        assert (
            looks.clipped(window) + looks.unnamed_controls(window) + looks.unreachable_controls(window) == []
        )


def test_the_keys_and_the_slider_step_through_the_book(window):
    key(window, "Left")
    assert "Event 9 of 13" in text_of(window)
    assert "As the rule required" in text_of(window)
    assert ladder(window)["10.52"].cells[4].size == "1,600"  # 1,000 and 900, less the 300 matched
    window.page.viewer.slider.setValue(3)
    assert "10.52" not in ladder(window)
    key(window, "N")
    assert (ladder(window)["10.53"].required, ladder(window)["10.56"].happened) == (500, 500)


def test_stepping_leaves_nothing_of_the_last_event_behind(window):
    box = window.page.viewer.comparison.layout()
    held = box.count()
    for pressed in ("Left", "Left", "Right", "Right"):
        key(window, pressed)
    assert box.count() == held


def test_typed_orders_are_replayed_and_an_error_names_its_line_and_keeps_the_text(window):
    press(window, "Type orders…")
    fill(window, {"Events": f"{TYPED}cancel Z9"})
    key(window, "Ctrl+Return")
    assert "line 4" in text_of(window)
    assert window.page.sheets.top.events.toPlainText().startswith(TYPED)
    fill(window, {"Events": TYPED})
    press(window, "Replay")
    assert "I1: 500 at 10.52 against E1" in text_of(window)  # 10.515, rounded up for a resting sell
    assert [price for price, row in ladder(window).items() if row.cells[2].names] == ["10.52", "10.51"]
    assert ladder(window)["Market"].cells[4].size == "300"


def test_a_change_of_settings_replays_the_same_events(window):
    press(window, "Example: Quote widths")
    press(window, "System and settings…")
    fill(window, {"Other widths that are set": "wide"})
    key(window, "Return")
    assert "Other widths that are set: " in text_of(window)
    fill(window, {"Other widths that are set": "", "Double-width relief": False})
    key(window, "Return")
    assert "2 differences" in text_of(window)


def test_a_replay_file_opens_and_a_bad_one_leaves_the_last_replay_in_place(window, tmp_path):
    window.open_files([resource("replays", "autom.toml")])
    settle(window)
    (tmp_path / "bad.toml").write_text('system = "pace"\n[[event]]\ncancel = "Z9"\n', "utf-8")
    window.page.receive(tmp_path / "bad.toml")
    settle(window)
    assert "Z9" in window.page.banner.text()
    assert "from autom.toml" in text_of(window)


def test_a_table_with_an_ambiguous_date_asks_before_it_is_read(window, tmp_path):
    (tmp_path / "orders.csv").write_text(
        "time,event,id,side,size\n01/02/2005 10:00:00,order,A,buy,100\n", "utf-8"
    )
    window.page.receive(tmp_path / "orders.csv")
    press(window, "Replay")
    assert "from orders.csv" not in text_of(window)
    key(window, "Return")
    assert "1 event, from orders.csv" in text_of(window)


def test_a_trainee_can_be_shown_the_book_without_the_answer(window):
    window.page.viewer.set_revealed(False)
    settle(window)
    assert "10.53 against" not in text_of(window.page.viewer)
    assert not any(row.marked for row in window.page.viewer.events.rows())
    assert not any(row.required for row in ladder(window).values())


def test_yield_options_are_settled_beside_their_positions(window):
    press(window, "Example: OCC yield options")
    assert [row[3:] for row in cells(window.page.viewer.positions)] == [
        ("0", "10 exercised, $5,300.00"),  # 2.65 in the money, times 200
        ("0", "4 exercised, $120.00"),
        ("0", "Left to OCC"),
        ("6", "Not exercised"),
    ]
    assert looks.clipped(window) + looks.unnamed_controls(window) == []
    key(window, "Left")
    key(window, "Left")
    assert [row[3:] for row in cells(window.page.viewer.positions)][2] == ("5", "")


def test_positions_can_be_typed(window):
    press(window, "Type orders…")
    typed = "position 3 put 45 id B\nfixed at 42.51 on 2005-01-24 by next-reported"
    fill(window, {"System": "OCC yield options"})
    fill(window, {"Expiry": "2005-01-22", "Events": typed})
    press(window, "Replay")
    assert "B: 3 exercised, for $747.00" in text_of(window)
