"""Writes the synthetic sample cases: `python packaging/make_samples.py [FOLDER]`."""

import csv
import gzip
import io
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from floorapp.market.calendar import calendar_around
from floorapp.market.prices import Price, from_billionths, show
from floorapp.market.series import parse_series
from floorapp.market.tables import Kind
from floorapp.market.tape import Tape
from floorapp.market.times import SECOND, Instant, day_of, iso, parse_time, wall_time
from floorapp.rules.request import Party, Role, Side, Trade
from floorapp.synthetic.markets import synthetic_tape
from floorapp.synthetic.plants import (
    Plant,
    cancelled_print,
    disputed_trade,
    pinned_nbbo,
    pinned_quote,
    wide_spell,
    zero_bids,
)
from floorapp.synthetic.scene import Scene


@dataclass(frozen=True)
class Sample:
    name: str
    title: str
    story: str
    rulebook: str
    trade: Trade
    asked_after: int  # seconds
    scene: Scene
    plants: tuple[Plant, ...]
    other_legs: tuple[Trade, ...] = ()
    order: str = ""  # the keys of its `[[complex]]` table


def _trade(series: str, time: str, price: str, size: int, error: Side, buyer: Role, seller: Role) -> Trade:
    parties = Party(buyer, "Firm A"), Party(seller, "Firm B")
    return Trade(parse_series(series), parse_time(time), Price(price), size, error, *parties)


def _scene(seed: int, trade: Trade, worth: str, leader: str = "CBOE") -> Scene:
    return Scene(seed, trade.series, trade.time, trade.series.strike, leader=leader).worth(Price(worth))


