"""Market data that arrives for an open case: what it would change, and taking it in or setting it aside."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from floorapp.cases.case import Logged
from floorapp.cases.evidence import dump_tape, excerpt, load_tape
from floorapp.cases.log import acts
from floorapp.cases.progress import pending_signatures
from floorapp.cases.signed import digest
from floorapp.desk.desk import Desk
from floorapp.desk.market_data import market_version
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase, typed_quotes, work_out
from floorapp.errors import FloorappError, Refused
from floorapp.market.tape import Tape

# By desk and case: the desk's data and the case's evidence as last compared, and what was new then.
_COMPARED: WeakKeyDictionary[Desk, dict[str, tuple[object, bytes | None]]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class News:
    text: str
    changes_outcome: bool
    must_be_dealt_with: bool  # the outcome or a figure of it would change, so nobody may sign yet
    evidence: bytes
    taken_in: WorkedCase  # the case as it would then be


def news(desk: Desk, worked: WorkedCase) -> News | None:
    """What the desk's data holds about an open case that the case does not. It is quick if asked again."""
    case = worked.case
    if case.signed or case.withdrawn or not case.basis.request.trades:
        return None
    if (evidence := _arrived(desk, worked)) is None:
        return None
    renewal = Logged(desk.now(), "", acts.EvidenceRenewed(casework.sha256(evidence)))
    then = work_out(case.then(renewal), worked.entries, casework.blobs_of(desk, [evidence]), worked)
    would_give, changes = digest(then.ruling.verdict), not then.rules_as(worked)
    if any(act.would_give == would_give for act in case.every(acts.DataSetAside)):
        return None
    matters = would_give != digest(worked.ruling.verdict)
    effect = "It does not change the outcome."
    if changes:
        effect = f'It would change the outcome from "{worked.ruling.words}" to "{then.ruling.words}".'
    elif matters:
        effect = "The outcome would be the same, but the figures or grounds behind it would change."
    typed = " It takes the place of the quote that was typed." * (
        len(typed_quotes(then.tape)) < len(typed_quotes(worked.tape))
    )
    return News(f"New market data has arrived.{typed} {effect}", changes, matters, evidence, then)


def note_current(desk: Desk, worked: WorkedCase, version: object) -> None:
    """The case's evidence was drawn from the desk's data at that `market_version`, so none of it is new."""
    _COMPARED.setdefault(desk, {})[worked.number] = (version, worked.case.basis.evidence), None


def _arrived(desk: Desk, worked: WorkedCase) -> bytes | None:
    compared, basis = _COMPARED.setdefault(desk, {}), worked.case.basis
    state, last = (market_version(desk), basis.evidence), compared.get(worked.number)
    if last is None or last[0] != state:
        evidence, latest = None, casework.latest_tape(desk, worked, basis.request)
        if latest is not worked.tape:
            evidence = dump_tape(excerpt(latest, basis.request))
        is_new = evidence and _rows(load_tape(evidence)) != _rows(worked.tape)
        last = compared[worked.number] = state, evidence if is_new else None
    return last[1]


def _rows(tape: Tape) -> dict[str, frozenset[int]]:
    """A hash of each row, whichever file and line it came from."""
    from pandas.util import hash_pandas_object

    return {
        kind: frozenset(hash_pandas_object(frame.drop(columns=["source", "line"]), index=False).tolist())
        for kind, frame in tape.tables.items()
        if len(frame)
    }


def take_in(desk: Desk, worked: WorkedCase, actor: str) -> WorkedCase:
    """It is taken in even if it was set aside before."""
    if not worked.case.basis.request.trades:
        raise Refused("No option traded in this dispute, so it uses no market data.")
    if (evidence := _arrived(desk, worked)) is None:
        raise Refused("The desk has no newer market data for this case. Open a data file first.")
    act = acts.EvidenceRenewed(casework.sha256(evidence))
    renewed = worked.case.then(Logged(desk.now(), actor, act))
    then = work_out(renewed, worked.entries, casework.blobs_of(desk, [evidence]), worked)
    if not then.rules_as(worked):
        act = replace(act, was=worked.ruling.words, now=then.ruling.words)
    return casework.record_all(desk, worked, actor, [act], [evidence], then)


def set_aside(desk: Desk, worked: WorkedCase, actor: str, reason: str) -> WorkedCase:
    """Rules without the new data. The record says so, with the reason, and the case keeps the data."""
    if (found := news(desk, worked)) is None:
        raise Refused("No new market data is waiting for this case.")
    ruling = found.taken_in.ruling
    act = acts.DataSetAside(casework.sha256(found.evidence), digest(ruling.verdict), ruling.words, reason)
    return casework.record(desk, worked, actor, act, [found.evidence])


def check_dealt_with(desk: Desk, worked: WorkedCase) -> tuple[str, ...]:
    """A source that is away holds up no ruling. It gives a warning for the record instead."""
    try:
        found = news(desk, worked)
    except FloorappError as error:
        return (f"The desk's market data could not be checked for newer rows before signing. {error}",)
    if found and found.must_be_dealt_with:
        raise Refused(f"{found.text} Take it in, or set it aside with a reason, before signing.")
    return ()


def take_in_if_harmless(desk: Desk, worked: WorkedCase, actor: str) -> WorkedCase:
    """Before a signature. A record that is signed in part is left alone, so that its signature holds."""
    try:
        found = news(desk, worked)
    except FloorappError:
        return worked
    if found is None or found.must_be_dealt_with or pending_signatures(worked.case):
        return worked
    act = acts.EvidenceRenewed(casework.sha256(found.evidence))
    return casework.record_all(desk, worked, actor, [act], [found.evidence], found.taken_in)
