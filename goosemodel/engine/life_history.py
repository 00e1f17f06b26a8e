"""What one matrix says of a goose's life (Caswell 2001). ``None`` means undefined."""

import math

import numpy as np

from goosemodel.engine.matrix import Matrix
from goosemodel.runs.arrays import Array


def left_eigenvector(matrix: Matrix) -> Array | None:
    """Each class's worth to future growth, scaled so that the stable flock averages 1."""
    growth = float(matrix.growth_rate())
    if not growth:
        return None
    shifted = matrix.dense().T / growth - np.eye(len(matrix.breeding_propensity))
    vector: Array = np.abs(np.linalg.svd(shifted).Vh[-1])
    overlap = float(vector @ matrix.stable_ages())
    # No overlap means a repeated dominant eigenvalue, which has no derivative.
    return vector / overlap if overlap > 1e-7 else None


def reproductive_value(matrix: Matrix) -> tuple[float, ...] | None:
    """The left eigenvector, with a yearling as 1."""
    vector = left_eigenvector(matrix)
    if vector is None or vector[0] < 1e-12 or not matrix.dense()[0].any():
        return None
    return tuple((vector / vector[0]).tolist())


def net_reproductive_rate(matrix: Matrix) -> float | None:
    """R0: the yearlings that one yearling leaves in its life. Endless if breeders never die."""
    births = _lifetime_births(matrix)
    return None if births is None else float(births.sum())


def generation_time(matrix: Matrix) -> float | None:
    """``log(R0) / log(lambda)``; at lambda 1 its limit, the mean age of parents."""
    births = _lifetime_births(matrix)
    growth = float(matrix.growth_rate())
    if births is None or not births.any() or not growth:
        return None
    if abs(growth - 1) > 1e-7:
        return math.log(births.sum()) / math.log(growth)
    if matrix.survival >= 1:
        # Birds that never die but stop breeding hold lambda at 1 whatever R0 is.
        return None
    ages = np.arange(1.0, len(births) + 1)
    ages[-1] += matrix.survival / (1 - matrix.survival)
    return float(np.average(ages, weights=births))


def damping_ratio(matrix: Matrix) -> float | None:
    """The dominant eigenvalue over the size of the next: how quickly the ages settle."""
    *_, second, first = np.sort(np.abs(np.linalg.eigvals(matrix.dense())))
    return float(first / second) if second > 1e-12 * first else None


def _lifetime_births(matrix: Matrix) -> Array | None:
    """The yearlings that a yearling will produce while in each class."""
    classes = len(matrix.breeding_propensity)
    births: Array = matrix.dense()[0] * float(matrix.survival) ** np.arange(classes)
    if births[-1]:
        if matrix.survival >= 1:
            return None
        births[-1] /= 1 - matrix.survival
    return births
