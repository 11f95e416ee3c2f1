"""A signed ruling as its record holds it. It is a fact: no later wording or logic changes it."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from floorapp.rules.trace import Step

# The outcome of one trade, as a verdict spells it. Deadlines are left out: they move when a ruling is told.
_OUTCOME = (
    *("outcome", "adjusted_price", "contracts", "departure", "terms", "rule_broken"),
    *("grounds", "timely", "theoretical_price", "minimum_amount", "officials"),
)


def outcomes(verdict: Mapping[str, Any]) -> list[list[Any]]:
    """What is hashed and compared. A new key or a reworded sentence changes none of it."""
    return [[trade.get(key) for key in _OUTCOME] for trade in verdict["trades"]]


def digest(verdict: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(outcomes(verdict), sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True, slots=True)
class SignedRuling:
    verdict: dict[str, Any]
    sentence: str
    warnings: tuple[str, ...]
    remarks: tuple[str, ...]
    traces: Sequence[Mapping[str, Any]]  # the steps and warnings of the first trades

    @classmethod
    def of(cls, evidence: Mapping[str, Any]) -> "SignedRuling":
        warnings, remarks = tuple(evidence["warnings"]), tuple(evidence.get("remarks", ()))
        return cls(evidence["verdict"], evidence["ruling"], warnings, remarks, evidence["result"]["trades"])

    def steps(self, trade: int, reworked: Sequence[Step]) -> tuple[Step, ...]:
        """In the words that were signed. `reworked` lends them their exhibits, which no record keeps."""
        if trade >= len(self.traces):
            return tuple(reworked)
        by_key = {step.key: step for step in reworked}
        return tuple(
            replace(
                by_key.get(step["key"]) or Step(step["key"], "", "", "", ""),
                **{name: step[name] for name in ("cite", "question", "answer", "because", "state")},
                figures=tuple(step["figures"].items()),
                unchecked=tuple(step["unchecked"]),
            )
            for step in self.traces[trade]["steps"]
        )
