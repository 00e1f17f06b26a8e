"""What can be wrong between fields that are each fine alone."""

from collections.abc import Iterator

from goosemodel.errors import Problem
from goosemodel.fields import plain
from goosemodel.scenario import parameters as p
from goosemodel.scenario.keys import BY_KEY, Keys
from goosemodel.scenario.levers import LEVERS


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
