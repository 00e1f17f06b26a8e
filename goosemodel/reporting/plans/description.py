"""What a plan does, in plain words."""

from goosemodel.engine.conversions import equivalent, first_season
from goosemodel.engine.flock import on_line
from goosemodel.engine.model import build_model, most_possible
from goosemodel.grammar import capital, listed, number_of, plural
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import by_site, schedules
from goosemodel.scenario.in_use import used_in
from goosemodel.scenario.levels import Level, RoundUp, Schedule, Share, is_none, is_unused
from goosemodel.scenario.lever_kinds import Group
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS, TAKING
from goosemodel.scenario.linked.flocks import each_flock, overall
from goosemodel.scenario.management import Management, Plan
from goosemodel.scenario.schema import Scenario


def doing(name: str, level: Level) -> str:
    """An instruction, such as "treat 60% of nests"."""
    if is_none(level):
        return schedules.no_work(name)
    return f"{LEVERS[name].verb} {schedules.amount(name, level)}"


def describe(scenario: Scenario, plan: Plan) -> str:
    """What a plan does. Hunting is mentioned only where the plan changes it."""
    if scenario.sites:
        return by_site.describe(scenario, plan) + _extra_costs(scenario, plan)
    levers = scenario.so_far.changed_by(plan)
    text = _management(scenario, plan, levers, scenario.so_far, at_objective=False)
    if plan.maintenance and (later := levers.changed_by(plan.maintenance)) != levers:
        then = _management(scenario, plan, later, levers, at_objective=True)
        text += f". In years that start at the objective: {then}"
    return f"{capital(text)}.{_extra_costs(scenario, plan)}"


def _extra_costs(scenario: Scenario, plan: Plan) -> str:
    costs = [
        f"{fmt.money(cost.amount, scenario.costs.currency, exact=True)} "
        f"{'once' if cost.when == 'once' else 'a year'}{f' for {cost.name}' if cost.name else ''}"
        for cost in scenario.costs_to_pay(plan)
    ]
    return f" Also {listed(costs)}." if costs else ""


def hunting(scenario: Scenario) -> str:
    """A sentence on the hunting that goes on under every plan."""
    if len({x.so_far.of("adult_harvest") for x in each_flock(scenario)}) > 1:
        return "Hunting goes on at each site as it does now, unless a plan says otherwise."
    scenario = each_flock(scenario)[0]
    with_no_adults = (Share(rate=float(on_line(scenario.juvenile_harvest_line, 0))),)
    for name in ("adult_harvest", "juvenile_harvest"):
        schedule = scenario.so_far.of(name) or with_no_adults
        if not _is_idle(scenario, schedule):
            amount = schedules.in_words(scenario, name, schedule)
            return f"Hunters go on shooting {amount}, unless a plan says otherwise."
    return "No hunting is assumed, unless a plan says otherwise."


def flock(scenario: Scenario) -> str:
    """The flock that a page is about, for pages that do not show its inputs."""
    text = fmt.exact_geese(scenario.population)
    if scenario.count_type == "summer_adults":
        text = number_of(scenario.population, "adult")
    text += " in spring" if scenario.count_type == "spring" else " in summer"
    moving, scenario = [], overall(scenario)
    if scenario.sites:
        text += f" at {len(scenario.sites)} {plural(len(scenario.sites), 'site')}"
    if scenario.refill:
        share = (
            f"about {scenario.refill:.0%}" if scenario.site_model else fmt.percent(scenario.refill)
        )
        moving.append(f"neighbours taking {share} of empty places a year")
    if scenario.immigrants:
        moving.append(f"{number_of(scenario.immigrants, 'newcomer')} a year")
    outside = " from outside" if scenario.sites else ""
    return f"{text}, with {listed(moving) or f'no geese moving in{outside}'}."


def _is_idle(scenario: Scenario, schedule: Schedule) -> bool:
    return all(map(is_none, schedule[: scenario.horizon]))


def _management(
    scenario: Scenario, plan: Plan, levers: Management, before: Management, *, at_objective: bool
) -> str:
    """The levers that differ from ``before``, and in a plan's main phase all the program's own."""
    parts = []
    for name, schedule in levers.named().items():
        ahead, to_come = schedules.still_to_come(scenario, name, schedule)
        lever, idle = LEVERS[name], _is_idle(ahead, to_come)
        always = not at_objective and lever.pricing and (lever.idle or not idle)
        if (lever.lasts or not always) and schedule == before.of(name):
            continue
        if idle and name in ADDED_LEVERS:
            parts += [schedules.no_work(name)] if not is_unused(before.of(name)) else []
            continue
        if idle:
            parts.append(schedules.no_work(name, used_in([levers])))
            continue
        text = schedules.instruction(ahead, name, to_come)
        limit = _out_of_reach(scenario, name, schedule)
        limit = limit or _too_few(scenario, plan, levers, name, at_objective=at_objective)
        parts.append(f"{text} ({limit})" if limit else text)
    return "; ".join(parts) or "the harvest of young birds follows that of adults"


def _out_of_reach(scenario: Scenario, name: str, schedule: Schedule) -> str | None:
    """The share that can be reached, if the schedule asks for more."""
    reach = most_possible(scenario, name)
    if any(isinstance(x, Share) and x.rate > reach for x in schedule[: scenario.horizon]):
        return f"only {fmt.percent(reach)} can be reached"
    return None


def _too_few(
    scenario: Scenario, plan: Plan, levers: Management, name: str, *, at_objective: bool
) -> str | None:
    """How many nests or birds an average first season has, if the lever asks for more."""
    level = levers.of(name)[0]
    if isinstance(level, Share) or is_none(level):
        return None
    season = first_season(build_model(scenario, plan), levers, at_objective=at_objective)
    if isinstance(level, RoundUp):
        by_age = {Group.ADULTS: (level.adults, "adult"), Group.YOUNG: (level.goslings, "gosling")}
        pools = [
            (asked, season.removals[name][group].available.item(), thing)
            for group, (asked, thing) in by_age.items()
        ]
    else:
        same = equivalent(name, level, season, scenario.rates.clutch_size.mean)
        pools = [(same.count, same.available, TAKING[name].thing)]
    reach = most_possible(scenario, name)
    short = [
        fmt.so_many(there * reach, thing)
        for asked, there, thing in pools
        if asked > there * reach + 0.5
    ]
    if not short:
        return None
    where = " within reach" if reach < 1 else ""
    when = "at the objective" if at_objective else "at first"
    return f"the flock has only {listed(short)}{where} {when}"
