"""Correcting a signed ruling with a new case, and finding the cases that a trade already has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.log.dispute_acts import DisputeOpened
from floorapp.cases.review.state import as_ruled, review_of, took_part
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase, logged
from floorapp.errors import BadInput, Refused
from floorapp.market.exchanges import code_on
from floorapp.market.times import MINUTE, SECOND, Instant
from floorapp.records.evidence import read_evidence
from floorapp.rules.request import Trade
from floorapp.store.entries import Query, Summary

_LONGEST_CASE = timedelta(days=14)  # a case is indexed by the day of its first trade
_STAMPS = (MINUTE, SECOND, 10**6, 10**3, 1)


def bar_to_correcting(worked: WorkedCase) -> str:
    """Why the ruling cannot be corrected, or nothing."""
    case = worked.case
    if not case.signed:
        return f"{case.number} has no signed ruling to correct."
    if case.superseded:
        later = case.superseded.by
        return f"The ruling in {case.number} is already superseded by {later}. Correct {later} instead."
    if review_of(case).signed:
        return f"A panel has decided {case.number}, and its decision is final."
    return ""


def correcting(worked: WorkedCase, reason: str) -> acts.Corrects:
    """The entry that makes a new case the correction of this one."""
    if not reason.strip():
        raise BadInput("Give the reason for the correction. It goes into the log and the record.")
    signed = worked.case.signed
    if (bar := bar_to_correcting(worked)) or signed is None:
        raise Refused(bar)
    return acts.Corrects(
        worked.number,
        signed.record,
        reason.strip(),
        len(signed.officials),
        worked.ruling.sentence,
        took_part=tuple(sorted(took_part(worked.case))),
    )


def begin(desk: Desk, worked: WorkedCase, actor: str, reason: str) -> WorkedCase:
    """Opens a case that holds all that the old one held when it was signed. Signing it supersedes that."""
    worked = casework.load(desk, worked.number, worked)
    corrects = correcting(worked, reason)
    for other in desk.store.open_cases(desk.now()):
        if other.status == "open" and other.facts.get("corrects") == worked.number:
            raise Refused(f"{other.number} already corrects {worked.number}. Sign that, or withdraw it.")
    carried = [
        _not_yet_announced(one.act)
        for one in as_ruled(worked.case).log
        if not isinstance(one.act, acts.Signed | acts.Corrects)
    ]
    log = [*carried, replace(corrects, carried=len(carried))]
    return casework.start(desk, casework.try_out(desk, actor, log, ()), ())


def _not_yet_announced(act: acts.Act) -> acts.Act:
    """A case file may have said when the old ruling was announced. The correction has its own clock."""
    if not isinstance(act, acts.Opened | DisputeOpened):
        return act
    timeline = replace(act.request.timeline, ruling_announced=None, review_requested=None)
    return replace(act, request=replace(act.request, timeline=timeline))


def case_of_record(desk: Desk, pdf: bytes) -> WorkedCase:
    """The case whose signed ruling this is. Timestamps may have been added at its end."""
    from floorapp.records.checking import check  # slow, and not needed to show a case

    checked = check(pdf, desk.settings.roots)
    evidence = read_evidence(checked.attachments)
    if evidence.kind != "ruling":
        raise BadInput("This is not the record of a ruling by officials, so it cannot be corrected.")
    number = str(evidence.content.get("number"))
    signed = Case(number, logged(desk.store.entries(number))).signed if "-" in number else None
    if signed is None or not pdf.startswith(desk.store.blob(signed.record)):
        raise Refused("This desk does not hold that record. Only the desk that signed it can correct it.")
    return casework.load(desk, number)


def cases_on(desk: Desk, exchange: str, trades: Sequence[Trade]) -> list[Summary]:
    """Those that hold one of these trades and are neither withdrawn nor superseded, the newest first.

    A time that was typed to the minute matches any in that minute.
    """
    return [summary for summary, _ in _holding(desk, exchange, trades, MINUTE)]


def rulings_standing(desk: Desk, worked: WorkedCase) -> tuple[str, ...]:
    """A sentence for each other signed ruling on one of the case's trades, but for one that it corrects."""
    request, corrects = worked.case.basis.request, worked.case.corrects
    which, said = "This trade" if len(request.trades) == 1 else "One of these trades", []
    for summary, case in _holding(desk, request.exchange, request.trades, SECOND, worked.number):
        if case.signed and not (corrects and corrects.number == case.number):
            changed = summary.status in ("modified", "overturned")
            ruling = f"a ruling that a panel {summary.status}" if changed else "a ruling that stands"
            said.append(
                f"{which} already has {ruling}, in case {case.number} (record SHA-256 {case.signed.record})."
                f" This ruling does not supersede {'that decision' if changed else 'it'}."
            )
    return tuple(said)


def share_a_trade(some: Sequence[Trade], others: Sequence[Trade], coarsest: int = SECOND) -> bool:
    times: dict[object, list[Instant]] = {}
    for trade in some:
        times.setdefault(_terms(trade), []).append(trade.time)
    return any(
        _same_stamp(time, trade.time, coarsest) for trade in others for time in times.get(_terms(trade), ())
    )


def _terms(trade: Trade) -> object:
    return trade.series.identity, trade.price, trade.size, trade.time // MINUTE


def _same_stamp(one: Instant, other: Instant, coarsest: int) -> bool:
    """Equal, as far as the coarser of the two goes."""
    unit = next(unit for unit in _STAMPS if unit <= coarsest and (one % unit == 0 or other % unit == 0))
    return one // unit == other // unit


def _holding(
    desk: Desk, exchange: str, trades: Sequence[Trade], coarsest: int, but: str = ""
) -> Iterator[tuple[Summary, Case]]:
    """The index rules out most cases. Only the logs of the rest are read, and none is worked out."""
    if not trades:
        return
    days, minutes = [trade.day for trade in trades], [trade.time // MINUTE for trade in trades]
    first, last = min(minutes), max(minutes)
    classes = {trade.series.option_class for trade in trades}
    only_class = next(iter(classes)) if len(classes) == 1 else None
    for one in desk.store.summaries(Query(min(days) - _LONGEST_CASE, max(days), only_class)):
        began, ended = int(one.facts.get("first_trade") or 0), one.facts.get("last_trade")
        if ended and (began // MINUTE > last or int(ended) // MINUTE < first):
            continue
        if one.number == but or one.status in ("withdrawn", "superseded") or classes.isdisjoint(one.classes):
            continue
        case = Case(one.number, logged(desk.store.entries(one.number)))
        request = case.basis.request
        same_place = code_on(request.exchange, one.day) == code_on(exchange, one.day)
        if same_place and share_a_trade(request.trades, trades, coarsest):
            yield one, case
