"""Seeded synthetic cases, thick with edges: ties, zero bids, withdrawals, and quotes at window ends."""

from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from floorapp.market.times import SECOND, iso
from floorapp.rules.request import Party, Role
from tests.rules.brief import limited, request, tape, trade, when

_SECONDS = (-3000, -400, -301, -241, -120, -60, -16, -11, -10, -5, -1, 0, 1, 5, 16, 119, 120, 301, 900)
_QUOTES = ("0 0.05", "0 0.05", "1.50 1.60", "1.55 1.70", "1.00 3.00", "3.00 3.20", "1.50 -", "- -")
_STOCK = ("27.00 27.02", "27.01 27.05", "27.00 27.02", "26.00 28.00", "25.00 25.30", "27.00 -")
_STRIKES = ("C25", "C22.5", "C20", "C30")
FINDINGS = {
    "leading_exchange": ("CBOE", "ISE", "AMEX"),
    "theoretical_price": ("0.00", "1.60", "9.00"),
    "adjusted_price": ("0.05", "1.45", "9.00"),
    "frozen_size": (0, 30),
    "blocked_update": ("Log 7",),
    "invalid_quotes": (("ISE",),),
    "primary": ("NYSE",),
    "claim": ("catastrophic",),
}


def stamp(seconds):
    return iso(when("10:15") + seconds * SECOND)


@dataclass(frozen=True)
class Scene:
    trades: tuple
    given: dict
    rows: dict  # no two rows of one stream share a stamp, so their order means nothing

    def request(self, rulebook):
        return request(rulebook, self.trades, exchange="PHLX", **self.given)

    def tape(self):
        return tape(**{kind: ";".join(rows) for kind, rows in self.rows.items()})

    def with_rows(self, **more):
        return replace(self, rows={kind: rows + more.get(kind, []) for kind, rows in self.rows.items()})


def scene(seed, count=None):
    dice = Random(seed)

    def stamps(most):
        return map(stamp, dice.sample(_SECONDS, dice.randint(0, most)))

    def party():
        one = Party(dice.choice([Role.MARKET_MAKER, Role.MARKET_MAKER, Role.CUSTOMER, Role.BROKER_DEALER]))
        return dice.choice([one, one, limited(one, "market"), limited(one, "1.50")])

    def ticket():
        return trade(
            dice.choice(["buy", "sell"]),
            Decimal(dice.choice(["0.05", "0.30", "1.00", "1.60", "4.00"])),
            dice.choice(["C25", "C25", "C25", "C30"]),
            time=stamp(dice.choice([0, 0, 1])),
            size=dice.choice([20, 20, 300]),
            buyer=party(),
            seller=party(),
            error_rested=dice.choice([None, True, False]),
            opened_at=dice.choice([None, stamp(-5)]),
            order_received=dice.choice([None, None, stamp(-10), stamp(-400)]),
        )

    exchanges = dice.sample(["CBOE", "ISE", "PHLX", "NBBO"], dice.randint(1, 4))
    shapes = dice.choice([_QUOTES, _QUOTES, _QUOTES[:1]])
    rows = {
        "quotes": [
            f"{time} {exchange} {dice.choice(shapes)} {series}"
            for series in _STRIKES
            for exchange in exchanges
            for time in stamps(6)
        ],
        "stock": [f"{time} {dice.choice(['NYSE', 'BSE'])} {dice.choice(_STOCK)}" for time in stamps(15)],
        "prints": [f"{time} {dice.choice(['27.01', '27.03', '35 cancelled'])}" for time in stamps(15)],
        "trades": [f"{time} 1.00 20 1.40 1.45" for time in stamps(dice.choice([0, 9]))],
        "volume": [
            f"2004-{dice.choice(['03-01', '04-07', '04-09', '06-07', '06-08'])} {name} {dice.choice([5, 9])}"
            for name in ("CBOE", "ISE", "PHLX")
        ],
    }
    given = {key: dice.choice(values) for key, values in FINDINGS.items() if dice.random() < 0.15}
    for key in ("underlying_print", "underlying_quote"):
        if dice.random() < 0.4:
            given[key] = stamp(dice.choice([-400, -120, -5, -1, 0]))
    return Scene(tuple(ticket() for _ in range(count or dice.randint(1, 3))), given, rows)
