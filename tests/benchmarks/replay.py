"""Times 100,000 synthetic events against 10,000, with a book that grows: python -m tests.benchmarks.replay"""

import gc
import sys
from statistics import median
from time import process_time

from floorapp.cases.parameters import load_figures
from floorapp.replay.log import AutomSettings, PaceSettings
from floorapp.replay.run import replay
from tests.replay.synthetic import synthetic_log

MOST = 12
ROUNDS = 3


def seconds(log):
    gc.collect()
    started = process_time()
    replayed = replay(log, load_figures(log.system))
    gc.collect()  # the replay puts collection off, so its cost is counted here
    return process_time() - started, len(replayed.left)


def ratio(settings):
    small, large = (synthetic_log(settings, count, seed=1) for count in (10_000, 100_000))
    gc.freeze()  # so that the collector does not charge the small run for the large log
    rounds = [(seconds(small), seconds(large)) for _ in range(ROUNDS)]
    short, long = (median(each[size][0] for each in rounds) for size in (0, 1))
    (_, few), (_, many) = rounds[0]
    print(
        f"{settings.system}: {short:.2f} s of CPU for 10,000 events ({few:,} orders left), "
        f"{long:.2f} s for 100,000 ({many:,} left): {long / short:.1f} times"
    )
    return long / short


if __name__ == "__main__":
    sys.exit(max(ratio(PaceSettings()), ratio(AutomSettings(book_match=True))) > MOST)
