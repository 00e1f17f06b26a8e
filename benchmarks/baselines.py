"""Plain NumPy forecasts, as anyone would first write them, to time the engine against."""

from typing import Any

import numpy as np

from goosemodel.scenario.presets import PRESETS

_PRESET = PRESETS["nj-urban"]
_NESTING = np.array(_PRESET.breeding_propensity)


def _beta(name: str, rng: np.random.Generator, runs: int) -> Any:
    rate = _PRESET.rates[name]
    size = rate.mean * (1 - rate.mean) / rate.variance - 1
    return rng.beta(rate.mean * size, (1 - rate.mean) * size, runs)


def _clutch(rng: np.random.Generator, runs: int) -> Any:
    clutch = _PRESET.rates["clutch_size"]
    sigma2 = np.log1p(clutch.variance / clutch.mean**2)
    return rng.lognormal(np.log(clutch.mean) - sigma2 / 2, np.sqrt(sigma2), runs)


def baseline(runs: int = 10_000, years: int = 10) -> object:
    """New Jersey's closed flock in fractions of a bird: no correlation, no eigenvalues."""
    levers, rng = _PRESET.current, np.random.default_rng(1)
    birds = np.full((6, runs), 80_833 / 6)
    totals = [birds.sum(axis=0)]
    for _ in range(years):
        nests = _NESTING @ birds / 2 * (1 - levers["nest_treatment"])
        goslings = nests * _clutch(rng, runs)
        for name in ("nest_success", "hatchability", "gosling_survival"):
            goslings = goslings * _beta(name, rng, runs)
        young = goslings * (1 - levers["cull"]) * (1 - levers["juvenile_harvest"])
        spared = (1 - levers["cull"]) * (1 - levers["adult_harvest"])
        old = birds * (spared * _beta("adult_survival", rng, runs))
        birds = np.vstack([young * _beta("juvenile_survival", rng, runs), old[:4], old[4] + old[5]])
        totals.append(birds.sum(axis=0))
    return np.percentile(totals, [2.5, 50, 97.5], axis=1)


def whole_bird_baseline(runs: int = 10_000, years: int = 10) -> object:
    """A park of 210 whole birds at a drifting level, by ``Generator.binomial``.

    It treats 60% of nests and culls 20%, and gives the ranges of the flock, nests and cull.
    """
    rng, shot = np.random.default_rng(1), _PRESET.current["adult_harvest"]
    nesting, brood, deaths, level = rng.lognormal(0, 0.2, (4, runs))
    refill, crowding = rng.beta(1, 2.3, (2, runs))
    birds, level = np.full((6, runs), 35), 210 * level
    figures = []
    for _ in range(years):
        nests = np.rint(rng.binomial(birds, _NESTING[:, None]).sum(axis=0) / 2 * nesting).astype(
            int
        )
        treated = rng.binomial(nests, 0.6)
        hatched = rng.binomial(nests - treated, _beta("nest_success", rng, runs))
        eggs = np.rint(hatched * _clutch(rng, runs) * brood).astype(int)
        fledging = _beta("hatchability", rng, runs) * _beta("gosling_survival", rng, runs)
        flock = np.vstack([rng.binomial(eggs, fledging), birds])
        culled = rng.binomial(flock, 0.2)
        survival = np.tile(1 - (1 - _beta("adult_survival", rng, runs)) * deaths, (7, 1)).clip(0)
        survival[0] = _beta("juvenile_survival", rng, runs)
        alive = rng.binomial(flock - culled, survival * (1 - shot))
        birds = np.vstack([alive[:5], alive[5] + alive[6]])
        level, geese = level * rng.lognormal(0, 0.12, runs), birds.sum(axis=0)
        birds = rng.binomial(birds, 1 - crowding * (geese - level).clip(0) / geese.clip(1))
        birds[2] += rng.binomial((level - geese).clip(0).astype(int), refill)
        figures += [birds.sum(axis=0), treated, culled.sum(axis=0)]
    return np.percentile(figures, [2.5, 50, 97.5], axis=1)
