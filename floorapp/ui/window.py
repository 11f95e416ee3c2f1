"""The window: the top bar, the banners, and the page in view, on the real desk or a practice one."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QFileDialog, QStackedWidget, QWidget

from floorapp import garbage
from floorapp.desk.desk import Desk, NoDesk
from floorapp.desk.samples import Sample, samples
from floorapp.errors import FloorappError
from floorapp.market.clock import Clock, ShiftedClock
from floorapp.ui import pages
from floorapp.ui.deadline_watch import DeadlineWatch
from floorapp.ui.desk.page import DeskPage
from floorapp.ui.identity.guard import Guard
from floorapp.ui.kit.alarm import Alarm
from floorapp.ui.kit.controls import clear, column, shortcut, widgets_of
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.theme import Tone, app_icon
from floorapp.ui.kit.worker import Worker, every
from floorapp.ui.link import DeskLink
from floorapp.ui.market.freshness import Freshness
from floorapp.ui.market.watching import Watching
from floorapp.ui.outbox.button import outbox_button
from floorapp.ui.settings.daily_backup import DailyBackup
from floorapp.ui.status import Messages, PracticeBar, Status
from floorapp.ui.top_bar import TopBar

_GOOD_NEWS_MS = 6000
_FRAME = QSize(8, 40)


class Window(QWidget):
    def __init__(self, folder: Path, clock: Clock) -> None:
        super().__init__()
        self.folder, self.clock = folder, clock
        self.real: DeskLink | None = None
        self.practice: DeskLink | None = None
        self.worker, self.pages, self._stack = Worker("window", self), pages.Pages(), QStackedWidget()
        self.bar, self.banner = TopBar(pages.NAMES), Banner(dismissable=True, stacked=True)
        self.practice_bar = PracticeBar()
        self.alarm, self.status = Alarm(self), Status(self.bar, clock)
        self.guard = Guard(self._stack)
        self._backup: DailyBackup | None = None
        self.bar.who.addWidget(self.guard.who)
        self.guard.unlocked.connect(self._signed_in)
        self._held: list[Path] = []  # files that wait for a desk
        self.setLayout(column(self.bar, self.practice_bar, (self.guard, 1), spacing=0))
        self._messages = Messages(self, self.status.store_banner, self.banner)
        self._rung = ""
        self.setWindowTitle("Floorapp")
        self.setWindowIcon(app_icon())
        self.setAcceptDrops(True)
        self.resize(1366, 768)
        garbage.collect_by_hand(True)
        every(self, 1000, garbage.collect_if_due)
        self._add_actions()
        self.bar.tabs.tabBarClicked.connect(lambda at: self.show_page(pages.NAMES[at]) if at >= 0 else None)
        self.bar.tabs.currentChanged.connect(lambda at: self.show_page(pages.NAMES[at], focus=False))
        self.status.case_wanted.connect(self._show_case)
        self.practice_bar.left.connect(self.leave_practice)
        self.practice_bar.another_wanted.connect(self.choose_sample)
        self.open_desk()

    @property
    def link(self) -> DeskLink | None:
        return self.practice or self.real

    @property
    def page(self) -> QWidget:
        return self._stack.currentWidget() or self._stack

    def _add_actions(self) -> None:
        add, menu = partial(shortcut, self), self.bar.menu
        menu.addAction(add("New case", "Ctrl+N", self.new_case))
        menu.addAction(add("New dispute", "Ctrl+Shift+N", partial(self.new_case, dispute=True)))
        menu.addAction(add("Open a file…", "Ctrl+O", self.choose_files))
        menu.addAction(add("Try a sample case…", "", self.choose_sample))
        self.mute = add("Mute the alarm", "Ctrl+M", self._mute)
        self.mute.setCheckable(True)
        menu.addActions([self.mute, add("Help", "F1", self.show_help), add("Quit", "Ctrl+Q", self.close)])
        for number, name in enumerate(pages.NAMES[: pages.RECORD], 1):
            add(f"Go to {name}", f"Ctrl+{number}", partial(self.show_page, name))

    def _mute(self) -> None:
        if self.real:
            self.real.prefer(muted=self.mute.isChecked())

    def say(self, tone: Tone, text: str) -> None:
        """Good news goes by itself. Anything else stays until it is dismissed."""
        self.banner.show_message(tone, text)
        if tone == "good":
            QTimer.singleShot(_GOOD_NEWS_MS, self, partial(self._take_back, text))

    def _take_back(self, text: str) -> None:
        if self.banner.text() == text:
            self.banner.clear()

    def survive(self, error: BaseException) -> None:
        """For an exception that nothing expected. A sheet that it left busy is freed, with its text."""
        from floorapp.ui import mishaps

        report = mishaps.report_of(error)
        mishaps.log_report(self.folder, report)
        for link in filter(None, (self.real, self.practice)):
            link.save_drafts()
        if all(worker.idle for worker in self.findChildren(Worker)):
            for sheet in self.findChildren(Sheet):
                sheet.set_busy(False)

        def show_report() -> None:
            self.banner.clear()
            if host := self._host():
                host.open(mishaps.ReportSheet(report))

        self.banner.show_message("bad", mishaps.SAID, ("See the report", show_report))

    def open_desk(self, folder: Path | None = None) -> None:
        """Opens the real desk afresh, or else offers to set one up."""
        self._close_link(self.real)
        self.pages.drop(None)
        self.bar.offer_page(pages.RECORD, False)
        self.real, self.folder = None, folder or self.folder
        try:
            self.real = self._attach(Desk.open(self.folder, self.clock))
        except FloorappError as error:
            from floorapp.ui.welcome import Welcome

            welcome = Welcome(
                self.folder, self.clock, self.worker, "" if isinstance(error, NoDesk) else str(error)
            )
            welcome.desk_made.connect(self.open_desk)
            welcome.sample_wanted.connect(self.open_sample)
            self.pages.put(None, "Desk", welcome)
        else:
            self._watch_the_market(self.real)
            watch = DeadlineWatch(self.real)
            watch.rang.connect(self._ring)
            watch.calmed.connect(lambda: self._take_back(self._rung))
            self.status.follow(self.real)
            self.guard.follow(self.real)
            self._backup = DailyBackup(self.real)
            self.real.workstation_changed.connect(self._apply_preferences)
            self.real.reopen_wanted.connect(
                lambda folder: QTimer.singleShot(0, self, partial(self.open_desk, folder))
            )
            self._apply_preferences()
            self.say("warn", self.real.drafts.trouble)
        self._enter()
        self._open_held()

    def _signed_in(self) -> None:
        """A case that was loaded with nobody signed in could not be moved to its newest revision."""
        if isinstance(desk := self.pages.get(self.real, "Desk"), DeskPage) and desk.number:
            desk.in_hand.load_afresh()
        self._open_held()

    def _open_held(self) -> None:
        if self.real and self._held and not self.guard.locked:
            held, self._held = self._held, []
            self.banner.clear()
            self.open_files(held)

    def _watch_the_market(self, real: DeskLink) -> None:
        watching = Watching(real)
        watching.alerted.connect(
            lambda alert: self.alarm.ring("Floorapp: a likely error", f"{alert.title}: {alert.detail}")
        )
        self.bar.signals.addWidget(Freshness(real, watching))
        self.bar.signals.addWidget(outbox_button(real))
        if isinstance(desk := self.pages.get(real, "Desk"), DeskPage):
            desk.follow(watching)

    def _attach(self, desk: Desk) -> DeskLink:
        link = DeskLink(desk, self)
        self.pages.put(link, "Desk", DeskPage(link))
        link.said.connect(self.say)
        link.file_wanted.connect(self.choose_files)
        link.page_wanted.connect(self.show_page)
        link.case_wanted.connect(lambda _: self.show_page("Desk"))
        link.trade_wanted.connect(lambda _: self.show_page("Desk"))
        return link

    def _close_link(self, link: DeskLink | None) -> None:
        if link is not None:
            if link is self.real and self._backup:
                clear(self.bar.signals)
                self.guard.follow(None)
                self._backup.shut_down()
            self.status.forget(link)
            self.pages.drop(link)
            link.close()
            link.deleteLater()

    def _enter(self) -> None:
        """Shows the desk of whichever link is now in use."""
        for at, name in enumerate(pages.NAMES):
            self.bar.tabs.setTabEnabled(at, self.link is not None or name in ("Desk", "Training", "Record"))
        self.mute.setEnabled(self.real is not None)
        for signal in widgets_of(self.bar.signals)[:1]:
            signal.setVisible(self.practice is None)  # it is the real desk's data that is so fresh
        self.practice_bar.follow(self.practice)
        self.status.work_at(self.link)
        self.show_page("Desk")
        if isinstance(self.page, DeskPage):
            QTimer.singleShot(0, self.page, self.page.show_first)

    def _apply_preferences(self) -> None:
        if self.real:
            self.alarm.muted = self.real.workstation.muted
            self.mute.setChecked(self.alarm.muted)
            self.status.use_theme(self.real.workstation.theme)

    def show_page(self, name: str, thing: object = None, *, focus: bool = True) -> None:
        link = {"Training": self.real, "Record": None}.get(name, self.link)
        page = self.pages.get(link, name)
        if page is None and (page := pages.build_page(name, link)):
            self.pages.put(link, name, page)
        if page is None:
            return
        self.bar.tabs.blockSignals(True)
        self.bar.tabs.setCurrentIndex(pages.NAMES.index(name))
        self.bar.tabs.blockSignals(False)
        if self._stack.indexOf(page) < 0:
            self._stack.addWidget(page)
        self._stack.setCurrentWidget(page)
        host = self._host()
        if focus and host and host.top:
            host.top.focus_again()
        elif focus:
            page.setFocus()
        self.guard.cover(link is not None and link is self.real and name != "Training")
        if thing is not None and (receive := getattr(page, "receive", None)):
            receive(thing)

    def _host(self) -> SheetHost | None:
        return next((host for host in self.page.findChildren(SheetHost) if host.isVisibleTo(self.page)), None)

    def _ring(self, tone: Tone, text: str, number: str) -> None:
        self._rung = text
        self.banner.show_message(tone, text, ("Show the case", partial(self._show_case, self.real, number)))
        self.alarm.ring(f"Floorapp: {number}", text)
        if tone == "info":  # it would outlast what it says
            QTimer.singleShot(5 * _GOOD_NEWS_MS, self, partial(self._take_back, text))

    def _show_case(self, link: DeskLink | None, number: str) -> None:
        if link is self.real:
            self.leave_practice()
        self.banner.clear()
        if link:
            link.case_wanted.emit(number)

    def new_case(self, dispute: bool = False) -> None:
        self.show_page("Desk")
        if isinstance(self.page, DeskPage) and self.page.isVisible():  # and not under the lock
            (self.page.new_dispute if dispute else self.page.new_case)()

    def show_help(self) -> None:
        from floorapp.ui.help_sheet import HelpSheet

        host = self._host()
        if host is None or not host.isVisible() or isinstance(host.top, HelpSheet):
            return
        screen = pages.NAMES[self.bar.tabs.currentIndex()]
        desks = [one for one in self.findChildren(DeskPage) if one.isVisible()]
        step = desks[0].view.tree.current_step() if desks and desks[0].number else None
        in_view = [one for one in self.findChildren(QWidget) if one.isVisible()]
        host.open(HelpSheet(step, [action for one in (self, *in_view) for action in one.actions()], screen))

    def choose_sample(self) -> None:
        from floorapp.ui.welcome import SamplesSheet

        if self.guard.locked and self.practice is None:  # the list of samples would open under the lock
            self.open_sample(samples()[0])
            return
        self.show_page("Desk")
        if host := self._host():
            sheet = host.open(SamplesSheet())
            sheet.picked.connect(self.open_sample)
            sheet.picked.connect(sheet.finish)

    def open_sample(self, sample: Sample) -> None:
        folder, clock = self.folder, ShiftedClock(self.clock)

        def job() -> Desk:
            from floorapp.desk.practice import open_sample

            return open_sample(folder, sample, clock)[0]

        def opened(desk: Desk) -> None:
            from floorapp.desk.practice import load_market

            self._close_link(self.practice)
            self.practice = link = self._attach(desk)
            self.banner.clear()
            self._enter()
            if isinstance(self.page, DeskPage):
                self.page.in_hand.focus_when_shown()
            link.run(lambda: load_market(desk, sample), lambda _: link.market_changed.emit(), slow=True)

        self.say("info", "Opening the sample…")
        self.worker.run(job, opened, self._failed, owner=self)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, FloorappError):
            raise error
        self.say("bad", str(error))

    def leave_practice(self) -> None:
        if self.practice:
            link, self.practice = self.practice, None
            self._enter()
            self._close_link(link)

    def choose_files(self) -> None:
        dialog = QFileDialog(self, "Open market data, a case file or a record")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.filesSelected.connect(lambda names: self.open_files([Path(name) for name in names]))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def open_files(self, paths: Sequence[Path]) -> None:
        try:
            wanted = {path: pages.page_for(path) for path in paths}
        except FloorappError as error:
            self.say("bad", str(error))
            return
        for path, page in wanted.items():
            if page == "Record":
                self._show_record(path)
            elif self.link is None and page != "Training":
                self._held.append(path)
                self.say("info", f"Set up this desk first. {path.name} will then be opened.")
            elif page != "Training" and self.link is self.real and self.guard.locked:
                self._held.append(path)
                self.say("info", f"Sign in first. {path.name} will then be opened.")
            elif page != "Market":
                self.show_page(page, path)
        if market := [path for path, page in wanted.items() if page == "Market" and path not in self._held]:
            self._import(market)

    def _import(self, paths: list[Path]) -> None:
        """An official who is in the middle of something stays where they are."""
        page = self.page
        if self.link and isinstance(page, DeskPage) and (page.number or page.host.top):
            from floorapp.ui.market.importing import import_files

            import_files(self.link, page.host, paths)
        else:
            self.show_page("Market", paths)

    def _show_record(self, path: Path) -> None:
        from floorapp.ui.archive.record_view import RecordView

        roots = self.real.desk.settings.roots if self.real else []
        self.pages.put(None, "Record", RecordView(path, roots))
        self.bar.offer_page(pages.RECORD, True)
        self.show_page("Record")

    def show_on_screen(self) -> None:
        """Within the room that the task bar leaves, less the window's own frame and title bar."""
        if not (room := self.screen().availableSize()).isEmpty():
            self.resize(self.size().boundedTo(room - _FRAME))
        if self.real and self.real.workstation.maximised:
            self.showMaximized()
        else:
            self.show()

    def changeEvent(self, event: QEvent) -> None:
        resized = event.type() == QEvent.Type.WindowStateChange and not self.isMinimized()
        if resized and self.real and self.real.workstation.maximised != self.isMaximized():
            self.real.prefer(maximised=self.isMaximized())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._messages.place()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        self.worker.shutdown()
        self.pages.drop(None)
        for link in (self.practice, self.real):
            self._close_link(link)
        self.practice = self.real = None
        garbage.collect_by_hand(False)
        super().closeEvent(event)
