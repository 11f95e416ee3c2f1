"""OCC By-Laws Article XVI, Sections 3(c) and 4: a yield-based Treasury option's multiplier and settlement."""

from decimal import Decimal

from floorapp.market.prices import Price, show
from floorapp.replay import readings
from floorapp.replay.log import Act, Fixed, Multiplier, Position, YieldSettings
from floorapp.replay.result import Exercise, Journal, Reason, Scene
from floorapp.rules.figures import Figures

ADJUSTMENT, FIXING, BY_EXCEPTION = "Article XVI, 3(c)", "Article XVI, 4(a)(2)", "Article XVI, 4"
LEFT_TO_OCC = "C"
NO_TEXT = (
    "The rule's text is not at hand. This follows the opening and the end of the order that approved it"
    " (SR-OCC-2004-11, Release 34-50895)."
)
NOT_FIXED = "The log fixes no settlement value, so no exercise was tested."
_METHODS = {
    "last-reported": "the last value reported before the disruption",
    "next-reported": "the next value reported after the disruption",
}


def settlement_amount(position: Position, value: Price, multiplier: int) -> Decimal:
    """Of one contract: how far it is in the money, times the multiplier."""
    ahead = value - position.strike if position.right == "C" else position.strike - value
    return max(ahead, Decimal(0)) * multiplier


class YieldOptions:
    def __init__(self, settings: YieldSettings, figures: Figures, journal: Journal) -> None:
        self.settings, self.figures, self.journal = settings, figures, journal
        self.multiplier = settings.multiplier
        self.scene = Scene(multiplier=self.multiplier)
        self.left: dict[str, int] = {}
        self.moves: list[tuple[str, int]] = []
        self._positions: dict[str, Position] = {}
        journal.warn(NO_TEXT)

    def apply(self, act: Act) -> bool:
        match act:
            case Position():
                self._positions[act.id] = act
                self._hold(act.id, act.contracts)
            case Multiplier():
                self._adjust(act.to)
            case Fixed():
                self._settle(act)
            case _:
                return False
        return True

    def _hold(self, name: str, contracts: int) -> None:
        self.moves.append((name, contracts - self.left.get(name, 0)))
        self.left[name] = contracts
        if not contracts:
            del self.left[name]

    def _adjust(self, new: int) -> None:
        """3(c): OCC may adjust the open positions when the exchange changes the multiplier."""
        old, self.multiplier, self.scene = self.multiplier, new, Scene(multiplier=new)
        for name, held in list(self.left.items()):
            contracts, over = divmod(held * old, new)
            become = "make no whole number" if over else f"become {contracts:,}"
            because = f"{name}: {held:,} at a multiplier of {old:,} {become} at {new:,}."
            if over:
                self.journal.manual[name] = LEFT_TO_OCC
                because += " The position is left to OCC."
            self._hold(name, 0 if over else contracts)
            self.journal.note(name, Reason(ADJUSTMENT, because, (readings.SAME_VALUE,)))

    def _settle(self, fixed: Fixed) -> None:
        """4(a)(2) and (3): a panel fixes the value, and its date says which options are exercised."""
        self.scene = Scene(multiplier=self.multiplier, settlement_value=fixed.value)
        method = _METHODS.get(fixed.method, f"the panel's own method: {fixed.method.rstrip('.')}")
        because = f"On {fixed.date} the adjustment panel fixed the value at {show(fixed.value)}, by {method}."
        self.journal.note(None, Reason(FIXING, because))
        least, rule = self._threshold(fixed)
        for name, held in list(self.left.items()):
            each = settlement_amount(self._positions[name], fixed.value, self.multiplier)
            worth = f"in the money by ${show(each)} a contract" if each else "not in the money"
            reason = Reason(rule.cite, f"{name} is {worth}. {rule.because}", rule.readings)
            if each and each >= least:
                self.journal.exercises.append(Exercise(self.journal.event, name, held, each * held, reason))
                self._hold(name, 0)
            else:
                self.journal.note(name, reason)

    def _threshold(self, fixed: Fixed) -> tuple[Decimal, Reason]:
        if self.settings.is_after_expiry(fixed.date):
            dollar = self.figures["deemed_exercised"]
            because = (
                "The value was fixed after the expiry, so exercise by exception does not apply. From"
                f" ${show(dollar.amount)} an option is deemed exercised, irrevocably."
            )
            return dollar.amount, Reason(dollar.cite, because, (readings.A_DOLLAR_A_CONTRACT,))
        least = self.settings.ordinary_threshold
        assert least is not None  # `validity` refuses a log that needs it and lacks it
        because = f"The value was fixed by the expiry, so the ordinary threshold of ${show(least)} decides."
        return least, Reason(BY_EXCEPTION, because)
