"""The busts and adjustments of a case, as a file for clearing and for the firms."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from floorapp.cases.orders import stock_request
from floorapp.cases.trade_ruling import to_the_buyer
from floorapp.desk.batches.totals import OUTCOMES, totals_by_firm, totals_by_outcome
from floorapp.desk.ruling.summary import status_of
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.spreadsheets import Cell, Table, csv_bytes, excel_bytes
from floorapp.files import write_whole
from floorapp.market.prices import show
from floorapp.market.times import wall_time
from floorapp.rules.determination import Adjust, Bust
from floorapp.rules.orders import stock_words

_COLUMNS = (
    *("Case", "Status", "Trade", "Date", "Time (ET)", "Exchange", "Series", "Size", "Price"),
    *("Buyer", "Buyer's role", "Seller", "Seller's role", "Party in error", "Theoretical Price"),
    *("Ruling", "Contracts", "Adjusted price", "Dollars to the buyer", "Grounds"),
    *("Multiplier", "Order", "Net price", "Adjusted net price", "Stock leg"),
)


def _figure(amount: Decimal | None) -> Decimal | None:
    return None if amount is None else Decimal(show(amount))


def _status(worked: WorkedCase) -> str:
    """It goes on every row, so that a draft or a ruling that was replaced cannot pass for one in force."""
    case, status = worked.case, status_of(worked.case)
    if case.superseded:
        return f"superseded by {case.superseded.by}"
    if status in ("modified", "overturned"):
        return f"{status} by a panel"
    return "withdrawn" if case.withdrawn else "signed" if case.signed else "not signed"


def _listed(worked: WorkedCase) -> list[int]:
    """Each trade that changes, and the other legs of its order."""
    changed = {at for at, row in enumerate(worked.rows) if isinstance(row.outcome, Adjust | Bust)}
    orders = (set(one.order.indexes) for one in worked.ruling.orders)
    return sorted(changed.union(*(legs for legs in orders if legs & changed)))


def _changes(worked: WorkedCase) -> Iterator[tuple[Cell, ...]]:
    case, status, request = worked.case, _status(worked), worked.case.basis.request
    for at in _listed(worked):
        row = worked.rows[at]
        found, trade, outcome = row.computed, row.computed.trade, row.outcome
        of_order: tuple[Cell, ...] = (None,) * 4
        if found.order:
            order = worked.ruling.orders[found.order.number - 1]
            stock = stock_request(order, request.trades, request.underlying) or stock_words(
                order.order, request.underlying or trade.series.option_class
            )
            of_order = (
                order.number,
                _figure(order.net_price),
                _figure(order.adjusted_net_price),
                stock or None,
            )
        yield (
            *(case.number, status, at + 1, trade.day.isoformat(), wall_time(trade.time)),
            *(worked.ruling.exchange, trade.series.occ, trade.size, _figure(trade.price)),
            *(trade.buyer.firm, trade.buyer.role.value, trade.seller.firm, trade.seller.role.value),
            *(trade.in_error if trade.claimed else None, _figure(found.theoretical_price), outcome.name),
            outcome.contracts if isinstance(outcome, Adjust | Bust) else 0,
            _figure(outcome.price if isinstance(outcome, Adjust) else None),
            _figure(to_the_buyer(found, outcome)),
            "departure" if row.departure else ", ".join(found.grounds),
            *(found.multiplier, *of_order),
        )


def changes_as_csv(worked: WorkedCase) -> bytes:
    return csv_bytes(_COLUMNS, _changes(worked))


def changes_as_excel(worked: WorkedCase) -> bytes:
    status = _status(worked)
    outcomes: list[tuple[Cell, ...]] = [
        (each.name, each.trades, each.contracts, each.dollars, status)
        for each in totals_by_outcome(worked.rows)
    ]
    firms: list[tuple[Cell, ...]] = [
        (each.name, each.trades, *each.by_outcome.values(), each.dollars, status)
        for each in totals_by_firm(worked.rows)
    ]
    sheets: dict[str, Table] = {
        "Busts and adjustments": (_COLUMNS, _changes(worked)),
        "By outcome": (("Outcome", "Trades", "Contracts traded", "Premium moved", "Status"), outcomes),
        "By firm": (
            ("Firm", "Trades", *map(str.capitalize, OUTCOMES), "Net premium received", "Status"),
            firms,
        ),
    }
    return excel_bytes(sheets)


def export_changes(worked: WorkedCase, path: Path) -> int:
    """Excel if the name ends in `.xlsx`, and otherwise CSV. Gives the number of trades written."""
    write_whole(path, (changes_as_excel if path.suffix.lower() == ".xlsx" else changes_as_csv)(worked))
    return len(_listed(worked))
