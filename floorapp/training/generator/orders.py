"""Endless cases. The same order and seed always give the same case, on any workstation."""

from dataclasses import astuple, dataclass, replace
from typing import Literal, TypeAlias

from floorapp.cases.parameters import load_figures
from floorapp.errors import BadInput
from floorapp.market.prices import show
from floorapp.market.times import MINUTE, SECOND, Instant
from floorapp.rules.request import PARTIES, Claim, Party, PartyName, Role, Timeline
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.training.generator import disputes
from floorapp.training.generator.draft import Dice, Draft
from floorapp.training.generator.grounds import GROUND_BUILDERS
from floorapp.training.marking.worksheet import GROUND_NAMES
from floorapp.training.scenarios import wording
from floorapp.training.scenarios.scenario import LEVELS, Complaint, Incident, Scenario

Wanted: TypeAlias = Literal["adjust", "bust", "stands", "near-miss"]

WANTED: dict[Wanted, str] = {
    "adjust": "Adjust",
    "bust": "Bust",
    "stands": "Stands: asked too late",
    "near-miss": "Stands: the ground just fails",
}
GROUND_LABELS = {
    **{key: words for key, words in GROUND_NAMES.items() if key in GROUND_BUILDERS},
    "catastrophic": "Catastrophic price",
    "spread": "Spread",
    "non-firm": "Non-firm quote",
    "limit-state": "Limit State",
    "market-event": "Mass event",
    **disputes.LABELS,
}

_AGREED: tuple[Wanted, ...] = ("adjust", "bust")
_NEVER_ADJUSTED: tuple[Wanted, ...] = ("bust", "stands", "near-miss")
_OUTCOMES: dict[str, tuple[Wanted, ...]] = {
    "frozen-size": _NEVER_ADJUSTED,
    "halt": ("bust", "near-miss"),
    "stop-order": ("bust", "near-miss"),
    "agreement": _AGREED,
    "limit-state": (*_AGREED, "near-miss"),
    "market-event": _AGREED,
}


@dataclass(frozen=True, slots=True)
class Order:
    """With no ground or no outcome, the seed picks one, and the title does not give it away."""

    rulebook: str
    ground: str | None
    level: int
    seed: int
    outcome: Wanted | None = None


def possible() -> dict[str, dict[str, tuple[Wanted, ...]]]:
    """The outcomes that each kind of case can have, under each rulebook. Today's rule comes first."""
    found = {}
    for name, rule in reversed(RULEBOOKS.items()):
        outcomes = _OUTCOMES | ({} if "adjusted_price" in rule.findings else {"no-bid": _NEVER_ADJUSTED})
        also = {
            "spread": rule.decide_order is not None,
            "non-firm": rule.compares_with == "nbbo" and "adjustment.size" in load_figures(name).by_key,
            "limit-state": "limit_state" in rule.findings,
            "market-event": "other_exchanges" in rule.findings,
        }
        kinds = (each for each in GROUND_BUILDERS if also.get(each, each in (*rule.grounds, *rule.claims)))
        if rule.compares_with:
            found[name] = {kind: outcomes.get(kind, tuple(WANTED)) for kind in kinds}
    return found | {Complaint.rulebook: dict.fromkeys(disputes.DISPUTES, ("adjust", "near-miss"))}


def generate(order: Order) -> Scenario:
    if order.rulebook not in possible() or order.level not in LEVELS or order.seed < 0:
        raise BadInput("Choose a rulebook, a difficulty, and a seed of nought or more.")
    dice, title = Dice(" ".join(map(str, astuple(order)))), load_figures(order.rulebook).title
    ground, outcome = _settled(order, dice)
    case: Incident | Complaint
    if ground in disputes.DISPUTES:
        case = disputes.complaint(ground, outcome == "adjust", order.level, dice)
        story = (
            "A member complains of how an order or a quote was handled. Step through the log, and hear it."
        )
    else:
        case = _incident(Draft.begun(order.rulebook, order.level, dice), ground, outcome)
        story = f"Review has been asked for, under {title}. Hear the calls, decide it, and see it through."
    asked_for = [GROUND_LABELS[ground].lower()] * bool(order.ground) + [LEVELS[order.level].lower()]
    title = f"Case {order.seed}: {title}, {', '.join(asked_for)}"
    return Scenario(title, f"{story} This case and its market are synthetic.", (case,), level=order.level)


