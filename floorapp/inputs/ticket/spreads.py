"""A spread by its name, as in `Feb 25/30 call spreads`. The floor's custom says which leg is bought."""

import re
from dataclasses import dataclass, field
from typing import Any

from floorapp.inputs.ticket.clauses import AT, PRICE, Clauses
from floorapp.inputs.ticket.words import MONTH_NUMBERS
from floorapp.market.prices import Price, parse_price
from floorapp.market.series import Right

_NAMES = {
    "buy-write": r"buy[\s\-/]?writes?",
    "straddle": r"straddles?",
    "strangle": r"strangles?",
    "butterfly": r"(?:butter)?fl(?:y|ys|ies)",
    "condor": r"condors?",
    "calendar": r"calendars?(?:\sspreads?)?|time\sspreads?",
    "spread": r"(?:vertical\s|ratio\s)?spreads?|verticals?|ratios?",
}
_NAME = "|".join(_NAMES.values())
# Desks differ on which side of these is "bought".
_UNSETTLED = (
    r"\b(?:iron\s\w+|collars?|risk\sreversals?|diagonals?|combos?|back\s?spreads?|box\sspreads?|boxes"
    r"|covered\s(?:calls?|puts?)|married\sputs?|(?:bull|bear)\s(?:call\s|put\s)?spreads?)\b"
)
_RATIO = r"(?<![\w.])(?P<first>[1-9])\s?(?:x|by|-by-)\s?(?P<second>[1-9])s?(?![\w.])"
_STRIKE = r"\d{1,5}(?:\.\d{1,3})?"
_STRIKES = rf"(?<![\w./:$-]){_STRIKE}(?P<more>(?:\s?[/-]\s?{_STRIKE}){{1,3}})(?=\s*(?:[cp]|calls?|puts?)\b)"
_MONTH = "|".join(MONTH_NUMBERS)
_MONTHS = rf"\b(?P<first>{_MONTH})(?P<more>\s?[/-]\s?(?P<second>{_MONTH}))\b"
_LEG_PRICES = rf"\b(?:(?:with\s)?the\s+)?legs\s+(?:(?:were|printed|traded)\s+)?{AT}?(?P<list>[\d.$]{{1,12}}"
_LEG_PRICES += r"(?:(?:\s?/\s?|,?\sand\s|,\s)[\d.$]{1,12}(?![\d:])){1,3})"
_ONE_LEG = rf"\b(?:the\s+)?(?:(?P<right>call|put)s?|(?P<strike>{_STRIKE})'?s)\s+{AT}(?P<price>{PRICE})"


