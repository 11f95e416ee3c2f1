"""Checking and changing the rules' figures, which the exchange owns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from floorapp.cases.parameters import load_figures, shipped_names
from floorapp.desk.admin.administration import Applied, administer_cases, given
from floorapp.desk.admin.figures_typed import with_value
from floorapp.desk.changes.figures import (
    FigureChanged,
    FigureChangeWithdrawn,
    FigureConfirmed,
    OwnFigures,
    ParagraphPasted,
)
from floorapp.desk.desk import Desk
from floorapp.desk.ruling.deciding import figures_for
from floorapp.desk.settings import Settings
from floorapp.errors import BadInput
from floorapp.market.times import YEARS
from floorapp.rules.figures import Figure

_LONGEST_PARAGRAPH = 4000


@dataclass(frozen=True, slots=True)
class Listed:
    """A figure as the desk has it on some day. One that several rulebooks share is one figure."""

    key: str
    rulebooks: tuple[str, ...]
    figure: Figure
    shipped: Figure
    changes: tuple[FigureChanged, ...]  # by date, with those still to come

    @property
    def named(self) -> tuple[tuple[str, ...], str, str]:
        """As a change to it begins."""
        return self.rulebooks, self.key, f"{self.figure.label}: {self.figure}"

    @property
    def is_confirmed(self) -> bool:
        """By this desk."""
        return self.figure.checked and not self.shipped.checked and str(self.figure) == str(self.shipped)


def listed(settings: Settings, day: date) -> list[Listed]:
    sharing: dict[tuple[str, Figure], list[str]] = {}
    for rulebook in shipped_names():
        for key, figure in load_figures(rulebook).by_key.items():
            sharing.setdefault((key, figure), []).append(rulebook)
    own = {name: figures_for(settings, name, day) for name in {names[0] for names in sharing.values()}}
    changes_to = settings.part(OwnFigures).changes_to
    return [
        Listed(key, tuple(names), own[names[0]][key], shipped, tuple(changes_to(names[0], key)))
        for (key, shipped), names in sharing.items()
    ]


def typed_day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        raise BadInput(f'"{text}" is not a date. Write it as 2025-06-11.') from None
    if day.year not in YEARS:
        raise BadInput(f"{day} is outside the years {YEARS[0]} to {YEARS[-1]}.")
    return day


def confirm(
    desk: Desk, passphrase: str, figures: Sequence[Listed], against: str, *, confirmed: bool = True
) -> Applied:
    """`against` names the text that they were compared with, or says why a confirming is taken back."""
    if not figures:
        raise BadInput("Pick at least one figure.")
    against = given(against, "the text that you compared them with" if confirmed else "the reason")
    made = (FigureConfirmed(*one.named, confirmed, against, str(one.figure)) for one in figures)
    return administer_cases(desk, passphrase, *made)


def proposed(
    settings: Settings, one: Listed, value: str, cite: str, since: date, reason: str, source: str
) -> FigureChanged:
    """A change, checked and not yet made. It holds only what differs from the figure on that day."""
    before = figures_for(settings, one.rulebooks[0], since)[one.key]
    after = before if before.unit == "clause" else with_value(one.key, before, value)
    same = after == before or (before.unit == "dollars" and after.amount == before.amount)
    cite = "" if given(cite, "the citation") == before.cite else cite.strip()
    if not (
        shown := " and ".join(filter(None, ("" if same else str(after), cite and f"the citation {cite}")))
    ):
        raise BadInput(f"That is what the figure already is on {since}. To say that it is right, confirm it.")
    named = replace(one, figure=before).named
    why = given(reason, "the reason"), given(source, "the source")
    value, bands = ("", ()) if same else (after.value, after.bands)
    return FigureChanged(*named, since, value, bands, cite, shown, *why)


def change(desk: Desk, passphrase: str, made: FigureChanged) -> Applied:
    return administer_cases(desk, passphrase, made)


def withdraw(desk: Desk, passphrase: str, made: FigureChanged, reason: str) -> Applied:
    named = made.rulebooks, made.key, made.figure
    return administer_cases(
        desk, passphrase, FigureChangeWithdrawn(*named, made.since, given(reason, "the reason"))
    )


def paste(desk: Desk, passphrase: str, one: Listed, text: str) -> Applied:
    """It is shown beside each step that has the figure's citation. An empty text removes it."""
    if len(text) > _LONGEST_PARAGRAPH:
        raise BadInput(f"The text has {len(text):,} characters. Paste at most {_LONGEST_PARAGRAPH:,}.")
    return administer_cases(desk, passphrase, ParagraphPasted(*one.named, text.strip()))
