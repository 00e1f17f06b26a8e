"""How many recovered bands are reported, from bands that offer a reward (Alisauskas et al. 2011).

A band is recovered in a season with probability ``harvest * reporting``. Reporting is logit-linear
in the reward, and bands worth $100 or more are all reported.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from goosemodel.errors import InputError, Problem
from goosemodel.estimation.bands.data import RewardCohort
from goosemodel.estimation.fitting.average import average
from goosemodel.estimation.fitting.fitter import Kind, Study
from goosemodel.estimation.fitting.likelihood import Builder
from goosemodel.estimation.fitting.rates import Rate, flag_warnings
from goosemodel.estimation.fitting.selection import Ranked, select
from goosemodel.estimation.fitting.terms import Variable

SURE_REWARD = 100
SEASONS = ("regular", "outside")


@dataclass(frozen=True)
class SeasonRate(Rate):
    """A population's reporting or harvest rate, in the regular season or outside it."""

    population: str
    season: str


@dataclass(frozen=True)
class Rewards:
    """Model-averaged rates from reward bands. Reporting is of a band with no reward."""

    overall: Rate
    """The reporting rate in the regular season, with populations weighted by birds banded."""
    reporting: tuple[SeasonRate, ...]
    harvest: tuple[SeasonRate, ...]
    models: tuple[Ranked, ...]
    warnings: tuple[str, ...]


def fit_rewards(cohorts: Sequence[RewardCohort], band_loss: float = 0) -> Rewards:
    """Estimate reporting and harvest rates from the direct recoveries of reward bands.

    ``band_loss`` is the share of reward bands that fall off before their first season.
    """
    if not 0 <= band_loss <= 0.5:
        raise InputError(Problem("Give a share from 0 to 0.5.", label="Band loss"))
    rewards = {cohort.reward for cohort in cohorts}
    if 0 not in rewards or max(rewards) < SURE_REWARD:
        raise InputError(
            f"A reporting rate needs bands with a reward of 0 and of ${SURE_REWARD} or more. Add "
            "the rows that are missing."
        )
    build = Builder()
    for cohort in cohorts:
        build.cohort(cohort.banded)
        for season, seen in zip(SEASONS, cohort.recovered, strict=False):
            rates = [build.rate("harvest", cohort.population, season, 0)]
            if cohort.reward < SURE_REWARD:
                rates.append(build.rate("reporting", cohort.population, season, cohort.reward))
            retained = 1 - band_loss if cohort.reward > 0 else 1
            build.cell(seen, dict.fromkeys(rates, 1), factor=retained)

    keys, kinds = list(build.rates), {}
    for name, start in (("reporting", 0.7), ("harvest", 0.05)):
        numbers = [at for at, key in enumerate(keys) if key[0] == name]
        _, populations, seasons, reward = zip(*(keys[at] for at in numbers), strict=True)
        variables = {"population": Variable(populations), "season": Variable(seasons)}
        kinds[name] = Kind(np.array(numbers), variables | {"reward": Variable(reward, True)}, start)
    data = build.build()
    selection = select(Study(data, kinds, float(data.released.sum())), _candidates(cohorts))

    def rows(name: str) -> tuple[SeasonRate, ...]:
        pairs = zip(kinds[name].rates, selection.rates(name), strict=True)
        return tuple(
            SeasonRate(*vars(rate).values(), *keys[at][1:3])
            for at, rate in pairs
            if not keys[at][3]
        )

    plain = [x for x in cohorts if not x.reward]
    numbers = [build.rate("reporting", x.population, SEASONS[0], 0) for x in plain]
    return Rewards(
        average(selection, numbers, np.array([x.banded for x in plain])),
        rows("reporting"),
        rows("harvest"),
        selection.table,
        (*selection.warnings(), *flag_warnings(rows("reporting"), "reporting rates")),
    )


def _candidates(cohorts: Sequence[RewardCohort]) -> list[dict[str, str]]:
    season = ["season"] if len(cohorts[0].recovered) > 1 else []
    population = ["population"] if len({cohort.population for cohort in cohorts}) > 1 else []
    extras = [[], season, population, season + population]
    reporting = dict.fromkeys("+".join(["reward", *extra]) for extra in extras)
    harvest = dict.fromkeys("*".join(x) or "1" for x in (season, season + population))
    return [{"reporting": x, "harvest": y} for x, y in product(reporting, harvest)]
