"""Days are ordinals, as ``date.toordinal`` gives them."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = 365.25 / 12
_EPOCH = date(1970, 1, 1).toordinal()


def as_date(day: float) -> date:
    """Return the date of an ordinal day."""
    return date.fromordinal(int(day))


def month_numbers(days: NDArray[np.int64]) -> NDArray[np.int64]:
    """Number each day's month, as twelve times its year plus its month from 0."""
    months = (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]")
    return months.astype(np.int64) + 1970 * 12
