"""Timestamps for the desk's records. A record is stored as it was signed, and is archived afterwards.

Each record's timestamps have a log of their own, so stamping never gets in the way of work on a case. An
entry holds only the bytes that it adds to the PDF. It needs no signature: a timestamp proves itself.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from floorapp.cases.log.acts import Signed
from floorapp.cases.log.review_acts import PanelSigned
from floorapp.cases.spelling import from_json, to_json
from floorapp.desk.changes.timestamps import TimestampService, TimestampServiceSet
from floorapp.desk.desk import Desk
from floorapp.desk.replacing import RECORDS_FOLDER
from floorapp.desk.settings import AUTOMATIC
from floorapp.errors import FloorappError, Refused
from floorapp.files import write_whole
from floorapp.market.times import Instant, show_time, whole_second
from floorapp.store.entries import Conflict, Draft, Entry, Unreachable
from floorapp.store.store import Store

if TYPE_CHECKING:
    from floorapp.records.keys import Unlocked
    from floorapp.records.stamping import Stamper

PREFIX, KIND = "timestamps/", "timestamped"
_SIGNINGS: dict[str, type[Signed | PanelSigned]] = {Signed.kind: Signed, PanelSigned.kind: PanelSigned}
_BRIEFLY = 2  # seconds, while somebody waits


@dataclass(frozen=True, slots=True)
class Stamped:
    """The body of an entry, and so a stored format."""

    added: str  # the SHA-256 of the bytes that it adds
    whole: str  # and of the PDF with them
    time: Instant
    service: str
    expires: Instant


@dataclass(frozen=True, slots=True)
class Record:
    number: str  # of its case
    digest: str  # its SHA-256 as it was signed
    signed_at: Instant


@dataclass(frozen=True, slots=True)
class Progress:
    """`away` says why the service could not be used for the rest. `problems` name records that it refused."""

    stamped: int = 0
    left: int = 0
    away: str = ""
    problems: tuple[str, ...] = ()

    @property
    def sentence(self) -> str:
        said = f"Timestamped {self.stamped:,} record{'s' * (self.stamped != 1)}."
        return f"{said} Left for later: {self.left:,}. {self.away}" if self.left else said


def is_timestamp_log(log: str) -> bool:
    return log.startswith(PREFIX)


def read_entry(entry: Entry) -> Stamped:
    if entry.kind != KIND:
        raise Refused("This record was timestamped by a newer Floorapp. Upgrade to use it.")
    return from_json(Stamped, entry.body)


def stamps_of(store: Store, digest: str) -> list[Stamped]:
    return list(map(read_entry, store.entries(PREFIX + digest)))


def stamped(store: Store, digest: str) -> bytes:
    """The record with its timestamps: the copy to hand out."""
    return _joined(store, digest, stamps_of(store, digest))


def _joined(store: Store, digest: str, stamps: Sequence[Stamped]) -> bytes:
    return b"".join(map(store.blob, (digest, *(one.added for one in stamps))))


def copies(store: Store, digest: str) -> set[str]:
    """The SHA-256 of each copy of the record that the desk has ever handed out."""
    return {digest, *(one.whole for one in stamps_of(store, digest))}


def words(desk: Desk, digest: str) -> str:
    """For showing beside a signed record. Nothing, at a desk that has no service."""
    if stamps := stamps_of(desk.store, digest):
        return f"Timestamped {show_time(whole_second(stamps[0].time))} by {stamps[0].service}."
    return "Not timestamped yet." if desk.settings.part(TimestampService).url else ""


def problems(store: Store, log: str) -> Iterator[str]:
    """For the audit: each entry must add sound timestamps to the record, and nothing else."""
    from floorapp.records.checking import check

    digest = log.removeprefix(PREFIX)
    stamps, pdf = stamps_of(store, digest), store.blob(digest)
    for number, one in enumerate(stamps, 1):
        pdf += store.blob(one.added)
        if hashlib.sha256(pdf).hexdigest() != one.whole:
            yield f"entry {number} does not hold the timestamps that it names."
    found = check(pdf, ())
    yield from found.damage
    proved = {(one.time, one.service) for one in found.timestamps}
    if not found.damage and any((one.time, one.service) not in proved for one in stamps):
        yield "an entry gives a time that no timestamp in the record bears out."


def signed_records(store: Store, cursor: int = 0) -> list[Record]:
    """Each ruling and panel's decision that was completed after `cursor`, oldest first."""
    acts = ((one, from_json(_SIGNINGS[one.kind], one.body)) for one in store.entries_of([*_SIGNINGS], cursor))
    return [Record(entry.log, act.record, entry.time) for entry, act in acts if act.complete]


