"""What the training screens share: the classroom, the scenarios on offer, and a worker for slow jobs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QWidget
from shiboken6 import isValid

from floorapp.errors import FloorappError
from floorapp.files import write_whole
from floorapp.records.keys import Unlocked
from floorapp.training.classroom import CLASS_SUFFIX, Assignment, Classroom, Result, Signature
from floorapp.training.course import Listed, own_scenarios, shipped_course
from floorapp.training.marking.debrief import Debrief
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.worker import Worker
from floorapp.ui.link import DeskLink

T = TypeVar("T")


@dataclass(frozen=True)
class Register:
    """The classroom as last read."""

    scenarios: list[Listed] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)


class School(QObject):
    changed = Signal()
    said = Signal(str, str)  # a tone and a message

    def __init__(self, folder: Path, real: DeskLink | None, parent: QObject) -> None:
        super().__init__(parent)
        self.folder, self.real, self.register = folder, real, Register()
        self.worker = Worker("training", self)
        self._classroom: Classroom | None = None

    @property
    def classroom(self) -> Classroom:
        """For the worker's jobs: the first use opens the store."""
        if self._classroom is None:
            self._classroom = Classroom(self.folder)
        return self._classroom

    def run(
        self, job: Callable[[], T], done: Callable[[T], object] | None = None, sheet: Sheet | None = None
    ) -> None:
        """As `DeskLink.run`, which needs a desk. The register is read again after each job."""

        def finished(result: T) -> None:
            if sheet is not None and isValid(sheet):
                sheet.set_busy(False)
                sheet.finish()
            if done:
                done(result)
            self.refresh()

        if sheet is not None:
            sheet.set_busy()
        self.worker.run(job, finished, lambda error: self.failed(error, sheet), owner=self)

    def save_as(
        self, parent: QWidget, title: str, name: str, content: Callable[[], bytes], said: str = ""
    ) -> None:
        """Asks where a file goes, and writes it."""

        def save(path: Path) -> None:
            done = f"Saved {path.name}. {said}".strip()
            self.run(lambda: write_whole(path, content()), lambda _: self.said.emit("good", done))

        ask_for_file(parent, title, f"*{Path(name).suffix}", save, name)

    def keep_result(self, debrief: Debrief, trainee: str, key: Unlocked | None) -> None:
        def keep() -> None:
            result = Result.of(debrief, trainee, self.classroom.clock.now())
            self.classroom.add(trainee, [result, Signature.on(result, key)] if key else [result])

        self.run(keep)

    def open_files(self, parent: QWidget, chosen: Callable[[Path], object]) -> None:
        ask_for_file(parent, "Open", f"Scenarios and class files (*.toml *{CLASS_SUFFIX})", chosen)

    def assignment(self, name: str) -> Assignment | None:
        return next((one for one in self.register.assignments if one.name == name), None)

    def failed(self, error: Exception, sheet: Sheet | None = None) -> None:
        if not isinstance(error, FloorappError):
            raise error
        if sheet is not None and isValid(sheet):
            sheet.show_error(error)
        else:
            more = f" (and {len(error.problems) - 3} more)" if len(error.problems) > 3 else ""
            self.said.emit("bad", " ".join(error.problems[:3]) + more)

    def refresh(self) -> None:
        def read() -> tuple[Register, list[str]]:
            own, problems = own_scenarios(self.folder)
            scenarios = [*shipped_course(), *own]
            try:
                return Register(scenarios, self.classroom.assignments(), self.classroom.results()), problems
            except FloorappError as error:
                return Register(scenarios), [str(error), *problems]

        self.worker.run(read, self._take, self.failed, owner=self)

    def _take(self, found: tuple[Register, list[str]]) -> None:
        register, problems = found
        if register != self.register:
            self.register = register
            self.changed.emit()
            if problems:
                self.said.emit("warn", problems[0])

    def close(self) -> None:
        self.worker.shutdown()
        if self._classroom:
            self._classroom.close()


def ask_for_file(
    parent: QWidget, title: str, kinds: str, chosen: Callable[[Path], object], save_as: str = ""
) -> None:
    dialog = QFileDialog(parent, title, save_as, kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if save_as:
        dialog.setAcceptMode(dialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix)
    else:
        dialog.setFileMode(dialog.FileMode.ExistingFiles)
    dialog.filesSelected.connect(lambda names: [chosen(Path(name)) for name in names])
    dialog.open()
