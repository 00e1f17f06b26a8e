"""What a plan does, in plain words."""

from itertools import groupby

from goosemodel.grammar import capital, listed, plural
from goosemodel.reporting import formatting as fmt
from goosemodel.scenario import cells
from goosemodel.scenario.levels import Level, Schedule, Share, is_none
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.management import Management, Plan
from goosemodel.scenario.schema import Scenario

_MOST_STEPS = 3


def doing(name: str, level: Level) -> str:
    """An instruction, such as "treat 60% of nests"."""
    return f"{LEVERS[name].verb} {_amount(name, level)}"


def describe(scenario: Scenario, plan: Plan) -> str:
    """What a plan does. Hunting is mentioned only where the plan changes it."""
    levers = scenario.current.changed_by(plan)
    text = _management(scenario, levers, scenario.current, with_work=True)
    if plan.maintenance and (later := levers.changed_by(plan.maintenance)) != levers:
        text += f". In years that start at the objective: {_management(scenario, later, levers)}"
    return capital(text) + "."


def hunting(scenario: Scenario) -> str:
    """A sentence on the hunting that goes on under every plan."""
    lever = scenario.current.of("adult_harvest")
    if all(map(is_none, lever)):
        return "No hunting is assumed, unless a plan says otherwise."
    amount = _schedule(scenario, "adult_harvest", lever)
    return f"Hunters go on shooting {amount}, unless a plan says otherwise."


def flock(scenario: Scenario) -> str:
    """The flock that a page is about, for pages that do not show its inputs."""
    counted = {"spring": "geese in spring", "summer_adults": "adults in summer"}
    kind = counted.get(scenario.count_type, "geese in summer")
    text = f"{fmt.exactly(scenario.population)} {kind}"
    moving = []
    if scenario.refill:
        moving.append(f"neighbours taking {fmt.percent(scenario.refill)} of empty places a year")
    if scenario.immigrants:
        moving.append(f"{fmt.exactly(scenario.immigrants)} newcomers a year")
    return f"{text}, with {listed(moving) or 'no geese moving in'}."


def _management(
    scenario: Scenario, levers: Management, before: Management, *, with_work: bool = False
) -> str:
    """The levers that differ from ``before``, and ``with_work`` also the program's own."""
    parts = []
    for name, schedule in levers.named().items():
        lever, idle = LEVERS[name], all(map(is_none, schedule))
        always = with_work and lever.pricing and (lever.idle or not idle)
        if always or schedule != before.of(name):
            doing = f"{lever.verb} {_schedule(scenario, name, schedule)}"
            parts.append(lever.idle if idle and lever.idle else doing)
    return "; ".join(parts) or "the harvest of young birds follows that of adults"


def _schedule(scenario: Scenario, name: str, lever: Schedule) -> str:
    steps = [(level, len(list(same))) for level, same in groupby(lever[: scenario.years])]
    if len(steps) == 1:
        return f"{_amount(name, lever[0])} a year"
    if len(steps) > _MOST_STEPS:
        return f"{_amount(name, lever[0])} at first, changing from year to year"
    parts, year = [], scenario.start_year or 1
    for index, (level, length) in enumerate(steps):
        said = any(isinstance(x, Share) and x.rate for x, _ in steps[:index])
        amount = cells.to_text(name, level) if said else _amount(name, level)
        amount = "none" if is_none(level) else amount
        when = f"{year}" if length == 1 else f"{year}–{year + length - 1}"
        when = when if scenario.start_year else f"{plural(length, 'year')} {when}"
        lasting = amount if is_none(level) else f"{amount} a year"
        parts.append(f"{amount} in {when}" if index < len(steps) - 1 else f"then {lasting}")
        year += length
    return ", ".join(parts)


def _amount(name: str, level: Level) -> str:
    text = cells.to_text(name, level)
    return f"{text} {LEVERS[name].field.unit}" if isinstance(level, Share) else text
