import csv
import io
import zipfile
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from floorapp.desk.spreadsheets import csv_bytes, excel_bytes, safe_cell

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "  =1", "\t=1", "\r\n=1", "＝1", "-1+1", '"=1"']


@pytest.mark.parametrize("text", FORMULAS)
def test_a_cell_that_would_run_is_marked_as_text(text):
    assert safe_cell(text).startswith("'")


def test_a_formula_cannot_begin_after_a_semicolon_or_on_a_new_line():
    assert safe_cell("Firm A;=1") == "Firm A;'=1"
    assert safe_cell("Firm A\n=1") == "Firm A =1"


@pytest.mark.parametrize("text", ["Firm A", "-1.50", "-$1,200.00", "+5", "", "A-1 = B"])
def test_words_and_figures_are_left_alone(text):
    assert safe_cell(text) == text


def test_csv_keeps_names_and_exact_figures():
    content = csv_bytes(["=Firm", "Price"], [["Société, A", Decimal("1.10")], [None, Decimal("1E-7")]])
    assert list(csv.reader(io.StringIO(content.decode("utf-8-sig")))) == [
        ["'=Firm", "Price"],
        ["Société, A", "1.10"],
        ["", "0.0000001"],
    ]


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers():
    texts = ["=1+1", "{=1}", "@SUM(A1)", "https://example.invalid", "007"]
    content = excel_bytes({"Rows": (["Firm", "Price"], [[text, Decimal("1.25")] for text in texts])})
    sheet = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet
    assert b"hyperlink" not in sheet
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Rows").to_python()
    assert rows[1:] == [[text, 1.25] for text in texts]
