"""The form that seats a panel. It says why each of the others cannot sit."""

from floorapp.cases.review.state import FEWEST_MEMBERS, review_of
from floorapp.desk.review import hearing
from floorapp.desk.ruling.worked_case import Docket
from floorapp.ui.desk.act_forms import ActForm, At, Values
from floorapp.ui.kit.form import Field


def seating(at: At) -> ActForm:
    settings, seated = at.desk.settings, review_of(at.docket.case).members
    free = [official.name for official in hearing.eligible(settings, at.docket)]
    bars = [
        bar for one in settings.serving(*hearing.PANEL_ROLES) if (bar := hearing.why_barred(one, at.docket))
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

    def do(at: At, values: Values) -> Docket:
        names = [name for name in free if values[f"seat {name}"]]
        return hearing.seat(at.desk, at.docket, at.actor, names, values.get("reason", ""))

    return ActForm("Change the panel" if seated else "Seat the panel", "Seat them", fields, do)
