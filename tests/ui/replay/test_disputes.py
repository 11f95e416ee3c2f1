from floorapp.desk.archive.verifying import verify
from floorapp.desk.ruling import casework, signing
from tests import desks
from tests.cases.disputes import floor
from tests.ui import looks
from tests.ui.driving import fill, key, press, settle, text_of

FINDING = "Make this a dispute's finding…"
ORDERS = """time,event,id,side,size,price,against,exchange,bid,bid_size,ask,ask_size
2005-01-10 10:00:00,quote,,,,,,NYSE,10.50,1000,10.54,1000
2005-01-10 10:00:01,resting,E1,sell,1000,,,,,,,
2005-01-10 10:00:05,order,I1,buy,500,,,,,,,
2005-01-10 10:00:06,executed,I1,,500,10.54,specialist,,,,,
"""


def worked_in(window):
    return casework.load(window.link.desk, window.page.number)


def test_a_pace_complaint_goes_through_the_window_to_a_nullification_with_two_signatures(window, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS, "utf-8")
    window.page.receive(tmp_path / "orders.csv")
    fill(window, {"System": "PACE"})
    key(window, "Return")
    assert "the rule required 10.52 against E1" in text_of(window)  # the middle of 10.50 and 10.54
    press(window, FINDING)
    fill(window, {"Stock or series": "xyz", "Buyer's firm": "Firm A", "Seller's firm": "Firm B"})
    press(window, "Open the dispute")
    for answer in (
        "They could not agree",
        "A vote was not practicable",
        "No other member knows of the transaction.",
        "Nullify the trade",
        "Rule 229: PACE",
        "I1 executed 500 at 10.54 against specialist, but the rule required 10.52 against E1.",
    ):
        press(window, answer)
    assert "The trade of 500 XYZ at 10.54 is nullified, because it broke Rule 229" in text_of(window)
    key(window, "Ctrl+S")
    for name in floor.EQUITY:
        assert not worked_in(window).case.signed
        fill(window, {"Signer": name, "Passphrase": desks.passphrase(name)})
        press(window, "Sign")
    desk = window.link.desk
    verified = verify(signing.record_of(desk, worked_in(window)), [desk.settings.root.encode()])
    assert (
        verified.as_json().items() >= {"valid": True, "reproduced": True, "signers": [*floor.EQUITY]}.items()
    )
    assert verified.evidence.content["verdict"]["replays"][0]["differences"] == 1


def test_a_difference_becomes_the_finding_of_an_open_dispute(window):
    number = floor.open_stock(window.link.desk).number
    press(window, FINDING)
    assert looks.clipped(window) == []
    fill(window, {"Dispute": number})
    press(window, "Add the finding")
    assert (window.page.number, len(worked_in(window).heard.found)) == (number, 1)


def test_a_complaint_with_no_trade_is_opened_at_the_desk_and_a_bad_form_loses_nothing(window):
    window.show_page("Desk")
    press(window, "New dispute")
    said = {"Floor": "Options", "Stock or series": "XYZ", "Was there a trade?": "No", "Time": "11:15:52"}
    fill(
        window,
        said | {"Buyer's role": "Specialist", "Seller's role": "Customer", "Who complains": "The seller"},
    )
    press(window, "Open the dispute")
    assert "Still needed: “Complaint”" in text_of(window)
    assert "Stock or series: " in text_of(window)
    fill(window, {"Stock or series": "XYZ 2005-02-19 C 25", "Complaint": "<b>Never</b> filled."})
    press(window, "Open the dispute")
    press(window, "They could not agree")
    press(window, "A vote was held, and did not settle it")
    assert "Direct an execution" in text_of(window)
    assert "Nullify the trade" not in text_of(window)
    key(window, "Ctrl+Shift+T")
    fill(window, {"Size": "10", "Reason for the correction": "It was left out."})
    press(window, "Correct it")
    assert "order of 10" in worked_in(window).ruling.ticket


def test_an_obvious_error_moves_to_rule_1092_from_the_tree(window):
    window.link.case_wanted.emit(floor.open_option(window.link.desk, "1.10").number)
    settle(window)
    press(window, "Move to Rule 1092")
    assert "Phlx Rule 1092 (2004)" in text_of(window)
    assert "is busted" in text_of(window)
