"""The forecasts behind the questions that a council's floor asks, each of one method alone."""

from dataclasses import dataclass

from goosemodel.engine.model import most_possible
from goosemodel.planning.compare import Outcome, outcomes
from goosemodel.planning.variants import full_model
from goosemodel.progress import Progress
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