def waiting(desk: Desk, cursor: int = 0) -> list[Record]:
    """Those not yet archived that were signed since the desk first had a service. Renewal does the rest."""
    since = next((one.time for one, change in desk.history if isinstance(change, TimestampServiceSet)), None)
    if since is None or not desk.settings.part(TimestampService).url:
        return []
    done = {entry.log for entry in desk.store.entries_of([KIND], cursor)}
    records = signed_records(desk.store, cursor)
    return [one for one in records if one.signed_at >= since and PREFIX + one.digest not in done]


def stamper_of(desk: Desk, seconds: float = 10) -> Stamper:
    from floorapp.records.stamping import Stamper  # slow to import

    settings, service = desk.settings, desk.settings.part(TimestampService)
    if not service.url:
        raise Refused("This desk has no timestamp service. The administrator can name one in Settings.")
    crl = [settings.crl.encode()] if settings.crl else []
    return Stamper(service.url, service.proxy, [*settings.roots, *crl], seconds)


def sign(desk: Desk, pdf: bytes, signers: Sequence[Unlocked]) -> bytes:
    """Each signature holds a timestamp if the service answers at once, and is made without one if not."""
    from floorapp.records import signing
    from floorapp.records.stamping import NoTimestamp

    stamper = stamper_of(desk, _BRIEFLY) if desk.settings.part(TimestampService).url else None
    for signer in signers:
        try:
            pdf = signing.sign(pdf, signer, desk.now(), stamper=stamper)
        except NoTimestamp:
            pdf, stamper = signing.sign(pdf, signer, desk.now()), None
    return pdf


def stamp_each(
    desk: Desk,
    records: Sequence[Record],
    progress: Callable[[int, int], object] = lambda done, total: None,
    seconds: float = 10,
) -> Progress:
    """Each is saved as it is done, so this may be stopped at any moment."""
    if not records:
        return Progress()
    from floorapp.records.stamping import NoTimestamp

    stamper, done, refused = stamper_of(desk, seconds), 0, list[str]()
    for at, record in enumerate(records):
        progress(at, len(records))
        try:
            _stamp(desk, stamper, record)
            done += 1
        except (NoTimestamp, Unreachable) as error:
            return Progress(done, len(records) - at, " ".join(error.problems), tuple(refused))
        except FloorappError as error:
            refused.append(f"{record.number}: {' '.join(error.problems)}")
    return Progress(done, problems=tuple(refused))


def stamp_now(desk: Desk, number: str, digest: str) -> str:
    """Tries briefly, if the desk has a service. Gives a sentence if the record is left for later."""
    if not desk.settings.part(TimestampService).url:
        return ""
    tried = stamp_each(desk, [Record(number, digest, desk.now())], seconds=_BRIEFLY)
    why = " ".join((tried.away, *tried.problems)).strip()
    return why and f"The record is signed, and will be timestamped later. {why}"


def _stamp(desk: Desk, stamper: Stamper, record: Record) -> None:
    stamps = stamps_of(desk.store, record.digest)
    before = _joined(desk.store, record.digest, stamps)
    after, newest = stamper.stamp(before)
    added = after[len(before) :]
    hashes = (hashlib.sha256(content).hexdigest() for content in (added, after))
    body = to_json(Stamped(next(hashes), next(hashes), newest.time, newest.service, newest.expires))
    with suppress(Conflict):  # another workstation has just stamped it
        desk.store.append(PREFIX + record.digest, len(stamps), AUTOMATIC, [Draft(KIND, body)], [added])
    _file_again(desk, record)


def _file_again(desk: Desk, record: Record) -> None:
    """A copy that a reader holds open stays as it is, and is still a true record."""
    known = copies(desk.store, record.digest)
    for path in (desk.folder / RECORDS_FOLDER / f"{record.number}{end}.pdf" for end in ("", "-review")):
        with suppress(OSError, Refused):
            if hashlib.sha256(path.read_bytes()).hexdigest() in known:
                write_whole(path, stamped(desk.store, record.digest))
