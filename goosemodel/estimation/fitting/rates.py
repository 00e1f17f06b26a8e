"""A fitted probability with its interval, and what can be wrong with it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import special

from goosemodel.estimation.fitting.fitter import Fit
from goosemodel.estimation.series import Array

Z = 1.959963984540054
CONFOUNDED, BOUNDARY, SPARSE = "confounded", "boundary", "sparse"

Measured = tuple[float, float]
"""A value and its standard error."""

_EDGE = 9
"""A logit beyond this is within about a ten-thousandth of 0 or 1."""
_VAGUE = 1.25
"""With this error in its logit, the interval about a half is 8% to 92%."""
_UNKNOWN = 30
_SLIGHT = 0.2
"""Models that together have less than this weight do not pass their flag to the average."""


@dataclass(frozen=True)
class Rate:
    """A probability with its standard error and 95% interval.

    A confounded rate has no figures, and one on a boundary has no interval.
    """

    estimate: float | None
    se: float | None
    low: float | None
    high: float | None
    flag: str | None

    def to_the(self, power: float) -> "Rate":
        """Return the same survival over ``power`` times as long, with its error by the delta
        method.
        """
        if self.estimate is None:
            return self
        if self.se is None or self.low is None or self.high is None:
            return Rate(self.estimate**power, None, None, None, self.flag)
        se = power * self.estimate ** (power - 1) * self.se
        return Rate(self.estimate**power, se, self.low**power, self.high**power, self.flag)


def with_interval(estimate: float, se: float) -> Rate:
    """Give a probability its 95% interval, made on the logit scale to stay between 0 and 1."""
    if not 0 < estimate < 1:
        return Rate(estimate, None, None, None, BOUNDARY)
    centre, error = float(special.logit(estimate)), se / (estimate * (1 - estimate))
    low, high = (float(special.expit(centre + sign * Z * error)) for sign in (-1, 1))
    return Rate(estimate, se, low, high, SPARSE if error > _VAGUE else None)


def log_interval(estimate: float, se: float) -> tuple[float, float]:
    """Return the log-normal 95% interval of a number of birds, whose errors are proportional."""
    reach = math.exp(Z * math.sqrt(math.log1p((se / estimate) ** 2)))
    return estimate / reach, estimate * reach


def rates_of(fitted: Fit, numbers: NDArray[np.intp], c_hat: float) -> list[Rate]:
    """Return one model's rates with these numbers, their variances inflated by ``c_hat``."""
    rates, errors = [], fitted.errors * math.sqrt(c_hat)
    for at in numbers.tolist():
        logit, rate = fitted.logits[at], float(special.expit(fitted.logits[at]))
        at_edge = abs(logit) > _EDGE and errors[at] > _VAGUE
        if fitted.confounded[at] or (errors[at] > _UNKNOWN and not at_edge):
            rates.append(Rate(None, None, None, None, CONFOUNDED))
        elif at_edge:
            rates.append(Rate(1.0 if logit > 0 else 0.0, None, None, None, BOUNDARY))
        else:
            rates.append(with_interval(rate, float(errors[at]) * rate * (1 - rate)))
    return rates


def covariance(fitted: Fit, numbers: NDArray[np.intp], c_hat: float) -> Array:
    """Return the covariance of these rates as probabilities, shaped (numbers, numbers)."""
    rates = special.expit(fitted.logits[numbers])
    root = fitted.root[numbers] * (rates * (1 - rates))[:, None]
    matrix: Array = root @ root.T * c_hat
    return matrix


def averaged(by_model: Sequence[Sequence[Rate]], weights: Sequence[float]) -> list[Rate]:
    """Average each rate over the models that determine it. ``by_model`` is indexed [model][rate].

    The variance is the weighted mean of se**2 + (estimate - mean)**2, so it includes the models'
    disagreement (Burnham and Anderson 2002).
    """
    if len(by_model) == 1:
        return list(by_model[0])
    averages = []
    for rates in zip(*by_model, strict=True):
        pairs = list(zip(weights, rates, strict=True))
        known = [(w, x.estimate, x.se or 0) for w, x in pairs if x.estimate is not None]
        total = sum(weight for weight, _, _ in known)
        if total < _SLIGHT:
            averages.append(Rate(None, None, None, None, CONFOUNDED))
            continue
        mean = sum(weight * value for weight, value, _ in known) / total
        if sum(w for w, x in pairs if x.flag == BOUNDARY) > _SLIGHT * total:
            averages.append(Rate(min(mean, 1), None, None, None, BOUNDARY))
            continue
        variance = sum(w * (se**2 + (value - mean) ** 2) for w, value, se in known) / total
        rate = with_interval(mean, math.sqrt(variance))
        thin = sum(w for w, x in pairs if x.flag == SPARSE) > total / 2
        averages.append(replace(rate, flag=SPARSE) if thin else rate)
    return averages


def flag_warnings(rates: Sequence[Rate], what: str) -> list[str]:
    """Say how many of the rates carry each flag. ``what`` is plural: "survival estimates"."""
    meanings = {
        CONFOUNDED: "cannot be told apart from other rates with these data, and are left blank",
        BOUNDARY: "ran to 0 or 100% in a leading model, a sign of too few data, and have no range",
        SPARSE: "rest on so few birds that they say almost nothing",
    }
    counts = {flag: sum(rate.flag == flag for rate in rates) for flag in meanings}
    return [f"{n} of the {len(rates)} {what} {meanings[x]}." for x, n in counts.items() if n]
