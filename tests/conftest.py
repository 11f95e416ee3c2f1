import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches a real desk."""
    monkeypatch.setenv("FLOORAPP_HOME", str(tmp_path / "desk"))
    return tmp_path / "desk"


@pytest.fixture(scope="session")
def vendor_files():
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the vendors' sample files are not ours to ship, and are not beside this checkout")
    return folder
