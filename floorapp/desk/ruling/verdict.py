"""A ruling in a few large words, in dollars, and as the official says it down the phone."""

from collections import Counter
from decimal import Decimal

from floorapp.cases.orders import net_words, order_fate
from floorapp.cases.review.state import review_of, term_for
from floorapp.cases.trade_ruling import Ruled
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.prices import dollars, show
from floorapp.market.times import Instant, day_of, show_time, whole_second
from floorapp.rules.determination import NEEDS, Adjust, Bust, OrderRuling, Undecided
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.provisions.timing import review_deadline


def changed_on_review(worked: WorkedCase) -> str:
    """Such as `overturned on appeal`, or nothing."""
    review = review_of(worked.case)
    result = review.decision.result if review.signed and review.decision else "upheld"
    return "" if result == "upheld" else f"{result} on {term_for(worked.ruling)}"


def one_order(worked: WorkedCase) -> OrderRuling | None:
    """If the case is of one complex order, and nothing else."""
    return next((one for one in worked.ruling.orders if len(one.order.legs) == len(worked.rows)), None)


def headline(worked: WorkedCase) -> str:
    words = _of_many(worked) if len(worked.rows) > 1 and not one_order(worked) else worked.ruling.words
    return ("withdrawn" if worked.case.withdrawn else changed_on_review(worked) or words).upper()


def _of_many(worked: WorkedCase) -> str:
    counts, total = Counter(row.outcome.name for row in worked.rows), len(worked.rows)
    if counts["undecided"]:
        return f"{counts['undecided']:,} of {total:,} undecided"
    changes = ", ".join(f"{name} {counts[name]:,}" for name in ("adjust", "bust") if counts[name])
    return f"{changes} of {total:,}" if changes else f"all {total:,} stand"


def money(worked: WorkedCase) -> tuple[str, str]:
    """The premium that the ruling moves, and where it goes. Nothing, unless that is known."""
    rows, case = worked.rows, worked.case
    if not rows or worked.ruling.needs or case.withdrawn or case.superseded or changed_on_review(worked):
        return "", ""
    total, outcome = sum((row.dollars for row in rows), Decimal(0)), rows[0].outcome
    if not total:
        where = "changes hands"
    elif len(rows) > 1:
        where = "of premium, in all"
    elif isinstance(outcome, Adjust):
        where = f"to the {'seller' if outcome.price > rows[0].computed.trade.price else 'buyer'}"
    else:
        where = "back to the buyer"
    return dollars(total).removesuffix(".00"), where


def aloud(worked: WorkedCase, now: Instant) -> str:
    """What to tell the party who asked. Nothing where no one sentence to one party would be true."""
    case = worked.case
    if case.withdrawn or case.superseded or review_of(case).requests:
        return ""
    if whole := one_order(worked):
        order = f"{worked.ruling.classes[0]} order for {whole.units:,}, at {net_words(whole.net_price)}"
        outcomes = [row.outcome for row in worked.rows]
        if needs := next((one.needs for one in outcomes if isinstance(one, Undecided)), None):
            return f"I cannot yet rule on the {order}. It turns on {NEEDS[needs]}."
        fate = order_fate(whole, case.basis.request.trades, outcomes)
        return f"The {order}, {fate}{_what_follows(worked, now)}"
    if len(worked.rows) != 1:
        return ""
    ruled, request = worked.rows[0], case.basis.request
    trade, outcome = ruled.computed.trade, ruled.outcome
    asker, series = request.asker(trade), trade.series
    deal = "purchase" if (trade.in_error if asker == "official" else asker) == "buyer" else "sale"
    kind = ("call" if series.right == "C" else "put") + "s" * (trade.size > 1)
    options = f"{series.root} {series.expiry:%b} {series.strike.normalize():f} {kind}"
    yours = f"{deal} of {trade.size:,} {options} at {show(trade.price)}"
    if isinstance(outcome, Undecided):
        return f"I cannot yet rule on your {yours}. It turns on {NEEDS[outcome.needs]}."
    return f"Your {yours} {_fate(ruled)}{_what_follows(worked, now)}"


def _fate(ruled: Ruled) -> str:
    found, outcome = ruled.computed, ruled.outcome
    agreed = ", as both sides agreed" * ("agreement" in found.grounds and not ruled.departure)
    if isinstance(outcome, Adjust):
        return f"is adjusted to {show(outcome.price)}{agreed}"
    if isinstance(outcome, Bust):
        part = f" as to {outcome.contracts:,} contracts" * (outcome.contracts != found.trade.size)
        return f"is busted{part}{agreed}"
    return "stands" if ruled.departure or not found.reason else f"stands. {found.reason.rstrip('.')}"


def _what_follows(worked: WorkedCase, now: Instant) -> str:
    case, ruling, basis = worked.case, worked.ruling, worked.case.basis

    def time(instant: Instant) -> str:
        return show_time(whole_second(instant), day_of(now))

    if ruling.awaits_agreement and not case.signed and case.timeline.refused is None:
        by = ruling.deadlines.agreement
        if by is None or now <= by:
            return f", unless both sides agree other terms {'in time' if by is None else f'by {time(by)}'}."
    if ruling.final:
        return ". The ruling is final."
    if "agreement" in ruling.grounds:
        return "."
    verb = "appeal" if term_for(ruling) == "appeal" else "ask for review"
    announced = case.timeline.ruling_announced
    facts = CaseFacts(basis.request, worked.tape, basis.calendar, basis.figures)
    deadline = ruling.deadlines.review if announced else review_deadline(facts, now)
    if deadline is None:
        return "."
    if deadline < now:
        return f". The time to {verb} ended at {time(deadline)}."
    window = basis.figures["review.window"]
    left = str(window) if announced is None and deadline == now + window.span else f"until {time(deadline)}"
    return f". You have {left} to {verb}."
