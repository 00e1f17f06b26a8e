"""Where and when banded birds are recovered (Alisauskas et al. 2011, Table 3 and Figure 3)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import special

from goosemodel.estimation.aicc import aicc_penalty
from goosemodel.estimation.labels import Labels
from goosemodel.estimation.series import Array

MOST_LEVELS = 12
_LEAST_EXPECTED = 5


@dataclass(frozen=True, eq=False)
class Found:
    """The recoveries that passed the filters, with an entry each in every array. Unknown is NaN."""

    season: NDArray[np.int64]
    month: Array
    day: Array
    """Days from the 1 August before."""
    latitude: Array
    labels: Mapping[str, Labels]
    """``age`` when shot, and where the export has them ``region``, ``origin`` and ``sex``."""


@dataclass(frozen=True)
class Regions:
    """Recoveries by region, a row each, for the columns being compared."""

    by: str
    regions: tuple[str, ...]
    columns: tuple[str, ...]
    counts: tuple[tuple[int, ...], ...]
    chi_square: float | None
    df: int | None
    p: float | None


@dataclass(frozen=True)
class DateModel:
    """One regression of the day of recovery, ranked by AICc."""

    terms: tuple[str, ...]
    k: int
    aicc: float
    delta: float
    weight: float


@dataclass(frozen=True)
class Effect:
    """Days later for a degree north, for a year, or than the commonest age or origin."""

    term: str
    level: str | None
    days: float
    se: float


@dataclass(frozen=True)
class Places:
    """Where and when bands were recovered: by region, by month, and by regressions of the day."""

    recoveries: int
    regions: tuple[Regions, ...]
    by_month: dict[int, int]
    dated: int
    """How many recoveries have an exact day, and a latitude if any have one."""
    date_models: tuple[DateModel, ...]
    effects: tuple[Effect, ...]


def half_way(recoveries: Found) -> int:
    """Return the first season of the later half of the recoveries' years."""
    return int(recoveries.season.min() + recoveries.season.max() + 1) // 2


def where_and_when(recoveries: Found, split: int | None = None) -> Places:
    """Compare regions and dates of recovery between periods, ages, origins and sexes.

    ``split`` is the first season of the later period; by default, half way.
    """
    first, last = int(recoveries.season.min()), int(recoveries.season.max())
    split = half_way(recoveries) if split is None else split
    halves = [f"{first} to {min(split - 1, last)}", f"{max(split, first)} to {last}"]
    compared = {"period": Labels(halves, (recoveries.season >= split).astype(np.int64))}
    compared |= {key: x.lumped(6) for key, x in recoveries.labels.items() if key != "region"}
    regions = recoveries.labels.get("region")
    months, counts = np.unique(recoveries.month[~np.isnan(recoveries.month)], return_counts=True)
    return Places(
        len(recoveries.season),
        tuple(_regions(regions, *each) for each in compared.items()) if regions else (),
        dict(zip(months.astype(int).tolist(), counts.tolist(), strict=True)),
        *_dates(recoveries),
    )


def _regions(regions: Labels, by: str, columns: Labels) -> Regions:
    rows, width = regions.lumped(MOST_LEVELS), len(columns.names)
    cells = np.bincount(rows.codes * width + columns.codes, minlength=len(rows.names) * width)
    counts = cells.reshape(-1, width)
    used = (counts.sum(axis=0) > 0).tolist()
    names = tuple(name for name, kept in zip(columns.names, used, strict=True) if kept)
    table = tuple(map(tuple, counts[:, used].tolist()))
    return Regions(by, tuple(rows.names), names, table, *chi_square(counts[:, used]))


def chi_square(counts: NDArray[np.int64]) -> tuple[float, int, float] | tuple[None, None, None]:
    """Return Pearson's statistic, degrees of freedom and p-value for a two-way table of counts.

    The rarest rows or columns are merged until each cell expects 5. If too few remain, all three
    are ``None``.
    """
    table = counts.astype(float)
    while min(table.shape) > 1:
        expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
        if expected.min() >= _LEAST_EXPECTED:
            statistic = float(((table - expected) ** 2 / expected).sum())
            df = (table.shape[0] - 1) * (table.shape[1] - 1)
            return statistic, df, float(special.chdtrc(df, statistic))
        rarer_column = table.sum(axis=0).min() < table.sum(axis=1).min() and table.shape[1] > 2
        if rarer_column or len(table) == 2:
            table = table.T
        table = table[np.argsort(-table.sum(axis=1), kind="stable")]
        table = np.vstack([table[:-2], table[-2:].sum(axis=0)])
    return None, None, None


def _dates(recoveries: Found) -> tuple[int, tuple[DateModel, ...], tuple[Effect, ...]]:
    """Regress the day of recovery on every subset of terms.

    Returns the number of recoveries used, the models best first, and the best one's effects.
    """
    located = ~np.isnan(recoveries.latitude)
    usable = ~np.isnan(recoveries.day) & (located | ~located.any())
    days, n = recoveries.day[usable], int(usable.sum())
    columns: list[tuple[str, str | None, Array]] = [
        (term, None, values[usable].astype(float))
        for term, values in (("latitude", recoveries.latitude), ("year", recoveries.season))
        if n and np.ptp(values[usable]) > 0
    ]
    for term in ("origin", "age"):
        if whole := recoveries.labels.get(term):
            labels = whole.of(usable).lumped(MOST_LEVELS)
            others = list(enumerate(labels.names))[1:]
            columns += [(term, name, np.where(labels.codes == at, 1.0, 0)) for at, name in others]
    if n < len(columns) + 10 or not np.ptp(days):
        return n, (), ()

    centred = np.column_stack([x - x.mean() for x in (*(c[2] for c in columns), days)])
    products, names = centred.T @ centred, list(dict.fromkeys(c[0] for c in columns))
    fits = []
    for terms in (x for size in range(len(names) + 1) for x in combinations(names, size)):
        at = [index for index, column in enumerate(columns) if column[0] in terms]
        square, along = products[np.ix_(at, at)], products[at, -1]
        # Terms that repeat each other, such as one origin for each age, cannot both be fitted.
        if at and np.linalg.matrix_rank(square, hermitian=True, rtol=1e-11) < len(at):
            continue
        inverse, k = np.linalg.inv(square), len(at) + 2
        scatter = max(products[-1, -1] - along @ inverse @ along, 1e-9)
        errors = np.sqrt(np.diag(inverse) * scatter / (n - k + 1))
        pairs = zip(at, (inverse @ along).tolist(), errors.tolist(), strict=True)
        effects = tuple(Effect(*columns[index][:2], days, se) for index, days, se in pairs)
        aicc = n * math.log(scatter / n) + aicc_penalty(k, n)
        fits.append((aicc, terms, k, effects))
    fits.sort(key=lambda each: each[0])
    weights = special.softmax([-each[0] / 2 for each in fits]).tolist()
    models = [
        DateModel(terms, k, aicc, aicc - fits[0][0], weight)
        for (aicc, terms, k, _), weight in zip(fits, weights, strict=True)
    ]
    return n, tuple(models), fits[0][3]
