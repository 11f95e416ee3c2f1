"""A log as a table of trades: a row for each fill, leg, cancel and correction."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import fields, replace
from decimal import Decimal, DecimalException
from functools import partial
from itertools import islice

from floorapp.errors import BadInput
from floorapp.feeds.layout import BadRow, Layout
from floorapp.feeds.tabular.containers import Stream
from floorapp.feeds.tabular.grid import JOINER, Block, Grid, Needs, Numbered, block_of
from floorapp.feeds.tabular.lines import stretches
from floorapp.feeds.values.symbols import names_an_option, read_series
from floorapp.feeds.vendors.fix.messages import BEGINNING, Tags, messages
from floorapp.feeds.vendors.fix.reports import Report, doubts, event_of, reports_of
from floorapp.feeds.vendors.format import FIX_REPORT, UNNAMED, Format, Meaning
from floorapp.market.conditions import Condition

FORMAT = Format("FIX drop copy", "", {}, readers={"event": int}, zoned=True)

_HEADER = [each.name for each in fields(Report)]
_ROWS_IN_A_BLOCK = 20_000
_SIDES = int(Meaning.BUY | Meaning.SELL)
_SERIES = ("series", "symbol", "expiry", "right", "strike", "description")
_SENT_AGAIN = "messages marked as sent again (tag 43 or 97) are counted once"
_NO_LEGS = "a complex order's fill gives only its net price, so its legs are missing from the trades"


def _row(line: int, report: Report) -> Numbered:
    return line, [
        str(int(cell)) if isinstance(cell, int) else cell for cell in map(report.__getattribute__, _HEADER)
    ]


def _figure(text: str) -> Decimal | str:
    with suppress(DecimalException):
        if (number := Decimal(text)).is_finite():
            return number
    return text


def _leg_key(report: Report) -> tuple[object, ...]:
    """What a leg has in common with its other report, which may spell the series otherwise."""
    series: tuple[object, ...] = report.symbol, report.expiry[-6:], report.right, _figure(report.strike)
    with suppress(BadInput):
        name = read_series(report.series)
        series = name[:-15], name[-15:-9], name[-9], Decimal(name[-8:]) / 1000
    return report.time[:8], report.event & _SIDES, _figure(report.price), *series


class _Log:
    """A message may be sent twice. A leg may come inside its order's report, and in one of its own."""

    def __init__(self) -> None:
        self._seen: set[tuple[object, ...]] = set()
        self._inside: list[tuple[int, Report]] = []  # legs out of a whole order's report
        self._apart: list[tuple[int, Report]] = []
        self._without_legs: set[str] = set()  # orders
        self._series: dict[str, list[tuple[str, ...]]] = defaultdict(list)  # by a report's id
        self.notes: dict[str, None] = {}

    def rows(self, first: int, text: bytes) -> Iterator[Numbered | BadRow]:
        for line, written in enumerate(text.decode().split("\n"), first):
            if "8=FIX" in written and not BEGINNING.search(written):
                yield BadRow(line, "the FIX message is cut short or garbled")
            for tags, sound in messages(written):
                if not tags.get("10"):
                    yield BadRow(line, "the FIX message is cut short: it has no checksum (tag 10)")
                elif event := event_of(tags):
                    if not sound:
                        self.notes["some FIX checksums are wrong, so the log may have been edited"] = None
                    yield from self._rows_of(line, tags, event)

    def _rows_of(self, line: int, tags: Tags, event: int) -> Iterator[Numbered]:
        for value in doubts(tags)[: max(0, 10 - len(self.notes))]:
            self.notes[f"the FIX value {value!r} is not known, and could change what its report means"] = None
        reports = reports_of(tags, event)
        if not reports:
            self._without_legs.add(f"{tags.get('49')} {tags.get('37', '11')}".strip())
        for report in (each for given in reports for each in self._named(given, tags)):
            if self._is_a_copy(report, "Y" in (tags.get("43"), tags.get("97"))):
                continue
            series = tuple(map(report.__getattribute__, _SERIES))
            for name in report.id.split(JOINER):
                if name.startswith(FIX_REPORT) and series not in self._series[name]:
                    self._series[name].append(series)
            if report.event & Condition.COMPLEX.value and report.event & Meaning.TRADE:
                (self._apart if tags.get("442") == "2" else self._inside).append((line, report))
            else:
                yield _row(line, report)

    def _named(self, report: Report, tags: Tags) -> list[Report]:
        """A message that names its trade may give only the stock's symbol, or none."""
        if not report.refers_to or report.event & Meaning.TRADE or report.series or report.strike:
            return [report]
        known = self._series.get(report.refers_to.split(JOINER)[0], [])
        if len(known) == 1 or (known and report.symbol == UNNAMED):
            return [replace(report, **dict(zip(_SERIES, series, strict=True))) for series in known]  # type: ignore[arg-type]
        is_stock = known or tags.get("167") == "CS" or names_an_option(report.symbol)
        return [report if is_stock else replace(report, symbol=UNNAMED)]

    def _is_a_copy(self, report: Report, marked: bool) -> bool:
        """A report with the id, the side and the figures of an earlier one is the same report."""
        key = (
            report.id.split(JOINER)[0],
            report.event,
            report.time[:8],
            report.price,
            report.size,
            report.refers_to,
        )
        key += (report.series or report.symbol + report.strike + report.right + report.expiry,)  # type: ignore[assignment]
        if key in self._seen and key[0].startswith(FIX_REPORT):
            self.notes[
                _SENT_AGAIN if marked else "reports that repeat an earlier one's id are counted once"
            ] = None
            return True
        self._seen.add(key)
        return False

    def legs(self) -> Iterator[Numbered]:
        """Once the log has been read. A leg's own reports are kept, with what its order's report adds."""
        apart: dict[tuple[object, ...], list[Report]] = defaultdict(list)
        for _, report in self._apart:
            for shared in {report.order, report.match, report.time} - {""}:
                apart[shared, *_leg_key(report)].append(report)
        taken: set[int] = set()
        for line, leg in self._inside:
            found = (apart.get((shared, *_leg_key(leg)), ()) for shared in (leg.order, leg.match, leg.time))
            if not (own := _filling(leg, [each for some in found for each in some if id(each) not in taken])):
                yield _row(line, leg)
            for report in own:
                taken.add(id(report))
                report.id = JOINER.join(filter(None, (report.id, leg.id)))
                report.order, report.order_limit = leg.order or report.order, leg.order_limit
        yield from (_row(line, report) for line, report in self._apart)
        if self._without_legs - {report.order for _, report in self._apart}:
            self.notes[_NO_LEGS] = None


