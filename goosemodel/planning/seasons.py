"""A scenario's hunting seasons, put to the monthly model."""

from dataclasses import replace

from goosemodel.monthly.inputs import Seasons
from goosemodel.monthly.results import Hunting, simulate
from goosemodel.scenario.schema import Scenario

_BORROWED = 'The scenario has no "seasons", so its population is given dusky Canada goose rates.'


def settings_of(scenario: Scenario) -> Seasons:
    """The monthly model's inputs: the scenario's own, or its flock at dusky Canada goose rates."""
    return scenario.seasons or Seasons(population=scenario.population, years=scenario.years)


def seasons(scenario: Scenario) -> Hunting:
    """Run the monthly model of a hunted population, with a fixed season and with its rule."""
    result = simulate(settings_of(scenario), scenario.seed, scenario.runs)
    return result if scenario.seasons else replace(result, notes=(_BORROWED,))
