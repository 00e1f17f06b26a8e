"""The analysis of a nest log."""

from dataclasses import dataclass
from typing import Any

from goosemodel.from_files.files import Answers, FilePath, Files
from goosemodel.monitoring.update import ready
from goosemodel.results import Findings
from goosemodel.scenario.history import NestMonth
from goosemodel.scenario.nest_log import NestYear, changes_to, with_nest_log
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Nests(Findings):
    """A nest log's totals, with each nest counted once a year."""

    years: tuple[NestYear, ...]
    months: tuple[NestMonth, ...]
    """The nests treated, by the month of their first treatment and by county."""
    changes: tuple[str, ...]
    """What the log changed in the scenario's counts."""
    scenario: Scenario | None
    """The scenario that was given, with the nests filled in."""

    def to_dict(self) -> dict[str, Any]:
        """The result as the command's ``--json`` prints it, which is without the scenario."""
        return {key: x for key, x in super().to_dict().items() if key != "scenario"}


def nests(log: FilePath, scenario: Scenario | None = None, *, answers: Answers = None) -> Nests:
    """Count the nests found and treated in a log of visits, as in docs/nest-logs.md.

    With a ``scenario``, the result has a copy of it whose yearly counts hold them.
    """
    from goosemodel.tables.nests.reading import read_nests

    files = Files(answers)
    read = files.read(read_nests, log)
    changes: list[str] = []
    if scenario is not None:
        changes = changes_to(scenario, read.years)
        scenario = ready(with_nest_log(scenario, read.years, read.months))
    return files.noted(Nests((), (), read.years, read.months, tuple(changes), scenario))
