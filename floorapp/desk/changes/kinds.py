"""Every kind of entry in the desk's log."""

from floorapp.desk import changes
from floorapp.desk.changes import figures, identity, profile, timestamps
from floorapp.desk.settings import Change

CHANGES: tuple[type[Change], ...] = (
    *changes.CHANGES,
    *identity.CHANGES,
    *figures.CHANGES,
    *profile.CHANGES,
    *timestamps.CHANGES,
)
