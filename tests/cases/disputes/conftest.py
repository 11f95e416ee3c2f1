import pytest

from tests import desks
from tests.cases.disputes import floor


@pytest.fixture
def desk(home):
    with desks.new_desk(home, floor.NOW, officials=desks.OFFICIALS[:2]) as desk:
        floor.enrol_equity_officials(desk)
        yield desk
