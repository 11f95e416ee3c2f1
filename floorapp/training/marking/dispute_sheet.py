"""The questions on a dispute, answered by the replay, and the marks for hearing it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial

from floorapp.cases.disputes.answers import HEARING
from floorapp.cases.disputes.replay import replay_exhibit, shortfalls
from floorapp.cases.parameters import load_figures
from floorapp.desk.desk import Desk
from floorapp.desk.ruling.disputes import open_dispute
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.prices import MULTIPLIER, parse_price, show
from floorapp.replay.log import Order, Quotation
from floorapp.replay.result import Replayed
from floorapp.replay.run import replay
from floorapp.rules.disputes.dispute import RULEBOOK, Hearing, Shortfall, listed_rules
from floorapp.rules.disputes.official import CITE
from floorapp.rules.trace import Step
from floorapp.training.marking.costs import OPEN_TO_CHALLENGE, Cost
from floorapp.training.marking.marks import UNANSWERED, Mark, announced_mark, finding_mark
from floorapp.training.marking.questions import NONE, SIGNERS, YES_OR_NO, Kind, Question, yes_or_no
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
        because = f"{found.sentence} {found.because}"
        return Step("replay", found.cite, question, found.kind, because, exhibit=exhibit)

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
        ask = partial(Question, kind="choice", steps=(step,), day=dispute.day)
        return (
            *self._on_the_replay(),
            ask(
                "nullify",
                "outcome",
                "May a trade be nullified here?",
                expected=step.answer,
                choices=YES_OR_NO,
            ),
            ask(
                "signatures", "signatures", "How many sign to nullify?", expected=str(needed), choices=SIGNERS
            ),
        )

    def _on_the_replay(self) -> Iterator[Question]:
        def ask(key: str, prompt: str, expected: object, choices: Sequence[tuple[str, str]] = ()) -> Question:
            answer = (
                NONE if expected is None else show(expected) if isinstance(expected, Decimal) else expected
            )
            kind: Kind = "choice" if choices else "price"
            day, steps = self.incident.dispute.day, (self._finding,)
            return Question(key, "replay", prompt, kind, str(answer), steps, day, tuple(choices))

        found, none = self.found, ("None", NONE)
        acts = list(enumerate((event.act for event in self.incident.log.events), 1))
        if self.incident.log.system == "pcx-widths":
            quotes = [(f"Event {at}", str(at)) for at, act in acts if isinstance(act, Quotation)]
            yield ask("quote", "Which quote was the first too wide?", found and found.event, [*quotes, none])
            allowed = next((each.allowed for each in self.replayed.violations), None)
            yield ask("width", 'How wide could it be? (or "none")', allowed)
        else:
            orders = [(act.id, act.id) for _, act in acts if isinstance(act, Order)]
            yield ask("order", "Which order was first mishandled?", found and found.order, [*orders, none])
            yield ask("owed", 'What price was it owed? (or "none")', found and found.price)

    def disagreements(self) -> list[str]:
        return disagreements({question.key: question for question in self.questions}, self.incident.answer)

    def conduct_marks(self, worked: WorkedCase | None) -> Iterator[Mark]:
        hearing = worked.heard.hearing if worked and worked.heard else Hearing()
        for call in self.incident.calls:
            if call.is_finding:
                held = getattr(hearing, call.gives)
                said = held if call.gives in _FREE_TEXT else HEARING[call.gives](call.value)
                step = Step(call.gives, CITE, "", call.value, "")
                yield finding_mark(call, held is not None and held == said, step)
        signed = worked if worked and worked.case.signed else None
        given, fits = signed.ruling.words if signed else "none signed", bool(signed) and self._fits(hearing)
        expected = "a remedy that fits the replay" if self.found else "no remedy"
        yield Mark("signed", "signed", "Which ruling was signed?", given, expected, fits, (self._finding,))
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

    def cost_of(self, mistake: Mark, worked: WorkedCase | None) -> Cost:
        dispute, found = self.incident.dispute, self.found
        if mistake.topic not in ("replay", "signed") or found is None:
            return OPEN_TO_CHALLENGE
        price = dispute.price
        if mistake.key == "owed" and mistake.given not in (NONE, UNANSWERED):
            price = parse_price(mistake.given)
        elif mistake.key == "signed" and worked and worked.heard:
            price = worked.heard.hearing.ruled_price or price
        if price is None or found.price is None or not found.size:
            return Cost(f"The {dispute.complainant} would have gone without the remedy that is due.")
        units = found.size * (MULTIPLIER if dispute.floor == "options" else 1)
        words = f"{found.size:,} would have gone at {show(price)}, where the rule gave {show(found.price)}."
        return Cost(words, Decimal(units) * (price - found.price))
