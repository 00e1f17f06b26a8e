"""Everything that a report says about the plans, computed once."""

from dataclasses import dataclass

from goosemodel.engine.model import most_possible
from goosemodel.planning.compare import Comparison, Outcome, compare, outcomes
from goosemodel.planning.sized_plans import with_plans
from goosemodel.planning.stress import FUNDING, NEWCOMERS, StressTest, stress_test
from goosemodel.planning.variants import full_model
from goosemodel.progress import Progress, part, silent
from goosemodel.scenario.in_use import highest_share
from goosemodel.scenario.management import Plan
from goosemodel.scenario.plans import no_work
from goosemodel.scenario.schema import Scenario

CAUGHT = 0.5
"""The share of the flock in the one round-up."""


@dataclass(frozen=True)
class Floor:
    """One flock under no action, and under each method with no other work."""

    idle: Outcome
    culled_once: Outcome
    moved_once: Outcome
    hazed: Outcome
    eggs_only: Outcome
    """With every nest within reach treated in every year."""
    round_up_year: int
    """The year of the one round-up, counting from 0."""
    hazing: float
    """The highest share in the scenario's plans, or else the one that the lever starts at."""


def floor(scenario: Scenario, progress: Progress) -> Floor:
    """Forecast each of the floor's suggestions."""
    scenario, year = full_model(scenario), scenario.years_past("relocation")
    hazing = highest_share(scenario, "hazing")
    once, reach = (
        [*[0] * year, CAUGHT, 0][: scenario.horizon],
        most_possible(scenario, "nest_treatment"),
    )
    methods: list[dict[str, object]] = [
        {},
        {"cull": once},
        {"relocation": once},
        {"hazing": hazing},
        {"nest_treatment": reach},
    ]
    plans = [Plan.model_validate({"name": "Floor", **no_work(scenario), **x}) for x in methods]
    idle, culled, moved, hazed, eggs_only = outcomes(scenario, plans, progress)
    return Floor(idle, culled, moved, hazed, eggs_only, year, hazing)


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
