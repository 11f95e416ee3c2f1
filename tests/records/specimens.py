"""Synthetic documents and keys."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from floorapp.market.picture import Band, Level, Mark, Picture
from floorapp.market.times import MINUTE, SECOND, parse_time
from floorapp.records import keys
from floorapp.records.document import (
    Chart,
    Document,
    Facts,
    Heading,
    Notice,
    Paragraph,
    Steps,
    Table,
    Tiles,
)
from floorapp.rules.trace import Reading, Step

AWKWARD = "<b>=1+1 Ünal 株式会社"
LONG_FIRM = "Firm B Worldwide Market Making and Derivatives Holdings, LLC"
TRADED = parse_time("2004-06-08 10:15:00")
NOW = TRADED + 12 * MINUTE
EVIDENCE = {"evidence.json": b'{"price": "1.10"}', f"{AWKWARD}.bin": bytes(range(256))}


def band(label, middle, half_spread, count=60):
    times = np.linspace(TRADED - 3 * MINUTE, TRADED + 2 * MINUTE, count).astype(np.int64)
    cents = middle + 5 * np.round(np.sin(np.arange(count) / 4)).astype(np.int64)
    return Band(label, times, (cents - half_spread) * 10**7, (cents + half_spread) * 10**7)


def picture(**changes):
    levels = (
        Level("Theoretical Price", Decimal("1.60"), "theoretical"),
        Level("Adjusted price", Decimal("1.60"), "adjusted"),
        Level("An error begins at or below", Decimal("1.25"), "threshold"),
    )
    marks = (
        Mark("This trade", TRADED, Decimal("1.10"), "trade"),
        Mark("5 at 1.55", TRADED - 40 * SECOND, Decimal("1.55"), "neighbour"),
        Mark("Cancelled", TRADED - 9 * SECOND, Decimal("25.02"), "cancelled", "underlying"),
    )
    span = (TRADED, TRADED - 2 * MINUTE, TRADED + 2 * MINUTE)
    return replace(Picture(*span, band("NBBO", 160, 10), (), band("XYZ", 2510, 2), levels, marks), **changes)


def document(**changes):
    step = Step(
        "error",
        "1092(a)(i)",
        "Is it an Obvious Error?",
        "yes",
        f"{AWKWARD} sold at 1.10, which is 0.50 below the Theoretical Price, and the rule needs 0.35.",
        figures=(("Distance", "0.50"), ("Minimum amount", "0.35")),
        readings=(Reading("Equal counts", "An amount equal to the minimum is an error."),),
        unchecked=("minimum amount",),
    )
    summary = (
        Facts((("Trade", "20 XYZ Jul 25 Call at 1.10"), ("Buyer", LONG_FIRM), ("Seller", AWKWARD))),
        Tiles((("Trade", "1.10"), ("Theoretical Price", "1.60"), ("Off by", "0.50"), ("Needs", "0.35"))),
        Chart(picture()),
        Notice("A party may ask for review until 10:42:00 ET."),
    )
    quotes = (("CBOE", "10:14:00", "1.50", "1.60", AWKWARD), ("ISE", "10:14:31", "1.45", "11.70", LONG_FIRM))
    body = (
        Heading("How the rule applies"),
        Steps((step, Step("print", "1092(c)(ii)(C)", "Was a print cancelled?", "", "", "not tested"))),
        Heading("Quotes"),
        Paragraph("These quotes are synthetic."),
        Table(("Exchange", "Time", "Bid", "Offer", "Firm"), quotes, marked=(0,)),
    )
    made = Document(
        "Obvious Error Ruling",
        "PHLX-2004-0001",
        "Example Options Exchange",
        "",
        "The sale of 20 XYZ Jul 25 Calls at 1.10 was an Obvious Error, and is adjusted to 1.60.",
        summary,
        ("Floor Official", "Floor Official"),
        body,
        NOW,
    )
    return replace(made, **changes)


def authority():
    return keys.create_authority("Example Options Exchange", "admin", NOW, keys.Cost.QUICK)


def official(issuer, name):
    return keys.unlock(keys.issue_key(issuer, "admin", name, "Floor Official", "secret", NOW), "secret")
