"""The questions on a dispute, answered by the replay, and the marks for hearing it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial

from floorapp.cases.disputes.answers import HEARING
from floorapp.cases.disputes.replay import replay_exhibit, shortfalls
from floorapp.cases.parameters import load_figures
from floorapp.desk.desk import Desk
from floorapp.desk.ruling.disputes import open_dispute
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.prices import MULTIPLIER, Price, parse_price, show
from floorapp.replay.log import Order, Quotation
from floorapp.replay.result import Replayed
from floorapp.replay.run import replay
from floorapp.rules.disputes.dispute import RULEBOOK, Hearing, Shortfall, listed_rules
from floorapp.rules.disputes.official import CITE
from floorapp.rules.trace import Step
from floorapp.training.marking.costs import Cost
from floorapp.training.marking.marks import UNANSWERED, Mark, announced_mark
from floorapp.training.marking.questions import NONE, YES_OR_NO, Kind, Question, yes_or_no
from floorapp.training.marking.worksheet import disagreements
from floorapp.training.scenarios.scenario import Complaint

_FREE_TEXT = ("agreed_terms", "voted_terms", "why_no_vote")


@dataclass(frozen=True, eq=False)
class DisputeSheet:
    """The case rests on the replay's first finding, if it has any."""

    incident: Complaint
    replayed: Replayed
    found: Shortfall | None

    @classmethod
    def of(cls, complaint: Complaint) -> "DisputeSheet":
        replayed = replay(complaint.log, load_figures(complaint.log.system))
        return cls(complaint, replayed, next(iter(shortfalls(replayed)), None))

    def open_at(self, desk: Desk, actor: str) -> WorkedCase:
        findings = [(self.incident.log, self.found)] if self.found else []
        return open_dispute(desk, actor, self.incident.dispute, self.incident.begins, findings)

    @cached_property
    def _finding(self) -> Step:
        found, question = self.found, "What does the replay show?"
        if found is None:
            return Step("replay", CITE, question, "nothing", "The log shows just what the rule required.")
        exhibit = partial(replay_exhibit, self.replayed, found, "Replay")
        return Step(
            "replay", found.cite, question, found.kind, f"{found.sentence} {found.because}", exhibit=exhibit
        )

    def _ask(
        self,
        key: str,
        topic: str,
        prompt: str,
        kind: Kind,
        expected: str,
        *choices: tuple[str, str],
        step: Step,
    ) -> Question:
        return Question(key, topic, prompt, kind, expected, (step,), self.incident.dispute.day, choices)

    @cached_property
    def questions(self) -> tuple[Question, ...]:
        dispute, figures = self.incident.dispute, load_figures(RULEBOOK)
        listed, needed = listed_rules(figures, dispute.floor), figures["signatures.to_nullify"]
        possible = dispute.traded and self.found is not None and self.found.rule in listed
        because = (
            f"Only a trade can be nullified, by {needed} officials of its own floor, and only if it broke"
            f" one of these rules: {', '.join(listed)}."
        )
        step = Step("nullify", needed.cite, "May it be nullified?", yes_or_no(possible), because)
        counts = ("1", "1"), ("2", "2")
        return (
            *self._on_the_replay(),
            self._ask(
                "nullify",
                "outcome",
                "May a trade be nullified here?",
                "choice",
                step.answer,
                *YES_OR_NO,
                step=step,
            ),
            self._ask(
                "signatures",
                "signatures",
                "How many sign a nullification?",
                "choice",
                str(needed),
                *counts,
                step=step,
            ),
        )

    def _on_the_replay(self) -> Iterator[Question]:
        ask, found = partial(self._ask, step=self._finding), self.found
        acts = list(enumerate((event.act for event in self.incident.log.events), 1))
        if self.incident.log.system == "pcx-widths":
            quotes = [(f"Event {at}", str(at)) for at, act in acts if isinstance(act, Quotation)]
            first = str(found.event) if found else NONE
            yield ask(
                "quote",
                "replay",
                "Which quote was the first too wide?",
                "choice",
                first,
                *quotes,
                ("None", NONE),
            )
            allowed = show(self.replayed.violations[0].allowed) if self.replayed.violations else NONE
            yield ask("width", "replay", 'How wide could it be? (or "none")', "price", allowed)
            return
        orders = [(act.id, act.id) for _, act in acts if isinstance(act, Order)]
        first = found.order if found else NONE
        yield ask(
            "order", "replay", "Which order was first mishandled?", "choice", first, *orders, ("None", NONE)
        )
        owed = NONE if found is None or found.price is None else show(found.price)
        yield ask("owed", "replay", 'What price was it owed? (or "none")', "price", owed)

    def disagreements(self) -> list[str]:
        return disagreements({question.key: question for question in self.questions}, self.incident.answer)

    def conduct_marks(self, worked: WorkedCase | None) -> Iterator[Mark]:
        hearing = worked.heard.hearing if worked and worked.heard else Hearing()
        for call in self.incident.calls:
            if call.is_finding:
                held = getattr(hearing, call.gives)
                right = (
                    held is not None if call.gives in _FREE_TEXT else held == HEARING[call.gives](call.value)
                )
                prompt = f"Was the stage recorded ({call.gives.replace('_', ' ')})?"
                because = f'The record must show each stage. The call said: "{call.says}"'
                steps = (Step(call.gives, CITE, prompt, call.value, because),)
                given = "recorded" if right else "missing or wrong"
                yield Mark(f"finding-{call.gives}", "findings", prompt, given, "recorded", right, steps)
        signed = worked if worked and worked.case.signed else None
        yield Mark(
            "signed",
            "signed",
            "Which ruling was signed?",
            signed.ruling.words if signed else "none signed",
            "a remedy that fits the replay" if self.found else "no remedy",
            signed is not None and self._fits(hearing),
            (self._finding,),
        )
        yield announced_mark(signed, CITE)

    def _fits(self, hearing: Hearing) -> bool:
        """The course is the official's to choose, so any that answers the replay's finding is right."""
        if hearing.ruling is None:
            return True  # the members settled it
        if self.found is None or hearing.ruling == "stands":
            return self.found is None and hearing.ruling == "stands"
        if hearing.ruling == "nullify":
            return hearing.rule_broken == self.found.rule
        return self.found.price in (None, hearing.ruled_price)

    def cost_of(self, mistake: Mark, answers: Mapping[str, str], worked: WorkedCase | None) -> Cost:
        dispute, found = self.incident.dispute, self.found
        if mistake.topic not in ("replay", "signed") or found is None:
            return Cost("No money moves by this, but it leaves the ruling open to challenge by either party.")
        price = self._price_left(mistake, answers, worked)
        if price is None or found.price is None or not found.size:
            return Cost(
                f"The {dispute.complainant} would have gone without the remedy that the replay shows due."
            )
        units = found.size * (MULTIPLIER if dispute.floor == "options" else 1)
        words = f"{found.size:,} would have gone at {show(price)}, where the rule gave {show(found.price)}."
        return Cost(words, Decimal(units) * (price - found.price))

    def _price_left(
        self, mistake: Mark, answers: Mapping[str, str], worked: WorkedCase | None
    ) -> Price | None:
        if mistake.key == "owed" and mistake.given not in (NONE, UNANSWERED):
            return parse_price(answers["owed"])
        ruled = (
            worked.heard.hearing.ruled_price if mistake.key == "signed" and worked and worked.heard else None
        )
        return ruled or self.incident.dispute.price
