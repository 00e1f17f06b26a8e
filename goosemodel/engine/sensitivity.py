"""Which rates drive growth: the analysis behind Table 2 and Figure 4 of Beston et al. (2016)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from goosemodel.engine.draws import draw_rates
from goosemodel.engine.matrix import RECRUITMENT_RATES, Matrix
from goosemodel.engine.model import build_model
from goosemodel.results import Result
from goosemodel.runs.arrays import Array, PerRun, ratio
from goosemodel.scenario.costs import Returning
from goosemodel.scenario.in_use import used_by
from goosemodel.scenario.lever_kinds import Group
from goosemodel.scenario.levers import ADDED_LEVERS, TAKING
from goosemodel.scenario.linked.plans import only_flock
from goosemodel.scenario.parameters import RATES
from goosemodel.scenario.schema import Scenario

_NAMES = (*RATES, *TAKING)

ByRate = dict[str, Any]
"""A number for each rate and lever, and six for ``breeding_propensity``; ``None`` if undefined."""
ByName = dict[str, float | None]

GROUPS = {
    "survival": ("adult_survival", "juvenile_survival"),
    "recruitment": ("nest_success", "clutch_size", "hatchability", "gosling_survival"),
    "management": tuple(TAKING),
}
"""As in Figure 4 of Beston et al. (2016)."""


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


@dataclass(frozen=True)
class Sensitivity(Result):
    """The result of ``sensitivity``. docs/model.md defines each figure; ``None`` is undefined."""

    lambda_deterministic: float
    sensitivity: ByRate
    """The change in lambda for a unit change in the rate."""
    elasticity: ByRate
    """The percentage change in lambda for a 1% change in the rate."""
    variance_explained: ByName
    """Each rate's r-squared with one year's lambda."""
    variance_share: ByName
    """The same, as shares that add up to 1."""
    group_share: ByName
    """The shares added up for survival, recruitment and management."""
    ranks_first: ByName
    """How often each rate has the largest elasticity of one year's random matrix, ties included."""
    reproductive_value: tuple[float, ...] | None
    net_reproductive_rate: float | None
    generation_time: float | None
    damping_ratio: float | None


def sensitivity(scenario: Scenario, plan: str | None = None) -> Sensitivity:
    """Analyse a closed flock under the plan's lasting levers, always in six age classes."""
    remedy = "The app's What matters page shows one site at a time."
    scenario = only_flock(scenario, "Sensitivity", remedy)
    region = build_model(scenario, scenario.find_plan(plan))
    (model,) = region.sites
    breeding = scenario.rates.breeding_propensity
    matrix = Matrix.of(model.lasting, breeding)
    growth = float(matrix.growth_rate())
    slopes, elasticities = _derivatives(model.lasting, breeding, scenario.relocation_return)
    drawn = model.one_random_year(draw_rates(scenario))
    yearly = Matrix.of(drawn, breeding)
    yearly_growth = yearly.growth_rate()
    explained, shares = variance_explained({name: drawn[name] for name in _NAMES}, yearly_growth)
    unused = ADDED_LEVERS.keys() - used_by(scenario, model.plan)

    def in_use(by_name: ByRate) -> ByRate:
        return {name: x for name, x in by_name.items() if name not in unused}

    return Sensitivity(
        basis=scenario.basis,
        plan=model.plan.name,
        warnings=region.warnings(),
        notes=(*model.notes(), *model.matrix_notes()),
        lambda_deterministic=growth,
        sensitivity=in_use(slopes),
        elasticity=in_use(elasticities),
        variance_explained=in_use(explained),
        variance_share=in_use(shares),
        group_share=by_group(shares),
        ranks_first=in_use(ranks_first(drawn, yearly, yearly_growth)),
        reproductive_value=reproductive_value(matrix),
        net_reproductive_rate=net_reproductive_rate(matrix),
        generation_time=generation_time(matrix),
        damping_ratio=damping_ratio(matrix),
    )


