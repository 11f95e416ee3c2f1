"""The second paragraph of Phlx Rule 124(a): what a Floor Official may do about a dispute."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from floorapp.market.prices import show
from floorapp.rules.disputes.dispute import Action, Dispute, Hearing, Shortfall, listed_rules
from floorapp.rules.figures import Figures
from floorapp.rules.request import PARTIES, PartyName
from floorapp.rules.trace import Ask, Branch, Choice, Step

CITE = "124(a)"
RULING = "What does the official rule?"


@dataclass(frozen=True, slots=True)
class Settled:
    outcome: str  # agreed, voted, execute, adjust, stands or bust
    words: str
    sentence: str


@dataclass(frozen=True, slots=True)
class Waiting:
    key: str
    needs: str


def actions(dispute: Dispute) -> dict[Action, str]:
    """Only a trade can be adjusted or nullified."""
    if not dispute.traded:
        return {"execute": "Direct an execution", "stands": "Deny the complaint"}
    return {
        "execute": "Direct an execution",
        "adjust": "Adjust the terms or the participants",
        "stands": "Let the trade stand",
        "nullify": "Nullify the trade",
    }


class OfficialsSteps:
    """Adds the official's steps to `steps`."""

    def __init__(
        self, dispute: Dispute, hearing: Hearing, found: Sequence[Shortfall], figures: Figures
    ) -> None:
        self.dispute, self.hearing, self.found, self.figures = dispute, hearing, found, figures
        self.steps: list[Step] = []

    def rule(self) -> Settled | Waiting:
        offered, action = actions(self.dispute), self.hearing.ruling
        choices = tuple(Choice(words, name) for name, words in offered.items())
        ask = Ask("ruling", "Choose the fairest course", "choice", choices, action or "")
        because = "Neither agreement nor a vote settled it, so a Floor Official does what is fairest to all."
        step = Step("ruling", CITE, RULING, "official says", because, asks=(ask,))
        if action is None or action not in offered:
            return self._wait(step, "the official's ruling")
        others = tuple(Branch(name, words.lower()) for name, words in offered.items() if name != action)
        self.steps.append(replace(step, answer=action, branches=others))
        ways = {"execute": self._execute, "adjust": self._adjust, "nullify": self._nullify}
        settled = ways.get(action, self._stands)()
        return settled if isinstance(settled, Waiting) else self._reason() or settled

    def _wait(self, step: Step, needs: str) -> Waiting:
        self.steps.append(replace(step, state="waiting"))
        return Waiting(step.asks[0].key, needs)

    def _terms_asks(self) -> dict[str, Ask]:
        hearing, dispute = self.hearing, self.dispute
        prices = {show(one.price): one.cite for one in self.found if one.price is not None}
        sizes = {str(one.size): "The replay's finding" for one in self.found if one.size}
        if hearing.ruling == "execute" and dispute.size:
            sizes.setdefault(str(dispute.size), "The complaint")
        if hearing.ruling == "adjust" and dispute.price is not None:
            prices.pop(show(dispute.price), None)
            sizes.pop(str(dispute.size), None)
        asks = (
            Ask(
                "ruled_price",
                "The price",
                "price",
                tuple(Choice(price, price, f"The replay, under {cite}") for price, cite in prices.items()),
                "" if hearing.ruled_price is None else show(hearing.ruled_price),
            ),
            Ask(
                "ruled_size",
                "The size",
                "count",
                tuple(Choice(f"{int(size):,}", size, source) for size, source in sizes.items()),
                str(hearing.ruled_size or ""),
            ),
            Ask("ruled_buyer", "Another firm as the buyer", "text", current=hearing.ruled_buyer or ""),
            Ask("ruled_seller", "Another firm as the seller", "text", current=hearing.ruled_seller or ""),
        )
        return {ask.key: ask for ask in asks}

    def _ruled(self, name: PartyName) -> str | None:
        return self.hearing.ruled_buyer if name == "buyer" else self.hearing.ruled_seller

    def _execute(self) -> Settled | Waiting:
        asks, price, size = self._terms_asks(), self.hearing.ruled_price, self.hearing.ruled_size
        step = Step("terms", CITE, "On what terms?", "official says", "An execution has a price and a size.")
        if price is None or size is None:
            first, what = ("ruled_price", "price") if price is None else ("ruled_size", "size")
            return self._wait(
                replace(step, asks=(asks.pop(first), *asks.values())), f"the execution's {what}"
            )
        buyer, seller = (self._ruled(name) or self.dispute.party(name) for name in PARTIES)
        terms = f"{size:,} at {show(price)}"
        deal = f"{size:,} {self.dispute.label} at {show(price)}, bought by {buyer} from {seller}"
        self.steps.append(replace(step, answer=terms, because=f"{deal}.", asks=tuple(asks.values())))
        return Settled("execute", f"execute {terms}", f"An execution is directed: {deal}.")

    def _adjust(self) -> Settled | Waiting:
        hearing, dispute = self.hearing, self.dispute
        changes = {}
        if hearing.ruled_price is not None and hearing.ruled_price != dispute.price:
            changes["price"] = show(hearing.ruled_price)
        if hearing.ruled_size is not None and hearing.ruled_size != dispute.size:
            changes["size"] = f"{hearing.ruled_size:,}"
        for name in PARTIES:
            if (firm := self._ruled(name)) and firm != dispute.party(name).firm:
                changes[name] = firm
        because = "Change the price, the size, a participant, or several of them."
        asks = tuple(self._terms_asks().values())
        step = Step("terms", CITE, "What is adjusted?", "official says", because, asks=asks)
        if not changes:
            return self._wait(step, "a changed term or participant")
        said = " and ".join(f"the {what} becomes {value}" for what, value in changes.items())
        self.steps.append(replace(step, answer=", ".join(changes), because=f"{said[0].upper()}{said[1:]}."))
        words = f"to {changes['price']}" if changes.keys() == {"price"} else f"the {', '.join(changes)}"
        return Settled("adjust", f"adjust {words}", f"{dispute.subject} is adjusted: {said.rstrip('.')}.")

    def _stands(self) -> Settled:
        if self.dispute.traded:
            return Settled("stands", "stands", f"{self.dispute.subject} stands.")
        return Settled("stands", "deny", f"{self.dispute.subject} is denied, and no execution is directed.")

    def _nullify(self) -> Settled | Waiting:
        """Only for a breach of a rule that is listed for the trade's own floor."""
        floor, broken = self.dispute.floor, self.hearing.rule_broken
        listed, shown = listed_rules(self.figures, floor), {one.rule for one in self.found}
        choices = tuple(
            Choice(f"Rule {number}: {listed[number]}", number, "The replay's finding" * (number in shown))
            for number in sorted(listed, key=lambda number: number not in shown)
        )
        ask = Ask("rule_broken", "Name the rule that the trade broke", "choice", choices, broken or "")
        because = f"A trade of the {floor} floor is nullified only if it broke Rule {_either(list(listed))}."
        step = Step(
            "rule-broken", CITE, "Which listed rule was broken?", "official says", because, asks=(ask,)
        )
        if broken not in listed:
            return self._wait(step, "the listed rule that was broken")
        rule = f"Rule {broken} ({listed[broken]})"
        self.steps.append(
            replace(
                step, answer=f"Rule {broken}", because=f"The officials find that it broke {rule}. {because}"
            )
        )
        return Settled("bust", "nullify", f"{self.dispute.subject} is nullified, because it broke {rule}.")

    def _reason(self) -> Waiting | None:
        reason = self.hearing.reason
        choices = tuple(
            Choice(one.sentence, one.sentence, f"The replay, under {one.cite}")
            for one in self.found
            if self.hearing.ruling != "stands"
        )
        ask = Ask("reason", "Give the reason for the ruling", "text", choices, reason or "")
        step = Step(
            "reason", CITE, "Why is that fairest?", "official says", "The record gives it.", asks=(ask,)
        )
        if reason is None:
            return self._wait(step, "the reason for the ruling")
        self.steps.append(replace(step, answer="reason given", because=reason))
        return None


def _either(numbers: list[str]) -> str:
    return f"{', '.join(numbers[:-1])} or {numbers[-1]}"
