"""Scenarios to start from. The park and the cities are made up."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from goosemodel.scenario.edits import changed_rates, with_count
from goosemodel.scenario.history import coming_season
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.presets import NEW_JERSEY_OBJECTIVE, NEW_JERSEY_POPULATION
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Example:
    """A scenario's keys, with the title and description that the page offers it under."""

    title: str
    description: str
    keys: dict[str, Any]

    def scenario(self) -> Scenario:
        """The example as a checked scenario."""
        return Scenario(**self.keys)

    def in_the_app(self) -> Scenario:
        """The same, with New Jersey's count in the year that it was made, and not in this one."""
        scenario = self.scenario()
        return scenario.replace(start_year=_PAPERS_YEAR) if is_papers(scenario) else scenario


_THE_STATE, _PAPERS_YEAR = "New Jersey", 2012
_PAPERS_NAME = f"{_THE_STATE} in {_PAPERS_YEAR}"
_NEW_JERSEY = {
    "name": _PAPERS_NAME,
    "model": "full",
    "population": NEW_JERSEY_POPULATION,
    "objective": NEW_JERSEY_OBJECTIVE,
}

_NO_KILLING = {"methods": ["nest_treatment"]}
_PARKS = [
    {"name": "Riverside", "population": 420, "nest_reach": 0.6},
    {"name": "Mill Pond", "population": 260, "nest_reach": 0.9, "objective": 100},
    {"name": "Golf course", "population": 210, "nest_reach": 0.8},
    {"name": "Reservoir", "population": 180, "nest_reach": 0.3, "preset": "nj-rural"},
    {"name": "Civic lake", "population": 140, "objective": 50, **_NO_KILLING},
    {"name": "Sports fields", "population": 90, "nest_reach": 0.5},
    {"name": "Cemetery", "population": 60, **_NO_KILLING},
    {"name": "Marsh reserve", "population": 40, "nest_reach": 0.2, "methods": []},
]
_SURVEY = "the state's survey (New Jersey Division of Fish and Wildlife, 2018)"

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
            "current": {"nest_treatment": {"count": 100}},
        },
    ),
    "new-jersey-urban": Example(
        "New Jersey, urban rates",
        "The state's 80,833 geese of 2012 and its objective of 41,000, as in Beston et al. (2016).",
        _NEW_JERSEY,
    ),
    "new-jersey-rural": Example(
        "New Jersey, rural rates",
        "The same population, breeding and hunted as the state's rural geese are.",
        {"preset": "nj-rural", **_NEW_JERSEY},
    ),
    "new-jersey-linked": Example(
        "New Jersey, urban and rural",
        "The state's 2012 count as two linked flocks, beside its 2018 survey. The even split and "
        "the movement between them are assumed.",
        {
            "name": "New Jersey, with an assumed split",
            "objective": NEW_JERSEY_OBJECTIVE,
            "model": "full",
            "start_year": 2012,
            "sites": [
                {
                    "name": f"{kind} (assumed half)",
                    "preset": x,
                    "population": NEW_JERSEY_POPULATION / 2,
                }
                for kind, x in (("Urban", "nj-urban"), ("Rural", "nj-rural"))
            ],
            "movement": [
                {
                    "from": f"{a} (assumed half)",
                    "to": f"{b} (assumed half)",
                    "young": 0.1,
                    "adults": 0.02,
                }
                for a, b in (("Urban", "Rural"), ("Rural", "Urban"))
            ],
            "counts": {"source": _SURVEY, "rows": [{"year": 2018, "count": 67_926}]},
        },
    ),
    "eight-parks": Example(
        "A city of eight parks",
        "Simulated: 1,400 adults at eight sites that allow different methods, with one budget.",
        {
            "name": "Simulated city of eight parks",
            "objective": 900,
            "count_type": "summer_adults",
            "budget": 15_000,
            "refill": 0.1,
            "runs": 2000,
            "mixing": "some",
            "sites": _PARKS,
        },
    ),
}
DEFAULT_EXAMPLE = EXAMPLES["new-jersey-urban"]
OWN_FLOCK = "My flock"

_OF_THE_EXAMPLE = {
    "name": OWN_FLOCK,
    "objective": None,
    "grow_to": None,
    "goslings": None,
    "nest_reach": 1,
}
"""What belongs to an example's flock alone, and what takes its place."""


PAPERS_CAVEAT = (
    "It is from Beston et al. (2016), and is not a forecast for the state. It gives one kind "
    "of "
    "rates to geese that were partly urban and partly rural, and by 2018 the state's survey had "
    "fallen to 67,926."
)


def is_papers(scenario: Scenario) -> bool:
    """Whether this is still the paper's flock, rates and model, whatever plans have been tried."""
    is_untouched = scenario.population == NEW_JERSEY_POPULATION and not scenario.counts
    is_papers_model = not (scenario.site_model or scenario.sites or changed_rates(scenario))
    return is_untouched and is_papers_model and scenario.name.startswith(_PAPERS_NAME)


def example_in(scenario: Scenario) -> Scenario | None:
    """The example whose flock the scenario still describes, whatever plans have been tried."""
    if scenario.program and scenario.counts:
        return None
    for example in EXAMPLES.values():
        keys = example.keys
        if scenario.sites or "sites" in keys:
            names = {site["name"] for site in keys.get("sites", ())}
            if scenario.name == keys["name"] and names & {site.name for site in scenario.sites}:
                return example.scenario()
            continue
        if scenario.population not in (size := keys["population"], size + keys.get("goslings", 0)):
            continue
        # A real pond may have as many geese as a made-up one, but not as many as New Jersey.
        others = [key for key in keys if key not in ("name", "current", "refill", "model")]
        alike = all(getattr(scenario, key) == keys[key] for key in others)
        if alike or scenario.name == keys["name"] or scenario.population == NEW_JERSEY_POPULATION:
            return example.scenario()
    return None


def no_longer_papers(scenario: Scenario) -> Scenario:
    """Drop the name and date of the paper's example, for a newer count of New Jersey."""
    if not scenario.name.startswith(_PAPERS_NAME):
        return scenario
    year = (
        coming_season(date.today()) if scenario.start_year == _PAPERS_YEAR else scenario.start_year
    )
    return scenario.replace(name=_THE_STATE, start_year=year)


def without_example(scenario: Scenario) -> Scenario:
    """Drop an example's name, date, objective, management and adopted plans. Other changes stay.

    An example of linked sites is left as it is, until other sites take the place of its own.
    """
    example = example_in(scenario)
    if example is None or scenario.sites:
        return scenario
    keys = {k: x for k, x in _OF_THE_EXAMPLE.items() if getattr(scenario, k) == getattr(example, k)}
    scenario = no_longer_papers(scenario)
    if scenario.name == _THE_STATE and example.name == _PAPERS_NAME:
        keys["name"] = OWN_FLOCK
    if any(plan.maintenance for plan in scenario.plans):
        keys.pop("objective", None)
    if "objective" not in keys:
        keys.pop("grow_to", None)
    lingering = (x for x in PAID_LEVERS if scenario.current.of(x) == example.current.of(x))
    current = scenario.current.with_levers(dict.fromkeys(lingering))
    return scenario.replace(**keys, current=current, program=None)


def with_own_count(scenario: Scenario, count: float, count_type: str | None = None) -> Scenario:
    """Take a count. One that is put over an example's is of the user's own flock."""
    return with_count(
        scenario if count == scenario.population else without_example(scenario), count, count_type
    )
