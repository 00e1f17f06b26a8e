"""What the yearly step needs to know of a site: its flock's settings, and each run's traits."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from goosemodel.runs.arrays import Array, PerRun
from goosemodel.scenario.costs import Returning
from goosemodel.scenario.management import HarvestLine
from goosemodel.scenario.parameters import RATES


@dataclass(frozen=True)
class Flock:
    """How a site's geese breed, and who moves in. A value in doubt has a draw for each run."""

    breeding_propensity: tuple[float, ...]
    """The share of each age class that nests."""
    nest_reach: PerRun
    """The share of nests that can be treated."""
    harvest_line: HarvestLine
    returning: Returning
    arrival_ages: Array | None = None
    """The share of newcomers in each age class, as ``[age, 1]``. ``None`` closes the flock."""
    immigrants: PerRun = 0
    """Geese that move in each year, whether or not places are empty."""
    refill: PerRun = 0
    """The share of the empty places that neighbours take each year."""
    capacity: PerRun | None = None
    """The largest spring flock, or ``None`` for no limit."""
    has_room: bool = False
    """Whether the site model's level rises with a flock that passes it."""


def on_line(line: HarvestLine, adult_harvest: PerRun) -> Array:
    """The share of young birds shot when this share of adults is, kept from 0 to 1."""
    return np.asarray(np.clip(line.intercept + line.slope * adult_harvest, 0.0, 1.0))


@dataclass(frozen=True)
class Traits:
    """A value for each run of each lasting unknown. ``scenario.site.Unknowns`` defines them."""

    refill: Array
    crowding: Array
    nesting: Array
    brood: Array
    mortality: Array
    swing: Array
    count_error: Array
    averages: Mapping[str, float]
    """The scenario's vital rates, about which the years swing."""

    def applied_to(self, rates: Mapping[str, PerRun]) -> dict[str, PerRun]:
        """The rates as they are at this site in each run."""
        swung = {
            name: (mean + self.swing * (rates[name] - mean)).clip(0, RATES[name].high)
            for name, mean in self.averages.items()
        }
        return at_site({**rates, **swung}, vars(self))

    def counts_of(self, flock: Array, errors: Array) -> Array:
        """The whole geese that a count finds in each run, given its standardised error there."""
        factor = np.exp((self.count_error * errors).clip(-5, 5))
        return np.asarray(np.rint((flock + 1) * factor - 1).clip(0) * (flock > 0))


def at_site(rates: Mapping[str, PerRun], traits: Mapping[str, PerRun]) -> dict[str, PerRun]:
    """The rates with the site's adult survival, and its factors ``nesting`` and ``brood``."""
    survival = np.maximum(1 - (1 - rates["adult_survival"]) * traits["mortality"], 0)
    factors = {name: traits[name] for name in ("nesting", "brood")}
    return {**rates, **factors, "adult_survival": survival}
