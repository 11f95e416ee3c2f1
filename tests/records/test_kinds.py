"""What the first page of each kind of record says, and what other programs make of the file."""

import shutil
import subprocess
from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.desk.archive.verifying import verify
from floorapp.desk.ruling import casework, departures, signing
from floorapp.inputs.case_file import read_case_file
from floorapp.market.tape import Tape
from floorapp.records import pdf
from floorapp.records import signing as sealing
from floorapp.records.checking import check
from floorapp.records.pages import page_count, page_text
from floorapp.records.stamping import Stamper
from tests import desks, panels
from tests.records import specimens
from tests.records.kinds import REASON, every_kind
from tests.records.test_signing import poppler
from tests.stamping import time_service

APPEAL = ("30 minutes from the announcement", "Exchange Review Council", "$500.00")
# 30 contracts sold at 2.35: 0.75 more is $2,250, and the whole premium is $7,050.
PAGE_ONE = {
    "ruling": (
        "ADJUST TO 3.10",
        "$2,250.00 from Firm A to Firm B",
        "Theoretical Price 3.40",
        "13:37:01",
        *APPEAL,
    ),
    "correction": (
        "Corrected ruling",
        "$7,050.00 goes back from Firm B to Firm A",
        REASON,
        "a stale feed.",
        *APPEAL,
    ),
    "batch": ("14 ADJUSTED", "Firm B 14 14 +$17,850.00", "3 more firms", "already has a ruling", *APPEAL),
    "order": (
        "ADJUST TO 3.00 NET",
        "Bought 10 XYZ",
        "Sold 10 XYZ",
        "+$500.00",
        "Spread market bid 2.30",
        *APPEAL,
    ),
    "stock-option order": (
        "Ruling on an order",
        "1,000 shares of XYZ",
        "to bust the stock leg",
        *APPEAL,
    ),
    "dispute": ("NULLIFY", "$5,280.00 from Firm B to Firm A", "Review Panel", "no time limit"),
    "panel": ("OVERTURNED", "in place of the ruling's $2,200.00", "Seated by Member D", "none declared"),
    "cover": ("7 in all", "1 superseded"),
}


def said(record, pages=1):
    return " ".join(" ".join(page_text(record, at) for at in range(pages or page_count(record))).split())


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    with panels.panel_desk(tmp_path_factory.mktemp("kinds")) as desk:
        yield desk


@pytest.fixture(scope="module")
def records(desk):
    return every_kind(desk)


@pytest.mark.parametrize("kind", PAGE_ONE)
def test_page_one_has_all_that_a_firm_needs(records, kind):
    assert [words for words in PAGE_ONE[kind] if words not in said(records[kind])] == []


@pytest.mark.parametrize("kind", PAGE_ONE)
def test_poppler_calls_every_signature_valid(records, kind, tmp_path):
    signers = check(records[kind], ()).signers
    assert poppler("pdfsig", records[kind], tmp_path).count("Signature is Valid") == len(signers) > 0


def test_a_batch_lists_every_firm_overleaf_and_verifies(desk, records):
    assert "Firm J 2 2" in said(records["batch"], pages=None)
    assert verify(records["batch"], desk.settings.roots).valid


def test_long_names_and_a_long_reason_leave_the_appeal_on_page_one_and_lose_nothing(desk, records):
    (trade,) = read_case_file(desks.WORKED / f"{panels.BUSTED}.toml").request.trades
    long = replace(trade.buyer, firm="Worldwide " * 19)
    worked = desks.open_case(desk, panels.BUSTED, trades=(replace(trade, buyer=long, size=21),))
    worked = departures.depart(desk, worked, "Official A", 0, "stands", "", "reason " * 400 + "END")
    record = signing.draft(desk, worked).pdf
    assert all(words in said(record) for words in ("Departure", "Eastern time", "Review Panel"))
    assert "reason END" in said(record, pages=None)


def test_with_no_market_data_the_record_claims_nothing_about_the_market(desk, records):
    request = read_case_file(desks.WORKED / "complex" / "buy-write-past-its-limit.toml").request
    findings = replace(request.findings, theoretical_price=Decimal("5.20"))
    trades = tuple(replace(one, seller=replace(one.seller, limit="market")) for one in request.trades)
    bare = replace(request, trades=trades, orders=(), findings=findings)
    worked = casework.open_case(desk, "Official A", bare, Tape())
    text = said(signing.draft(desk, worked).pdf, pages=None)
    assert "The case has no market data" in text
    assert [words for words in ("no valid", "There was no", "had no bid") if words in text] == []


@pytest.mark.long
def test_verapdf_passes_every_kind_as_pdf_a_3_with_and_without_timestamps(desk, records, first, tmp_path):
    if not shutil.which("verapdf"):
        pytest.skip("veraPDF is not installed")
    odd = specimens.document(mark="PRACTICE", signers=("Official",), headline="a\U0001f600b\x00c\ud800")
    marked = sealing.sign(sealing.prepare(pdf.render(odd), specimens.EVIDENCE), first, specimens.NOW)
    with time_service(tmp_path / "service") as service:
        stamper = Stamper(service.url, None, desk.settings.roots)
        for kind, record in (records | {"marked": marked}).items():
            (tmp_path / f"{kind}.pdf").write_bytes(record)
            (tmp_path / f"{kind}, renewed.pdf").write_bytes(stamper.stamp(stamper.stamp(record)[0])[0])
    files = sorted(tmp_path.glob("*.pdf"))
    done = subprocess.run(
        ["verapdf", "-f", "3b", "--format", "text", "-v", *files], capture_output=True, text=True
    )
    assert [line.split()[0] for line in done.stdout.splitlines()] == ["PASS"] * len(files), done.stdout
