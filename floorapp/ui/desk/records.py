"""Signing a ruling's record, and getting a record or a document onto the screen or into a file."""

from collections.abc import Callable
from pathlib import Path

from floorapp.cases.review.state import review_of
from floorapp.desk.ruling import casework, new_data
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import FloorappError, Refused
from floorapp.files import write_whole
from floorapp.ui.case.sign_sheet import SigningSheet, ToSign
from floorapp.ui.desk.reading_sheets import RecordSheet
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.worker import Worker
from floorapp.ui.link import DeskLink


def sign_ruling(link: DeskLink, host: SheetHost, worked: WorkedCase) -> None:
    desk, actor = link.desk, link.actor

    def draft() -> ToSign | None:
        nonlocal worked
        from floorapp.desk.ruling import signing  # slow to import

        worked = casework.load(desk, worked.number, worked)
        if worked.case.signed:
            return None
        worked = new_data.take_in_if_harmless(desk, worked, actor)
        unsigned = signing.draft(desk, worked)
        serving = [one for one in desk.refresh().serving() if one.name not in unsigned.signed_by]
        bars = {one.name: signing.why_barred(one, worked.ruling) for one in serving}
        needed = f"It needs a Floor Official of the {worked.ruling.floor} floor."
        return ToSign(
            unsigned,
            [name for name, bar in bars.items() if not bar],
            lambda key: signing.sign(desk, casework.load(desk, worked.number, worked), unsigned, [key]),
            lacking=" ".join((needed, *bars.values())),
        )

    sheet = SigningSheet(link, f"Sign the ruling in {worked.number}", worked.number, draft)
    sheet.completed.connect(lambda: show_record(link, host, worked))
    host.open(sheet).draw_up()


def show_record(link: DeskLink, host: SheetHost, worked: WorkedCase, *, of_panel: bool = False) -> None:
    def job() -> tuple[bytes, Path]:
        from floorapp.desk.review import signing as review_signing
        from floorapp.desk.ruling import signing

        desk = link.desk
        if of_panel:
            return review_signing.panel_record_of(desk, worked), review_signing.file_record(desk, worked)
        return signing.record_of(desk, worked), signing.file_record(desk, worked)

    if signed := review_of(worked.case).signed if of_panel else worked.case.signed:
        link.run(job, lambda found: host.open(RecordSheet(link, signed.record, *found)), owner=host)


def save_document(worker: Worker, host: SheetHost, name: str, read: Callable[[], bytes]) -> None:
    """The name comes from a log that may be anybody's, so only its last part is offered."""
    offered = Path.home() / Path(name.replace("\\", "/")).name
    form = host.open(
        Form("Save a copy", [Field("file", "Save as", "save", str(offered), required=True)], "Save")
    )

    def write(path: Path) -> None:
        if path.exists():
            raise Refused(f"{path} already exists, and is never overwritten. Name another file.")
        write_whole(path, read())

    def save(values: dict[str, str]) -> None:
        form.set_busy()
        worker.run(lambda: write(Path(values["file"])), lambda _: form.finish(), failed_in(form), owner=form)

    form.submitted.connect(save)


def failed_in(form: Form) -> Callable[[Exception], None]:
    def failed(error: Exception) -> None:
        form.set_busy(False)
        if not isinstance(error, FloorappError):
            raise error
        form.show_error(error)

    return failed
