"""Reads and judges the RFC 3161 timestamps in a record."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from asn1crypto import cms
from cryptography import x509

from floorapp.market.times import Instant, eastern, from_datetime, show_time, whole_second
from floorapp.records import certificates, hanko
from floorapp.records.anchors import Anchors


@dataclass(frozen=True, slots=True)
class Timestamp:
    """A service's word that all before it in the file existed by this time."""

    time: Instant
    service: str
    trusted: bool  # the service is traced to a given root, as of `time`
    expires: Instant  # when the service's certificate does, by when a later timestamp should cover this one

    def __str__(self) -> str:
        doubt = "" if self.trusted else ", whose authority is not a trusted one"
        return f"{show_time(whole_second(self.time))} by {self.service}{doubt}"


def inside(signature: hanko.validation.EmbeddedPdfSignature) -> cms.SignedData | None:
    """The timestamp that a signature was given as it was made, if any."""
    attributes = signature.signer_info["unsigned_attrs"]
    tokens = (
        one["values"][0] for one in attributes or () if one["type"].native == "signature_time_stamp_token"
    )
    return next((token["content"] for token in tokens), None)


def time_in(token: cms.SignedData) -> Instant:
    return from_datetime(token["encap_content_info"]["content"].parsed["gen_time"].native)


def carried_by(signed: cms.SignedData) -> list[x509.Certificate]:
    return [x509.load_der_x509_certificate(each.dump()) for each in signed["certificates"] or ()]


def judged(status: hanko.TimestampSignatureStatus, anchors: Anchors) -> Timestamp | None:
    """None if it does not match what it stamps."""
    if not (status.intact and status.valid):
        return None
    own = x509.load_der_x509_certificate(status.signing_cert.dump())
    path = [x509.load_der_x509_certificate(each.dump()) for each in status.validation_path or ()]
    revoked = anchors.revoked_at(path[::-1])
    trusted = status.trusted and (revoked is None or status.timestamp < revoked)
    expires = certificates.expiry([own, *path])
    return Timestamp(from_datetime(status.timestamp), certificates.name_of(own), trusted, expires)


def of_document(stamp: hanko.validation.EmbeddedPdfSignature, anchors: Anchors) -> Timestamp | None:
    """What it added to the file is judged with the signatures, so that is not done again here."""
    context = anchors.context(eastern(time_in(stamp.signed_data)), for_time=True)
    status = hanko.validation.validate_pdf_timestamp(stamp, context, skip_diff=True)
    whole = status.coverage is not None and status.coverage >= hanko.SignatureCoverageLevel.ENTIRE_REVISION
    return judged(status, anchors) if whole else None


def lapses(stamps: Sequence[Timestamp]) -> list[str]:
    """A timestamp proves its time only while its certificate, or that of a later one over it, is valid."""
    return [
        f"The timestamp of {eastern(one.time).date()} was not renewed before its certificate expired on"
        f" {eastern(one.expires).date()}."
        for one, following in pairwise(stamps)
        if following.time > one.expires
    ]
