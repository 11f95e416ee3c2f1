"""Where a desk keeps its files."""

import os
from pathlib import Path

import platformdirs

from floorapp.files import in_reach

_DEEPEST = 130  # letters of a path inside a desk's folder


def desk_folder() -> Path:
    named = os.environ.get("FLOORAPP_HOME")
    default = platformdirs.user_data_path("Floorapp", appauthor=False)
    return in_reach(Path(named).expanduser() if named else default, _DEEPEST)
