"""The form that seats a panel. It says why each of the others cannot sit."""

from floorapp.cases.review.state import FEWEST_MEMBERS, review_of
from floorapp.desk.review import hearing
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.ui.desk.act_forms import ActForm, Acting, Values
from floorapp.ui.kit.form import Field


def seating(acting: Acting) -> ActForm:
    settings, seated = acting.desk.settings, review_of(acting.worked.case).members
    free = [official.name for official in hearing.eligible(settings, acting.worked)]
    bars = [
        bar
        for one in settings.serving(*hearing.PANEL_ROLES)
        if (bar := hearing.why_barred(one, acting.worked))
    ]
    note = f"Tick at least {FEWEST_MEMBERS}. An odd number avoids a tie."
    if len(free) < FEWEST_MEMBERS:
        note = (
            f"A panel needs {FEWEST_MEMBERS} members, and this desk has {len(free)} who may sit."
            " The administrator can enrol more in Settings."
        )
    fields = [
        Field("", note, "note"),
        *(Field(f"seat {name}", name, "check", name in seated) for name in free),
        *([Field("", "\n".join(bars), "note")] if bars else []),
        *([Field("reason", "Reason for the change", "lines", required=True)] if seated else []),
    ]

    def do(acting: Acting, values: Values) -> WorkedCase:
        names = [name for name in free if values[f"seat {name}"]]
        return hearing.seat(acting.desk, acting.worked, acting.actor, names, values.get("reason", ""))

    return ActForm("Change the panel" if seated else "Seat the panel", "Seat them", fields, do)
