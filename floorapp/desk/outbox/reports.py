"""The changes to trades that a ruling orders, as FIX 4.4 Trade Capture Reports. See docs/sending.md."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal

from floorapp.desk.changes.sending import Engine, Sending
from floorapp.desk.ruling.notices import decision_of, outcomes_in_force
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.prices import Price, show
from floorapp.market.series import Series
from floorapp.market.times import SECOND, Instant, iso, session_day
from floorapp.rules.determination import Adjust, Bust, Outcome, Stands
from floorapp.rules.request import Party

_Fields = list[tuple[int, object]]


@dataclass(frozen=True, slots=True)
class Report:
    """A trade as it was made, and what is done to it. One that `reverses` another puts it back."""

    identifier: str
    case: str
    exchange: str
    instrument: Series | str
    multiplier: int | None
    time: Instant
    price: Price
    size: int
    parties: tuple[Party, Party]  # the buyer and the seller
    outcome: Adjust | Bust
    order: str = ""  # shared by the legs of one order
    reverses: str = ""

    def reversal(self, case: str) -> "Report":
        return replace(self, identifier=f"{self.identifier}-R", case=case, reverses=self.identifier)


def ruled(worked: WorkedCase) -> list[Report]:
    """What the officials signed."""
    if worked.rows:
        return list(_of_trades(worked, [row.outcome for row in worked.rows], ""))
    opened, verdict = worked.case.dispute, worked.ruling.verdict["trades"][0]
    if opened is None or verdict["outcome"] not in ("adjust", "bust"):
        return []
    dispute = opened.dispute
    if dispute.price is None or dispute.size is None:
        return []
    price = verdict["adjusted_price"]
    outcome = Adjust(Decimal(price), dispute.size) if price else Bust(dispute.size)
    case, exchange, parties = worked.number, worked.ruling.exchange, (dispute.buyer, dispute.seller)
    made = dispute.instrument, None, dispute.time, dispute.price, dispute.size, parties
    return [Report(f"{case}-1", case, exchange, *made, outcome)]


def on_review(worked: WorkedCase) -> list[Report]:
    """For each trade that a panel changed: the reversal of the officials' report, and then its own."""
    decision = decision_of(worked)
    if decision is None or decision.result == "upheld":
        return []
    if not worked.rows:  # a panel's other terms for a dispute are words, which a person carries out
        return [one.reversal(worked.number) for one in ruled(worked) if decision.result == "overturned"]
    pairs = list(zip((row.outcome for row in worked.rows), outcomes_in_force(worked), strict=True))
    undone = _of_trades(worked, [Stands() if old == new else old for old, new in pairs], "")
    done = _of_trades(worked, [Stands() if old == new else new for old, new in pairs], "-P")
    return [*(one.reversal(worked.number) for one in undone), *done]


def _of_trades(worked: WorkedCase, outcomes: Sequence[Outcome], suffix: str) -> Iterator[Report]:
    case = worked.number
    for number, (row, outcome) in enumerate(zip(worked.rows, outcomes, strict=True), 1):
        if isinstance(outcome, Adjust | Bust):
            found, trade = row.computed, row.computed.trade
            order, parties = (
                f"{case}-ORDER-{found.order.number}" if found.order else "",
                (trade.buyer, trade.seller),
            )
            made = trade.series, found.multiplier, trade.time, trade.price, trade.size, parties
            yield Report(f"{case}-{number}{suffix}", case, worked.ruling.exchange, *made, outcome, order)


def fix_file(reports: Sequence[Report], engine: Engine, sending: Sending, now: Instant, again: bool) -> bytes:
    """One message to a line. With `again`, each is marked as a possible resend."""
    lines = []
    for number, report in enumerate(reports, 1):
        header: _Fields = [(35, "AE"), (49, engine.sender), (56, engine.target), (34, number)]
        body = _encoded([*header, (97, "Y" * again), (52, _utc(now)), *_body(report, sending)])
        message = _encoded([(8, "FIX.4.4"), (9, len(body))]) + body
        lines.append(message + _encoded([(10, f"{sum(message) % 256:03d}")]) + b"\n")
    return b"".join(lines)


def _encoded(fields: _Fields) -> bytes:
    """An empty field is left out. A value is printable ASCII, so none can end its field or its line."""
    texts = (
        (tag, re.sub(r"[\x00-\x1f\x7f]", " ", str(value)).strip())
        for tag, value in fields
        if value is not None
    )
    return "".join(f"{tag}={text}\x01" for tag, text in texts if text).encode("ascii", "backslashreplace")


def _utc(instant: Instant) -> str:
    return f"{datetime.fromtimestamp(instant // SECOND, UTC):%Y%m%d-%H:%M:%S}.{instant % SECOND // 10**6:03d}"


def _body(report: Report, sending: Sending) -> _Fields:
    outcome, size, price = report.outcome, report.size, report.price
    whole_bust = outcome == Bust(size)
    if report.reverses:
        action, kind, execution = (4, 0, "F") if whole_bust else (4, 5, "G")
    elif whole_bust:
        action, kind, execution = 1, 6, "H"
    else:
        action, kind, execution = 2, 5, "G"
        size, price = (
            (size, outcome.price) if isinstance(outcome, Adjust) else (size - outcome.contracts, price)
        )
    text = f"Case {report.case}. Traded {report.size} at {show(report.price)}, {iso(report.time)}."
    fields: _Fields = [(571, report.identifier), (487, action), (856, kind), (150, execution)]
    fields += [(572, report.reverses), (820, report.order), (570, "Y"), *_instrument(report)]
    fields += [(32, size), (31, show(price)), (75, f"{session_day(report.time):%Y%m%d}")]
    fields += [(442, 2 if report.order else None), (60, _utc(report.time)), (552, 2)]
    for side, party in enumerate(report.parties, 1):
        fields += [(54, side), (37, "NONE")]
        if party.firm:
            fields += [(453, 1), (448, sending.firm(party.firm).party_id or party.firm), (447, "D"), (452, 1)]
        fields.append((58, text))
    return fields


def _instrument(report: Report) -> _Fields:
    series = report.instrument
    if isinstance(series, str):
        return [(55, series), (167, "CS"), (207, report.exchange)]
    return [
        *((55, series.root), (48, series.occ), (22, 8), (461, f"O{series.right}XXXX"), (167, "OPT")),
        *((200, f"{series.expiry:%Y%m}"), (541, f"{series.expiry:%Y%m%d}"), (202, show(series.strike))),
        *((231, report.multiplier), (207, report.exchange)),
    ]
