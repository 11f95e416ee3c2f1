"""The rulebooks by name, and the deciding of a whole request under one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from floorapp.rules import orders, stamps
from floorapp.rules.determination import Bust, Determination, Stands
from floorapp.rules.harmonized.rulebook import HARMONIZED_2015, HARMONIZED_2022
from floorapp.rules.historical.pcx_2003 import PCX_2003
from floorapp.rules.historical.pcx_2004 import PCX_2004
from floorapp.rules.historical.phlx_2004 import PHLX_2004
from floorapp.rules.inquiry import CaseFacts, Inquiry
from floorapp.rules.provisions.conclusion import conclude
from floorapp.rules.provisions.remedies import Remedy, Signatures
from floorapp.rules.provisions.timing import Notice
from floorapp.rules.request import ComplexOrder
from floorapp.rules.rulebook import Rulebook

RULEBOOKS = {one.name: one for one in (PCX_2003, PCX_2004, PHLX_2004, HARMONIZED_2015, HARMONIZED_2022)}


def decide(facts: CaseFacts, earlier: Sequence[Determination] = ()) -> tuple[Determination, ...]:
    """One determination for each trade, in the request's order.

    `earlier` is for the same case but for answers about single trades, and serves for the other trades.
    """
    trades = facts.request.trades
    decided: dict[int, Determination] = {}
    for index in facts.in_time_order():
        trade = trades[index]
        if earlier and not trade.triggered_by and not facts.order_of(index) and earlier[index].trade == trade:
            decided[index] = earlier[index]
        elif index not in decided:
            decided |= _with_its_order(facts, index, decided, warn_of_stamps=True)
    return tuple(decided[index] for index in range(len(trades)))


def decide_one(facts: CaseFacts, index: int) -> Determination:
    """One trade of the request, to try out an answer."""
    order, trades = facts.order_of(index), facts.request.trades
    if any(trades[at].triggered_by for at in (order.indexes if order else [index])):
        return decide(facts)[index]
    return _with_its_order(facts, index, {}, warn_of_stamps=False)[index]


def _with_its_order(
    facts: CaseFacts, index: int, decided: Mapping[int, Determination], *, warn_of_stamps: bool
) -> dict[int, Determination]:
    """The trade, and the other legs of its order. `decided` has each trade that set one of them off."""
    rulebook, order = RULEBOOKS[facts.request.rulebook], facts.order_of(index)
    indexes = order.indexes if order else (index,)

    def inquiries(later: int = 0) -> list[Inquiry]:
        numbers = (facts.request.trades[at].triggered_by for at in indexes)
        triggers = (decided[number - 1] if number else None for number in numbers)
        return [
            Inquiry(facts, at, trigger=one, later=later) for at, one in zip(indexes, triggers, strict=True)
        ]

    def ruled(legs: list[Inquiry]) -> list[Determination]:
        if order is None:
            return [rulebook.decide(legs[0])]
        return (
            rulebook.decide_order(order, legs)
            if rulebook.decide_order
            else _each_alone(rulebook, order, legs)
        )

    legs = inquiries()
    found = ruled(legs)
    if warn_of_stamps:
        found = stamps.with_warnings(rulebook, legs, found, lambda later: ruled(inquiries(later)))
    return dict(zip(indexes, found, strict=True))


def _each_alone(rulebook: Rulebook, order: ComplexOrder, legs: Sequence[Inquiry]) -> list[Determination]:
    """Under a rule that does not speak of complex orders."""
    for leg in legs:
        leg.warn(
            f"{leg.figures.title} does not speak of complex orders. Each leg is judged alone, without the"
            " net price, its limit or any stock leg."
        )
    found = [rulebook.decide(leg) if leg.trade.claimed else _unclaimed(rulebook, leg) for leg in legs]
    nbbos = [leg.nbbo_of(leg.trade.series) for leg in legs]
    ruling = orders.order_ruling(legs[0].facts, order, [one.outcome for one in found], nbbos)
    return [replace(one, order=ruling) for one in found]


def _unclaimed(rulebook: Rulebook, leg: Inquiry) -> Determination:
    """It keeps the rule's clocks and any agreed bust, and is put to no test."""
    tried = rulebook.decide(Inquiry(leg.facts, leg.index))
    agreed = "agreement" in tried.grounds and isinstance(tried.outcome, Bust)
    leg.note(*(step for step in tried.steps if step.key == "timely" or (agreed and step.key == "agreement")))
    cite, size = leg.steps[-1].cite, leg.trade.size
    remedy = (
        Remedy(Bust(size), cite, tried.reason)
        if agreed
        else Remedy(Stands(), cite, "No error is claimed in this leg.")
    )
    signed = Signatures(min(rulebook.signers), cite, "This leg needs no more than any ruling does.")
    return conclude(
        leg, Notice(leg.trade.time, tried.timely, tried.timely), None, remedy, signed, tried.deadlines
    )
