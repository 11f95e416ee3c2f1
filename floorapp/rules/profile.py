"""What differs from one exchange to the next under the rule that they share."""

from dataclasses import dataclass, field
from datetime import time
from decimal import Decimal
from typing import Literal, TypeAlias

Outcry: TypeAlias = Literal["covered", "not known", "electronic only"]

LABELS = {
    "name": "The exchange's name",
    "rule": "The rule",
    "cite": "How a citation begins",
    "panel": "Who hears an appeal",
    "appeal_fee": "Fee for an appeal that fails",
    "catastrophic_fee": "Fee for a catastrophic claim that fails",
    "outcry": "Price tests in open outcry",
}


@dataclass(frozen=True, slots=True)
class Profile:
    code: str
    name: str
    rule: str  # Options 3, Section 20
    cite: str  # 20, as in 20(c)(2)
    panel: str
    appeal_fee: Decimal | None = None  # none is known
    catastrophic_fee: Decimal | None = None
    outcry: Outcry = "not known"
    late_closes: dict[str, time] = field(default_factory=dict)  # by class, over the list that all share
    source: str = ""
    unchecked: tuple[str, ...] = ()  # the fields that nobody has compared with the exchange's rulebook

    def shown(self, key: str) -> str:
        value = getattr(self, key)
        return "none known" if value is None else f"${value:,}" if isinstance(value, Decimal) else str(value)

    def marked(self, key: str) -> tuple[str, ...]:
        """For a step's `unchecked`."""
        return (f"{LABELS[key]}, {self.name} {self.rule}",) if key in self.unchecked else ()
