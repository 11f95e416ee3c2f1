"""A span of cases as one signed ZIP file for a regulator.

The cover is a signed PDF that holds the SHA-256 of the manifest, and the manifest holds that of every
other file. So no case can be removed, added or changed without the cover's key.
"""

import json
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from floorapp.cases.case import Case
from floorapp.cases.review.state import review_of
from floorapp.cases.spelling import to_json
from floorapp.desk import timestamps
from floorapp.desk.archive.listing import EXPORTER_ROLES
from floorapp.desk.desk import Desk
from floorapp.desk.review.similar import how_ruled
from floorapp.desk.ruling.casework import load, sha256
from floorapp.desk.ruling.summary import summary_of
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import Refused
from floorapp.files import writing_whole
from floorapp.market.times import Instant, show_time, whole_second
from floorapp.records import keys, signing
from floorapp.records.document import Document, Facts, Heading, Paragraph, Table
from floorapp.records.evidence import attachments
from floorapp.records.pdf import render
from floorapp.records.ruling_sections import issuer
from floorapp.store.entries import Query

FORMAT = 2  # from 2, a record may have timestamps after what its case's log names
COVER, MANIFEST, CRL = "cover.pdf", "manifest.json", "roots/crl.pem"
RECORDS = ("ruling.pdf", "review.pdf")
_MOST_LISTED = 500
_README = """\
Cases of {exchange}, {span}, exported from Floorapp.

cover.pdf            Signed by the official who exported it. It gives the SHA-256 of manifest.json.
manifest.json        Lists each case, and gives the SHA-256 of every other file.
roots/               The certificates from which the signers' own were issued,
                     with the desk's list of revoked keys.
cases/N/log.json     All that was done in case N. Each entry holds the hash of the one before.
cases/N/ruling.pdf   The signed ruling, if there is one, with its evidence attached.
cases/N/review.pdf   The signed decision on review or appeal, if there is one.
cases/N/files/       The market data and documents that the log names, each under its SHA-256.

To check it all, open the ZIP file in Floorapp, or run:

    floorapp verify BUNDLE.zip --trust root.pem

Get root.pem from the exchange itself. Without it the check fails, though it still says whether the
bundle is whole: the certificates in roots/ cannot show who made it.

Without Floorapp: check each PDF's signatures in a PDF reader, and compare the hashes with sha256sum.
"""


@dataclass(frozen=True, slots=True)
class Listed:
    number: str
    day: date
    title: str
    status: str
    ruled: str
    head: str  # the hash of the last entry of its log


@dataclass(frozen=True, slots=True)
class Manifest:
    format: int
    exchange: str
    first_day: date | None
    last_day: date | None
    made: Instant
    cases: tuple[Listed, ...]
    files: dict[str, str]  # the SHA-256 of each, by name


def span_words(first: date | None, last: date | None) -> str:
    if first and last:
        return f"traded from {first} to {last}"
    return f"traded from {first} on" if first else f"traded up to {last}" if last else "of every date"


def export(
    desk: Desk,
    first: date | None,
    last: date | None,
    key: keys.Unlocked,
    out: Path,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Manifest:
    """Every case of the span, with no other filter, so that the cover can say that none is left out."""
    settings, made = desk.refresh(), desk.now()
    allowed = {keys.fingerprint(one.certificate.encode()) for one in settings.serving(*EXPORTER_ROLES)}
    if keys.fingerprint(key.key) not in allowed:
        raise Refused(
            "A bundle is signed by a serving Floor Official, panel member or member of Surveillance."
        )
    numbers = sorted(one.number for one in desk.store.summaries(Query(first, last)))
    if not numbers:
        raise Refused(f"This desk has no case {span_words(first, last)}.")
    if out.exists():
        raise Refused(f"{out} already exists, and is never overwritten. Name another file.")
    files: dict[str, str] = {}
    cases = []
    with writing_whole(out) as file, ZipFile(file, "w", ZIP_DEFLATED) as bundle:

        def put(name: str, content: bytes) -> None:
            files[name] = sha256(content)
            bundle.writestr(name, content)

        put("README.txt", _README.format(exchange=settings.exchange, span=span_words(first, last)).encode())
        for at, root in enumerate(settings.roots):
            put(f"roots/root{f'-{at}' if at else ''}.pem", root)
        if settings.crl:
            put(CRL, settings.crl.encode())
        for done, number in enumerate(numbers):
            progress(done, len(numbers))
            worked = load(desk, number)
            put(f"cases/{number}/log.json", json.dumps(list(map(asdict, worked.entries)), indent=1).encode())
            for name, digest in stored_files(worked.case).items():
                content = (
                    timestamps.stamped(desk.store, digest) if name in RECORDS else desk.store.blob(digest)
                )
                put(f"cases/{number}/{name}", content)
            cases.append(listing(worked))
        manifest = Manifest(FORMAT, settings.exchange, first, last, made, tuple(cases), files)
        text = json.dumps(json.loads(to_json(manifest)), indent=1).encode()
        bundle.writestr(MANIFEST, text)
        evidence = attachments("bundle", settings.mark, {"manifest": sha256(text)})
        cover = signing.prepare(render(_cover(manifest, sha256(text), settings.mark)), evidence)
        cover = timestamps.sign(desk, cover, [key])
        with suppress(Refused):  # with no service, or with it away, the cover goes without a timestamp
            cover, _ = timestamps.stamper_of(desk, 5).stamp(cover)
        bundle.writestr(COVER, cover)
    return manifest


def listing(worked: WorkedCase) -> Listed:
    one = summary_of(worked)
    return Listed(one.number, one.day, one.title, one.status, how_ruled(one), worked.entries[-1].hash)


def stored_files(case: Case) -> dict[str, str]:
    """The SHA-256 of each file that the case's log names, by its name in the case's folder."""
    digests = (digest for logged in case.log for digest in logged.act.files)
    records = zip(RECORDS, (case.signed, review_of(case).signed), strict=True)
    return {name: act.record for name, act in records if act} | {f"files/{d}": d for d in digests}


def _cover(manifest: Manifest, digest: str, mark: str) -> Document:
    span, count = span_words(manifest.first_day, manifest.last_day), len(manifest.cases)
    listed = tuple((one.number, str(one.day), one.title, one.status, one.ruled) for one in manifest.cases)
    rest = f"The other {count - _MOST_LISTED:,} are listed in {MANIFEST}." if count > _MOST_LISTED else ""
    statuses = sorted(Counter(one.status for one in manifest.cases).items())
    facts = (
        ("Exported", show_time(whole_second(manifest.made))),
        ("Cases", ", ".join(f"{number:,} {status}" for status, number in statuses)),
        ("Manifest's SHA-256", digest),
    )
    how = "The manifest gives the SHA-256 of every file in the bundle. README.txt says how to check them."
    return Document(
        title="Export of cases",
        number=f"{manifest.exchange} export",
        issuer=issuer(manifest.exchange),
        mark=mark,
        headline=f"This bundle holds this desk's cases {span}, with none left out: {count:,} in all.",
        summary=(Facts(facts), Paragraph(how)),
        signers=("Exported by",),
        body=(
            Heading("Cases"),
            Table(("Case", "Day", "Of", "Status", "Result"), listed[:_MOST_LISTED]),
            Paragraph(rest),
        ),
        made=whole_second(manifest.made),
    )
