import json

import pytest

from floorapp.cases.evidence import dump_tape, load_tape
from floorapp.errors import BadInput, Refused
from floorapp.market.revisions import FIRST, NEWEST
from floorapp.market.tape import Tape

QUOTE = {"time": [5], "series": ["XYZ250620C00047500"], "exchange": ["CBOE"], "bid": [1], "ask": [2]}


def frozen_under(revision):
    return json.dumps(json.loads(dump_tape(Tape())) | {"format": revision}).encode()


@pytest.mark.parametrize("revision", range(FIRST, NEWEST + 1))
def test_frozen_rows_keep_their_revision_and_can_be_read_under_the_newest(revision):
    tape = load_tape(dump_tape(Tape({"option_quotes": QUOTE}, revision=revision)))
    assert (tape.revision, tape.until(9).revision) == (revision, revision)
    today = tape.under(NEWEST)
    assert today.revision == NEWEST
    assert today.tables["option_quotes"]["ask"].tolist() == [2]


def test_a_revision_newer_than_the_program_is_refused():
    with pytest.raises(Refused, match=f"revision {NEWEST + 1} of tape reading.*Upgrade"):
        load_tape(frozen_under(NEWEST + 1))


@pytest.mark.parametrize("revision", [0, 1.5, "1", True, None])
def test_what_is_no_revision_is_bad_input(revision):
    with pytest.raises(BadInput, match="is not a revision"):
        load_tape(frozen_under(revision))
