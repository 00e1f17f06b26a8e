"""Which rates drive growth: the analysis behind Table 2 and Figure 4 of Beston et al. (2016)."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from goosemodel.engine import life_history
from goosemodel.engine.draws import draw_rates
from goosemodel.engine.life_stage import ByName, by_group, ranks_first, variance_explained
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import build_model
from goosemodel.results import Result
from goosemodel.scenario.in_use import used_by
from goosemodel.scenario.levers import ADDED_LEVERS, TAKING
from goosemodel.scenario.linked.plans import only_flock
from goosemodel.scenario.nuisance import Returning
from goosemodel.scenario.parameters import RATES
from goosemodel.scenario.schema import Scenario

_NAMES = (*RATES, *TAKING)

ByRate = dict[str, Any]
"""A number for each rate and lever, and six for ``breeding_propensity``; ``None`` if undefined."""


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
        reproductive_value=life_history.reproductive_value(matrix),
        net_reproductive_rate=life_history.net_reproductive_rate(matrix),
        generation_time=life_history.generation_time(matrix),
        damping_ratio=life_history.damping_ratio(matrix),
    )


def _derivatives(
    values: Mapping[str, float], breeding: tuple[float, ...], returning: Returning
) -> tuple[ByRate, ByRate]:
    """``v · (dA / d rate) · w``, for left and right eigenvectors with ``v · w = 1``."""
    matrix = Matrix.of(values, breeding)
    worth, ages = life_history.left_eigenvector(matrix), matrix.stable_ages()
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
