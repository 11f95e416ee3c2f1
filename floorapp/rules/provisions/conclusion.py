"""The closing of an inquiry into a determination."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from floorapp.rules.determination import NEEDS, Deadlines, Determination, Undecided
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import cautions
from floorapp.rules.provisions.price_test import Measure, Yardstick
from floorapp.rules.provisions.remedies import Remedy, Signatures, grounds_found, outcome_words
from floorapp.rules.provisions.timing import Notice
from floorapp.rules.trace import Ask, Branch, Step


def conclude(
    inquiry: Inquiry,
    notice: Notice,
    measure: Measure | None,
    remedy: Remedy,
    signed: Signatures,
    deadlines: Deadlines,
    *,
    awaits_agreement: bool = False,
    review: tuple[Step, ...] = (),
) -> Determination:
    outcome, grounds = remedy.outcome, grounds_found(inquiry)
    needed = outcome.needs if isinstance(outcome, Undecided) else None
    multiplier = inquiry.figures.multiplier(inquiry.trade)
    ruling = Step(
        "remedy",
        remedy.cite,
        "What does the rule require?",
        outcome_words(outcome, inquiry.trade.size),
        f"It turns on {NEEDS[needed]}." if needed else remedy.because,
        "not reached" if needed else "answered",
        readings=remedy.readings,
        unchecked=unchecked(*remedy.used),
        asks=(Ask("multiplier", "The contract's multiplier", "count", current=str(multiplier)),),
    )
    if notice.heard and not needed and measure:
        inquiry.warn_of_unused_prices()
    cautions.warn_of_the_ticket(inquiry)
    cautions.warn_of_the_findings(inquiry)
    cautions.warn_of_the_data(inquiry)
    tested = _with_true_branches(inquiry.settled_steps(needed), notice, remedy, grounds)
    steps = (*tested, ruling, *review, signed.step)
    if pasted := inquiry.figures.paragraphs:
        steps = tuple(replace(step, paragraph=pasted.get(step.cite, "")) for step in steps)
    known = measure if isinstance(measure, Yardstick) else None
    return Determination(
        trade=inquiry.trade,
        outcome=outcome,
        grounds=grounds,
        timely=notice.timely,
        theoretical_price=known.theoretical_price if known else None,
        minimum_amount=known.minimum_amount if known else None,
        officials=signed.count,
        deadlines=deadlines,
        steps=steps,
        warnings=tuple(inquiry.warnings),
        awaits_agreement=awaits_agreement,
        leader=inquiry.leader,
        with_surveillance=signed.surveillance is not None,
        reason=ruling.because,
        multiplier=multiplier,
        review_due=deadlines.review,
    )


def _with_true_branches(
    steps: Iterable[Step], notice: Notice, remedy: Remedy, grounds: tuple[str, ...]
) -> Iterator[Step]:
    """A step cannot know where its other branch leads until the rest are answered."""
    deciding = remedy.settled_by or ("" if notice.heard else "timely")
    for step in steps:
        branches = step.branches
        if step.holds and step.key != "agreement":
            branches = (Branch("no", "stands" if len(grounds) == 1 else "another ground remains"),)
        if deciding and step.key not in (deciding, "agreement"):
            branches = tuple(Branch(way.answer, "same outcome") for way in branches)
        yield step if branches == step.branches else replace(step, branches=branches)
