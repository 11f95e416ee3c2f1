"""Every kind of entry that a case's log may hold."""

from floorapp.cases.log import acts, review_acts
from floorapp.cases.log.dispute_acts import DISPUTE_ACTS

CASE_ACTS: tuple[type[acts.Act], ...] = (*acts.KINDS, *DISPUTE_ACTS, *review_acts.KINDS)
