"""A case as one row of a table."""

from floorapp.desk.review.similar import how_ruled
from floorapp.store.entries import Summary
from floorapp.ui.kit.table import Row

COLUMNS = ("Date", "Case", "Series", "Firms", "Rulebook", "Grounds", "Ruling")


def case_row(one: Summary) -> Row:
    cells = (str(one.day), one.number, one.title, ", ".join(one.firms), one.rulebook, ", ".join(one.grounds))
    return Row((*cells, how_ruled(one)), one.number)
