"""Loads a parameter file from resources/rules/."""

import tomllib
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import Any, get_args

from floorapp.errors import Refused
from floorapp.rules.figures import Band, Figure, Figures, Unit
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
