"""What the forms of Settings and of set-up share. None needs a desk to be open."""

from collections.abc import Callable
from typing import Any, TypeAlias

from floorapp.desk.identity.passphrases import weakness
from floorapp.errors import BadInput, FloorappError
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.worker import Worker

Values: TypeAlias = dict[str, Any]


def new_passphrase_fields(caption: str, hint: str = "") -> list[Field]:
    return [
        Field(
            "new", caption, "passphrase", placeholder="Four or more unrelated words", hint=hint, required=True
        ),
        Field("again", "The same again", "passphrase", required=True),
    ]


def new_passphrase(values: Values, *names: str) -> str:
    """`names` are of its owner. The window refuses a weak one."""
    if values["new"] != values["again"]:
        raise BadInput("The two passphrases differ. Type them again.")
    if weak := weakness(values["new"], *names):
        raise BadInput(weak)
    return str(values["new"])


def on_submit(
    form: Form, worker: Worker, job: Callable[[Values], object], then: Callable[[Values], object]
) -> Form:
    """Runs `job` on what was typed. The form then closes, or stays open with the error."""

    def failed(error: Exception) -> None:
        form.set_busy(False)
        if not isinstance(error, FloorappError):
            raise error
        form.show_error("\n".join(error.problems[:4]))

    def start(values: Values) -> None:
        def done(_: object) -> None:
            form.finish()
            then(values)

        form.set_busy()
        worker.run(lambda: job(values), done, failed, owner=form)

    form.submitted.connect(start)
    return form
