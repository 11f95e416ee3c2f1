"""The questions on a case, with the answers of the engine that rules real ones.

Which questions are asked depends on the rulebook and the ticket alone, so that none gives an answer away.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

from floorapp.cases.parameters import load_figures
from floorapp.desk.desk import Desk
from floorapp.desk.ruling.casework import open_case
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import BadInput
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.prices import show
from floorapp.market.tape import Tape
from floorapp.market.times import Instant, show_time
from floorapp.rules.determination import NEEDS, Determination, Undecided
from floorapp.rules.provisions.grounds import GROUP
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.rulebook import Clock
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.rules.trace import Step
from floorapp.training.marking.questions import (
    NONE,
    SIGNERS,
    YES_OR_NO,
    Kind,
    Question,
    deadline_words,
    read_ruling,
    yes_or_no,
)
from floorapp.training.scenarios.markets import decided
from floorapp.training.scenarios.scenario import Call, Incident

GROUND_NAMES = {
    "price": "Price",
    "frozen-size": "Frozen quote",
    "blocked-update": "Blocked update",
    "underlying-print": "Cancelled print",
    "underlying-quote": "Wide stock quote",
    "no-bid": "No bid",
    "below-parity": "Below parity",
    "halt": "Halt",
    "stop-order": "Stop order",
    "stock-leg": "Stock leg busted",
    "agreement": "Agreement",
}
_MOST_RULINGS = 4
_ALSO_BEHIND = {"theoretical-price": ("wide-quote",), "net-price": ("order",)}
_BEHIND_A_RULING = (
    *(
        "limit-state",
        "parties",
        "error-rested",
        "adjusted-price",
        "buyer-limit",
        "seller-limit",
        "stop-order",
    ),
    *("spread-market", "net-limit", "contra-limit", "order"),
)


@dataclass(frozen=True, eq=False)
class Worksheet:
    incident: Incident
    tape: Tape
    determinations: tuple[Determination, ...]

    @classmethod
    def of(cls, incident: Incident, tape: Tape) -> "Worksheet":
        found = decided(incident.established, tape)
        for each in found:
            if isinstance(each.outcome, Undecided):
                raise BadInput(
                    f"The case cannot be decided: it turns on {NEEDS[each.outcome.needs]}."
                    " Add a call that gives it."
                )
        rulings = zip(found, incident.panel, strict=False)
        return cls(incident, tape, tuple(_by_the_panel(incident, *pair) for pair in rulings) or found)

    def open_at(self, desk: Desk, actor: str) -> WorkedCase:
        return open_case(desk, actor, self.incident.ticket, self.tape)

    def after(self, calls: tuple[Call, ...]) -> tuple[Determination, ...]:
        """The ruling to sign, once the parties have made these calls."""
        request = self.incident.agreed(calls)
        return decided(request, self.tape) if request.agreement else self.determinations

    @cached_property
    def questions(self) -> tuple[Question, ...]:
        return (*self._tests(), *self._rulings(), *self._deadlines())

    def _steps(self, *keys: str, trade: int = 0) -> tuple[Step, ...]:
        steps = self.determinations[trade].steps
        return tuple(step for key in keys for step in steps if step.key == key)

    def _ask(self, key: str, prompt: str, kind: Kind, expected: str, *choices: tuple[str, str]) -> Question:
        reasons = self._steps(key, *_ALSO_BEHIND.get(key, ())) or self._steps("remedy")
        return Question(key, key, prompt, kind, expected, reasons, self.determinations[0].trade.day, choices)

    def _whether(self, key: str, prompt: str, holds: bool) -> Question:
        return self._ask(key, prompt, "choice", yes_or_no(holds), *YES_OR_NO)

    def _tests(self) -> Iterator[Question]:
        found, rule = self.determinations[0], RULEBOOKS[self.incident.rulebook]
        yield self._whether("timely", "Was review asked for in time?", found.timely)
        if rule.compares_with == "leader" and found.leader and (step := found.step("leader")):
            book = self.tape.book(found.trade.series, self.tape.day_of(found.trade.time))
            quoting = book.streams.keys() - {CONSOLIDATED}
            codes = ((code, code) for code in sorted({*quoting, found.leader}))
            yield self._ask("leader", step.question, "choice", found.leader, *codes)
        if found.theoretical_price is not None:
            least = NONE if found.minimum_amount is None else show(found.minimum_amount)
            price = show(found.theoretical_price)
            yield self._ask("theoretical-price", "What is the Theoretical Price?", "price", price)
            yield self._ask("minimum-amount", "What is the minimum amount?", "price", least)
            yield self._whether("price", "Is the price an error?", "price" in found.grounds)
        others = tuple(step for step in found.steps if step.group == GROUP and step.key in GROUND_NAMES)
        holding = ", ".join(step.key for step in others if step.holds) or NONE
        named = ((GROUND_NAMES[step.key], step.key) for step in others)
        yield replace(
            self._ask("grounds", "Which other grounds hold?", "several", holding, *named), steps=others
        )
        if found.order:
            prompt = "What was the order's net price, whether debit or credit?"
            yield self._ask("net-price", prompt, "price", show(abs(found.order.net_price)))
        if step := found.step("market-event"):
            yield self._whether("market-event", step.question, found.market_event)

    def asked_trades(self) -> list[int]:
        """All of a few trades; of many, the first, one of each outcome, and then the next in order."""
        names = [found.outcome.name for found in self.determinations]
        chosen = dict.fromkeys([*(names.index(name) for name in dict.fromkeys(names)), *range(len(names))])
        return sorted(list(chosen)[:_MOST_RULINGS])

    def _rulings(self) -> Iterator[Question]:
        for index in self.asked_trades():
            found = self.determinations[index]
            trade = found.trade
            which = f" of trade {index + 1} ({trade.size:,} at {show(trade.price)})"
            prompt = f"What does the rule require{which if len(self.determinations) > 1 else ''}?"
            yield replace(
                self._ask("outcome", prompt, "ruling", outcome_words(found.outcome, trade.size)),
                key=f"outcome-{index + 1}" if index else "outcome",
                steps=self._steps("remedy", *_BEHIND_A_RULING, trade=index),
                size=trade.size,
                trade=index,
            )
        most = max(range(len(self.determinations)), key=lambda at: self.determinations[at].officials or 0)
        count = str(self.determinations[most].officials)
        question = self._ask("signatures", "How many officials sign?", "choice", count, *SIGNERS)
        yield replace(question, steps=self._steps("signatures", trade=most))

    def _deadlines(self) -> Iterator[Question]:
        found, request = self.determinations[0], self.incident.established
        due, timeline, day = found.deadlines, request.timeline, found.trade.day

        def at(instant: Instant | None) -> str:
            return show_time(instant or 0, day).removesuffix(" ET")

        prompts: dict[Clock, str] = {
            "request": "Until when could review be asked for?",
            "agreement": f"If told at {at(self.incident.told)}, until when may they agree?",
            "remedy": f"If the error is found at {at(timeline.determined)}, when is the remedy due?",
            "review": f"If announced at {at(timeline.ruling_announced)}, until when may they appeal?",
        }
        for name, prompt in prompts.items():
            if (deadline := getattr(due, name)) is not None:
                question = self._ask(f"{name}-deadline", prompt, "deadline", deadline_words(deadline, day))
                yield replace(question, steps=(_deadline_step(self, name, prompt, question.expected),))
        if due.panel is not None:
            prompt = f"If appealed at {at(timeline.review_requested)}, on which day does the panel decide?"
            days = sorted({*(day + timedelta(days=ahead) for ahead in range(6)), due.panel})
            choices = ((f"{each:%a} {each.day} {each:%b}", each.isoformat()) for each in days)
            question = self._ask("panel-day", prompt, "choice", due.panel.isoformat(), *choices)
            yield replace(question, steps=(_deadline_step(self, "panel", prompt, question.expected),))

    def disagreements(self) -> list[str]:
        """Where the author's intended answer is not the engine's."""
        asked = {question.key: question for question in self.questions}
        final = self.after(self.incident.calls)[0]
        signed = outcome_words(final.outcome, final.trade.size)
        asked["signed"] = replace(asked["outcome"], prompt="Which ruling is signed?", expected=signed)
        return disagreements(asked, self.incident.answer)


def _by_the_panel(incident: Incident, found: Determination, ruling: str) -> Determination:
    """Where the panel went beyond what the rule computes, the official would have had to depart."""
    outcome, size, remedy = read_ruling(ruling, found.trade.size), found.trade.size, found.step("remedy")
    if outcome == found.outcome or remedy is None:
        return found
    because = (
        f'The rule computes "{outcome_words(found.outcome, size)}", and the panel decided'
        f' "{outcome_words(outcome, size)}". To rule so, depart from the rule and give the reason.'
    )
    steps = tuple(replace(step, because=because) if step is remedy else step for step in found.steps)
    return replace(found, outcome=outcome, steps=steps, officials=RULEBOOKS[incident.rulebook].to_depart)


def disagreements(asked: dict[str, Question], intended: dict[str, str]) -> list[str]:
    problems = []
    for key, answer in intended.items():
        if key not in asked:
            problems.append(f'The intended answer "{key}" answers no question on this case. Remove it.')
            continue
        question = asked[key]
        try:
            if question.read(answer) != question.expected:
                problems.append(
                    f'{question.prompt} You intend "{answer}", but the rule gives "{question.expected}".'
                    f" {question.steps[0].because}"
                )
        except BadInput as error:
            problems.append(f"{question.prompt} {error}")
    return problems


def _deadline_step(sheet: Worksheet, name: Clock, prompt: str, answer: str) -> Step:
    """The engine gives a deadline as an instant alone. This sets the figures that made it beside it."""
    found, figures = sheet.determinations[0], load_figures(sheet.incident.rulebook)
    if name == "request":
        return replace(next(step for step in found.steps if step.key == "timely"), answer=answer)
    used = [figures[key] for key in RULEBOOKS[figures.name].clocks[name]]
    because = " ".join(f"{figure.label}: {figure}." for figure in used)
    if any(figure.unit == "clock" for figure in used):
        because += " The next trading day passes over weekends and the exchange's holidays."
    return Step(f"{name}-deadline", used[0].cite, prompt, answer, because)
