"""A case of many trades summed up: its totals, and its open questions with the trades that wait on each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from floorapp.cases.answers import FINDINGS
from floorapp.cases.trade_ruling import Ruled, to_the_buyer
from floorapp.market.series import Series
from floorapp.rules.determination import Undecided
from floorapp.rules.request import Side
from floorapp.rules.trace import Ask

OUTCOMES = ("adjust", "bust", "stands", "undecided")
NO_FIRM = "Not named"
_NEEDED = {
    "theoretical_price": "Theoretical Price",
    "adjusted_price": "Adjusted price",
    "leading_exchange": "Leading exchange",
    "error_rested": "Which price came first",
    "buyer.limit": "Buyer's limit",
    "seller.limit": "Seller's limit",
    "complex.limit": "The order's net limit",
    "complex.contra_limit": "The other order's net limit",
    "surveillance": "Who in Surveillance joined in",
}


@dataclass(frozen=True, slots=True)
class Total:
    """`dollars` is the premium that the outcomes move. For a firm, it is the net sum received."""

    name: str
    by_outcome: dict[str, int]
    contracts: int
    dollars: Decimal

    @property
    def trades(self) -> int:
        return sum(self.by_outcome.values())


def _total(name: str, rows: Iterable[Ruled], dollars: Decimal) -> Total:
    counts, contracts = dict.fromkeys(OUTCOMES, 0), 0
    for row in rows:
        counts[row.outcome.name] += 1
        contracts += row.computed.trade.size
    return Total(name, counts, contracts, dollars)


def total(name: str, rows: Sequence[Ruled]) -> Total:
    return _total(name, rows, sum((row.dollars for row in rows), Decimal(0)))


def totals_by_outcome(rows: Sequence[Ruled]) -> list[Total]:
    groups: dict[str, list[Ruled]] = {name: [] for name in OUTCOMES}
    for row in rows:
        groups[row.outcome.name].append(row)
    return [total(name, own) for name, own in groups.items() if own]


def totals_by_firm(rows: Sequence[Ruled]) -> list[Total]:
    """A trade counts for each of its firms, so the dollars of all firms add up to nothing."""
    trades: dict[str, list[Ruled]] = defaultdict(list)
    net: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        trade, moved = row.computed.trade, to_the_buyer(row.computed, row.outcome)
        buyer, seller = trade.buyer.firm or NO_FIRM, trade.seller.firm or NO_FIRM
        net[buyer] += moved
        net[seller] -= moved
        for firm in {buyer, seller}:
            trades[firm].append(row)
    totals = (_total(firm, own, net[firm]) for firm, own in trades.items())
    return sorted(totals, key=lambda each: (-each.trades, each.name))


@dataclass(frozen=True, slots=True)
class Question:
    """One answer to `ask` settles it for all of `trades`, which are counted from 0."""

    ask: Ask
    scope: str
    trades: tuple[int, ...]

    @property
    def needed(self) -> str:
        return _NEEDED.get(self.ask.key, self.ask.prompt)

    @property
    def answer_for(self) -> tuple[int, ...]:
        """The trades that the answer names: none, where it is a finding about the whole request."""
        return () if self.ask.key in FINDINGS and self.ask.kind != "price" else self.trades


def _waiting(row: Ruled) -> Iterator[Ask]:
    undecided = isinstance(row.computed.outcome, Undecided)
    waiting = (step for step in row.computed.steps if step.state == "waiting" and step.asks)
    return (step.asks[0] for step in waiting if undecided or step.key == "signatures")


def open_questions(rows: Sequence[Ruled]) -> list[Question]:
    """The largest first. A price is asked for each series and side, and a net limit for each order."""
    groups: dict[tuple[str, tuple[Series, Side] | int | None], list[int]] = defaultdict(list)
    asks: dict[object, Ask] = {}
    for index, row in enumerate(rows):
        for ask in _waiting(row):
            trade = row.computed.trade
            scope: tuple[Series, Side] | int | None = None
            if row.computed.order and ask.key.startswith("complex."):
                scope = row.computed.order.number
            elif ask.kind in ("price", "limit"):
                scope = trade.series.identity, trade.error
            key = ask.key, scope
            groups[key].append(index)
            asks.setdefault(key, ask)
    questions = []
    for group, indexes in groups.items():
        series = [rows[index].computed.trade.series for index in indexes]
        classes = ", ".join(sorted({each.option_class for each in series}))
        words = f"{series[0].label}, {group[1][1]}s" if isinstance(group[1], tuple) else classes
        words = f"Order {group[1]}, in {classes}" if isinstance(group[1], int) else words
        questions.append(Question(asks[group], words, tuple(indexes)))
    questions += _all_at_market(questions)
    return sorted(questions, key=lambda question: -len(question.trades))


def _all_at_market(questions: Sequence[Question]) -> list[Question]:
    """No limit price fits two series, but all of the orders may have been market orders."""
    limits: dict[str, list[Question]] = defaultdict(list)
    for question in questions:
        if question.ask.kind == "limit":
            limits[question.ask.key].append(question)
    return [
        Question(
            replace(own[0].ask, kind="choice", prompt="Was each of these a market order?"),
            f"All {len(own):,} series",
            tuple(sorted(index for question in own for index in question.trades)),
        )
        for own in limits.values()
        if len(own) > 1
    ]
