"""The engine's number types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

Values = Any
"""A float, or an array with a value for each run. The model's arithmetic serves both."""

# glibc hands freed memory back to the system until it has seen one large block freed, and fetching
# those pages again was a third of a first forecast's time. This block is never touched.
np.empty(16_000_000, dtype=np.uint8)


def is_nothing(value: Values) -> bool:
    """Whether a value is a plain zero, so that the work it would cause can be skipped."""
    return not isinstance(value, np.ndarray) and value == 0


def plus(one: Values, other: Values) -> Values:
    """A sum that skips a plain zero."""
    return other if is_nothing(one) else one if is_nothing(other) else one + other


def ratio(part: Values, whole: Array) -> Array:
    """``part / whole``, and 0 where there is no whole."""
    shares: Array = part / whole if whole.all() else part / np.where(whole > 0, whole, np.inf)
    return shares
