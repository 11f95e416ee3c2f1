"""Every kind of entry that a case's log may hold."""

from floorapp.cases import acts
from floorapp.cases.disputes.acts import DISPUTE_ACTS
from floorapp.cases.review import acts as review_acts

CASE_ACTS: tuple[type[acts.Act], ...] = (*acts.KINDS, *DISPUTE_ACTS, *review_acts.KINDS)
