import pypdfium2
import pytest


@pytest.fixture
def page_texts():
    def read(pdf):
        with pypdfium2.PdfDocument(pdf) as document:
            return [page.get_textpage().get_text_bounded() for page in document]

    return read
