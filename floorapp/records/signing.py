"""PAdES signing: the evidence and every signature field go in first, then each signer adds one revision."""

import asyncio
import mimetypes
from io import BytesIO

from asn1crypto import cms, keys, x509

from floorapp.errors import BadInput, Refused
from floorapp.market.times import Instant, eastern, show_time, whole_second
from floorapp.records import certificates, hanko
from floorapp.records.checking import check
from floorapp.records.keys import Unlocked
from floorapp.records.layout import boxes

TIMESTAMP_SECONDS = 10


def prepare(pdf: bytes, attachments: dict[str, bytes]) -> bytes:
    """Attaches the evidence to a rendered document, and puts a signature field in each of its boxes."""
    try:
        reader = hanko.PdfFileReader(BytesIO(pdf))
        count = boxes.count_in(str(reader.trailer["/Info"]["/Keywords"]))
    except Exception as error:  # pyHanko has no one error for a file that it cannot read
        raise BadInput("This is not a PDF that Floorapp laid out, so it cannot be signed.") from error
    if not count:
        raise BadInput("This document has no signature boxes, so it cannot be signed.")
    if "/AcroForm" in reader.root:
        raise Refused("This record has already been prepared for signing.")
    writer = hanko.writer.copy_into_new_writer(reader)
    types = mimetypes.MimeTypes()
    for name, content in sorted(attachments.items()):
        embedded = hanko.embed.EmbeddedFileObject.from_file_data(
            writer,
            content,
            params=hanko.embed.EmbeddedFileParams(embed_checksum=False),
            mime_type=types.guess_type(name)[0] or "application/octet-stream",
        )
        plain = name.encode("ascii", "backslashreplace").decode()
        hanko.embed.embed_file(writer, hanko.embed.FileSpec(plain, file_name=name, embedded_data=embedded))
    for number, box in enumerate(boxes.boxes_for(count), 1):
        field = hanko.fields.SigFieldSpec(_field(number), box=box.corners, readable_field_name=_field(number))
        hanko.fields.append_signature_field(writer, field)
    out = BytesIO()
    writer.write(out)  # type: ignore[no-untyped-call]
    return out.getvalue()


def sign(pdf: bytes, unlocked: Unlocked, now: Instant, timestamp_url: str | None = None) -> bytes:
    """Fills the next empty box. The first signature certifies: only further signatures may follow it.

    Nothing but `timestamp_url`, if there is one, is ever contacted.
    """
    found = check(pdf, ())
    if not found.fields:
        raise BadInput("This PDF has no signature fields, so it cannot be signed.")
    if found.damage:
        raise Refused(
            "This record is not as it was first signed, so it cannot be signed again.", *found.damage
        )
    if any(certificates.same_person(signer.name, unlocked.key.name) for signer in found.signers):
        raise Refused(f"{unlocked.key.name} has already signed this record. A different official must sign.")
    if len(found.signers) >= found.fields:
        raise Refused("This record already has all of its signatures.")
    _require_fit_to_sign(unlocked, now)
    return fill_box(pdf, len(found.signers) + 1, found.fields, unlocked, now, timestamp_url)


def fill_box(
    pdf: bytes, number: int, count: int, unlocked: Unlocked, now: Instant, timestamp_url: str | None = None
) -> bytes:
    """The signing itself, in box `number` of `count`, with none of the refusals that `sign` makes."""
    key = unlocked.key
    chain = [x509.Certificate.load(certificates.to_der(each)) for each in key.chain]
    issuers = hanko.SimpleCertificateStore.from_certs(chain[1:])  # type: ignore[no-untyped-call]
    appearance = boxes.stamp(
        boxes.boxes_for(count)[number - 1],
        key.name,
        key.role,
        show_time(whole_second(now)),
        certificates.fingerprint_of(key.chain[0]),
    )
    signer = hanko.signers.PdfSigner(
        hanko.signers.PdfSignatureMetadata(
            field_name=_field(number),
            name=key.name,
            md_algorithm="sha256",
            subfilter=hanko.fields.SigSeedSubFilter.PADES,
            certify=number == 1,
            docmdp_permissions=hanko.fields.MDPPerm.FILL_FORMS,
        ),
        hanko.signers.SimpleSigner(chain[0], keys.PrivateKeyInfo.load(unlocked.pkcs8), issuers),
        timestamper=_TimeStamper(timestamp_url) if timestamp_url else None,
        stamp_style=hanko.stamp.StaticStampStyle(
            border_width=0, background=_Stamp(appearance), background_layout=_EDGE_TO_EDGE
        ),
    )
    signed = asyncio.run(_sign(signer, pdf, now))
    if timestamp_url and (damage := check(signed, ()).damage):
        raise Refused(f"The record was not signed, since {timestamp_url} gave a faulty timestamp.", *damage)
    return signed


async def _sign(signer: hanko.signers.PdfSigner, pdf: bytes, now: Instant) -> bytes:
    """pyHanko's own steps, spelled out because its shortcut reads the workstation's clock."""
    writer = hanko.IncrementalPdfFileWriter(BytesIO(pdf))
    session = signer.init_signing_session(writer, existing_fields_only=True)
    session.system_time = eastern(now)
    validation = await session.perform_presign_validation(writer)
    room = await session.estimate_signature_container_size(validation)
    document = session.prepare_tbs_document(validation_info=validation, bytes_reserved=room)
    digest, out = document.digest_tbs_document()
    attributes = hanko.PdfCMSSignedAttributes(signing_time=session.system_time)
    signed = await document.perform_signature(digest.document_digest, attributes)
    await signed.post_signature_processing(out)
    out.seek(0)
    return bytes(out.read())


def _field(number: int) -> str:
    return f"Signature {number}"


def _require_fit_to_sign(unlocked: Unlocked, now: Instant) -> None:
    chain = unlocked.key.chain
    if not certificates.may_sign(chain[0]):
        raise Refused(f"The key of {unlocked.key.name} is not one that may sign a record.")
    for certificate in chain:
        start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
        if not start <= eastern(now) <= end:
            raise Refused(
                f"The certificate of {certificates.name_of(certificate)} is valid only from {start.date()} "
                f"to {end.date()}. Ask the administrator for a new key."
            )


_EDGE_TO_EDGE = hanko.layout.SimpleBoxLayoutRule(
    hanko.layout.AxisAlignment.ALIGN_MID, hanko.layout.AxisAlignment.ALIGN_MID
)


class _Stamp(hanko.content.PdfContent):
    def __init__(self, page: bytes) -> None:
        super().__init__()
        self.page = page

    def render(self) -> bytes:
        form = self._ensure_writer.import_page_as_xobject(hanko.PdfFileReader(BytesIO(self.page)))
        self.resources.xobject["/Stamp"] = form
        _, _, width, height = form.get_object()["/BBox"]
        self.box = hanko.layout.BoxConstraints(width=width, height=height)
        return b"/Stamp Do"


class _TimeStamper(hanko.timestamps.HTTPTimeStamper):
    def __init__(self, url: str) -> None:
        if not url.lower().startswith(("http://", "https://")):
            raise BadInput(f'"{url}" is not the address of a timestamp service: it must begin with https://')
        super().__init__(url, timeout=TIMESTAMP_SECONDS)

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            return await super().async_timestamp(message_digest, md_algorithm)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise Refused(
                f"The record was not signed, since {self.url} gave no timestamp. "
                "Try again, or have the administrator correct or clear that address."
            ) from error
