"""Variations on a plan or a flock, for the planners to try.

These copies skip the schema's checks: their values come from checked ones.
"""

import math

import numpy as np

from goosemodel.engine.model import FlockModel, Model, build_model
from goosemodel.engine.projection import Projection
from goosemodel.runs.arrays import Array
from goosemodel.scenario.levels import Schedule, Share, from_year, in_year, is_none
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.linked.flocks import everywhere, with_estimate, with_flocks
from goosemodel.scenario.linked.plans import plan_by_site
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import SCORES

_FEW_GEESE = 50
"""Below this, whole birds slow a flock's growth enough to change the level that holds it."""
_FEW_RUNS = 300


def with_shares(model: Model, **shares: float | list[float]) -> Plan:
    """The model's plan with these levers at these shares, whether or not the objective is met.

    A lever keeps its yearly swing, as far as the new share has room for one. At linked sites the
    shares replace the plan's own for a site, except where it leaves that site alone.
    """
    plan, levers = model.plan, model.management.named()

    def lever(name: str, rates: float | list[float]) -> Schedule:
        old = levers.get(name, ())
        sd = max((level.sd for level in old if isinstance(level, Share)), default=0)
        listed = rates if isinstance(rates, list) else [rates]
        return tuple(Share(rate=r, sd=min(sd, math.sqrt(r * (1 - r) / 2))) for r in listed)

    keys: dict[str, object] = {name: lever(name, rates) for name, rates in shares.items()}
    if plan.maintenance:
        kept = plan.maintenance.model_copy(update=dict.fromkeys(shares))
        for name in shares:
            if LEVERS[name].follows in kept.named():
                # Left out, it would follow the maintenance harvest along its line.
                kept = kept.model_copy(update={name: keys[name]})
        keys["maintenance"] = kept if kept.named() else None
    for name in shares:
        plan = _without_overrides(model, plan, name)
    return plan.model_copy(update=keys)


def _without_overrides(model: Model, plan: Plan, lever: str) -> Plan:
    """A plan that uses the lever nowhere has chosen no sites for it, and so leaves none alone."""
    past = model.scenario.years_past(lever)

    def is_idle(levels: Schedule) -> bool:
        return bool(levels) and all(map(is_none, from_year(levels, past)))

    is_used = not all(is_idle(site.management.of(lever)) for site in model.sites)
    return plan.with_sites(
        {
            name: own if is_used and is_idle(own.of(lever)) else own.with_levers({lever: None})
            for name, own in plan.by_site().items()
        }
    )


def as_planned_at_first(model: Model, plan: Plan, lever: str, years: int) -> Plan:
    """Another plan, with the model's own levels of a lever in the first so many years."""
    if not years:
        return plan
    return joined(model.plan.with_levers({lever: model.management.of(lever)}), plan, lever, years)


def joined(first: Plan, then: Plan, lever: str, year: int) -> Plan:
    """The plan ``then``, with the levels of a lever before that year as in ``first``."""

    def join(before: Schedule, after: Schedule) -> Schedule:
        if not before:
            return after
        return tuple(in_year(before, x) for x in range(year)) + from_year(after, year)

    def at_site(plan: Plan, name: str) -> Schedule:
        return plan.by_site().get(name, Changes()).of(lever)

    by_site = dict(then.by_site())
    for name in {**first.by_site(), **by_site}:
        if at_site(first, name) or at_site(then, name):
            levels = (at_site(plan, name) or plan.of(lever) for plan in (first, then))
            by_site[name] = by_site.get(name, Changes()).with_levers({lever: join(*levels)})
    return then.with_levers({lever: join(first.of(lever), then.of(lever))}).with_sites(by_site)


def continuous(scenario: Scenario) -> Scenario:
    """The scenario without whole birds, which is quicker and smooth in every lever."""
    return everywhere(scenario, whole_birds=False)


def full_model(scenario: Scenario) -> Scenario:
    """SPRAG has no newcomers, so questions about them get the full model at its closest to it."""
    closest = {"model": "full", "survival_correlation": 0}
    return scenario.model_copy(update=closest) if scenario.model == "sprag" else scenario


def settled_at(model: Model, size: float) -> Model:
    """The flock once it has been brought to ``size``: the plan's last levels and their ages."""
    sizes = size * _final_shares(model)
    scenario = with_flocks(model.scenario, list(map(_at_size, model.sites, sizes.tolist())))
    scenario, plan = (
        scenario.model_copy(update={"objective": None, "start_year": None}),
        _lasting(model),
    )
    return build_model(scenario if size < _FEW_GEESE else continuous(scenario), plan)


def _at_size(model: FlockModel, size: float) -> Scenario:
    """One site in some later spring, when it is known to hold that many geese."""
    scenario = model.scenario
    keys: dict[str, object] = {"population": size, "count_type": "spring", "goslings": None}
    keys |= {"population_range": None, "objective": None, "start_year": None}
    keys |= {
        "refill_to": model.refill_to,
        "start_ages": "plan",
        "whole_birds": scenario.has_whole_birds,
    }
    if scenario.estimate:
        quantiles = scenario.estimate.quantiles.model_copy(update={"flock": (size,) * len(SCORES)})
        scenario = with_estimate(scenario, quantiles=quantiles, done=())
    return scenario.model_copy(update=keys)


def _final_shares(model: Model) -> Array:
    """Each site's share of the total at the deadline, on average, as planned."""
    if len(model.sites) == 1:
        return np.ones(1)
    few = continuous(model.scenario).model_copy(
        update={"runs": min(model.scenario.runs, _FEW_RUNS)}
    )
    projection = Projection.of(build_model(few, model.plan))
    ends = projection.spring(few.due).sites
    sizes = np.array([site.flock.mean() + 1e-9 for site in ends])
    return np.asarray(sizes / sizes.sum())


def _lasting(model: Model) -> Plan:
    """A plan of each site's last levels. Pooled numbers stay at the sites' first parts."""
    by_site = {}
    for site in model.sites:
        levers = (site.maintenance or site.management).named()
        last = {name: levels[-1:] for name, levels in levers.items()}
        by_site[site.scenario.name] = Changes().with_levers(last)
    return plan_by_site(model.scenario, model.plan.name, list(by_site.values()))
