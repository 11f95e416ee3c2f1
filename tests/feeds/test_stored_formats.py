"""The samples of what the readers store. They are never written again."""

import shutil
from pathlib import Path

import pytest

from floorapp.cases.evidence import dump_tape, load_tape
from floorapp.cases.spelling import read_act
from floorapp.desk.changes.kinds import CHANGES
from floorapp.errors import Refused
from floorapp.feeds.pipeline.mappings import Mappings
from floorapp.market.quotes import nbbo
from floorapp.market.revisions import FIRST
from floorapp.market.series import parse_series
from floorapp.market.tape import Tape
from floorapp.market.times import parse_time

FORMATS = Path(__file__).parents[1] / "formats"
SERIES, AT = parse_series("SPXW250321C05900000"), parse_time("2025-03-05 00:03:00")


def test_market_data_of_the_second_revision_opens_whole():
    content = (FORMATS / "market-data-2.json").read_bytes()
    tape = load_tape(content)
    day = tape.day_of(AT)
    assert str(nbbo(tape.book(SERIES, day).in_force(AT).values())) == "12.00 bid, 12.40 offered"
    assert tape.prints(SERIES, day)[0].complex
    assert tape.sources[0].query.startswith("SELECT")
    assert [len(tape.cautions_for(SERIES, "SPX", time)) for time in (AT - 10**12, AT)] == [0, 1]
    assert dump_tape(tape) == content


@pytest.mark.parametrize(("revision", "offers"), [(FIRST, ["1.10", None]), (2, ["1.60", "1.60"])])
def test_each_revision_keeps_its_own_day_and_its_own_view_of_samples(revision, offers):
    times = [parse_time(f"2025-03-04 23:58:{second}") for second in ("00", "20")]
    quotes = {
        "time": times,
        "series": [SERIES.occ] * 2,
        "exchange": ["NBBO", "CBOE"],
        "sampled": [True, False],
    }
    tape = Tape(
        {"option_quotes": quotes | {"bid": [0, 0], "ask": [11 * 10**8, 16 * 10**8]}}, revision=revision
    )
    found = (nbbo(tape.book(SERIES, tape.day_of(at)).in_force(at).values()) for at in (times[1] + 1, AT))
    assert [quote and str(quote.offer) for quote in found] == offers


def test_mappings_of_version_2_open_and_newer_ones_are_refused_untouched(tmp_path):
    path = Path(shutil.copy(FORMATS / "mappings-2.json", tmp_path / "mappings.json"))
    layout = Mappings(tmp_path).named("Ticks")
    assert (layout.strike_scale, layout.time_of_day, layout.one_side, layout.codes) == (
        1000,
        "ms",
        True,
        "thetadata",
    )
    path.write_text(newer := path.read_text().replace('"version": 2', '"version": 99'))
    with pytest.raises(Refused, match="newer"):
        Mappings(tmp_path).forget("Ticks")
    assert path.read_text() == newer


def test_the_entry_that_names_a_database_opens():
    named = read_act(CHANGES, "source-named", (FORMATS / "source-named-1.json").read_text()).database
    assert (named.name, named.patience, named.tables[0].layout.price_scale) == ("ticks", 30, 10_000)
