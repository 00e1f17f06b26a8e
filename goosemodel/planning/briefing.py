"""Everything that a report says about the plans, computed once."""

from dataclasses import dataclass

from goosemodel.planning.compare import Comparison, compare, compared
from goosemodel.planning.stress import FUNDING, NEWCOMERS, StressTest, stress_test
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


def briefing(saved: Scenario) -> Briefing:
    """Compare a scenario's plans and stress them."""
    scenario = compared(saved)
    result = compare(scenario)
    tests = (stress_test(scenario, result.plans, kind) for kind in (FUNDING, NEWCOMERS))
    return Briefing(saved, scenario, result, tuple(tests))
