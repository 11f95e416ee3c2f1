"""One small form for each act of the procedure: what it asks, and the entry that its answers make."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from floorapp.cases.answers import terms
from floorapp.cases.conduct import error_found
from floorapp.cases.log import acts
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework, corrections, departures, new_data
from floorapp.desk.ruling.intake import rulebook_titles
from floorapp.desk.ruling.slips import doubt_about
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import name_key
from floorapp.errors import Refused
from floorapp.market.times import Instant, day_of, parse_time, wall_time, whole_second
from floorapp.rules.request import PARTIES, PartyName
from floorapp.ui.kit.form import Field

Values = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Acting:
    """Who is acting, on which trade of which case, and when the form was opened."""

    desk: Desk
    worked: WorkedCase
    row: int
    actor: str
    now: Instant

    def record(self, act: acts.Act) -> WorkedCase:
        return casework.record(self.desk, self.worked, self.actor, act)

    def time(self, values: Values) -> Instant:
        return parse_time(values["time"], day_of(self.now))

    def doubt(self, price: str) -> str:
        rows = self.worked.rows
        return doubt_about(price, rows[self.row].computed) if rows else ""

    def firm(self, name: PartyName) -> str | None:
        return self.worked.rows[0].computed.trade.party(name).firm if len(self.worked.rows) == 1 else None


@dataclass(frozen=True, slots=True)
class ActForm:
    title: str
    submit: str
    fields: Sequence[Field]
    do: Callable[[Acting, Values], WorkedCase]
    of_a_trade: bool = False  # and not of the whole case
    price: str = ""  # the key of a field in which a slip is questioned


def _one_entry(title: str, submit: str, entry: Callable[[Values], acts.Act], *fields: Field) -> ActForm:
    return ActForm(title, submit, fields, lambda acting, values: acting.record(entry(values)))


def _when(acting: Acting) -> Field:
    return Field("time", "When (ET)", value=wall_time(whole_second(acting.now)), required=True)


def _party(acting: Acting, label: str, *, both: bool = True, value: str = "") -> Field:
    choices = [
        (f"The {name}: {firm}" if (firm := acting.firm(name)) else f"The {name}", name) for name in PARTIES
    ]
    return Field("party", label, "choice", value, [("Both parties", "both")] * both + choices)


def _parties(values: Values) -> tuple[PartyName, ...]:
    return PARTIES if values["party"] == "both" else (values["party"],)


def _who(acting: Acting) -> Field:
    members = (acting.desk.settings.members.get(name_key(acting.firm(name) or "")) for name in PARTIES)
    return Field("who", "Person spoken to", choices=[one.contact for one in members if one and one.contact])


def _reason(label: str = "Reason") -> Field:
    return Field("reason", label, required=True)


def _noting_contact(acting: Acting, values: Values, act: acts.Act) -> WorkedCase:
    worked = acting.record(act)
    if values["who"] and values["party"] != "both":
        with suppress(Refused):  # the act is stored; a contact that is not remembered is only typed again
            casework.remember_member(
                acting.desk, acting.actor, acting.firm(values["party"]), contact=values["who"]
            )
    return worked


def telling(acting: Acting) -> ActForm:
    case = acting.worked.case
    subject: acts.Subject = (
        "ruling" if case.signed else "error" if error_found(acting.worked.ruling) else "review"
    )
    untold = [name for name in PARTIES if name not in case.told(subject)]
    ways = ("by telephone", "in person", "by email", "by instant message")
    fields = (
        _party(acting, "Who was told", value=untold[0] if len(untold) == 1 else "both"),
        _who(acting),
        Field("how", "How", "choice", choices=ways),
        _when(acting),
    )

    def do(acting: Acting, values: Values) -> WorkedCase:
        told = acts.Told(_parties(values), subject, acting.time(values), values["who"], values["how"])
        return _noting_contact(acting, values, told)

    return ActForm(f"Told of the {subject}", "Log it", fields, do)


def consent(acting: Acting) -> ActForm:
    def do(acting: Acting, values: Values) -> WorkedCase:
        consented = acts.Consented(
            _parties(values), terms(values["terms"]), acting.time(values), values["who"]
        )
        return _noting_contact(acting, values, consented)

    asked = Field("terms", "Terms", placeholder='a price, or "bust"', choices=["bust"], required=True)
    return ActForm(
        "Consent to terms",
        "Log it",
        (asked, _party(acting, "Who consents"), _who(acting), _when(acting)),
        do,
        price="terms",
    )


def refusal(acting: Acting) -> ActForm:
    def do(acting: Acting, values: Values) -> WorkedCase:
        return _noting_contact(
            acting, values, acts.Refusal(values["party"], acting.time(values), values["who"])
        )

    fields = _party(acting, "Who refuses", both=False), _who(acting), _when(acting)
    return ActForm("Refusal to agree", "Log it", fields, do)


def finding_of_error(acting: Acting) -> ActForm:
    return _one_entry("An error is found", "Log it", lambda v: acts.Determined(acting.time(v)), _when(acting))


def excuse(_: Acting) -> ActForm:
    why = _reason("The unusual circumstance")
    return _one_entry(
        "Excuse a late request", "Excuse it", lambda v: acts.Answered("late_excused", v["reason"]), why
    )


def withdrawal(acting: Acting) -> ActForm:
    said = Field("", "This closes the case with no ruling, and cannot be undone.", "note")
    fields = said, _reason(), _when(acting)
    return _one_entry(
        "The request is withdrawn",
        "Close the case",
        lambda v: acts.Withdrawn(acting.time(v), v["reason"]),
        *fields,
    )


def note(_: Acting) -> ActForm:
    text = Field("text", "Note", "lines", hint="Ctrl+Enter adds it.", required=True)
    return _one_entry("Add a note", "Add it", lambda v: acts.Noted(v["text"]), text)


def attachment(acting: Acting) -> ActForm:
    def do(acting: Acting, values: Values) -> WorkedCase:
        return casework.attach(acting.desk, acting.worked, acting.actor, Path(values["path"]))

    return ActForm("Attach a document", "Attach it", (Field("path", "Document", "file", required=True),), do)


def rulebook(acting: Acting) -> ActForm:
    def do(acting: Acting, values: Values) -> WorkedCase:
        return casework.change_rulebook(acting.desk, acting.worked, acting.actor, values["rulebook"])

    fields = (Field("rulebook", "Rulebook", "choice", acting.worked.ruling.figures.name, rulebook_titles()),)
    return ActForm("Change the rulebook", "Change it", fields, do)


def departure(acting: Acting) -> ActForm:
    ruled = acting.worked.rows[acting.row]
    choices = [("Let it stand", "stands"), ("Bust it", "bust"), ("Adjust it to a price", "adjust")]
    if ruled.departure:
        choices.insert(0, ("Follow the rule after all", "rule"))
    said = f"The rule computes: {ruled.computed_words}. The record will show both, with your reason."
    fields = (
        Field("", said, "note"),
        Field("choice", "Rule instead", "choice", choices=choices),
        Field("price", "Price, if adjusted", chooses=("choice", "adjust")),
        _reason(),
    )

    def do(acting: Acting, v: Values) -> WorkedCase:
        return departures.depart(
            acting.desk, acting.worked, acting.actor, acting.row, v["choice"], v["price"], v["reason"]
        )

    return ActForm("Depart from the computed outcome", "Depart", fields, do, of_a_trade=True, price="price")


def setting_aside(_: Acting) -> ActForm:
    said = Field(
        "", "The ruling will rest on the data that the case has. The record will say so, and why.", "note"
    )
    return ActForm(
        "Set the new data aside",
        "Set it aside",
        (said, _reason()),
        lambda acting, v: new_data.set_aside(acting.desk, acting.worked, acting.actor, v["reason"]),
    )


def correction(acting: Acting) -> ActForm:
    said = (
        "This opens a new case that starts from this one. Put right what was wrong, and sign it as before."
        " This ruling holds until then. Afterwards it is kept, and marked as superseded."
    )
    return ActForm(
        "Correct this ruling",
        "Begin the correction",
        (Field("", said, "note"), _reason("What was wrong")),
        lambda acting, v: corrections.begin(acting.desk, acting.worked, acting.actor, v["reason"]),
    )
