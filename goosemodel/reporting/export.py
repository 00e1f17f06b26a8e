"""A scenario as a file to hand out. The libraries load only when one is asked for."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from goosemodel.errors import InputError, Problem, quoted
from goosemodel.monitoring.backtest import backtest
from goosemodel.monitoring.program.adoption import up_to_date
from goosemodel.monitoring.program.review import Review, review
from goosemodel.monitoring.update import ready
from goosemodel.planning.briefing import briefing
from goosemodel.planning.compare import compare
from goosemodel.planning.sized_plans import with_plans
from goosemodel.progress import Progress, part, silent
from goosemodel.scenario.schema import Scenario
from goosemodel.storage.files import write_file


def report_bytes(scenario: Scenario, progress: Progress = silent) -> bytes:
    """Return the council report for a scenario, as a PDF."""
    from goosemodel.reporting.pdf.render import to_pdf

    scenario, tested = ready(scenario), None
    if scenario.counts and scenario.site_model and not scenario.sites[1:]:
        # Too few counts for a test are no reason to refuse a report.
        with suppress(InputError):
            tested = backtest(scenario, progress=part(progress, 0, 0.5))
        progress = part(progress, 0.5, 1)
    return to_pdf(briefing(scenario, progress), tested=tested)


def workbook_bytes(
    scenario: Scenario, progress: Progress = silent, *, reviewed: Review | None = None
) -> bytes:
    """Return a scenario's inputs and results as an Excel workbook, with any program's review."""
    from goosemodel.reporting.workbook import to_workbook

    if scenario.program and reviewed is None:
        reviewed = review(up_to_date(scenario), progress=part(progress, 0, 0.5))
        progress = part(progress, 0.5, 1)
    shown = with_plans(ready(scenario))
    saved = shown.replace(plans=()) if not scenario.plans else shown
    return to_workbook(saved, shown, compare(shown, progress=progress), reviewed)


def yearly_report_bytes(scenario: Scenario, result: Review) -> bytes:
    """Return the yearly report of a scenario's program, as a PDF."""
    from goosemodel.reporting.pdf.yearly import to_pdf

    return to_pdf(scenario, result)


def reviewed_report_bytes(scenario: Scenario, progress: Progress = silent) -> bytes:
    """Review a scenario's program, and return its yearly report."""
    scenario = up_to_date(scenario)
    return yearly_report_bytes(scenario, review(scenario, progress=progress))


def yearly_writer(path: str | os.PathLike[str]) -> Callable[[Scenario, Review], bytes]:
    """Return what makes the yearly report for a .pdf, or the workbook with it for an .xlsx."""
    if _is_pdf(path):
        return yearly_report_bytes
    return lambda scenario, result: workbook_bytes(scenario, reviewed=result)


def write_report(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write the council report if ``path`` ends in .pdf, or the workbook if it ends in .xlsx."""
    write_file(path, report_bytes(scenario) if _is_pdf(path) else workbook_bytes(scenario))


def _is_pdf(path: str | os.PathLike[str]) -> bool:
    """Tell a PDF's name from a workbook's, and refuse any other."""
    ending = Path(path).suffix.lower()
    if ending not in (".pdf", ".xlsx"):
        message = (
            f"{quoted(path, 300)} must end in .pdf, for the report, or .xlsx, for the workbook."
        )
        raise InputError(Problem(message, "output"))
    return ending == ".pdf"