def _quote(trade: Trade, bid: str, offer: str, before: float, after: float) -> tuple[Price, Price, int, int]:
    """A quote, held from some seconds before the trade to some after."""
    start, end = (trade.time + round(seconds * 1000) * SECOND // 1000 for seconds in (-before, after))
    return Price(bid), Price(offer), start, end


def _todays_rule() -> Sample:
    roles = Role.MARKET_MAKER, Role.CUSTOMER
    trade = _trade("XYZ 2025-02-21 C 25", "2025-01-14 10:15:00.250", "2.10", 20, "sell", *roles)
    plants = (pinned_nbbo("ISE", *_quote(trade, "2.55", "2.60", 8.4, 3.1)),)
    title = "Today's rule"
    story = "A customer sells 20 calls at 2.10 under a national best bid of 2.55, and the price is adjusted."
    return Sample(
        "0-todays-rule", title, story, "harmonized-2022", trade, 70, _scene(9, trade, "2.57"), plants
    )


def _spread() -> Sample:
    roles = Role.CUSTOMER, Role.MARKET_MAKER
    bought = _trade("TUV 2025-03-21 C 50", "2025-01-22 11:31:12.500", "5.10", 10, "buy", *roles)
    higher = replace(bought.series, strike=Price(55))
    sold = replace(
        bought, series=higher, price=Price("1.95"), error="sell", buyer=bought.seller, seller=bought.buyer
    )
    plants = (
        pinned_nbbo("CBOE", *_quote(bought, "4.00", "4.10", 7.2, 4.4)),
        pinned_nbbo("ISE", *_quote(bought, "1.95", "2.00", 6.1, 3.8), higher),
    )
    title = "A call spread"
    story = "A customer pays 3.15 for a spread that is offered at 2.15, all of it too much on one leg."
    order = 'legs = [1, 2]\nsides = ["buy", "sell"]\nagainst = "complex"\nlimit = 3.15'
    scene = _scene(7, bought, "4.05")
    return Sample("7-spread", title, story, "harmonized-2022", bought, 90, scene, plants, (sold,), order)


def _buy_write() -> Sample:
    roles = Role.CUSTOMER, Role.BROKER_DEALER
    trade = _trade("GHJ 2025-04-17 C 40", "2025-02-11 13:48:20.750", "1.20", 10, "sell", *roles)
    scene = _scene(8, trade, "1.92")
    plants = (pinned_nbbo("CBOE", *_quote(trade, "1.90", "1.95", 9.3, 4.6)),)
    title = "A buy-write"
    story = "A firm buys stock and writes calls far too low. The adjustment would break the Customer's limit."
    stock = f'stock = {{ side = "buy", shares = 1000, price = {show(scene.stock)} }}'
    limit = show(trade.price - scene.stock)
    order = f'legs = [1]\nsides = ["sell"]\nagainst = "complex"\ncontra_limit = {limit}\n{stock}'
    return Sample("8-buy-write", title, story, "harmonized-2022", trade, 80, scene, plants, order=order)


def _phlx_bust() -> Sample:
    trade = _trade(
        "XYZ 2004-07-17 C 25", "2004-06-08 10:15:00", "1.10", 20, "sell", Role.SPECIALIST, Role.CUSTOMER
    )
    plants = (
        pinned_nbbo("CBOE", *_quote(trade, "1.50", "1.60", 14.2, 6.5)),
        pinned_quote("PHLX", *_quote(trade, "1.10", "1.65", 3.4, 2.1)),
    )
    title = "A customer sells too low"
    story = "Phlx's bid dips for a few seconds, and a customer sells 20 calls at 1.10 while Cboe offers 1.60."
    return Sample("1-phlx-bust", title, story, "phlx-2004", trade, 75, _scene(1, trade, "1.55"), plants)


def _phlx_adjust() -> Sample:
    trade = _trade("QRS 2004-08-21 P 60", "2004-07-13 11:42:17", "5.40", 15, "buy", Role.ROT, Role.SPECIALIST)
    plants = (pinned_nbbo("ISE", *_quote(trade, "4.20", "4.40", 9.7, 5.2)),)
    title = "Two market makers"
    story = "An ROT pays the specialist 5.40 for puts bid at 4.20, and the remedy turns on who came first."
    scene = _scene(2, trade, "4.30", leader="ISE")
    return Sample("2-phlx-adjust", title, story, "phlx-2004", trade, 60, scene, plants)


def _harmonized_adjust() -> Sample:
    roles = Role.CUSTOMER, Role.MARKET_MAKER
    trade = _trade("ABC 2024-04-19 C 80", "2024-03-12 13:05:41.250", "2.35", 30, "sell", *roles)
    plants = (pinned_nbbo("CBOE", *_quote(trade, "3.40", "3.50", 2.6, 1.9)),)
    title = "A customer's limit"
    story = "A market maker sells at 2.35 under a bid of 3.40, and the buyer's limit decides: adjust or bust."
    scene = _scene(3, trade, "3.45")
    return Sample("3-harmonized-adjust", title, story, "harmonized-2022", trade, 80, scene, plants)


def _wide_quote() -> Sample:
    roles = Role.CUSTOMER, Role.MARKET_MAKER
    trade = _trade("DEF 2024-06-21 P 95", "2024-05-14 14:20:08.400", "7.50", 10, "buy", *roles)
    plants = (
        pinned_nbbo("CBOE", *_quote(trade, "4.65", "4.75", 7.3, 0)),
        wide_spell(*_quote(trade, "3.00", "7.50", 3.8, 11.5)),
    )
    title = "The quote just went wide"
    story = "Every exchange backs away seconds before a customer pays 7.50, so the officials set the price."
    return Sample(
        "4-wide-quote", title, story, "harmonized-2022", trade, 70, _scene(4, trade, "4.70"), plants
    )


def _cancelled_print() -> Sample:
    roles = Role.BROKER_DEALER, Role.SPECIALIST
    trade = _trade("JKL 2004-09-18 C 45", "2004-08-10 10:48:31", "2.20", 25, "sell", *roles)
    scene = _scene(5, trade, "2.45")
    plants = (
        pinned_nbbo("CBOE", *_quote(trade, "2.40", "2.50", 11.3, 7.4)),
        cancelled_print(trade.time - SECOND, scene.stock - Price("0.65"), 500),
        pinned_quote("PHLX", *_quote(trade, "2.05", "2.20", 0.7, 1.6)),
    )
    title = "A bad print in the stock"
    story = "A stock print, later cancelled, drags the specialist's quote down a second before the trade."
    return Sample("5-cancelled-print", title, story, "phlx-2004", trade, 85, scene, plants)


def _pcx_no_bid() -> Sample:
    roles = Role.MARKET_MAKER, Role.BROKER_DEALER
    trade = _trade("MNO 2004-11-20 C 45", "2004-10-12 12:31:09", "0.05", 100, "buy", *roles)
    scene = Scene(
        6, trade.series, trade.time, Price("26.40"), strike_step=Price(5), strikes_each_side=5, home="PCX"
    )
    plants = (zero_bids(*(series for series in scene.ladder if series.strike >= 35)),)
    title = "A nickel for nothing"
    story = "A market maker pays 0.05 for calls that nobody bids for, nor for the two strikes below them."
    return Sample("6-pcx-no-bid", title, story, "pcx-2004", trade, 65, scene, plants)


def samples() -> tuple[Sample, ...]:
    return (
        _todays_rule(),
        _phlx_bust(),
        _phlx_adjust(),
        _harmonized_adjust(),
        _wide_quote(),
        _cancelled_print(),
        _pcx_no_bid(),
        _spread(),
        _buy_write(),
    )


def _stamp(instant: Instant) -> str:
    return f"{day_of(instant)} {wall_time(instant)}"


def _trade_table(trade: Trade) -> str:
    series = trade.series
    return f"""\
[[trade]]
series = "{series.root} {series.expiry} {series.right} {series.strike.normalize():f}"
time = "{_stamp(trade.time)}"
price = {show(trade.price)}
size = {trade.size}
error = "{trade.error}"
buyer = {{ role = "{trade.buyer.role}", firm = "{trade.buyer.firm}" }}
seller = {{ role = "{trade.seller.role}", firm = "{trade.seller.firm}" }}

"""


def _case_file(sample: Sample, tables: list[str]) -> str:
    trade, trades = sample.trade, "".join(map(_trade_table, (sample.trade, *sample.other_legs)))
    order = f"[[complex]]\n{sample.order}\n\n" if sample.order else ""
    files = "".join(f'    "{name}",\n' for name in tables)
    return f"""\
# {sample.title}
# {sample.story}
# This case and its market are synthetic. packaging/make_samples.py writes them.
rulebook = "{sample.rulebook}"
exchange = "{sample.scene.home}"

{trades}{order}[timeline]
requested = "{_stamp(trade.time + sample.asked_after * SECOND)}"

[market]
primary = "{sample.scene.primary}"
files = [
{files}]
"""


def _packed(text: str) -> bytes:
    """With no date and no system in the header, so that the same text gives the same bytes."""
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", mtime=0) as file:
        file.write(text.encode())
    return packed.getvalue()


def files_of(sample: Sample) -> Iterator[tuple[str, bytes]]:
    day = sample.scene.day
    scene = replace(sample.scene, closures=calendar_around([day - timedelta(days=90), day]).closures)
    printed = map(disputed_trade, (sample.trade, *sample.other_legs))
    texts = csv_tables(synthetic_tape(scene, *sample.plants, *printed))
    tables = {f"{sample.name}-{kind.replace('_', '-')}.csv.gz": text for kind, text in texts.items()}
    yield f"{sample.name}.toml", _case_file(sample, list(tables)).encode()
    yield from ((name, _packed(text)) for name, text in tables.items())


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for sample in samples():
        for name, content in files_of(sample):
            (folder / name).write_bytes(content)


_HEADINGS: dict[Kind, tuple[str, ...]] = {
    "option_quotes": ("time", "series", "exchange", "bid", "ask", "bid_size", "ask_size"),
    "option_trades": ("time", "series", "exchange", "price", "size"),
    "underlying_quotes": ("time", "symbol", "exchange", "bid", "ask"),
    "underlying_trades": ("time", "symbol", "exchange", "price", "size", "cancelled"),
    "volumes": ("date", "class", "exchange", "volume"),
}


def csv_tables(tape: Tape) -> dict[Kind, str]:
    """The text of each table that has rows."""
    price = cache(lambda count: show(from_billionths(count)))
    spellings: dict[str, Callable[[Any], str]] = {
        "time": iso,
        "cancelled": lambda cancelled: "true" if cancelled else "false",
        **dict.fromkeys(("bid", "ask", "price"), price),
    }
    texts = {}
    for kind, headings in _HEADINGS.items():
        frame = tape.tables[kind]
        if len(frame):
            columns = (
                ["" if cell is pd.NA else spellings.get(name, str)(cell) for cell in frame[name].tolist()]
                for name in headings
            )
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows([headings, *zip(*columns, strict=True)])
            texts[kind] = text.getvalue()
    return texts


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[1] / "resources" / "samples")
