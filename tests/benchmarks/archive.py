"""The queue and the searches at 50,000 synthetic cases, against 500: `python -m tests.benchmarks.archive`.

Only the index is filled, in bulk, since it is all that these calls read. Each call is timed on the two
stores by turns, and its least time counts. A search asks for one page. Exits 1 if a ratio is over 2.
"""

import random
import sys
import tempfile
import time
from contextlib import ExitStack
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from floorapp.market.clock import WallClock
from floorapp.market.times import HOUR, day_span
from floorapp.store import index
from floorapp.store.entries import Query, Summary
from floorapp.store.schema import CASES, TERMS
from floorapp.store.store import Store
from tests.postgres import private_server, programs

SIZES, PAGE, REPEATS, OPEN = (500, 50_000), 25, 40, 12
FIRST_DAY, DAYS = date(2021, 1, 4), 1825
SEARCHES = {
    "no filter": {},
    "an old span of days": {"first_day": date(2021, 6, 1), "last_day": date(2021, 12, 31)},
    "class": {"option_class": "C3"},
    "firm": {"firm": "Firm 7"},
    "official": {"official": "Official 2"},
    "rulebook": {"rulebook": "phlx-2004"},
    "ground": {"ground": "ground 1"},
    "outcome": {"outcome": "bust"},
    "status": {"status": "open"},
    "outcome and rulebook": {"outcome": "bust", "rulebook": "phlx-2004"},
    "firm in a span of days": {"firm": "Firm 7", "last_day": date(2023, 12, 31)},
    "common word": {"text": "quote"},
    "rare word": {"text": "lightning"},
    "rare and common words": {"text": "lightning quote"},
    "rare word, begun": {"text": "lightn"},
    "common word, begun": {"text": "quo"},
    "two common words, begun": {"text": "quo sta"},
    "many words' beginning": {"text": "wor"},
    "outcome and a word, begun": {"outcome": "bust", "text": "quo"},
    "absent word": {"text": "zebra"},
    "Japanese name": {"text": "株式会社"},
}
# This must read more of a larger archive. It is shown, and not held to the ratio.
GROWING = {
    "count of a common word": lambda store: store.count(Query(text="quote")),
}


def synthetic_cases(size):
    chance = random.Random(size)
    for n in range(size):
        day, is_open = FIRST_DAY + timedelta(n * DAYS // size), n >= size - OPEN
        remarks = ["the quote was stale", *(f"word{chance.randrange(5000)}" for _ in range(8))]
        remarks += ["lightning 見本株式会社"] * (n % (size // 5) == 0)
        yield Summary(
            number=f"PHLX-{day.year}-{n:06d}",
            opened=day_span(day)[0] + 10 * HOUR + n,
            day=day,
            title="Jul 25 Call",
            classes=(f"C{chance.randrange(10)}",),
            firms=tuple(f"Firm {firm}" for firm in chance.sample(range(15), 2)),
            officials=(f"Official {chance.randrange(8)}",),
            rulebook=chance.choice(["phlx-2004", "harmonized-2022"]),
            grounds=(f"ground {chance.randrange(6)}",),
            outcome=chance.choice(["bust", "adjust", "stands"]),
            status="open" if is_open else "signed",
            is_open=is_open,
            text=" ".join(remarks),
        )


def load(store, size):
    cases = [index.row_of(summary) for summary in synthetic_cases(size)]
    terms = (term for case in cases for term in index.term_rows(case))
    with store.database.connected() as connection:
        connection.exec_driver_sql("BEGIN")
        connection.execute(CASES.insert(), cases)
        cursor = connection.connection.cursor()
        if connection.dialect.name == "sqlite":
            cursor.executemany(f"INSERT INTO {TERMS.name} VALUES (?, ?, ?, ?)", sorted(terms))
        else:
            with cursor.copy(f"COPY {TERMS.name} FROM STDIN") as rows:
                for term in terms:
                    rows.write_row(term)
            cursor.execute("ANALYZE")  # as the server does by itself within a minute
        connection.exec_driver_sql("COMMIT")


def least_times(call, stores):
    times = [[] for _ in stores]
    for _ in range(REPEATS):
        for store, taken in zip(stores, times, strict=True):
            began = time.perf_counter()
            call(store)
            taken.append(time.perf_counter() - began)
    return [min(taken) * 1000 for taken in times]


def compare(name, stores):
    for store, size in zip(stores, SIZES, strict=True):
        load(store, size)
    calls = {"the queue": partial(Store.open_cases, now=time.time_ns())}
    calls |= {
        what: partial(Store.search, query=Query(**parts, limit=PAGE)) for what, parts in SEARCHES.items()
    }
    print(f"{name:28}{SIZES[0]:>10,}{SIZES[1]:>10,}  ratio")
    ratios = {}
    for what, call in (calls | GROWING).items():
        small, large = least_times(call, stores)
        ratios[what] = large / small
        print(f"  {what:26}{small:7.2f} ms{large:7.2f} ms{ratios[what]:7.2f}{' (grows)' * (what in GROWING)}")
    return max(ratios[what] for what in calls)


def main():
    with ExitStack() as stack:
        folder, clock = Path(stack.enter_context(tempfile.TemporaryDirectory())), WallClock()
        stores = [stack.enter_context(Store.sqlite(folder / f"{size}.sqlite", clock)) for size in SIZES]
        worst = compare("SQLite", stores)
        if programs():
            server = stack.enter_context(private_server())
            stores = [stack.enter_context(Store.postgres(server.new_database(), clock)) for _ in SIZES]
            worst = max(worst, compare("PostgreSQL", stores))
        else:
            print("PostgreSQL is not installed, and was not measured.")
    return int(worst > 2)


if __name__ == "__main__":
    sys.exit(main())
