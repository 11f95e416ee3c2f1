"""For each ground, a market and a trade in which it holds, or just fails. No other ground holds by chance."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from floorapp.market.prices import CENT, PLACES, Price
from floorapp.market.times import SECOND, wall_time
from floorapp.rules.request import Claim, ComplexOrder, EventCounts, Party, Role, opposite
from floorapp.synthetic.markets import synthetic_tape
from floorapp.training.generator.draft import Draft
from floorapp.training.scenarios.markets import scene_of
from floorapp.training.scenarios.scenario import Planted

_NICKEL = Decimal("0.05")
_BAND_EDGES = (2, 3, 5, 10)
_SIZES = (5, 10, 15, 20, 25, 40, 50)


def _quote(draft: Draft, bid: Price, offer: Price, *, apart: bool = False) -> None:
    """With `apart`, another exchange makes the NBBO and the leader is a tick outside it."""
    draft.best = draft.led = bid, offer
    start = Decimal(-draft.dice.between(80, 250)) / 10
    if apart:
        draft.led = draft.ticks_from(bid, -1), draft.ticks_from(offer, 1)
        draft.planted.append(Planted("nbbo", bid, offer, start, exchange="AMEX"))
        draft.planted.append(Planted("quote", *draft.led, start - 2))
    else:
        draft.planted.append(Planted("nbbo", bid, offer, start))


def _ordinary(draft: Draft, claim: Claim = "obvious", past: bool = False, size: int | None = None) -> None:
    """An out-of-the-money series, and a trade that lies `past` the minimum amount or short of it."""
    dice = draft.dice
    near_an_edge = Decimal(dice.pick(_BAND_EDGES)) - dice.between(0, 3) * _NICKEL
    bid = draft.legal(draft.by_level(Decimal(dice.between(130, 180)) / 100, near_an_edge, near_an_edge), -1)
    offer = draft.legal(bid + (_NICKEL if draft.by_nbbo or draft.level == 3 else 2 * _NICKEL), 1)
    _quote(draft, bid, offer, apart=draft.level == 3 and not draft.by_nbbo)
    draft.worth = (bid + offer) / 2
    draft.strike_step = Decimal(5 if bid > 3 else "2.5")
    strike = (int(draft.worth * dice.between(12, 16) / 5) + 2) * Decimal(5)
    size = size or dice.pick(_SIZES)
    away, way = draft.minimum(claim), draft.sign
    if past:
        price = draft.legal(draft.theoretical + way * away, way)
        if draft.by_nbbo and way * (price - draft.theoretical) <= draft.adjustment(size, claim):
            adjusted = draft.theoretical + way * draft.adjustment(size, claim)
            price = draft.ticks_from(adjusted, way)  # or the trade would stand, as no worse than its remedy
        slack = draft.by_level(dice.between(4, 8), dice.between(1, 2), 0) * _NICKEL
        price = draft.legal(price + way * slack, way)
    else:
        price = draft.ticks_from(draft.theoretical + way * away, -way)
    draft.trade(draft.series(strike, 20), price, size)


def _which_came_first(draft: Draft) -> None:
    """Where the rule adjusts by it. A market maker's wrong quote that rested is on the tape too."""
    if "error_rested" not in draft.rule.findings or not draft.trades[0].between_market_makers:
        return
    rested, price = draft.dice.pick([True, False]), draft.trades[0].price
    draft.find("error_rested", str(rested).lower())
    if rested:
        bid, offer = sorted((price, draft.ticks_from(price, 2 * draft.sign)))
        draft.planted.append(
            Planted("quote", bid, offer, Decimal("-2.4"), Decimal("1.1"), draft.figures.home)
        )


def price(draft: Draft, claim: Claim = "obvious") -> None:
    draft.unusual = (
        "unusual_market" in draft.rule.findings and draft.level > 1 and draft.dice.between(1, 3) == 1
    )
    large = draft.by_nbbo and draft.level > 1 and draft.dice.between(1, 3) == 1
    _ordinary(draft, claim, draft.holds, draft.dice.pick((51, 100, 250, 251)) if large else None)
    if draft.unusual:
        draft.find("unusual_market", "true")
    _which_came_first(draft)


def frozen_size(draft: Draft) -> None:
    shown = draft.dice.pick((10, 20, 25))
    _ordinary(draft, size=shown + draft.by_level(40, 15, 1) * draft.holds)
    draft.find("frozen_size", str(shown))


def blocked_update(draft: Draft) -> None:
    _ordinary(draft)
    if draft.holds:
        tried = wall_time(draft.time - draft.dice.between(2, 9) * SECOND)
        draft.find("blocked_update", f"The gateway log shows the member's cancel, refused at {tried}.")
    else:
        draft.say("The member did try to update, but the fault was in its own quote feed. Ours were sound.")
    _which_came_first(draft)


