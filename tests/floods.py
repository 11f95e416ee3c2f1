"""A synthetic morning on which one firm's fault sent many orders at wrong prices."""

from floorapp.desk.batches.gathering import Scope
from floorapp.market.times import parse_time

DAY = "2025-03-04"
NOW = f"{DAY} 10:05:00"
CALL, PUT, UNQUOTED = "XYZ250321C00025000", "XYZ250321P00025000", "QRS250321C00040000"

QUOTES = f"""time,series,exchange,bid,ask
{DAY} 09:45:00,{CALL},CBOE,2.50,2.60
{DAY} 09:45:00,{CALL},ISE,2.45,2.65
{DAY} 09:45:00,{PUT},CBOE,1.00,1.10
"""
HEADER = "time,series,exchange,price,size,buyer,seller,buyer_role,seller_role,cancelled\n"
ROWS = (
    f"{DAY} 10:00:01,{CALL},PHLX,1.00,10,Firm B,Firm A,market-maker,broker-dealer,false",  # to 2.50 - 0.15
    f"{DAY} 10:00:02,{PUT},PHLX,2.00,20,Firm A,Firm C,broker-dealer,market-maker,false",  # to 1.10 + 0.15
    f"{DAY} 10:00:03,{CALL},PHLX,2.50,5,Firm B,Firm A,market-maker,broker-dealer,false",  # at the bid
    f"{DAY} 10:00:04,{UNQUOTED},PHLX,1.00,1,Firm B,Firm A,market-maker,broker-dealer,false",
    f"{DAY} 10:00:05,{UNQUOTED},PHLX,1.00,2,Firm C,Firm A,market-maker,broker-dealer,false",
    f"{DAY} 10:00:06,{CALL},PHLX,1.00,7,Firm B,Firm A,market-maker,broker-dealer,true",
    f"{DAY} 10:00:07,{CALL},ISE,1.00,8,Firm B,Firm A,market-maker,broker-dealer,false",
    f"{DAY} 10:00:08,{CALL},PHLX,2.55,9,Firm B,Firm C,market-maker,market-maker,false",
)
TRADES = HEADER + "\n".join(ROWS) + "\n"


def written(folder, trades=TRADES, quotes=QUOTES):
    paths = [folder / "quotes.csv", folder / "trades.csv"]
    for path, text in zip(paths, (quotes, trades), strict=True):
        path.write_text(text, encoding="utf-8")
    return paths


def stock(desk, folder, trades=TRADES, quotes=QUOTES):
    for path in written(folder, trades, quotes):
        desk.library.add(path)


def scope(**changes):
    span = parse_time(f"{DAY} 10:00:00"), parse_time(f"{DAY} 10:04:00")
    given = {"rulebook": "harmonized-2022", "exchange": "PHLX", "start": span[0], "end": span[1]}
    return Scope(**given | {"requested": parse_time(NOW), "firm": "Firm A"} | changes)


def fix_line(number, second, series=CALL, price="1.00", size=10, more="150=F", bought=False):
    """Firm A's report of its sale to Firm B on PHLX, or else Firm B's, so many seconds after ten."""
    party = "54=1|76=Firm B|375=Firm A|1815=6" if bought else "54=2|76=Firm A|375=Firm B|204=1"
    stamp = f"{DAY.replace('-', '')}-15:{second // 60:02.0f}:{second % 60:06.3f}"
    body = f"35=8|49=PHLX|56=DESK|17=E{number}|{more}|55={series}|31={price}|32={size}|60={stamp}|{party}|"
    text = f"8=FIX.4.4|9={len(body)}|{body}".replace("|", "\x01")
    return f"{text}10={sum(text.encode()) % 256:03d}\x01\n"


def append(path, text):
    with path.open("a", encoding="utf-8", newline="") as file:
        file.write(text)
