"""Endless cases. The same order and seed always give the same case, on any workstation."""

from dataclasses import astuple, dataclass, replace
from typing import Literal, TypeAlias

from floorapp.errors import BadInput
from floorapp.market.prices import show
from floorapp.market.times import MINUTE, SECOND, Instant
from floorapp.rules.request import PARTIES, Claim, Party, PartyName, Role, Timeline
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.training.generator.draft import Draft
from floorapp.training.generator.grounds import GROUND_BUILDERS
from floorapp.training.marking.worksheet import GROUND_NAMES
from floorapp.training.scenarios import wording
from floorapp.training.scenarios.scenario import LEVELS, Incident, Scenario

Wanted: TypeAlias = Literal["adjust", "bust", "stands", "near-miss"]

WANTED: dict[Wanted, str] = {
    "adjust": "Adjust",
    "bust": "Bust",
    "stands": "Stands: asked too late",
    "near-miss": "Stands: the ground just fails",
}
GROUND_LABELS = GROUND_NAMES | {"catastrophic": "Catastrophic price"}

_AGREED: tuple[Wanted, ...] = ("adjust", "bust")
_NEVER_ADJUSTED: tuple[Wanted, ...] = ("bust", "stands", "near-miss")
_OUTCOMES: dict[str, tuple[Wanted, ...]] = {
    "frozen-size": _NEVER_ADJUSTED,
    "halt": ("bust", "near-miss"),
    "stop-order": ("bust", "near-miss"),
    "agreement": _AGREED,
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
    """The outcomes that each ground can have, under each rulebook that says what it compares with."""
    found = {}
    for name, rule in RULEBOOKS.items():
        outcomes = _OUTCOMES | ({} if "adjusted_price" in rule.findings else {"no-bid": _NEVER_ADJUSTED})
        grounds = (each for each in GROUND_BUILDERS if each in (*rule.grounds, *rule.claims))
        if rule.compares_with:
            found[name] = {ground: outcomes.get(ground, tuple(WANTED)) for ground in grounds}
    return found


def generate(order: Order) -> Scenario:
    draft = Draft.begun(order.rulebook, order.level, order.seed, " ".join(map(str, astuple(order))))
    ground, outcome = _settled(order, draft)
    draft.holds = outcome != "near-miss"
    _cast(draft, ground, outcome)
    GROUND_BUILDERS[ground](draft)
    claim: Claim = "catastrophic" if ground == "catastrophic" else "obvious"
    _set_limits(draft, ground, claim)
    request = replace(draft.request(), claim=claim, timeline=Timeline(_asked(draft, claim, outcome)))
    trade = request.trades[0]
    calls = [wording.opening_call(trade, trade.in_error), *draft.calls]
    if ground == "agreement":
        terms = "bust" if outcome == "bust" else show(draft.tick(draft.best[1]) + draft.best[1])
        calls += [wording.consent_call(name, terms, 40 + 30 * at) for at, name in enumerate(PARTIES)]
    elif draft.holds and draft.rule.waits_for_agreement:  # a refusal spares an exam half an hour
        calls.append(wording.refusal_call(trade.contra, draft.dice.between(30, 90)))
    title = draft.figures.title
    asked_for = [GROUND_LABELS[ground].lower()] * bool(order.ground) + [LEVELS[order.level].lower()]
    return Scenario(
        f"Case {order.seed}: {title}, {', '.join(asked_for)}",
        f"A {trade.party(trade.in_error).role.label} has asked for review of a trade in"
        f" {trade.series.option_class}, under {title}. Hear the calls, decide it, and see it through."
        " This case and its market are synthetic.",
        (Incident(request, draft.market(), tuple(calls)),),
        level=order.level,
    )


def _settled(order: Order, draft: Draft) -> tuple[str, Wanted]:
    grounds = possible().get(order.rulebook, {})
    fitting = [name for name, can in grounds.items() if order.outcome in (None, *can)]
    if order.ground is not None and order.ground not in fitting:
        wanted = f' with the outcome "{order.outcome}"' if order.ground in grounds else ""
        named = GROUND_LABELS.get(order.ground, order.ground)
        raise BadInput(f'{draft.figures.title} has no case on the ground "{named}"{wanted}.')
    ground = order.ground or draft.dice.pick(fitting)
    return ground, order.outcome or draft.dice.pick(grounds[ground])


def _cast(draft: Draft, ground: str, outcome: Wanted) -> None:
    """Who traded decides between adjusting and busting under every rulebook."""
    dice, makers = draft.dice, (draft.rule.market_makers[0], draft.rule.market_makers[-1])
    draft.erring, draft.contra = dice.pick([makers, makers[::-1]])
    firms = (Role.BROKER_DEALER, Role.PROFESSIONAL) if draft.by_nbbo else (Role.BROKER_DEALER,)
    busts = outcome == "bust" if outcome in _AGREED and ground != "agreement" else dice.pick([True, False])
    if draft.by_nbbo:
        shielded = draft.rule.adjusts == "non-customers" and ground != "catastrophic"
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
        if name == trade.in_error:
            limit = "market" if draft.busts else trade.price
        elif draft.busts:
            limit = trade.price if draft.by_nbbo or ground == "price" else "market"
        else:
            limit = draft.limit_allowing(name, claim)
        parties[name] = replace(party, limit=limit)  # type: ignore[arg-type]
    draft.trades[0] = replace(trade, buyer=parties["buyer"], seller=parties["seller"])


def _asked(draft: Draft, claim: Claim, outcome: Wanted) -> Instant:
    dice, deadline = draft.dice, draft.last_moment_to_ask(claim)
    spare = draft.by_level(dice.between(60, 120), dice.between(5, 40), dice.between(0, 1)) * SECOND
    if outcome == "stands":
        return deadline + spare + SECOND
    if draft.level > 1 and dice.pick([True, False]):
        return deadline - spare
    # The averages of the underlying run two minutes on, and the trainee must be able to see them.
    return draft.time + 2 * MINUTE + dice.between(5, 100) * SECOND
