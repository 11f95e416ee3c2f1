"""Taking a call down, through the window."""

from floorapp.desk.archive.verifying import verify
from floorapp.desk.ruling import casework
from tests.desks import new_desk, passphrase
from tests.rules import made_up
from tests.ui.driving import key, press, text_of, type_text

SOLD = "customer sold 20 XYZ Jul 25 calls at 1.10 10:15 to specialist"


def enter(window, text):
    type_text(window, text)
    key(window, "Return")


def numbers(window):
    return [one.number for one in window.link.desk.store.open_cases(window.link.now())]


def test_a_trade_that_has_a_case_offers_that_case_first(window):
    enter(window, SOLD)
    key(window, "Ctrl+N")
    enter(window, SOLD)
    (first,) = numbers(window)
    assert f"Case {first} already holds this trade" in text_of(window)
    key(window, "Return")
    assert (window.page.host.top, window.page.number, numbers(window)) == (None, first, [first])
    key(window, "Ctrl+N")
    enter(window, SOLD)
    press(window, "Open a second case")
    assert len(numbers(window)) == 2


def test_a_rulebook_that_the_intake_never_heard_of_goes_to_a_verified_record(open_window, home, monkeypatch):
    made_up.add_rulebook(monkeypatch)
    quotes = home.parent / "quotes.csv"
    quotes.write_text("time,series,bid,ask\n2030-03-05 10:14:00,XYZ 2030-04-19 C 25,1.60,1.70\n")
    with new_desk(home, now="2030-03-05 10:17:00", exchange="BOX") as desk:
        desk.library.add(quotes)
    window = open_window(home, desk.clock)
    enter(window, "customer sold 20 XYZ Apr 25 calls at 1.10 10:15 to mm")
    press(window, "Adjust to 1.60: sign")
    enter(window, passphrase("Official A"))
    desk = window.link.desk
    worked = casework.load(desk, window.page.number)
    assert (worked.ruling.figures.name, worked.ruling.words) == (made_up.NAME, "adjust to 1.60")
    (record,) = (desk.folder / "records").glob("*.pdf")
    assert verify(record.read_bytes(), desk.settings.roots).valid
