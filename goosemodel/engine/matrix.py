"""The projection matrix of Beston et al. (2016), Figure 1, for any number of age classes.

Its first row is ``recruitment * breeding_propensity``; ``survival`` runs down the subdiagonal and
sits in the last corner. That shape gives the growth rate and stable ages without a general
eigenvalue routine.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from goosemodel.runs.arrays import Array, Values

NESTING_RATES = ("nest_success", "clutch_size", "hatchability", "gosling_survival")
PER_NEST = "goslings_per_nest"
RECRUITMENT_RATES = (*NESTING_RATES, "juvenile_survival")
RECRUITMENT_LEVERS = ("nest_treatment", "gosling_cull", "juvenile_harvest")
SURVIVAL_LEVERS = ("cull", "adult_harvest")
_CELLS = 1024


def goslings_per_nest(rates: Mapping[str, Values]) -> Values:
    """The product of the nesting rates, unless ``rates`` has it ready."""
    if PER_NEST in rates:
        return rates[PER_NEST]
    return math.prod(rates[name] for name in NESTING_RATES)


@dataclass(frozen=True)
class Matrix:
    """One matrix, or one for each run where ``recruitment`` and ``survival`` are arrays."""

    recruitment: Values
    """Yearlings next spring for each bird that nests."""
    survival: Values
    """The share of spring birds alive next spring, after cull and harvest."""
    breeding_propensity: tuple[float, ...]

    @classmethod
    def of(cls, values: Mapping[str, Values], breeding_propensity: tuple[float, ...]) -> "Matrix":
        """From the vital rates and the levers' shares, by name.

        ``cull`` is the share of adults culled, and ``gosling_cull`` that of goslings.
        """
        spared = math.prod(1 - values[name] for name in RECRUITMENT_LEVERS)
        recruitment = math.prod((values[name] for name in RECRUITMENT_RATES), start=spared / 2)
        survival = values["adult_survival"] * math.prod(1 - values[x] for x in SURVIVAL_LEVERS)
        return cls(recruitment, survival, breeding_propensity)

    def dense(self) -> Array:
        classes = len(self.breeding_propensity)
        matrix = np.diag(np.full(classes - 1, float(self.survival)), k=-1)
        matrix[0] = self.recruitment * np.array(self.breeding_propensity)
        matrix[-1, -1] = self.survival
        return matrix

    def growth_rate(self) -> Values:
        """The dominant eigenvalue, found with the matrix scaled to a largest column sum of 1."""
        propensity = self.breeding_propensity
        bound = self.survival + self.recruitment * max(propensity)
        scale = bound + (bound == 0)
        survival, recruitment = self.survival / scale, self.recruitment / scale
        above = 1.0
        if np.size(survival) > _CELLS:
            above = _ceilings(propensity).take((survival * _CELLS).astype(np.intp))
        return np.maximum(_root(recruitment, survival, propensity, above) * bound, self.survival)

    def stable_ages(self) -> Array:
        """The age shares that one matrix settles at; all yearlings where no bird ever survives.

        Each class is the one before it times ``survival / growth_rate``.
        """
        ratio = float(self.survival / self.growth_rate()) if self.survival else 0.0
        shares = ratio ** np.arange(len(self.breeding_propensity), dtype=np.float64)
        shares[:-1] *= 1 - ratio
        return shares


def _root(
    recruitment: Values, survival: Values, propensity: tuple[float, ...], above: Values
) -> Values:
    """Newton's method on the Euler-Lotka equation.

    Cleared of fractions, the equation is the characteristic polynomial. That is convex to the right
    of its dominant root, so the steps fall steadily onto it from any value ``above``.
    """
    births, alive = [recruitment * propensity[0]], recruitment
    for breeding in propensity[1:]:
        alive = alive * survival
        births.append(alive * breeding)

    # With no survivors the root is known, and may be a repeated one that Newton crawls to.
    root = above if np.all(survival) else np.where(survival, above, births[0])
    for _ in range(200):
        value, slope = root - births[0], 1.0
        factors = [root] * (len(births) - 2) + [root - survival]
        for factor, born in zip(factors, births[1:], strict=True):
            slope *= factor
            slope += value
            value *= factor
            value -= born
        step = value / (slope + (slope == 0))
        root = root - step
        if (step.max() if isinstance(step, np.ndarray) else step) < 1e-8:
            break
    return root


@lru_cache(maxsize=32)
def _ceilings(propensity: tuple[float, ...]) -> Array:
    """Starting values that cut eight Newton steps to three.

    A scaled matrix is fixed by its survival alone. For each cell of survival, this is the root at
    the cell's highest survival and highest recruitment, which no matrix in the cell can exceed.
    """
    lowest = np.arange(_CELLS + 1) / _CELLS
    recruitment = (1 - lowest) / max(*propensity, 1e-300)
    roots: Array = _root(recruitment, lowest + 1 / _CELLS, propensity, 1 + 1 / _CELLS)
    return roots
