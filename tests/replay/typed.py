"""Runs a replay of typed lines, and gives its fills in a short form."""

from floorapp.cases.parameters import load_figures
from floorapp.replay.lines import parse_events
from floorapp.replay.log import AutomSettings, OrderLog, PaceSettings, WidthSettings
from floorapp.replay.run import replay


def run(settings, *lines, **options):
    log = OrderLog(settings, parse_events("\n".join(lines)), **options)
    return replay(log, load_figures(log.system))


def pace(*lines, **settings):
    return run(PaceSettings(**settings), *lines)


def autom(*lines, **settings):
    return run(AutomSettings(**settings), *lines)


def widths(*lines, **settings):
    return run(WidthSettings(**settings), *lines)


def fills(replayed):
    return [f"{fill.order} {fill.against} {fill.size} {fill.price}" for fill in replayed.fills]


def said(replayed, order):
    """The citations and reasons of an order's refusals."""
    return " ".join(f"[{n.reason.cite}] {n.reason.because}" for n in replayed.notes if n.order == order)
