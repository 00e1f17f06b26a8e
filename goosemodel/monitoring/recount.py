"""What a new count means for a scenario, whether it is typed, in a workbook, or from field data."""

import math
from typing import Any

from goosemodel.engine.start import find_start
from goosemodel.fields import MAX_BIRDS
from goosemodel.monitoring.history import recent_management
from goosemodel.scenario.examples import OWN_FLOCK, example_in, without_example
from goosemodel.scenario.history import Counts
from goosemodel.scenario.parameters import SMALL_FLOCK
from goosemodel.scenario.schema import Scenario

_FAR = 5
_SOME_NEARBY = 0.2


def with_count(
    scenario: Scenario, count: float, count_type: str | None = None, *, same_flock: bool = False
) -> Scenario:
    """The scenario with its count corrected, to one of ``count_type`` or else of the same kind.

    A count put over an example's is of the user's own flock, unless they say that it is the
    ``same_flock``. The flock before control stays where one is given, and otherwise follows.
    """
    if count != scenario.population and not same_flock:
        scenario = without_example(scenario)
    kind = count_type or scenario.count_type
    keys: dict[str, Any] = {"population": count, "count_type": kind}
    if kind != "summer_adults":
        keys["goslings"] = None
    if kind == "summer_total" and count == scenario.population:
        count = keys["population"] = min(count + (scenario.goslings or 0), MAX_BIRDS)
    # A level that only repeated the count is no spring flock once that count includes goslings.
    now_a_total = kind == "summer_total" != scenario.count_type
    if not scenario.refill or (now_a_total and scenario.refill_to == scenario.population):
        keys["refill_to"] = None
    keys["population_range"] = _range_around(scenario, count)

    was, now = _spring_flock(scenario), _spring_flock(scenario.replace(**keys))
    if (was < SMALL_FLOCK) != (now < SMALL_FLOCK) and scenario.model == "full":
        keys["whole_birds"] = now < SMALL_FLOCK
    if scenario.objective is not None and now < scenario.objective <= was:
        # A program that has worked has not thereby become a plan to breed geese.
        keys["stay_below"] = True
    return scenario.replace(**keys)


def _range_around(scenario: Scenario, count: float) -> tuple[float, ...] | None:
    """The count's range as it is, or scaled with a count that has left it."""
    if scenario.population_range is None:
        return None
    low, high = scenario.population_range
    if low <= count <= high:
        return low, high
    scale = count / scenario.population if scenario.population else 0
    return min(math.floor(low * scale), count), min(max(math.ceil(high * scale), count), MAX_BIRDS)


def is_other_flock(scenario: Scenario) -> bool:
    """Whether the scenario's flock is far larger or smaller than anything in its counts."""
    sizes = [size for _, size, _ in scenario.counts.observed()] if scenario.counts else []
    return bool(sizes) and not min(sizes) / _FAR <= scenario.population <= max(sizes) * _FAR + 10


def for_own_counts(scenario: Scenario, earlier: Counts | None = None) -> Scenario:
    """Make the last count the flock, where that was an example's or the ``earlier`` last."""
    if not (counts := scenario.counts):
        return scenario
    size, kind = counts.observed()[-1][1], "summer_total" if counts.with_goslings else "spring"
    nearby = _SOME_NEARBY if size < SMALL_FLOCK and scenario.model == "full" else 0
    if earlier and scenario.name == OWN_FLOCK and scenario.population == earlier.observed()[-1][1]:
        refill = scenario.refill or (nearby if scenario.population >= SMALL_FLOCK else 0)
        if scenario.current == _as_recorded(scenario.replace(counts=earlier)).current:
            scenario = _as_recorded(scenario)
        return with_count(scenario, size, kind).replace(refill=refill)
    if example_in(scenario) is None:
        return scenario
    mine = _as_recorded(without_example(scenario))
    return with_count(mine.replace(refill=mine.refill or nearby, refill_to=None), size, kind)


def _as_recorded(scenario: Scenario) -> Scenario:
    """With the nest treatment and round-ups of its counts' last few years, and no others."""
    recent = recent_management(scenario)
    levers = {name: recent.get(name, 0) for name in ("nest_treatment", "cull")}
    return scenario.replace(current=scenario.to_dict()["current"] | levers)


def _spring_flock(scenario: Scenario) -> float:
    return find_start(scenario, scenario.current).size
