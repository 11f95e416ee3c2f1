"""The fees that an exchange charges for a claim or an appeal that fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from floorapp.market.prices import dollars
from floorapp.rules.determination import Determination, Outcome, Stands
from floorapp.rules.figures import Figures
from floorapp.rules.request import PartyName, Request


@dataclass(frozen=True, slots=True)
class Fee:
    kind: Literal["catastrophic", "appeal"]
    amount: Decimal
    payer: PartyName | None
    checked: bool  # against the exchange's own rulebook

    def __str__(self) -> str:
        what = "An appeal" if self.kind == "appeal" else "A catastrophic claim"
        payer = f"the {self.payer}" if self.payer else "the party that makes it"
        return (
            f"{what} that fails costs {payer} a fee of {dollars(self.amount)}{'' if self.checked else ' †'}."
        )


def for_claim(
    request: Request,
    figures: Figures,
    determinations: Sequence[Determination],
    outcomes: Sequence[Outcome] | None = None,
) -> Fee | None:
    """One fee, where a party's claim was tested and no trade was a Catastrophic Error.

    `outcomes` are the officials', where they depart from the rule's.
    """
    profile, claimed = figures.profile, [found for found in determinations if found.trade.claimed]
    if request.claim != "catastrophic" or not claimed or profile is None or not profile.catastrophic_fee:
        return None
    asker = request.asker(claimed[0].trade)
    all_stand = all(one == Stands() for one in outcomes or [found.outcome for found in determinations])
    if asker == "official" or not all_stand or not all(found.found_no_error for found in claimed):
        return None
    return Fee("catastrophic", profile.catastrophic_fee, asker, "catastrophic_fee" not in profile.unchecked)


def for_appeal(figures: Figures, appellant: PartyName | None = None) -> Fee | None:
    """What an appeal costs if it fails."""
    if (profile := figures.profile) is None or not profile.appeal_fee:
        return None
    return Fee("appeal", profile.appeal_fee, appellant, "appeal_fee" not in profile.unchecked)
