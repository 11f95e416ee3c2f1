"""Libraries that earlier versions wrote. All rows are synthetic."""

import json
import shutil
from pathlib import Path

import pytest

from floorapp.errors import Refused
from floorapp.feeds.layout import Layout
from floorapp.feeds.library.files import Files
from floorapp.feeds.library.library import Library
from floorapp.market.series import parse_series
from floorapp.market.source import TradeQuery
from tests.feeds.library.test_library import CALL, QUOTES, WANTED

FORMATS = Path(__file__).parents[2] / "formats"
MARKED = f"time,series,exchange,bid,ask,condition\n2025-03-04 10:00:00,{CALL},ISE,1.00,1.10,F\n"


def copy_of(name, tmp_path):
    return Library(shutil.copytree(FORMATS / name, tmp_path / "kept"))


def warnings(tape):
    return " ".join(caution.text for caution in tape.cautions)


def as_version_1(library, path):
    """Leaves the record as the first version wrote it."""
    record = library.catalog.record_of(path)
    kept = ("path", "fingerprint", "layout", "folder", "tables", "order", "unfinished")
    stored = json.loads(record.read_text())
    record.write_text(json.dumps({"version": 1, **{key: stored[key] for key in kept}}))


def test_version_1_opens_whole_and_says_that_it_was_read_without_conditions(tmp_path, saved):
    library = copy_of("library-1", tmp_path)
    assert library.renew() == []
    assert [trade.size for trade in library.trades(TradeQuery("xyz call"))] == [5]
    assert library.mappings.named("Desk export").day_first
    assert "synthetic.csv was read without conditions" in library.imported()[0].warnings[0]
    library.add(saved(QUOTES))
    tape = library.tape(WANTED)
    assert tape.tables["option_quotes"]["ask"].tolist()[:2] == [1_100_000_000] * 2
    assert "synthetic.csv was read without conditions" in warnings(tape)


def test_an_earlier_import_is_read_again_with_its_answers_if_its_file_is_still_there(saved, library):
    library.add(path := saved(MARKED), Layout(zone="CT"))
    as_version_1(library, path)
    assert "without conditions" in warnings(library.tape(WANTED))
    assert "without conditions" not in warnings(Files([(path, Layout())]).tape(WANTED))
    (renewed,) = library.renew()
    assert (renewed.layout.zone, renewed.warnings, library.renew()) == ("CT", [], [])
    assert library.tape(WANTED).tables["option_quotes"]["conditions"].all()


def test_another_file_at_its_path_does_not_replace_an_earlier_import(saved, library):
    library.add(path := saved(MARKED))
    as_version_1(library, path)
    saved(MARKED.replace("03-04", "03-05"))
    assert library.renew() == []
    assert len(library.tape(WANTED).tables["option_quotes"]) == 1


def test_version_2_opens_with_its_pieces_and_its_cancels(tmp_path):
    library = copy_of("library-2", tmp_path)
    assert [(trade.size, trade.cancelled) for trade in library.trades(TradeQuery())] == [
        (5, True),
        (7, False),
    ]
    assert library.tape(WANTED).tables["option_quotes"]["conditions"].astype(bool).tolist() == [False, True]
    assert library.known_series() == {parse_series(CALL)}


def test_a_newer_version_is_refused_untouched(tmp_path):
    library = copy_of("library-1", tmp_path)
    record = next(library.folder.glob("imports/*.json"))
    record.write_text(newer := record.read_text().replace('"version": 1', '"version": 3'))
    with pytest.raises(Refused, match="newer"):
        library.imported()
    assert record.read_text() == newer
