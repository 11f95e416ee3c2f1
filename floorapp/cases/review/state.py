"""A review as it follows from the case's log: who asked, who sits, how they voted and what that decides."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from floorapp.cases.case import Case, Logged
from floorapp.cases.log import acts
from floorapp.cases.log import review_acts as on_review
from floorapp.cases.log.review_acts import Choice, Relief, Voted
from floorapp.cases.ruling import Ruling
from floorapp.cases.spelling import to_json
from floorapp.market.times import SECOND, Instant, day_span
from floorapp.rules import fees
from floorapp.rules.provisions.timing import panel_day

FEWEST_MEMBERS = 3
SPLIT_READING = (
    "It takes more than half of the panel, voting for one result, to change a ruling. Where no result has"
    " that many votes, the ruling stays as it was made."
)

Result: TypeAlias = Literal["upheld", "modified", "overturned"]
_RESULTS: dict[Choice, Result] = {"uphold": "upheld", "modify": "modified", "overturn": "overturned"}


@dataclass(frozen=True, slots=True)
class Decision:
    result: Result
    relief: Relief | None
    majority: tuple[Voted, ...]  # on a split, those who voted to uphold
    dissents: tuple[Voted, ...]

    @property
    def split(self) -> bool:
        return len(self.majority) <= len(self.dissents)

    @property
    def words(self) -> str:
        if self.split:
            return "upheld, for want of a majority to change it"
        count = f"{len(self.majority)} to {len(self.dissents)}"
        return f"{self.result} {count}" + (f": {self.relief}" if self.relief else "")


@dataclass(frozen=True)
class Review:
    requests: tuple[on_review.ReviewRequested, ...] = ()
    lateness: on_review.LatenessRuled | None = None
    members: tuple[str, ...] = ()
    seated_by: str = ""  # empty where the first release seated it
    stood_down: tuple[on_review.StoodDown, ...] = ()
    documents: tuple[on_review.DocumentAdded, ...] = ()
    market: on_review.MarketAdded | None = None
    findings: tuple[acts.Answered, ...] = ()
    votes: dict[str, Voted] = field(default_factory=dict)  # each seated member's latest
    signing: on_review.PanelSigned | None = None
    signed_at: Instant | None = None
    told: on_review.DecisionTold | None = None

    @property
    def late(self) -> bool:
        """One request in time is enough for the panel to sit."""
        return bool(self.requests) and all(request.late for request in self.requests)

    @property
    def declined(self) -> bool:
        return self.late and self.lateness is not None and not self.lateness.heard

    @property
    def heard(self) -> bool:
        return bool(self.requests) and (not self.late or (self.lateness is not None and self.lateness.heard))

    @property
    def signed(self) -> on_review.PanelSigned | None:
        return self.signing if self.signing and self.signing.complete else None

    @property
    def pending(self) -> bool:
        return bool(self.requests) and not self.declined and not self.signed

    @property
    def full(self) -> bool:
        """Enough members sit."""
        return len(self.members) >= FEWEST_MEMBERS

    @property
    def yet_to_vote(self) -> tuple[str, ...]:
        return tuple(member for member in self.members if member not in self.votes)

    @property
    def signed_by(self) -> tuple[str, ...]:
        """Signatures lapse when anything that they were given for changes."""
        return self.signing.members if self.signing and self.signing.decision == self.digest else ()

    @property
    def digest(self) -> str:
        parts = (
            *self.requests,
            self.lateness,
            *self.documents,
            self.market,
            *self.findings,
            *self.stood_down,
        )
        votes = (self.votes.get(member) for member in self.members)
        spelt = [*self.members, *(to_json(part) for part in (*parts, *votes) if part)]
        return hashlib.sha256("\n".join(spelt).encode()).hexdigest()

    @property
    def decision(self) -> Decision | None:
        """Known once every member has voted. Votes for one result count together, whatever they call it."""
        if not self.full or self.yet_to_vote:
            return None
        votes = [self.votes[member] for member in self.members]
        relief, count = Counter(vote.relief for vote in votes).most_common(1)[0]
        if 2 * count <= len(votes):
            relief = None
        majority = tuple(vote for vote in votes if vote.relief == relief)
        choices = [vote.choice for vote in majority]
        choice = max(_RESULTS, key=choices.count)  # the mildest, on a tie
        return Decision(_RESULTS[choice], relief, majority, tuple(v for v in votes if v.relief != relief))


def review_of(case: Case) -> Review:
    review = Review()
    for logged in case.log:
        if isinstance(logged.act, on_review.ReviewAct):
            review = _after(review, logged)
    return review


def _after(review: Review, logged: Logged) -> Review:
    match act := logged.act:
        case on_review.ReviewRequested():
            lateness = None if review.declined else review.lateness
            return replace(review, requests=(*review.requests, act), lateness=lateness)
        case on_review.RequestWithdrawn():
            requests = on_review.standing_requests((*review.requests, act))
            return replace(review, requests=requests) if requests else Review()
        case on_review.LatenessRuled():
            return replace(review, lateness=act)
        case on_review.PanelSeated():
            votes = {name: vote for name, vote in review.votes.items() if name in act.members}
            by = act.by if isinstance(act, on_review.PanelAppointed) else ""
            return replace(review, members=act.members, seated_by=by, votes=votes)
        case on_review.StoodDown():
            members = tuple(name for name in review.members if name != act.member)
            votes = {name: vote for name, vote in review.votes.items() if name in members}
            return replace(review, members=members, votes=votes, stood_down=(*review.stood_down, act))
        case on_review.DocumentAdded():
            return replace(review, documents=(*review.documents, act))
        case on_review.MarketAdded():
            return replace(review, market=act)
        case on_review.FindingTried():
            return replace(review, findings=(*review.findings, act.finding))
        case on_review.FindingsCleared():
            return replace(review, findings=())
        case on_review.Voted():
            return replace(review, votes=review.votes | {act.member: act})
        case on_review.PanelSigned():
            return replace(review, signing=act, signed_at=logged.time if act.complete else None)
        case on_review.DecisionTold():
            return replace(review, told=act)
    return review


def as_ruled(case: Case) -> Case:
    """The case up to the signature that completed its ruling."""
    count = next((at for at, logged in enumerate(case.log, 1) if logged.act is case.signed), len(case.log))
    return case.until(count)


def as_tried(case: Case) -> Case:
    """What the officials would have had, given the panel's market data and findings. It is never stored."""
    review, ruled, last = review_of(case), as_ruled(case), case.log[-1]
    market = (acts.EvidenceRenewed(review.market.evidence),) if review.market else ()
    return ruled.then(*(Logged(last.time, last.actor, act) for act in (*market, *review.findings)))


