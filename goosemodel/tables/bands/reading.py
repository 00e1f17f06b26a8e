"""Tell the three kinds of recovery file apart."""

from goosemodel.tables.bands import matrices, records
from goosemodel.tables.bands.matrices import MatricesRead
from goosemodel.tables.bands.records import Records
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import Grid
from goosemodel.tables.headings import find_layout


def read_bands(grids: list[Grid], dialogue: Dialogue) -> MatricesRead | Records:
    """Read recovery matrices, MARK's .inp or an export of recoveries, whichever the file holds."""
    if grids[0].mark_input is not None:
        return matrices.read_inp(grids[0].mark_input, dialogue)
    layout = find_layout(grids, (*matrices.WANTED, *records.RECOVERIES[:3]), dialogue, turn=False)
    if "r_year-column" in dialogue.answers or any(map(records.RECOVERIES[0].fits, layout.headings)):
        return records.read_recoveries(layout, dialogue)
    return matrices.read_matrices(layout, dialogue)
