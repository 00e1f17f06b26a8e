"""Everything that a report says about the plans, computed once."""

from dataclasses import dataclass

from goosemodel.planning.compare import Comparison, compare, compared
from goosemodel.planning.stress import FUNDING, NEWCOMERS, StressTest, stress_test
from goosemodel.progress import Progress, part, silent
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Briefing:
    """The plans compared, and under both stress tests."""

    saved: Scenario
    """As the user gave it."""
    scenario: Scenario
    """The same, with the starting plans if it had none."""
    comparison: Comparison
    tests: tuple[StressTest, ...]


def briefing(saved: Scenario, progress: Progress = silent) -> Briefing:
    """Compare a scenario's plans and stress them."""
    scenario = compared(saved)
    result = compare(scenario, progress=part(progress, 0, 1 / 3))
    tests = (
        stress_test(scenario, result.plans, FUNDING, part(progress, 1 / 3, 2 / 3)),
        stress_test(scenario, result.plans, NEWCOMERS, part(progress, 2 / 3, 1)),
    )
    return Briefing(saved, scenario, result, tests)