def took_part(case: Case) -> frozenset[str]:
    """All who acted on the case or signed it, up to its ruling, or on a ruling that it corrects."""
    ruled = as_ruled(case)
    signers = (name for act in ruled.every(acts.Signed) for name in act.officials)
    joined = (act.value for act in ruled.every(acts.Answered) if act.key == "surveillance")
    earlier = case.corrects.took_part if case.corrects else ()
    return frozenset((*(logged.actor for logged in ruled.log), *signers, *joined, *earlier))


def term_for(ruling: Ruling) -> Literal["review", "appeal"]:
    return ruling.figures.review_term


def panel_deadline(case: Case, ruling: Ruling) -> Instant | None:
    """The last second of the day on which the panel must decide. A request made after that day has none."""
    asked = case.timeline.review_requested
    day = ruling.deadlines.panel or panel_day(ruling.figures, case.basis.calendar, ruling.day, asked)
    if day is None or asked is None:
        return None
    end = day_span(day)[1] - SECOND
    return end if asked <= end else None


def appeal_fee(case: Case, ruling: Ruling) -> tuple[fees.Fee, str | None] | None:
    """Where the votes leave the ruling as it was: what the party that asked first owes, and its firm."""
    review = review_of(case)
    if review.decision is None or review.decision.result != "upheld":
        return None
    first = min(review.requests, key=lambda request: request.time)
    firms = {trade.party(first.party).firm for trade in case.basis.request.trades if trade.claimed}
    fee = fees.for_appeal(ruling.figures, first.party)
    firm = firms.pop() if len(firms) == 1 else None
    return (fee, firm or first.who or None) if fee else None
