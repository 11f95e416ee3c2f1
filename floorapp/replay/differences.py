"""Sets the log's `executed` events beside the fills that the rule required."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from floorapp.market.prices import Price, show
from floorapp.market.times import SECOND, Instant, show_span
from floorapp.replay.log import Executed, OrderLog
from floorapp.replay.result import Difference, DifferenceKind, Fill, Moment, Reason


@dataclass(slots=True)
class _Owed:
    """One party's half of a fill. A log may report a trade from either side, or from both."""

    fill: Fill
    order: str
    against: str
    unreported: dict[str, int]  # by party, shared with the other half

    def open(self, *, surely_this_trade: bool) -> int:
        """What one side has reported is settled, so only a report of the same trade may claim it again."""
        return self.unreported[self.order] if surely_this_trade else min(self.unreported.values())


@dataclass(slots=True)
class _Report:
    event: int
    executed: Executed
    open: int


class Comparison:
    def __init__(
        self, log: OrderLog, moments: Sequence[Moment], times: Sequence[Instant | None], rule: str
    ) -> None:
        self.log, self.moments, self.times, self.rule = log, moments, times, rule
        self.differences: list[Difference] = []
        self.answers: dict[int, set[int]] = defaultdict(set)
        self._reports = [
            _Report(number, event.act, event.act.size)
            for number, event in enumerate(log.events, 1)
            if isinstance(event.act, Executed)
        ]
        self.made = bool(self._reports) or log.all_executions
        if self.made:
            self._compare()

    def _compare(self) -> None:
        fills = [
            (fill, {fill.order: fill.size, fill.against: fill.size})
            for moment in self.moments
            for fill in moment.fills
        ]
        halves = [
            _Owed(fill, order, against, unreported)
            for fill, unreported in fills
            for order, against in ((fill.order, fill.against), (fill.against, fill.order))
        ]
        # What agrees is paired first, so that one wrong execution does not put the right ones out of step.
        for same_party, same_price in ((True, True), (True, False), (False, True), (False, False)):
            self._pair(halves, same_party, same_price)
        for fill, unreported in fills:
            if size := min(unreported.values()):
                sentence = (
                    f"{fill.order} should have executed {_terms(size, fill.price, fill.against)}, "
                    "and the log shows no such execution."
                )
                self._add("not executed", fill.event, None, fill.order, size, sentence, fill.reason)
        self._not_required()
        self.differences.sort(key=lambda each: (each.event, each.reported or 0))

    def _pair(self, halves: list[_Owed], same_party: bool, same_price: bool) -> None:
        reports = [report for report in self._reports if report.open]
        wanted = {report.executed.order for report in reports}
        queues: dict[tuple[str, str | None, Price | None], deque[_Owed]] = defaultdict(deque)
        for half in halves:
            if half.unreported[half.order] and half.order in wanted:
                for against in (half.against, None):
                    queues[half.order, against, half.fill.price if same_price else None].append(half)
        for report in reports:
            done = report.executed
            queue = queues[
                done.order, done.against if same_party else None, done.price if same_price else None
            ]
            sure = same_party and (same_price or done.against is not None)
            while report.open and queue and queue[0].fill.event < report.event:
                if size := min(report.open, queue[0].open(surely_this_trade=sure)):
                    self._judge(queue[0], report, size)
                if not queue[0].open(surely_this_trade=sure):
                    queue.popleft()

    def _judge(self, owed: _Owed, report: _Report, size: int) -> None:
        owed.unreported[owed.order] -= size
        report.open -= size
        fill = owed.fill
        self.answers[fill.event].add(report.event)
        for kind, sentence in self._departures(owed, report, size):
            self._add(kind, fill.event, report.event, owed.order, size, sentence, fill.reason)

    def _departures(self, owed: _Owed, report: _Report, size: int) -> Iterator[tuple[DifferenceKind, str]]:
        fill, done = owed.fill, report.executed
        lead = f"{done.order} executed {_terms(size, done.price, done.against)}"
        other_party = done.against not in (None, owed.against)
        if done.price != fill.price:
            party = f" against {owed.against}" if other_party else ""
            yield "price", f"{lead}, but the rule required {show(fill.price)}{party}."
        elif other_party:
            yield "party", f"{lead}, but the rule required it to trade with {owed.against}."
        due, came, grace = self.times[fill.event - 1], self.times[report.event - 1], self.log.late_after
        if due is not None and came is not None and grace is not None and came - due > grace * SECOND:
            yield "late", f"{lead}, but {show_span(came - due)} after the rule required it."

    def _not_required(self) -> None:
        """The rule's last word on the order before the report is why it should not have executed."""
        reports = {report.event: report for report in self._reports if report.open}
        last_word: dict[str | None, Reason] = {}
        for number, moment in enumerate(self.moments, 1):
            if report := reports.get(number):
                done = report.executed
                self.answers[number].add(number)
                if not done.by_hand:
                    reason = last_word.get(done.order, Reason(self.rule, "Nothing had met it on the book."))
                    terms = _terms(report.open, done.price, done.against)
                    sentence = f"{done.order} executed {terms}, which the rule did not call for."
                    self._add("not required", number, number, done.order, report.open, sentence, reason)
            for fill in moment.fills:
                last_word[fill.order] = last_word[fill.against] = fill.reason
            last_word.update((note.order, note.reason) for note in moment.notes)

    def _add(
        self,
        kind: DifferenceKind,
        event: int,
        reported: int | None,
        order: str,
        size: int,
        sentence: str,
        reason: Reason,
    ) -> None:
        self.differences.append(Difference(kind, event, reported, order, size, sentence, reason, self.rule))


def _terms(size: int, price: Price, against: str | None) -> str:
    return f"{size:,} at {show(price)}{f' against {against}' if against else ''}"
