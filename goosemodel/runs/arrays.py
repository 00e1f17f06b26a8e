"""Arrays of runs. A run is one simulated future, and is always an array's last axis."""

from collections.abc import Iterable
from functools import reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
PerRun: TypeAlias = float | Array
"""A value for each run, or one number that holds for them all."""


def is_zero(value: PerRun) -> bool:
    """Whether a value is the single number 0, as for a lever that is not in use."""
    return not isinstance(value, np.ndarray) and value == 0


def ratio(part: PerRun, whole: Array) -> Array:
    """``part / whole`` for each run, and 0 where the whole is 0."""
    return part / (whole if whole.all() else np.where(whole > 0, whole, np.inf))


def added(values: Iterable[PerRun]) -> Array:
    """The sum of one or more values, run by run."""
    return np.asarray(reduce(np.add, values))
