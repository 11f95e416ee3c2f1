"""One signed record of each kind, made at a desk as its officials would make it."""

import shutil
from dataclasses import replace
from decimal import Decimal
from zipfile import ZipFile

from floorapp.desk.archive import bundle
from floorapp.desk.review.signing import panel_record_of
from floorapp.desk.ruling import case_files, corrections, departures, signing
from floorapp.inputs.case_file import read_case_file
from floorapp.market.times import MINUTE, SECOND
from floorapp.shipped import resource
from tests import desks, panels
from tests.cases.disputes.floor import EQUITY, enrol_equity_officials
from tests.cases.disputes.test_case_files import STOCK

SAMPLE = "3-harmonized-adjust"
REASON = "The exchange's quote feed was known to be stale, and both firms were told so."


def _signed(desk, worked, names=desks.OFFICIALS):
    return desks.sign(desk, worked, *names[: worked.ruling.officials])


def _trade():
    (trade,) = read_case_file(resource("samples", f"{SAMPLE}.toml")).request.trades
    return replace(
        trade, buyer=replace(trade.buyer, limit="market"), seller=replace(trade.seller, limit="market")
    )


def _batch(desk):
    trade = _trade()
    trades = tuple(
        replace(
            trade,
            time=trade.time - at * SECOND,
            price=trade.price + Decimal("0.05") * at * (1 if trade.error == "sell" else -1),
            buyer=replace(trade.buyer, firm=f"Firm {'CDEFGHJ'[at % 7]}"),
        )
        for at in range(14)
    )
    return desks.open_case(desk, SAMPLE, trades=trades)


def every_kind(desk):
    """`desk` is a `panel_desk`. Gives each record's PDF by the name of its kind."""
    panel = panel_record_of(desk, panels.overturned(desk))
    enrol_equity_officials(desk)
    shutil.copy(resource("replays", "pace.toml"), desk.folder)
    (desk.folder / "dispute.toml").write_text(STOCK, "utf-8")
    desk.clock.instant = panels.at("10:05:00", "2005-01-10")
    cases = {
        "dispute": _signed(
            desk, case_files.open_case_file(desk, EQUITY[0], desk.folder / "dispute.toml"), EQUITY
        )
    }
    cases["ruling"] = _signed(desk, desks.open_case(desk, SAMPLE, trades=(_trade(),)))
    desk.clock.instant += 5 * MINUTE
    again = corrections.begin(
        desk, cases["ruling"], "Official A", "The first ruling overlooked a stale feed."
    )
    cases["correction"] = _signed(desk, departures.depart(desk, again, "Official A", 0, "bust", "", REASON))
    cases["batch"] = _signed(desk, _batch(desk))
    cases["order"] = _signed(desk, desks.open_case(desk, "complex/a-customers-leg-is-adjusted"))
    cases["stock-option order"] = _signed(desk, desks.open_case(desk, "complex/buy-write-past-its-limit"))
    bundle.export(desk, None, None, panels.key(desk, "Official C"), desk.folder / "all.zip")
    with ZipFile(desk.folder / "all.zip") as exported:
        others = {"panel": panel, "cover": exported.read(bundle.COVER)}
    return {kind: signing.record_of(desk, worked) for kind, worked in cases.items()} | others
