"""Scenarios to start from. The park and the city are made up."""

from dataclasses import dataclass
from typing import Any

from goosemodel.scenario.edits import with_population
from goosemodel.scenario.history import Counts
from goosemodel.scenario.parameters import SMALL_FLOCK
from goosemodel.scenario.presets import NEW_JERSEY_OBJECTIVE, NEW_JERSEY_POPULATION
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    keys: dict[str, Any]

    def scenario(self) -> Scenario:
        # With no fixed level to refill to, a count typed over the example's brings its own.
        return Scenario(**self.keys, refill_to=None)


_NEW_JERSEY = {"population": NEW_JERSEY_POPULATION, "objective": NEW_JERSEY_OBJECTIVE}

EXAMPLES = {
    "town-park": Example(
        "A town park",
        "Made up: 120 adults and 45 goslings in June, with some geese nearby. No cull or nest "
        "treatment; hunters take 2.5% of adults a year, as for New Jersey's urban geese.",
        {
            "name": "Town park",
            "population": 120,
            "count_type": "summer_adults",
            "goslings": 45,
            "objective": 60,
            "refill": 0.2,
            "whole_birds": True,
            "current": {"nest_treatment": 0, "cull": 0},
        },
    ),
    "city": Example(
        "A city",
        "Made up: 1,500 geese in spring, with some nearby, and 100 nests oiled a year out of the "
        "70% within reach. No cull; hunters take 2.5% of adults a year.",
        {
            "name": "City",
            "population": 1500,
            "objective": 750,
            "refill": 0.2,
            "nest_reach": 0.7,
            "current": {"nest_treatment": {"count": 100}, "cull": 0},
        },
    ),
    "new-jersey-urban": Example(
        "New Jersey, urban rates",
        "The state's 80,833 geese and its objective of 41,000, as in Beston et al. (2016).",
        {"name": "New Jersey", **_NEW_JERSEY},
    ),
    "new-jersey-rural": Example(
        "New Jersey, rural rates",
        "The same population, breeding and hunted as the state's rural geese are.",
        {"name": "New Jersey", "preset": "nj-rural", **_NEW_JERSEY},
    ),
}
DEFAULT_EXAMPLE = EXAMPLES["new-jersey-urban"]

_FAR = 5
_MINE = "My flock"


def is_other_flock(scenario: Scenario) -> bool:
    """Whether the scenario's flock is far larger or smaller than anything in its counts."""
    sizes = [size for _, size, _ in scenario.counts.observed()] if scenario.counts else []
    return bool(sizes) and not min(sizes) / _FAR <= scenario.population <= max(sizes) * _FAR + 10


def for_own_counts(scenario: Scenario, earlier: Counts | None = None) -> Scenario:
    """Leave New Jersey's objective and cull behind when the counts are plainly of another flock.

    A flock that was only ever the last of the ``earlier`` counts follows the new ones.
    """
    if scenario.counts and earlier and scenario.name == _MINE:
        was, now = (counts.observed()[-1][1] for counts in (earlier, scenario.counts))
        if scenario.population == was:
            refill = scenario.refill or 0.2 * (now < SMALL_FLOCK <= was)
            return with_population(scenario, now).replace(refill=refill)
    is_example = all(getattr(scenario, key) == x for key, x in DEFAULT_EXAMPLE.keys.items())
    if not (is_example and scenario.counts and is_other_flock(scenario)):
        return scenario
    size = scenario.counts.observed()[-1][1]
    return with_population(scenario, size).replace(
        name=_MINE,
        objective=None,
        stay_below=False,
        count_type="summer_total" if scenario.counts.with_goslings else "spring",
        goslings=None,
        refill=scenario.refill or (0.2 if size < SMALL_FLOCK else 0),
        refill_to=None,
        current=scenario.to_dict()["current"] | {"nest_treatment": 0, "cull": 0},
    )
