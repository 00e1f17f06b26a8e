"""The data that shared.typ reads, for either report."""

from datetime import date
from typing import Any

from goosemodel.reporting.site import basis_label
from goosemodel.reporting.tables import Table
from goosemodel.scenario.schema import Scenario
from goosemodel.version import __version__

FONT = "Libertinus Serif"


def cover(scenario: Scenario, usual_title: str, today: date) -> dict[str, str]:
    """The title, the line under it, and each page's footer."""
    return {
        "title": scenario.report.title or usual_title,
        "organisation": scenario.report.organisation,
        "author": scenario.report.author,
        "date": f"{today:%B} {today.day}, {today.year}",
        "footer": f"{basis_label(scenario.basis, scenario.model)} · "
        f"goosemodel {__version__}, seed {scenario.seed}",
    }


def grid(table: Table) -> dict[str, Any]:
    """A table's headings and rows, as text."""
    return {"head": table.headings, "rows": table.rows()}
