"""Seeded synthetic logs whose books grow, many of their orders all-or-none or marked for lay-off."""

from dataclasses import replace
from decimal import Decimal
from random import Random

from floorapp.replay.log import Cancel, DayRange, Event, LastSale, Order, OrderLog, Quotation, State, Sweep

START = 1_105_369_200 * 10**9  # 2005-01-10 10:00 Eastern


def synthetic_log(settings, count, seed):
    random, events, live = Random(seed), [], []
    fleeting = False
    stock = settings.system == "pace"
    tick, lot, middle = (Decimal("0.01"), 100, 1050) if stock else (Decimal("0.05"), 5, 40)

    def price(low, high):
        return tick * (middle + random.randint(low, high))

    def size():
        return lot * random.randint(1, 9)

    def chance(share):
        return random.random() < share

    for number in range(count):
        roll = random.random()
        if fleeting:
            act, fleeting = Cancel(live.pop()), False
        elif roll < 0.2 or number < 2:
            act = Quotation(
                random.choice(("PHLX", "PHLX", "CBOE")), price(-5, 1), size(), price(0, 5), size()
            )
        elif roll < 0.24:
            phase = State("rotation" if chance(0.1) else "open")
            act = random.choice((phase, DayRange(price(-4, 0), price(0, 4)) if stock else Sweep()))
        elif roll < 0.26 and stock:
            act = LastSale(price(-3, 3))
        elif roll < 0.34 and live:
            act = Cancel(live.pop())
        else:
            side, whole = random.choice(("buy", "sell")), chance(0.3)
            near = price(-8, 3) if side == "buy" else price(-3, 8)
            shares = size() * (20 if whole and chance(0.5) else 1) + (
                chance(0.2) and random.randint(1, lot - 1)
            )
            limit = None if chance(0.2) else near
            act = Order(
                f"O{number}", side, shares, limit, whole, stock and chance(0.2), stock and chance(0.2)
            )
            live.append(act.id)
            if not stock and limit and (limit >= price(0, 0) if side == "buy" else limit <= price(1, 1)):
                # Left in the specialist's hands, it would cross the market and stop all execution.
                fleeting = limit != (price(0, 0) if side == "buy" else price(1, 1))
                act = act if fleeting else replace(act, kind="resting")
        events.append(Event(act, START + number * 10**8))
    return OrderLog(settings, tuple(events))
