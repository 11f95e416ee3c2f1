"""The rulebooks on offer for a new case, and the one to propose."""

from datetime import date

from floorapp.cases.parameters import load_figures
from floorapp.market.exchanges import code_on
from floorapp.rules.figures import Figures


def _rulebooks() -> list[Figures]:
    from floorapp.rules.rulebooks import RULEBOOKS  # slow, and the window starts without it

    return [load_figures(name) for name in RULEBOOKS]


def rulebook_titles() -> list[tuple[str, str]]:
    """Each rulebook's title, and its name."""
    return [(figures.title, figures.name) for figures in _rulebooks()]


def propose_rulebook(exchange: str, day: date) -> str:
    """The exchange's latest rule that had begun by that day; failing that, the earliest that it ever had."""
    code = code_on(exchange, day)
    own = [
        figures
        for figures in _rulebooks()
        if not figures.exchanges or code in (code_on(name, day) for name in figures.exchanges)
    ]
    own.sort(key=lambda figures: figures.first_day or date.min)
    begun = [figures for figures in own if (figures.first_day or date.min) <= day]
    return (begun[-1] if begun else own[0]).name
