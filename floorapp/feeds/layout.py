"""The answers that a person gives about one file, and the errors that ask for them."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from floorapp.errors import BadInput

TableKind = Literal["option_quotes", "option_trades", "underlying_quotes", "underlying_trades", "volumes"]
Scale = Literal[1, 100, 1000, 10_000, 1_000_000, 1_000_000_000]
TimeOfDay = Literal["clock", "s", "ms", "us", "ns"]  # `clock` is 101500 for 10:15:00
Codes = Literal["opra", "cboe", "polygon", "thetadata"]

FIELDS = {
    "time": "Time",
    "date": "Date",
    "zone": "Time zone",
    "bid_time": "Time of the bid",
    "ask_time": "Time of the offer",
    "sequence": "Sequence number",
    "series": "Option series",
    "symbol": "Symbol",
    "suffix": "Symbol suffix",
    "description": "Description",
    "root": "Option root",
    "expiry": "Expiry",
    "right": "Call or put",
    "strike": "Strike",
    "underlying": "Underlying",
    "security": "Option or stock",
    "exchange": "Exchange",
    "event": "Quote or trade",
    "side": "Side",
    "bid": "Bid",
    "ask": "Offer",
    "bid_size": "Bid size",
    "ask_size": "Offer size",
    "price": "Trade price",
    "size": "Trade size",
    "condition": "Condition",
    "quote_condition": "Quote's condition",
    "bid_condition": "Bid's condition",
    "ask_condition": "Offer's condition",
    "cancelled": "Cancelled",
    "status": "Status",
    "id": "Trade id",
    "refers_to": "Id of the trade cancelled or corrected",
    "match": "Id shared by both sides",
    "buyer": "Buying firm",
    "seller": "Selling firm",
    "firm": "Firm on the row's side",
    "buyer_role": "Buyer's role",
    "seller_role": "Seller's role",
    "class": "Option class",
    "volume": "Volume",
}


@dataclass(frozen=True)
class Layout:
    """What is left out is worked out from the file, or asked for where the file cannot say."""

    __pydantic_config__: ClassVar[dict[str, str]] = {"extra": "forbid"}

    columns: dict[str, str] = field(default_factory=dict)  # a key of `FIELDS` to the file's heading
    kind: TableKind | None = None
    day_first: bool | None = None
    decimal_comma: bool | None = None
    date: datetime.date | None = None  # of times that have none
    zone: str | None = None  # of times that have none; otherwise Eastern
    encoding: str | None = None
    delimiter: str | None = None
    header_line: int | None = None
    sheet: str | None = None  # the one sheet of a workbook, or file of a zip, to read
    accept_rounded: bool = False  # go on though a spreadsheet has rounded ids or times
    skip_bad_rows: bool = False
    strike_scale: Scale | None = None  # what a strike is divided by to give dollars
    price_scale: Scale | None = None
    time_of_day: TimeOfDay | None = None  # what a time that is a bare number counts from midnight
    one_side: bool | None = None  # a quote's row gives one side, and leaves the other as it was
    newest_first: bool | None = None
    codes: Codes | None = None  # whose numbers a column of conditions holds

    def __hash__(self) -> int:
        return hash((frozenset(self.columns.items()), self.kind, self.date, self.sheet))


NO_ANSWERS = Layout()


@dataclass(frozen=True, slots=True)
class Choice:
    label: str
    value: object


_HOW_TO_ANSWER = {
    "columns": "--column FIELD=HEADING, or `columns`",
    "day_first": "--day-first or --month-first, or `day_first`",
    "decimal_comma": "--decimal-comma or --decimal-point, or `decimal_comma`",
    "date": "--date YYYY-MM-DD, or `date`",
    "accept_rounded": "--accept-rounded, or `accept_rounded`",
}


class Ambiguous(BadInput):
    """`dataclasses.replace(layout, **{field: choice.value})` answers it. With no choices, it is typed."""

    def __init__(self, cause: str, field: str, question: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(f"{cause} {question} Say so with {_HOW_TO_ANSWER[field]} in the file's layout.")
        self.cause = cause
        self.field = field
        self.question = question
        self.choices = tuple(choices)


@dataclass(frozen=True, slots=True, order=True)
class BadRow:
    line: int
    cause: str
    subject: str = ""  # the series or symbol, where that much could be read


class BadRows(BadInput):
    """Every row that cannot be read. `skip_bad_rows` answers it."""

    LISTED = 1000

    def __init__(self, name: str, rows: Sequence[BadRow], *, more: bool = False) -> None:
        self.name = name
        self.rows = tuple(sorted(rows))
        listed = [f"{name}, line {row.line:,}: {row.cause}." for row in self.rows[: self.LISTED]]
        if more or len(rows) > self.LISTED:
            listed.append(f"{name}: {'over ' if more else ''}{len(rows):,} rows are bad in all.")
        these = "this row" if len(rows) == 1 else "these rows"
        advice = f"Correct {these}, or read the file without {these} (--skip-bad-rows, or `skip_bad_rows`)."
        super().__init__(*listed, advice)
