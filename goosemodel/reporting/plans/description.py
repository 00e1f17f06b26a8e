"""What a plan does, in plain words."""

from collections.abc import Container
from itertools import groupby

from goosemodel.grammar import capital, listed
from goosemodel.reporting import formatting as fmt
from goosemodel.scenario import cells
from goosemodel.scenario.levels import Level, Lever, Share
from goosemodel.scenario.management import Levers, Plan
from goosemodel.scenario.schema import Scenario

_VERBS = {
    "nest_treatment": ("treat", "of nests"),
    "cull": ("round up and kill", "of the summer flock"),
    "adult_harvest": ("have hunters shoot", "of adults"),
    "juvenile_harvest": ("have hunters shoot", "of young birds"),
}
_NONE = {"nest_treatment": "treat no nests", "cull": "no round-up"}
_MOST_STEPS = 3


def doing(name: str, level: Level) -> str:
    """An instruction, such as "treat 60% of nests"."""
    return f"{_VERBS[name][0]} {_amount(name, level)}"


def describe(scenario: Scenario, plan: Plan) -> str:
    """Hunting is mentioned only where the plan changes it; ``hunting`` covers the rest."""
    levers = scenario.current.changed_by(plan)
    text = _management(scenario, levers, scenario.current, always=_NONE)
    if plan.maintenance and (later := levers.changed_by(plan.maintenance)) != levers:
        text += f". In years that start at the objective: {_management(scenario, later, levers)}"
    return capital(text) + "."


def hunting(scenario: Scenario) -> str:
    lever = scenario.current.adult_harvest
    if all(map(_is_none, lever)):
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
    scenario: Scenario, levers: Levers, before: Levers, always: Container[str] = ()
) -> str:
    parts = []
    for name, lever in levers.named().items():
        if name in always or lever != getattr(before, name):
            idle = name in _NONE and all(map(_is_none, lever))
            parts.append(
                _NONE[name] if idle else f"{_VERBS[name][0]} {_schedule(scenario, name, lever)}"
            )
    return "; ".join(parts) or "the harvest of young birds follows that of adults"


def _schedule(scenario: Scenario, name: str, lever: Lever) -> str:
    steps = [(level, len(list(same))) for level, same in groupby(lever[: scenario.years])]
    if len(steps) == 1:
        return f"{_amount(name, lever[0])} a year"
    if len(steps) > _MOST_STEPS:
        return f"{_amount(name, lever[0])} at first, changing from year to year"
    parts, year = [], scenario.start_year or 1
    for index, (level, length) in enumerate(steps):
        said = any(isinstance(x, Share) and x.rate for x, _ in steps[:index])
        amount = cells.to_text(name, level) if said else _amount(name, level)
        amount = "none" if _is_none(level) else amount
        when = f"{year}" if length == 1 else f"{year}–{year + length - 1}"
        when = when if scenario.start_year else f"year{'s' * (length > 1)} {when}"
        lasting = amount if _is_none(level) else f"{amount} a year"
        parts.append(f"{amount} in {when}" if index < len(steps) - 1 else f"then {lasting}")
        year += length
    return ", ".join(parts)


def _amount(name: str, level: Level) -> str:
    text = cells.to_text(name, level)
    return f"{text} {_VERBS[name][1]}" if isinstance(level, Share) else text


def _is_none(level: Level) -> bool:
    return not any(dict(level).values())
