"""A scenario and one of its plans, made ready to run."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arrays import Array, Values
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.weather import Weather
from goosemodel.scenario.levers import HarvestLine, Levers, Plan
from goosemodel.scenario.schema import CURRENT, Scenario

MOST_STARTING_TREATMENT = 0.8
"""Above this the stable flock has almost no young birds, which no real flock starts out like."""


@dataclass(frozen=True)
class Model:
    scenario: Scenario
    plan: Plan
    levers: Levers
    breeding_propensity: tuple[float, ...]
    """For six age classes, or SPRAG's two."""
    start_ages: Array
    lasting: Mapping[str, float]
    """The mean vital rates, and the levers as they end up: what the matrix results describe."""
    notes: tuple[str, ...]

    @property
    def mean_matrix(self) -> Matrix:
        return Matrix.of(self.lasting, self.breeding_propensity)

    def one_random_year(self, weather: Weather) -> dict[str, Values]:
        """``lasting``, with a draw for each run wherever a rate or lever varies."""
        values: dict[str, Values] = weather.in_year(0)
        for name, lever in self.levers.named().items():
            values[name] = weather.lever(name, lever[-1], 0)
        return _with_juvenile_harvest(values, self.scenario.juvenile_harvest_line)


def build_model(scenario: Scenario, plan: Plan) -> Model:
    levers = scenario.current.changed_by(plan)
    lasting = _lasting_values(scenario, levers)
    breeding = scenario.rates.breeding_propensity
    notes = []

    if isinstance(scenario.start_ages, str):
        past = scenario.current if scenario.start_ages == CURRENT else levers
        values = _lasting_values(scenario, past)
        if values["nest_treatment"] > MOST_STARTING_TREATMENT:
            values["nest_treatment"] = MOST_STARTING_TREATMENT
            notes.append(
                f"Above {MOST_STARTING_TREATMENT:.0%} nest treatment a settled flock has almost no "
                f"young birds, so the starting ages are those at {MOST_STARTING_TREATMENT:.0%}."
            )
        # The cull takes all ages alike, so leaving it out changes nothing, and covers 100%.
        ages = Matrix.of({**values, "cull": 0}, breeding).stable_ages()
    else:
        ages = np.array(scenario.start_ages) / sum(scenario.start_ages)

    if scenario.model == "sprag":
        breeding = _two_stage_breeding(Matrix.of(lasting, breeding))
        ages = np.array([ages[0], ages[1:].sum()])
        notes.append(
            "SPRAG mode follows the description in Beston et al. (2016); it has not been checked "
            "against the workbook itself."
        )
    if not levers.constant:
        notes.append(
            "The growth rate at average rates, the one-year growth rate, the settled ages and the "
            "sensitivities describe a closed flock under the plan's lasting levels: the last entry "
            "of each schedule."
        )
    return Model(scenario, plan, levers, breeding, ages, lasting, tuple(notes))


def juvenile_harvest(line: HarvestLine, adult_harvest: Values) -> Values:
    return np.clip(line.intercept + line.slope * adult_harvest, 0.0, 1.0)


def _with_juvenile_harvest(values: dict[str, Values], line: HarvestLine) -> dict[str, Values]:
    if "juvenile_harvest" not in values:
        values["juvenile_harvest"] = juvenile_harvest(line, values["adult_harvest"])
    return values


def _lasting_values(scenario: Scenario, levers: Levers) -> dict[str, float]:
    values = {name: rate.mean for name, rate in scenario.rates.by_name().items()}
    values |= {name: lever[-1].rate for name, lever in levers.named().items()}
    return _with_juvenile_harvest(values, scenario.juvenile_harvest_line)


def _two_stage_breeding(six_stage: Matrix) -> tuple[float, float]:
    """Weight the adults' breeding by their stable ages, so that both models grow alike."""
    yearling, *adults = six_stage.breeding_propensity
    weights = six_stage.stable_ages()[1:]
    return yearling, float(np.average(adults, weights=weights)) if weights.any() else adults[0]
