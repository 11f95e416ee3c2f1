"""Likely errors as the queue shows them. A burst is one item."""

from collections.abc import Iterable
from dataclasses import dataclass

from floorapp.desk.batches.screening import Flagged
from floorapp.market.prices import show
from floorapp.market.series import MONTHS
from floorapp.market.source import FoundTrade
from floorapp.market.times import SECOND, Instant, wall_time, whole_second

_TOGETHER = 2 * SECOND  # between any two errors of a burst
_RELATED = 30 * SECOND  # between two of one class, or of one firm in error
_CLASSES_NAMED = 3


def key_of(trade: FoundTrade) -> str:
    """The same for a print whenever its file is read."""
    return f"{trade.time} {trade.series.identity.occ} {show(trade.price)} {trade.size} {trade.line}"


def _firm(flagged: Flagged) -> str:
    return flagged.trade.buyer if flagged.error == "buy" else flagged.trade.seller


@dataclass(frozen=True, slots=True)
class Alert:
    flagged: tuple[Flagged, ...]  # in time order

    @property
    def key(self) -> str:
        return key_of(self.flagged[0].trade)

    @property
    def time(self) -> Instant:
        return self.flagged[0].trade.time

    @property
    def classes(self) -> list[str]:
        return sorted({each.trade.series.option_class for each in self.flagged})

    @property
    def firm(self) -> str:
        """The one that is in error in all of them, if there is one."""
        firms = set(map(_firm, self.flagged))
        return firms.pop() if len(firms) == 1 else ""

    @property
    def title(self) -> str:
        if len(self.flagged) > 1:
            return f"{len(self.flagged):,} likely errors"
        series = self.flagged[0].trade.series
        return f"{series.root} {MONTHS[series.expiry.month - 1]} {series.strike.normalize():f} {series.right}"

    @property
    def detail(self) -> str:
        first = self.flagged[0]
        if len(self.flagged) > 1:
            classes = self.classes
            named = ", ".join(classes) if len(classes) <= _CLASSES_NAMED else f"{len(classes)} classes"
            began = f"from {wall_time(whole_second(self.time))}"
            return ", ".join(filter(None, (self.firm, named, began)))
        verb, way = ("bought", "over") if first.error == "buy" else ("sold", "under")
        size = f" {first.trade.size:,}" if first.trade.size else ""
        off = f"{show(first.distance)} {way} {show(first.theoretical_price)}"
        return f"{verb}{size} at {show(first.trade.price)}, {off}"


def alerts_of(flagged: Iterable[Flagged]) -> list[Alert]:
    """The newest first. An error joins the burst of the latest one that it is close to."""
    bursts: list[list[Flagged]] = []
    latest: dict[tuple[str, str], tuple[Instant, list[Flagged]]] = {}
    for each in sorted(flagged, key=lambda each: (each.trade.time, each.trade.line)):
        time = each.trade.time
        ties = {("class", each.trade.series.option_class): _RELATED, ("any", ""): _TOGETHER}
        ties |= {("firm", _firm(each)): _RELATED} if _firm(each) else {}
        near = [latest[tie] for tie, gap in ties.items() if tie in latest and time - latest[tie][0] <= gap]
        if not near:
            bursts.append([])
        burst = max(near, key=lambda pair: pair[0])[1] if near else bursts[-1]
        burst.append(each)
        latest |= dict.fromkeys(ties, (time, burst))
    return [Alert(tuple(burst)) for burst in reversed(bursts)]
