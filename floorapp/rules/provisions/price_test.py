"""The price test: how far the trade lies from its Theoretical Price, against the minimum amount."""

from dataclasses import dataclass, replace
from typing import TypeAlias

from floorapp.market.picture import Level, Mark
from floorapp.market.prices import Price, show
from floorapp.market.quotes import QuoteSide
from floorapp.rules import readings
from floorapp.rules.determination import PRICES, Need, Undecided
from floorapp.rules.figures import Figure
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import primary
from floorapp.rules.trace import Ask, Branch, Choice, Reading, Step

THEORETICAL = "What is the Theoretical Price?"
ADJUSTED = "What is the adjusted price?"
_MINIMUM = "What is the minimum amount?"
_ERROR = "Is the price an error?"
_FAR = "Off by enough?"
NO_QUOTE = (Branch("no quote", "officials set it"),)


@dataclass(frozen=True, slots=True)
class Yardstick:
    theoretical_price: Price
    minimum_amount: Price


Measure: TypeAlias = Yardstick | Undecided


def left_to_officials(
    inquiry: Inquiry, need: Need, side: QuoteSide, step: Step, *other_asks: Ask
) -> Price | Undecided:
    """Notes `step`, which says why the rule leaves a price to the officials, with their answer if any."""
    price, name = inquiry.officials_price(need), PRICES[need]
    lone, choices = inquiry.lone_quote, list[Choice]()
    if lone and (own := lone.side(side)) is not None:
        choices.append(Choice(f"{lone.exchange}'s own {side}", show(own), "It is on the trade's row."))
    ask = Ask(need, f"Set the {name}", "price", tuple(choices), "" if price is None else show(price), side)
    step = replace(step, short=name[0].upper() + name[1:])
    if price is None:
        because = f"{step.because} The officials must set it."
        inquiry.wait(need, replace(step, answer="officials set it", because=because, asks=(ask, *other_asks)))
        return Undecided(need)
    inquiry.prices_set.add(need)
    because = f"{step.because} The officials set it at {show(price)}."
    level = Level(name, price, "theoretical" if need == "theoretical_price" else "adjusted")
    inquiry.note(replace(step, answer=show(price), because=because, asks=(ask, *other_asks), lights=(level,)))
    return price


def minimum_amount(
    inquiry: Inquiry,
    theoretical: Price,
    amount: Price,
    because: str,
    used: tuple[Figure, ...],
    *,
    asks: tuple[Ask, ...] = (),
    relied_on: tuple[Reading, ...] = (),
    mixed: tuple[str, ...] = (),
    table_row: tuple[str, int] | None = None,
) -> Yardstick:
    step = Step(
        "minimum-amount",
        used[0].cite,
        _MINIMUM,
        show(amount),
        because,
        figures=tuple((figure.label, str(figure)) for figure in used),
        readings=relied_on,
        unchecked=unchecked(*used),
        asks=asks,
        short="Minimum amount",
        table_row=table_row,
    )
    inquiry.note(primary.owning_up(inquiry, step, mixed))
    return Yardstick(theoretical, amount)


def from_table(inquiry: Inquiry, theoretical: Price | Undecided, table: Figure) -> Measure:
    if isinstance(theoretical, Undecided):
        return theoretical
    amount = table.band(theoretical)
    because = f"The table gives {show(amount)} for a Theoretical Price of {show(theoretical)}."
    row = inquiry.figures.row_of(table, theoretical)
    return minimum_amount(inquiry, theoretical, amount, because, (table,), table_row=row)


def price_is_an_error(
    inquiry: Inquiry,
    measure: Measure,
    cite: str,
    least: Price,
    least_rests_on: tuple[Reading, ...] = (),
) -> bool | Undecided:
    """A distance equal to the minimum amount is an error. `least` is the rule's smallest minimum."""
    trade = inquiry.trade
    if isinstance(measure, Undecided):
        if measure.needs == "theoretical_price" and trade.error == "buy" and trade.price < least:
            because = f"A buy at {show(trade.price)} cannot be {show(least)} above any Theoretical Price."
            relied_on = (readings.DIRECTION, readings.CHEAP_BUY, *least_rests_on)
            inquiry.note(Step("price", cite, _ERROR, "no", because, readings=relied_on, short=_FAR))
            return False
        because = "The test needs the Theoretical Price."
        inquiry.note(Step("price", cite, _ERROR, "not tested", because, state="not reached", short=_FAR))
        return measure
    theoretical, minimum = measure.theoretical_price, measure.minimum_amount
    distance = trade.beyond(theoretical)
    holds = distance >= minimum
    way = "above" if (trade.error == "buy") == (distance >= 0) else "below"
    because = f"{show(trade.price)} is {show(abs(distance))} {way} {show(theoretical)}, "
    if distance < 0:
        because += f"which is in the {trade.in_error}'s favour."
    else:
        because += f"which {'reaches' if holds else 'is short of'} the minimum of {show(minimum)}."
    line = theoretical + (minimum if trade.error == "buy" else -minimum)
    inquiry.note(
        Step(
            "price",
            cite,
            _ERROR,
            "yes" if holds else "no",
            because,
            figures=(("Distance", show(distance)), ("Minimum amount", show(minimum))),
            branches=(Branch("no", "stands") if holds else Branch("yes", "adjust or bust"),),
            short=f"Off by {show(minimum)} or more?",
            readings=(readings.DIRECTION,),
            holds=holds,
            lights=(
                Level("Error begins", line, "threshold"),
                Mark("Trade", trade.time, trade.price, "trade"),
            ),
        )
    )
    return holds
