"""A made-up rulebook: seven minutes to ask, and a trade a dime through the NBBO is adjusted to it."""

from dataclasses import replace
from pathlib import Path

from floorapp.cases import parameters
from floorapp.market.prices import show
from floorapp.rules.determination import Adjust, Bust, Deadlines, Undecided
from floorapp.rules.provisions import price_test, remedies, timing
from floorapp.rules.provisions.conclusion import conclude
from floorapp.rules.provisions.remedies import Remedy, Signatures
from floorapp.rules.revisions import Change
from floorapp.rules.rulebook import Rulebook
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.rules.trace import Step
from floorapp.shipped import resource

NAME = "toy-2030"
BUSTS = Change(2, "An error is busted, and no longer adjusted.")


def measure(inquiry):
    side = "offer" if inquiry.trade.error == "buy" else "bid"
    best = inquiry.nbbo_of(inquiry.trade.series)
    price = best.side(side) if best else None
    step = Step("theoretical-price", "7(b)", price_test.THEORETICAL, "", f"The data shows no {side}.")
    if price is None:
        price = price_test.left_to_officials(inquiry, "theoretical_price", side, step)
    else:
        inquiry.note(replace(step, answer=show(price), because=f"It is the national best {side}."))
    return price_test.from_table(inquiry, price, inquiry.figures["minimum"])


def decide(inquiry):
    notice, measured = timing.in_time(inquiry, inquiry.figures["notice"]), measure(inquiry)
    error = price_test.price_is_an_error(inquiry, measured, "7(c)", inquiry.figures["minimum"].least)
    if not notice.heard:
        remedy = remedies.too_late("7(a)")
    elif isinstance(error, Undecided):
        remedy = Remedy(error, "7(d)")
    elif not error:
        remedy = remedies.no_ground("7(d)")
    elif inquiry.has(BUSTS):
        remedy = Remedy(Bust(inquiry.trade.size), "7(d)", "An error is busted.")
    else:
        remedy = Remedy(Adjust(measured.theoretical_price, inquiry.trade.size), "7(d)", "It is an error.")
    signed = Signatures(1, "7(e)", "One official rules.")
    return conclude(inquiry, notice, measured, remedy, signed, Deadlines(notice.deadline))


TOY = Rulebook(NAME, decide, measure, {"obvious": ("minimum",)}, {"request": ("notice",)})


def add_rulebook(monkeypatch, revision=1):
    """As if its module and its parameter file were shipped. Call it again to ship revision 2."""

    def with_the_toy(*parts):
        own = {f"{NAME}.toml": f"revision-{revision}.toml", "toy-1.toml": "revision-1.toml"}.get(parts[-1])
        return Path(__file__).with_name(own) if own else resource(*parts)

    monkeypatch.setattr(parameters, "resource", with_the_toy)
    monkeypatch.setitem(RULEBOOKS, NAME, TOY)
    parameters.load_figures.cache_clear()
