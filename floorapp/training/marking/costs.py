"""What a trainee's mistake would have cost each party."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.prices import Price, dollars, parse_price, show
from floorapp.market.quotes import nbbo
from floorapp.market.tape import Tape
from floorapp.market.times import SECOND, parse_time, show_span
from floorapp.rules.determination import Adjust, Bust, Determination, Outcome, Stands, Undecided
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.training.marking.marks import UNANSWERED, Mark
from floorapp.training.marking.questions import NONE, read_ruling
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.markets import decided
from floorapp.training.scenarios.scenario import Call


@dataclass(frozen=True, slots=True)
class Cost:
    """`to_buyer` is what the buyer loses, against the right ruling. The seller gains as much."""

    words: str
    to_buyer: Decimal = Decimal(0)

    @property
    def by_party(self) -> tuple[tuple[str, str], ...]:
        return ("Buyer", _loses(self.to_buyer)), ("Seller", _loses(-self.to_buyer))


OPEN_TO_CHALLENGE = Cost(
    "No money moves by this, but it leaves the ruling open to challenge by either party."
)


def _loses(amount: Decimal) -> str:
    figure = dollars(abs(amount)).removesuffix(".00")
    return f"{'loses' if amount > 0 else 'gains'} {figure}" if amount else "no change"


def buyers_gain(found: Determination, outcome: Outcome, worth: Price) -> Decimal:
    """What the buyer is left holding, less what they paid for it."""
    trade = found.trade
    price = outcome.price if isinstance(outcome, Adjust) else trade.price
    kept = trade.size - (outcome.contracts if isinstance(outcome, Bust) else 0)
    return (worth - price) * kept * found.multiplier


def cost_of(
    mistake: Mark,
    sheet: Worksheet,
    answers: Mapping[str, str],
    heard: tuple[Call, ...],
    worked: WorkedCase | None,
) -> Cost:
    if mistake.key.endswith("-deadline") and mistake.given != UNANSWERED:
        return _of_a_deadline(mistake, sheet)
    if mistake.topic in ("signatures", "announced", "remedy-deadline", "panel-day", "net-price"):
        return OPEN_TO_CHALLENGE
    if mistake.topic in ("findings", "told", "calls", "signed"):
        signed = worked.rows if worked and worked.case.signed else None
        right = sheet.after(heard)
        made = {at: signed[at].outcome if signed else Stands() for at in range(len(right))}
        subject = "The ruling signed" if signed else "With nothing signed, the result"
        return _priced(subject, made, right, sheet)
    rulings = [question for question in sheet.questions if question.kind == "ruling"]
    made = {each.trade: read_ruling(answers.get(each.key, "stands"), each.size) for each in rulings}
    if any(outcome != sheet.determinations[at].outcome for at, outcome in made.items()):
        return _priced("Your ruling", made, sheet.determinations, sheet)
    followed = _followed_through(mistake, sheet, answers)
    return _priced("Followed through, the ruling", {0: followed}, sheet.determinations, sheet)


def _priced(
    subject: str, made: Mapping[int, Outcome], right: Sequence[Determination], sheet: Worksheet
) -> Cost:
    wrong = {at: outcome for at, outcome in made.items() if outcome != right[at].outcome}
    if not wrong:
        return Cost("The ruling comes out the same, so this time no money would have moved.")
    total = Decimal(0)
    for at, outcome in wrong.items():
        found, worth = right[at], _worth(right[at], sheet.tape)
        total += buyers_gain(found, found.outcome, worth) - buyers_gain(found, outcome, worth)
    first = next(iter(wrong))
    found = right[first]
    words = (
        f'{subject} is "{outcome_words(wrong[first], found.trade.size)}",'
        f' where the rule requires "{outcome_words(found.outcome, found.trade.size)}"'
    )
    words += f", and {len(wrong) - 1:,} more trades are wrong." if len(wrong) > 1 else "."
    return Cost(f"{words} Contracts are valued at {show(_worth(found, sheet.tape))}.", total)


def _worth(found: Determination, tape: Tape) -> Price:
    """The Theoretical Price; with none, the middle of the NBBO; with neither, the trade's own price."""
    trade = found.trade
    if found.theoretical_price is not None:
        return found.theoretical_price
    best = nbbo(tape.book(trade.series, tape.day_of(trade.time)).in_force(trade.time).values())
    return (best.bid + best.offer) / 2 if best and best.bid is not None and best.offer else trade.price


def _followed_through(mistake: Mark, sheet: Worksheet, answers: Mapping[str, str]) -> Outcome:
    """The first trade's outcome, had the engine made this one mistake."""
    found, request, tape = sheet.determinations[0], sheet.incident.established, sheet.tape
    if mistake.given == UNANSWERED:
        return found.outcome
    if mistake.key == "timely" and found.timely:
        return Stands()
    if mistake.key == "timely":
        request = replace(request, findings=replace(request.findings, late_excused="taken as in time"))
    elif mistake.key == "leader":
        request = replace(request, findings=replace(request.findings, leading_exchange=mistake.given))
        tape = Tape({kind: rows for kind, rows in tape.tables.items() if kind != "volumes"})
    elif not _grounds_left(mistake, found, answers):
        return Stands()
    elif mistake.key == "theoretical-price" and mistake.given != NONE:
        return _moved_with(found, parse_price(mistake.given), request.rulebook)
    outcome = decided(request, tape)[0].outcome
    return found.outcome if isinstance(outcome, Undecided) else outcome


def _grounds_left(mistake: Mark, found: Determination, answers: Mapping[str, str]) -> bool:
    by_price, others = "price" in found.grounds, bool(set(found.grounds) - {"price"})
    if mistake.key == "grounds":
        others = answers["grounds"] != NONE
    elif mistake.key == "price":
        by_price = not by_price
    elif mistake.key == "theoretical-price" and mistake.given != NONE and found.minimum_amount is not None:
        by_price = found.trade.beyond(parse_price(mistake.given)) >= found.minimum_amount
    elif mistake.key == "minimum-amount" and mistake.given != NONE and found.distance is not None:
        by_price = found.distance >= parse_price(mistake.given)
    return by_price or others


def _moved_with(found: Determination, theoretical: Price, rulebook: str) -> Outcome:
    """An adjusted price moves with the Theoretical Price, but for one that is taken from another quote."""
    outcome, right, rule = found.outcome, found.theoretical_price, RULEBOOKS[rulebook]
    hit_a_quote = "error_rested" in rule.findings and found.trade.error_rested is False
    if not isinstance(outcome, Adjust) or right is None or hit_a_quote or rule.compares_with == "midpoint":
        return outcome
    return replace(outcome, price=outcome.price + theoretical - right)


def _of_a_deadline(mistake: Mark, sheet: Worksheet) -> Cost:
    day = sheet.determinations[0].trade.day
    gap = parse_time(mistake.given, day) - parse_time(mistake.expected, day)
    hours = abs(gap) // (3600 * SECOND)
    span = f"over {hours} hours" if hours > 1 else show_span(abs(gap))
    if gap < 0:
        return Cost(f"Your deadline is {span} early. A party who relied on it loses that much of their time.")
    return Cost(f"Your deadline is {span} late. A party who relied on it would act too late to count.")
