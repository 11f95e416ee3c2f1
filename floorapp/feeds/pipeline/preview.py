"""What a person is shown of a table before it is read: some of its rows, and what each would be read as."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from floorapp.errors import BadInput
from floorapp.feeds.layout import NO_ANSWERS, Ambiguous, Layout
from floorapp.feeds.pipeline.convert import Converter
from floorapp.feeds.pipeline.mappings import Mappings, library_folder
from floorapp.feeds.pipeline.parts import Part, first_block, tables_in
from floorapp.feeds.tabular.containers import Snapshot, streams
from floorapp.feeds.tabular.grid import Block, clean
from floorapp.feeds.values.columns import BLANK, as_text
from floorapp.feeds.vendors.format import UNNAMED, Status
from floorapp.market.conditions import Condition, why_out
from floorapp.market.prices import from_billionths, show
from floorapp.market.series import parse_series
from floorapp.market.times import show_time

_LOOKED_AT, _SHOWN = 1000, 20  # rows
_MESSAGES = {Status.CANCEL: "Cancel", Status.CORRECTION: "Correction", Status.FIRST_FIGURES: "Correction"}
_REMARKS = {Condition.COMPLEX: "leg", Condition.LATE: "late", Condition.LOST: "messages lost"}


@dataclass(frozen=True, slots=True)
class Read:
    """What a row would be read as, in words."""

    line: int
    kind: str
    time: str = ""
    subject: str = ""
    exchange: str = ""
    figures: str = ""
    remark: str = ""


@dataclass(frozen=True, slots=True)
class Preview:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # from near the top, with one of each kind that is there
    columns: dict[str, str]  # as `Layout.columns`
    format: str
    recognised: bool  # a known format or a remembered mapping, so there is nothing to confirm
    missing: str  # what the columns still lack, or nothing
    sheets: tuple[str, ...]
    layout: Layout  # with what was guessed filled in
    guesses: dict[str, str]  # the words for each guess, by the layout's key
    read: tuple[Read, ...]  # those rows
    doubts: tuple[str, ...]


def preview(path: Path, layout: Layout = NO_ANSWERS, mappings: Mappings | None = None) -> Preview:
    """Of the first table that can be read as it is, or else the first that there is."""
    found, _, names = tables_in(streams(Snapshot(path)), layout, mappings or Mappings(library_folder()))
    return preview_of(min(found, key=lambda part: bool(part.reading.missing)), names)


def preview_of(part: Part, sheets: Sequence[str] = ()) -> Preview:
    block, missing = first_block(part.grid), part.reading.missing
    read, doubts = list[Read](), list[str]()
    if block and not missing:
        try:
            read, doubts = _read(part)
        except Ambiguous as question:
            doubts = [f"{question.cause} You will be asked."]
        except (BadInput, pa.ArrowException, UnicodeError) as error:
            doubts = [str(error)]
    lines = _varied(read) if read else block.lines[:_SHOWN].tolist() if block else []
    return Preview(
        tuple(part.grid.header),
        _cells(block, lines) if block else (),
        part.columns,
        part.format,
        not (part.guessed or missing or part.guesses.notes.keys() & vars(NO_ANSWERS).keys()),
        missing,
        tuple(sheets),
        part.layout,
        part.guesses.notes,
        tuple(each for each in read if each.line in lines),
        tuple(doubts),
    )


def _cells(block: Block, lines: list[int]) -> tuple[tuple[str, ...], ...]:
    rows = np.flatnonzero(np.isin(block.lines, lines))

    def texts(cells: Any) -> list[str]:
        try:
            return [clean(cell) for cell in as_text(cells.take(rows)).to_pylist()]
        except (pa.ArrowException, UnicodeError):
            return ["?"] * len(rows)

    return tuple(zip(*map(texts, block.columns.values()), strict=True))


def _varied(read: list[Read]) -> list[int]:
    """The first line of each kind, and then the first lines."""
    firsts = {(each.kind, each.remark[:12], " " in each.subject): each.line for each in reversed(read)}
    return sorted([*dict.fromkeys([*sorted(firsts.values()), *(each.line for each in read)])][:_SHOWN])


def _read(part: Part) -> tuple[list[Read], list[str]]:
    block = first_block(part.grid, part.reading.needs)
    assert block
    last = block.lines[:_LOOKED_AT].max()
    if not block.misshapen and len(block.lines) > _LOOKED_AT:
        block = block.take(np.arange(_LOOKED_AT))
    done = Converter(part)(block)
    read = [Read(row.line, "Cannot be read", subject=row.subject, remark=row.cause) for row in done.bad]
    for kind, batch in done.batches.items():
        read += _in_words(kind, batch.filter(batch["line"].to_numpy() <= last).to_pylist())
    passed_over = (
        set(block.lines[:_LOOKED_AT].tolist()) - {each.line for each in read} if done.neither else ()
    )
    read += (Read(line, "Passed over") for line in passed_over)
    doubts = (each.told(words) for words, each in done.doubts.items())
    return sorted((each for each in read if each.line <= last), key=lambda each: each.line), list(doubts)


def _price(billionths: int) -> str:
    return "none" if billionths == BLANK else show(from_billionths(billionths))


def _in_words(kind: str, rows: list[dict[str, Any]]) -> Iterator[Read]:
    for row in rows:
        if kind == "volumes":
            yield Read(
                row["line"], "Volume", row["date"], row["subject"], row["exchange"], f"{row['volume']:,}"
            )
            continue
        named = kind.startswith("option") and row["subject"] != UNNAMED
        subject = parse_series(row["subject"]).label if named else row["subject"].replace(UNNAMED, "")
        conditions = Condition(row["conditions"])
        remarks = [why_out(conditions), *(words for own, words in _REMARKS.items() if own in conditions)]
        read = Read(row["line"], "Quote", show_time(row["time"]), subject, row["exchange"])
        if kind.endswith("trades"):
            size = "" if row["size"] == BLANK else f"{row['size']:,} at "
            what = _MESSAGES.get(row["status"], "Trade")
            read = replace(
                read, kind=what, figures="" if row["price"] == BLANK else size + _price(row["price"])
            )
            remarks.append("cancelled" * (row["status"] in (Status.CANCELLED, Status.SAID_CANCELLED)))
        elif Condition.BID_ONLY in conditions:
            read = replace(read, kind="Bid", figures=_price(row["bid"]))
        elif Condition.OFFER_ONLY in conditions:
            read = replace(read, kind="Offer", figures=_price(row["ask"]))
        else:
            read = replace(read, figures=f"{_price(row['bid'])} bid, {_price(row['ask'])} offered")
        yield replace(read, remark=", ".join(filter(None, remarks)))
