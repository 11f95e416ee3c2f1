"""What spreadsheets write. The two workbooks beside this file hold one synthetic trade, that of `ROW`."""

import io
import zipfile
from pathlib import Path

import pytest

HEADER = ["time", "series", "price", "size", "buyer"]
ROW = ["2025-03-04 10:00:00", "XYZ250620C00047500", "10.5", "5", "Firm A"]
EXPECTED = [(1741100400 * 10**9, "XYZ250620C00047500", 10_500_000_000, 5, "Firm A")]


def table(delimiter=",", **cells):
    row = dict(zip(HEADER, ROW, strict=True)) | cells
    return f"{delimiter.join(row)}\n{delimiter.join(row.values())}\n"


def open_document():
    def cell(text):
        kind = f'"float" office:value="{text}"' if text in ("10.5", "5") else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{text}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in (HEADER, ROW))
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    with zipfile.ZipFile(content := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Trades">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


SAVED = {
    "xls": Path(__file__).with_name("synthetic.xls").read_bytes(),
    "xlsb": Path(__file__).with_name("synthetic.xlsb").read_bytes(),
    "ods": open_document(),
    "exponent": table(price="1.050E+01", size="5E+00"),
    "long exponent": table(price="10.5e+000"),
    "exponent and decimal comma": table(";", price="1,050E+01"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_trade_is_the_same_however_a_spreadsheet_saved_it(read, rows, way):
    assert rows(read(SAVED[way]), "option_trades", "time series price size buyer") == EXPECTED


@pytest.mark.parametrize(
    ("name", "warning"),
    [("Фирма".encode("cp1251"), "not UTF-8"), (b"Fi\xffrm", "not UTF-8"), (b"Fi\x01rm", "cannot be shown")],
)
def test_a_firms_name_that_may_be_garbled_gets_a_warning(read, name, warning):
    (caution,) = read(table().encode().replace(b"Firm A", name)).cautions
    assert warning in caution.text


def test_another_code_page_is_read_when_it_is_named(read, rows):
    tape = read(table(buyer="Фирма").encode("cp1251"), encoding="cp1251")
    assert (rows(tape, "option_trades", "buyer"), tape.cautions) == ([("Фирма",)], ())
