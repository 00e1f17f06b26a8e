"""Life-stage simulation analysis (Wisdom et al. 2000): whose variation moves the growth rate."""

from collections.abc import Mapping

import numpy as np

from goosemodel.engine.arrays import Array, Values

ByName = dict[str, float | None]


def variance_explained(values: Mapping[str, Values], growth: Array) -> tuple[ByName, ByName]:
    """Each rate's r-squared with growth, and shares that add up to 1.

    Correlated survivals each get credit for the other in a plain r-squared. The shares are
    relative weights (Johnson 2000), which divide that common part between them. Both are
    undefined where growth does not vary.
    """
    varying = [name for name, drawn in values.items() if np.ptp(drawn) > 1e-12]
    if not varying or np.ptp(growth) <= 1e-12:
        return dict.fromkeys(values), dict.fromkeys(values)

    correlations = np.asarray(np.corrcoef([growth, *(values[name] for name in varying)]))
    with_growth, among_rates = correlations[0, 1:], correlations[1:, 1:]
    eigenvalues, vectors = np.linalg.eigh(among_rates)
    root = (vectors * np.sqrt(eigenvalues.clip(0))) @ vectors.T
    weights = root**2 @ (np.linalg.pinv(root, rcond=1e-6) @ with_growth) ** 2

    def by_name(found: Array) -> ByName:
        return dict.fromkeys(values, 0.0) | dict(zip(varying, found.tolist(), strict=True))

    return by_name(with_growth**2), by_name(weights / (weights.sum() or 1))
