"""New Jersey's urban and rural geese, with the source of each number."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from goosemodel.scenario import parameters
from goosemodel.scenario.levels import LEVEL_RATE
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.spread import assumed_sd

DEFAULT_PRESET = "nj-urban"
NEW_JERSEY_POPULATION = 80_833
"""The 2012 spring survey (Beston et al. 2016)."""
NEW_JERSEY_OBJECTIVE = 41_000
"""The state's objective (Atlantic Flyway Council 2011, cited by Beston et al. 2016)."""

_TABLE_1 = "Beston et al. (2016), Table 1, from "
_BANDING = _TABLE_1 + "New Jersey banding (Beston et al. 2014), with harvest and cull taken out."
_NESTS = _TABLE_1 + "New Jersey nests (Guerena 2012)."
BREEDING_SOURCE = _TABLE_1 + "Missouri geese (Coluccy et al. 2004)."
CURRENT_SOURCE = (
    "Inferred. Beston et al. (2016) do not print New Jersey's 2008–2011 management; these are the "
    "levels that give back their Table 2."
)
LINE_SOURCE = (
    "An assumption: the line through zero and the preset's two harvest rates. Beston et al. (2016) "
    "plot theirs but do not print it."
)
REFILL_SOURCE = (
    "Assumptions, from excerpts of reports. Twin Cities sites that trapped 98% of their geese each "
    "year were only 60% lower after five years, and New York City sites that removed 89% were 51% "
    "lower a year on: both fit a refill near 40%. In Clarkstown, New York, geese were removed "
    "from some sites only, and the whole town's count was lower for three years."
)
CORRELATION_SOURCE = (
    "An assumption. Beston et al. (2016) used an observed value but do not print it. We chose the "
    "round value 0.5 because it gives ranges about as wide as theirs, so that agreement is no test."
)


@dataclass(frozen=True)
class PublishedRate:
    """A vital rate's mean and its variance between years, as a paper prints them."""

    mean: float
    variance: float
    source: str

    @property
    def sd(self) -> float:
        """The yearly swing: the standard deviation between years."""
        return math.sqrt(self.variance)


@dataclass(frozen=True)
class Preset:
    """A kind of flock: its vital rates, and the share that each lever takes today."""

    rates: Mapping[str, PublishedRate]
    current: Mapping[str, float]
    breeding_propensity: tuple[float, ...] = (0.039, 0.336, 0.71, 0.93, 0.975, 1.0)

    @property
    def line(self) -> dict[str, float]:
        """The harvest line through zero and the preset's two harvest rates."""
        slope = self.current["juvenile_harvest"] / self.current["adult_harvest"]
        return {"slope": slope, "intercept": 0}

    def assumed_sd(self, name: str, mean: float, spared: float = 1) -> float:
        """The yearly swing to assume for a rate with this mean, in proportion to the preset's.

        ``spared`` is the share that harvest and cull left, where the mean includes them.
        """
        rate, is_share = self.rates[name], parameters.RATES[name].percent
        own = min(mean / spared, 1) if is_share else mean
        return assumed_sd(own, rate.mean, rate.sd, is_share=is_share) * spared


_SHARED_RATES = {
    "nest_success": PublishedRate(0.655, 0.014, _NESTS),
    "clutch_size": PublishedRate(4.699, 0.262, _NESTS),
    "hatchability": PublishedRate(0.858, 0.002, _NESTS),
}
_SHARED_LEVERS = {"nest_treatment": 0.015, "cull": 0.0369}
_GOSLINGS = _TABLE_1 + "New Jersey (Guerena 2012) averaged with "

PRESETS = {
    "nj-urban": Preset(
        rates={
            "adult_survival": PublishedRate(0.758, 0.011, _BANDING),
            "juvenile_survival": PublishedRate(0.853, 0.019, _BANDING),
            "gosling_survival": PublishedRate(
                0.667, 0.033, _GOSLINGS + "urban Connecticut (Conover 1998)."
            ),
            **_SHARED_RATES,
        },
        current={**_SHARED_LEVERS, "adult_harvest": 0.0252, "juvenile_harvest": 0.0135},
    ),
    "nj-rural": Preset(
        rates={
            "adult_survival": PublishedRate(0.786, 0.013, _BANDING),
            "juvenile_survival": PublishedRate(0.736, 0.018, _BANDING),
            "gosling_survival": PublishedRate(
                0.434, 0.007, _GOSLINGS + "rural Pennsylvania (Jacobs and Dunn 2004)."
            ),
            **_SHARED_RATES,
        },
        current={**_SHARED_LEVERS, "adult_harvest": 0.0548, "juvenile_harvest": 0.0870},
    ),
}


def fill_from_preset(given: Mapping[str, Any]) -> dict[str, Any]:
    """Complete a short scenario. Whatever is malformed passes through for the schema to name."""
    preset = PRESETS[parameters.PRESET.match(given.get("preset")) or DEFAULT_PRESET]
    filled = dict(given)

    rates = given.get("rates", {})
    if isinstance(rates, Mapping):
        filled["rates"] = {
            "breeding_propensity": preset.breeding_propensity,
            **rates,
            **{key: _fill_rate(preset, key, rates.get(key, {})) for key in preset.rates},
        }

    current = given.get("current", {})
    if isinstance(current, Mapping):
        on_line = {"juvenile_harvest": None} if "adult_harvest" in current else {}
        # A real flock has no paid work but what it lists.
        is_real = given.get("site_model") is not None
        usual = {k: x for k, x in preset.current.items() if not (is_real and k in PAID_LEVERS)}
        filled["current"] = {**usual, **on_line, **current}

    line = given.get("juvenile_harvest_line", {})
    if isinstance(line, Mapping):
        filled["juvenile_harvest_line"] = {**preset.line, **line}
    return filled


def _fill_rate(preset: Preset, name: str, given: object) -> dict[str, Any]:
    rate: dict[str, Any] = dict(given) if isinstance(given, Mapping) else {"mean": given}
    mean = rate.setdefault("mean", preset.rates[name].mean)
    includes = rate.get("includes")
    removals = list(includes.values()) if isinstance(includes, Mapping) else []
    usable = parameters.RATES[name].accepts(mean) and all(
        LEVEL_RATE.accepts(share) and share < 1 for share in removals
    )
    spared = math.prod(1 - share for share in removals) if usable else 0
    rate.setdefault("sd", preset.assumed_sd(name, mean, spared) if spared else 0)
    return rate
