"""Sends what is waiting, and logs each delivery on its case.

A message waits until its delivery is logged. After a crash between the two it goes again, with the same id.
"""

import smtplib
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from threading import RLock
from typing import Any

from floorapp.cases.log import acts
from floorapp.cases.log.review_acts import PanelSigned
from floorapp.cases.spelling import read_act
from floorapp.desk.changes.sending import EngineSet, MailServer, MailSet, Sending
from floorapp.desk.desk import Desk
from floorapp.desk.outbox import mail, reports
from floorapp.desk.outbox.messages import Message, Signing, messages_for
from floorapp.desk.outbox.setting_up import this_workstation
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.summary import status_of
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import AUTOMATIC, Settings
from floorapp.desk.timestamps import stamped
from floorapp.errors import BadInput, FloorappError, Refused
from floorapp.files import write_whole
from floorapp.market.times import SECOND, Instant
from floorapp.records.checking import check
from floorapp.records.evidence import read_evidence
from floorapp.store.entries import Entry

PAUSE = 30 * SECOND  # before a message that failed is tried again
_FOLLOWED: tuple[type[acts.Act], ...] = (MailSet, EngineSet, acts.Signed, PanelSigned, acts.Delivered)
_MOST_SENT = 200  # that are listed


@dataclass(frozen=True, slots=True)
class Waiting:
    message: Message
    trouble: str = ""


@dataclass(frozen=True, slots=True)
class Sent:
    case: str
    time: Instant
    delivery: acts.Delivered


class Outbox:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.sent: list[Sent] = []  # the latest, oldest first
        self._cursor, self._lock = 0, RLock()
        self._signings: dict[str, Signing] = {}  # those with something still to deliver, by their record
        self._cases: dict[str, WorkedCase] = {}
        self._seen: set[tuple[str, int]] = set()
        self._ways = {"by_mail": False, "to_engine": False}
        self._delivered: dict[str, set[str]] = {}  # the ids, by record
        self._drawn_up: dict[Signing, tuple[Settings, int, list[Message]]] = {}  # and from what
        self._failed: dict[str, tuple[Instant, str]] = {}  # when and why, by message

    def waiting(self) -> list[Waiting]:
        """In the order of signing. Any workstation can see it."""
        with self._lock:
            return [self._with_trouble(one) for signing in self._open() for one in self._undelivered(signing)]

    def deliver(self, *, at_once: bool = False) -> list[Waiting]:
        """Gives what still waits. With `at_once`, it does not wait out the pause after a failure."""
        with self._lock, ExitStack() as links:
            if at_once:
                self._failed.clear()
            courier = _Courier(self.desk, links)
            for signing in [] if self._bar() else self._open():
                messages = self._undelivered(signing)
                for message in messages:
                    if message.text or message.reports:
                        self._try(courier, message)
                if not messages:  # so that it is not looked at again
                    self._log(signing, acts.Delivered("", signing.record, "", "", "nothing"), AUTOMATIC)
            return self.waiting()

    def mark_delivered(self, message: Message, actor: str, how: str) -> None:
        """An official has delivered it some other way, so it is not sent."""
        if not how.strip():
            raise BadInput("Say how it was delivered. It goes into the case's log.")
        delivery = acts.Delivered(
            message.identifier, message.signing.record, message.what, message.to, "hand"
        )
        with self._lock:
            self._log(message.signing, replace(delivery, detail=how.strip()), actor)

    def send_again(self, sent: Sent, actor: str) -> None:
        """With the same id, to the address that the firm has now."""
        with self._lock, ExitStack() as links:
            if bar := self._bar():
                raise Refused(bar)
            signing = Signing(sent.case, sent.delivery.of_record)
            worked = self._case(sent.case)
            status, signed = status_of(worked.case), worked.case.signed
            if (
                status in ("superseded", "modified", "overturned")
                and signed
                and signed.record == signing.record
            ):
                raise Refused(f"That ruling has since been {status}, so it is not sent again.")
            found = [
                one
                for one in messages_for(self.desk, worked, signing)
                if one.identifier == sent.delivery.identifier
            ]
            if not found:
                raise Refused("That way of sending is switched off.")
            self._log(signing, _Courier(self.desk, links).take(found[0], again=True), actor)

    def _bar(self) -> str:
        sender = self.desk.settings.part(Sending).workstation
        if self.desk.settings.mark:
            return f"Nothing is ever sent from a {self.desk.settings.mark.lower()} desk."
        if sender != this_workstation():
            return f"It is sent by the workstation {sender}, while Floorapp is open there."
        return "" if self.desk.can_act else "It is sent once an official has signed in."

    def _with_trouble(self, message: Message) -> Waiting:
        return Waiting(message, self._bar() or self._failed.get(message.identifier, (0, ""))[1])

    def _open(self) -> list[Signing]:
        settings = self.desk.refresh()
        if settings.mark or not settings.part(Sending).is_on:
            return []
        cursor = self.desk.store.cursor()
        for entry in self.desk.entries_of([kind.kind for kind in _FOLLOWED], self._cursor):
            if (entry.log, entry.number) not in self._seen:  # one may have come since the cursor was read
                self._seen.add((entry.log, entry.number))
                self._follow(entry, read_act(_FOLLOWED, entry.kind, entry.body))
        self._cursor = cursor
        del self.sent[:-_MOST_SENT]
        signings = [one for one in self._signings.values() if one.by_mail or one.to_engine]
        self._cases = {one.case: self._cases[one.case] for one in signings if one.case in self._cases}
        self._drawn_up = {one: self._drawn_up[one] for one in signings if one in self._drawn_up}
        return signings

    def _follow(self, entry: Entry, act: acts.Act) -> None:
        """The store's order, and no clock, says what was signed while each way was on."""
        match act:
            case MailSet() | EngineSet():
                way, on = ("by_mail", act.server) if isinstance(act, MailSet) else ("to_engine", act.engine)
                self._ways[way] = bool(on)
                if not on:
                    off: dict[str, Any] = {way: False}
                    self._signings = {key: replace(one, **off) for key, one in self._signings.items()}
            case acts.Signed() | PanelSigned() if act.complete and any(self._ways.values()):
                self._signings[act.record] = Signing(entry.log, act.record, **self._ways)
            case acts.Delivered():
                self._delivered.setdefault(act.of_record, set()).add(act.identifier)
                if act.last:
                    self._signings.pop(act.of_record, None)
                    del self._delivered[act.of_record]
                if act.identifier:
                    self.sent.append(Sent(entry.log, entry.time, act))

    def _case(self, number: str) -> WorkedCase:
        self._cases[number] = casework.load(self.desk, number, self._cases.get(number))
        return self._cases[number]

    def _check(self, signing: Signing) -> None:
        """Money moves on what is sent, so an entry in the log is not taken at its word."""
        checked = check(self.desk.store.blob(signing.record), self.desk.settings.roots)
        if checked.problems:
            raise Refused(f"Its record does not verify. Run an audit. {checked.problems[0]}")
        if read_evidence(checked.attachments).content.get("number") != signing.case:
            raise Refused("Its record is that of another case. Run an audit.")

    def _messages(self, signing: Signing) -> list[Message]:
        """They are drawn up again only when the settings or the case have changed."""
        worked, known = self._case(signing.case), self._drawn_up.get(signing)
        count = sum(entry.kind != acts.Delivered.kind for entry in worked.entries)
        if known is None:
            self._check(signing)
        if known is None or known[0] is not self.desk.settings or known[1] != count:
            known = self._drawn_up[signing] = (
                self.desk.settings,
                count,
                messages_for(self.desk, worked, signing),
            )
        return known[2]

    def _undelivered(self, signing: Signing) -> list[Message]:
        try:
            messages = self._messages(signing)
        except FloorappError as error:  # one case that cannot be opened holds up no other
            self._failed[signing.record] = self.desk.now(), str(error)
            return [Message(signing.record, signing, "All that the ruling sends", "everyone")]
        done = self._delivered.get(signing.record, ())
        return [message for message in messages if message.identifier not in done]

    def _try(self, courier: "_Courier", message: Message) -> None:
        failed_at, trouble = self._failed.get(message.identifier, (None, ""))
        if failed_at is not None and self.desk.now() < failed_at + PAUSE:
            if message.reports:
                courier.engine_trouble = trouble
            return
        try:
            self._log(message.signing, courier.take(message), AUTOMATIC)
        except FloorappError as error:
            self._failed[message.identifier] = self.desk.now(), str(error)
            if message.reports:
                courier.engine_trouble = str(error)

    def _log(self, signing: Signing, delivery: acts.Delivered, actor: str) -> None:
        last = all(one.identifier == delivery.identifier for one in self._undelivered(signing))
        act = replace(delivery, last=last)
        self._cases[signing.case] = casework.record(self.desk, self._case(signing.case), actor, act)
        self._delivered.setdefault(signing.record, set()).add(act.identifier)


