"""Asks a trainer for the key with which they sign results and completion records."""

from collections.abc import Callable

from floorapp.records.keys import Unlocked
from floorapp.training.trainer import trainers_at, trainers_key
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.training.school import School


def ask_for_key(
    school: School, host: SheetHost, title: str, why: str, submit: str, then: Callable[[Unlocked], object]
) -> Form:
    desk = school.real.desk if school.real else None
    whose = "Give your passphrase at this desk." if desk else "The first time, choose a passphrase."
    fields = (
        Field("", why, "note"),
        Field("name", "Trainer", "choice", choices=trainers_at(desk))
        if desk
        else Field("name", "Trainer", required=True),
        Field(
            "passphrase",
            "Passphrase",
            "passphrase",
            hint=f"{whose} Your training key signs no ruling.",
            required=True,
        ),
    )
    form = Form(title, fields, submit, width=560)
    form.draft_key = ""
    form.submitted.connect(
        lambda given: school.run(
            lambda: trainers_key(school.classroom, desk, given["name"], given["passphrase"]), then, form
        )
    )
    return host.open(form)
