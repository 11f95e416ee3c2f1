"""A sheet acts on the case as it was when the sheet opened. After a refusal, on the case as it is."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import Docket
from floorapp.errors import FloorappError
from floorapp.ui.desk.act_forms import At
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.link import Post

Do = Callable[[Callable[[], Docket], Sheet, Callable[[FloorappError], object]], None]


def as_last_seen(post: Post, at: At, sheet: Sheet, do: Do) -> Callable[[Callable[[At], Docket]], None]:
    seen = [at]

    def refused(_: FloorappError) -> None:
        post.run(
            partial(casework.load, at.desk, at.docket.number, seen[-1].docket),
            lambda docket: seen.append(replace(at, docket=docket)),
            failed=lambda _: None,
            case=at.docket.number,
        )

    return lambda job: do(partial(job, seen[-1]), sheet, refused)