def _filling(leg: Report, reports: list[Report]) -> list[Report]:
    """The one report of the leg's size, or the first few that add up to it."""
    size, total = _figure(leg.size), Decimal(0)
    if same := [report for report in reports if _figure(report.size) == size]:
        return same[:1]
    distinct = list({id(report): report for report in reports}.values())
    for count, report in enumerate(distinct, 1):
        part = _figure(report.size)
        total += part if isinstance(part, Decimal) and abs(part.adjusted()) < 20 else 0
        if total == size:
            return distinct[:count]
    return []


def fix_grid(stream: Stream, layout: Layout) -> Grid:
    def block(rows: list[Numbered | BadRow], notes: list[str], needs: Needs) -> Block:
        return replace(block_of(rows, _HEADER, needs), notes=notes)

    def blocks(needs: Needs) -> Iterator[Callable[[], Block]]:
        log = _Log()
        for first, _, text in stretches(stream, layout.encoding, needs.since):
            yield partial(block, list(log.rows(first, text)), [], needs)
        legs = log.legs()
        while some := list(islice(legs, _ROWS_IN_A_BLOCK)):
            yield partial(block, [*some], [], needs)
        yield partial(block, [], list(log.notes), needs)

    return Grid(
        stream.name, _HEADER, blocks, "FIX", not_utf8=stream.not_utf8.is_set, resumable=bool(stream.plain)
    )
