"""The yearly model: all runs stepped together from one spring to the next."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arrays import Array
from goosemodel.engine.model import Model, juvenile_harvest
from goosemodel.engine.weather import Weather
from goosemodel.scenario.levers import in_year


@dataclass(frozen=True)
class Year:
    """What happened between two springs, in birds of both sexes, with a value for each run."""

    spring: Array
    nests: Array
    nests_treated: Array
    goslings: Array
    culled: Array
    shot: Array
    next_spring: Array


def project(model: Model, weather: Weather) -> Iterator[Year]:
    """Yield each year in turn, so that callers keep only what they need of it."""
    pairs_per_bird = np.array(model.breeding_propensity) / 2
    spring = np.full(weather.runs, float(model.scenario.population))
    birds = model.start_ages[:, np.newaxis] * spring

    for year in range(weather.years):
        rates = weather.in_year(year)
        shares = {
            name: weather.lever(name, in_year(lever, year), year)
            for name, lever in model.levers.named().items()
        }
        if "juvenile_harvest" not in shares:
            line = model.scenario.juvenile_harvest_line
            shares["juvenile_harvest"] = juvenile_harvest(line, shares["adult_harvest"])

        nests = np.einsum("a,ar->r", pairs_per_bird, birds)
        treated = nests * shares["nest_treatment"]
        goslings = (nests - treated) * rates["nest_success"] * rates["clutch_size"]
        goslings *= rates["hatchability"] * rates["gosling_survival"]

        adults, young = spring * (1 - shares["cull"]), goslings * (1 - shares["cull"])
        culled = (spring + goslings) * shares["cull"]
        shot = adults * shares["adult_harvest"] + young * shares["juvenile_harvest"]

        birds *= (1 - shares["cull"]) * (1 - shares["adult_harvest"]) * rates["adult_survival"]
        birds[-1] += birds[-2]
        birds[1:-1] = birds[:-2]
        birds[0] = young * (1 - shares["juvenile_harvest"]) * rates["juvenile_survival"]

        next_spring = birds.sum(axis=0)
        yield Year(spring, nests, treated, goslings, culled, shot, next_spring)
        spring = next_spring
