"""Every kind of entry in the desk's log."""

from floorapp.desk import changes
from floorapp.desk.changes import identity
from floorapp.desk.settings import Change

CHANGES: tuple[type[Change], ...] = (
    *changes.CHANGES,
    *identity.CHANGES,
)
