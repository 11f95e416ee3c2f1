import os

import pytest

from tests.feeds.fuzzing import faults


@pytest.mark.skipif(os.name == "nt", reason="the caps on memory and time are set as on Unix")
@pytest.mark.parametrize(("first", "count"), [(0, 150), pytest.param(150, 4000, marks=pytest.mark.long)])
def test_a_damaged_file_gives_a_tape_or_a_clear_error_within_the_caps(first, count):
    assert faults(first, count) == {}
