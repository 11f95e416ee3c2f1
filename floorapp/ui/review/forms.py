"""One small form for each act of a review: what it asks, and the entry that its answers make."""

from collections.abc import Sequence
from pathlib import Path

from floorapp.cases.log import review_acts
from floorapp.cases.review.state import FEWEST_MEMBERS, review_of, term_for
from floorapp.desk.review import hearing
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.times import Instant, day_of, show_time, wall_time, whole_second
from floorapp.records.keys import Unlocked
from floorapp.rules.request import PARTIES, PartyName
from floorapp.ui.desk.act_forms import ActForm, Acting, Values
from floorapp.ui.kit.form import Field

_FORMS = ("letter", "e-mail", "fax", "signed form", "recorded call")


def key_of(acting: Acting, name: str, passphrase: str) -> Unlocked:
    from floorapp.desk.ruling.signing import unlock  # slow to import

    return unlock(acting.desk, acting.desk.refresh().official(name), passphrase)


def _signed_by(label: str, names: Sequence[str], actor: str) -> tuple[Field, Field]:
    return (
        Field("name", label, "choice", actor, [("Choose…", ""), *names], required=True),
        Field("passphrase", "Passphrase", "passphrase", required=True),
    )


def _when(acting: Acting, label: str, time: Instant | None = None) -> Field:
    time = whole_second(acting.now) if time is None else time
    day = "" if day_of(time) == day_of(acting.now) else f"{day_of(time)} "
    return Field("time", label, value=day + wall_time(time), required=True)


def _party(acting: Acting, label: str, names: tuple[PartyName, ...]) -> Field:
    choices = [
        (f"The {name}: {firm}" if (firm := acting.firm(name)) else f"The {name}", name) for name in names
    ]
    unpicked = [("Choose…", "")] if len(choices) > 1 else []
    return Field("party", label, "choice", choices=[*unpicked, *choices], required=True)


def request(acting: Acting) -> ActForm:
    case, ruling, term = acting.worked.case, acting.worked.ruling, term_for(acting.worked.ruling)
    if (due := ruling.deadlines.review) is not None:
        deadline = f"The deadline is {show_time(due, day_of(acting.now))}. A later request is logged as late."
    elif term == "appeal":
        deadline = ruling.figures.words["appeal"]
    else:
        deadline = "No deadline is running, so the request is in time."
    known = None if review_of(case).requests else case.timeline.review_requested

    def do(acting: Acting, values: Values) -> WorkedCase:
        said = values["grounds"], values["form"], values["who"]
        return hearing.log_request(
            acting.desk, acting.worked, acting.actor, values["party"], acting.time(values), *said
        )

    fields = (
        Field("", deadline, "note"),
        _party(acting, "Asked by", PARTIES),
        Field("who", "Name or firm (optional)", choices=ruling.firms),
        _when(acting, "Received (ET)", known),
        Field("form", "Documented by", choices=_FORMS, placeholder=", ".join(_FORMS), required=True),
        Field("grounds", "Grounds", "lines", required=True),
    )
    return ActForm("Log an appeal" if term == "appeal" else "Log a review request", "Log it", fields, do)


def lateness(acting: Acting) -> ActForm:
    choices = [("Choose…", ""), ("Hear it", "hear"), ("Decline it", "decline")]
    fields = (
        Field("ruling", "The late request", "choice", choices=choices, required=True),
        Field("reason", "Reason", "lines", required=True),
    )
    return ActForm(
        "Hear or decline a late request",
        "Record it",
        fields,
        lambda acting, values: acting.record(
            review_acts.LatenessRuled(values["ruling"] == "hear", values["reason"])
        ),
    )


def withdrawal(acting: Acting) -> ActForm:
    askers = tuple(dict.fromkeys(one.party for one in review_of(acting.worked.case).requests))
    return ActForm(
        "Withdraw the request",
        "Record it",
        (_party(acting, "Withdrawn by", askers), Field("reason", "Reason", "lines", required=True)),
        lambda acting, values: acting.record(review_acts.RequestWithdrawn(values["party"], values["reason"])),
    )


def seating(acting: Acting) -> ActForm:
    """It says why each of the others cannot sit."""
    settings, review = acting.desk.settings, review_of(acting.worked.case)
    seated, seaters = review.members, [one.name for one in hearing.may_seat(settings, acting.worked)]
    free = [official.name for official in hearing.eligible(settings, acting.worked)]
    bars = [
        bar
        for one in settings.serving(*hearing.PANEL_ROLES)
        if (bar := hearing.why_barred(one, acting.worked))
    ]
    note = f"Tick at least {FEWEST_MEMBERS}. An odd number avoids a tie. Someone independent seats them."
    if len(free) < FEWEST_MEMBERS:
        note = (
            f"A panel needs {FEWEST_MEMBERS} members, and this desk has {len(free)} who may sit."
            " The administrator can enrol more in Settings."
        )
    fields = [
        Field("", note, "note"),
        *(Field(f"seat {name}", name, "check", name in seated) for name in free),
        *([Field("", "\n".join(bars), "note")] if bars else []),
        *([Field("reason", "Reason for the change", "lines", required=review.full)] if seated else []),
        *_signed_by("Seated by", seaters, acting.actor),
    ]

    def do(acting: Acting, values: Values) -> WorkedCase:
        names = [name for name in free if values[f"seat {name}"]]
        key = key_of(acting, values["name"], values["passphrase"])
        return hearing.seat(acting.desk, acting.worked, key, names, values.get("reason", ""))

    return ActForm("Change the panel" if seated else "Seat the panel", "Seat them", fields, do)


def standing_down(acting: Acting) -> ActForm:
    def do(acting: Acting, values: Values) -> WorkedCase:
        key = key_of(acting, values["name"], values["passphrase"])
        return hearing.stand_down(acting.desk, acting.worked, key, values["reason"])

    member, passphrase = _signed_by("Member", review_of(acting.worked.case).members, acting.actor)
    hint = "Name any tie to either firm. A vote that you have cast no longer counts."
    reason = Field("reason", "Reason", "lines", hint=hint, required=True)
    return ActForm("Stand down", "Stand down", (member, reason, passphrase), do)


def document(acting: Acting) -> ActForm:
    hint = "It is attached to the panel's record. The ruling's own record is not changed."
    return ActForm(
        "Put a document before the panel",
        "Add it",
        (Field("file", "Document", "file", hint=hint, required=True),),
        lambda acting, values: hearing.add_document(
            acting.desk, acting.worked, acting.actor, Path(values["file"])
        ),
    )


def announcement(acting: Acting) -> ActForm:
    return ActForm(
        "Both parties were told of the decision",
        "Record it",
        (_when(acting, "When (ET)"), Field("how", "How (optional)", placeholder="by phone")),
        lambda acting, values: acting.record(review_acts.DecisionTold(acting.time(values), values["how"])),
    )
