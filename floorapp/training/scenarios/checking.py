"""Where a caller's words do not agree with the ticket. A trainer may mean that, so it is only a warning."""

from collections.abc import Iterator

from floorapp.inputs.ticket.line import parse_ticket
from floorapp.market.prices import show
from floorapp.market.series import MONTHS
from floorapp.rules.request import PARTIES
from floorapp.training.scenarios.scenario import Complaint, Incident

_VERBS = {"buy": "bought", "sell": "sold"}


def contradictions(case: Incident | Complaint) -> Iterator[str]:
    """Only what the ticket's own reader is sure of is compared."""
    if isinstance(case, Complaint):
        return
    trades = case.request.trades
    for number, call in enumerate(case.calls, 1):
        if call.caller not in PARTIES or call.gives or call.cue != "request":
            continue
        for sentence in call.says.replace("?", ".").replace("!", ".").split(". "):
            said = parse_ticket(sentence, trades[0].day)
            for leg in said.legs or (said,):
                sure, named = leg.error is not None and not leg.guesses, leg.right is not None
                compared = (
                    ("price", sure and leg.price and show(leg.price), [show(one.price) for one in trades]),
                    ("size", sure and leg.size and f"{leg.size:,}", [f"{one.size:,}" for one in trades]),
                    (
                        "strike",
                        named and leg.expiry_month and leg.strike and show(leg.strike),
                        [show(one.series.strike) for one in trades],
                    ),
                    (
                        "month",
                        named and leg.expiry_month and MONTHS[leg.expiry_month - 1],
                        [MONTHS[one.series.expiry.month - 1] for one in trades],
                    ),
                    ("type", leg.right and _type(leg.right), [_type(one.series.right) for one in trades]),
                )
                for name, spoken, held in compared:
                    if spoken and spoken not in held:
                        yield f"Call {number} gives the {name} as {spoken}, and the ticket has {held[0]}."
            own = sentence.lower().startswith(("we ", "i ", "our ")) and not case.request.orders
            if own and said.error and not call.caller.startswith(said.error):
                yield f"In call {number} the {call.caller} says that they {_VERBS[said.error]}."


def _type(right: str) -> str:
    return "calls" if right == "C" else "puts"
