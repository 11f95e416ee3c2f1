"""FIX drop copies, 4.2 and later: each fill, cancel and correction becomes a row of a table of trades."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from floorapp.feeds.layout import BadRow, Layout
from floorapp.feeds.tabular.containers import Stream
from floorapp.feeds.tabular.grid import Block, Grid, Needs, Numbered, block_of
from floorapp.feeds.tabular.lines import stretches
from floorapp.feeds.vendors.format import UNNAMED, Format
from floorapp.feeds.vendors.venues import KNOWN, exchange_named

FORMAT = Format("FIX drop copy", "", {}, zoned=True)
BEGINNING = re.compile(r"8=FIXT?\.\d\.\d(\x01|\^A|<SOH>|\\x01|\\001|[|;␁ ])\s?(?:9|35)=")

_SERIES = ("root", "expiry", "right", "strike")
_HEADER = ["time", *_SERIES, "exchange", "price", "size", "cancelled", "id", "refers_to"]
_HEADER += ["buyer", "seller", "buyer_role", "seller_role"]
_REPORT, _CAPTURE = "8", "AE"
_WHOLE_SPREAD = "3"  # each leg has a report of its own
_ROLES = {"0": "customer", "1": "broker-dealer"}  # the other values of tag 204 differ between exchanges

Tags = dict[str, str]


def _status(tags: Tags) -> str | None:
    """Nothing for a message that is not about a trade."""
    if tags.get("35") not in (_REPORT, _CAPTURE) or tags.get("442") == _WHOLE_SPREAD:
        return None
    change, event = tags.get("20" if tags["35"] == _REPORT else "487"), tags.get("150")
    if change == "1" or event == "H":
        return "cancel"
    if change == "2" or event == "G":
        return "correction"
    if tags["35"] == _CAPTURE:
        return "trade"
    filled = event in ("1", "2", "F") or (event is None and tags.get("32", "").strip("0."))
    return "trade" if filled and change != "3" else None


def _series(tags: Tags) -> list[str]:
    expiry = tags.get("541") or tags.get("200", "")
    if len(expiry) == len("YYYYMM"):
        expiry += tags.get("205", "").rjust(2, "0")
    cfi = tags.get("461", "")
    right = {"0": "P", "1": "C"}.get(tags.get("201", ""), cfi[1:2] if cfi.startswith("O") else "")
    return [tags.get("55", "") + tags.get("65", ""), expiry, right, tags.get("202", "")]


def _exchange(tags: Tags) -> str:
    sender = tags.get("49", "")
    is_exchange = len(sender) > 1 and exchange_named(sender, {}, option=True) in KNOWN
    return tags.get("30") or tags.get("207") or (sender if is_exchange else "")


def _parties(tags: Tags) -> list[str]:
    firm = tags.get("76") or tags.get("109") or tags.get("448", "")
    role, contra = _ROLES.get(tags.get("204", ""), ""), tags.get("375", "")
    if tags.get("54") == "1":
        return [firm, contra, role, ""]
    return [contra, firm, "", role] if tags.get("54") in ("2", "5", "6") else ["", "", "", ""]


def _messages(line: str) -> Iterator[tuple[Tags, bool]]:
    """Each message's tags, the first of any that repeats, and whether its checksum is right."""
    starts = list(BEGINNING.finditer(line))
    for start, after in zip(starts, [*starts[1:], None], strict=False):
        text, total = line[start.start() : after.start() if after else None], 0
        tags: Tags = {}
        for pair in text.split(start[1]):
            tag, _, value = pair.strip().partition("=")
            tags.setdefault(tag, value)
            if tag == "10":
                break
            total += sum(pair.encode()) + 1
        yield tags, tags.get("10", "")[:3] == f"{total % 256:03d}"


class _Log:
    """A cancel may name its trade and nothing else, and a message may be sent twice."""

    def __init__(self) -> None:
        self._series: dict[str, list[str]] = {}
        self._seen: set[tuple[str, ...]] = set()
        self.notes: list[str] = []

    def rows(self, first: int, text: bytes) -> Iterator[Numbered | BadRow]:
        for line, written in enumerate(text.decode().split("\n"), first):
            if "8=FIX" in written and not BEGINNING.search(written):
                yield BadRow(line, "the FIX message is cut short or garbled")
            for tags, sound in _messages(written):
                if "10" not in tags:
                    yield BadRow(line, "the FIX message is cut short: it has no checksum (tag 10)")
                elif row := self._row(tags, sound):
                    yield line, row

    def _row(self, tags: Tags, sound: bool) -> list[str] | None:
        status = _status(tags)
        if status is None:
            return None
        own, other = ("17", "19") if tags["35"] == _REPORT else ("571", "572")
        own, other = (f"{tags.get('49', '')} {tags[tag]}" if tags.get(tag) else "" for tag in (own, other))
        stamp = tags.get("60") or tags.get("52", "")
        key = (own, status, tags.get("54", ""), stamp[:8])
        if own and key in self._seen and "Y" in (tags.get("43"), tags.get("97")):
            self.notes.append("messages marked as sent again (tag 43 or 97) are counted once")
            return None
        self._seen.add(key)
        if not sound:
            self.notes.append("some FIX checksums are wrong, so the log may have been edited")
        series = _series(tags)
        if not series[-1] and other in self._series:
            series = self._series[other]
        elif not series[0] and status == "cancel":
            series = [UNNAMED, "", "", ""]
        elif tags.get("167") == "OPT" and not series[-1] and len(series[0]) < 16:
            series[1] = series[1] or "none"  # so that it is reported, and not taken for the stock
        if own:
            self._series[own] = series
        figures = [tags.get("31", ""), tags.get("32", "")]
        return [f"{stamp}Z", *series, _exchange(tags), *figures, status, own, other, *_parties(tags)]


def fix_grid(stream: Stream, layout: Layout) -> Grid:
    def block(rows: list[Numbered | BadRow], notes: list[str], needs: Needs) -> Block:
        made = block_of(rows, _HEADER, needs)
        made.notes = notes
        return made

    def blocks(needs: Needs) -> Iterator[Callable[[], Block]]:
        log = _Log()
        for first, _, text in stretches(stream, layout.encoding):
            rows = list(log.rows(first, text))
            yield partial(block, rows, list(dict.fromkeys(log.notes)), needs)
            log.notes.clear()

    return Grid(stream.name, _HEADER, blocks, "FIX", not_utf8=stream.not_utf8.is_set)