def _incident(draft: Draft, ground: str, outcome: Wanted) -> Incident:
    draft.holds = outcome != "near-miss"
    _cast(draft, ground, outcome)
    GROUND_BUILDERS[ground](draft)
    claim: Claim = "catastrophic" if ground == "catastrophic" else "obvious"
    _set_limits(draft, ground, claim)
    request = replace(draft.request(), claim=claim, timeline=Timeline(_asked(draft, claim, outcome)))
    trade = request.trades[0]
    calls = [wording.opening_call(request, trade.in_error), *draft.calls]
    if ground == "agreement":
        terms = "bust" if outcome == "bust" else show(draft.tick(draft.best[1]) + draft.best[1])
        calls += [wording.consent_call(name, terms, 40 + 30 * at) for at, name in enumerate(PARTIES)]
    elif draft.holds and draft.rule.waits_for_agreement:  # a refusal spares an exam half an hour
        calls.append(wording.refusal_call(trade.contra, draft.dice.between(30, 90)))
    return Incident(request, draft.market(), tuple(calls))


def _settled(order: Order, dice: Dice) -> tuple[str, Wanted]:
    grounds = possible()[order.rulebook]
    fitting = [name for name, can in grounds.items() if order.outcome in (None, *can)]
    if not fitting or order.ground not in (None, *fitting):
        wanted = f' with the outcome "{order.outcome}"' if order.ground in (None, *grounds) else ""
        named = f' on the ground "{GROUND_LABELS.get(order.ground, order.ground)}"' if order.ground else ""
        raise BadInput(f"{load_figures(order.rulebook).title} has no case{named}{wanted}.")
    ground = order.ground or dice.pick(fitting)
    return ground, order.outcome or dice.pick(grounds[ground])


def _cast(draft: Draft, ground: str, outcome: Wanted) -> None:
    """Who traded decides between adjusting and busting under every rulebook."""
    dice, makers = draft.dice, (draft.rule.market_makers[0], draft.rule.market_makers[-1])
    draft.erring, draft.contra = dice.pick([makers, makers[::-1]])
    firms = (Role.BROKER_DEALER, Role.PROFESSIONAL) if draft.by_nbbo else (Role.BROKER_DEALER,)
    busts = outcome == "bust" if outcome in _AGREED and ground != "agreement" else dice.pick([True, False])
    if draft.by_nbbo:
        shielded = draft.rule.adjusts == "non-customers" and ground not in ("catastrophic", "market-event")
        if busts or (draft.level == 3 and not shielded):
            draft.contra = Role.CUSTOMER
        elif draft.level > 1:
            draft.erring = dice.pick(firms if shielded else (Role.CUSTOMER, *firms))
    elif busts or (draft.rule.adjusts == "within-limits" and draft.level > 1 and ground != "no-bid"):
        other = dice.pick((Role.CUSTOMER, *firms))
        if ground in ("price", "no-bid") and dice.pick([True, False]):
            draft.erring = other
        else:
            draft.contra = other
    draft.busts = busts


def _set_limits(draft: Draft, ground: str, claim: Claim) -> None:
    """A limit that the adjusted price just fits, or one that it breaks."""
    trade = draft.trades[0]
    parties: dict[PartyName, Party] = {name: trade.party(name) for name in PARTIES}
    for name, party in parties.items():
        if party.is_market_maker or draft.rule.adjusts == "market-makers":
            continue
        if name == trade.in_error and draft.orders:
            continue
        if name == trade.in_error:
            limit = "market" if draft.busts else trade.price
        elif draft.busts:
            limit = trade.price if draft.by_nbbo or ground == "price" else "market"
        else:
            limit = draft.limit_allowing(name, claim)
        parties[name] = replace(party, limit=limit)  # type: ignore[arg-type]
    for at in range(len(draft.trades) if draft.elsewhere else 1):
        draft.trades[at] = replace(draft.trades[at], buyer=parties["buyer"], seller=parties["seller"])


def _asked(draft: Draft, claim: Claim, outcome: Wanted) -> Instant:
    dice, deadline = draft.dice, draft.last_moment_to_ask(claim)
    spare = draft.by_level(dice.between(60, 120), dice.between(5, 40), dice.between(0, 1)) * SECOND
    if outcome == "stands":
        return deadline + spare + SECOND
    if draft.level > 1 and dice.pick([True, False]):
        return deadline - spare
    # The averages of the underlying run two minutes on, and the trainee must be able to see them.
    return draft.time + 2 * MINUTE + dice.between(5, 100) * SECOND
