"""What the administrator has confirmed, changed or pasted of the rules' figures."""

from dataclasses import dataclass, field, replace
from datetime import date

from floorapp.desk.settings import Change, Settings
from floorapp.errors import Refused
from floorapp.rules.figures import Band, Figure, Figures


@dataclass(frozen=True)
class OfAFigure(Change):
    rulebooks: tuple[str, ...]  # all that share the figure
    key: str
    figure: str  # its label and value, as they were shown

    @property
    def named(self) -> str:
        return f'"{self.figure}" ({", ".join(self.rulebooks)})'

    @property
    def places(self) -> set[tuple[str, str]]:
        return {(rulebook, self.key) for rulebook in self.rulebooks}


@dataclass(frozen=True)
class FigureConfirmed(OfAFigure):
    kind = "figure-confirmed"
    confirmed: bool
    against: str
    value: str = ""  # the first release kept it only in `figure`, after the label

    def describe(self) -> str:
        if self.confirmed:
            return f"Confirmed {self.named} against: {self.against}"
        return f"Took back the confirming of {self.named}: {self.against}"

    def applied_to(self, settings: Settings) -> Settings:
        own, value = settings.part(OwnFigures), self.value or self.figure.partition(": ")[2]
        confirmed = own.confirmed | dict.fromkeys(self.places, value if self.confirmed else "")
        return settings.with_part(replace(own, confirmed=confirmed))


@dataclass(frozen=True)
class FigureChanged(OfAFigure):
    """For trades from the day `since`. What is left empty stays as it was."""

    kind = "figure-changed"
    since: date
    value: str
    bands: tuple[Band, ...]
    cite: str
    shown: str  # what it becomes, in words
    reason: str
    source: str

    def describe(self) -> str:
        return (
            f"Changed {self.named} to {self.shown}, for trades from {self.since}."
            f" Reason: {self.reason} Source: {self.source}"
        )

    def applied_to(self, settings: Settings) -> Settings:
        own = settings.part(OwnFigures)
        return settings.with_part(replace(own, changes=(*own.changes, self)))

    def made_to(self, figure: Figure) -> Figure:
        if self.value or self.bands:
            figure = replace(figure, value=self.value, bands=self.bands, checked=True)
        source = f"{self.source} (from {self.since}: {self.reason})"
        return replace(figure, cite=self.cite or figure.cite, source=source, changed=True)


@dataclass(frozen=True)
class FigureChangeWithdrawn(OfAFigure):
    kind = "figure-change-withdrawn"
    since: date
    reason: str

    def describe(self) -> str:
        return f"Withdrew the change of {self.since} to {self.named}: {self.reason}"

    def check(self, settings: Settings) -> None:
        if self.applied_to(settings) == settings:
            raise Refused("Someone else has withdrawn that change. Look again.")

    def applied_to(self, settings: Settings) -> Settings:
        own = settings.part(OwnFigures)
        kept = tuple(one for one in own.changes if (one.places, one.since) != (self.places, self.since))
        return settings if kept == own.changes else settings.with_part(replace(own, changes=kept))


@dataclass(frozen=True)
class ParagraphPasted(OfAFigure):
    kind = "paragraph-pasted"
    text: str

    def describe(self) -> str:
        return f"{'Pasted' if self.text else 'Removed'} the rulebook's paragraph for {self.named}."

    def applied_to(self, settings: Settings) -> Settings:
        own = settings.part(OwnFigures)
        return settings.with_part(
            replace(own, paragraphs=own.paragraphs | dict.fromkeys(self.places, self.text))
        )


@dataclass(frozen=True)
class OwnFigures:
    """Keys are a rulebook's name and a figure's key."""

    confirmed: dict[tuple[str, str], str] = field(default_factory=dict)  # the value that was confirmed
    paragraphs: dict[tuple[str, str], str] = field(default_factory=dict)
    changes: tuple[FigureChanged, ...] = ()

    def changes_to(self, rulebook: str, key: str) -> list[FigureChanged]:
        """By date; of two from one date, the later entry is last."""
        own = (one for one in self.changes if one.key == key and rulebook in one.rulebooks)
        return sorted(own, key=lambda one: one.since)

    def applied_to(self, figures: Figures, day: date) -> Figures:
        if self == OwnFigures():
            return figures
        by_key = {key: self._own(figures.name, key, one, day) for key, one in figures.by_key.items()}
        return replace(figures, by_key=by_key)

    def _own(self, rulebook: str, key: str, figure: Figure, day: date) -> Figure:
        for change in self.changes_to(rulebook, key):
            if change.since <= day:
                figure = change.made_to(figure)
        checked = figure.checked or self.confirmed.get((rulebook, key)) == str(figure)
        return replace(figure, checked=checked, paragraph=self.paragraphs.get((rulebook, key), ""))


CHANGES = (FigureConfirmed, FigureChanged, FigureChangeWithdrawn, ParagraphPasted)
