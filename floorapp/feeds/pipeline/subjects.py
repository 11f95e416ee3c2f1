"""Which series or stock a row is of, from whichever columns the table has for that."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date

import numpy as np
from numpy.typing import NDArray

from floorapp.errors import BadInput
from floorapp.feeds.layout import Ambiguous
from floorapp.feeds.pipeline.recognising import SERIES_PARTS, Reading
from floorapp.feeds.tabular.grid import JOINER, Cells
from floorapp.feeds.values.cells import NO_VALUE, quoted, read_price
from floorapp.feeds.values.columns import Column, Faults, combined
from floorapp.feeds.values.conventions import Conventions
from floorapp.feeds.values.symbols import is_root_of, names_an_option, read_series, read_stock, read_symbol
from floorapp.feeds.values.time_cells import read_date
from floorapp.market.series import make_series, plain_symbol

_FIELDS = ("series", "symbol", "suffix", "description", "root", "class", "underlying", *SERIES_PARTS)
_TERMS = len("240119C00470000")


@contextmanager
def _about(part: str) -> Iterator[None]:
    try:
        yield
    except Ambiguous:
        raise
    except BadInput as error:
        raise BadInput(f"is unreadable, since its {part} {error}") from error


class Subjects:
    """A series comes as its unpadded OCC symbol. `since` is the table's first day."""

    def __init__(self, reading: Reading, conventions: Conventions, since: date | None) -> None:
        self.columns = {name: reading.columns[name] for name in _FIELDS if name in reading.columns}
        self._format, self._conventions, self._since = reading.format, conventions, since
        self._kind = (conventions.layout.kind or "").split("_")[0]
        if "volume" in reading.columns:
            self._column = Column("class", self._option_class, "")
        else:
            self._column = Column(
                "series" if {"series", "strike"} & self.columns.keys() else "symbol", self._read, ""
            )

    def of(self, columns: Mapping[int, Cells], faults: Faults) -> tuple[NDArray[np.int32], list[str]]:
        """Each row's place in a list of names. The name of a row that cannot be read is empty."""
        cells = [columns[at] for at in self.columns.values()]
        return self._column.values(cells[0] if len(cells) == 1 else combined(*cells), faults)

    def _option_class(self, text: str) -> str:
        """OCC lists an adjusted root apart from its class. A FLEX root stays apart, as it has no quotes."""
        symbol = read_stock(text)
        return symbol.rstrip("0123456789") if self._format.both_sides else symbol

    def _read(self, text: str) -> str:
        if self.columns.keys() == {"series"}:
            return read_series(text, since=self._since)
        cells = dict.fromkeys(_FIELDS, "") | dict(zip(self.columns, text.split(JOINER), strict=False))
        if not any(cells.values()):
            raise BadInput("is blank")
        symbol = cells["symbol"] + cells["suffix"] or cells["underlying"] or cells["root"] or cells["class"]
        if self._kind == "underlying":
            return read_stock(symbol)
        found = self._option(cells, symbol)
        if not found:
            named = symbol or cells["series"] or cells["description"]
            return read_series(named) if self._kind == "option" else read_symbol(named, self._since)
        root = found[:-_TERMS]
        for name in (cells["root"], cells["class"], symbol, cells["description"].partition(" ")[0]):
            if is_root_of(plain_symbol(name), root):
                return plain_symbol(name) + found[-_TERMS:]
        return found

    def _option(self, cells: dict[str, str], symbol: str) -> str:
        """Nothing, if the row is of the stock."""
        series, expiry, strike = (
            "" if NO_VALUE.fullmatch(cells[name]) else cells[name] for name in ("series", "expiry", "strike")
        )
        if series and plain_symbol(series) != plain_symbol(symbol) and (symbol or names_an_option(series)):
            return read_series(series, since=self._since)
        for name in (symbol, cells["root"]):
            if names_an_option(name):
                return read_series(name, since=self._since)
        if expiry.strip("0") or strike.strip("0.,"):
            return self._in_parts(cells["root"] or symbol, expiry, cells["right"], strike)
        if names_an_option(cells["description"]):
            root = plain_symbol(cells["root"] or symbol)
            with _about("description"):
                return read_series(
                    cells["description"], "" if re.search(r"\d{4}", root) else root, self._since
                )
        return ""

    def _in_parts(self, root: str, expiry: str, right: str, strike: str) -> str:
        with _about("expiry"):
            day = read_date(f"20{expiry}" if re.fullmatch(r"\d{6}", expiry) else expiry, self._conventions)
        with _about("strike"):
            price = read_price(strike, self._conventions, self._conventions.layout.strike_scale or 1)
            if price >= 100_000:
                raise BadInput(
                    f"{quoted(strike)} is too high. If it is in thousandths, say so (--strike-scale)"
                )
        return make_series(root[:60], day, right[:60], price).occ
