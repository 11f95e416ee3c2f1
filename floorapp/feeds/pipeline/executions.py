"""Makes one trade of several reports of one execution.

A trade's `match` is empty, or else three things run together: the sides reported (`B`, `S`, or `X` for both),
the kind of report (`C` for a trade capture, and otherwise `E`), and the id that its reports share. Its `id`
holds every name that it goes by, its own first.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.feeds.pipeline.batches import Batch, plain, with_column
from floorapp.feeds.tabular.grid import JOINER, Cells
from floorapp.feeds.values.columns import Integers, Mask, as_text, joined
from floorapp.feeds.vendors.format import FIX_REPORT
from floorapp.market.conditions import Condition
from floorapp.market.times import HOUR

_FILLED_IN = {"buyer": "B", "buyer_role": "B", "seller": "S", "seller_role": "S"}  # and whose own report says
_ORDER_SIDES = int(Condition.ORDER_BOUGHT | Condition.ORDER_SOLD)


def _text(trades: Batch, name: str) -> Cells:
    return as_text(trades[name].combine_chunks())


def _mask(cells: Cells) -> Mask:
    return cells.to_numpy(zero_copy_only=False)  # type: ignore[no-any-return]


def _numbered(cells: Cells) -> Integers:
    return pc.dictionary_encode(cells).indices.to_numpy().astype(np.int64)  # type: ignore[no-any-return]


def _figures(trades: Batch) -> Cells:
    """Midnight UTC falls between the sessions of two days."""
    days = pa.array(trades["time"].to_numpy() // (24 * HOUR))
    return joined(days, *(_text(trades, name) for name in ("subject", "price", "size")))


def _firsts(keys: Integers) -> Integers:
    """For each key, the position of the first that equals it."""
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return first[which]


def _pairs(rows: Integers, groups: Integers, lanes: Mask) -> tuple[Integers, Integers]:
    """In each group, the first row of one lane goes with the first of the other, and so on."""
    keys = groups * 2 + lanes
    order, ranks = keys.argsort(kind="stable"), np.empty(len(keys), np.int64)
    ranks[order] = np.arange(len(keys)) - keys[order].searchsorted(keys[order])
    first = _firsts(groups * len(keys) + ranks)
    later = np.flatnonzero(first != np.arange(len(keys)))
    return rows[first[later]], rows[later]


def _merged(trades: Batch, earlier: Integers, later: Integers) -> Batch:
    """Each later row is dropped, and gives the earlier one what that lacks."""
    if not len(later):
        return trades
    partner = np.arange(len(trades))
    partner[earlier] = later
    other, paired = trades.take(partner), partner != np.arange(len(trades))
    own_match, other_match = _text(trades, "match"), _text(other, "match")
    sides, other_sides = (pc.utf8_slice_codeunits(match, 0, 1) for match in (own_match, other_match))
    changed: dict[str, Cells] = {}
    for name in ("exchange", "order", "order_limit", *_FILLED_IN):
        own, theirs = _text(trades, name), _text(other, name)
        outranked = _mask(pc.equal(other_sides, _FILLED_IN.get(name, "-"))) & _mask(pc.not_equal(theirs, ""))
        changed[name] = pc.if_else(_mask(pc.equal(own, "")) | outranked, theirs, own)
    ids = _text(trades, "id")
    changed["id"] = pc.if_else(paired, pc.utf8_trim(joined(ids, _text(other, "id")), JOINER), ids)
    both_sides = _mask(pc.not_equal(sides, other_sides)) & _mask(pc.not_equal(sides, ""))
    changed["match"] = pc.if_else(both_sides, pc.utf8_replace_slice(own_match, 0, 1, "X"), own_match)
    own, theirs = trades["conditions"].to_numpy(), other["conditions"].to_numpy()
    conditions = own | np.where(own & _ORDER_SIDES, theirs & ~_ORDER_SIDES, theirs)
    changed["conditions"] = np.where(
        conditions & Condition.COMPLEX, conditions & ~Condition.LATE.value, conditions
    )
    changed["cancelled"] = trades["cancelled"].to_numpy() | other["cancelled"].to_numpy()
    for name, cells in changed.items():
        trades = with_column(trades, name, cells)
    return trades.take(np.delete(np.arange(len(trades)), later))


def with_sides_paired(trades: Batch) -> Batch:
    """First the two sides of one kind of report, and then the two kinds."""
    for by_side in (True, False):
        match = _text(trades, "match")
        wanted = pc.match_substring_regex(match, "^[BS]" if by_side else "^.")
        if len(rows := np.flatnonzero(_mask(wanted))) > 1:
            trades, match = plain(trades), match.take(rows)
            shared = pc.utf8_slice_codeunits(match, 1 if by_side else 2)
            lanes = _mask(pc.match_substring_regex(match, "^B" if by_side else "^.C"))
            groups = _numbered(joined(shared, _figures(trades.take(rows))))
            trades = _merged(trades, *_pairs(rows, groups, lanes))
    return trades


def without_copies(trades: Batch) -> Batch:
    """A row that has an earlier one's id and figures is that trade again, in one of three cases.

    It has the same time and is in another source; or it now says that the trade is cancelled; or its id is
    that of a FIX report.
    """
    if len(rows := np.flatnonzero(_mask(pc.not_equal(_text(trades, "id"), "")))) < 2:
        return trades
    named = trades.take(rows)
    lists = pc.split_pattern(_text(named, "id"), JOINER)
    names, owners = lists.flatten(), pc.list_parent_indices(lists).to_numpy()
    own_names = lists.offsets.to_numpy()[:-1]
    first = owners[_firsts(_numbered(joined(names, _figures(named).take(owners))))[own_names]]
    times, sources, cancelled = (named[name].to_numpy() for name in ("time", "source", "cancelled"))
    copies = (sources != sources[first]) & ((times == times[first]) | (cancelled != cancelled[first]))
    copies |= cancelled & ~cancelled[first]
    copies |= _mask(pc.match_substring_regex(names.take(own_names), f"^{FIX_REPORT}"))
    later = np.flatnonzero(copies & (first != np.arange(len(rows))))
    swapped = times[later] < times[first[later]]  # the trade keeps its own time, not its cancel's
    kept, dropped = np.where(swapped, later, first[later]), np.where(swapped, first[later], later)
    return _merged(plain(trades), rows[kept], rows[dropped])
