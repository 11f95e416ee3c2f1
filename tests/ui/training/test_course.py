"""Each shipped scenario is played through the window: once rightly, and once with a planted mistake."""

import pytest

from floorapp.market.clock import WallClock
from floorapp.training.course import shipped_course
from tests.ui.driving import press, text_of
from tests.ui.training.playing import commit_every_case, end_now, listed, see_it_through, start, training_page

# The slip that each scenario invites; then the step, the citation and the cost that the debrief must give.
MISTAKES = {
    "-first": ({"outcome": "adjust to 1.50"}, "Adjusted price", "6.87(g)(3)(B)", "Buyer loses $300"),
    "-todays": ({"outcome": "adjust to 4.35"}, "Adjusted price", "20(c)(4)", "Seller loses $450"),
    "-a-bust": ({"outcome": "adjust to 1.60"}, "Outcome", "1092(e)(ii)(B)", "Seller no change"),
    "-not-far": (
        {"minimum-amount": "0.25", "outcome": "adjust to 1.85"},
        "Minimum amount",
        "6.87(g)(1)",
        "Buyer loses $500",
    ),
    "-parties": ({"agreement-deadline": "11:53:00"}, "Deadline to agree", "1092(e)(ii)", "20:00 late"),
    "-which": ({"outcome": "adjust to 4.20"}, "Adjusted price", "1092(d)(ii)", "Seller loses $300"),
    "-midpoint": (
        {"theoretical-price": "2.50"},
        "Theoretical Price",
        "6.87(g)(2)E",
        "no money would have moved",
    ),
    "-a-second": (
        {"timely": "yes", "outcome": "adjust to 1.40"},
        "In time",
        "1092(e)(i)",
        "Buyer loses $3,200",
    ),
    "-leader": ({"leader": "AMEX"}, "Leading exchange", "6.87(g)", "Buyer loses $750"),
    "-bid-for": ({"theoretical-price": "2.00"}, "Theoretical Price", "1092(b)(i)", "Buyer loses $1,050"),
    "-unusual": (
        {"minimum-amount": "0.35", "outcome": "bust"},
        "Minimum amount",
        "1092(a)(i)(B)",
        "Buyer loses $900",
    ),
    "-cancelled": ({"grounds": "none"}, "Other grounds", "1092(c)(ii)(C)", "Seller loses $750"),
    "-wide-stock": ({"grounds": "none"}, "Other grounds", "6.87(g)(2)D", "Seller loses $1,800"),
    "-no-bid": ({"grounds": "none"}, "Other grounds", ".04", '"stands"'),
    "-below": ({"grounds": "none"}, "Other grounds", "1092(c)(ii)(F)", "Seller loses $300"),
    "-frozen": ({"outcome": "bust"}, "Outcome", "1092(c)(ii)(A)", "Buyer loses $100"),
    "-blocked": ({"signatures": "1"}, "Signers", "6.87(g)(3)", "open to challenge"),
    "-customers": ({"outcome": "adjust to 3.10"}, "Outcome", "20(c)(4)", "Seller loses $900"),
    "-before-2022": ({"timely": "no"}, "In time", "20(c)(2)", "Buyer loses $700"),
    "-just": ({"theoretical-price": "7.50"}, "Theoretical Price", "20(b)", "Buyer loses $2,450"),
    "-catastrophic": ({"outcome": "adjust to 7.60"}, "Adjusted price", "20(d)", "Buyer loses $18,000"),
    "-halt": ({"grounds": "none"}, "Other grounds", "20(f)", '"stands"'),
    "-stop": ({"outcome-2": "stands"}, "Outcome", "20(i)", '"bust"'),
    "-before-a-": ({"review-deadline": "16:01:00"}, "Deadline for review", "1092(f)", "over 89 hours early"),
    "-three": ({"signatures": "2"}, "Signers", "1092(e)(ii)", "open to challenge"),
    "-mass": ({"market-event": "no", "outcome": "bust"}, "Market event", "20(e)", "Buyer loses $11,400"),
    "-pace": ({"owed": "20.14"}, "What the system owed", "229", "Buyer loses $4"),
    "-autom": ({"order": "none"}, "What the system owed", "1080(c)(iii)", "gone without the remedy"),
    "-a-spread": ({"outcome": "bust"}, "Outcome", "20(c)(4)", "Seller loses $300"),
    "-limit-state": (
        {"outcome": "adjust to 2.45"},
        "Outcome",
        "20(",
        "Buyer loses $1,875",
    ),
    "-not-firm": (
        {"theoretical-price": "3.10", "outcome": "adjust to 3.40"},
        "Theoretical Price",
        "20(b)",
        "Seller loses $525",
    ),
    "-quote-widths": ({"quote": "4"}, "What the system owed", "6.37(b)(1)", "gone without the remedy"),
}


@pytest.fixture
def page(open_window, home):
    """With no desk set up, and no painting, which other tests look at and which is slow."""
    window = open_window(home, WallClock())
    window.setUpdatesEnabled(False)
    return training_page(window)


def test_every_shipped_scenario_has_a_planted_mistake():
    names = [one.path.name for one in shipped_course()]
    assert sorted(listed(name).path.name for name in MISTAKES) == names


@pytest.mark.parametrize("name", MISTAKES)
def test_a_scenario_earns_full_marks_when_played_rightly_and_the_debrief_names_a_mistake(page, name):
    stage = start(page, name)
    commit_every_case(stage)
    see_it_through(stage)
    marks = page.debrief.table.rows()
    assert [row.cells for row in marks if not row.cells[0].startswith("✓")] == []
    assert f"Debrief: {len(marks)} of {len(marks)} marks" in text_of(page)

    slip, step, cite, cost = MISTAKES[name]
    press(page, "Back to the course")
    stage = start(page, name)
    commit_every_case(stage, slip)
    debrief = end_now(stage)
    said = text_of(debrief)
    assert debrief.verdict.text().startswith(f"First mistake: {step}.")
    assert cite in said
    costs = [f"{party} {debrief.costs.figure(party)}" for party in ("Buyer", "Seller")]
    assert cost in costs or cost in debrief.cost_words.text()
