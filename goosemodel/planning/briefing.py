"""Everything that a report says about the plans, computed once."""

from dataclasses import dataclass

from goosemodel.planning.compare import Comparison, compare
from goosemodel.planning.floor import Floor, floor
from goosemodel.planning.sized_plans import with_plans
from goosemodel.planning.stress import FUNDING, NEWCOMERS, StressTest, stress_test
from goosemodel.progress import Progress, part, silent
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Briefing:
    """The plans compared and under both stress tests, and what the floor will ask."""

    saved: Scenario
    """As the user gave it."""
    scenario: Scenario
    """The same, with the starting plans if it had none."""
    comparison: Comparison
    tests: tuple[StressTest, ...]
    floor: Floor | None
    """``None`` for a flock that is to grow, or has no geese: nobody asks how to be rid of it."""


def briefing(saved: Scenario, progress: Progress = silent) -> Briefing:
    """Compare a scenario's plans and stress them."""
    scenario = with_plans(saved)
    result = compare(scenario, progress=part(progress, 0, 0.25))
    tests = (
        stress_test(scenario, result.plans, FUNDING, part(progress, 0.25, 0.5)),
        stress_test(scenario, result.plans, NEWCOMERS, part(progress, 0.5, 0.75)),
    )
    goal = result.plans[0].objective
    is_asked = scenario.population >= 1 and not (goal and goal.recovery)
    answers = floor(scenario, part(progress, 0.75, 1)) if is_asked else None
    return Briefing(saved, scenario, result, tests, answers)
