"""The parts of pyHanko that records use, imported so that its chatter does not reach an official."""

import logging
import warnings

from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.utils import CryptographyDeprecationWarning

with warnings.catch_warnings():
    # pyHanko imports algorithms that cryptography has deprecated, and that no record uses.
    warnings.simplefilter("ignore", CryptographyDeprecationWarning)
    from pyhanko import stamp
    from pyhanko.pdf_utils import content, embed, generic, layout, writer
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.metadata import model as metadata
    from pyhanko.pdf_utils.metadata.xmp_xml import meta_from_xmp, parse_xmp
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import fields, signers, timestamps, validation
    from pyhanko.sign.diff_analysis import ModificationLevel
    from pyhanko.sign.signers.pdf_cms import PdfCMSSignedAttributes
    from pyhanko.sign.validation.generic_cms import validate_tst_signed_data
    from pyhanko.sign.validation.status import (
        PdfSignatureStatus,
        SignatureCoverageLevel,
        TimestampSignatureStatus,
    )
    from pyhanko_certvalidator import ValidationContext
    from pyhanko_certvalidator.registry import SimpleCertificateStore

# It logs a traceback for each failed check, which `checking` reports in plain words.
for _name in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_name).addHandler(logging.NullHandler())
    logging.getLogger(_name).propagate = False

__all__ = [
    "IncrementalPdfFileWriter",
    "ModificationLevel",
    "PdfCMSSignedAttributes",
    "PdfFileReader",
    "PdfSignatureStatus",
    "SignatureCoverageLevel",
    "SimpleCertificateStore",
    "TimestampSignatureStatus",
    "ValidationContext",
    "certificate",
    "content",
    "embed",
    "fields",
    "generic",
    "layout",
    "meta_from_xmp",
    "metadata",
    "parse_xmp",
    "signers",
    "stamp",
    "timestamps",
    "validate_tst_signed_data",
    "validation",
    "writer",
]


def certificate(ours: x509.Certificate) -> asn1.Certificate:
    return asn1.Certificate.load(ours.public_bytes(Encoding.DER))
