"""How signed rulings go out, and the outbox."""

from collections.abc import Callable
from pathlib import Path

from shiboken6 import isValid

from floorapp.desk.changes.sending import Engine, MailServer, Sending
from floorapp.desk.outbox import setting_up
from floorapp.desk.outbox.outbox import Outbox, Sent, Waiting
from floorapp.errors import BadInput, FloorappError
from floorapp.files import read_whole
from floorapp.market.times import day_of, show_time, whole_second
from floorapp.ui.kit.controls import STRETCH, button, label, row
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.link import DeskLink
from floorapp.ui.outbox.sender import Sender
from floorapp.ui.settings.section import ADMIN, Section, Setting, Values, note, settings_card

_SECURITY = [("STARTTLS (usually port 587)", "starttls"), ("TLS from the start (usually port 465)", "tls")]
_FROM_HERE = "Rulings signed from now on will go out from this workstation, while Floorapp is open on it."


class SendingSection(Section):
    title = "Sending"
    about = (
        "After signing, each firm gets its notice and record, and the engine gets each bust or adjustment."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.outbox = Sender.of(link)
        self._mail_off = button("Switch off…", self._stop_mail, name="Switch off mail")
        self._engine_off = button("Switch off…", self._stop_engine, name="Switch off trade reports")
        set_up = (
            button("Set up…", self._set_mail, name="Set up mail"),
            button("Set up…", self._set_engine, name="Set up trade reports"),
        )
        self._mail = Setting("Mail to the firms", self._mail_off, set_up[0])
        self._engine = Setting("Trade reports (FIX 4.4)", self._engine_off, set_up[1])
        for one in set_up:
            one.setEnabled(not self.desk.settings.mark)
        self.table = WrappedTable("Outbox", ("Case", "What", "To", "State"))
        self.table.empty = "Nothing is waiting."
        self._count, self._try = label("", "strong"), button("Try now", self.outbox.try_now)
        by_hand = self.row_button("Delivered by hand…", self.table, self._by_hand, _is_waiting)
        again = self.row_button("Send again…", self.table, self._send_again, lambda one: not _is_waiting(one))
        self.body.addWidget(settings_card(self._mail, self._engine))
        self.body.addLayout(row(self._count, STRETCH, self._try, by_hand, again))
        self.body.addWidget(self.table, 1)
        self.outbox.changed.connect(self.refresh)

    @property
    def _sending(self) -> Sending:
        return self.desk.settings.part(Sending)

    def refresh(self) -> None:
        sending, mark, waiting = self._sending, self.desk.settings.mark.lower(), self.outbox.waiting
        off = f"Off. Nothing is ever sent from a {mark} desk." if mark else "Off"
        mail, engine, place = sending.mail, sending.engine, f"by the workstation {sending.workstation}"
        self._mail.show_value(
            f"From {mail.sender}, through {mail.host}:{mail.port}, {place}" if mail else off
        )
        self._engine.show_value(f"Written to {engine.folder}, {place}" if engine else off)
        self._mail_off.setVisible(bool(mail))
        self._engine_off.setVisible(bool(engine))
        self._count.setText(f"Outbox: {len(waiting):,} waiting")
        self._try.setEnabled(bool(waiting))
        self.table.show_rows([*map(_waiting_row, waiting), *map(self._sent_row, reversed(self.outbox.sent))])
        super().refresh()

    def _sent_row(self, sent: Sent) -> Row:
        act, when = sent.delivery, show_time(whole_second(sent.time), day_of(self.link.now()))
        state = f"{'By hand' if act.way == 'hand' else 'Sent'} at {when}: {act.detail}"
        return Row((sent.case, act.what, act.to, state), sent)

    def _set_mail(self) -> None:
        old = self._sending.mail or MailServer("", 587, "starttls", "")

        def save(values: Values) -> None:
            if not (values["port"].isdecimal() and len(values["port"]) < 6):
                raise BadInput("A port is a number from 1 to 65535.")
            pem = read_whole(Path(values["authority"]), 2**20) if values["authority"] else None
            authority = pem.decode("ascii", "ignore") if pem else old.authority * (values["host"] == old.host)
            place = values["host"], int(values["port"]), values["security"]
            server = MailServer(*place, values["sender"], values["user"], authority)
            setting_up.set_mail(self.desk, values["admin"], server, values["password"])

        kept = "Leave empty to keep the one given before" if old.authority else "Only if it is your own"
        fields = [
            note(_FROM_HERE),
            Field("host", "Mail server", value=old.host, required=True),
            Field("port", "Port", value=str(old.port), required=True),
            Field("security", "Security", "choice", old.security, _SECURITY),
            Field("sender", "Send from this address", value=old.sender, required=True),
            Field("user", "User name", value=old.user, placeholder="Leave empty if the server needs none"),
            Field("password", "Password", "passphrase", placeholder="Kept in this workstation's keyring"),
            Field("authority", "Certificate of the server's authority", "file", placeholder=kept),
            ADMIN,
        ]
        self.ask("Set up mail", fields, "Try it and save", save, slow=True)

    def _set_engine(self) -> None:
        old = self._sending.engine or Engine("", "FLOORAPP", self.desk.settings.exchange)
        fields = [
            note(_FROM_HERE),
            Field("folder", "Folder that the engine collects from", "folder", old.folder, required=True),
            Field("sender", "SenderCompID", value=old.sender, required=True),
            Field("target", "TargetCompID", value=old.target, required=True),
            ADMIN,
        ]

        def save(values: Values) -> None:
            engine = Engine(values["folder"], values["sender"], values["target"])
            setting_up.set_engine(self.desk, values["admin"], engine)

        self.ask("Set up trade reports", fields, "Save", save)

    def _stop_mail(self) -> None:
        waiting = sum(not one.message.reports for one in self.outbox.waiting)
        self._stop("mail", waiting, lambda values: setting_up.set_mail(self.desk, values["admin"], None))

    def _stop_engine(self) -> None:
        waiting = sum(bool(one.message.reports) for one in self.outbox.waiting)
        self._stop("trade reports", waiting, lambda v: setting_up.set_engine(self.desk, v["admin"], None))

    def _stop(self, way: str, waiting: int, job: Callable[[Values], None]) -> None:
        lost = f" The {waiting:,} now waiting will never be sent." if waiting else ""
        said = note(f"Officials will have to deliver each ruling by hand.{lost}")
        self.ask(f"Switch off {way}", [said, ADMIN], "Switch off", job, danger=True)

    def _by_hand(self, waiting: Waiting) -> None:
        message, actor = waiting.message, self.link.actor
        fields = [
            note(f"{message.what}, to {message.to}, in {message.signing.case}. It will not be sent."),
            Field("how", "How it was delivered", required=True),
        ]
        form = Form("Delivered by hand", fields, "Log it")
        self._on_outbox(form, lambda outbox, values: outbox.mark_delivered(message, actor, values["how"]))

    def _send_again(self, sent: Sent) -> None:
        said = f"{sent.delivery.what}, to {sent.delivery.to}, in {sent.case}. It keeps its id."
        form, actor = Form("Send again", [note(said)], "Send it"), self.link.actor
        self._on_outbox(form, lambda outbox, _: outbox.send_again(sent, actor))

    def _on_outbox(self, form: Form, job: Callable[[Outbox, Values], None]) -> None:
        def done(error: FloorappError | None) -> None:
            if isValid(form):
                form.set_busy(False)
                if error:
                    form.show_error(error)
                else:
                    form.finish()

        def submitted(values: Values) -> None:
            form.set_busy()
            self.outbox.run(lambda outbox: job(outbox, values), done)

        form.draft_key = ""
        form.submitted.connect(submitted)
        self.host.open(form)


def _is_waiting(one: Waiting | Sent) -> bool:
    return isinstance(one, Waiting)


def _waiting_row(one: Waiting) -> Row:
    message = one.message
    return Row((message.signing.case, message.what, message.to, f"Waiting. {one.trouble}"), one, tone="warn")