@dataclass(slots=True)
class Named:
    """What a line's name for a spread says. The line itself is left to read as the first leg alone."""

    kind: str
    more_strikes: list[Price] = field(default_factory=list)
    second_month: int | None = None
    ratio: tuple[int, int] | None = None
    prices: list[Price] = field(default_factory=list)  # of the legs, in order
    price_of: dict[object, Price] = field(default_factory=dict)  # by a leg's right or strike

    def legs(self, strike: Price, right: Right | None) -> list[tuple[int, dict[str, Any]]]:
        """For a spread that is bought, each leg's signed ratio, and how it differs from the line's series.

        Raises `ValueError` with what the line should say.
        """
        strikes = [strike, *self.more_strikes]
        kind = "calendar" if self.kind == "spread" and self.second_month else self.kind
        count = {"spread": 2, "strangle": 2, "butterfly": 3, "condor": 4}.get(kind, 1)
        if len(set(strikes)) != count or len(strikes) != count:
            example = "/".join(str(25 + 5 * at) for at in range(count))
            raise ValueError(f"A {kind} has {count} strike{'s' * (count > 1)}, as in {example}.")
        if bool(self.second_month) != (kind == "calendar"):
            raise ValueError("A calendar has two months, as in Feb/Mar, and any other spread has one.")
        if self.ratio and kind != "spread":
            raise ValueError(f"For a {kind} with a ratio, spell out the legs.")
        if count > 2 and strikes not in (sorted(strikes), sorted(strikes, reverse=True)):
            raise ValueError(f"Give the strikes of a {kind} in order.")
        match kind:
            case "buy-write":
                return [(-1, {})]
            case "straddle":
                return [(1, {"right": "C"}), (1, {"right": "P"})]
            case "strangle":
                return [(1, {"strike": one, "right": "P" if one == min(strikes) else "C"}) for one in strikes]
            case "calendar":
                return [(-1, {}), (1, {"expiry_month": self.second_month, "expiry_year": None})]
            case "spread":
                ratios = self._vertical(strikes, right)
            case _:
                ratios = (1, -2, 1) if kind == "butterfly" else (1, -1, -1, 1)
        return [(ratio, {"strike": one}) for ratio, one in zip(ratios, strikes, strict=True)]

    def _vertical(self, strikes: list[Price], right: Right | None) -> tuple[int, ...]:
        """The buyer of the spread buys the dearer strike."""
        if right is None:
            raise ValueError("Say whether it is a call spread or a put spread.")
        first, second = self.ratio or (1, 1)
        dearer_first = (strikes[0] < strikes[1]) == (right == "C")
        if self.ratio and not (dearer_first and first < second):
            raise ValueError(
                'Say a ratio spread with the dearer strike first, as in "25/30 1x2 call spread" or'
                ' "30/25 1x2 put spread". Or spell out the legs.'
            )
        return (first, -second) if dearer_first else (-first, second)


def named_spread(clauses: Clauses) -> Named | None:
    for match in clauses.take(_UNSETTLED):
        clauses.problems.append(
            f'"{match[0]}" can be read in more than one way. Spell out the legs, as in'
            ' "bought 10 XYZ Feb 25 calls at 4.10 and sold 10 Feb 30 calls at 1.00".'
        )
    flags = re.I | re.ASCII
    found = re.search(rf"\b(?:{_NAME})\b(?!\s+(?:{_MONTH})\b)", clauses.rest, flags)  # FLY is also a root
    ratio = re.search(_RATIO, clauses.rest, flags)
    if not (found or (ratio and re.search(r"\d[/-]\d", clauses.rest))):
        return None
    named = Named(
        next((k for k, p in _NAMES.items() if found and re.fullmatch(p, found[0], flags)), "spread")
    )
    if ratio:
        named.ratio = int(ratio["first"]), int(ratio["second"])
        clauses.blank(ratio.span())
    if found:
        _read_leg_prices(clauses, named, found.end())
        if "ratio" in found[0].lower() and not ratio:
            clauses.problems.append("Say the ratio, as in 1x2.")
        if named.kind in ("straddle", "strangle") and re.search(r"\b(?:call|put)s?\b", clauses.rest, flags):
            clauses.problems.append(
                f"A {named.kind} is a call and a put. Name neither, or spell out the legs."
            )
        has_no_right = named.kind in ("straddle", "strangle", "buy-write")
        clauses.blank(found.span(), "calls" if has_no_right else "")
    if strikes := re.search(_STRIKES, clauses.rest, flags):
        named.more_strikes = [parse_price(text) for text in re.findall(_STRIKE, strikes["more"])]
        clauses.blank(strikes.span("more"))
    if months := re.search(_MONTHS, clauses.rest, flags):
        named.second_month = MONTH_NUMBERS[months["second"].upper()]
        clauses.blank(months.span("more"))
    return named


def _read_leg_prices(clauses: Clauses, named: Named, start: int) -> None:
    after_the_name = start, len(clauses.rest)
    for match in clauses.take(_LEG_PRICES, after_the_name):
        figures = re.compile(r"\d*\.\d+|\d+").finditer(match.string, *match.span("list"))
        named.prices += [clauses.price(figure, 0) for figure in figures]
    for match in clauses.take(_ONE_LEG, after_the_name):
        leg = match["right"][0].upper() if match["right"] else parse_price(match["strike"])
        named.price_of[leg] = clauses.price(match)
