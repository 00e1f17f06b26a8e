"""What can be wrong between fields that are each fine alone."""

from collections.abc import Iterator

from goosemodel.errors import Problem, quoted
from goosemodel.fields import plain
from goosemodel.grammar import first_few
from goosemodel.scenario import parameters as p
from goosemodel.scenario.keys import BY_KEY, Keys
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.linked.flocks import flocks, shares_moving
from goosemodel.scenario.linked.keys import LinkedKeys

_ROUNDING = 1e-9


def conflicts(scenario: Keys) -> Iterator[Problem]:
    """A problem for each pair of keys that cannot go together."""
    for key, message in (*_in_size(scenario), *_in_count(scenario), *_in_model(scenario)):
        yield Problem(message, key, BY_KEY[key].label)

    names = [plan.name for plan in scenario.plans]
    for index, plan in enumerate(scenario.plans):
        if not plan.name or plan.name in names[:index]:
            message = "Every plan needs a name that no other plan has. Rename this one."
            yield Problem(message, f"plans[{index}].name", p.PLAN_NAME.label)
        if plan.maintenance and scenario.objective is None:
            message = "They apply once the objective is met. Give an objective, or remove them."
            yield Problem(message, f"plans[{index}].maintenance", "Maintenance levels")
        for name in plan.maintenance.named() if plan.maintenance else ():
            if LEVERS[name].lasts:
                message = "It lasts, so it cannot come and go. Give it in the plan itself."
                yield Problem(message, f"plans[{index}].maintenance.{name}", LEVERS[name].label)


def _in_size(scenario: Keys) -> Iterator[tuple[str, str]]:
    runs, years = (
        scenario.runs,
        max(scenario.horizon, scenario.seasons.years if scenario.seasons else 0),
    )
    if runs * years > p.MAX_RUN_YEARS:
        message = (
            f"{runs:,} runs of {years} years are {runs * years:,} run-years, and the limit is "
            f"{p.MAX_RUN_YEARS:,}. Use at most {p.MAX_RUN_YEARS // years:,} runs, or at most "
            f"{p.MAX_RUN_YEARS // runs} years."
        )
        yield "runs", message


def _in_count(scenario: Keys) -> Iterator[tuple[str, str]]:
    if (
        scenario.refill > 0
        and scenario.refill_se**2 >= scenario.refill * (1 - scenario.refill)
        and scenario.refill_se
    ):
        yield (
            "refill_se",
            f"A refill of {scenario.refill:.0%} cannot be so doubtful. Lower the doubt.",
        )
    if scenario.goslings is not None and scenario.count_type != "summer_adults":
        message = (
            'Goslings go with a count of summer adults. Set "count_type" to "summer_adults", with '
            "the adults as the population, or remove them."
        )
        yield "goslings", message
    if scenario.goslings and not scenario.population:
        yield "goslings", "There are goslings but no adults. Give the adults, or remove these."
    if scenario.population_range:
        low, high = scenario.population_range
        if not low <= scenario.population <= high:
            message = (
                f"{plain(low)} to {plain(high)} does not hold the count of "
                f"{plain(scenario.population)}. Give the lowest first, at or below the count, and "
                "the highest at or above it."
            )
            yield "population_range", message


def _in_model(scenario: Keys) -> Iterator[tuple[str, str]]:
    if scenario.model != "sprag":
        return
    managements = [scenario.so_far, *map(scenario.so_far.changed_by, scenario.plans)]
    features = {
        "a year-by-year schedule": not all(levers.constant for levers in managements),
        "levels given as numbers": any(levers.has_counts for levers in managements),
        "maintenance levels": any(plan.maintenance for plan in scenario.plans),
        "geese moving in": scenario.immigrants or scenario.refill,
        "a capacity": scenario.capacity is not None,
        "the site model": scenario.site_model,
        "whole birds": scenario.whole_birds,
        "a count of goslings": scenario.goslings is not None,
        "a range for the count": scenario.population_range,
    }
    if extras := [feature for feature, used in features.items() if used]:
        message = (
            f"SPRAG mode takes constant rates only, and this scenario has {', '.join(extras)}. "
            'Use the full model ("full").'
        )
        yield "model", message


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
