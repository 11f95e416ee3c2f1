"""What the rulebooks' remedies share."""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import partial

from floorapp.market.picture import Level
from floorapp.market.prices import CENT, Price, show
from floorapp.rules import readings
from floorapp.rules.determination import (
    Adjust,
    Bust,
    Outcome,
    Stands,
)
from floorapp.rules.figures import Figure
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions.price_test import ADJUSTED
from floorapp.rules.request import Limit, PartyName, Terms
from floorapp.rules.trace import Ask, Branch, Choice, Reading, Step


@dataclass(frozen=True, slots=True)
class Remedy:
    outcome: Outcome
    cite: str
    because: str = ""
    readings: tuple[Reading, ...] = ()
    used: tuple[Figure, ...] = ()
    agreed: bool = False
    settled_by: str = ""  # the key of a step that settles it, whatever the others find
    if_allowed: Price | None = None  # the adjusted price, while a missing limit leaves it undecided

    @property
    def imposed(self) -> bool:
        """The rule itself changes the trade."""
        return isinstance(self.outcome, Adjust | Bust) and not self.agreed


def as_agreed(inquiry: Inquiry, terms: Terms, cite: str, settles: str = "agreement") -> Remedy:
    size = inquiry.trade.size
    return Remedy(
        Bust(size) if terms == "bust" else Adjust(terms, size),
        cite,
        "The parties agreed so.",
        agreed=True,
        settled_by=settles,
    )


def too_late(cite: str) -> Remedy:
    return Remedy(Stands(), cite, "The request was late, and no unusual circumstance excuses it.")


def no_ground(cite: str) -> Remedy:
    return Remedy(Stands(), cite, "No ground for relief holds.")


def excess_busted(contracts: int, cite: str) -> Remedy:
    return Remedy(
        Bust(contracts), cite, "The contracts beyond the frozen quote's size are busted, whoever traded."
    )


def grounds_found(inquiry: Inquiry) -> tuple[str, ...]:
    return tuple(step.key for step in inquiry.steps if step.holds)


def both_market_makers(inquiry: Inquiry, cite: str) -> bool:
    trade = inquiry.trade
    both = trade.between_market_makers
    because = f"The buyer is a {trade.buyer.role.label}, and the seller a {trade.seller.role.label}."
    other_way = Branch("no", "bust") if both else Branch("yes", "adjust")
    step = Step("parties", cite, "Are both parties market makers?", "yes" if both else "no", because)
    inquiry.note(replace(step, branches=(other_way,), short="Two market makers?"))
    return both


def moved_from_theoretical(
    inquiry: Inquiry, theoretical: Price, table: Figure, modifier: Figure | None = None
) -> Price:
    """The price moves from the Theoretical Price towards the error, by more for a large trade."""
    trade, amount = inquiry.trade, table.band(theoretical)
    times = modifier.band(trade.size) if modifier else Decimal(1)
    exact = theoretical + amount * times * (1 if trade.error == "buy" else -1)
    price = exact.quantize(CENT, ROUND_CEILING if trade.error == "buy" else ROUND_FLOOR)
    because = f"{show(theoretical)} {'plus' if trade.error == 'buy' else 'less'} {show(amount)}"
    if times != 1:
        because += f", times {times} for {trade.size:,} contracts,"
    because += f" is {show(exact)}." if exact == price else f" is {show(exact)}, rounded to {show(price)}."
    used = (table, modifier) if modifier else (table,)
    inquiry.note(
        Step(
            "adjusted-price",
            table.cite,
            ADJUSTED,
            show(price),
            because,
            figures=tuple((figure.label, str(figure)) for figure in used),
            readings=() if exact == price else (readings.ROUNDING,),
            unchecked=unchecked(*used),
            lights=(Level("Adjusted price", price, "adjusted"),),
            short="Adjusted price",
            table_row=inquiry.figures.row_of(table, theoretical),
        )
    )
    return price


def breaks(name: PartyName, limit: Price, price: Price) -> bool:
    return price > limit if name == "buyer" else price < limit


def limit_of(inquiry: Inquiry, name: PartyName, cite: str, price: Price | None = None) -> Limit | None:
    """Notes a party's limit, beside the adjusted price. If it is missing, the step may wait."""
    limit = inquiry.trade.party(name).limit
    spelled = "" if limit is None else show(limit) if isinstance(limit, Decimal) else "market"
    market_order = (Choice("It was a market order", "market"),)
    ask = Ask(f"{name}.limit", f"Give the {name}'s limit price", "limit", market_order, spelled)
    because = {"": "The ticket does not say.", "market": "It was a market order."}.get(
        spelled, f"The {name} would {'pay at most' if name == 'buyer' else 'take no less than'} {spelled}."
    )
    question = f"What was the {name}'s limit?"
    step = Step(f"{name}-limit", cite, question, spelled or "official says", because, asks=(ask,))
    broken = isinstance(limit, Decimal) and price is not None and breaks(name, limit, price)
    branches = limit_branches(None if limit is None else broken) if price is not None else ()
    step = replace(step, branches=branches, short=f"{name.capitalize()}'s limit")
    if limit is not None:
        inquiry.note(step)
    else:
        inquiry.wait("limit", step)
    return limit


def limit_branches(broken: bool | None) -> tuple[Branch, ...]:
    ways = {False: Branch("kept", "no bar to adjusting"), True: Branch("broken", "bust")}
    return tuple(branch for way, branch in ways.items() if way != broken)


def warn_if_no_better(inquiry: Inquiry, price: Price) -> None:
    if inquiry.trade.beyond(price) <= 0:
        inquiry.warn(
            f"The adjusted price of {show(price)} leaves the {inquiry.trade.in_error} no better off."
        )


def outcome_words(outcome: Outcome, size: int) -> str:
    match outcome:
        case Adjust(price):
            return f"adjust to {show(price)}"
        case Bust(contracts):
            return "bust" if contracts == size else f"bust {contracts:,} of {size:,}"
    return outcome.name


@dataclass(frozen=True, slots=True)
class Signatures:
    count: int | None  # none while it depends on a ruling that is not made yet
    cite: str
    because: str
    surveillance: Ask | None = None  # who joined in, where the rule wants them named

    @property
    def step(self) -> Step:
        step = partial(Step, "signatures", self.cite, "How many officials sign?", short="Signatures")
        if self.count is None:
            return step("unknown", "It depends on the ruling.", "not reached")
        if (ask := self.surveillance) is None:
            return step(str(self.count), self.because)
        return step(str(self.count), self.because, "answered" if ask.current else "waiting", asks=(ask,))
