"""Many writers at once, and a writer that is killed."""

import multiprocessing
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from floorapp.market.clock import WallClock
from floorapp.store.audit import audit
from floorapp.store.copying import backup, restore
from floorapp.store.entries import Conflict
from tests.store.acts import NOTE, open_case, reopen

WRITERS, ROUNDS = 8, 6
PROCESSES = multiprocessing.get_context("spawn")


def write(store, actor):
    for _ in range(ROUNDS):
        open_case(store, officials=(actor,))
        while True:
            with suppress(Conflict):
                store.append("desk", len(store.entries("desk")), actor, [NOTE])
                break


def write_from_a_process(place, actor, ready):
    ready.wait(120)
    with reopen(place, WallClock()) as store:
        write(store, actor)


def assert_nothing_lost(store):
    cases = [f"PHLX-2026-{number:06d}" for number in range(1, WRITERS * ROUNDS + 1)]
    assert sorted(store.logs()) == [*cases, "desk"]
    assert sorted(entry.actor for entry in store.entries("desk")) == sorted(
        [*map(str, range(WRITERS))] * ROUNDS
    )
    assert audit(store, store.anchor) == []


def test_eight_processes_lose_nothing_and_a_poll_misses_nothing(store):
    ready, place = PROCESSES.Barrier(WRITERS), store.database.place
    writers = [
        PROCESSES.Process(target=write_from_a_process, args=(place, str(n), ready)) for n in range(WRITERS)
    ]
    for writer in writers:
        writer.start()
    cursor, seen, running = 0, set(), True
    while running:
        running = any(writer.is_alive() for writer in writers)
        cursor, logs = store.changes(cursor)
        seen |= logs
        time.sleep(0.02)
    assert [writer.exitcode for writer in writers] == [0] * WRITERS
    assert seen == set(store.logs())
    assert_nothing_lost(store)


def test_threads_share_one_store_while_it_is_backed_up(store, tmp_path):
    with ThreadPoolExecutor(WRITERS) as threads:
        writing = threads.map(write, [store] * WRITERS, map(str, range(WRITERS)))
        already = len(store.logs())
        backup(store, tmp_path / "backup")
        list(writing)
    assert_nothing_lost(store)
    restore(tmp_path / "backup", tmp_path / "restored")
    with reopen(str(tmp_path / "restored/store.sqlite"), store.clock) as restored:
        logs = restored.logs()
        assert len(logs) >= already
        assert logs == store.logs()[: len(logs)]


def write_until_killed(place, acknowledge):
    with reopen(place, WallClock()) as store:
        while True:
            acknowledge.send(open_case(store))


def test_killed_writer_loses_no_acknowledged_act(store):
    receiver, sender = PROCESSES.Pipe(duplex=False)
    writer = PROCESSES.Process(target=write_until_killed, args=(store.database.place, sender))
    writer.start()
    while not receiver.poll(0.05):
        assert writer.is_alive()
    time.sleep(random.Random(5).uniform(0.05, 0.1))
    writer.kill()
    writer.join()
    while receiver.poll():
        assert store.entries(receiver.recv())
    open_case(store)
    assert audit(store, store.anchor) == []


def test_several_may_be_first_to_open_a_store(store, request, tmp_path):
    on_server = "://" in store.database.place
    place = request.getfixturevalue("postgres_server").new_database() if on_server else str(tmp_path / "new")

    def first_case(_):
        with reopen(place, WallClock()) as opened:
            return open_case(opened)

    with ThreadPoolExecutor(WRITERS) as threads:
        assert len(set(threads.map(first_case, range(WRITERS)))) == WRITERS
