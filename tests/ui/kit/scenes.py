"""Synthetic values for the kit's widgets to show."""

from decimal import Decimal

import numpy as np

from floorapp.market.picture import Band, Level, Mark, Picture
from floorapp.market.times import MINUTE, SECOND, parse_time
from floorapp.rules.trace import Ask, Branch, Choice, Exhibit, Reading, Step

TRADED = parse_time("2004-06-08 10:15:00")
CENT = 10**7
FIRM = "<b>=1+1 Ünal & 株式会社"

RESTED = Ask(
    "error_rested",
    "Which came first?",
    "choice",
    (Choice("The wrong offer", "true"), Choice("The bid that it hit", "false")),
)
PRICE = Ask(
    "theoretical_price", "Set the price", "price", (Choice("1.60", "1.60", "The last narrow NBBO, 10:14:52"),)
)
VOLUME = Exhibit(
    "Volume",
    "Volume by exchange over the last two months",
    ("Exchange", "Contracts", "Share"),
    (("CBOE", "18,400", "46%"), ("ISE", "11,200", "28%"), ("PHLX", "6,400", "16%"), ("AMEX", "4,000", "10%")),
    marked=(0,),
    sums="CBOE leads with 18,400 of 40,000 contracts.",
    bars=(18400, 11200, 6400, 4000),
)


def band(label, count, cents=150, width=10, tick=5, seed=0):
    random = np.random.default_rng(seed)
    times = np.sort(random.integers(TRADED - 10 * MINUTE, TRADED + 10 * MINUTE, count))
    bids = (
        cents + tick * np.round(np.sin(np.cumsum(random.normal(0, 0.4, count))) * 1.4).astype(np.int64)
    ) * CENT
    return Band(label, times, bids, bids + width * CENT)


def picture(nbbo=None):
    return Picture(
        TRADED,
        TRADED - 10 * MINUTE,
        TRADED + 10 * MINUTE,
        nbbo or band("NBBO", 400),
        (band("CBOE", 200, 145, 20, seed=1), band("PHLX", 200, 140, 25, seed=2)),
        band("XYZ", 900, 2540, 2, 1, seed=3),
        (
            Level("Theoretical Price", Decimal("1.60"), "theoretical"),
            Level("Adjusted price", Decimal("1.60"), "adjusted"),
            Level("Error begins", Decimal("1.25"), "threshold"),
        ),
        (
            Mark("Sold 20 at 1.10", TRADED, Decimal("1.10"), "trade"),
            Mark("5 at 1.55", TRADED - 47 * SECOND, Decimal("1.55"), "neighbour"),
            Mark("10 at 1.50", TRADED + 71 * SECOND, Decimal("1.50"), "neighbour"),
        ),
    )


def steps(ask=RESTED, state="waiting"):
    return (
        Step("timely", "1092(e)(i)", "Was the request in time?", "yes", "Asked after 2:00 of 5:00."),
        Step(
            "price",
            "1092(b)(i)",
            "What is the Theoretical Price?",
            "1.60",
            "The last offer just before the trade on CBOE, which has the most volume.",
            figures=(("Leading exchange", "CBOE"), ("Its offer", "1.60"), ("Quoted at", "10:14:00 ET")),
            branches=(Branch("no quote", "officials set it"),),
            readings=(
                Reading("just prior", "A quote stamped with the trade's own time is not prior to it."),
            ),
            unchecked=("the two-month window",),
        ),
        Step("error", "1092(a)(i)", "Is it an Obvious Error?", "yes", "0.50 is at least 0.35.", holds=True),
        Step("halt", "1092(c)(iv)", "During a halt?", "no", "None was declared.", group="Other grounds"),
        Step(
            "no_bid",
            "1092(c)(ii)",
            "A no-bid series?",
            "",
            "No strikes.",
            "not tested",
            group="Other grounds",
        ),
        Step("parties", "1092(e)(ii)", "Who traded?", "two market makers", FIRM),
        Step("asked", "1092(e)(ii)(A)", "Which side rested?", "", "The tape cannot say.", state, asks=(ask,)),
        Step("remedy", "1092(e)(ii)", "What is the remedy?", "", "", "not reached"),
    )
