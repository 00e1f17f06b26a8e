"""The projection matrix of Beston et al. (2016), Figure 1, for any number of age classes.

Its first row is ``recruitment * breeding_propensity``; ``survival`` runs down the subdiagonal and
sits in the last corner. That shape gives the growth rate and stable ages without a general
eigenvalue routine.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arrays import Array, Values

RECRUITMENT_RATES = (
    "nest_success",
    "clutch_size",
    "hatchability",
    "gosling_survival",
    "juvenile_survival",
)
RECRUITMENT_LEVERS = ("nest_treatment", "gosling_cull", "juvenile_harvest")
SURVIVAL_LEVERS = ("cull", "adult_harvest")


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
        recruitment, survival = 0.5, values["adult_survival"]
        for name in RECRUITMENT_RATES:
            recruitment = recruitment * values[name]
        for name in RECRUITMENT_LEVERS:
            recruitment = recruitment * (1 - values[name])
        for name in SURVIVAL_LEVERS:
            survival = survival * (1 - values[name])
        return cls(recruitment, survival, breeding_propensity)

    def dense(self) -> Array:
        classes = len(self.breeding_propensity)
        matrix = np.diag(np.full(classes - 1, float(self.survival)), k=-1)
        matrix[0] = self.recruitment * np.array(self.breeding_propensity)
        matrix[-1, -1] = self.survival
        return matrix

    def growth_rate(self) -> Values:
        """The dominant eigenvalue, by Newton's method on the Euler-Lotka equation.

        Cleared of fractions, the equation is the characteristic polynomial. That is convex to the
        right of its dominant root, so the steps fall steadily onto it from the largest column sum.
        """
        bound = self.survival + self.recruitment * max(self.breeding_propensity)
        scale = bound + (bound == 0)
        survival, recruitment = self.survival / scale, self.recruitment / scale
        births, alive = [], recruitment
        for propensity in self.breeding_propensity:
            births.append(alive * propensity)
            alive = alive * survival

        # With no survivors the root is known, and may be a repeated one that Newton crawls to.
        root = (survival > 0) + (survival == 0) * births[0]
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
        return np.maximum(root * bound, self.survival)

    def stable_ages(self) -> Array:
        """The age shares that one matrix settles at; all yearlings where no bird ever survives.

        Each class is the one before it times ``survival / growth_rate``.
        """
        ratio = float(self.survival / self.growth_rate()) if self.survival else 0.0
        shares = ratio ** np.arange(len(self.breeding_propensity), dtype=np.float64)
        shares[:-1] *= 1 - ratio
        return shares
