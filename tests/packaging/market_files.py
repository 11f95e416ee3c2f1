"""One synthetic market-data file of each kind, since each kind is read by a library of its own."""

from datetime import date
from types import SimpleNamespace

import databento_dbn as dbn

from tests.feeds.tabular.test_as_people_save import CLEAN, SAVED, TEN
from tests.feeds.vendors.test_vendor_formats import FILL, fix


def _dbn():
    span = SimpleNamespace(start_date=date(2025, 3, 14), end_date=date(2025, 3, 15), symbol="1")
    name = SimpleNamespace(raw_symbol="XYZ   250620C00047500", intervals=[span])
    top = dbn.Metadata(
        "OPRA.PILLAR", TEN, dbn.SType.RAW_SYMBOL, dbn.SType.INSTRUMENT_ID, dbn.Schema.TRADES, mappings=[name]
    )
    trade = dbn.TradeMsg(22, 1, TEN, 1_250_000_000, 5, dbn.Action.TRADE, dbn.Side.NONE, 0, TEN)
    return bytes(top) + bytes(trade)


# The file's name, its content, and how many option quotes and option trades it holds.
MARKET_FILES = (
    ("quotes.csv", CLEAN.encode(), 2, 0),
    ("utf-16.csv", SAVED["UTF-16"], 2, 0),
    ("quotes.csv.gz", SAVED["gzip"], 2, 0),
    ("quotes.csv.zst", SAVED["zstd in two frames"], 2, 0),
    ("quotes.zip", SAVED["zip"], 2, 0),
    ("quotes.xlsx", SAVED["Excel"], 2, 0),
    ("quotes.parquet", SAVED["Parquet"], 2, 0),
    ("fills.log", fix(FILL.format("E1")).encode() + b"\n", 0, 1),
    ("trades.dbn", _dbn(), 0, 1),
)
