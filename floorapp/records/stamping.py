"""Adds a service's timestamps to a signed record, which makes it PAdES B-LTA.

A signature that was made while the service was away first gets a document timestamp. Then come the
certificates and revocation lists that prove it all, and an archive timestamp over them. A renewal adds
those two again. What was signed is never rewritten.
"""

import asyncio
import queue
import ssl
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPException
from io import BytesIO
from itertools import pairwise
from urllib import request as http
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit

from asn1crypto import cms, crl, tsp
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

from floorapp.errors import Refused
from floorapp.market.times import eastern
from floorapp.records import certificates, hanko, timestamps
from floorapp.records.anchors import lists_for, read_anchors
from floorapp.records.checking import check
from floorapp.records.timestamps import Timestamp

SECONDS = 10
_DIGEST = "sha256"
_LARGEST_ANSWER = 2**22


class NoTimestamp(Refused):
    """The service is at fault, and not the record, so no other record would fare better."""


@dataclass(frozen=True, slots=True)
class Sample:
    """What a service gave when it was tried. `authority` is the highest certificate that it sent."""

    timestamp: Timestamp
    authority: x509.Certificate


class Stamper(hanko.timestamps.TimeStamper):
    """With no `proxy`, the system's own is used if it has one. `trust` holds files such as root.pem."""

    def __init__(self, url: str, proxy: str | None, trust: Sequence[bytes], seconds: float = SECONDS) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.url, self.proxy, self.trust, self.seconds = url, proxy, trust, seconds
        self.anchors = read_anchors(trust)
        self._fetched: dict[str, x509.CertificateRevocationList | None] = {}

    def sample(self) -> Sample:
        token = asyncio.run(self.async_dummy_response(_DIGEST))["content"]
        context = self.anchors.context(eastern(timestamps.time_in(token)), for_time=True)
        imprint = token["encap_content_info"]["content"].parsed["message_imprint"]["hashed_message"].native
        try:
            found = asyncio.run(hanko.validate_tst_signed_data(token, context, lambda _: imprint))
        except ValueError as error:
            raise NoTimestamp(f"{self.url} gave a faulty timestamp.") from error
        status = hanko.TimestampSignatureStatus(**found)
        if (timestamp := timestamps.judged(status, self.anchors)) is None:
            raise NoTimestamp(f"{self.url} gave a faulty timestamp.")
        own = x509.load_der_x509_certificate(status.signing_cert.dump())
        return Sample(timestamp, certificates.chain_up(own, timestamps.carried_by(token))[-1])

    def require_trusted(self) -> None:
        """A desk that names no authority takes any, and its timestamps are shown as not trusted."""
        sample = self.sample()
        if self.anchors.time_roots and not sample.timestamp.trusted:
            raise NoTimestamp(
                f"{self.url} stamps under {certificates.describe(sample.authority)}, which this desk does"
                " not trust. The administrator can trust it under Settings > Timestamps."
            )

    def checked(self, stamped: bytes) -> Timestamp:
        """The newest timestamp of a record that was sound before it was given one."""
        found = check(stamped, self.trust)
        if found.damage:
            raise NoTimestamp(f"{self.url} gave a faulty timestamp.", *found.damage)
        return found.timestamps[-1]

    def stamp(self, pdf: bytes) -> tuple[bytes, Timestamp]:
        """The record with its new timestamps after it, and the newest of them."""
        self.require_trusted()
        before = check(pdf, self.trust)
        if not before.intact or len(before.signers) < before.fields:
            raise Refused("Only a record that is whole and fully signed can be timestamped.", *before.damage)
        if not before.timestamps:
            pdf = self._with_timestamp(hanko.IncrementalPdfFileWriter(BytesIO(pdf)))
        writer = hanko.IncrementalPdfFileWriter(BytesIO(pdf))
        self._store_proofs(writer)
        pdf = self._with_timestamp(writer)
        return pdf, self.checked(pdf)

    def _with_timestamp(self, writer: hanko.IncrementalPdfFileWriter) -> bytes:
        try:
            stamped: BytesIO = hanko.signers.PdfTimeStamper(self).timestamp_pdf(writer, _DIGEST)
        except ValueError as error:
            raise NoTimestamp(f"{self.url} gave a faulty timestamp: {error}") from error
        return stamped.getvalue()

    def _store_proofs(self, writer: hanko.IncrementalPdfFileWriter) -> None:
        """Every certificate in the record, with its issuers and their revocation lists."""
        containers = [asyncio.run(self.async_dummy_response(_DIGEST))["content"]]
        for one in writer.prev.embedded_signatures:
            containers += filter(None, (one.signed_data, timestamps.inside(one)))
        carried = list(dict.fromkeys(own for one in containers for own in timestamps.carried_by(one)))
        roots = [*self.anchors.roots, *self.anchors.time_roots]
        chains = [certificates.chain_up(own, [*roots, *carried]) for own in carried]
        # An address in a certificate is followed only if a trusted root vouches for the certificate.
        links = {link: None for chain in chains if set(chain) & set(roots) for link in pairwise(chain)}
        lists = {one.public_bytes(Encoding.DER): None for link in links for one in self._lists(*link)}
        hanko.validation.DocumentSecurityStore.supply_dss_in_writer(
            writer,
            None,
            certs=[hanko.certificate(one) for one in {one: None for chain in chains for one in chain}],
            crls=[crl.CertificateList.load(one) for one in lists],
        )

    def _lists(self, own: x509.Certificate, issuer: x509.Certificate) -> list[x509.CertificateRevocationList]:
        """A list that cannot be fetched is left out, and the next renewal tries again."""
        for url in (urls := certificates.crl_addresses(own)):
            if url not in self._fetched:
                self._fetched[url] = None
                with suppress(NoTimestamp, ValueError):
                    self._fetched[url] = next(iter(read_anchors([self._fetch(url)]).crls), None)
        known = (*self.anchors.crls, *(self._fetched[url] for url in urls))
        return [one for one in known if one is not None and lists_for(one, issuer)]

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        return tsp.TimeStampResp.load(self._fetch(self.url, req.dump()))

    async def async_dummy_response(self, md_algorithm: str) -> cms.ContentInfo:
        try:
            return await super().async_dummy_response(md_algorithm)
        except (ValueError, LookupError, TypeError) as error:
            raise NoTimestamp(f"{self.url} gave a faulty timestamp.") from error

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            return await super().async_timestamp(message_digest, md_algorithm)
        except hanko.timestamps.TimestampRequestError as error:
            raise NoTimestamp(f"{self.url} gave no timestamp. {error}") from error
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise NoTimestamp(f"{self.url} gave no timestamp: its answer is not one.") from error

    def _fetch(self, url: str, query: bytes | None = None) -> bytes:
        """On a thread of its own, since a socket's timeout bounds neither a name lookup nor a slow drip."""
        answers: queue.SimpleQueue[bytes | str] = queue.SimpleQueue()

        def ask() -> None:
            try:
                answers.put(self._ask(url, query))
            except HTTPError as error:
                error.close()
                answers.put(f"it answered {error.code} {error.reason}")
            except (OSError, ValueError, HTTPException) as error:
                answers.put(str(error.reason if isinstance(error, URLError) else error))

        threading.Thread(target=ask, name="timestamp", daemon=True).start()
        answer: bytes | str = f"no answer came in {self.seconds:g} seconds"
        with suppress(queue.Empty):
            answer = answers.get(timeout=self.seconds)
        if isinstance(answer, str):
            through = f" through {self.proxy}" if self.proxy else ""
            raise NoTimestamp(f"{url} gave no timestamp{through}: {answer}.")
        return answer

    def _ask(self, url: str, query: bytes | None) -> bytes:
        """No redirection is followed: only the addresses that the desk names are contacted."""
        context = ssl.create_default_context()
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        for root in self.anchors.time_roots:
            context.load_verify_locations(cadata=certificates.to_der(root))
        asked = http.Request(url, query, {"Content-Type": "application/timestamp-query"} if query else {})
        if self.proxy:
            asked.set_proxy(urlsplit(self.proxy).netloc, "http")
        opener = http.OpenerDirector()
        for handler in (
            http.ProxyHandler({} if self.proxy else None),
            http.HTTPHandler(),
            http.HTTPSHandler(context=context),
            http.UnknownHandler(),
            http.HTTPDefaultErrorHandler(),
            http.HTTPErrorProcessor(),
        ):
            opener.add_handler(handler)
        with opener.open(asked, timeout=self.seconds) as answer:
            content: bytes = answer.read(_LARGEST_ANSWER)
        return content
