"""Plans side by side, on the same simulated years."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from goosemodel.engine.actions import Actions, Ledger, Totals
from goosemodel.engine.draws import draw_weather
from goosemodel.engine.forecast import Spring, Springs, run_forecast
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import ObjectiveOutlook
from goosemodel.engine.projection import Year, project
from goosemodel.planning.costs import cost_of, present_value
from goosemodel.progress import Progress, silent
from goosemodel.results import Findings
from goosemodel.runs.arrays import Array, Values
from goosemodel.runs.summaries import Interval, Spread, interval, spread
from goosemodel.scenario.management import Plan
from goosemodel.scenario.plans import with_starting_plans
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Outcome:
    """One plan. Costs, birds and nests are totals over all its years unless named yearly."""

    name: str
    final_population: Spread
    objective: ObjectiveOutlook | None
    yearly_cost: Interval
    """Each run's average over its years, not discounted."""
    total_cost: Interval
    """Discounted to the first year, where there is a discount rate."""
    culled: Interval
    shot: Interval
    killed: Interval
    """Culled and shot together."""
    nests_treated: Interval
    years: tuple[Spring, ...]
    actions: tuple[Actions, ...]
    costs: tuple[Interval, ...]
    """For each year of the plan, not discounted."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Comparison(Findings):
    """The result of ``compare``. docs/planning.md defines each figure."""

    currency: str
    placeholders: tuple[str, ...]
    """The prices that are not yet the user's own."""
    plans: tuple[Outcome, ...]


def compare(scenario: Scenario, *, progress: Progress = silent) -> Comparison:
    """Forecast and cost each plan. A scenario with none gets the four starting plans."""
    scenario = compared(scenario)
    return side_by_side(scenario, outcomes(scenario, scenario.plans, progress))


def outcomes(scenario: Scenario, plans: Sequence[Plan], progress: Progress) -> list[Outcome]:
    found = []
    for index, plan in enumerate(plans):
        progress(index / len(plans))
        found.append(outcome(build_model(scenario, plan)))
    return found


def compared(scenario: Scenario) -> Scenario:
    return scenario if scenario.plans else with_starting_plans(scenario)


def side_by_side(scenario: Scenario, found: list[Outcome]) -> Comparison:
    warnings = (text for plan in scenario.plans for text in build_model(scenario, plan).warnings())
    return Comparison(
        warnings=tuple(dict.fromkeys(warnings)),
        notes=(),
        currency=scenario.costs.currency,
        placeholders=scenario.costs.placeholders,
        plans=tuple(found),
    )


def outcome(model: Model) -> Outcome:
    bill = _Bill(model.scenario, yearly=True)
    result = run_forecast(model, bill)
    return replace(
        bill.outcome(model, result.years, result.objective, result.totals),
        actions=result.actions,
        costs=tuple(map(interval, bill.by_year)),
        notes=tuple(text for text in result.notes if text not in model.matrix_notes()),
    )


def sketch(model: Model) -> Outcome:
    """In half the time, for a slider: no yearly actions, yearly costs or summer flock."""
    scenario, bill, springs = model.scenario, _Bill(model.scenario, yearly=False), Springs(model)
    for index, year in enumerate(project(model, draw_weather(scenario))):
        springs.add(year.season.spring)
        if index < scenario.years:
            bill.add(year)
    return bill.outcome(model, springs.rows(), springs.outlook(), bill.totals())


class _Bill(Ledger):
    """A ledger that also adds up each run's money."""

    def __init__(self, scenario: Scenario, *, yearly: bool) -> None:
        super().__init__(scenario.start_year, yearly=yearly)
        self._prices = scenario.costs
        self.by_year: list[Array] = []
        self._discounted: Values = 0
        self._flock = np.empty(0)

    def add(self, year: Year) -> None:
        super().add(year)
        cost = cost_of(year, self._prices)
        self._discounted += present_value(cost, len(self.by_year), self._prices)
        self.by_year.append(cost)
        self._flock = year.next_spring

    def outcome(
        self,
        model: Model,
        years: tuple[Spring, ...],
        objective: ObjectiveOutlook | None,
        totals: Totals,
    ) -> Outcome:
        return Outcome(
            name=model.plan.name,
            final_population=spread(self._flock),
            objective=objective,
            yearly_cost=interval(np.sum(self.by_year, axis=0) / model.scenario.years),
            total_cost=interval(self._discounted),
            culled=totals.culled,
            shot=totals.shot,
            killed=self.killed(),
            nests_treated=totals.nests_treated,
            years=years,
            actions=(),
            costs=(),
            notes=(),
        )