def _derivatives(
    values: Mapping[str, float], breeding: tuple[float, ...], returning: Returning
) -> tuple[ByRate, ByRate]:
    """``v · (dA / d rate) · w``, for left and right eigenvectors with ``v · w = 1``."""
    matrix = Matrix.of(values, breeding)
    worth, ages = left_eigenvector(matrix), matrix.stable_ages()
    if worth is None:
        undefined: ByRate = dict.fromkeys(_NAMES) | {"breeding_propensity": (None,) * len(breeding)}
        return undefined, dict(undefined)

    def slope(name: str) -> float:
        # The matrix is linear in each rate, so its derivative is its change from 0 to 1.
        at_one, at_zero = (Matrix.of({**values, name: x}, breeding).dense() for x in (1, 0))
        return float(worth @ (at_one - at_zero) @ ages)

    growth = float(matrix.growth_rate())
    slopes: ByRate = {name: slope(name) for name in values}
    elasticities: ByRate = {name: slopes[name] * values[name] / growth + 0.0 for name in values}
    for lever in TAKING.values():
        for group, key in lever.share_keys.items():
            slopes[key] *= 1 - returning.after(lever, group)
    for found, (name, lever) in product((slopes, elasticities), TAKING.items()):
        found[name] = sum(found.pop(key) for key in lever.share_keys.values())
    by_age = worth[0] * matrix.recruitment * ages
    slopes["breeding_propensity"] = tuple(by_age.tolist())
    elasticities["breeding_propensity"] = tuple((by_age * np.array(breeding) / growth).tolist())
    return slopes, elasticities


def variance_explained(values: Mapping[str, PerRun], growth: Array) -> tuple[ByName, ByName]:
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


def by_group(shares: ByName) -> ByName:
    """The shares of the variance added up for each of ``GROUPS``, or all ``None`` if undefined."""
    if None in shares.values():
        return dict.fromkeys(GROUPS)
    return {group: sum(shares.get(name) or 0 for name in names) for group, names in GROUPS.items()}


def ranks_first(values: Mapping[str, PerRun], matrices: Matrix, growth: Array) -> ByName:
    """The share of matrices in which each rate's elasticity is the largest in size.

    The five rates that multiply into recruitment always have the same elasticity, so they are
    first together or not at all. Breeding propensity shares that elasticity among its ages.
    """
    young = _recruitment_elasticity(matrices, growth)

    weights = {Group.NESTS: young, Group.YOUNG: young, Group.ADULTS: 1 - young}
    sizes = {"adult_survival": 1 - young, **dict.fromkeys(RECRUITMENT_RATES, young)}
    for name, lever in TAKING.items():
        shares = {group: values[key] for group, key in lever.share_keys.items()}
        parts = [weights[g] * share / np.maximum(1 - share, 1e-300) for g, share in shares.items()]
        sizes[name] = np.sum(parts, axis=0)
    living = growth > 0
    if not living.any():
        return dict.fromkeys(sizes)
    largest = np.max(list(sizes.values()), axis=0)
    return {name: float((size >= largest)[living].mean()) for name, size in sizes.items()}


def _recruitment_elasticity(matrices: Matrix, growth: Array) -> Array:
    """One over the mean age of parents in the stable flock, by the Euler-Lotka equation."""
    *younger, oldest = matrices.breeding_propensity
    lasting = np.minimum(ratio(matrices.survival, growth), 1 - 1e-12)
    births = [share * lasting**age for age, share in enumerate(younger)]
    births.append(oldest * lasting ** len(younger) / (1 - lasting))
    ages = [*range(1, len(births)), len(births) + lasting / (1 - lasting)]
    weighted = np.sum([age * born for age, born in zip(ages, births, strict=True)], axis=0)
    # Where survival alone sets the growth rate, the young add nothing to it.
    return np.where(growth > matrices.survival, ratio(sum(births), weighted), 0)
