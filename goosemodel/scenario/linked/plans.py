"""What a plan for all the sites asks of each one."""

from collections.abc import Sequence
from dataclasses import dataclass

from goosemodel.errors import InputError, Problem
from goosemodel.scenario.levels import NONE
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.linked.flocks import K, allows, each_flock, shared_out
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.management import Changes, Plan


@dataclass(frozen=True)
class SitePlan:
    """One site's part of a plan."""

    plan: Plan
    pooled: frozenset[str]
    """The levers whose numbers are its part of a total, to be divided afresh each year."""
    pooled_at_objective: frozenset[str]


def site_plans(scenario: LinkedKeys, plan: Plan) -> list[SitePlan]:
    """For each site: the plan's own levers, then its overrides, within the methods allowed.

    Maintenance levels hold at every site, in the years that the total starts at its objective.
    """
    if not scenario.sites:
        return [SitePlan(plan, frozenset(), frozenset())]
    overrides = [plan.by_site().get(site.name, Changes()) for site in scenario.sites]
    common = shared_out(scenario, plan.named(), overrides)
    maintained = plan.maintenance.named() if plan.maintenance else {}
    later = shared_out(scenario, maintained, [Changes()] * len(overrides))
    found = []
    for site, own, levers, then in zip(scenario.sites, overrides, common, later, strict=True):
        so_far = LEVERS.keys() - site.current.named().keys() - plan.named().keys()
        pooled = {x for x in (so_far - own.named().keys()) | levers.keys() if allows(site, x)}
        following = {name for name, lever in LEVERS.items() if lever.follows in own.named()}
        levers = {name: x for name, x in levers.items() if name not in following} | own.named()
        levers |= {name: NONE for name in PAID_LEVERS if not allows(site, name)}
        maintenance = Changes().with_levers(then) if plan.maintenance else None
        part = Plan(name=plan.name, maintenance=maintenance).with_levers(levers)
        found.append(SitePlan(part, frozenset(pooled), frozenset(pooled | then.keys())))
    return found


def plan_by_site(scenario: LinkedKeys, name: str, levers: Sequence[Changes]) -> Plan:
    """The plan that gives each site, or the one flock, its own ``levers``."""
    if not scenario.sites:
        return Plan(name=name).with_levers(levers[0].named())
    names = (site.name for site in scenario.sites)
    return Plan(name=name).with_sites(dict(zip(names, levers, strict=True)))


def site_alone(scenario: K, at: int) -> K:
    """The site at that position as a scenario of one flock, with its part of every plan."""
    plans = tuple(
        site_plans(scenario, plan)[at].plan.model_copy(update={"extra_costs": plan.extra_costs})
        for plan in scenario.plans
    )
    return each_flock(scenario)[at].model_copy(update={"plans": plans, "showing": scenario.showing})


def only_flock(scenario: K, what: str, instead: str) -> K:
    """A scenario of one flock, or of one site, as that flock. Several sites are refused.

    ``what`` starts the refusal, and ``instead`` is its remedy.
    """
    if scenario.sites[1:]:
        message = f"{what} is for one flock, and this scenario has several sites. {instead}"
        raise InputError(Problem(message, "sites", "Sites"))
    goal = {key: getattr(scenario, key) for key in ("objective", "stay_below", "grow_to")}
    return site_alone(scenario, 0).model_copy(update=goal) if scenario.sites else scenario