def underlying_print(draft: Draft) -> None:
    _ordinary(draft)
    milliseconds = draft.by_level(400, 800, 1000) if draft.holds else draft.by_level(3000, 1400, 1001)
    before = Decimal(milliseconds if draft.by_nbbo else 800) / 1000
    when = draft.time - int(before * SECOND)
    average, width = _stock_averages(draft, when)
    needed = 5 if draft.by_nbbo else draft.figures["underlying_print.widths"].count
    far = draft.holds or draft.by_nbbo
    way = draft.sign * (1 if draft.right == "C" else -1)
    widths = needed + draft.by_level(6, 2, 0) if far else needed - draft.by_level(3, 1, 0)
    cents = (average + way * width * widths) * 100
    rounded = math.ceil(cents) if (way > 0) == far else math.floor(cents)
    short = way if not far and cents == rounded else 0
    draft.planted.append(Planted("cancelled-print", (rounded - short) * CENT, start=-before))
    draft.find("underlying_print", wall_time(when))
    _which_came_first(draft)


def _stock_averages(draft: Draft, when: int) -> tuple[Fraction, Fraction]:
    """The average trade and the primary market's average width, two minutes each way."""
    scene = replace(scene_of(draft.request(), draft.market()), strikes_each_side=0)
    tables = synthetic_tape(scene).tables
    trades, quotes = (
        rows[rows["time"].between(when - 120 * SECOND, when + 120 * SECOND)]
        for rows in (tables["underlying_trades"], tables["underlying_quotes"])
    )
    quotes = quotes[quotes["exchange"] == scene.primary]
    return (
        Fraction(int(trades["price"].sum()), len(trades) * 10**PLACES),
        Fraction(int((quotes["ask"] - quotes["bid"]).sum()), len(quotes) * 10**PLACES),
    )


def underlying_quote(draft: Draft) -> None:
    """The side that moves is the one that would have misled the party in error."""
    _ordinary(draft)
    least = draft.figures["underlying_quote.width"].amount
    width = least + CENT * (draft.by_level(100, 25, 0) if draft.holds else -draft.by_level(30, 10, 1))
    stock = scene_of(draft.request(), draft.market()).stock
    rises = (draft.error == "buy") == (draft.right == "C")
    bid = stock - CENT if rises else stock + CENT - width
    draft.planted.append(Planted("stock-quote", bid, bid + width, Decimal(-2), Decimal("1.5")))
    draft.find("underlying_quote", wall_time(draft.time - 2 * SECOND))
    _which_came_first(draft)


def no_bid(draft: Draft) -> None:
    """It fails where the deeper strikes are bid for: under PCX's 2004 rule, just the second of them."""
    draft.error, draft.best, draft.led = "buy", (Decimal(0), _NICKEL), (Decimal(0), _NICKEL)
    strike, deeper = Decimal(draft.dice.between(8, 11) * 5), -5 if draft.right == "C" else 5
    draft.strike_step = Decimal(5)
    series = draft.series(strike, 1)
    draft.trade(series, draft.by_level(4, 3, 2) * _NICKEL, draft.dice.pick(_SIZES))
    needed = draft.figures["no_bid.strikes"].count if "no_bid.strikes" in draft.figures.by_key else 1
    unbid = needed if draft.holds else needed - 1
    nearest = replace(series, strike=strike + deeper * unbid)
    scene = replace(scene_of(draft.request(), draft.market()), series=nearest)
    draft.stock = scene.worth(2 * CENT).stock
    draft.planted += [Planted("no-bid", strike=strike + deeper * step) for step in range(unbid + 1)]
    if not draft.holds:
        bid_for = replace(series, strike=strike + deeper * needed)
        scene = replace(scene, stock=draft.stock)
        value = scene.fair_values(bid_for, np.array([float(draft.stock)]))[0]
        bid = max(draft.legal(Decimal(int(value * 100)) * CENT, -1), _NICKEL)
        draft.planted.append(Planted("nbbo", bid, bid + 2 * _NICKEL, strike=bid_for.strike))
    if "error_rested" in draft.rule.findings and draft.trades[0].between_market_makers:
        draft.find("error_rested", "false")
    elif draft.rule.adjusts == "within-limits" and draft.holds and not draft.busts:
        draft.find("adjusted_price", "0.05")


