"""What a plan does at linked sites, in plain words."""

from goosemodel.grammar import capital, listed
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import schedules
from goosemodel.scenario.in_use import used_by
from goosemodel.scenario.levels import Schedule, Share, from_year, is_none
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS, PAID_LEVERS, TAKING
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.linked.plans import site_plans
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

_MOST_LEVELS = _MOST_NAMED = 3


def describe(scenario: Scenario, plan: Plan) -> str:
    """Each lever with the sites where it is used. Hunting is named only if the plan changes it."""
    changed = {name for own in (plan, *plan.by_site().values()) for name in own.named()}
    unused = ADDED_LEVERS.keys() - used_by(scenario, plan)
    names = [x for x in LEVERS if x not in unused and (x in PAID_LEVERS or x in changed)]
    text = "; ".join(_lever(scenario, plan, name) for name in names)
    if plan.maintenance and (later := plan.maintenance.named()):
        then = "; ".join(_doing(scenario, name, levels) for name, levels in later.items())
        text += f". In years that the total starts at the objective: {then}"
    return capital(text) + "."


def at_each_site(scenario: Scenario, plan: Plan, lever: str) -> dict[str, tuple[Schedule, bool]]:
    """A lever's schedule by the site's name, and whether that is a total which the sites share."""
    common, found = scenario.so_far.changed_by(plan).of(lever), {}
    for flock, part in zip(flocks(scenario), site_plans(scenario, plan), strict=True):
        own = flock.so_far.changed_by(part.plan).of(lever)
        is_total = lever in part.pooled and not all(isinstance(x, Share) for x in common)
        found[flock.name] = (common if is_total else own), is_total
    return found


def where_used(scenario: Scenario, plan: Plan, lever: str) -> str:
    """The sites at which a plan uses a lever, as " at every site". Empty for one flock, or none."""
    if not scenario.sites:
        return ""
    past, levels = scenario.years_past(lever), at_each_site(scenario, plan, lever)
    names = [x for x, (own, _) in levels.items() if not all(map(is_none, from_year(own, past)))]
    return f" {_where(scenario, names)}" if names else ""


def _lever(scenario: Scenario, plan: Plan, name: str) -> str:
    lever, past = LEVERS[name], scenario.years_past(name)
    groups: dict[str, list[str]] = {}
    for site, (levels, is_total) in at_each_site(scenario, plan, name).items():
        if not all(map(is_none, from_year(levels[: scenario.horizon], past))):
            words = _doing(scenario, name, levels)
            if is_total:
                words += " in all,"
            elif ", " in words:
                # Without a comma, the sites would seem to belong to the last step alone.
                words += ","
            groups.setdefault(words, []).append(site)
    if not groups:
        return schedules.no_work(name, used_by(scenario, plan))
    if len(groups) > _MOST_LEVELS:
        where = _where(scenario, [site for sites in groups.values() for site in sites])
        what = f"{lever.verb} {TAKING[name].thing}s" if name in TAKING else lever.label.lower()
        return f"{what} {where}, each at its own level"
    parts = [f"{words} {_where(scenario, sites)}" for words, sites in groups.items()]
    return listed([parts[0], *(part.removeprefix(f"{lever.verb} ") for part in parts[1:])])


def _doing(scenario: Scenario, name: str, levels: Schedule) -> str:
    ahead, to_come = schedules.still_to_come(scenario, name, levels)
    return schedules.instruction(ahead, name, to_come)


def _where(scenario: Scenario, names: list[str]) -> str:
    if len(names) == len(scenario.sites):
        return "at every site"
    if len(names) > _MOST_NAMED:
        return f"at {len(names)} of the {len(scenario.sites)} sites"
    return f"at {listed([fmt.shortened(name, 40) for name in names])}"
