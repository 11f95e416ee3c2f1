"""Endless cases. The same order and seed always give the same case, on any workstation."""

from dataclasses import astuple, dataclass, replace
from typing import Literal, TypeAlias

from floorapp.cases.parameters import load_figures
from floorapp.errors import BadInput
from floorapp.market.prices import show
from floorapp.market.times import MINUTE, SECOND, whole_second
from floorapp.rules.request import PARTIES, Party, PartyName, Request, Role, Timeline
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

_ANY: tuple[Wanted, ...] = tuple(WANTED)
_NEVER_ADJUSTED: tuple[Wanted, ...] = ("bust", "stands", "near-miss")
_AGREED: tuple[Wanted, ...] = ("adjust", "bust")
_OLD = {
    "price": _ANY,
    "frozen-size": _NEVER_ADJUSTED,
    **dict.fromkeys(
        ("blocked-update", "underlying-print", "underlying-quote", "no-bid", "below-parity"), _ANY
    ),
    "agreement": _AGREED,
}
_HARMONIZED: dict[str, tuple[Wanted, ...]] = {
    **dict.fromkeys(("price", "catastrophic", "underlying-print", "underlying-quote"), _ANY),
    **dict.fromkeys(("halt", "stop-order"), ("bust", "near-miss")),
    "agreement": _AGREED,
}
# The outcomes that each ground can have under each rulebook.
POSSIBLE: dict[str, dict[str, tuple[Wanted, ...]]] = {
    "phlx-2004": _OLD,
    "pcx-2003": _OLD,
    "pcx-2004": {"price": _ANY, "no-bid": _NEVER_ADJUSTED, "agreement": _AGREED},
    "harmonized-2015": _HARMONIZED,
    "harmonized-2022": _HARMONIZED,
}
_WITH_A_WINDOW = ("phlx-2004", "pcx-2004")  # a refusal ends it, which spares an exam half an hour
_MAKERS = {"phlx-2004": (Role.SPECIALIST, Role.ROT)}


@dataclass(frozen=True, slots=True)
class Order:
    """With no ground or no outcome, the seed picks one, and the title does not give it away."""

    rulebook: str
    ground: str | None
    level: int
    seed: int
    outcome: Wanted | None = None


def generate(order: Order) -> Scenario:
    draft = Draft.begun(order.rulebook, order.level, order.seed, " ".join(map(str, astuple(order))))
    ground, outcome = _settled(order, draft)
    draft.holds = outcome != "near-miss"
    _cast(draft, ground, outcome)
    GROUND_BUILDERS[ground](draft)
    _set_limits(draft, ground)
    request = _request(draft, ground, outcome)
    trade = request.trades[0]
    calls = [wording.opening_call(trade, trade.in_error), *draft.calls]
    if ground == "agreement":
        terms = "bust" if outcome == "bust" else show(draft.tick(draft.best[1]) + draft.best[1])
        calls += [wording.consent_call(name, terms, 40 + 30 * at) for at, name in enumerate(PARTIES)]
    elif draft.holds and draft.rulebook in _WITH_A_WINDOW:
        calls.append(wording.refusal_call(trade.contra, draft.dice.between(30, 90)))
    title = load_figures(order.rulebook).title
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
    grounds = POSSIBLE[order.rulebook]
    fitting = [name for name, can in grounds.items() if order.outcome in (None, *can)]
    if order.ground is not None and order.ground not in fitting:
        wanted = f' with the outcome "{order.outcome}"' if order.ground in grounds else ""
        named = GROUND_LABELS.get(order.ground, order.ground)
        raise BadInput(f'{draft.figures.title} has no case on the ground "{named}"{wanted}.')
    ground = order.ground or draft.dice.pick(fitting)
    return ground, order.outcome or draft.dice.pick(grounds[ground])


def _cast(draft: Draft, ground: str, outcome: Wanted) -> None:
    """Who traded decides between adjusting and busting under every rulebook."""
    dice, makers = draft.dice, _MAKERS.get(draft.rulebook, (Role.MARKET_MAKER, Role.MARKET_MAKER))
    draft.erring, draft.contra = dice.pick([makers, makers[::-1]])
    firms = (Role.BROKER_DEALER, Role.PROFESSIONAL) if draft.harmonized else (Role.BROKER_DEALER,)
    busts = outcome == "bust" if outcome in _AGREED and ground != "agreement" else dice.pick([True, False])
    if draft.harmonized:
        shielded = draft.rulebook == "harmonized-2015" and ground != "catastrophic"
        if busts or (draft.level == 3 and not shielded):
            draft.contra = Role.CUSTOMER
        elif draft.level > 1:
            draft.erring = dice.pick(firms if shielded else (Role.CUSTOMER, *firms))
    elif busts or (draft.rulebook == "pcx-2003" and draft.level > 1 and ground != "no-bid"):
        other = dice.pick((Role.CUSTOMER, *firms))
        if ground in ("price", "no-bid") and dice.pick([True, False]):
            draft.erring = other
        else:
            draft.contra = other
    draft.busts = busts


def _set_limits(draft: Draft, ground: str) -> None:
    """A limit that the adjusted price just fits, or one that it breaks."""
    trade = draft.trades[0]
    parties: dict[PartyName, Party] = {name: trade.party(name) for name in PARTIES}
    for name, party in parties.items():
        if party.is_market_maker or draft.rulebook in ("phlx-2004", "pcx-2004"):
            continue
        if name == trade.in_error:
            limit = "market" if draft.busts else trade.price
        elif draft.busts:
            limit = trade.price if draft.harmonized or ground == "price" else "market"
        else:
            limit = draft.limit_allowing(name, "catastrophic" if ground == "catastrophic" else "obvious")
        parties[name] = replace(party, limit=limit)  # type: ignore[arg-type]
    draft.trades[0] = replace(trade, buyer=parties["buyer"], seller=parties["seller"])


def _request(draft: Draft, ground: str, outcome: Wanted) -> Request:
    trade, dice = draft.trades[0], draft.dice
    spare = {1: dice.between(60, 120), 2: dice.between(5, 40), 3: dice.between(0, 1)}[draft.level] * SECOND
    deadline = draft.last_moment_to_ask(catastrophic=ground == "catastrophic")
    if outcome == "stands":
        requested = deadline + spare + SECOND
    elif draft.level > 1 and dice.pick([True, False]):
        requested = deadline - spare
    else:
        # The averages of the underlying run two minutes on, and the trainee must be able to see them.
        requested = trade.time + 2 * MINUTE + dice.between(5, 100) * SECOND
    return Request(
        draft.rulebook,
        draft.exchange,
        tuple(draft.trades),
        Timeline(whole_second(requested)),
        "catastrophic" if ground == "catastrophic" else "obvious",
        primary="NYSE",
    )
