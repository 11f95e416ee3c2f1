"""Taking a signed ruling through review: the request, the panel, its evidence and its votes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from floorapp.cases.answers import unknown_exchange
from floorapp.cases.case import Logged
from floorapp.cases.disputes.answers import check_dispute_act
from floorapp.cases.evidence import check_within_reach, dump_tape, excerpt
from floorapp.cases.log import acts
from floorapp.cases.log import review_acts as on_review
from floorapp.cases.log.review_acts import Choice, Relief
from floorapp.cases.review import relief as review_relief
from floorapp.cases.review.state import as_ruled, as_tried, review_of, took_part
from floorapp.desk.desk import Desk
from floorapp.desk.review.similar import citation
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.as_signed import as_it_stands
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase, work_out
from floorapp.desk.settings import ROLES, Official, OfficialRole, Settings, name_key
from floorapp.errors import BadInput, Refused
from floorapp.market.times import Instant
from floorapp.records import keys
from floorapp.records.document import MOST_SIGNERS
from floorapp.rules.request import PartyName
from floorapp.rules.trace import Step

PANEL_ROLES: tuple[OfficialRole, ...] = ("panel", "floor-official")
_SEATING_ROLES: tuple[OfficialRole, ...] = (*PANEL_ROLES, "surveillance")


@dataclass(frozen=True, eq=False)
class Hearing:
    """A case as it now stands, as it was ruled, and as the panel's evidence and findings would have it."""

    worked: WorkedCase
    ruled: WorkedCase
    tried: WorkedCase


def hearing(worked: WorkedCase, blobs: Blobs, earlier: Hearing | None = None) -> Hearing:
    ruled = as_of(worked, len(as_ruled(worked.case).log), blobs, earlier.ruled if earlier else worked)
    tried = work_out(as_tried(worked.case), ruled.entries, blobs, earlier.tried if earlier else ruled)
    return Hearing(worked, ruled, tried)


def as_of(worked: WorkedCase, count: int, blobs: Blobs, earlier: WorkedCase | None = None) -> WorkedCase:
    """The case as it stood after that many entries."""
    return as_it_stands(worked.case.until(count), worked.entries[:count], blobs, earlier or worked)


def steps_of(worked: WorkedCase, trade: int = 0) -> tuple[Step, ...]:
    return worked.rows[trade].computed.steps if worked.rows else worked.ruling.steps


def changed_steps(before: Sequence[Step], after: Sequence[Step]) -> frozenset[str]:
    """The keys of the steps that came out differently, or that only one of the two has."""

    def said(steps: Sequence[Step]) -> set[tuple[str, ...]]:
        return {(step.key, step.state, step.answer, step.because) for step in steps}

    return frozenset(key for key, *_ in said(before) ^ said(after))


def log_request(
    desk: Desk,
    worked: WorkedCase,
    actor: str,
    party: PartyName,
    time: Instant,
    grounds: str,
    form: str,
    who: str = "",
) -> WorkedCase:
    act = on_review.ReviewRequested(party, time, worked.ruling.deadlines.review, grounds, form, who)
    return casework.record(desk, worked, actor, act)


def why_not_independent(official: Official, worked: WorkedCase) -> str:
    if official.retired:
        return f"{official.name} has retired."
    if name_key(official.name) in map(name_key, took_part(worked.case)):
        return f"{official.name} took part in the ruling, and can have no part in its review."
    if firm := official.tie_to(worked.ruling.firms):
        return f"{official.name} is tied to {firm}, a party to this case."
    if any(one.member == official.name for one in review_of(worked.case).stood_down):
        return f"{official.name} has stood down from this review."
    return ""


def why_barred(official: Official, worked: WorkedCase) -> str:
    if official.role not in PANEL_ROLES:
        return f"{official.name} is enrolled for {ROLES[official.role]}, and cannot sit on a panel."
    return why_not_independent(official, worked)


def eligible(settings: Settings, worked: WorkedCase) -> list[Official]:
    return [official for official in settings.serving() if not why_barred(official, worked)]


def may_seat(settings: Settings, worked: WorkedCase) -> list[Official]:
    return [one for one in settings.serving(*_SEATING_ROLES) if not why_not_independent(one, worked)]


def seat(
    desk: Desk, worked: WorkedCase, key: keys.Unlocked, names: Sequence[str], reason: str = ""
) -> WorkedCase:
    """The unlocked key shows who chose the panel."""
    by, settings = _owner_of(desk, key), desk.settings
    if by not in may_seat(settings, worked):
        raise Refused(why_not_independent(by, worked) or f"{by.name} is a trainer, and cannot seat a panel.")
    officials = [settings.official(name) for name in names]
    if bars := [bar for official in officials if (bar := why_barred(official, worked))]:
        raise Refused(*bars)
    if len(officials) > MOST_SIGNERS:
        raise Refused(f"A panel's record has room for {MOST_SIGNERS} signatures.")
    members = tuple(official.name for official in officials)
    for name in review_of(worked.case).votes:
        if name not in members and not why_barred(settings.official(name), worked):
            raise Refused(
                f"{name} has voted, and stays on the panel unless they stand down or can no longer sit."
            )
    return casework.record(desk, worked, by.name, on_review.PanelAppointed(members, reason, by=by.name))


