"""The engine's number types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

Values = Any
"""A float, or an array with a value for each run. The model's arithmetic serves both."""
