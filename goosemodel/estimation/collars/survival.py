"""Fit the models of survival and sighting, and read off their rates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from goosemodel.estimation.collars.data import Histories, Log
from goosemodel.estimation.collars.study import (
    COLLAR_AGES,
    RETENTION,
    SIGHTING,
    SURVIVAL,
    Key,
    study_of,
    unit_of,
)
from goosemodel.estimation.fitting import average, rates
from goosemodel.estimation.fitting.rates import Rate
from goosemodel.estimation.fitting.selection import Selection, select
from goosemodel.estimation.series import Array
from goosemodel.progress import Progress, silent


@dataclass(frozen=True)
class PeriodRate(Rate):
    group: str
    year: int
    period: int
    name: str


@dataclass(frozen=True)
class IntervalRate(PeriodRate):
    """Survival from that period to the next."""

    months: float
    monthly: Rate


@dataclass(frozen=True)
class Retention(Rate):
    """The share of collars that last through a year of this age."""

    group: str
    age: str


@dataclass(frozen=True)
class Typical(Rate):
    """Survival for a year, averaged over the whole study."""

    group: str
    monthly: Rate
    swing: average.Swing | None


@dataclass(frozen=True)
class Contrast:
    """Whether survival differs ``between`` periods or groups, with every rate free."""

    between: str
    group: str | None
    chi_square: float
    df: int
    p: float


@dataclass(frozen=True, eq=False)
class CollarFit:
    histories: Histories
    keys: tuple[Key, ...]
    selection: Selection

    def _rates(self, kind: str) -> list[tuple[Key, Rate]]:
        numbers = self.selection.study.kinds[kind].rates
        pairs = zip((self.keys[at] for at in numbers), self.selection.rates(kind), strict=True)
        return sorted(pairs, key=lambda pair: pair[0])

    def _when(self, key: Key) -> tuple[str, int, int, str]:
        found = self.histories
        return found.group.names[key.group], found.years[key.at], key.at + 1, found.names[key.at]

    def survival(self) -> tuple[IntervalRate, ...]:
        unit, lengths = unit_of(self.histories), np.diff(self.histories.months).tolist()
        return tuple(
            IntervalRate(
                *_figures(rate.to_the(lengths[key.at] / unit)),
                *self._when(key),
                lengths[key.at],
                rate.to_the(1 / unit),
            )
            for key, rate in self._rates(SURVIVAL)
        )

    def sighting(self) -> tuple[PeriodRate, ...]:
        return tuple(PeriodRate(*_figures(x), *self._when(key)) for key, x in self._rates(SIGHTING))

    def retention(self) -> tuple[Retention, ...]:
        found = self._rates(RETENTION) if RETENTION in self.selection.study.kinds else []
        names, ages = self.histories.group.names, list(COLLAR_AGES)
        return tuple(Retention(*_figures(x), names[key.group], ages[key.at]) for key, x in found)

    def typical(self) -> tuple[Typical, ...]:
        """For each group, and then for all of them, weighted by their birds."""
        found, unit = self.histories, unit_of(self.histories)
        sizes, lengths = np.bincount(found.group.codes, np.abs(found.birds)), np.diff(found.months)
        by_group = {
            found.group.names[group]: numbers for group, numbers in self._by_group().items()
        }
        yearly = bool(np.allclose(lengths, 12, atol=1.5))
        together = {"all": [at for each in by_group.values() for at in each]}
        rows = []
        for name, numbers in (together if len(by_group) == 1 else by_group | together).items():
            weights = np.array(
                [lengths[self.keys[x].at] * sizes[self.keys[x].group] for x in numbers]
            )
            rate = average.average(self.selection, numbers, weights)
            alone = numbers in by_group.values()
            swing = (
                average.yearly_swing(self.selection, np.array(numbers))
                if yearly and alone
                else None
            )
            rows.append(
                Typical(*_figures(rate.to_the(12 / unit)), name, rate.to_the(1 / unit), swing)
            )
        return tuple(rows)

    def contrasts(self) -> Iterator[Contrast]:
        general, c_hat = self.selection.general, self.selection.c_hat
        if general is None:
            return
        known = {}
        for group, numbers in self._by_group().items():
            each = rates.rates_of(general, np.array(numbers), c_hat)
            known[group] = {
                self.keys[at].at: at for at, x in zip(numbers, each, strict=True) if not x.flag
            }

        def test(numbers: list[int], means: Array) -> tuple[float, int, float]:
            chosen = np.array(numbers)
            covariance = means @ rates.covariance(general, chosen, c_hat) @ means.T
            return contrast(means @ special.expit(general.logits[chosen]), covariance)

        for group, by_period in known.items():
            if len(by_period) > 1:
                found = test(list(by_period.values()), np.eye(len(by_period)))
                yield Contrast("periods", self.histories.group.names[group], *found)
        shared = sorted(set.intersection(*map(set, known.values())))
        if len(known) > 1 and shared:
            lengths = np.diff(self.histories.months)[shared]
            means = np.kron(np.eye(len(known)), lengths / lengths.sum())
            yield Contrast(
                "groups", None, *test([x[at] for x in known.values() for at in shared], means)
            )

    def _by_group(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for at in sorted(
            self.selection.study.kinds[SURVIVAL].rates.tolist(), key=self.keys.__getitem__
        ):
            found.setdefault(self.keys[at].group, []).append(at)
        return found


def contrast(values: Array, covariance: Array) -> tuple[float, int, float]:
    """The chi-square test that correlated estimates are all the same, as in program CONTRAST."""
    steps = np.diff(np.eye(len(values)), axis=0)
    gaps = steps @ values
    statistic = float(gaps @ np.linalg.pinv(steps @ covariance @ steps.T, hermitian=True) @ gaps)
    return statistic, len(gaps), float(special.chdtrc(len(gaps), max(statistic, 0)))


def candidates(found: Histories | Log) -> tuple[list[str], list[str]]:
    """The usual terms for survival and for sighting."""
    if len(found.group.names) == 1:
        return ["1", "period"], ["1", "period"]
    group = found.grouping
    return ["1", group, "period"], ["1", "period", f"{group}+period"]


def fit_collars(
    found: Histories,
    survival: Sequence[str] = (),
    sighting: Sequence[str] = (),
    retention: Sequence[str] = (),
    c_hat: float | str = 1,
    *,
    collar_loss: bool = False,
    progress: Progress = silent,
) -> CollarFit:
    """Every combination of the terms given, or of the usual ones where there are none."""
    study, keys = study_of(found, collar_loss)
    usual = (*candidates(found), ["1", "age"])
    given = dict(zip((SURVIVAL, SIGHTING, RETENTION), (survival, sighting, retention), strict=True))
    choices = [dict.fromkeys(given[kind] or x) for kind, x in zip(study.kinds, usual, strict=False)]
    models = [dict(zip(study.kinds, terms, strict=True)) for terms in product(*choices)]
    general = {kind: "age" if kind == RETENTION else "group:period" for kind in study.kinds}
    return CollarFit(found, keys, select(study, models, c_hat, general, progress))


def _figures(
    rate: Rate,
) -> tuple[float | None, float | None, float | None, float | None, str | None]:
    return rate.estimate, rate.se, rate.low, rate.high, rate.flag
