"""A simulated collar study with known rates: the page's example, and the tests' yardstick."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product

import numpy as np

from goosemodel.estimation.days import MONTH

REGIONS = ("North refuge", "River farms", "City parks", "South refuge")


@dataclass(frozen=True)
class Truth:
    """A study's true rates. The defaults give about the size of one winter of Sheaffer (1993)."""

    birds: int = 1_200
    population: int = 14_000
    flocks: int = 120
    survival: float = 0.78
    retention: float = 0.9
    """These two are for a year."""
    at_home: float = 0.88
    flock_found: float = 0.3
    leg_read: float = 0.02
    """These three are for a week."""
    family_sizes: tuple[int, ...] = (1, 2, 2, 3)
    seed: int = 1


def tables(truth: Truth) -> tuple[bytes, bytes]:
    """Simulate a log and flock counts, as CSV. Birds are marked in July, and seen in winter."""
    rng = np.random.Generator(np.random.SFC64(truth.seed))
    family_sizes = rng.choice(truth.family_sizes, truth.birds)
    family = np.repeat(np.arange(truth.birds), family_sizes)[: truth.birds]
    families, per_region = family[-1] + 1, truth.flocks // len(REGIONS)
    home, cohort = rng.integers(len(REGIONS), size=families), rng.integers(2, size=families)[family]
    marked_on = [date(2022 + year, 7, 20) for year in range(2)]
    marked = np.array([day.toordinal() for day in marked_on])[cohort]
    dies, drops = (
        marked + 12 * MONTH * rng.exponential(size=truth.birds) / max(-np.log(rate), 1e-9)
        for rate in (truth.survival, truth.retention)
    )
    birds = [f"R{at:05},{'FM'[at % 2]},{marked_on[x]}" for at, x in enumerate(cohort)]
    title = "Simulated collar study (not real data)"
    log = [title, "Bird,Sex,Date marked,Date,Region,Flock,Read by,Second mark seen"]
    log += [f"{bird},{bird[-10:]},,,marking," for bird in birds]
    flocks = [title, "Date,Region,Flock,Flock size"]

    for year, week in product(range(2), range(21)):
        day = date(2022 + year, 11, 2) + timedelta(weeks=week)
        alive = (marked < day.toordinal()) & (day.toordinal() < dies)
        collared = alive & (day.toordinal() < drops)
        away = (home + rng.integers(1, len(REGIONS), families)) % len(REGIONS)
        region = np.where(rng.random(families) < truth.at_home, home, away)
        flock = (region * per_region + rng.integers(per_region, size=families))[family]
        sizes = rng.multinomial(
            truth.population - collared.sum(), [1 / truth.flocks] * truth.flocks
        )
        sizes += np.bincount(flock[collared], minlength=truth.flocks)
        seen = rng.random(truth.flocks) < truth.flock_found
        where = {at: f"{day},{REGIONS[at // per_region]},F{at + 1}" for at in np.flatnonzero(seen)}
        flocks += [f"{text},{sizes[at]}" for at, text in where.items()]
        log += [
            f"{birds[at]},{where[flock[at]]},collar,"
            for at in np.flatnonzero(collared & seen[flock])
        ]
        checked = np.flatnonzero(alive & (rng.random(truth.birds) < truth.leg_read))
        log += [f"{birds[at]},{day},,,leg band,{'yes' if collared[at] else 'no'}" for at in checked]
    return "\n".join(log).encode(), "\n".join(flocks).encode()
