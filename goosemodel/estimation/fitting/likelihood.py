"""A product of multinomials whose cells are products of probabilities.

Each cohort of birds ends in one of its cells, or is never heard of again. A cell's probability is a
product of rates and of their complements, each to some power. That covers a band's recovery, a
collar's next sighting and a collar's loss, and gives all of them the same exact derivatives.
As in program MARK, the multinomial coefficients are left out.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

from goosemodel.estimation.series import Array

Powers = Mapping[int, float]
"""The power of each rate in a product, by the rate's number."""

_TINY = 1e-300
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Multinomials:
    released: Array
    """For each cohort."""
    cohort: NDArray[np.intp]
    seen: Array
    log_factor: Array
    """These three are for each cell. A cohort's cells lie together."""
    powers: Any
    """Sparse, with a row for each cell: a column for each rate, then one for each complement."""

    @cached_property
    def never(self) -> Array:
        return self.released - self.by_cohort(self.seen)

    @cached_property
    def _members(self) -> Any:
        cells = len(self.cohort)
        places = (self.cohort, np.arange(cells))
        return sparse.csr_array((np.ones(cells), places), shape=(len(self.released), cells))

    @cached_property
    def _transposed(self) -> Any:
        return self.powers.T.tocsr()

    def by_cohort(self, values: Array) -> Array:
        sums: Array = self._members @ values
        return sums

    def log_cells(self, logits: Array) -> Array:
        logs: Array = self.powers @ special.log_expit(np.concatenate([logits, -logits]))
        return logs + self.log_factor

    def log_likelihood(self, logits: Array) -> float:
        """Minus infinity where a cohort's cells add up to more than 1."""
        logs = self.log_cells(logits)
        rest = 1 - self.by_cohort(np.exp(logs))
        if rest.min() < -_ROUNDING:
            return -np.inf
        return float(self.seen @ logs + self.never @ np.log(np.maximum(rest, _TINY)))

    def saturated(self) -> float:
        """The log likelihood if every cell, and every cohort's remainder, were fitted exactly."""
        cells = special.xlogy(self.seen, self.seen / self.released[self.cohort])
        return float(cells.sum() + special.xlogy(self.never, self.never / self.released).sum())

    def slopes(self, logits: Array, design: Array) -> Array:
        """Of each cell's logarithm in each of the design's terms."""
        of_logs = np.concatenate([special.expit(-logits), -special.expit(logits)])
        found: Array = self.powers @ (np.vstack([design, design]) * of_logs[:, None])
        return found

    def derivatives(self, logits: Array, design: Array, *, expected: bool) -> tuple[Array, Array]:
        """The gradient and the information, where ``logits`` is ``design`` times the terms.

        The expected information is never negative, so it is the one to climb by. MARK's standard
        errors come from the observed one.
        """
        cells, slopes = np.exp(self.log_cells(logits)), self.slopes(logits, design)
        rest = np.maximum(1 - self.by_cohort(cells), _ROUNDING)
        surprise = self.seen - (self.never / rest)[self.cohort] * cells
        pooled = self.by_cohort(slopes * cells[:, None])

        weights = self.released if expected else self.never / rest
        information = slopes.T @ (slopes * (weights[self.cohort] * cells)[:, None])
        information += pooled.T @ (pooled * (weights / rest)[:, None])
        if not expected:
            bend = (self._transposed @ surprise).reshape(2, -1).sum(axis=0)
            bend *= special.expit(logits) * special.expit(-logits)
            information += design.T @ (design * bend[:, None])
        return surprise @ slopes, information


class Builder:
    """Collects cohorts and their cells, and numbers the rates as they come up."""

    def __init__(self) -> None:
        self.rates: dict[tuple[Any, ...], int] = {}
        """Each rate's number, by a key that starts with its kind."""
        self._released: list[float] = []
        self._cells: list[tuple[int, float, float]] = []
        self._powers: tuple[list[int], list[int], list[float]] = ([], [], [])
        self._complement: list[bool] = []

    def rate(self, *key: Any) -> int:
        return self.rates.setdefault(key, len(self.rates))

    def cohort(self, released: float) -> None:
        self._released.append(released)

    def cell(
        self, seen: float, of: Powers, of_complements: Iterable[int] = (), factor: float = 1
    ) -> None:
        """Add a cell to the last cohort."""
        rows, columns, values = self._powers
        missed = list(of_complements)
        rows += [len(self._cells)] * (len(of) + len(missed))
        columns += [*of, *missed]
        values += [*of.values(), *[1.0] * len(missed)]
        self._complement += [False] * len(of) + [True] * len(missed)
        self._cells.append((len(self._released) - 1, seen, factor))

    def has_seen(self) -> bool:
        return any(seen for _, seen, _ in self._cells)

    def build(self) -> Multinomials:
        cohort, seen, factor = np.array(self._cells, dtype=float).T
        rows, columns, values = self._powers
        shifted = np.array(columns) + np.array(self._complement) * len(self.rates)
        powers = sparse.csr_array((values, (rows, shifted)), (len(seen), 2 * len(self.rates)))
        released = np.array(self._released, dtype=float)
        return Multinomials(released, cohort.astype(np.intp), seen.copy(), np.log(factor), powers)
