"""The desk's own profile of its exchange, and the multipliers of its classes."""

from dataclasses import dataclass, field, replace
from datetime import date

from floorapp.cases.parameters import shipped_profile
from floorapp.desk.settings import Change, Settings
from floorapp.rules.profile import LABELS, Profile


@dataclass(frozen=True)
class ProfileSet(Change):
    kind = "profile-set"
    profile: Profile
    since: date | None  # for trades from this day; with none, for all, in place of every earlier profile
    reason: str

    def describe(self) -> str:
        facts = "; ".join(f"{label}: {self.profile.shown(key)}" for key, label in LABELS.items())
        when = f", for trades from {self.since}" if self.since else ""
        return (
            f"Set the exchange's profile{when}. {facts}. Reason: {self.reason} Source: {self.profile.source}"
        )

    def applied_to(self, settings: Settings) -> Settings:
        own = settings.part(OwnProfile)
        return settings.with_part(replace(own, profiles=(*(own.profiles if self.since else ()), self)))


@dataclass(frozen=True)
class MultiplierSet(Change):
    kind = "multiplier-set"
    option_class: str
    multiplier: int | None

    def describe(self) -> str:
        if self.multiplier is None:
            return f"Returned {self.option_class} to the usual multiplier."
        return f"Set the multiplier of {self.option_class} to {self.multiplier:,}."

    def applied_to(self, settings: Settings) -> Settings:
        own = settings.part(OwnProfile)
        given = own.multipliers | {self.option_class: self.multiplier}
        return settings.with_part(replace(own, multipliers={name: n for name, n in given.items() if n}))


@dataclass(frozen=True)
class OwnProfile:
    profiles: tuple[ProfileSet, ...] = ()
    multipliers: dict[str, int] = field(default_factory=dict)  # by class

    def on(self, exchange: str, day: date) -> Profile:
        shipped = shipped_profile(exchange)
        begun = [
            one for one in self.profiles if one.profile.code == shipped.code and (one.since or day) <= day
        ]
        return max(reversed(begun), key=lambda one: one.since or date.min).profile if begun else shipped


CHANGES = (ProfileSet, MultiplierSet)
