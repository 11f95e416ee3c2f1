"""The worked cases give the same results from each database as from their own tables."""

import pytest

from floorapp.cases.evidence import dump_tape, excerpt, load_tape
from floorapp.cases.result import result_json
from floorapp.desk.ruling.deciding import decide_request
from floorapp.inputs.case_file import read_case_file
from floorapp.inputs.market_section import wanted_for
from tests.cases.test_worked import WORKED
from tests.feeds.databases.typed import typed

FOLDERS = [
    pytest.param(name, marks=() if name in ("awkward", "harmonized-2022") else pytest.mark.long)
    for name in sorted({path.parent.name for path in WORKED})
]


def result(request, tape):
    found = result_json(
        request.rulebook, decide_request(request, load_tape(dump_tape(excerpt(tape, request))))
    )
    return [{key: value for key, value in trade.items() if key != "warnings"} for trade in found["trades"]]


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_worked_cases_give_the_same_results(server, source, folder):
    cases = {path.stem: read_case_file(path) for path in WORKED if path.parent.name == folder}
    # A row of Cboe's is as wide as its exchanges are many, which no table of a database can be.
    cases = {
        name: case for name, case in cases.items() if not any("{" in text for _, text in case.market.tables)
    }
    assert cases
    for name, case in cases.items():
        database = source(*(typed(text, server) for _, text in case.market.tables))
        found = result(case.request, database.tape(wanted_for(case.request)))
        assert found == result(case.request, case.market.tape(case.request)), name