def below_parity(draft: Draft) -> None:
    dice, least = draft.dice, draft.figures["below_parity.amount"].amount
    draft.error, sold = "sell", Decimal(dice.between(60, 85)) / 10
    parity = sold + least + CENT * (draft.by_level(15, 5, 0) if draft.holds else -draft.by_level(8, 4, 1))
    strike = Decimal(dice.between(5, 7) * 5)
    _quote(draft, draft.legal(parity, -1), draft.legal(parity, -1) + 4 * _NICKEL)
    bid = strike + parity - 2 * CENT if draft.right == "C" else strike - parity
    draft.stock = bid + CENT
    draft.planted.append(Planted("stock-quote", bid, bid + 2 * CENT, Decimal(-3), Decimal(1)))
    draft.trade(draft.series(strike, 0 if draft.day.day < 10 else 1), sold, dice.pick(_SIZES))
    _which_came_first(draft)


def halt(draft: Draft) -> None:
    _ordinary(draft)
    gap = draft.by_level(40, 5, 1) * SECOND
    began = draft.time - gap if draft.holds else draft.time + gap
    draft.say(f"The halt in this class began at {wall_time(began)}.")
    if draft.holds:
        draft.find("halted", "true")


def stop_order(draft: Draft) -> None:
    _ordinary(draft, past=draft.holds)
    first = draft.trades[0]
    fair = draft.best[draft.error == "buy"]
    later = first.time + draft.dice.between(200, 1500) * SECOND // 1000
    draft.trades.append(replace(first, time=later, price=fair, size=draft.dice.pick(_SIZES), triggered_by=1))


def non_firm(draft: Draft) -> None:
    """The best price on the screen is not firm. To take it for the Theoretical Price is the slip."""
    price(draft)
    better = -draft.sign * draft.by_level(6, 3, 2)
    bid, offer = (draft.legal(side + better * _NICKEL, 1) for side in draft.best)
    draft.planted.append(Planted("non-firm", bid, offer, Decimal(-6), exchange="MIAX"))


def limit_state(draft: Draft) -> None:
    """The price is an error. That counts only if the Limit State was over."""
    _ordinary(draft, past=True)
    gap = draft.by_level(40, 5, 1) * SECOND
    ended = draft.time - gap if draft.holds else draft.time + gap
    draft.say(f"The stock was in a Limit State from {wall_time(ended - 50 * SECOND)} to {wall_time(ended)}.")
    if not draft.holds:
        draft.find("limit_state", "true")


def spread(draft: Draft) -> None:
    """A vertical whose dearer leg is in question. The other leg is at its own market."""
    _ordinary(draft, past=draft.holds)
    first, side = draft.trades[0], opposite(draft.error)
    series = replace(
        first.series, strike=first.series.strike + draft.strike_step * (1 if draft.right == "C" else -1)
    )
    scene = scene_of(draft.request(), draft.market())
    value = scene.fair_values(series, np.array([float(scene.stock)]))[0]
    bid = max(draft.legal(int(value * 100) * CENT, -1), _NICKEL)
    draft.planted.append(Planted("nbbo", bid, bid + _NICKEL, strike=series.strike))
    owner, contra = first.party(first.in_error), first.party(first.contra)
    one_contra = draft.level > 1 and not contra.is_customer and draft.dice.pick([True, False])
    other = contra if one_contra else Party(Role.MARKET_MAKER, "Firm C")
    buyer, seller = (owner, other) if side == "buy" else (other, owner)
    fair = bid + _NICKEL if side == "buy" else bid
    draft.trades.append(replace(first, series=series, price=fair, error=side, buyer=buyer, seller=seller))
    draft.orders.append(ComplexOrder((1, 2), (draft.error, side), "complex" if one_contra else "legs"))


def mass_event(draft: Draft) -> None:
    """Where a trade is to be busted, the counts fall short of an event: none reaches three quarters."""
    _ordinary(draft, past=True)
    first, figures = draft.trades[0], draft.figures
    for step in range(1, draft.dice.between(4, 6)):
        draft.trades.append(
            replace(first, time=first.time + step * 350 * SECOND // 1000, size=draft.dice.pick(_SIZES))
        )
    most = 75 - draft.by_level(25, 8, 1) if draft.busts else 75 + draft.by_level(20, 6, 0)

    def share(count: str, percent: int) -> Decimal:
        return figures[f"event.{count}"].amount * percent / 100

    draft.elsewhere = EventCounts(
        share("penalty", 20), int(share("contracts", most)), share("notional", 25), int(share("trades", 35))
    )
    draft.say("The other exchanges have sent their counts. They are on the ticket.")


GROUND_BUILDERS: dict[str, Callable[[Draft], None]] = {
    "price": price,
    "catastrophic": lambda draft: price(draft, "catastrophic"),
    "agreement": price,
    "frozen-size": frozen_size,
    "blocked-update": blocked_update,
    "underlying-print": underlying_print,
    "underlying-quote": underlying_quote,
    "no-bid": no_bid,
    "below-parity": below_parity,
    "halt": halt,
    "stop-order": stop_order,
    "spread": spread,
    "non-firm": non_firm,
    "limit-state": limit_state,
    "market-event": mass_event,
}