def stand_down(desk: Desk, worked: WorkedCase, key: keys.Unlocked, reason: str) -> WorkedCase:
    """Any vote of theirs goes with them."""
    member = _owner_of(desk, key).name
    return casework.record(desk, worked, member, on_review.StoodDown(member, reason))


def add_document(desk: Desk, worked: WorkedCase, actor: str, path: Path) -> WorkedCase:
    content = casework.read_attachment(path)
    act = on_review.DocumentAdded(path.name, casework.sha256(content))
    return casework.record(desk, worked, actor, act, [content])


def add_market(desk: Desk, heard: Hearing, member: str) -> WorkedCase:
    """Takes what the desk's market data now holds about these trades, for the panel's trials alone."""
    _check_member(heard.worked, member)
    request = heard.tried.case.basis.request
    if not request.trades:
        raise Refused("No option traded in this dispute, so it uses no market data. Add a document instead.")
    tape = excerpt(casework.latest_tape(desk, heard.tried, request), request)
    evidence = dump_tape(tape)
    if casework.sha256(evidence) == heard.tried.case.basis.evidence:
        raise Refused("The desk has no market data about this case that the panel does not already have.")
    names = tuple(one.name for one in tape.sources if one not in heard.ruled.tape.sources)
    act = on_review.MarketAdded(casework.sha256(evidence), names)
    return casework.record(desk, heard.worked, member, act, [evidence])


def try_finding(desk: Desk, heard: Hearing, member: str, finding: acts.Answered) -> WorkedCase:
    _check_member(heard.worked, member)
    check_dispute_act(heard.tried.case.dispute, finding)
    if doubt := unknown_exchange(finding.key, finding.value, heard.tried.tape):
        raise BadInput(doubt)
    trial = heard.tried.case.then(Logged(desk.now(), member, finding))
    if work_out(trial, heard.tried.entries, desk.store.blob, heard.tried).rows:  # refuses what cannot be read
        check_within_reach(heard.tried.case.basis.request, trial.basis.request)
    return casework.record(desk, heard.worked, member, on_review.FindingTried(finding))


def clear_findings(desk: Desk, worked: WorkedCase, member: str) -> WorkedCase:
    _check_member(worked, member)
    return casework.record(desk, worked, member, on_review.FindingsCleared())


def _check_member(worked: WorkedCase, name: str) -> None:
    if name not in review_of(worked.case).members:
        raise Refused(f"{name} does not sit on this panel. Only a member may do that.")


def _owner_of(desk: Desk, key: keys.Unlocked) -> Official:
    for official in desk.refresh().officials.values():
        if keys.fingerprint(official.certificate.encode()) == keys.fingerprint(key.key):
            return official
    raise Refused("That key is not the current key of an official of this desk.")


def holder_of(desk: Desk, worked: WorkedCase, key: keys.Unlocked) -> str:
    """Whose key it is. They must still be free to sit, whatever has changed since they were seated."""
    official = _owner_of(desk, key)
    if bar := why_barred(official, worked):
        raise Refused(f"{bar} Change the panel.")
    return official.name


def reversal(worked: WorkedCase) -> Relief | None:
    """What overturning comes to, where that needs no saying: the relief that was given is taken back."""
    if not worked.rows:
        return review_relief.SET_ASIDE
    stands = review_relief.all_stand(worked.rows)
    return None if review_relief.as_worked_out(worked.rows) == stands else stands


def reliefs_on_offer(heard: Hearing, choice: Choice) -> dict[Relief, str]:
    """What a member need not spell out, the likeliest for that choice first, each with its words."""
    rows, opposite = heard.worked.rows, reversal(heard.worked)
    offered = {opposite: ""} if choice == "overturn" and opposite else {}
    if rows:
        tried = review_relief.as_worked_out(heard.tried.rows)
    else:
        said = heard.tried.ruling.sentence
        differs = not heard.tried.rules_as(heard.ruled.afresh) and not heard.tried.ruling.needs
        tried = Relief(direction=said.rstrip(".")) if differs else None
    if tried:
        offered[tried] = ", as the panel's findings give"
    for other in review_of(heard.worked.case).votes.values():
        if other.relief:
            offered.setdefault(other.relief, f", as {other.member} voted")
    if rows:
        offered.setdefault(review_relief.all_busted(rows), "")
    not_meant = (review_relief.as_worked_out(rows), opposite if choice == "modify" else None)
    return {
        one: f"{str(one)[0].upper()}{str(one)[1:]}{why}"
        for one, why in offered.items()
        if one not in not_meant
    }


def vote(
    desk: Desk,
    worked: WorkedCase,
    key: keys.Unlocked,
    choice: Choice,
    reasons: str,
    relief: Relief | None = None,
    tie: str = "",
    cites: Sequence[str] = (),
) -> WorkedCase:
    """The unlocked key shows that the member cast it. They may vote again until the record is signed."""
    if choice == "overturn" and relief is None:
        relief = reversal(worked)
    if relief is not None and len(relief.fates) != len(worked.rows):
        raise BadInput("The vote must say what becomes of each trade in the case.")
    if worked.rows and relief == review_relief.as_worked_out(worked.rows):
        raise BadInput("That is the result that the officials ruled. Vote to uphold it.")
    member = holder_of(desk, worked, key)
    cited = tuple(citation(desk, worked, number) for number in dict.fromkeys(map(str.upper, cites)))
    act = on_review.VoteCast(member, choice, reasons, relief, tie=tie.strip(), cites=cited)
    return casework.record(desk, worked, member, act)
