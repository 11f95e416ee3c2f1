"""The month's report: the rulings, the dollars that they moved, and the fees that they triggered."""

from collections import Counter, defaultdict
from decimal import Decimal

from floorapp.desk.spreadsheets import Cell, Table
from floorapp.store.entries import Summary

_FEES = {"claim_fee": "A catastrophic claim that failed", "appeal_fee": "An appeal that failed"}
_OUTCOMES = ("adjust", "bust", "stands")


class MonthlyReport:
    """A case counts in the month of its trade, as the officials ruled it."""

    def __init__(self) -> None:
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)
        self._dollars: dict[str, Decimal] = defaultdict(Decimal)
        self._charged: dict[str, Decimal] = defaultdict(Decimal)
        self._fees: list[tuple[Cell, ...]] = []

    def add(self, ruled: Summary) -> None:
        month, facts = f"{ruled.day:%Y-%m}", ruled.facts
        self._counts[month].update(("all", ruled.outcome, ruled.status))
        if facts.get("dollars") is None:
            self._counts[month]["unknown"] += 1
        else:
            self._dollars[month] += Decimal(str(facts["dollars"]))
        for key, words in _FEES.items():
            if facts.get(key):
                amount = Decimal(str(facts[key]))
                self._charged[month] += amount
                self._fees.append(
                    (month, ruled.number, str(facts.get(f"{key}_firm") or "Not named"), words, amount)
                )

    def tables(self) -> dict[str, Table]:
        """A dispute, or a case stored by the first release, has no dollars in the index."""
        headings = ("Month", "Rulings", "Adjusted", "Busted", "Stood", "Overturned", "Dollars moved")
        months = [
            (
                month,
                *(counts[name] for name in ("all", *_OUTCOMES, "overturned")),
                self._dollars.get(month),
                counts["unknown"],
                self._charged[month],
            )
            for month, counts in sorted(self._counts.items(), reverse=True)
        ]
        return {
            "Months": ((*headings, "Rulings not in that sum", "Fees"), months),
            "Fees": (("Month", "Case", "Firm", "For", "Fee"), self._fees),
        }
