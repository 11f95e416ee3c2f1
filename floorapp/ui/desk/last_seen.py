"""A sheet acts on the case as it was when the sheet opened. After a refusal, on the case as it is."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import FloorappError
from floorapp.ui.desk.act_forms import ActForm, Acting, Values
from floorapp.ui.kit.form import Form
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.link import DeskLink

Do = Callable[[Callable[[], WorkedCase], Sheet, Callable[[FloorappError], object]], None]


def as_last_seen(
    link: DeskLink, acting: Acting, sheet: Sheet, do: Do
) -> Callable[[Callable[[Acting], WorkedCase]], None]:
    seen = [acting]

    def refused(_: FloorappError) -> None:
        link.run(
            partial(casework.load, acting.desk, acting.worked.number, seen[-1].worked),
            lambda worked: seen.append(replace(acting, worked=worked)),
            failed=lambda _: None,
            case=acting.worked.number,
        )

    return lambda job: do(partial(job, seen[-1]), sheet, refused)


def ask(link: DeskLink, host: SheetHost, acting: Acting, make: Callable[[Acting], ActForm], do: Do) -> None:
    wanted = make(acting)
    form = Form(f"{wanted.title}: {acting.worked.number}", wanted.fields, wanted.submit, width=560)
    form.draft_key += f", trade {acting.row + 1}" * (wanted.of_a_trade and acting.row > 0)
    act = as_last_seen(link, acting, form, do)
    doubted = {""}

    def submitted(values: Values) -> None:
        price = values.get(wanted.price, "")
        if price not in doubted and (doubt := acting.doubt(price)):
            doubted.add(price)
            form.show_error(doubt, wanted.price)
        else:
            act(lambda acting: wanted.do(acting, values))

    form.submitted.connect(submitted)
    host.open(form)
