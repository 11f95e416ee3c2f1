"""Help with a price that officials must set: suggestions, and the dollars that turn on the outcome."""

from dataclasses import replace
from decimal import Decimal

from floorapp.cases.answers import with_answer
from floorapp.cases.case import Basis
from floorapp.cases.evidence import has_strikes
from floorapp.desk.ruling.suggestions import suggest_prices
from floorapp.market.exchanges import code_on
from floorapp.market.prices import Price, dollars, show
from floorapp.market.tape import Tape
from floorapp.rules.determination import Determination
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.request import PARTIES
from floorapp.rules.rulebooks import decide_one
from floorapp.rules.trace import Ask, Exhibit, Step


def with_suggestions(found: Determination, basis: Basis, tape: Tape) -> tuple[Step, ...]:
    """The steps, with suggestions on each question that asks for the market's price."""
    trade, request = found.trade, basis.request
    home, underlying = (
        code_on(request.exchange, trade.day),
        request.underlying or tape.underlying_of(trade.series),
    )

    def suggested(ask: Ask) -> Ask:
        if ask.side is None:
            return ask
        model = has_strikes(tape, request, trade)
        choices = suggest_prices(trade, tape, ask.side, home, underlying, model=model)
        labelled = (replace(one, label=f"{one.value}  {one.label}") for one in choices)
        return replace(ask, choices=(*ask.choices, *labelled))

    return tuple(replace(step, asks=tuple(map(suggested, step.asks))) for step in found.steps)


def stakes(
    index: int, found: Determination, steps: tuple[Step, ...], basis: Basis, tape: Tape
) -> Exhibit | None:
    """What each party gains or loses, for the Theoretical Price or else for each price suggested."""
    asked = (ask for step in steps if step.state == "waiting" for ask in step.asks if ask.side)
    prices = dict.fromkeys((ask.key, choice.value) for ask in asked for choice in ask.choices)
    tried = [_if_answered(index, key, value, basis, tape) for key, value in prices]
    rows = [row for each in tried or [found] for row in _rows(each)]
    if not rows:
        return None
    return Exhibit(
        "At stake",
        "What each party gains or loses, against what the option was worth",
        ("If worth", "Rule gives", "Party", "Stands", "Adjusted", "Busted"),
        tuple(rows),
        sums=f"{found.trade.size:,} contracts of {found.multiplier} shares."
        " Where the rule gives no adjusted price, the worth stands in.",
    )


def _if_answered(index: int, key: str, value: str, basis: Basis, tape: Tape) -> Determination:
    request = with_answer(basis.request, key, value, [index])
    return decide_one(CaseFacts(request, tape, basis.calendar, basis.figures), index)


def _rows(found: Determination) -> list[tuple[str, ...]]:
    trade, worth = found.trade, found.theoretical_price
    if worth is None:
        return []
    adjusted = worth if found.adjusted_price is None else found.adjusted_price

    def gain(party: str, price: Price) -> str:
        amount: Decimal = (worth - price) * trade.size * found.multiplier * (1 if party == "buyer" else -1)
        return f"+{dollars(amount)}" if amount > 0 else dollars(amount)

    heads = {
        "buyer": (show(worth), outcome_words(found.outcome, trade.size)),
        "seller": ("", ""),
    }
    return [
        (*heads[party], party.capitalize(), gain(party, trade.price), gain(party, adjusted), dollars(0))
        for party in PARTIES
    ]
