"""Days are ordinals, as ``date.toordinal`` gives them."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = 365.25 / 12
_EPOCH = date(1970, 1, 1).toordinal()


def as_date(day: float) -> date:
    return date.fromordinal(int(day))


def month_numbers(days: NDArray[np.int64]) -> NDArray[np.int64]:
    """Twelve times the year, plus the month from 0."""
    months = (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]")
    return months.astype(np.int64) + 1970 * 12
