"""One small form for each act of the procedure: what it asks, and the entry that its answers make."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from floorapp.cases import acts
from floorapp.cases.answers import terms
from floorapp.cases.conduct import error_found
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.intake import rulebook_titles
from floorapp.desk.ruling.worked_case import Docket
from floorapp.desk.settings import name_key
from floorapp.errors import Refused
from floorapp.market.times import Instant, day_of, parse_time, wall_time, whole_second
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.request import PARTIES, PartyName
from floorapp.ui.kit.form import Field

Values = dict[str, Any]


@dataclass(frozen=True, slots=True)
class At:
    """Who is acting, on which trade of which case, and when the form was opened."""

    desk: Desk
    docket: Docket
    row: int
    actor: str
    now: Instant

    def record(self, act: acts.Act) -> Docket:
        return casework.record(self.desk, self.docket, self.actor, act)

    def time(self, values: Values) -> Instant:
        return parse_time(values["time"], day_of(self.now))

    def firm(self, name: PartyName) -> str | None:
        return self.docket.rows[0].computed.trade.party(name).firm if len(self.docket.rows) == 1 else None


@dataclass(frozen=True, slots=True)
class ActForm:
    title: str
    submit: str
    fields: Sequence[Field]
    do: Callable[[At, Values], Docket]


def _when(at: At) -> Field:
    return Field("time", "When (ET)", value=wall_time(whole_second(at.now)), required=True)


def _party(at: At, label: str, *, both: bool = True, value: str = "") -> Field:
    choices = [
        (f"The {name}: {firm}" if (firm := at.firm(name)) else f"The {name}", name) for name in PARTIES
    ]
    return Field("party", label, "choice", value, [("Both parties", "both")] * both + choices)


def _parties(values: Values) -> tuple[PartyName, ...]:
    return PARTIES if values["party"] == "both" else (values["party"],)


def _who(at: At) -> Field:
    members = (at.desk.settings.members.get(name_key(at.firm(name) or "")) for name in PARTIES)
    return Field("who", "Person spoken to", choices=[one.contact for one in members if one and one.contact])


def _reason(label: str = "Reason") -> Field:
    return Field("reason", label, required=True)


def _noting_contact(at: At, values: Values, act: acts.Act) -> Docket:
    docket = at.record(act)
    if values["who"] and values["party"] != "both":
        with suppress(Refused):  # the act is stored; a contact that is not remembered is only typed again
            casework.remember_member(at.desk, at.actor, at.firm(values["party"]), contact=values["who"])
    return docket


def telling(at: At) -> ActForm:
    case = at.docket.case
    subject: acts.Subject = (
        "ruling" if case.signed else "error" if error_found(at.docket.ruling) else "review"
    )
    untold = [name for name in PARTIES if name not in case.told(subject)]
    ways = ("by telephone", "in person", "by email", "by instant message")
    fields = (
        _party(at, "Who was told", value=untold[0] if len(untold) == 1 else "both"),
        _who(at),
        Field("how", "How", "choice", choices=ways),
        _when(at),
    )

    def do(at: At, values: Values) -> Docket:
        told = acts.Told(_parties(values), subject, at.time(values), values["who"], values["how"])
        return _noting_contact(at, values, told)

    return ActForm(f"Told of the {subject}", "Log it", fields, do)


def consent(at: At) -> ActForm:
    def do(at: At, values: Values) -> Docket:
        consented = acts.Consented(_parties(values), terms(values["terms"]), at.time(values), values["who"])
        return _noting_contact(at, values, consented)

    asked = Field("terms", "Terms", placeholder='a price, or "bust"', choices=["bust"], required=True)
    return ActForm("Consent to terms", "Log it", (asked, _party(at, "Who consents"), _who(at), _when(at)), do)


def refusal(at: At) -> ActForm:
    def do(at: At, values: Values) -> Docket:
        return _noting_contact(at, values, acts.Refusal(values["party"], at.time(values), values["who"]))

    return ActForm(
        "Refusal to agree", "Log it", (_party(at, "Who refuses", both=False), _who(at), _when(at)), do
    )


def finding_of_error(at: At) -> ActForm:
    return ActForm(
        "An error is found", "Log it", (_when(at),), lambda at, v: at.record(acts.Determined(at.time(v)))
    )


def excuse(at: At) -> ActForm:
    fields = (_reason("The unusual circumstance"),)
    return ActForm(
        "Excuse a late request",
        "Excuse it",
        fields,
        lambda at, v: at.record(acts.Answered("late_excused", v["reason"])),
    )


def withdrawal(at: At) -> ActForm:
    fields = (
        Field("", "This closes the case with no ruling, and cannot be undone.", "note"),
        _reason(),
        _when(at),
    )
    return ActForm(
        "The request is withdrawn",
        "Close the case",
        fields,
        lambda at, v: at.record(acts.Withdrawn(at.time(v), v["reason"])),
    )


def note(at: At) -> ActForm:
    fields = (Field("text", "Note", "lines", hint="Ctrl+Enter adds it.", required=True),)
    return ActForm("Add a note", "Add it", fields, lambda at, v: at.record(acts.Noted(v["text"])))


def attachment(at: At) -> ActForm:
    def do(at: At, values: Values) -> Docket:
        return casework.attach(at.desk, at.docket, at.actor, Path(values["path"]))

    return ActForm("Attach a document", "Attach it", (Field("path", "Document", "file", required=True),), do)


def rulebook(at: At) -> ActForm:
    def do(at: At, values: Values) -> Docket:
        return casework.change_rulebook(at.desk, at.docket, at.actor, values["rulebook"])

    fields = (Field("rulebook", "Rulebook", "choice", at.docket.ruling.figures.name, rulebook_titles()),)
    return ActForm("Change the rulebook", "Change it", fields, do)


def departure(at: At) -> ActForm:
    ruled = at.docket.rows[at.row]
    computed = outcome_words(ruled.computed.outcome, ruled.computed.trade.size)
    choices = [("Let it stand", "stands"), ("Bust it", "bust"), ("Adjust it to a price", "adjust")]
    if ruled.departure:
        choices.insert(0, ("Follow the rule after all", "rule"))
    fields = (
        Field("", f"The rule computes: {computed}. The record will show both, with your reason.", "note"),
        Field("direction", "Rule instead", "choice", choices=choices),
        Field("price", "Price, if adjusted"),
        _reason(),
    )

    def do(at: At, values: Values) -> Docket:
        chosen = values["direction"]
        direction = terms(values["price"]) if chosen == "adjust" else None if chosen == "rule" else chosen
        return at.record(acts.Departed(at.row, computed, direction, values["reason"]))

    return ActForm("Depart from the computed outcome", "Depart", fields, do)
