"""The rows of a case's table of trades. Each is spelled out only when it is shown, sorted or searched."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from floorapp.cases.trade_ruling import Ruled
from floorapp.market.prices import MULTIPLIER, dollars, show
from floorapp.market.times import wall_time
from floorapp.rules.determination import Undecided
from floorapp.ui.kit.table import Row
from floorapp.ui.market.words import in_a_cell

COLUMNS = ("No.", "Time", "Series", "Error", "Size", "Price", "Theo.", "Ruling", "Dollars", "Buyer", "Seller")
RIGHT = (0, 4, 5, 6, 8)
_NEEDS = {
    "theoretical_price": "needs a price",
    "adjusted_price": "needs a price",
    "leading_exchange": "needs the leader",
    "error_rested": "needs who was first",
    "limit": "needs a limit",
}


class _Later(Sequence[Any]):
    def __init__(self, make: Callable[[int, Ruled], tuple[Any, ...]], index: int, row: Ruled) -> None:
        self._make, self._index, self._row = make, index, row

    @cached_property
    def _values(self) -> tuple[Any, ...]:
        return self._make(self._index, self._row)

    def __len__(self) -> int:
        return len(COLUMNS)

    def __getitem__(self, at: Any) -> Any:
        return self._values[at]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)


def _words(row: Ruled) -> str:
    if isinstance(row.outcome, Undecided):
        return _NEEDS[row.outcome.needs]
    return f"{row.words} (departs)" if row.departure else row.words


def _error(row: Ruled) -> str:
    trade, order = row.computed.trade, row.computed.order
    if order is None:
        return trade.error
    return f"{trade.error if trade.claimed else 'none'}, order {order.number}"


def _size(row: Ruled) -> str:
    size, multiplier = row.computed.trade.size, row.computed.multiplier
    return f"{size:,}" if multiplier == MULTIPLIER else f"{size:,} × {multiplier}"


def _cells(index: int, row: Ruled) -> tuple[str, ...]:
    trade, theoretical, moved = row.computed.trade, row.computed.theoretical_price, row.dollars
    return (
        *(str(index + 1), wall_time(trade.time)[:8], in_a_cell(trade.series), _error(row), _size(row)),
        *(show(trade.price), "" if theoretical is None else show(theoretical), _words(row)),
        *(dollars(moved) if moved else "", str(trade.buyer), str(trade.seller)),
    )


def _keys(index: int, row: Ruled) -> tuple[object, ...]:
    trade = row.computed.trade
    return (
        *(index, trade.time, trade.series.occ, _error(row), trade.size, trade.price),
        *(row.computed.theoretical_price, _words(row), row.dollars, str(trade.buyer), str(trade.seller)),
    )


def trade_row(index: int, row: Ruled) -> Row:
    waits = isinstance(row.outcome, Undecided)
    return Row(_Later(_cells, index, row), index, _Later(_keys, index, row), tone="warn" if waits else "")
