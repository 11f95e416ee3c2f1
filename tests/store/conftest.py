import itertools

import pytest

from floorapp.market.clock import ManualClock
from floorapp.store.store import Store
from tests.postgres import postgres_server, postgres_url, private_keyring  # noqa: F401
from tests.store.acts import NOON


@pytest.fixture
def new_store(request, tmp_path):
    opened, numbers = [], itertools.count()

    def new_store(kind):
        path, clock = tmp_path / f"store-{next(numbers)}.sqlite", ManualClock(NOON)
        if kind == "sqlite":
            opened.append(Store.sqlite(path, clock))
        else:
            url = request.getfixturevalue("postgres_url")
            opened.append(Store.postgres(url, clock, anchor=path.with_suffix(".head")))
        return opened[-1]

    yield new_store
    for store in opened:
        store.close()


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, new_store):
    return new_store(request.param)
