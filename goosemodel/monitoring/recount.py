"""A scenario's flock changed by a new count, judged by the spring flock that the count means."""

from goosemodel.engine.start import find_start
from goosemodel.monitoring.history import recent_management
from goosemodel.scenario import edits
from goosemodel.scenario.examples import DEFAULT_EXAMPLE
from goosemodel.scenario.history import Counts
from goosemodel.scenario.parameters import SMALL_FLOCK
from goosemodel.scenario.schema import Scenario

_FAR = 5
_MINE = "My flock"
_SOME_NEARBY = 0.2


def with_count(scenario: Scenario, count: float, count_type: str | None = None) -> Scenario:
    """The scenario with a new count, which is of ``count_type`` or else of the same kind."""
    return edits.with_population(scenario, count, count_type, spring=_spring_flock)


def is_other_flock(scenario: Scenario) -> bool:
    """Whether the scenario's flock is far larger or smaller than anything in its counts."""
    sizes = [size for _, size, _ in scenario.counts.observed()] if scenario.counts else []
    return bool(sizes) and not min(sizes) / _FAR <= scenario.population <= max(sizes) * _FAR + 10


def for_own_counts(scenario: Scenario, earlier: Counts | None = None) -> Scenario:
    """Leave New Jersey's objective and cull behind when the counts are plainly of another flock.

    A flock that was only ever the last of the ``earlier`` counts follows the new ones.
    """
    if not (counts := scenario.counts):
        return scenario
    size, kind = counts.observed()[-1][1], "summer_total" if counts.with_goslings else "spring"
    nearby = _SOME_NEARBY if size < SMALL_FLOCK and scenario.model == "full" else 0
    if earlier and scenario.name == _MINE and scenario.population == earlier.observed()[-1][1]:
        same_kind = earlier.with_goslings == counts.with_goslings
        refill = scenario.refill or (nearby if scenario.population >= SMALL_FLOCK else 0)
        if scenario.current == _as_recorded(scenario.replace(counts=earlier)).current:
            scenario = _as_recorded(scenario)
        return with_count(scenario, size, None if same_kind else kind).replace(refill=refill)

    is_example = all(getattr(scenario, key) == x for key, x in DEFAULT_EXAMPLE.keys.items())
    needs_objective = any(plan.maintenance for plan in scenario.plans)
    if not is_example or needs_objective or not is_other_flock(scenario):
        return scenario
    mine = _as_recorded(scenario).replace(
        name=_MINE,
        objective=None,
        stay_below=False,
        refill=scenario.refill or nearby,
        refill_to=None,
    )
    return with_count(mine, size, kind)


def _as_recorded(scenario: Scenario) -> Scenario:
    """With the nest treatment and round-ups of its counts' last few years, and no others."""
    recent = recent_management(scenario)
    levers = {name: recent.get(name, 0) for name in ("nest_treatment", "cull")}
    return scenario.replace(current=scenario.to_dict()["current"] | levers)


def _spring_flock(scenario: Scenario) -> float:
    return find_start(scenario, scenario.current).size
