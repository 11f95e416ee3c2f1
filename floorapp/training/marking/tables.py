"""The rule's own table behind a mark, with the row that applied."""

from floorapp.cases.parameters import load_figures
from floorapp.market.times import eastern
from floorapp.rules.determination import Determination
from floorapp.rules.figures import Band
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.rules.trace import Exhibit
from floorapp.training.marking.marks import Mark

# For a mark whose own steps read no table, the step whose table bears on it.
_READS = {"price": "minimum-amount", "outcome": "adjusted-price"}


def table_behind(mark: Mark, found: Determination, rulebook: str) -> Exhibit | None:
    figures = load_figures(rulebook)
    if mark.topic in ("timely", "request-deadline"):
        notices = [figure for key, figure in figures.by_key.items() if key.startswith("notice.")]
        allowed = (found.deadlines.request or 0) - found.trade.time
        applying = [figures[key] for key in RULEBOOKS[rulebook].clocks["request"]] + notices
        applied = next((one for one in applying if one.unit == "minutes" and one.span == allowed), None)
        if applied is None and found.deadlines.request:
            due = eastern(found.deadlines.request).time()
            applied = next((one for one in notices if one.unit == "clock" and one.clock == due), None)
        rows = tuple((one.label, str(one)) for one in notices)
        marked = tuple(at for at, one in enumerate(notices) if one is applied)
        return Exhibit("Rule", f"The time to ask, {notices[0].cite}", ("Who asks", "Time"), rows, marked)
    steps = (*mark.steps, found.step(_READS.get(mark.topic, "")))
    for key, row in (step.table_row for step in steps if step and step.table_row):
        figure = figures[key]
        rows = tuple((_reach(band), str(band.amount)) for band in figure.bands)
        return Exhibit("Rule", f"{figure.label}, {figure.cite}", ("Band", "Amount"), rows, (row,))
    return None


def _reach(band: Band) -> str:
    if band.under is not None:
        return f"under {band.under}"
    return "above that" if band.through is None else f"up to {band.through}, inclusive"
