"""One synthetic market, and a writer of it for each shape that a file may have."""

import random
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from floorapp.market.times import EASTERN

EXCHANGES = {"CBOE": ("C", 22), "ISE": ("I", 26), "BOX": ("B", 21)}
NAMES = {
    "short": ".SPXW240119C{}",
    "month first": "SPXW_011924C{}",
    "Schwab": "SPXW 01/19/2024 {}.00 C",
    "IB": "SPXW 19JAN24 {} C",
}


@dataclass(frozen=True)
class Quote:
    time: datetime
    root: str
    strike: int
    exchange: str
    bid: int  # cents; zero for none
    ask: int
    code: str = ""  # OPRA's

    @property
    def occ(self):
        return f"{self.root}240119C{self.strike * 1000:08d}"

    @property
    def firm(self):
        """As a format with no conditions would show it."""
        return replace(
            self, bid=0 if self.code == "F" else self.bid, ask=0 if self.code else self.ask, code=""
        )


@dataclass(frozen=True)
class Market:
    quotes: list[Quote]
    time: datetime  # of the trade, in SPXW 4800 calls
    price: int
    error: str


def market(seed):
    """Quotes share stamps, go non-firm and lose their offers. Half the markets run through midnight."""
    dice = random.Random(seed)
    start = datetime(2024, 1, 10, *dice.choice([(10, 14, 40), (23, 59, 40)]), tzinfo=EASTERN)
    quotes = []
    for step in sorted(dice.choices(range(40), k=90)):
        root, strike = dice.choice([("SPXW", 4800)] * 3 + [("SPX", 4800), ("SPXW", 4805)])
        bid = dice.randrange(800, 860, 5) + 300 * (root == "SPX")
        ask = dice.choice([0, *[bid + 60 + dice.randrange(0, 90, 5)] * 6])
        code = dice.choice(["", "", "", "", "F", "X"]) if ask else ""
        time = start + timedelta(milliseconds=750 * step)
        quotes.append(Quote(time, root, strike, dice.choice(list(EXCHANGES)), bid, ask, code))
    time, error = (
        start + timedelta(milliseconds=750 * dice.randrange(15, 38) + 100),
        dice.choice(["buy", "sell"]),
    )
    return Market(quotes, time, 880 + dice.randrange(40, 200, 5) * (1 if error == "buy" else -1), error)


def dollars(cents, none=""):
    return f"{cents / 100:.2f}" if cents else none


def iso(time):
    return f"{time:%Y-%m-%d %H:%M:%S.%f}"


def of_day(time):
    since = time - time.replace(hour=0, minute=0, second=0, microsecond=0)
    return f"{time:%Y%m%d},{since // timedelta(milliseconds=1)}"


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def plain(quotes, header="time,series", time=iso, name=lambda quote: quote.occ, none="", words=None):
    rows = (
        (
            time(q.time),
            name(q),
            q.exchange,
            dollars(q.bid, none),
            dollars(q.ask, none),
            (words or {}).get(q.code, q.code),
        )
        for q in quotes
    )
    return table(f"{header},exchange,bid,ask,condition", rows)


def described(spelling):
    return lambda quote: spelling.format(quote.strike).replace("SPXW", quote.root)


def sides(quotes):
    """Each side as its own row, with its own condition."""
    for quote in quotes:
        yield quote, "Bid", dollars(quote.bid), "F" * (quote.code == "F")
        yield quote, "Ask", dollars(quote.ask), "F" * bool(quote.code)


def one_side(quotes):
    rows = (
        (iso(q.time), q.occ, q.exchange, side, *((price, "") if side == "Bid" else ("", price)), code)
        for q, side, price, code in sides(quotes)
    )
    return table("time,symbol,exchange,side,bid,ask,condition", rows)


def events(quotes):
    rows = [
        (iso(q.time), q.occ, q.exchange, f"QUOTE {side.upper()}", price, 5, code)
        for q, side, price, code in sides(quotes)
    ]
    rows += [(iso(q.time), q.occ, q.exchange, "TRADE", "0.05", 1, "I") for q in quotes[::7]]
    return table(
        "Timestamp,Ticker,Exchange,EventType,Price,Quantity,Condition", sorted(rows, key=lambda row: row[0])
    )


def side_times(quotes):
    """A row for each change of a side, which repeats the other side with its older time."""
    last, rows = {}, []
    for quote, side, price, _ in sides(quote.firm for quote in quotes):
        own = last.setdefault((quote.occ, quote.exchange), {"Bid": (0, "NaN"), "Ask": (0, "NaN")})
        own[side] = int(quote.time.timestamp() * 1000), price or "NaN"
        rows.append((quote.occ, quote.exchange, *own["Bid"], *own["Ask"]))
    return table("eventSymbol,exchange,bidTime,bidPrice,askTime,askPrice", rows)


def shuffled_with_a_sequence(quotes):
    header, *rows = plain(quotes).splitlines()
    rows = [f"{row},{at}" for at, row in enumerate(rows, 1)]
    random.Random(0).shuffle(rows)
    return "\n".join([f"{header},seq", *rows]) + "\n"


def thetadata_codes(quotes):
    codes = {"": 50, "F": 21, "X": 71}
    rows = (
        (
            q.root,
            20240119,
            q.strike * 1000,
            "C",
            of_day(q.time),
            q.exchange,
            dollars(q.bid, "0"),
            codes[q.code],
            dollars(q.ask, "0"),
            codes[q.code],
        )
        for q in quotes
    )
    return table(
        "root,expiration,strike,right,date,ms_of_day,exchange,bid,bid_condition,ask,ask_condition", rows
    )


