"""A case's clocks, and the wait for the parties."""

import pytest

from floorapp.cases.case import Case, Logged
from floorapp.cases.log import acts
from floorapp.cases.log.review_acts import LatenessRuled, ReviewRequested
from floorapp.cases.parameters import load_figures
from floorapp.cases.progress import bar_to_signing, clocks, progress
from floorapp.cases.trade_ruling import ruling_on_trades, with_departures
from floorapp.market.calendar import Calendar
from tests.rules.brief import decided, quoted, request, sell, when

MARKET = quoted("1.50", "1.60")
SIGNED = acts.Signed(("Official A",), 1, "", "")
WITHDRAWN = acts.Withdrawn(when("10:21"), "Asked in error")
TOLD = {"parties_notified": "10:20"}


def case(rulebook="phlx-2004", *later, price="1.00", **given):
    asked = request(rulebook, [sell(price, error_rested=True)], **given)
    log = (acts.Opened(asked, load_figures(rulebook), Calendar(), ""), *later)
    made = Case("1", tuple(Logged(when("10:16"), "Official A", act) for act in log))
    return made, ruling_on_trades(made, with_departures(made, decided(made.basis.request, MARKET)))


def clock(key, *arguments, **given):
    return next((one for one in clocks(*case(*arguments, **given)) if one.key == key), None)


@pytest.mark.parametrize(("asked", "settled"), [("10:20", "Asked in time"), ("10:20:00.001", "Asked late")])
def test_the_request_clock_runs_from_the_trade_and_says_whether_it_was_met(asked, settled):
    (only,) = clocks(*case(requested=asked))
    assert (only.start, only.deadline, only.settled) == (when("10:15"), when("10:20"), settled)
    assert not only.runs_at(when("10:16"))


def test_the_parties_clock_runs_from_when_they_were_told_through_its_last_instant():
    window = clock("agreement", **TOLD)
    assert (window.start, window.deadline) == (when("10:20"), when("10:30"))
    assert window.runs_at(when("10:30"))
    assert not window.runs_at(when("10:30") + 1)
    assert clock("agreement", "harmonized-2022").start == when("10:16")


@pytest.mark.parametrize(
    ("later", "given", "settled"),
    [
        ((), {"agreed": ("10:25", "bust")}, "Agreed"),
        ((), {"agreed": ("10:35", "bust")}, ""),
        ((), {"refused": "10:22"}, "Refused"),
        ((WITHDRAWN,), {}, "Withdrawn"),
        ((SIGNED,), {}, "Ruled"),
    ],
)
def test_the_parties_clock_is_settled_by_whatever_made_it_needless(later, given, settled):
    assert clock("agreement", "phlx-2004", *later, **TOLD, **given).settled == settled


def test_the_2003_remedy_clock_runs_ten_minutes_from_the_determination():
    due = clock("remedy", "pcx-2003", determined="10:19")
    assert (due.start, due.deadline, due.settled) == (when("10:19"), when("10:29"), "")
    assert clock("remedy", "phlx-2004", determined="10:19") is None


def test_the_review_clock_runs_from_the_announcement_until_review_is_asked():
    due = clock("review", ruling_announced="10:50")
    assert (due.start, due.deadline, due.settled) == (when("10:50"), when("11:20"), "")
    assert clock("review", ruling_announced="10:50", review_requested="11:00").settled == "Review asked"
    assert clock("review", "pcx-2004", ruling_announced="10:50") is None


def test_the_panels_clock_runs_to_the_end_of_its_day_once_a_signed_ruling_is_questioned():
    due = clock("panel", "phlx-2004", SIGNED, review_requested="11:00")
    assert (due.start, due.deadline, due.settled) == (when("11:00"), when("23:59:59"), "")
    assert clock("panel", review_requested="11:00") is None
    assert clock("panel", "phlx-2004", SIGNED) is None
    late = ReviewRequested("seller", when("12:00"), when("11:20"), "The price", "letter")
    assert clock("panel", "phlx-2004", SIGNED, late, LatenessRuled(False, "No excuse")).settled == "Declined"


@pytest.mark.parametrize(
    ("rulebook", "given", "now", "stage"),
    [
        ("phlx-2004", {}, "12:00", "tell"),
        ("phlx-2004", TOLD, "10:30", "agree"),
        ("phlx-2004", TOLD, "10:30:00.000000001", "sign"),
        ("phlx-2004", TOLD | {"refused": "10:22"}, "10:23", "sign"),
        ("phlx-2004", TOLD | {"agreed": ("10:22", "bust")}, "10:23", "sign"),
        ("phlx-2004", {"price": "1.50"}, "10:17", "sign"),
        ("pcx-2004", TOLD, "10:30", "agree"),
        ("pcx-2003", {}, "10:17", "sign"),
        ("harmonized-2022", {}, "10:17", "sign"),
    ],
)
def test_only_the_2004_rules_hold_a_remedy_until_the_parties_window_has_closed(rulebook, given, now, stage):
    made = case(rulebook, **given)
    assert progress(*made, when(now)).stage == stage
    words = {"tell": "not both been notified", "agree": "runs until", "sign": ""}[stage]
    bar = bar_to_signing(*made, when(now))
    assert words in bar
    assert bool(bar) == (stage != "sign")


@pytest.mark.parametrize(
    ("rulebook", "given", "now", "stage"),
    [
        ("phlx-2004", {}, "10:51", "announce"),
        ("phlx-2004", {"ruling_announced": "10:50"}, "11:20", "review"),
        ("phlx-2004", {"ruling_announced": "10:50"}, "11:20:00.000000001", "closed"),
        ("phlx-2004", {"ruling_announced": "10:50", "review_requested": "11:00"}, "11:01", "request"),
        ("pcx-2004", {"ruling_announced": "10:50"}, "10:51", "closed"),
    ],
)
def test_a_signed_case_stays_open_until_the_time_to_ask_for_review_has_passed(rulebook, given, now, stage):
    assert progress(*case(rulebook, SIGNED, **given), when(now)).stage == stage


@pytest.mark.parametrize(("same_ruling", "stage"), [(True, "countersign"), (False, "sign")])
def test_a_first_signature_counts_only_for_the_ruling_as_it_stands(same_ruling, stage):
    later = acts.Noted("Rang.") if same_ruling else acts.Answered("unusual_market", "true")
    begun = acts.Signed(("Official A",), 2, "", "")
    assert progress(*case("pcx-2003", begun, later), when("10:17")).stage == stage


def test_an_undecided_case_waits_for_its_answer_and_cannot_be_signed():
    made = case("harmonized-2022", invalid_quotes=("CBOE",))
    assert progress(*made, when("10:17")).waits_for == "needs the Theoretical Price"
    assert "undecided" in bar_to_signing(*made, when("10:17"))
