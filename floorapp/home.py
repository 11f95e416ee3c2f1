"""Where a desk keeps its files."""

import os
from pathlib import Path

import platformdirs


def desk_folder() -> Path:
    named = os.environ.get("FLOORAPP_HOME")
    return Path(named).expanduser() if named else platformdirs.user_data_path("Floorapp", appauthor=False)
