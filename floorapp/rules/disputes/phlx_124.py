"""Phlx Rule 124(a), as amended in SR-Phlx-2003-68: agreement, then a vote, then a Floor Official."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from floorapp.rules.determination import NEEDS, Undecided
from floorapp.rules.disputes.dispute import Dispute, Hearing, Shortfall
from floorapp.rules.disputes.obvious_error import PRICE_TEST, ErrorTest
from floorapp.rules.disputes.official import CITE, RULING, OfficialsSteps, Settled, Waiting
from floorapp.rules.figures import Figures
from floorapp.rules.trace import Ask, Branch, Choice, Reading, Step

MOVE = "move"  # the key of the answer that takes a case to Rule 1092

_STAGES = {
    "agreement": "Did the members agree?",
    "vote": "Did a vote of the members settle it?",
    "ruling": RULING,
}
_VOTES = {
    "settled": "A vote settled it",
    "unsettled": "A vote was held, and did not settle it",
    "impracticable": "A vote was not practicable",
}
_ON_TO_A_RULING = Branch("no", "an official rules")
_SHORT = {
    "applies": "Rule 124 applies?",
    "agreement": "Members agreed?",
    "vote": "Settled by vote?",
    "ruling": "The ruling",
    "terms": "The terms",
    "rule-broken": "Rule broken",
    "reason": "The reason",
}
_NO_VOTE = ("No other member knows of the transaction.", "The members who know of it have left the crowd.")
_RECORDED = Reading(
    "Recording a settlement",
    "Members who agree or vote need no official. One Floor Official signs, only to record what they settled.",
)


@dataclass(frozen=True, slots=True)
class Decided:
    outcome: Settled | Waiting
    steps: tuple[Step, ...]
    officials: int | None
    unnamed: str = ""  # what the record should name and cannot yet


def decide(
    dispute: Dispute,
    hearing: Hearing,
    test: ErrorTest | None,
    found: Sequence[tuple[Shortfall, Step]],
    figures: Figures,
    surveillance: str | None = None,
) -> Decided:
    """`test` is `None` unless an option traded. `found` holds each replay's finding, with its step."""
    steps = [*(test.steps if test else ())]
    outcome: Settled | Waiting | None = rule_applies(dispute, test, steps)
    steps += (step for _, step in found)
    outcome = outcome or agreement(dispute, hearing, steps) or vote(dispute, hearing, steps)
    if outcome is None:
        official = OfficialsSteps(dispute, hearing, [shortfall for shortfall, _ in found], figures)
        outcome = official.rule()
        steps += official.steps
    steps += list(_passed_over(steps, outcome))
    steps = [replace(step, short=_SHORT.get(step.key, step.short)) for step in steps]
    if isinstance(outcome, Waiting):
        return Decided(outcome, tuple(steps), None)
    officials = figures["signatures.to_nullify" if outcome.outcome == "bust" else "signatures.to_rule"].count
    signed = signatures(dispute, outcome, officials)
    if test and test.price_set:
        officials = max(2, officials)
        signed = _with_a_price_set(replace(signed, answer=str(officials)), surveillance)
    unnamed = "who in Surveillance joined in" if signed.state == "waiting" else ""
    return Decided(outcome, (*steps, signed), officials, unnamed)


def rule_applies(dispute: Dispute, test: ErrorTest | None, steps: list[Step]) -> Waiting | None:
    """It does not apply to an options trade that is an Obvious Error."""
    step = Step("applies", CITE, "Does Rule 124(a) apply?", "yes", "")
    if test is None:
        what = "This is a stock" if dispute.floor == "equities" else "Nothing traded"
        steps.append(replace(step, because=f"{what}, and Rule 1092 takes only options trades."))
        return None
    if isinstance(test.holds, Undecided):
        because = "The Obvious Error test comes first."
        steps.append(replace(step, answer="unknown", because=because, state="not reached"))
        return Waiting(test.holds.needs, NEEDS[test.holds.needs])
    step = replace(step, readings=(PRICE_TEST,))
    if not test.holds:
        branches = (Branch("no", "Rule 1092"),)
        steps.append(replace(step, because="The trade is not an Obvious Error.", branches=branches))
        return None
    ask = Ask(
        MOVE, "The case keeps its number and its history", "choice", (Choice("Move to Rule 1092", "1092"),)
    )
    because = f"The trade is an Obvious Error, as an erroneous {test.trade.error}, so Rule 1092 governs it."
    steps.append(replace(step, answer="no", because=because, state="waiting", asks=(ask,)))
    return Waiting(MOVE, "to move to Rule 1092")


