"""A scenario's single values as a flat list, for the report's appendix and the workbook."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from goosemodel.fields import Field
from goosemodel.scenario import parameters as p
from goosemodel.scenario.costs import Returning
from goosemodel.scenario.in_use import levers_shown, prices_shown
from goosemodel.scenario.keys import BY_KEY, USES
from goosemodel.scenario.levers import PRICES
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.linked.keys import ADULTS_MOVING, YOUNG_MOVING
from goosemodel.scenario.schema import Scenario

Path = tuple[str | int, ...]

EXTRA_COSTS, SITES = "Extra costs", "The sites"
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_LINKS = "Links between the sites"
_NOT_OF_A_TOTAL = ("population", "goslings", "population_range")
_OF_EVERY_SITE = ("preset", "population", "objective", "nest_reach")


@dataclass(frozen=True)
class Input:
    """One value of a scenario, with its place and its field."""

    section: str
    path: Path
    field: Field
    value: Any
    subject: str
    part: str = ""
    """Which of its subject's values this is, where there are several."""

    @property
    def key(self) -> str:
        """The place in a scenario file, as messages write it."""
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path)
        return "".join(steps).removeprefix(".")

    @property
    def label(self) -> str:
        """Its name in a list, such as "Adult survival, doubt"."""
        return f"{self.subject}, {self.part}" if self.part else self.subject


def inputs(scenario: Scenario, *, every: bool = False) -> list[Input]:
    """All but the levers, which are schedules. Unless ``every``, what is unused is left out."""
    keys = scenario.model_dump(mode="json", exclude={"program", "sites", "counts"})
    for key in () if every else PRICES.keys() - {price.key for price in prices_shown(scenario)}:
        del keys["costs"][key]
    unused = [] if every else list(_unused(scenario))
    found = [
        Input(use.section, path, field, value_at(keys, path), *names)
        for top, use in USES.items()
        if use.section
        for path, field, names in _within(top, keys[top])
        if top not in unused and path[-1] not in unused
    ]
    found += _extra_costs(scenario)
    if not scenario.sites:
        return found
    shared = {item.path: item.value for item in found}
    return [
        *(x for x in found if x.path[0] not in _NOT_OF_A_TOTAL),
        *_of_sites(scenario, shared, every),
    ]


def _unused(scenario: Scenario) -> Iterator[str]:
    """The keys that say nothing as they stand, and that another key or a page is the way to set."""
    if "relocation" not in levers_shown(scenario) and scenario.relocation_return == Returning():
        yield "relocation_return"
    if not scenario.stay_below:
        yield "stay_below"
    if site := scenario.site_model:
        yield "refill" if site.nearby is not None else "nearby"
        yield from (key for key in ("trend_year", "nests_year") if getattr(site, key) is None)


def _extra_costs(scenario: Scenario) -> Iterator[Input]:
    for index, plan in enumerate(scenario.plans):
        for at, cost in enumerate(plan.extra_costs or ()):
            subject = f"{cost.name or p.EXTRA_COST_NAME.label} in {plan.name}"
            for key, field in (("amount", p.EXTRA_COST_AMOUNT), ("when", p.EXTRA_COST_WHEN)):
                path = ("plans", index, "extra_costs", at, key)
                yield Input(EXTRA_COSTS, path, field, getattr(cost, key), subject, key)


def _of_sites(scenario: Scenario, shared: dict[Path, Any], every: bool) -> Iterator[Input]:
    """The links, and for each site its main values and any that differ from the ``shared`` ones."""
    for key in ("mixing", "site_correlation"):
        yield Input(_LINKS, (key,), BY_KEY[key], getattr(scenario, key), BY_KEY[key].label)
    for at, move in enumerate(scenario.movement):
        subject = f"Moving from {move.source} to {move.to}"
        for key, field in (("young", YOUNG_MOVING), ("adults", ADULTS_MOVING)):
            yield Input(_LINKS, ("movement", at, key), field, getattr(move, key), subject, key)
    for at, (site, flock) in enumerate(zip(scenario.sites, flocks(scenario), strict=True)):
        for item in inputs(flock, every=every):
            top = item.path[0]
            is_own = top in site.given() and top != "name"
            is_own = is_own and (every or item.value != shared.get(item.path))
            if top in _OF_EVERY_SITE or is_own:
                subject, path = f"{item.subject} at {site.name}", ("sites", at, *item.path)
                yield Input(SITES, path, item.field, item.value, subject, item.part)


def value_at(keys: Any, path: Path) -> Any:
    """The value that a path leads to, in a scenario's nested keys."""
    for step in path:
        keys = keys[step]
    return keys


def _within(top: str, value: Any) -> Iterator[tuple[Path, Field, tuple[str, ...]]]:
    if top == "rates":
        yield from _rates(value)
    elif top == "plans":
        for index in range(len(value)):
            yield (top, index, "name"), p.PLAN_NAME, (f"Name of the {_ORDINALS[index]} plan",)
    elif top == "relocation_return":
        yield from (((top, k), p.RETURNING[k], (p.RETURNING[k].label,)) for k in value)
    elif top == "population_range" and value:
        for end, part in enumerate(("lowest", "highest")):
            yield (top, end), p.POPULATION_RANGE, (p.POPULATION_RANGE.label, part)
    elif top == "start_ages" and isinstance(value, list):
        yield from _by_age((top,), p.AGE_SHARE, p.START_AGES.label)
    elif top == "juvenile_harvest_line":
        for key in value:
            yield (top, key), BY_KEY[key], ("Juvenile against adult harvest", key)
    elif top == "doubt_link" and value:
        pair = " and ".join(p.DOUBTED.options[value[end]].lower() for end in ("first", "second"))
        yield (top, "correlation"), p.DOUBT_CORRELATION, (f"Link between the doubts about {pair}",)
    elif isinstance(value, dict):
        yield from (((top, k), BY_KEY[k], (BY_KEY[k].label,)) for k in value if k in BY_KEY)
    elif top not in ("population_range", "doubt_link", "site_model"):
        yield (top,), BY_KEY[top], (BY_KEY[top].label,)


def _rates(rates: dict[str, Any]) -> Iterator[tuple[Path, Field, tuple[str, ...]]]:
    for name, field in p.RATES.items():
        sd, se = (p.SHARE_SD, p.SHARE_SE) if field.percent else (p.CLUTCH_SD, p.CLUTCH_SE)
        parts: dict[Path, tuple[Field, str]] = {
            ("mean",): (field, "average"),
            ("sd",): (sd, "yearly swing"),
            ("se",): (se, "doubt"),
        }
        if rates[name].get("includes"):
            parts["includes", "harvest"] = p.INCLUDED_HARVEST, "includes a harvest of"
            parts["includes", "cull"] = p.INCLUDED_CULL, "includes a cull of"
        for steps, (kind, part) in parts.items():
            yield ("rates", name, *steps), kind, (field.label, part)
    breeding = p.BREEDING_PROPENSITY
    yield from _by_age(("rates", "breeding_propensity"), breeding, breeding.label)


def _by_age(path: Path, field: Field, label: str) -> Iterator[tuple[Path, Field, tuple[str, ...]]]:
    for index, age in enumerate(p.AGE_CLASSES):
        yield (*path, index), field, (label, f"age {age}")
