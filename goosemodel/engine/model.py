"""A scenario and one of its plans, made ready to run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from goosemodel.engine import start as starting
from goosemodel.engine.draws import Weather
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.objective import Goal
from goosemodel.engine.season import on_line
from goosemodel.engine.start import Start
from goosemodel.runs.arrays import Array, Values
from goosemodel.scenario.cautions import cautions
from goosemodel.scenario.levels import Share
from goosemodel.scenario.management import Levers, Plan
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Model:
    scenario: Scenario
    plan: Plan
    levers: Levers
    maintenance: Levers | None
    goal: Goal | None
    breeding_propensity: tuple[float, ...]
    """For six age classes, or SPRAG's two."""
    start: Start
    first_goslings: Values
    """The first summer's young where they were counted, and otherwise ``None``."""
    arrival_ages: Array | None
    """``None`` for a closed flock."""
    lasting: Mapping[str, float]
    """The mean vital rates, and the levers as they end up: what the matrix results describe."""

    @property
    def mean_matrix(self) -> Matrix:
        return Matrix.of(self.lasting, self.breeding_propensity)

    @property
    def refill_to(self) -> float:
        given = self.scenario.refill_to
        return self.start.size if given is None else given

    def one_random_year(self, weather: Weather) -> dict[str, Values]:
        """``lasting``, with a draw for each run wherever a rate or lever varies."""
        values: dict[str, Values] = {**self.lasting, **weather.in_year(0)}
        for name, (*_, level) in self.levers.named().items():
            if isinstance(level, Share) and level.sd:
                values[name] = weather.lever(name, level, 0)
                if name == "cull":
                    values["gosling_cull"] = values[name]
        values["nest_treatment"] = np.minimum(values["nest_treatment"], self.scenario.nest_reach)
        if self.levers.juvenile_harvest is None:
            line = self.scenario.juvenile_harvest_line
            values["juvenile_harvest"] = on_line(line, values["adult_harvest"])
        return values

    def warnings(self) -> tuple[str, ...]:
        """Input that is possible but odd."""
        found = cautions(self.scenario, self.levers, self.start.size)
        if self.scenario.goslings and self.scenario.current.nest_treatment[-1] != Share(rate=0):
            today = starting.mean_values(self.scenario, self.scenario.current, self.start)
            if today["nest_treatment"] == 1:
                found += (
                    "Goslings were counted, yet management so far treats every nest that a flock "
                    "this size is expected to have. Check the nests treated and the count.",
                )
        return found

    def notes(self) -> Iterator[str]:
        """How to read any result of this model."""
        scenario = self.scenario
        if self.start.treatment_capped:
            most = f"{starting.MOST_STARTING_TREATMENT:.0%}"
            yield (
                f"Above {most} nest treatment a settled flock has almost no young birds, so the "
                f"starting ages are those at {most}."
            )
        if scenario.model == "sprag":
            yield (
                "SPRAG mode follows the description in Beston et al. (2016); it has not been "
                "checked against the workbook itself."
            )

    def matrix_notes(self) -> Iterator[str]:
        """How to read the results that come from one matrix."""
        is_open = self.arrival_ages is not None or self.scenario.capacity is not None
        if is_open or self.maintenance or self.levers.has_counts or not self.levers.constant:
            yield (
                "The settled ages, the sensitivities and λ at average rates or in a single year "
                "describe a simpler flock than this one: closed, uncrowded, and always under the "
                "plan's last levels, with numbers taken as shares of the starting flock."
                + " Its levels at the objective are left out."
                * bool(self.maintenance)
            )


def build_model(scenario: Scenario, plan: Plan) -> Model:
    levers = scenario.current.changed_by(plan)
    maintenance = levers.changed_by(plan.maintenance) if plan.maintenance else None
    start = starting.find_start(scenario, levers)
    lasting = starting.mean_values(scenario, levers, start)

    goal = None
    if scenario.objective is not None:
        recovery = scenario.objective > start.size and not scenario.stay_below
        goal = Goal(scenario.objective, recovery)
    starts_there = goal is not None and goal.met(np.array(start.size))
    first_levers = maintenance if maintenance and starts_there else levers
    goslings = starting.first_goslings(scenario, first_levers, start)

    arrival_ages = None
    if scenario.immigrants or scenario.refill:
        untouched = {"nest_treatment": 0.0, "cull": 0.0, "gosling_cull": 0.0}
        neighbours = starting.mean_values(scenario, scenario.current, start) | untouched
        arrival_ages = starting.settled_ages(scenario, neighbours)

    breeding = scenario.rates.breeding_propensity
    if scenario.model == "sprag":
        breeding = _two_stage_breeding(Matrix.of(lasting, breeding))
        start = replace(start, ages=np.array([start.ages[0], start.ages[1:].sum()]))
    return Model(
        scenario, plan, levers, maintenance, goal, breeding, start, goslings, arrival_ages, lasting
    )


def _two_stage_breeding(six_stage: Matrix) -> tuple[float, float]:
    """Weight the adults' breeding by their stable ages, so that both models grow alike."""
    yearling, *adults = six_stage.breeding_propensity
    weights = six_stage.stable_ages()[1:]
    return yearling, float(np.average(adults, weights=weights)) if weights.any() else adults[0]
