"""A case as one row of a table."""

from floorapp.desk.similar import how_ruled
from floorapp.store.entries import Summary
from floorapp.ui.kit.table import Row

COLUMNS = ("Date", "Case", "Series", "Firms", "Rulebook", "Grounds", "Ruling")


def case_row(one: Summary) -> Row:
    ruling = "not yet ruled" if one.status == "open" else how_ruled(one)
    cells = (str(one.day), one.number, one.title, ", ".join(one.firms), one.rulebook, ", ".join(one.grounds))
    return Row((*cells, ruling), one.number)
