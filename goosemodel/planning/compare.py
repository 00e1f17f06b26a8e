"""Plans side by side, on the same simulated years."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.actions import Actions
from goosemodel.engine.arrays import Values
from goosemodel.engine.forecast import Spring, run_forecast
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import ObjectiveOutlook
from goosemodel.engine.projection import Year
from goosemodel.engine.summaries import Interval, Spread, interval, spread
from goosemodel.planning.costs import cost_of, present_value
from goosemodel.progress import Progress, silent
from goosemodel.results import Findings
from goosemodel.scenario.costs import Costs
from goosemodel.scenario.levers import Plan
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
    bill = _Bill(model.scenario.costs)
    result = run_forecast(model, bill.add)
    return Outcome(
        name=model.plan.name,
        final_population=spread(bill.flock),
        objective=result.objective,
        yearly_cost=interval(bill.spent / model.scenario.years),
        total_cost=interval(bill.discounted),
        culled=result.totals.culled,
        shot=result.totals.shot,
        killed=interval(bill.killed),
        nests_treated=result.totals.nests_treated,
        years=result.years,
        actions=result.actions,
        costs=tuple(bill.by_year),
        notes=tuple(text for text in result.notes if text not in model.matrix_notes()),
    )


class _Bill:
    """Adds up each run's money and deaths as the years go by."""

    def __init__(self, prices: Costs) -> None:
        self._prices = prices
        self.by_year: list[Interval] = []
        self.spent: Values = 0
        self.discounted: Values = 0
        self.killed: Values = 0
        self.flock = np.empty(0)

    def add(self, year: Year) -> None:
        cost = cost_of(year, self._prices)
        self.spent += cost
        self.discounted += present_value(cost, len(self.by_year), self._prices)
        self.killed += year.season.cull.taken + year.season.harvest.taken
        self.by_year.append(interval(cost))
        self.flock = year.next_spring
