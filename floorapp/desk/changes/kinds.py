"""Every kind of entry in the desk's log."""

from floorapp.desk.changes import figures, floor, identity, profile, sending, sources, timestamps
from floorapp.desk.settings import Change

CHANGES: tuple[type[Change], ...] = (
    *floor.CHANGES,
    *identity.CHANGES,
    *figures.CHANGES,
    *profile.CHANGES,
    *sending.CHANGES,
    *sources.CHANGES,
    *timestamps.CHANGES,
)
