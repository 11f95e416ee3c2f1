"""Loads the rules' figures from resources/rules/, and the exchanges' profiles from resources/exchanges/."""

import tomllib
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, get_args

from floorapp.errors import Refused
from floorapp.market.exchanges import OPTIONS_EXCHANGES, code_on
from floorapp.market.prices import MULTIPLIER
from floorapp.rules.figures import Band, Figure, Figures, Unit
from floorapp.rules.profile import LABELS, Profile
from floorapp.shipped import resource


@cache
def load_figures(name: str) -> Figures:
    """A file has an `[about]` table, and a table for each figure: label, cite, source, checked and one unit.

    `about.includes` names files whose figures and words it shares.
    """
    document = tomllib.loads(resource("rules", f"{name}.toml").read_text("utf-8"), parse_float=Decimal)
    about = document.pop("about")
    included = [load_figures(other) for other in about.get("includes", ())]
    return Figures(
        name=name,
        title=about["title"],
        by_key={key: figure for other in included for key, figure in other.by_key.items()}
        | dict(_figures(document, "")),
        exchanges=tuple(about.get("exchanges", ())),
        first_day=about.get("first_day"),
        last_day=about.get("last_day"),
        words={key: text for other in included for key, text in other.words.items()} | about.get("words", {}),
        revision=max([about.get("revision", 1), *(other.revision for other in included)]),
    )


def shipped_names() -> list[str]:
    """Every parameter file, but for those that only hold what several rulebooks share."""
    files = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in resource("rules").glob("*.toml")}
    return sorted(name for name, document in files.items() if not document["about"].get("part"))


def newest(frozen: Figures) -> Figures:
    """A case's own figures under the newest revision, with any that the rulebook has gained since."""
    if not resource("rules", f"{frozen.name}.toml").is_file():
        raise Refused(f'This Floorapp has no rulebook "{frozen.name}". Upgrade to open the case.')
    shipped = load_figures(frozen.name)
    if frozen.revision > shipped.revision:
        raise Refused(
            f"The case is under revision {frozen.revision} of {frozen.name}, and the newest that this"
            f" Floorapp has is {shipped.revision}. Upgrade to open it."
        )
    if frozen.revision == shipped.revision:
        return frozen
    by_key = {key: frozen.by_key.get(key, figure) for key, figure in shipped.by_key.items()}
    return replace(frozen, by_key=by_key, words=shipped.words | frozen.words, revision=shipped.revision)


def wide_quotes() -> Figure:
    """The width from which a quote is unsettled, by bid. Only today's rule says, so it serves for all."""
    return load_figures("harmonized")["theoretical.wide"]


@cache
def shipped_profiles() -> dict[str, Profile]:
    """By the exchange's code. Each file in resources/exchanges/ has the fields of one."""
    profiles = {}
    for path in sorted(resource("exchanges").glob("*.toml")):
        given = tomllib.loads(path.read_text("utf-8"), parse_float=Decimal)
        given |= {key: Decimal(fee) for key, fee in given.items() if key.endswith("_fee")}
        profiles[given["code"]] = Profile(unchecked=tuple(given.pop("unchecked")), **given)
    return profiles


def shipped_profile(code: str) -> Profile:
    """An exchange that we ship none for cites no other's rule and charges no fee."""
    code = code_on(code, date.max)
    name, unchecked = OPTIONS_EXCHANGES.get(code, code), ("rule", "panel", "outcry")
    bare = Profile(code, name, "Obvious Error rule", "Rule ", "exchange's review panel", unchecked=unchecked)
    return shipped_profiles().get(code, bare)


def at_exchange(figures: Figures, profile: Profile) -> Figures:
    """A rule that the exchanges share, as this one numbers and names it. Any other is unchanged."""
    if figures.exchanges or (shipped_cite := figures.words.get("cite")) is None:
        return figures

    def cited(figure: Figure) -> Figure:
        return replace(
            figure, cite=(profile.cite + figure.cite.removeprefix(shipped_cite)).replace(" ,", ",")
        )

    rule = f"{profile.name} {profile.rule}"
    return replace(
        figures,
        title=f"{rule} ({figures.words['version']})",
        by_key={key: cited(figure) for key, figure in figures.by_key.items()},
        words=figures.words | {"review": figures.words["review_at"].format(panel=profile.panel, rule=rule)},
        profile=profile,
    )


def differences(used: Figures) -> tuple[str, ...]:
    """Each figure, citation or fact of the exchange in which a record differs from what we ship."""
    shipped, said = load_figures(used.name), []
    if profile := used.profile:
        own = shipped_profile(profile.code)
        shipped = at_exchange(shipped, profile)
        said += [
            (label, profile.shown(key), own.shown(key))
            for key, label in LABELS.items()
            if getattr(profile, key) != getattr(own, key)
        ]
    for key, figure in used.by_key.items():
        if (ours := shipped.by_key.get(key)) and str(figure) != str(ours):
            said.append((figure.label, str(figure), str(ours)))
        if ours and figure.changed and figure.cite != ours.cite:
            said.append((f"The citation of “{figure.label}”", figure.cite, ours.cite))
    said += [
        (f"The multiplier of {name}", str(count), str(MULTIPLIER)) for name, count in used.multipliers.items()
    ]
    return tuple(
        f"{what}: the record used {theirs}, and this release has {ours}." for what, theirs, ours in said
    )


def _figures(tables: dict[str, Any], prefix: str) -> Iterator[tuple[str, Figure]]:
    for name, table in tables.items():
        if "cite" not in table:
            yield from _figures(table, f"{prefix}{name}.")
            continue
        (unit,) = (unit for unit in get_args(Unit) if unit in table)
        bands = tuple(Band(**{key: Decimal(n) for key, n in row.items()}) for row in table.get("bands", ()))
        value = "" if bands else str(table[unit])
        figure = Figure(table["label"], table["cite"], table["source"], table["checked"], unit, value, bands)
        yield prefix + name, figure
