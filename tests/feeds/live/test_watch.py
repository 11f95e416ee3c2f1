"""Files that grow, and are rotated, cut short and written afresh. All rows are synthetic."""

import gzip
import hashlib
import os
import random

import pytest

from floorapp.feeds.layout import BadRows, Layout
from floorapp.feeds.library import appending
from floorapp.feeds.library import library as library_module
from floorapp.feeds.library.files import Files
from floorapp.feeds.library.library import Library
from floorapp.feeds.live.watch import Watch
from floorapp.market.source import TradeQuery
from tests.floods import CALL, DAY, PUT, append, fix_line

HEADER = "time,series,exchange,price,size\n"


def lines(*sizes):
    """A trade's size is also its minute."""
    return "".join(f"{DAY} 10:{size:02}:00,{CALL},PHLX,1.25,{size}\n" for size in sizes)


def sizes(library):
    return [trade.size for trade in library.trades(TradeQuery()) if not trade.cancelled]


@pytest.fixture(autouse=True)
def small_files_are_built_on(monkeypatch):
    monkeypatch.setattr(appending, "READ_WHOLE", 0)


@pytest.fixture
def log(saved):
    return saved(HEADER + lines(1, 2), "in/day.log")


@pytest.fixture(params=["its folder", "the file"])
def watch(request, library, log):
    made = Watch(library, log.parent) if request.param == "its folder" else Watch(library, None, [log])
    made.poll()
    return made


def test_after_a_restart_only_the_new_rows_are_read_and_half_a_line_waits(library, log, watch, monkeypatch):
    monkeypatch.delattr(library_module, "read_tables")
    append(log, lines(3, 45)[:-2])
    restarted = Library(library.folder)
    watch = Watch(restarted, log.parent)
    watch.poll()
    assert (sizes(restarted), watch.poll()) == ([1, 2, 3], [])
    append(log, "5\n")
    (arrival,) = watch.poll()
    assert [(trade.size, trade.line) for trade in restarted.trades(TradeQuery())][2:] == [(3, 4), (45, 5)]
    assert arrival.imported.tables[0].source.sha256 == hashlib.sha256(log.read_bytes()).hexdigest()


def test_a_last_line_with_no_end_is_taken_once_the_file_has_settled(library, log):
    append(log, lines(3)[:-1])
    now = [log.stat().st_mtime]
    watch = Watch(library, log.parent, now=lambda: now[0])
    watch.poll()
    assert sizes(library) == [1, 2]
    now[0] += 120
    watch.poll()
    assert sizes(library) == [1, 2, 3]
    append(log, "0\n")
    watch.poll()
    assert sizes(library) == [1, 2, 30]


def test_a_log_read_in_any_pieces_is_the_log_read_whole(library, saved):
    draw, text = random.Random(15), ""
    for number in range(60):
        text += fix_line(number, number, draw.choice([CALL, PUT]), size=number + 1)
        if number % 7 == 3:
            text += fix_line(f"C{number}", number, more=f"150=H|19=E{number - 3}")
    log, at = saved(text[:400], "in/fix.log"), 400
    watch = Watch(library, log.parent)
    while at < len(text):
        append(log, text[at : (at := at + draw.randint(1, 600))])
        assert [arrival.error for arrival in watch.poll()] == [None]
    whole = Files([(saved(text, "fix.log"), Layout())])
    assert library.trades(TradeQuery()) == whole.trades(TradeQuery())
    (imported,) = library.imported()
    assert 1 < len(imported.pieces) < 16
    assert {path.name for path in library.catalog.folder.iterdir() if path.is_dir()} == set(imported.folders)


def test_a_rotated_log_keeps_its_rows_and_those_written_at_the_last_moment(library, log, watch):
    append(log, lines(3))
    log.rename(first := log.with_name("day.log.1"))
    log.write_text(HEADER + lines(4))
    watch.poll()
    assert sizes(library) == [1, 2, 3, 4]
    first.rename(log.with_name("day.log.2"))
    log.rename(first)
    watch.poll()
    log.write_text(HEADER + lines(5))
    watch.poll()
    assert sizes(library) == [1, 2, 3, 4, 5]
    assert all(map(watch.covers, library.imported()))


def test_a_log_that_is_copied_packed_and_cut_to_nothing_counts_once(library, log):
    (watch := Watch(library, log.parent)).poll()
    packed = gzip.compress(log.read_bytes())
    log.write_text(HEADER)
    watch.poll()
    assert sizes(library) == [1, 2]
    log.with_name("day.log.1.gz").write_bytes(packed)
    append(log, lines(3))
    watch.poll()
    assert (sizes(library), len(library.imported())) == ([1, 2, 3], 2)


@pytest.mark.parametrize(
    "steps", [[(1, 3, 4)], [(1,)], [(), (1,), (1, 3, 4)]], ids=["changed", "cut", "slowly"]
)
def test_a_file_written_afresh_replaces_its_rows(library, log, watch, steps):
    for step in steps:
        log.write_text(HEADER + lines(*step))
        watch.poll()
    assert (sizes(library), len(library.imported())) == (list(steps[-1]), 1)


def test_a_change_in_the_middle_of_a_large_file_is_found(library, saved):
    filler = ("#" + " " * 1000 + "\n") * 1100
    path = saved(HEADER + filler + lines(1) + filler)
    library.add(path)
    saved(HEADER + filler + lines(2) + filler + lines(3))
    restarted = Library(library.folder)
    restarted.add(path)
    assert sizes(restarted) == [2, 3]
    saved(HEADER + filler + lines(4) + filler + lines(3))
    os.utime(path, ns=(1, 1))
    restarted.add(path)
    assert sizes(restarted) == [3, 4]


def test_a_bad_row_in_a_growing_file_is_skipped_with_a_warning_but_stops_an_import(library, log, watch):
    append(log, lines(3).replace("1.25", "1.2S") + lines(4))
    with pytest.raises(BadRows, match="line 4"):
        library.add(log)
    (arrival,) = watch.poll()
    assert sizes(library) == [1, 2, 4]
    assert "day.log, line 4: a row of XYZ250321C00025000 was skipped" in arrival.imported.warnings[0]


def test_what_cannot_be_watched_is_told_once_and_again_when_it_is_back(library, tmp_path):
    watch = Watch(library, tmp_path / "away", [tmp_path / "absent.log"])
    assert ["cannot be read" in str(each.error) for each in watch.poll()] == [True, False]
    assert watch.poll() == []
    (tmp_path / "away").mkdir()
    (tmp_path / "away" / "readme.txt").write_text("a note")
    back, note = watch.poll()
    assert back.error is None and "readme.txt" in str(note.error)