def databento(quotes):
    """With a sample that every tick is fresher than."""

    def stamp(time):
        return (time - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(microseconds=1) * 1000

    def price(cents):
        return cents * 10**7 or 2**63 - 1

    first = stamp(quotes[0].time) - 10**9
    rows = [(first, 2**64 - 1, 193, 30, "N", price(0), 194, price(100), price(110), "SPXW  240119C04800000")]
    rows += [
        (
            stamp(q.time) + 200,
            stamp(q.time),
            1,
            EXCHANGES[q.exchange][1],
            "A",
            price(0),
            194,
            price(q.bid),
            price(q.ask),
            q.occ,
        )
        for q in (quote.firm for quote in quotes)
    ]
    return table("ts_recv,ts_event,rtype,publisher_id,action,price,flags,bid_px_00,ask_px_00,symbol", rows)


QUOTE_SHAPES = {
    "conditions in words": lambda quotes: plain(
        quotes, words={"": "Firm", "F": "Halted", "X": "Offer Not Firm"}
    ),
    "one side a row": one_side,
    "quotes and trades in one table": events,
    "newest first": lambda quotes: plain(quotes[::-1]),
    "in no order, with a sequence": shuffled_with_a_sequence,
    "a time for each side": side_times,
    "a trading class": lambda quotes: plain(
        quotes,
        "time,symbol,tradingClass,expiry,strike,right",
        name=lambda q: f"SPX,{q.root},20240119,{q.strike},C",
    ),
    "ThetaData's thousandths, milliseconds and codes": thetadata_codes,
    "Databento's ticks over its sample": databento,
    "a description beside the symbol": lambda quotes: plain(
        quotes, "time,symbol,description", name=lambda q: f"SPX,{described(NAMES['Schwab'])(q)}"
    ),
    **{
        f"a symbol as {way}": lambda quotes, own=own: plain(quotes, "time,symbol", name=described(own))
        for way, own in NAMES.items()
    },
    **{
        f"{mark} for no quote": lambda quotes, mark=mark: plain(quotes, none=mark)
        for mark in ("NaN", "-1", "N/A", "--")
    },
    "a date and milliseconds": lambda quotes: plain(quotes, "date,ms_of_day,series", of_day),
    **{
        spelling: lambda quotes, spelling=spelling: plain(quotes, time=lambda time: format(time, spelling))
        for spelling in ("%Y%m%d;%H%M%S.%f", "%Y%m%d %H:%M:%S.%f US/Eastern", "%Y.%m.%dD%H:%M:%S.%f000")
    },
}


def _prints(market):
    """The trade, a worse one that is cancelled, and a worse one that is a leg."""
    worse = dollars(market.price + (500 if market.error == "buy" else -500))
    times = [market.time + timedelta(milliseconds=step) for step in range(4)]
    return times, dollars(market.price), worse, "SPXW240119C04800000"


def coded_trades(plain_code, cancel, leg):
    def write(market):
        times, price, worse, occ = _prints(market)
        rows = zip(
            times,
            (price, worse, worse, worse),
            (5, 6, 7, 6),
            (plain_code, plain_code, leg, cancel),
            strict=True,
        )
        return table("time,series,price,size,condition", ((iso(time), occ, *rest) for time, *rest in rows))

    return write


def brokers_fills(market):
    times, price, worse, _ = _prints(market)
    name = "SPX,SPXW 19JAN24 4800 C"
    rows = [
        (iso(times[0]), name, "SELL", -5, price),
        (iso(times[1]), name, "BUY", 6, worse),
        (iso(times[1]), name, "BUY (Ca.)", -6, worse),
    ]
    return table("DateTime,Symbol,Description,Buy/Sell,Quantity,TradePrice", rows)


def drop_copy(market):
    times, price, worse, occ = _prints(market)
    at = [f"60={time.astimezone(UTC):%Y%m%d-%H:%M:%S.%f}" for time in times]
    messages = [
        *(f"17=A{side}|880=1|150=F|55=SPX|48={occ}|54={side}|32=5|31={price}|{at[0]}" for side in (1, 2)),
        *(f"17=B{side}|880=2|150=F|55={occ}|54={side}|32=6|31={worse}|{at[1]}" for side in (1, 2)),
        f"17=C|150=F|442=3|55=SPX|54=1|32=7|31=1|{at[2]}|555=1|600={occ}|624=1|637={worse}",
        *(f"17=D{side}|19=B{side}|150=H|54={side}|{at[3]}" for side in (1, 2)),
    ]
    bodies = (f"8=FIX.4.4\x019=0\x0135=8\x0149=PHLX\x01{tags}|".replace("|", "\x01") for tags in messages)
    return "".join(f"{body}10={sum(body.encode()) % 256:03d}\x01\n" for body in bodies)


TRADE_SHAPES = {
    "OPRA's letters": coded_trades("I", "A", "f"),
    "OPRA's names": coded_trades("AUTO", "CANC", "MLET"),
    "Cboe's numbers": coded_trades(18, 40, 35),
    "Polygon's numbers": coded_trades(209, 201, 232),
    "a broker's fills": brokers_fills,
    "a drop copy": drop_copy,
}
