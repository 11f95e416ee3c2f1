"""The revisions of tape reading. Evidence is frozen with its revision, and is read by that one for ever.

A change to what a look-up finds is a new revision. Name the difference here, and branch on it where it falls.
"""

from enum import Enum

FIRST = 1
NEWEST = 2


class Difference(Enum):
    """Each with the revision that brought it. The second also brought `tables.WITH_CONDITIONS`."""

    EVENING_START = 2, "A day runs from 20:00 on the evening before, and not from midnight"
    TICKS_OVER_SAMPLES = 2, "A sample gives way to a tick that is fresher"
    ONE_EXCHANGE_IS_NO_NBBO = 2, "One exchange's quote on a trade's row makes no NBBO alone"

    def holds_in(self, revision: int) -> bool:
        return revision >= self.value[0]
