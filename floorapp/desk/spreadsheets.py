"""Tables as CSV and Excel files, with no cell that a spreadsheet would run."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

Cell: TypeAlias = str | int | Decimal | None
Table: TypeAlias = tuple[Sequence[str], Iterable[Sequence[Cell]]]  # headings and rows

_FIGURE = re.compile(r"[-+]?\$?\d[\d,]*(\.\d+)?( ?%| s)?", re.ASCII)
# A spreadsheet set to another country splits at semicolons, so a formula could start after one too.
_STARTS_A_FORMULA = re.compile(r'(^|;)(?=[\s"\ufeff\u200b]*[-=+@\uff0d\uff1d\uff0b\uff20])|^(?=\s*")')
_CONTROLS = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]+")
_WIDEST = 60  # characters


def safe_cell(text: str) -> str:
    """One line, with an apostrophe wherever a spreadsheet would begin a formula. A figure is left alone."""
    line = _CONTROLS.sub(" ", text)
    return line if _FIGURE.fullmatch(line) else _STARTS_A_FORMULA.sub(r"\1'", line)


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return safe_cell(cell)
    return "" if cell is None else f"{Decimal(cell):f}"


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads names."""
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(map(safe_cell, columns))
    writer.writerows(map(_text, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def excel_bytes(sheets: Mapping[str, Table]) -> bytes:
    """A workbook, from each sheet's name and table. Numbers stay numbers, and all else is text."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        # The prefix keeps a cell as text even when someone edits it and presses Enter.
        text = book.add_format({"quote_prefix": True})
        whole, money = (book.add_format({"num_format": shape}) for shape in ("#,##0", "#,##0.00#######"))
        for name, (columns, rows) in sheets.items():
            sheet, widths, down = book.add_worksheet(name), [len(column) + 2 for column in columns], 0
            for across, column in enumerate(columns):
                sheet.write_string(0, across, column, heading)
            for down, row in enumerate(rows, 1):
                for across, cell in enumerate(row):
                    if isinstance(cell, str):
                        sheet.write_string(down, across, cell, text)
                    elif cell is not None:
                        sheet.write_number(down, across, cell, whole if isinstance(cell, int) else money)
                    widths[across] = max(widths[across], len(str(cell)))
            for across, width in enumerate(widths):
                sheet.set_column(across, across, min(width + 3, _WIDEST))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, down, len(columns) - 1)
    return content.getvalue()
