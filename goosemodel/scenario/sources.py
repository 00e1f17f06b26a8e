"""Where each input came from, and how far it is a fact."""

from typing import NamedTuple

from goosemodel.scenario import presets
from goosemodel.scenario.costs import Returning
from goosemodel.scenario.edits import swing_is_assumed
from goosemodel.scenario.history import SIMULATED, SNOW_GEESE
from goosemodel.scenario.inputs import Path
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS, PRICES, TAKING
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.parameters import RATES
from goosemodel.scenario.schema import Scenario

ENTERED, PUBLISHED, INFERRED, FITTED = "Entered", "Published", "Inferred", "Fitted"
ASSUMPTION, PLACEHOLDER, SETTING = "Assumption", "Placeholder", "Setting"

_FACTS = ("population", "count_type", "goslings", "population_range", "objective", "budget")
_ASSUMED = {
    "preset": "This flock is taken to breed and survive as New Jersey's geese of that type do.",
    "refill": presets.REFILL_SOURCE,
    "refill_to": "The size that neighbours refill the site towards. Empty is the starting flock.",
    "immigrants": "Rarely measured; the author's judgement.",
    "capacity": "Empty sets no limit to the flock.",
    "nest_reach": "The author's judgement of the site.",
    "start_ages": "The ages of the flock were not counted.",
}


class Source(NamedTuple):
    """The kind of an input, such as published or assumed, and a sentence on its origin."""

    kind: str
    text: str


OWN = Source(ENTERED, "Entered by the author.")
_JUDGED = Source(ASSUMPTION, "Not measured for this flock.")


def source(scenario: Scenario, path: Path) -> Source:
    """The source of the input at ``path``, which may also be ``("current", lever)``.

    A rate's spreads share its source.
    """
    top, inner = str(path[0]), str(path[1]) if len(path) > 1 else ""
    if top == "sites":
        return source(flocks(scenario)[int(path[1])], path[2:])
    if top in ("mixing", "movement", "site_correlation"):
        return Source(ASSUMPTION, "No source gives how these sites' geese and years are linked.")
    preset = scenario.of_preset()
    if fitted := _fitted(scenario, top, inner):
        return Source(FITTED, fitted)
    if top == "site_model":
        return (
            Source(SETTING, "")
            if inner in ("plans_from", "trend_year", "nests_year")
            else Source(ASSUMPTION, "The author's judgement of the site.")
        )
    if top == "current" and scenario.today.of(inner) != scenario.current.complete().of(inner):
        return Source(FITTED, "The recent average in the table of counts.")
    if top in ("counts", "doubt_link") or top.endswith("_se"):
        return Source(SETTING, "")
    if top == "rates":
        return _of_rate(scenario, preset, inner)
    if top == "current" and inner not in TAKING:
        return Source(ASSUMPTION, LEVERS[inner].evidence)
    if top == "current":
        inferred = bool(preset.current.of(inner))
        same = inferred and scenario.current.of(inner) == preset.current.of(inner)
        if inner in PAID_LEVERS and not scenario.current.of(inner):
            return Source(ASSUMPTION, "None is given.")
        if not scenario.so_far.of(inner):
            return Source(ASSUMPTION, "It follows the adult harvest along a straight line.")
        return Source(INFERRED, presets.CURRENT_SOURCE) if same else OWN
    if top == "costs" and inner in PRICES:
        if not scenario.costs.is_placeholder(PRICES[inner]):
            return Source(ENTERED, "A price entered by the author.")
        pricing = next(x for x in PAID_LEVERS.values() if PRICES[inner] in x.prices)
        is_reported = scenario.costs.is_reported(PRICES[inner])
        return Source(PLACEHOLDER, pricing.reported_source if is_reported else pricing.source)
    if top == "relocation_return":
        same = getattr(scenario.relocation_return, inner) == getattr(Returning(), inner)
        return Source(PUBLISHED, LEVERS["relocation"].evidence) if same else _JUDGED
    if top == "nuisance":
        return OWN if inner == "cleanup_cost" else _JUDGED
    if "extra_costs" in path:
        return OWN
    if top in ("survival_correlation", "juvenile_harvest_line"):
        text = presets.LINE_SOURCE if inner else presets.CORRELATION_SOURCE
        same = getattr(scenario, top) == getattr(preset, top)
        return Source(ASSUMPTION, text if same else "The author's own.")
    if top == "start_ages" and inner:
        return OWN
    if top in _ASSUMED:
        return Source(ASSUMPTION, _ASSUMED[top])
    new_jersey = (presets.NEW_JERSEY_POPULATION, presets.NEW_JERSEY_OBJECTIVE)
    if top in ("population", "objective") and getattr(scenario, top) in new_jersey:
        return Source(PUBLISHED, "New Jersey in 2012, as given by Beston et al. (2016).")
    return OWN if top in _FACTS else Source(SETTING, "")


def is_fitted(scenario: Scenario, key: str) -> bool:
    """Whether a top-level key still has the value that was fitted to data."""
    return _fitted(scenario, key, "") is not None


def _fitted(scenario: Scenario, top: str, inner: str) -> str | None:
    key = inner if top in ("rates", "current") else top.removesuffix("_se").removesuffix("_range")
    value = getattr(getattr(scenario, top) if top in ("rates", "current") else scenario, key, None)
    if top == "current" and value:
        value = next(iter(dict(value[0]).values()))
    value = getattr(value, "mean", value)
    return next((x.source for x in scenario.fitted if (x.key, x.value) == (key, value)), None)


def _of_rate(scenario: Scenario, preset: Scenario, name: str) -> Source:
    rate, published = getattr(scenario.rates, name), presets.PRESETS[scenario.preset]
    if name == "breeding_propensity":
        same = rate == preset.rates.breeding_propensity
        return Source(PUBLISHED, presets.BREEDING_SOURCE) if same else OWN
    if rate == getattr(preset.rates, name):
        return Source(PUBLISHED, published.rates[name].source)
    if swing_is_assumed(scenario, name):
        return Source(ENTERED, f"{OWN.text} The swing is assumed, in proportion to the preset's.")
    return OWN


def example_data(scenario: Scenario) -> str | None:
    """A warning if any value in use was fitted to one of the app's examples."""
    tops = dict.fromkeys(RATES, "rates") | dict.fromkeys(LEVERS, "current")
    places = ((tops[x.key], x.key) if x.key in tops else (x.key, "") for x in scenario.fitted)
    texts = [text for place in places if (text := _fitted(scenario, *place))]
    for name, what in ((SIMULATED, "simulated data"), (SNOW_GEESE, "snow geese")):
        if any(name in text for text in texts):
            return f"Some inputs come from the app's example of {what}, not from this flock."
    return None
