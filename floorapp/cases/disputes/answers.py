"""A dispute's answers, read as a case file spells them, and which acts a dispute's log may take."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

from floorapp import toml_reading as read
from floorapp.cases.log import acts
from floorapp.cases.log.dispute_acts import DisputeOpened, ReplayFound, is_disputes_own
from floorapp.errors import BadInput, Refused
from floorapp.market.times import Instant, show_time
from floorapp.rules.disputes.dispute import Action, Dispute, Hearing, Vote, listed_rules
from floorapp.rules.disputes.official import actions
from floorapp.rules.disputes.phlx_124 import MOVE


def _size(value: Any) -> int:
    typed = isinstance(value, str) and re.fullmatch(r"[0-9]{1,10}|[0-9]{1,3}(,[0-9]{3}){1,3}", value)
    return read.count(int(value.replace(",", "")) if typed else value)


HEARING: dict[str, Callable[[Any], Any]] = {
    "agreement": read.one_of("reached", "failed"),
    "agreed_terms": read.text,
    "vote": read.one_of(*get_args(Vote)),
    "voted_terms": read.text,
    "why_no_vote": read.text,
    "ruling": read.one_of(*get_args(Action)),
    "ruled_price": read.positive_price,
    "ruled_size": _size,
    "ruled_buyer": read.text,
    "ruled_seller": read.text,
    "rule_broken": lambda value: read.text(str(value)),
    "reason": read.text,
}
_OF_ONE_RULING = ("ruled_price", "ruled_size", "ruled_buyer", "ruled_seller", "rule_broken", "reason")
_ONLY_FOR_ERRORS = (
    acts.RulebookChanged,
    acts.TicketCorrected,
    acts.Determined,
    acts.Consented,
    acts.Refusal,
    acts.Departed,
)


def heard(hearing: Hearing, key: str, text: str) -> Hearing:
    """A change of ruling clears its terms and its reason, which were given for the old one."""
    value = HEARING[key](text.strip()) if text.strip() else None
    changes: dict[str, Any] = {key: value}
    if key == "ruling" and value != hearing.ruling:
        changes |= dict.fromkeys(_OF_ONE_RULING)
    return replace(hearing, **changes)


def dispute_problems(dispute: Dispute, requested: Instant) -> list[str]:
    problems = []
    if not dispute.complaint.strip():
        problems.append("complaint: say what the member complains of.")
    if not dispute.label.strip():
        problems.append("stock: name the stock or the option series.")
    if dispute.price is not None and (dispute.price <= 0 or dispute.size is None):
        problems.append("price: a trade has a size, and a price above zero.")
    if dispute.size is not None and dispute.size <= 0:
        problems.append("size: it must be above zero.")
    if requested < dispute.time:
        problems.append(
            f"timeline.requested: the complaint, at {show_time(requested)}, is before what it is about, at"
            f" {show_time(dispute.time)}."
        )
    return problems


def check_dispute_act(opened: DisputeOpened | None, act: acts.Act) -> None:
    """`opened` is `None` for a case that is not, or is no longer, a dispute."""
    if opened is None:
        answers = isinstance(act, acts.Answered) and is_disputes_own(act.key)
        if answers or isinstance(act, DisputeOpened | ReplayFound):
            raise Refused("This case is not a dispute under Rule 124(a).")
    elif isinstance(act, _ONLY_FOR_ERRORS):
        raise Refused("That belongs to an obvious error. In a dispute, answer the step that is waiting.")
    elif isinstance(act, acts.Answered):
        _check_answer(opened, act.key, act.value.strip())


def _check_answer(opened: DisputeOpened, key: str, text: str) -> None:
    dispute = opened.dispute
    if key == MOVE or (not is_disputes_own(key) and not opened.request.trades):
        raise BadInput(f'"{key}" is not a finding in this dispute.')
    value = HEARING[key](text) if text and key in HEARING else None
    if key == "ruling" and value and value not in actions(dispute):
        raise Refused(f"Nothing traded, so there is no trade to {value}. Direct an execution, or deny it.")
    listed = listed_rules(opened.figures, dispute.floor)
    if key == "rule_broken" and value and value not in listed:
        raise Refused(
            f"Rule 124(a) does not list Rule {value} for the {dispute.floor} floor, so its breach cannot"
            f" nullify a trade. It lists {', '.join(listed)}."
        )
