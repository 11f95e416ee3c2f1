import io
import json
import shutil

import pytest

from floorapp.cli.main import main
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.case_files import open_case_file
from floorapp.market.clock import WallClock
from floorapp.records.vault import Cost
from floorapp.shipped import resource
from tests import desks
from tests.cases.disputes.floor import EQUITY, enrol_equity_officials, waiting

STOCK = """
rulebook = "phlx-124"
[[trade]]
stock = "XYZ"
time = "2005-01-10 10:00:41"
price = 10.56
size = 500
buyer = { role = "customer", firm = "Firm A" }
seller = { role = "specialist", firm = "Firm B" }
[timeline]
requested = "2005-01-10 10:03:00"
requested_by = "buyer"
[[replay]]
file = "pace.toml"
[dispute]
complaint = "The order should have matched at the Midpoint Price."
agreement = "failed"
vote = "impracticable"
why_no_vote = "The trade was automatic, and no member saw it."
ruling = "nullify"
rule_broken = 229
reason = "A resting order was passed over."
"""
ERROR = (desks.WORKED / "phlx-2004" / "customer-is-busted.toml").read_text("utf-8")


@pytest.fixture
def case(tmp_path):
    def write(text):
        shutil.copy(resource("replays", "pace.toml"), tmp_path)
        (tmp_path / "case.toml").write_text(text, "utf-8")
        return tmp_path / "case.toml"

    return write


def decided(path, capsys):
    assert main(["decide", str(path), "--json"]) == 0
    return json.loads(capsys.readouterr().out)["trades"][0]


def test_decide_gives_a_disputes_ruling_in_the_usual_keys(case, capsys):
    found = decided(case(STOCK), capsys)
    assert [found[key] for key in ("outcome", "officials", "contracts", "rule_broken")] == [
        "bust",
        2,
        500,
        "229",
    ]
    assert main(["decide", str(case(STOCK))]) == 0
    assert "is nullified, because it broke Rule 229" in capsys.readouterr().out


def test_an_order_that_did_not_trade_can_be_executed(case, capsys):
    text = STOCK.replace("[[trade]]", "[order]").replace("price = 10.56\n", "")
    found = decided(
        case(text.replace('"nullify"', '"execute"\nruled_price = 10.53\nruled_size = 500')), capsys
    )
    assert (found["outcome"], found["terms"]["price"], found["officials"]) == ("execute", "10.53", 1)


def test_another_rulebooks_case_can_be_tried_as_a_dispute(case, capsys):
    found = decided(case(ERROR.replace("phlx-2004", "phlx-124")), capsys)
    assert (found["obvious_error"], found["needs"], found["theoretical_price"]) == (True, ["move"], "1.60")


@pytest.mark.parametrize(
    ("old", "new", "status", "said"),
    [
        ("why_no_vote", "why_no_vot", 2, 'Did you mean "why_no_vote"'),
        ('requested_by = "buyer"', "", 2, "say who complains"),
        ('stock = "XYZ"', "", 2, '"series" or the "stock"'),
        ("[[trade]]", "[order]", 2, "did not trade"),
        ("10:03:00", "09:03:00", 2, "is before what it is about"),
        ('"pace.toml"', '"pace.toml"\nfinding = 2', 2, "has no finding 2"),
        ("229", "1080", 1, "dispute.rule_broken: Rule 124(a) does not list Rule 1080"),
    ],
)
def test_a_bad_file_says_where_and_why(case, capsys, old, new, status, said):
    assert main(["decide", str(case(STOCK.replace(old, new)))]) == status
    assert said in capsys.readouterr().err


def test_rule_signs_a_dispute_with_two_officials_of_its_floor(case, home, tmp_path, monkeypatch, capsys):
    with roster.set_up(home, "PHLX", "Administrator", desks.ADMIN, WallClock(), cost=Cost.QUICK) as desk:
        enrol_equity_officials(desk)
    record = tmp_path / "record.pdf"
    command = ["rule", str(case(STOCK)), "--out", str(record), "--official", EQUITY[0]]
    assert main(command) == 1
    monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{desks.passphrase(one)}\n" for one in EQUITY)))
    assert main([*command, "--official", EQUITY[1]]) == 0
    assert main(["verify", str(record)]) == 0


def test_the_window_opens_a_case_file_of_either_kind(case, desk):
    assert open_case_file(desk, "Official A", case(ERROR)).rows[0].outcome.name == "bust"
    worked = open_case_file(desk, "Official E", case(STOCK.replace('vote = "impracticable"', "")))
    assert waiting(casework.load(desk, worked.number)) == ["vote"]
