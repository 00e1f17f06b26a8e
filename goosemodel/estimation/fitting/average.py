"""One survival to carry into a forecast: its average over years, and its true yearly swing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from goosemodel.estimation.fitting import rates
from goosemodel.estimation.fitting.selection import Selection
from goosemodel.estimation.series import Array

FEWEST_YEARS = 6
_MANY_STUCK = 0.4
"""A free rate now and then runs to 100%. This many of them, or any at 0, spoil an average."""


@dataclass(frozen=True)
class Swing:
    """The standard deviation between years with sampling error taken out, and its 95% interval."""

    estimate: float
    low: float
    high: float
    years: int


def average(selection: Selection, numbers: Sequence[int], weights: Array) -> rates.Rate:
    """Return the weighted mean of the rates with these numbers, averaged over the models."""
    chosen, by_model = np.array(numbers), []
    for fitted in selection.fits:
        each = rates.rates_of(fitted, chosen, selection.c_hat)
        shares = np.where([x.flag == rates.CONFOUNDED for x in each], 0, weights)
        if not shares.any():
            by_model.append(each[:1])
            continue
        shares, values = shares / shares.sum(), special.expit(fitted.logits[chosen])
        variance = shares @ rates.covariance(fitted, chosen, selection.c_hat) @ shares
        mean = float(shares @ values)
        rate = rates.with_interval(mean, math.sqrt(max(variance, 0)))
        stuck = shares @ [x.flag == rates.BOUNDARY for x in each]
        if stuck > 1 - 1e-9:
            rate = rates.Rate(round(mean, 6), None, None, None, rates.BOUNDARY)
        elif stuck > _MANY_STUCK or any(x.estimate == 0 for x in each):
            rate = replace(rate, flag=rates.SPARSE)
        by_model.append([rate])
    return rates.averaged(by_model, [x.weight or 0 for x in selection.table[: len(by_model)]])[0]


def yearly_swing(selection: Selection, numbers: NDArray[np.intp]) -> Swing | None:
    """Estimate the true swing of these yearly rates, from the model with a free rate each year.

    Gives ``None`` if that model determines too few years.
    """
    if selection.general is None:
        return None
    each = rates.rates_of(selection.general, numbers, selection.c_hat)
    known = numbers[[x.flag not in (rates.CONFOUNDED, rates.BOUNDARY) for x in each]]
    if len(known) < max(FEWEST_YEARS, len(numbers) / 2):
        return None
    values = special.expit(selection.general.logits[known])
    return swing(values, rates.covariance(selection.general, known, selection.c_hat))


def swing(values: Array, sampling: Array) -> Swing:
    """Estimate the standard deviation between years, by Burnham and White's method of moments.

    ``values`` has an estimate for each year, and ``sampling`` their covariance, shaped (years,
    years). The result makes the weighted scatter about the mean equal its degrees of freedom.
    """
    df = len(values) - 1

    def scatter(sd: float) -> float:
        precision = np.linalg.pinv(sampling + sd**2 * np.eye(len(values)), hermitian=True)
        misses = values - precision.sum(axis=0) @ values / precision.sum()
        return float(misses @ precision @ misses)

    def solved(target: float) -> float:
        if scatter(0) <= target or scatter(1) >= target:
            return 1.0 if scatter(0) > target else 0.0
        return float(optimize.brentq(lambda sd: scatter(sd) - target, 0, 1))

    low, high = (solved(float(special.chdtri(df, share))) for share in (0.025, 0.975))
    return Swing(solved(df), low, high, len(values))
