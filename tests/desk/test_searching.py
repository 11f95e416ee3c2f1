"""All cases here are synthetic."""

from datetime import date

import pytest

from floorapp.desk import searching
from floorapp.market.clock import ManualClock
from floorapp.store.entries import Draft, Query, Summary
from floorapp.store.store import Store

CASES = {
    "call": ("XYZ 17 Jul 2004 25 Call", "sold 30 at 1.10", "Marigold Partners", "overturned", "bust"),
    "other strike": ("XYZ 17 Jul 2004 30 Call", "sold 25 at 1.10", "Gold Street", "ruled", "adjust"),
    "next year": ("XYZ 16 Jul 2005 25 Call", "sold 1 at 1.10", "Firm C", "upheld", "stands"),
    "batch": ("3 trades", "QRS 21 Aug 2004 42.5 Put", "Firm C", "ruled", "mixed"),
}


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    with Store.sqlite(tmp_path_factory.mktemp("search") / "store.sqlite", ManualClock(1)) as store:
        names = {}
        for name, (title, text, firm, status, outcome) in CASES.items():

            def summary(entries, name=name, title=title, text=text, firm=firm, said=(outcome, status)):
                names[entries[0].log] = name
                day = date(2004, 6, 10)
                return Summary(entries[0].log, 1, day, title, (), (firm,), (), "", (), *said, text=text)

            store.start("T", "Official A", [Draft("noted", "{}")], (), summary)
        yield lambda **asked: sorted(names[one.number] for one in searching.page(store, Query(**asked), 0, 9))


@pytest.mark.parametrize(
    "written",
    [
        "XYZ 2004-07-17 C 25",
        "XYZ040717C00025000",
        "XYZ   040717C00025000",
        "O:XYZ040716C00025000",  # the Friday of a Saturday expiry
        "XYZ 17 Jul 2004 25 Call",
        "xyz july 2004 25 calls",
        "overturned XYZ Jul 25 calls",
        "XYZ040717C00025000 marigold",
    ],
)
def test_a_series_is_found_however_it_is_written(found, written):
    assert found(text=written) == ["call"]


def test_a_spoken_series_has_no_year_and_is_not_mistaken_for_a_size(found):
    assert found(text="XYZ Jul 25 calls") == ["call", "next year"]
    assert found(text="QRS Aug 42.50 puts") == ["batch"]


def test_any_part_of_a_firms_name_finds_it(found):
    assert found(firm="gold") == ["call", "other strike"]
    assert found(firm="gold street") == ["other strike"]
    assert found(text="rigold") == ["call"]


def test_words_for_a_result_find_it(found):
    assert found(text="Overturned") == found(text="busted") == ["call"]
    assert found(text="upheld xyz") == ["next year"]
    assert found(text="overturned", status="ruled") == []
