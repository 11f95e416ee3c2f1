"""The parts of pyHanko that records use, imported so that its chatter does not reach an official."""

import logging
import warnings

from cryptography.utils import CryptographyDeprecationWarning

with warnings.catch_warnings():
    # pyHanko imports algorithms that cryptography has deprecated, and that no record uses.
    warnings.simplefilter("ignore", CryptographyDeprecationWarning)
    from pyhanko import stamp
    from pyhanko.pdf_utils import content, embed, generic, layout, writer
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import fields, signers, timestamps, validation
    from pyhanko.sign.diff_analysis import ModificationLevel
    from pyhanko.sign.signers.pdf_cms import PdfCMSSignedAttributes
    from pyhanko.sign.validation.status import PdfSignatureStatus, SignatureCoverageLevel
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
    "ValidationContext",
    "content",
    "embed",
    "fields",
    "generic",
    "layout",
    "signers",
    "stamp",
    "timestamps",
    "validation",
    "writer",
]
