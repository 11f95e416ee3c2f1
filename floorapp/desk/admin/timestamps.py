"""The administrator's part in timestamps: naming the service, and renewing the whole archive."""

from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import urlsplit

from floorapp.desk import timestamps
from floorapp.desk.changes.timestamps import TimestampServiceSet
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.timestamps import Progress
from floorapp.errors import BadInput
from floorapp.market.times import Instant, day_of


@dataclass(frozen=True, slots=True)
class Standing:
    records: int
    stamped: int
    waiting: int
    renew_by: Instant | None  # the first moment at which the newest timestamp of any record expires

    @property
    def sentence(self) -> str:
        said = f"Timestamped: {self.stamped:,} of {self.records:,} signed records."
        if self.waiting:
            said += f" Waiting for the service: {self.waiting:,}."
        return said + (f" Renew before {day_of(self.renew_by)}." if self.renew_by else "")


def standing(desk: Desk) -> Standing:
    newest = {entry.log: entry for entry in desk.store.entries_of([timestamps.KIND])}
    first = min((timestamps.read_entry(entry).expires for entry in newest.values()), default=None)
    return Standing(
        len(timestamps.signed_records(desk.store)), len(newest), len(timestamps.waiting(desk)), first
    )


def set_service(
    desk: Desk, passphrase: str, url: str | None, proxy: str | None = None, authority: bytes | None = None
) -> None:
    """`authority` is a file of the certificates behind the service's timestamps, and behind its HTTPS."""
    from floorapp.records.anchors import for_time_alone  # slow to import

    if url:
        _check_address(url, "timestamp service", "https://host/path", ("http", "https"))
    elif proxy or authority is not None:
        raise BadInput("Give the address of the timestamp service too.")
    if proxy:
        _check_address(proxy, "proxy", "http://host:port", ("http",))
    trusted = () if authority is None else tuple(one.decode() for one in for_time_alone(authority))
    if authority is not None and not trusted:
        raise BadInput("The authority's file holds no certificate.")
    roster.administer(desk, passphrase, TimestampServiceSet(url or None, proxy or None, trusted))


def _check_address(url: str, whose: str, example: str, schemes: tuple[str, ...]) -> None:
    try:
        parts = urlsplit(url)
        readable = parts.scheme in schemes and parts.hostname and parts.port != 0
    except ValueError:
        readable = False
    if not readable or " " in url or not (url.isascii() and url.isprintable()):
        raise BadInput(f"The {whose}'s address cannot be read. Write it as {example}.")
    if parts.username is not None:
        raise BadInput("The address holds a password, and the desk's log keeps it for good. Take it out.")


def renew(
    desk: Desk, passphrase: str, progress: Callable[[int, int], object] = lambda done, total: None
) -> Progress:
    """Stamps every signed record again. Those that have waited longest go first, in case it is stopped."""
    timestamps.stamper_of(desk)
    roster.unlock_administrator(desk, passphrase)
    last = {entry.log: at for at, entry in enumerate(desk.store.entries_of([timestamps.KIND]))}
    records = timestamps.signed_records(desk.store)
    records.sort(key=lambda one: last.get(timestamps.PREFIX + one.digest, -1))
    return timestamps.stamp_each(desk, records, progress)
