"""Whether an act may be added to a case as it stands."""

from decimal import Decimal

from floorapp.cases.case import Case
from floorapp.cases.log import acts, review_acts
from floorapp.cases.review.conduct import check_review_act
from floorapp.cases.ruling import Ruling
from floorapp.errors import BadInput, Refused
from floorapp.market.times import Instant, show_time

_NEED_A_REASON = (
    acts.CallTimeCorrected,
    acts.TicketCorrected,
    acts.Withdrawn,
    acts.Departed,
    acts.DataSetAside,
)
_STATE_A_TIME = (
    acts.CallTimeCorrected,
    acts.Determined,
    acts.Told,
    acts.Consented,
    acts.Refusal,
    acts.Withdrawn,
    review_acts.ReviewRequested,
    review_acts.DecisionTold,
)


def check_act(case: Case, ruling: Ruling, act: acts.Act, now: Instant) -> None:
    if case.withdrawn and not isinstance(act, acts.Noted | acts.Attached):
        raise Refused("The request was withdrawn. Only a note or a document can be added.")
    if case.superseded and not isinstance(act, acts.Noted | acts.Attached | acts.Delivered):
        raise Refused(f"This ruling is superseded. Work on its correction, {case.superseded.by}.")
    if case.signed and not act.after_signing:
        raise Refused("The ruling is signed. Only a correction or a review can change it.")
    if isinstance(act, _NEED_A_REASON) and not act.reason.strip():
        raise BadInput("Give the reason. It goes into the log and the record.")
    if isinstance(act, acts.Noted) and not act.text.strip():
        raise BadInput("The note is empty.")
    if isinstance(act, _STATE_A_TIME):
        check_time(act.time, ruling.began, now)
    if isinstance(act, review_acts.ReviewAct):
        check_review_act(case, ruling, act)
    if isinstance(act, acts.Told):
        _check_telling(case, ruling, act)
    if isinstance(act, acts.Determined | acts.Refusal) and not error_found(ruling):
        raise Refused("No ground for relief holds yet, so there is no error to record or remedy to hasten.")
    if isinstance(act, acts.Consented | acts.Refusal) and "agreement" in ruling.grounds:
        _check_change_of_mind(ruling, act)
    if isinstance(act, acts.Consented) and isinstance(act.terms, Decimal) and act.terms <= 0:
        raise BadInput("An agreed price must be above zero.")


def check_time(time: Instant, began: Instant, now: Instant) -> None:
    if time > now:
        raise BadInput(f"{show_time(time)} is still to come. Give the time at which it happened.")
    if time < began:
        raise BadInput(f"{show_time(time)} is before the trade, at {show_time(began)}.")


def error_found(ruling: Ruling) -> bool:
    return bool(set(ruling.grounds) - {"agreement"})


def _check_telling(case: Case, ruling: Ruling, act: acts.Told) -> None:
    if act.subject == "ruling" and not case.signed:
        raise Refused("There is no ruling to announce until it is signed.")
    if act.subject != "ruling" and case.signed:
        raise Refused("The ruling is signed. Tell the parties of the ruling itself.")
    if act.subject == "error" and not error_found(ruling):
        raise Refused("No ground for relief holds yet. Tell the parties of the review instead.")


def _check_change_of_mind(ruling: Ruling, act: acts.Consented | acts.Refusal) -> None:
    closed = ruling.deadlines.agreement
    if closed is not None and act.time > closed:
        raise Refused(
            f"The parties' agreement became final when their window closed, at {show_time(closed)}."
        )
