"""A scenario as a file to hand out. The libraries load only when one is asked for."""

import os
from pathlib import Path

from goosemodel.errors import InputError, Problem, quoted
from goosemodel.planning.briefing import briefing
from goosemodel.planning.compare import compare
from goosemodel.progress import Progress, silent
from goosemodel.scenario.schema import Scenario
from goosemodel.storage.files import write_file


def report_bytes(scenario: Scenario, progress: Progress = silent) -> bytes:
    """Return the council report for a scenario, as a PDF."""
    from goosemodel.reporting.pdf.render import to_pdf

    return to_pdf(briefing(scenario, progress))


def workbook_bytes(scenario: Scenario, progress: Progress = silent) -> bytes:
    """Return a scenario's inputs and results as an Excel workbook."""
    from goosemodel.reporting.workbook import to_workbook

    return to_workbook(scenario, compare(scenario, progress=progress))


def write_report(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write the council report if ``path`` ends in .pdf, or the workbook if it ends in .xlsx."""
    target = Path(path)
    build = {".pdf": report_bytes, ".xlsx": workbook_bytes}.get(target.suffix.lower())
    if build is None:
        message = (
            f"{quoted(path, 300)} must end in .pdf, for the report, or .xlsx, for the workbook."
        )
        raise InputError(Problem(message, "output"))
    write_file(path, build(scenario))
