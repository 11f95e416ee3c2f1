"""A desk that holds the synthetic tape, for the benchmarks."""

from processes import FLOORAPP, run
from synthetic_tape import DAY

from floorapp.desk.identity import roster
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time
from floorapp.records.vault import Cost

OFFICIAL, PASSPHRASE = "Official A", "a passphrase for this benchmark"


def new_desk(folder):
    clock = ManualClock(parse_time(f"{DAY} 16:05"))
    desk = roster.set_up(folder / "desk", "PHLX", "Administrator", PASSPHRASE, clock, cost=Cost.QUICK)
    roster.enrol(desk, PASSPHRASE, OFFICIAL, PASSPHRASE)
    return desk


def one_firms_trades(files, folder):
    """The tape's trades as one firm's, on one exchange. It buys and sells by turns."""
    parties = "Firm A,Firm B,broker-dealer,market-maker", "Firm B,Firm A,market-maker,broker-dealer"
    rows = (line.split(",") for line in (files / "trades.csv").read_text().splitlines()[1:])
    lines = (",".join([*row[:2], "PHLX", *row[3:], parties[at % 2]]) for at, row in enumerate(rows))
    header = "time,series,exchange,price,size,buyer,seller,buyer_role,seller_role"
    (folder / "trades.csv").write_text("\n".join([header, *lines]))
    return folder / "trades.csv"


def stocked_desk(folder, files):
    desk = new_desk(folder)
    for path in (files / "quotes.csv", one_firms_trades(files, folder)):
        run([*FLOORAPP, "inspect", path], desk.folder)
    return desk
