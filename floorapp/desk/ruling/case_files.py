"""Opening a case from a case file of any rulebook."""

from pathlib import Path

from floorapp.cases.log import acts
from floorapp.desk.changes.sources import databases
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework, disputes
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.inputs.dispute_file import DisputeFile, read_any_case_file


def try_case_file(desk: Desk, actor: str, path: Path, *also: acts.Act) -> tuple[WorkedCase, list[bytes]]:
    """The case with nothing stored, and the blobs that `casework.start` needs."""
    file, settings = read_any_case_file(path), desk.refresh()
    if isinstance(file, DisputeFile):
        log, blobs = disputes.first_acts(settings, file)
    else:
        named = databases(settings, file.market.sources) if file.market.sources else ()
        opened, evidence = casework.opening(settings, file.request, file.market.tape(file.request, *named))
        log, blobs = [opened], [evidence]
    return casework.try_out(desk, actor, [*log, *also], blobs), blobs


def open_case_file(desk: Desk, actor: str, path: Path) -> WorkedCase:
    return casework.start(desk, *try_case_file(desk, actor, path))
