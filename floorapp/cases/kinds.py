"""Every kind of entry that a case's log may hold."""

from floorapp.cases import acts, review_acts

CASE_ACTS: tuple[type[acts.Act], ...] = (*acts.KINDS, *review_acts.KINDS)
