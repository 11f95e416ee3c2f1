"""Changes to the exchange, its firms, its calendar and its halts, and to where the desk is kept."""

from dataclasses import dataclass, replace
from datetime import date, time

from floorapp.desk.settings import (
    Change,
    MemberRemembered,
    Official,
    Settings,
    SetUp,
    name_key,
)
from floorapp.errors import Refused
from floorapp.market.calendar import REGULAR_CLOSE
from floorapp.market.times import Instant, show_time
from floorapp.rules.request import Declaration

DECLARATION_KINDS = {"halt": "Halt", "unusual-market": "Unusual market"}


@dataclass(frozen=True)
class ExchangeChanged(Change):
    kind = "exchange-changed"
    exchange: str
    administrator: str

    def describe(self) -> str:
        return f"Set the exchange to {self.exchange}, with {self.administrator} as its administrator."

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, exchange=self.exchange, administrator=self.administrator)


@dataclass(frozen=True)
class MemberForgotten(Change):
    kind = "member-forgotten"
    firm: str

    def describe(self) -> str:
        return f"Forgot the firm {self.firm}."

    def may_be_made_by(self, official: Official) -> bool:
        return True

    def applied_to(self, settings: Settings) -> Settings:
        kept = {key: member for key, member in settings.members.items() if key != name_key(self.firm)}
        return replace(settings, members=kept)


@dataclass(frozen=True)
class ClosureSet(Change):
    kind = "closure-set"
    day: date
    closed: bool

    def describe(self) -> str:
        return f"{'Added' if self.closed else 'Removed'} the extra closure on {self.day}."

    def check(self, settings: Settings) -> None:
        if (self.day in settings.closures) == self.closed:
            raise Refused(f"{self.day} is {'already' if self.closed else 'not'} an extra closure.")

    def applied_to(self, settings: Settings) -> Settings:
        days = {*settings.closures, self.day} if self.closed else set(settings.closures) - {self.day}
        return replace(settings, closures=tuple(sorted(days)))


@dataclass(frozen=True)
class ClassCloseSet(Change):
    kind = "class-close-set"
    option_class: str
    close: time | None

    def describe(self) -> str:
        if self.close is None or self.close == REGULAR_CLOSE:
            return f"Returned {self.option_class} to the regular close."
        return f"Set the close of {self.option_class} to {self.close:%H:%M} ET."

    def applied_to(self, settings: Settings) -> Settings:
        closes = settings.class_closes | {self.option_class: self.close}
        return replace(settings, class_closes={name: at for name, at in closes.items() if at is not None})


def _words(made: Declaration) -> str:
    span = f"from {show_time(made.start)}" + ("" if made.end is None else f" to {show_time(made.end)}")
    return f"{DECLARATION_KINDS[made.kind].lower()} in {made.option_class or 'all classes'} {span}"


@dataclass(frozen=True)
class OfDeclaration(Change):
    declaration: Declaration

    def may_be_made_by(self, official: Official) -> bool:
        return official.role == "floor-official"


@dataclass(frozen=True)
class Declared(OfDeclaration):
    kind = "declared"
    reason: str

    def describe(self) -> str:
        return f"Declared the {_words(self.declaration)}: {self.reason}"

    def check(self, settings: Settings) -> None:
        if self.declaration in settings.declarations:
            raise Refused(f"The {_words(self.declaration)} is already declared.")

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, declarations=(*settings.declarations, self.declaration))


@dataclass(frozen=True)
class DeclarationChange(OfDeclaration):
    def check(self, settings: Settings) -> None:
        if self.declaration not in settings.declarations:
            raise Refused(f"Someone else has ended or withdrawn the {_words(self.declaration)}. Look again.")


@dataclass(frozen=True)
class DeclarationEnded(DeclarationChange):
    kind = "declaration-ended"
    end: Instant

    def describe(self) -> str:
        return f"Ended the {_words(self.declaration)}, as of {show_time(self.end)}."

    def applied_to(self, settings: Settings) -> Settings:
        ended = replace(self.declaration, end=self.end)
        made = dict.fromkeys(ended if one == self.declaration else one for one in settings.declarations)
        return replace(settings, declarations=tuple(made))


@dataclass(frozen=True)
class DeclarationWithdrawn(DeclarationChange):
    kind = "declaration-withdrawn"
    reason: str

    def describe(self) -> str:
        return f"Withdrew the {_words(self.declaration)}: {self.reason}"

    def applied_to(self, settings: Settings) -> Settings:
        kept = tuple(one for one in settings.declarations if one != self.declaration)
        return replace(settings, declarations=kept)


@dataclass(frozen=True)
class ReviewMinutesSet(Change):
    kind = "review-minutes-set"
    minutes: int | None

    def describe(self) -> str:
        if self.minutes is None:
            return "Cleared the time to ask for review of a Rule 124 ruling."
        return f"Set the time to ask for review of a Rule 124 ruling to {self.minutes} minutes."

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, dispute_review_minutes=self.minutes)


@dataclass(frozen=True)
class Moved(Change):
    kind = "moved"
    url: str
    entries: int

    def describe(self) -> str:
        return f"Moved the desk's {self.entries:,} entries to {self.url}"


@dataclass(frozen=True)
class Restored(Change):
    kind = "restored"
    backup: str
    entries: int

    def describe(self) -> str:
        return f"Restored the desk from {self.backup}, which held {self.entries:,} entries."


CHANGES = (
    *(SetUp, ExchangeChanged, Moved, Restored, ReviewMinutesSet),
    *(MemberRemembered, MemberForgotten),
    *(ClosureSet, ClassCloseSet, Declared, DeclarationEnded, DeclarationWithdrawn),
)
