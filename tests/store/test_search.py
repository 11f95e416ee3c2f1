from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from floorapp.store import index
from floorapp.store import store as store_module
from floorapp.store.entries import Query
from tests.store.acts import NOON, NOTE, open_case, summarised

FIRST = {
    "day": date(2026, 3, 1),
    "classes": ("XYZ", "BRK.B"),
    "firms": ("Firm A", "Firm B"),
    "officials": ("Official A",),
    "rulebook": "phlx-2004",
    "grounds": ("obvious",),
    "outcome": "bust",
    "status": "signed",
    "text": "The specialist's quote of 1.10 froze at 見本株式会社東京, Société B",
    "facts": {"minutes": 4, "departed": False, "remark": "unsearched", "panel": None},
}


@pytest.fixture
def archive(store):
    open_case(store, **FIRST)
    open_case(store, opened=NOON + 1, firms=("Firm B",), outcome="adjust", text="special quote, 10 at 1")
    open_case(store, classes=("QRS",), firms=("Firm AB",), outcome="bust")
    return store


def found(store, **parts):
    return [int(case.number[-6:]) for case in store.search(Query(**parts))]


def test_each_filter_finds_its_cases_newest_first(archive):
    for parts, expected in [
        ({}, [2, 3, 1]),
        ({"first_day": date(2026, 3, 2)}, [2, 3]),
        ({"last_day": date(2026, 3, 1)}, [1]),
        ({"option_class": "brk.b"}, [1]),
        ({"firm": "Firm A"}, [1]),
        ({"firm": "Firm B"}, [2, 1]),
        ({"firm": "Official A"}, []),
        ({"official": "Official A"}, [1]),
        ({"rulebook": "phlx-2004"}, [1]),
        ({"ground": "obvious"}, [1]),
        ({"outcome": "bust"}, [3, 1]),
        ({"status": "signed"}, [1]),
        ({"outcome": "bust", "firm": "Firm B", "text": "quote"}, [1]),
        ({"outcome": "bust", "first_day": date(2026, 3, 2)}, [3]),
    ]:
        assert (found(archive, **parts), archive.count(Query(**parts))) == (expected, len(expected)), parts


def test_free_text_needs_every_word_in_any_script(archive):
    for text, expected in {
        "QUOTE": [2, 1],
        "froze quote": [1],
        "quote OR nothing": [],
        "株式会社": [1],
        "京": [1],
        "会株": [],
        "societe": [1],
        "1.10": [1],
        "spec": [2, 1],
        "spec fro": [1],
        "PHLX-2026-000003": [3],
        '"froze*': [1],
        "%": [],
        "unsearched": [],
        "  ": [2, 3, 1],
    }.items():
        assert found(archive, text=text) == expected, text


def test_any_text_is_only_text(archive):
    @settings(max_examples=25)
    @given(st.text(st.characters() | st.sampled_from("\0\ud800'\"%:*\\&|!(")))
    def check(text):
        number = open_case(archive, text=f"marker {text}", firms=(text,))
        assert number in [case.number for case in archive.search(Query(text=f"marker {text}", firm=text))]

    check()


def test_summary_comes_back_whole_and_is_replaced_by_the_next(archive):
    number = "PHLX-2026-000001"
    assert archive.search(Query(status="signed")) == [summarised(**FIRST)(archive.entries(number))]
    archive.append(number, 1, "Official B", [NOTE], summarise=summarised(outcome="stands"))
    assert (found(archive, outcome="stands"), found(archive, outcome="bust")) == ([1], [3])
    assert found(archive, text="froze") == []


def test_pages_leave_no_case_out(archive, monkeypatch):
    assert (found(archive, limit=2), found(archive, limit=2, offset=2)) == ([2, 3], [1])
    assert archive.count(Query(limit=1)) == 3
    monkeypatch.setattr(store_module, "_PAGE", 1)
    for query in (Query(), Query(outcome="bust")):
        assert list(archive.summaries(query)) == archive.search(query)


@pytest.mark.parametrize(("merged", "common"), [(8, 200), (1, 200), (1, 1)])
def test_beginning_of_several_words_finds_each_case_once_in_order(store, monkeypatch, merged, common):
    monkeypatch.setattr(index, "_MOST_MERGED", merged)
    monkeypatch.setattr(index, "_COMMON", common)
    for text in ("quote quota", "misquote", "quorum late", "quote later", "quoted"):
        open_case(store, text=text, outcome="bust")
    assert (found(store, text="quo"), store.count(Query(text="quo"))) == ([5, 4, 3, 1], 4)
    assert found(store, text="quo", limit=2, offset=2) == [3, 1]
    assert found(store, text="quo lat", outcome="bust", limit=9) == [4, 3]
