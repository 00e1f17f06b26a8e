"""Plans side by side, on the same simulated years."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from goosemodel.engine.actions import Actions, Ledger, with_every_action
from goosemodel.engine.forecast import follow
from goosemodel.engine.goose_days import GooseDays
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import ObjectiveOutlook
from goosemodel.engine.projection import Projection
from goosemodel.engine.springs import SiteOutlook, Spring
from goosemodel.engine.step import RegionYear
from goosemodel.planning.costs import (
    cleanup_price,
    costs_by_site,
    extra_costs,
    goose_days_today,
    payback_year,
    present_value,
)
from goosemodel.planning.sized_plans import with_plans
from goosemodel.progress import Progress, part, silent
from goosemodel.results import Answer
from goosemodel.runs.arrays import Array
from goosemodel.runs.summaries import Interval, Spread, interval
from goosemodel.scenario.in_use import unquoted
from goosemodel.scenario.management import Plan
from goosemodel.scenario.plans import CURRENT_PRACTICE
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class SiteOutcome(SiteOutlook):
    """One linked site's part of a plan."""

    costs: tuple[float, ...]
    """The mean for each year of the plan, not discounted."""
    goose_days: tuple[float, ...]
    """The mean for each year of the plan, with those of geese hazed from other sites."""


@dataclass(frozen=True)
@with_every_action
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
    relocated: Interval
    goose_days: Interval
    nuisance: Interval | None
    """The last year's goose-days as a share of today's; ``None`` if today has none."""
    cleanup_cost: Interval | None
    net_cost: Interval | None
    """``total_cost`` and the clean-up, both discounted. ``None`` without today's clean-up bill."""
    payback_years: int | None
    """The years until the mean net cost so far is below that of no action, and stays there."""
    years: tuple[Spring, ...]
    actions: tuple[Actions, ...]
    costs: tuple[Interval, ...]
    """For each year of the plan, not discounted."""
    yearly_goose_days: tuple[Interval, ...]
    notes: tuple[str, ...]
    sites: tuple[SiteOutcome, ...]
    """Each linked site. All the other figures are then of their total."""


@dataclass(frozen=True)
class Comparison(Answer):
    """The result of ``compare``. docs/planning.md defines each figure."""

    currency: str
    placeholders: tuple[str, ...]
    """The prices that are not yet the user's own."""
    plans: tuple[Outcome, ...]
    discount_rate: float = 0
    """The yearly rate at which each plan's ``total_cost`` is discounted."""
    goose_days_today: float = 0
    """The mean of the first year, under management so far."""


def compare(scenario: Scenario, *, progress: Progress = silent) -> Comparison:
    """Forecast and cost each plan. A scenario with none gets plans sized to its goal."""
    scenario = with_plans(scenario)
    found = outcomes(scenario, scenario.plans, progress)
    return side_by_side(scenario, found, goose_days_today(scenario))


def outcomes(scenario: Scenario, plans: Sequence[Plan], progress: Progress) -> list[Outcome]:
    """Forecast and cost each of these plans."""
    return outcomes_of([build_model(scenario, plan) for plan in plans], progress)


def outcomes_of(models: Sequence[Model], progress: Progress) -> list[Outcome]:
    """Forecast and cost each model."""
    count = len(models)
    return [outcome(x, part(progress, at / count, (at + 1) / count)) for at, x in enumerate(models)]


def side_by_side(scenario: Scenario, found: list[Outcome], goose_days_today: float) -> Comparison:
    """Put a scenario's outcomes together, with every plan's warnings. Nothing is simulated."""
    warnings = [text for plan in scenario.plans for text in build_model(scenario, plan).warnings()]
    if any(x.name == CURRENT_PRACTICE and not scenario.is_as_today(x) for x in scenario.plans):
        warnings.append(
            f'The plan "{CURRENT_PRACTICE}" is not the work that is done now. Change its levels, '
            "or its name."
        )
    return Comparison(
        basis=scenario.basis,
        warnings=tuple(dict.fromkeys(warnings)),
        notes=(),
        currency=scenario.costs.currency,
        placeholders=tuple(price.key for price in unquoted(scenario)),
        plans=tuple(found),
        discount_rate=scenario.costs.discount_rate,
        goose_days_today=goose_days_today,
    )


def outcome(model: Model, progress: Progress = silent) -> Outcome:
    """Forecast and cost one plan."""
    scenario, bill = model.scenario, _Bill(model, progress)
    summaries, _ = follow(model, Projection.of(model), bill)
    last, planned = summaries.total.years[-1], slice(-scenario.years_to_plan, None)
    today, price = goose_days_today(scenario), cleanup_price(scenario)
    total, cleanup, payback = _discounted(bill.costs, scenario), None, None
    if price is not None:
        cleanup = price * _discounted(bill.goose_days, scenario, only=planned)
        yearly = np.mean(bill.costs, axis=1) + price * np.mean(bill.goose_days, axis=1)
        payback = payback_year(scenario, yearly[planned])
    return Outcome(
        name=model.plan.name,
        final_population=Spread(*(getattr(last, field.name) for field in fields(Spread))),
        objective=summaries.total.objective(),
        yearly_cost=interval(np.mean(bill.costs[planned], axis=0)),
        total_cost=interval(total),
        killed=bill.killed(),
        **vars(bill.totals()),
        goose_days=interval(np.sum(bill.goose_days[planned], axis=0)),
        nuisance=interval(bill.goose_days[-1] / today) if today else None,
        cleanup_cost=None if cleanup is None else interval(cleanup),
        net_cost=None if cleanup is None else interval(total + cleanup),
        payback_years=payback,
        years=tuple(summaries.total.years),
        actions=tuple(bill.years),
        costs=tuple(map(interval, bill.costs)),
        yearly_goose_days=tuple(map(interval, bill.goose_days)),
        notes=(*bill.notes(), *model.notes()),
        sites=tuple(
            SiteOutcome(
                **vars(site),
                costs=tuple(year[at] for year in bill.site_costs),
                goose_days=tuple(year[at] for year in bill.site_days),
            )
            for at, site in enumerate(summaries.sites())
        ),
    )


def _discounted(yearly: list[Array], scenario: Scenario, only: slice = slice(None)) -> Array:
    values = [present_value(x, year, scenario.costs) for year, x in enumerate(yearly)]
    return np.asarray(np.sum(values[only], axis=0))


class _Bill(Ledger):
    """A ledger that also keeps each run's money and goose-days, and reports its progress."""

    def __init__(self, model: Model, progress: Progress) -> None:
        super().__init__(model.scenario.start_year)
        self._model, self._progress, self._counter = model, progress, GooseDays(model)
        self.costs: list[Array] = []
        self.goose_days: list[Array] = []
        self.site_costs: list[list[float]] = []
        self.site_days: list[list[float]] = []

    def add(self, year: RegionYear) -> None:
        """Enter the next year, what it cost, and its nuisance."""
        super().add(year)
        costs, days = costs_by_site(self._model, year), self._counter.at_each_site(year)
        self.site_costs.append([float(own.mean()) for own in costs])
        self.site_days.append([float(own.mean()) for own in days])
        self.costs.append(np.sum(costs, axis=0) + extra_costs(self._model, year.start.year))
        self.goose_days.append(np.sum(days, axis=0))
        self._progress(len(self.costs) / self._model.scenario.horizon)