class _Courier:
    """One round of sending. A server that fails is not tried again in it, and reports keep their order."""

    def __init__(self, desk: Desk, links: ExitStack) -> None:
        self.desk, self.links, self.sending = desk, links, desk.settings.part(Sending)
        self.link: smtplib.SMTP | None = None
        self.mail_trouble = self.engine_trouble = ""

    def take(self, message: Message, *, again: bool = False) -> acts.Delivered:
        delivery = acts.Delivered(
            message.identifier, message.signing.record, message.what, message.to, "mail"
        )
        if message.reports and (engine := self.sending.engine):
            if self.engine_trouble:
                raise Refused(self.engine_trouble)
            path = Path(engine.folder) / f"{message.identifier}.fix"
            write_whole(path, reports.fix_file(message.reports, engine, self.sending, self.desk.now(), again))
            return replace(delivery, way="fix", detail=path.name)
        if message.text and (server := self.sending.mail):
            return replace(delivery, detail=self._mail(message, server))
        raise Refused("That way of sending is switched off.")

    def _mail(self, message: Message, server: MailServer) -> str:
        addresses = self.sending.firm(message.to).addresses
        if not addresses:
            raise Refused(f"{message.to} has no mail address. Add one in Settings, under Member firms.")
        if self.mail_trouble:
            raise Refused(self.mail_trouble)
        records = (
            {message.attachment: stamped(self.desk.store, message.signing.record)}
            if message.attachment
            else {}
        )
        letter = mail.compose(
            server, message.identifier, addresses, message.subject, message.text, records, self.desk.now()
        )
        try:
            self.link = self.link or self.links.enter_context(mail.connected(server))
            refused = mail.send(self.link, server, letter)
        except mail.Rejected:
            raise
        except FloorappError as error:
            self.mail_trouble = str(error)
            raise
        taken = ", ".join(address for address in addresses if address not in refused)
        return f"{taken}; the server refused {', '.join(refused)}" if refused else taken
