"""What can be wrong between a scenario's sites, its movement and its plans."""

from collections.abc import Iterator

from goosemodel.errors import Problem, quoted
from goosemodel.grammar import first_few
from goosemodel.scenario import parameters as p
from goosemodel.scenario.conflicts import conflicts
from goosemodel.scenario.keys import BY_KEY
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.linked.movement import shares_moving

_ROUNDING = 1e-9


def every_conflict(scenario: LinkedKeys) -> list[Problem]:
    """The conflicts of the top level; failing that of the names, and failing that of the sites."""
    for check in (_at_the_top, conflicts, _in_names, _in_movement, _at_sites):
        if found := list(check(scenario)):
            return found[:8]
    return []


def _at_the_top(scenario: LinkedKeys) -> Iterator[Problem]:
    if not scenario.sites:
        return
    if scenario.model == "sprag":
        message = 'SPRAG mode is for one flock. With sites, use the full model ("full").'
        yield Problem(message, "model", p.MODEL.label)
    for key in ("goslings", "population_range"):
        if getattr(scenario, key) is not None:
            yield Problem("With sites, give this at each site.", key, BY_KEY[key].label)
    if scenario.site_model and scenario.site_model.estimate:
        message = "Each site needs its own estimate. Remove this one."
        yield Problem(message, "site_model.estimate", "The site model")
    sites, runs, years = len(scenario.sites), scenario.runs, scenario.horizon
    if sites * runs * years > p.MAX_SITE_RUN_YEARS:
        message = (
            f"{sites} sites × {runs:,} runs × {years} years are {sites * runs * years:,}, and the "
            f"limit is {p.MAX_SITE_RUN_YEARS:,}. Use at most "
            f"{p.MAX_SITE_RUN_YEARS // (sites * years):,} runs, or fewer years."
        )
        yield Problem(message, "runs", p.RUNS.label)


def _in_names(scenario: LinkedKeys) -> Iterator[Problem]:
    names = [site.name for site in scenario.sites]
    for at, name in enumerate(names):
        if name.casefold() in map(str.casefold, names[:at]):
            message = f"Two sites are named {quoted(name)}. Give each a name of its own."
            yield Problem(message, f"sites[{at}].name", p.LINKED_NAME.label)
    named = [
        (name, f"movement[{at}].{key}", "Movement")
        for at, move in enumerate(scenario.movement)
        for key, name in (("from", move.source), ("to", move.to))
    ]
    named += [
        (name, f"plans[{at}].sites", "The plan at each site")
        for at, plan in enumerate(scenario.plans)
        for name in plan.by_site()
    ]
    known = first_few([quoted(name) for name in names], 30)
    remedy = f"Use one of {known}." if names else 'Add it under "sites", or remove this.'
    for name, place, label in named:
        if name not in names:
            yield Problem(f"No site is named {quoted(name)}. {remedy}", place, label)


def _in_movement(scenario: LinkedKeys) -> Iterator[Problem]:
    seen = set()
    for at, move in enumerate(scenario.movement):
        pair = f"from {quoted(move.source)} to {quoted(move.to)}"
        if move.source == move.to:
            message = f"A move {pair} goes nowhere. Remove it: geese that do not leave, stay."
            yield Problem(message, f"movement[{at}]", "Movement")
        elif (move.source, move.to) in seen:
            yield Problem(
                f"The move {pair} is given twice. Keep one.", f"movement[{at}]", "Movement"
            )
        seen.add((move.source, move.to))
    if not scenario.movement:
        return
    for ages, leaving in zip(("young", "adults"), shares_moving(scenario).sum(axis=2), strict=True):
        for site, share in zip(scenario.sites, leaving, strict=True):
            if share > 1 + _ROUNDING:
                message = (
                    f"The shares of {ages} that leave {quoted(site.name)} add up to {share:.4g} "
                    f"({share * 100:.4g}%), so more would leave than there are. Lower them."
                )
                yield Problem(message, "movement", "Movement")


def _at_sites(scenario: LinkedKeys) -> Iterator[Problem]:
    for at, flock in enumerate(flocks(scenario)):
        for problem in conflicts(flock):
            label = f"{problem.label} at {quoted(flock.name)}"
            yield Problem(problem.message, f"sites[{at}].{problem.place}", label)
