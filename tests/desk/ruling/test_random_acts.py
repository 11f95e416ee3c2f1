"""Whatever is done to a case, in whatever order, a signed ruling is the rule's or a recorded departure."""

import random
from contextlib import suppress
from decimal import Decimal

import pytest

from floorapp.cases.log import acts
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework, signing
from floorapp.desk.ruling.deciding import decide_request
from floorapp.errors import FloorappError
from floorapp.market.times import MINUTE
from floorapp.rules.determination import Stands, Undecided
from floorapp.rules.request import PARTIES
from floorapp.rules.rulebooks import RULEBOOKS
from tests.desks import ADMIN, OFFICIALS, new_desk, open_case, passphrase

CASES = (
    "phlx-2004/who-was-first-is-missing",
    "phlx-2004/off-floor-has-15",
    "phlx-2004/a-second-late",
    "phlx-2004/phlx-leads-with-the-error",
    "phlx-2004/30-cents-stands",
    "pcx-2004/sell-adjusts-to-bid-less-15",
    "pcx-2003/firm-has-five-minutes",
    "harmonized-2022/customers-limit-is-missing",
)
ANSWERS = (
    ("error_rested", "true"),
    ("error_rested", "false"),
    ("error_rested", ""),
    ("theoretical_price", "1.70"),
    ("surveillance", "Analyst S"),
    ("late_excused", "The telephones were down"),
    ("unusual_market", "true"),
    ("buyer.limit", "2.00"),
    ("seller.limit", "market"),
    ("blocked_update", "Log 7"),
)


def random_act(chance, worked, now):
    parties = chance.choice([PARTIES, PARTIES, ("buyer",), ("seller",)])
    instead_of = acts.Computed.of(worked.rows[0].computed.outcome)
    choices = {
        acts.Answered(*chance.choice(ANSWERS)): 12,
        acts.Told(parties, chance.choice(["error", "error", "review", "ruling"]), now): 10,
        acts.Consented(parties, chance.choice(["bust", Decimal("1.45")]), now): 3,
        acts.Refusal(parties[0], now): 2,
        acts.Departed(
            0, instead_of, chance.choice(["bust", "stands", Decimal("1.40"), None]), "A reason."
        ): 2,
        acts.Noted("A note."): 1,
        acts.Withdrawn(now, "Settled."): 0.3,
    }
    return chance.choices(list(choices), list(choices.values()))[0]


def check_signed(worked, now):
    """Worked out afresh, with the signing conditions restated from the rules."""
    request, signers = worked.case.basis.request, worked.case.signed.officials
    (found,) = decide_request(request, worked.tape)
    departure = worked.rows[0].departure
    assert not isinstance(found.outcome, Undecided)
    assert not worked.case.withdrawn
    assert len(set(signers)) == len(signers)
    assert set(signers) <= set(OFFICIALS)
    if departure:
        assert departure in worked.case.every(acts.Departed)
        assert departure.instead_of == acts.Computed.of(found.outcome)
        return
    assert worked.rows[0].outcome == found.outcome
    assert len(signers) >= found.officials
    imposed = found.outcome != Stands() and "agreement" not in found.grounds
    if imposed and request.rulebook in ("phlx-2004", "pcx-2004") and request.timeline.refused is None:
        assert (
            now
            > request.timeline.parties_notified + (10 if found.trade.between_market_makers else 30) * MINUTE
        )


@pytest.mark.parametrize("seed", range(4))
def test_no_order_of_acts_signs_a_ruling_that_the_rule_does_not_allow(home, seed):
    chance, signed = random.Random(seed), 0
    with new_desk(home) as desk:
        roster.enrol(desk, ADMIN, "Analyst S", passphrase("Analyst S"), "surveillance")
        keys = [signing.unlock(desk, one, passphrase(one.name)) for one in desk.settings.serving()]
        for name in CASES:
            worked = open_case(desk, name)
            for _ in range(40):
                desk.clock.advance(chance.choice([0, 0, 1, 5, 10]) * MINUTE)
                with suppress(FloorappError):
                    roll = chance.random()
                    if roll < 0.15:
                        worked = signing.sign(
                            desk, worked, signing.draft(desk, worked), [chance.choice(keys)]
                        )
                    elif roll < 0.18:
                        worked = casework.change_rulebook(
                            desk, worked, OFFICIALS[0], chance.choice(list(RULEBOOKS))
                        )
                    else:
                        worked = casework.record(
                            desk, worked, OFFICIALS[0], random_act(chance, worked, desk.now())
                        )
                if worked.case.signed:
                    check_signed(casework.load(desk, worked.number), desk.now())
                    signed += 1
                    break
    assert signed >= 3
