"""What the rulebooks' remedies share, and the closing of an inquiry into a determination."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import partial

from floorapp.market.picture import Level
from floorapp.market.prices import CENT, Price, show
from floorapp.rules import readings
from floorapp.rules.determination import (
    NEEDS,
    Adjust,
    Bust,
    Deadlines,
    Determination,
    Outcome,
    Stands,
    Undecided,
)
from floorapp.rules.figures import Figure
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions.price_test import ADJUSTED, Measure, Yardstick
from floorapp.rules.provisions.timing import Notice
from floorapp.rules.request import PARTIES, Limit, PartyName, Terms
from floorapp.rules.trace import Ask, Choice, Reading, Step


@dataclass(frozen=True, slots=True)
class Remedy:
    outcome: Outcome
    cite: str
    because: str = ""
    readings: tuple[Reading, ...] = ()
    used: tuple[Figure, ...] = ()
    agreed: bool = False

    @property
    def imposed(self) -> bool:
        """The rule itself changes the trade."""
        return isinstance(self.outcome, Adjust | Bust) and not self.agreed


def as_agreed(inquiry: Inquiry, terms: Terms, cite: str) -> Remedy:
    size = inquiry.trade.size
    return Remedy(
        Bust(size) if terms == "bust" else Adjust(terms, size), cite, "The parties agreed so.", agreed=True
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
    other_way = "Anyone else: the trade is busted" if both else "Two market makers: the price is adjusted"
    question = "Are both parties market makers?"
    inquiry.note(Step("parties", cite, question, "yes" if both else "no", because, branches=(other_way,)))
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
        )
    )
    return price


def breaks(name: PartyName, limit: Price, price: Price) -> bool:
    return price > limit if name == "buyer" else price < limit


def limit_of(inquiry: Inquiry, name: PartyName, cite: str) -> Limit | None:
    """Notes a party's limit. If it is missing, the step may wait for the official."""
    limit = inquiry.trade.party(name).limit
    spelled = "" if limit is None else show(limit) if isinstance(limit, Decimal) else "market"
    market_order = (Choice("It was a market order", "market"),)
    ask = Ask(f"{name}.limit", f"Give the {name}'s limit price", "limit", market_order, spelled)
    because = {"": "The ticket does not say.", "market": "It was a market order."}.get(
        spelled, f"The {name} would {'pay at most' if name == 'buyer' else 'take no less than'} {spelled}."
    )
    question = f"What was the {name}'s limit?"
    step = Step(f"{name}-limit", cite, question, spelled or "official says", because, asks=(ask,))
    if limit is not None:
        inquiry.note(step)
    else:
        inquiry.wait("limit", step)
    return limit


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
        step = partial(Step, "signatures", self.cite, "How many officials sign?")
        if self.count is None:
            return step("unknown", "It depends on the ruling.", "not reached")
        if (ask := self.surveillance) is None:
            return step(str(self.count), self.because)
        return step(str(self.count), self.because, "answered" if ask.current else "waiting", asks=(ask,))


def conclude(
    inquiry: Inquiry,
    notice: Notice,
    measure: Measure,
    remedy: Remedy,
    signed: Signatures,
    deadlines: Deadlines,
    *,
    awaits_agreement: bool = False,
    review: tuple[Step, ...] = (),
) -> Determination:
    outcome = remedy.outcome
    needed = outcome.needs if isinstance(outcome, Undecided) else None
    ruling = Step(
        "remedy",
        remedy.cite,
        "What does the rule require?",
        outcome_words(outcome, inquiry.trade.size),
        f"It turns on {NEEDS[needed]}." if needed else remedy.because,
        "not reached" if needed else "answered",
        readings=remedy.readings,
        unchecked=unchecked(*remedy.used),
    )
    if notice.heard and not needed:
        inquiry.warn_of_unused_prices()
    _warn_of_the_ticket(inquiry)
    known = measure if isinstance(measure, Yardstick) else None
    return Determination(
        trade=inquiry.trade,
        outcome=outcome,
        grounds=grounds_found(inquiry),
        timely=notice.timely,
        theoretical_price=known.theoretical_price if known else None,
        minimum_amount=known.minimum_amount if known else None,
        officials=signed.count,
        deadlines=deadlines,
        steps=(*inquiry.settled_steps(needed), ruling, *review, signed.step),
        warnings=tuple(inquiry.warnings),
        awaits_agreement=awaits_agreement,
        leader=inquiry.leader,
        with_surveillance=signed.surveillance is not None,
        reason=ruling.because,
    )


def _warn_of_the_ticket(inquiry: Inquiry) -> None:
    trade = inquiry.trade
    for name in PARTIES:
        limit = trade.party(name).limit
        if isinstance(limit, Decimal) and breaks(name, limit, trade.price):
            inquiry.warn(
                f"The trade's own price of {show(trade.price)} breaks the {name}'s limit of {show(limit)}."
            )
    if len(inquiry.twins) > 1:
        inquiry.warn(f"{len(inquiry.twins)} rows of the data match this trade. The first is used.")
    if inquiry.twins and inquiry.twins[0].cancelled:
        inquiry.warn("The tape shows this trade as later cancelled or corrected.")
    if trade.series.expiry < inquiry.day:
        inquiry.warn(f"The series expired on {trade.series.expiry}, before the trade. Check the ticket.")
    if not inquiry.facts.calendar.is_trading_day(inquiry.day):
        inquiry.warn(f"{inquiry.day} was not a trading day. Check the ticket.")
    if not inquiry.figures.in_force(inquiry.day):
        inquiry.warn(f"{inquiry.figures.title} was not in force on {inquiry.day}.")
    for caution in inquiry.tape.cautions_for(trade.series, inquiry.underlying):
        inquiry.warn(caution)
