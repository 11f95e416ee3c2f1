"""Whatever a file holds, reading it gives a result or a clear error."""

from contextlib import suppress
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from floorapp.errors import BadInput
from floorapp.feeds.layout import Layout
from floorapp.feeds.library.files import Files
from floorapp.feeds.pipeline.parts import parts
from floorapp.feeds.pipeline.passes import Pass
from floorapp.feeds.tabular.containers import Stream
from floorapp.feeds.tabular.text_table import read_rows
from floorapp.market.times import iso

SOUND = [
    b"time,series,exchange,bid,ask,bid_size\n2025-03-04 10:00:00.5,XYZ250620C00047500,CBOE,1.00,1.10,5\n",
    b"date;time;root;expiry;right;strike;price;status;id;refers_to\n"
    b"14/03/2025;10:00:00;XYZ;20250620;C;47,5;1,10;;1;\n14/03/2025;10:00:01;XYZ;20250620;C;47,5;1,20;correct;2;1\n",
    b'ticker,conditions,correction,exchange,price,sip_timestamp,size\nXYZ,"12,37",1,11,2,1741100400000000000,5\n',
    b"quantity,symbol,exchange,actdate\n30,XYZ,CBOE,10/28/2026,\n",
    b"quote_datetime,root,expiration,strike,option_type,exchange_id,trade_price,best_bid,best_ask,"
    b"number_of_exchanges\n2025-03-04 10:00:00,XYZ,2025-06-20,5,C,5,1,1,2,1,5,1,1.00,1,2.00\n",
    b"ts_recv,ts_event,publisher_id,action,price,bid_px_00,ask_px_00,symbol\n1741100400000000000,,22,T,1.5,1,2,XYZ\n",
    b"8=FIX.4.2|9=1|35=8|17=1|150=2|55=XYZ|200=202506|205=20|201=1|202=5|31=1|32=1|60=20250304-15:00:00|10=000|\n",
]
PIECES = st.sampled_from(
    [
        *(bytes([byte]) for byte in b'\n\r,;"\t|.:-+ 09EZ/#=\0\x1f\xff'),
        b"",
        b"9" * 19,
        b"E+99",
        "²٣".encode(),
        b'""',
    ]
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PIECES | st.binary(max_size=4)), max_size=3)


def edited(content, edits):
    for place, cut, piece in edits:
        at = int(place**0.5 * len(content))  # more often in the rows than in the header
        content = content[:at] + piece + content[at + cut % 4 * (cut // 4) :]
    return content


@settings(max_examples=400)
@given(st.sampled_from(SOUND), EDITS, st.booleans())
def test_a_damaged_file_gives_rows_in_range_or_an_error_that_names_it(content, edits, skip):
    stream = Stream("fuzzed", lambda: iter([edited(content, edits)]))
    try:
        (part,), _ = parts([stream], Layout(skip_bad_rows=skip), None)
        run = Pass(part)
        batches = list(run.batches())
    except BadInput as error:
        assert str(error).startswith("fuzzed")
        return
    for kind, batch in batches:
        assert all(batch["subject"].to_pylist())
        assert kind == "volumes" or min(batch["time"].to_pylist()) > 0
        if "trades" in kind:
            assert min(batch["price"].to_pylist()) >= 0
            run.amendments(kind, [batch])
    assert all(
        text.startswith("fuzzed") for text in [*run.remarks(), *(each.text for each in run.cautions())]
    )


@given(st.sampled_from(SOUND), EDITS)
def test_rows_of_any_text_are_as_wide_as_its_header(content, edits):
    with suppress(BadInput):
        table = read_rows(edited(content, edits).decode("latin-1"), "fuzzed")
        assert all(len(cells) == len(table.header) for _, cells in table.rows)


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(10**18, 4 * 10**18), st.integers(0, 10**15)), min_size=1, max_size=5),
    st.sampled_from(["{}", " {} "]),
)
def test_times_and_prices_come_back_exactly_by_the_quick_way_and_the_careful(values, cell):
    lines = [f"{cell.format(iso(time))},XYZ,{Decimal(price).scaleb(-9):f}" for time, price in values]
    trades = (
        Files([], [("table", "\n".join(["time,symbol,price", *lines]))]).tape().tables["underlying_trades"]
    )
    assert list(zip(trades["time"], trades["price"], strict=True)) == values
