"""A question put to a trainee, and the reading of an answer into the one spelling that is compared."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeAlias

from floorapp.errors import BadInput
from floorapp.market.prices import parse_price, show
from floorapp.market.times import Instant, day_of, parse_time, wall_time, whole_second
from floorapp.rules.determination import Adjust, Bust, Outcome, Stands
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.trace import Step

Kind: TypeAlias = Literal["choice", "several", "price", "ruling", "deadline"]

NONE = "none"
YES_OR_NO = (("Yes", "yes"), ("No", "no"))
SIGNERS = (("1", "1"), ("2", "2"))

# What results are kept by. The keys are a stored format.
TOPICS = {
    "timely": "In time?",
    "leader": "Leading exchange",
    "theoretical-price": "Theoretical Price",
    "minimum-amount": "Minimum amount",
    "price": "Price test",
    "grounds": "Other grounds",
    "market-event": "Market event",
    "net-price": "Net price",
    "replay": "What the system owed",
    "outcome": "Outcome",
    "adjusted-price": "Adjusted price",
    "signatures": "Signers",
    "request-deadline": "Deadline to ask",
    "agreement-deadline": "Deadline to agree",
    "remedy-deadline": "Deadline for the remedy",
    "review-deadline": "Deadline for review",
    "panel-day": "Day of the panel",
    "findings": "Findings recorded",
    "told": "Parties told of the error",
    "calls": "Consents and refusals logged",
    "signed": "Ruling signed",
    "announced": "Ruling announced",
}


@dataclass(frozen=True)
class Question:
    """`expected` is the engine's answer, and `steps` are its reasons."""

    key: str
    topic: str
    prompt: str
    kind: Kind
    expected: str
    steps: tuple[Step, ...]
    day: date  # a bare time falls on it
    choices: tuple[tuple[str, str], ...] = ()  # each a label and its value
    size: int = 0  # of the trade that a ruling is asked for
    trade: int = 0

    def read(self, text: str) -> str:
        """Raises `BadInput` if the text is no answer to this question."""
        text = " ".join(text.split())
        if not text:
            raise BadInput("Give an answer.")
        match self.kind:
            case "choice":
                return self._chosen(text)
            case "several":
                named = {self._chosen(word) for word in text.replace(",", " ").split() if word != NONE}
                return ", ".join(value for _, value in self.choices if value in named) or NONE
            case "price":
                return NONE if text.lower() == NONE else show(parse_price(text))
            case "ruling":
                return outcome_words(read_ruling(text, self.size), self.size)
            case "deadline":
                return deadline_words(parse_time(text, self.day), self.day)

    def _chosen(self, text: str) -> str:
        for _, value in self.choices:
            if value.lower() == text.lower():
                return value
        raise BadInput(f'"{text}" is not one of: {", ".join(value for _, value in self.choices)}.')


def yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def deadline_words(instant: Instant, on: date) -> str:
    """To the second, which is as close as anyone reads a clock."""
    wall = wall_time(whole_second(instant))
    return wall if day_of(instant) == on else f"{day_of(instant)} {wall}"


def read_ruling(text: str, size: int) -> Outcome:
    words = text.lower().strip()
    if words == "stands":
        return Stands()
    if adjusted := re.fullmatch(r"adjust to ?(.*)", words):
        if not adjusted[1]:
            raise BadInput("Give the adjusted price.")
        return Adjust(parse_price(adjusted[1]), size)
    if busted := re.fullmatch(r"bust(?: ([0-9][0-9,]{0,11})(?: of [0-9,]+)?)?", words):
        contracts = int(busted[1].replace(",", "")) if busted[1] else size
        if 0 < contracts <= size:
            return Bust(contracts)
    if words.startswith("bust"):
        raise BadInput(f"Give the contracts to bust, from 1 to {size:,}.")
    raise BadInput(f'"{text}" is not a ruling. Write "adjust to 1.60", "bust", "bust 40" or "stands".')