def agreement(dispute: Dispute, hearing: Hearing, steps: list[Step]) -> Settled | Waiting | None:
    """First, the members interested may settle it themselves."""
    choices = (Choice("They agreed", "reached"), Choice("They could not agree", "failed"))
    ask = Ask("agreement", "Ask the members interested", "choice", choices, hearing.agreement or "")
    step = Step(
        "agreement",
        CITE,
        _STAGES["agreement"],
        "official says",
        "Agreement comes first.",
        asks=(ask,),
        branches=(Branch("yes", "settled"), Branch("no", "a vote")),
    )
    if hearing.agreement is None:
        return _wait(steps, step, "whether the members agreed")
    if hearing.agreement == "failed":
        because = "The members interested could not agree."
        steps.append(replace(step, answer="no", because=because, branches=(Branch("yes", "settled"),)))
        return None
    terms = Ask("agreed_terms", "What did they agree?", "text", current=hearing.agreed_terms or "")
    step = replace(
        step, answer="yes", because="They agreed.", branches=(Branch("no", "a vote"),), asks=(terms, ask)
    )
    if hearing.agreed_terms is None:
        return _wait(steps, step, "the agreed terms")
    said = _ended(hearing.agreed_terms)
    steps.append(replace(step, because=f"They agreed: {said}", readings=(_RECORDED,)))
    return Settled("agreed", "as agreed", f"{dispute.subject} is settled by the members' agreement: {said}")


def vote(dispute: Dispute, hearing: Hearing, steps: list[Step]) -> Settled | Waiting | None:
    """Then, if practicable, the members who know of the transaction vote."""
    choices = tuple(Choice(words, name) for name, words in _VOTES.items())
    ask = Ask("vote", "Poll the members who know of it", "choice", choices, hearing.vote or "")
    because = "If it is practicable, the members who know of the transaction vote."
    step = Step(
        "vote",
        CITE,
        _STAGES["vote"],
        "official says",
        because,
        asks=(ask,),
        branches=(Branch("yes", "settled"), _ON_TO_A_RULING),
    )
    if hearing.vote is None:
        return _wait(steps, step, "the members' vote")
    step = replace(
        step, branches=(_ON_TO_A_RULING if hearing.vote == "settled" else Branch("yes", "settled"),)
    )
    if hearing.vote == "unsettled":
        steps.append(replace(step, answer="no", because=f"{_VOTES['unsettled']}."))
        return None
    if hearing.vote == "impracticable":
        usual = tuple(Choice(why, why) for why in _NO_VOTE)
        why = Ask("why_no_vote", "Why was a vote not practicable?", "text", usual, hearing.why_no_vote or "")
        step = replace(step, answer="passed over", because="The record must say why.", asks=(why, ask))
        if hearing.why_no_vote is None:
            return _wait(steps, step, "why no vote was held")
        steps.append(replace(step, because=f"{_VOTES['impracticable']}: {_ended(hearing.why_no_vote)}"))
        return None
    terms = Ask(
        "voted_terms", "What did they decide, and by what count?", "text", (), hearing.voted_terms or ""
    )
    step = replace(step, answer="yes", because=f"{_VOTES['settled']}.", asks=(terms, ask))
    if hearing.voted_terms is None:
        return _wait(steps, step, "what the members voted")
    said = _ended(hearing.voted_terms)
    steps.append(replace(step, because=f"They voted: {said}", readings=(_RECORDED,)))
    return Settled("voted", "as voted", f"{dispute.subject} is settled by the members' vote: {said}")


def signatures(dispute: Dispute, settled: Settled, officials: int) -> Step:
    """Two officials of the trade's own floor nullify it. One does the rest."""
    does = {"bust": "nullify a trade", "agreed": "records it", "voted": "records it"}.get(
        settled.outcome, "rules"
    )
    who = f"{officials} official{'s' * (officials > 1)} of the {dispute.floor} floor"
    return Step("signatures", CITE, "How many officials sign?", str(officials), f"{who} {does}.")


def _with_a_price_set(step: Step, surveillance: str | None) -> Step:
    """1092(b)(ii): the test rests on a price that only two officials and Surveillance can set."""
    ask = Ask("surveillance", "Who in Surveillance joined in?", "text", current=surveillance or "")
    because = (
        "Two Floor Officials set the Theoretical Price for the Obvious Error test, with"
        f" {surveillance or 'a person not yet named'} of Surveillance."
    )
    step = replace(step, cite=f"{CITE}, 1092(b)(ii)", because=because)
    return replace(step, asks=(ask,), state="answered" if surveillance else "waiting")


def _passed_over(taken: Sequence[Step], outcome: Settled | Waiting) -> Iterator[Step]:
    """Every stage is in the record, even one that was never needed."""
    for key, question in _STAGES.items():
        if any(step.key == key for step in taken):
            continue
        if isinstance(outcome, Waiting):
            yield Step(key, CITE, question, "not yet", f"First it needs {outcome.needs}.", "not reached")
        else:
            how = "agreement" if outcome.outcome == "agreed" else "vote"
            yield Step(key, CITE, question, "passed over", f"The members' {how} settled it.", "not tested")


def _wait(steps: list[Step], step: Step, needs: str) -> Waiting:
    steps.append(replace(step, state="waiting"))
    return Waiting(step.asks[0].key, needs)


def _ended(text: str) -> str:
    return text if text.endswith((".", "!", "?")) else f"{text}."
