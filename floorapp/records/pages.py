"""A PDF's pages and attachments, for showing a record. No signature is checked here."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import pypdfium2

from floorapp.errors import BadInput

_PDFIUM = threading.Lock()  # it may be used by one thread at a time, even for different files
_RGBA = pypdfium2.raw.FPDFBitmap_BGRA  # with its bytes reversed


def page_count(pdf: bytes) -> int:
    with _opened(pdf) as document:
        return len(document)


def page_image(pdf: bytes, index: int, scale: float) -> tuple[int, int, bytes]:
    """Width, height and RGBA bytes, with signature stamps drawn. A scale of 1 is 72 dots to the inch."""
    with _opened(pdf) as document, closing(document[index]) as page:
        picture = page.render(scale=scale, rev_byteorder=True, force_bitmap_format=_RGBA)
        with closing(picture):
            return picture.width, picture.height, bytes(picture.buffer)


def page_text(pdf: bytes, index: int) -> str:
    """The page's own text. Signature stamps are not part of it."""
    with _opened(pdf) as document, closing(document[index]) as page, closing(page.get_textpage()) as text:
        return str(text.get_text_bounded()).replace("\r\n", "\n")


def attached(pdf: bytes, name: str) -> bytes:
    with _opened(pdf) as document:
        for attachment in map(document.get_attachment, range(document.count_attachments())):
            if attachment.get_name() == name:
                return bytes(attachment.get_data())
    raise BadInput(f"The record has no {name} attached.")


@contextmanager
def _opened(pdf: bytes) -> Iterator[Any]:
    with _PDFIUM:
        try:
            with closing(pypdfium2.PdfDocument(pdf)) as document:
                document.init_forms()
                yield document
        except pypdfium2.PdfiumError as error:
            raise BadInput(f"This PDF cannot be shown: {error}") from error
