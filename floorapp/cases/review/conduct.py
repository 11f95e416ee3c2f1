"""Whether an act of review may be added to a case as it stands. `verify` asks the same of each entry."""

from floorapp.cases.case import Case
from floorapp.cases.log import review_acts as on_review
from floorapp.cases.review.state import FEWEST_MEMBERS, Review, review_of, term_for, took_part
from floorapp.cases.ruling import Ruling
from floorapp.errors import BadInput, Refused


def bar_to_request(case: Case, ruling: Ruling) -> str:
    """Why no request can be logged, or nothing."""
    if not case.signed:
        return f"{case.number} has no signed ruling to {term_for(ruling)}."
    if case.superseded:
        return f"This ruling is superseded by {case.superseded.by}. Only that one can be reviewed."
    if ruling.final:
        return "A ruling in a Significant Market Event is final. No review lies."
    if review_of(case).signed:
        return "The panel has decided, and its decision is final."
    return ""


def check_review_act(case: Case, ruling: Ruling, act: on_review.ReviewAct) -> None:
    review = review_of(case)
    if isinstance(act, on_review.DecisionTold):
        if not review.signed:
            raise Refused("There is no decision to announce until the whole panel has signed.")
        return
    if bar := bar_to_request(case, ruling):
        raise Refused(bar)
    if isinstance(act, on_review.ReviewRequested):
        _check_request(case, review, act)
    elif not review.requests:
        raise Refused(f"No request for {term_for(ruling)} is logged. Log it first.")
    elif isinstance(act, on_review.LatenessRuled | on_review.RequestWithdrawn):
        _check_about_request(review, act)
    elif isinstance(act, on_review.DocumentAdded):
        return  # the written request itself is often the first
    elif not review.heard:
        raise Refused("The request came late. Record the reason for hearing it first.")
    elif isinstance(act, on_review.PanelSeated):
        _check_seating(case, review, act)
    elif isinstance(act, on_review.StoodDown):
        _check_member(review, act.member, act.reason)
    elif not review.full:
        raise Refused("Seat the panel first.")
    elif isinstance(act, on_review.Voted):
        _check_vote(review, act)
    elif isinstance(act, on_review.PanelSigned):
        _check_signing(review, act)


def _check_request(case: Case, review: Review, act: on_review.ReviewRequested) -> None:
    if not act.grounds.strip():
        raise BadInput("Give the grounds, as the party wrote them.")
    if not act.form.strip():
        raise BadInput("A request must be in writing or otherwise documented. Say how this one is.")
    if act.time < case.timeline.requested:
        raise BadInput("That is before relief was first asked for. Give the time at which the request came.")
    if any((one.party, one.who) == (act.party, act.who) for one in review.requests) and not review.declined:
        raise Refused(f"The {act.party}'s request is already logged. Add anything further as a document.")


def _check_about_request(review: Review, act: on_review.LatenessRuled | on_review.RequestWithdrawn) -> None:
    _need_reason(act.reason)
    if isinstance(act, on_review.RequestWithdrawn):
        if all(request.party != act.party for request in review.requests):
            raise Refused(f"The {act.party} has no request to withdraw.")
    elif not review.late:
        raise Refused("The request came in time, so it must be heard.")
    elif review.heard:
        raise Refused("The late request is already being heard.")


def _check_seating(case: Case, review: Review, act: on_review.PanelSeated) -> None:
    if len(set(act.members)) < max(FEWEST_MEMBERS, len(act.members)):
        raise Refused(f"A panel needs at least {FEWEST_MEMBERS} different members.")
    if barred := [name for name in act.members if name in took_part(case)]:
        raise Refused(*(f"{name} took part in the ruling, and cannot review it." for name in barred))
    if isinstance(act, on_review.PanelAppointed) and act.by in took_part(case):
        raise Refused(f"{act.by} took part in the ruling, and cannot choose who reviews it.")
    if gone := [one.member for one in review.stood_down if one.member in act.members]:
        raise Refused(f"{gone[0]} has stood down from this review.")
    if set(act.members) == set(review.members):
        raise Refused("That is the panel already seated.")
    if set(review.members) - set(act.members) or review.full:
        _need_reason(act.reason)


def _need_reason(reason: str) -> None:
    if not reason.strip():
        raise BadInput("Give the reason. It goes into the log and the record.")


def _check_member(review: Review, member: str, reason: str) -> None:
    if member not in review.members:
        raise Refused(f"{member} does not sit on this panel.")
    _need_reason(reason)


def _check_vote(review: Review, act: on_review.Voted) -> None:
    _check_member(review, act.member, act.reasons)
    if act.choice == "uphold" and act.relief is not None:
        raise BadInput("A vote to uphold leaves the ruling as it is, so it names no other result.")
    if act.choice != "uphold" and not str(act.relief or "").strip():
        raise BadInput(f"A vote to {act.choice} must say what takes the ruling's place.")


def bar_to_deciding(review: Review) -> str:
    """Why the panel's record cannot be signed yet, or nothing."""
    if review.signed:
        return "The panel's record is already signed."
    if not review.heard or not review.full:
        return "No panel is sitting on this case."
    if review.yet_to_vote:
        return f"Every member votes before any signs. Still to vote: {', '.join(review.yet_to_vote)}."
    return ""


def _check_signing(review: Review, act: on_review.PanelSigned) -> None:
    if bar := bar_to_deciding(review):
        raise Refused(bar)
    if (act.decision, act.needed) != (review.digest, len(review.members)):
        raise Refused("The review has changed since this record was shown. Read it again before signing.")
    if strangers := [name for name in act.members if name not in review.members]:
        raise Refused(f"{strangers[0]} does not sit on this panel.")
    if len(set(act.members)) < len(act.members):
        raise Refused("A member cannot sign twice.")
