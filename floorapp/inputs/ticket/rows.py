"""Turns a pasted spreadsheet row into a line that the ticket reader takes."""

import csv
import re

_OWN_ORDER = ("time", "series", "exchange", "price", "size")
_DATASHOP_ORDER = ("", "time", "", "root", "expiry", "strike", "right", "", "size", "price")

# A cell is spelled so that it can be taken for nothing else. The order is that of a spoken ticket.
_SPELLINGS = {
    "side": "{}",
    "series": "{}",
    "root": "${}",
    "expiry": "expiry {}",
    "strike": "strike {}",
    "right": "{}",
    "size": "size {}",
    "price": "at {}",
    "exchange": "on {}",
    "date": "on {}",
    "time": "{}",
}
_HEADINGS = {
    **{name: name for name in _SPELLINGS},
    **dict.fromkeys(("quote_datetime", "timestamp"), "time"),
    **dict.fromkeys(("trade_size", "qty", "quantity", "contracts"), "size"),
    **dict.fromkeys(("option_type", "type", "put_call"), "right"),
    **dict.fromkeys(("symbol", "ticker"), "series"),
    "expiration": "expiry",
    "trade_price": "price",
}
_CLOCK = re.compile(r"\d:\d\d")


def as_one_line(text: str) -> tuple[str, tuple[str, ...]]:
    """The line to read, and any further lines, which a ticket cannot hold."""
    lines = [line for line in text.splitlines() if line.strip()]
    if not lines:
        return "", ()
    cells = _cells(lines[0])
    order = tuple(_HEADINGS.get(cell.lower().replace(" ", "_"), "") for cell in cells)
    if len(lines) > 1 and sum(map(bool, order)) >= 2:
        return _spelled(order, _cells(lines[1])), tuple(lines[2:])
    if known := _known_order(cells):
        return _spelled(known, cells), tuple(lines[1:])
    # In a sentence, a comma may be that of 1,000.
    is_row = re.search(r"[\t;]", lines[0]) or (len(cells) > 3 and ", " not in lines[0])
    return " ".join(cells) if is_row else lines[0], tuple(lines[1:])


def _cells(line: str) -> list[str]:
    delimiter = next((mark for mark in "\t;" if mark in line), ",")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [re.sub(r"^(\d+),(\d\d?|\d{4})$", r"\1.\2", cell.strip()) for cell in cells]


def _known_order(cells: list[str]) -> tuple[str, ...]:
    if len(cells) >= len(_DATASHOP_ORDER) and _CLOCK.search(cells[1]) and cells[6].upper() in ("C", "P"):
        return _DATASHOP_ORDER
    if len(cells) == len(_OWN_ORDER) and _CLOCK.search(cells[0]):
        series, exchange, price, size = cells[1:]
        if re.search(r"\d{4}", series) and exchange[:1].isalpha() and price and re.fullmatch(r"\d*", size):
            return _OWN_ORDER
    return ()


def _spelled(order: tuple[str, ...], cells: list[str]) -> str:
    given = dict(zip(order, cells, strict=False))
    if given.get("root") and not re.search(r"\d", given.get("series", "")):
        given.pop("series", None)  # beside a root, a plain symbol is the underlying's
    return " ".join(spelling.format(given[name]) for name, spelling in _SPELLINGS.items() if given.get(name))
