"""The exchange's own name for the rule, its panel and fees, and the multipliers of its classes."""

from typing import get_args

from floorapp.cases.parameters import shipped_profile, shipped_profiles
from floorapp.desk.admin import profile as profiles
from floorapp.desk.admin.figures import typed_day
from floorapp.desk.changes.profile import OwnProfile
from floorapp.desk.ruling.deciding import profile_for
from floorapp.market.times import day_of
from floorapp.rules.profile import LABELS, Outcry, Profile
from floorapp.ui.kit.controls import STRETCH, button, column, combo, label, row
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import ADMIN, Section, Values

_PLACEHOLDERS = {
    "rule": "Rule 6.5",
    "cite": "6.5, for a step that cites 6.5(c)(2)",
    "appeal_fee": "Dollars; empty for none",
    "catastrophic_fee": "Dollars; empty for none",
}


class ProfileSection(Section):
    title = "The exchange's rule"
    about = (
        "The exchanges share today's rule, but each has its own number, panel and fees for it. "
        "Steps, notices and records use what is here. † marks what nobody has checked against your rulebook."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.facts = TextTable("The exchange's profile", ("What", "At this desk"), right=(), sortable=False)
        self.multipliers = TextTable(
            "Multipliers", ("Class", "Multiplier"), right=(), empty="Every class has a multiplier of 100."
        )
        self._source = label(role="muted", wrap=True)
        self.copy_of = combo(
            "Profile to copy", [(one.name, code) for code, one in shipped_profiles().items()]
        )
        profile = row(
            label("Profile", "strong"),
            STRETCH,
            button(
                "Change or confirm…",
                lambda: self._change(self._profile),
                name="Change or confirm the profile",
            ),
            16,
            button("Start from a copy of…", self._copy),
            self.copy_of,
        )
        classes = row(
            label("Multipliers", "strong"),
            STRETCH,
            button("Set a class's multiplier…", self._set_multiplier),
            self.row_button("Remove the multiplier…", self.multipliers, self._remove_multiplier),
        )
        self.body.addLayout(
            column(profile, (self.facts, 3), self._source, 8, classes, (self.multipliers, 2)), 1
        )

    @property
    def _profile(self) -> Profile:
        return profile_for(self.desk.settings, day_of(self.desk.now()))

    def refresh(self) -> None:
        profile, own = self._profile, self.desk.settings.part(OwnProfile)
        self.facts.show_rows(
            (name, profile.shown(key) + " †" * (key in profile.unchecked)) for key, name in LABELS.items()
        )
        later = [str(one.since) for one in own.profiles if one.since and one.since > day_of(self.desk.now())]
        self._source.setText(
            (
                f"Source: {profile.source}."
                if profile.source
                else f"We ship no profile for {profile.name}. Start from a copy."
            )
            + (f" Another profile holds from {', '.join(later)}." if later else "")
            + " The classes that close late are under “Closures and closes”."
        )
        self.multipliers.show_rows(
            Row((name, f"{count:,}"), name) for name, count in sorted(own.multipliers.items())
        )
        super().refresh()

    def _copy(self) -> None:
        self._change(shipped_profile(self.copy_of.currentData()), copied=True)

    def _change(self, start: Profile, *, copied: bool = False) -> None:
        typed = profiles.spelled(start)
        if copied and start.code != self._profile.code:  # or a record would cite the other exchange's rule
            typed |= {"name": self._profile.name, "rule": "", "cite": ""}
        fields = [
            Field(key, name, "choice", typed[key], get_args(Outcry))
            if key == "outcry"
            else Field(
                key, name, value=typed[key], placeholder=_PLACEHOLDERS.get(key, ""), required="fee" not in key
            )
            for key, name in LABELS.items()
        ]

        def save(values: Values) -> object:
            since = typed_day(values["since"]) if values["since"] else None
            return profiles.set_profile(
                self.desk, values["admin"], values, since, values["reason"], values["source"]
            )

        self.ask(
            f"A profile copied from {start.name}'s" if copied else "Change or confirm the exchange's profile",
            [
                *fields,
                Field("since", "For trades from", placeholder="A date; empty for all trades"),
                Field("reason", "Reason", required=True),
                Field(
                    "source",
                    "Source",
                    hint="Saving says that every line above agrees with it.",
                    required=True,
                ),
                ADMIN,
            ],
            "Save",
            save,
        )

    def _set_multiplier(self) -> None:
        hint = "A trade's own multiplier, where its ticket gives one, comes first."
        self.ask(
            "Set a class's multiplier",
            [
                Field("class", "Class", placeholder="XYZ7", required=True),
                Field("multiplier", "Multiplier", value="10", hint=hint, required=True),
                ADMIN,
            ],
            "Set",
            lambda values: profiles.set_multiplier(
                self.desk, values["admin"], values["class"], values["multiplier"]
            ),
        )

    def _remove_multiplier(self, option_class: str) -> None:
        self.ask(
            f"Return {option_class} to a multiplier of 100",
            [ADMIN],
            "Remove",
            lambda values: profiles.set_multiplier(self.desk, values["admin"], option_class, None),
            danger=True,
        )
