"""PAdES signing. Each signer adds one revision to a prepared record."""

import asyncio
from io import BytesIO

from floorapp.errors import BadInput, Refused
from floorapp.market.times import Instant, eastern, show_time, whole_second
from floorapp.records import certificates, hanko
from floorapp.records.archival import field_name
from floorapp.records.archival import prepare as prepare
from floorapp.records.checking import check
from floorapp.records.keys import Unlocked
from floorapp.records.layout import boxes
from floorapp.records.stamping import Stamper

_LONGEST_SIGNATURE = 1024  # bytes, of an RSA key of 8,192 bits


def sign(pdf: bytes, unlocked: Unlocked, now: Instant, stamper: Stamper | None = None) -> bytes:
    """Fills the next empty box. The first signature certifies: only signatures and timestamps may follow.

    With a `stamper`, the signature holds a timestamp, or else `NoTimestamp` is raised.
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
    if stamper:
        stamper.require_trusted()
    signed = fill_box(pdf, len(found.signers) + 1, found.fields, unlocked, now, stamper)
    if stamper:
        stamper.checked(signed)
    return signed


def fill_box(
    pdf: bytes, number: int, count: int, unlocked: Unlocked, now: Instant, stamper: Stamper | None = None
) -> bytes:
    """The signing itself, in box `number` of `count`, with none of the refusals that `sign` makes."""
    key = unlocked.key
    appearance = boxes.stamp(
        boxes.boxes_for(count)[number - 1],
        key.name,
        key.role,
        show_time(whole_second(now)),
        certificates.fingerprint_of(key.chain[0]),
    )
    signer = hanko.signers.PdfSigner(
        hanko.signers.PdfSignatureMetadata(
            field_name=field_name(number),
            name=key.name,
            md_algorithm="sha256",
            subfilter=hanko.fields.SigSeedSubFilter.PADES,
            certify=number == 1,
            docmdp_permissions=hanko.fields.MDPPerm.FILL_FORMS,
        ),
        _Signer(unlocked),
        timestamper=stamper,
        stamp_style=hanko.stamp.StaticStampStyle(
            border_width=0, background=_Stamp(appearance), background_layout=_EDGE_TO_EDGE
        ),
    )
    return asyncio.run(_sign(signer, pdf, now))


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


class _Signer(hanko.signers.Signer):
    """The key signs for itself, since one that is on a token cannot be handed to pyHanko."""

    def __init__(self, unlocked: Unlocked) -> None:
        own, *issuers = map(hanko.certificate, unlocked.key.chain)
        store = hanko.SimpleCertificateStore.from_certs(issuers)  # type: ignore[no-untyped-call]
        super().__init__(signing_cert=own, cert_registry=store)
        self.unlocked = unlocked

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        return bytes(_LONGEST_SIGNATURE) if dry_run else self.unlocked.sign(data)
