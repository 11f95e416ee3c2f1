"""The Obvious Error rule of every US options exchange since 2015, cited as Phlx Options 3, Section 20."""

from dataclasses import replace
from functools import partial

from floorapp.rules.harmonized.complex_orders import decide_order
from floorapp.rules.harmonized.one_trade import decide
from floorapp.rules.harmonized.theoretical_price import measure
from floorapp.rules.provisions import grounds, timing
from floorapp.rules.rulebook import Rulebook

HARMONIZED_2022 = Rulebook(
    "harmonized-2022",
    partial(decide, customers_are_busted=False),
    measure,
    claims={"obvious": ("minimum.obvious",), "catastrophic": ("minimum.catastrophic",)},
    clocks={
        "request": ("notice.customer", "notice.other"),
        "agreement": ("agreement.by",),
        "review": timing.REVIEW,
    },
    grounds=(
        *("price", "halt", "underlying-print", "underlying-quote", "frozen-size", "blocked-update"),
        *("stop-order", "agreement"),
    ),
    findings=(
        *("late_excused", "theoretical_price", "invalid_quotes", "self_help", "halted", "limit_state"),
        *("triggered_by", "trigger_announced", "underlying_notice", "other_exchanges", *grounds.FINDINGS),
    ),
    compares_with="nbbo",
    looks_back="theoretical.look_back",
    decide_order=partial(decide_order, customers_are_busted=False),
)
HARMONIZED_2015 = replace(
    HARMONIZED_2022,
    name="harmonized-2015",
    decide=partial(decide, customers_are_busted=True),
    decide_order=partial(decide_order, customers_are_busted=True),
    adjusts="non-customers",
)
