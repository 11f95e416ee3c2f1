from datetime import date

import pytest

from floorapp.desk.archive import listing
from floorapp.desk.review.similar import how_ruled, similar_cases
from floorapp.desk.ruling import corrections
from floorapp.desk.ruling.casework import load
from floorapp.errors import BadInput
from floorapp.store.entries import Summary
from tests import desks, panels

OVERTURNED, STOOD, OPEN = (f"PHLX-2004-00000{number}" for number in (1, 2, 3))


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    with panels.panel_desk(tmp_path_factory.mktemp("archive")) as desk:
        panels.overturned(desk)
        panels.ruled(desk, "phlx-2004/30-cents-stands")
        desks.open_case(desk, panels.BUSTED)
        yield desk


def test_similar_cases_are_past_rulings_with_the_most_alike_first(desk):
    found = similar_cases(desk, load(desk, OPEN))
    assert [(one.number, how_ruled(one)) for one in found] == [
        (OVERTURNED, "bust; overturned 2 to 1: the trade stands"),
        (STOOD, "stands"),
    ]


def test_a_superseded_ruling_is_marked_and_counted_apart_from_its_correction(tmp_path):
    with panels.panel_desk(tmp_path / "desk") as desk:
        old = panels.ruled(desk, "phlx-2004/30-cents-stands")
        new = desks.sign(desk, corrections.begin(desk, old, "Official A", "A slip."), "Official A")
        listed = {one.number: one for one in desk.store.summaries()}
        assert how_ruled(listed[old.number]) == f"stands; superseded by {new.number}"
        assert how_ruled(listed[new.number]) == f"stands; corrects {old.number}"
        counted = listing.tally(listed.values(), desk.now()).outcomes
        assert (counted["stands"], counted["superseded"]) == ([1], [1])
        assert similar_cases(desk, new) == []


def test_a_month_or_a_year_stands_for_all_its_days():
    assert listing.read_span("2004", "2004-02") == (date(2004, 1, 1), date(2004, 2, 29))
    assert listing.read_span(" ", "2004-06-08") == (None, date(2004, 6, 8))
    for first, last in [("6/8/2004", ""), ("2004-13", ""), ("04-06-08", ""), ("2005", "2004")]:
        with pytest.raises(BadInput):
            listing.read_span(first, last)


def test_the_tally_counts_by_month_with_the_empty_months_between():
    def case(month, outcome, status, **facts):
        return Summary("N", 0, date(2004, month, 9), "", outcome=outcome, status=status, facts=facts)

    tally = listing.tally(
        [
            case(1, "bust", "overturned", seconds_to_rule=120, panel_late=True),
            case(1, "adjust", "ruled", seconds_to_rule=121, departs=True, missed_deadline=True),
            case(3, "bust", "open", seconds_to_rule=None, departs=True, remedy_due=99),
            case(3, "mixed", "upheld", seconds_to_rule=3601, panel_due=100),
        ],
        now=100,
    )
    assert tally.periods == ["2004-01", "2004-02", "2004-03"]
    assert (tally.outcomes["bust"], tally.outcomes["not ruled"]) == ([1, 0, 0], [0, 0, 1])
    assert tally.changed == {"departed": [1, 0, 0], "modified": [0, 0, 0], "overturned": [1, 0, 0]}
    assert (tally.missed["remedy late"], tally.missed["panel late"]) == ([1, 0, 1], [1, 0, 0])
    spread = {name: count for name, count in tally.minutes_to_rule.items() if count}
    assert spread == {"up to 2 min": 1, "2 to 5 min": 1, "over 60 min": 1}
    assert (tally.cases, tally.median_seconds, tally.decided_on_review) == (4, 121, 2)
