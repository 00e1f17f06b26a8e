"""The mixes of cull and nest treatment that just meet an aim: Figure 3 of Beston et al. (2016).

Solving each point would take some two thousand simulations. The gap to the aim is smooth in all
three levers, so it is simulated on a small grid and the curves are read off a polynomial through
that grid, without whole birds. Mixes on one curve are then forecast as the scenario has it, and the
curves are moved until those meet the aim.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from goosemodel.engine.model import Model, build_model
from goosemodel.engine.start import mean_values
from goosemodel.planning import aims, variants
from goosemodel.planning.aims import Aim
from goosemodel.planning.roots import first_met
from goosemodel.planning.solve import holding_aim
from goosemodel.progress import Progress, part, silent
from goosemodel.runs.arrays import Array
from goosemodel.scenario.linked.plans import only_flock
from goosemodel.scenario.schema import Scenario

_Gap = Callable[[float, float, float], float]
"""The gap to an aim, given the adult harvest, the nest treatment and the cull."""
HARVESTS = tuple(points / 100 for points in range(11))
_FINE = 101
_MOST_CHECKS = 4
_LEAST_MOVE = 2e-4
"""In yearly growth: enough to move a curve past a mix that only just failed."""


@dataclass(frozen=True)
class Curve:
    """For one adult harvest, the cull that goes with each level of nest treatment.

    It ends where no cull is needed, or where no more nests can be reached. It is empty where
    no mix is on the edge: all of them meet the aim, or none does.
    """

    adult_harvest: float
    nest_treatment: tuple[float, ...]
    cull: tuple[float, ...]
    met_untouched: bool
    """Whether the aim is met with no cull and no nest treatment."""

    def cull_at(self, nest_treatment: float) -> float | None:
        """The cull needed beside that nest treatment, or ``None`` where no cull is enough."""
        if not self.cull or nest_treatment < self.nest_treatment[0] - 1e-9:
            return None
        return float(np.interp(nest_treatment, self.nest_treatment, self.cull))


@dataclass(frozen=True)
class Mixes:
    """A curve for each level of hunting, all for one aim."""

    aim: Aim
    flock: float
    """The spring flock that the curves start from."""
    most_nests: float
    curves: tuple[Curve, ...]
    today: dict[str, float]
    """Current management's first-year shares, by lever."""
    confirmed: bool = False
    """Whether the mixes in ``named`` were forecast, and met the aim."""

    @property
    def nearest(self) -> Curve:
        """The curve nearest to today's hunting."""
        return min(self.curves, key=lambda x: abs(x.adult_harvest - self.today["adult_harvest"]))

    @property
    def named(self) -> list[tuple[float, float]]:
        """The nest treatment and cull at each end of ``nearest``, rounded to the safe side."""
        curve, safely = self.nearest, math.floor if self.aim.recovery else math.ceil
        if not curve.cull:
            return [(0.0, 0.0)] if curve.met_untouched and not self.aim.recovery else []
        ends = (
            (
                min(safely(round(curve.nest_treatment[at] * 100, 6)) / 100, self.most_nests),
                safely(round(curve.cull[at] * 1000, 6)) / 1000,
            )
            for at in (0, -1)
        )
        return list(dict.fromkeys(ends))


def both_mixes(model: Model, aim: Aim, progress: Progress = silent) -> tuple[Mixes, Mixes | None]:
    """The mixes that reach the aim, and those that hold the flock where that leaves it."""
    flock = only_flock(model.scenario.replace(plans=[model.plan]), "A chart of mixes", "")
    model, reaching = build_model(flock, flock.plans[0]), aim
    if isinstance(aim, aims.GrowthAim) and aim.rate == 1:
        reaching = aims.growth_aim(model, aims.HALVING)
    today = mean_values(model.scenario, model.scenario.today, model.start, year=0)
    held = holding_aim(model, aim)
    return (
        mixes(model, reaching, today, part(progress, 0, 0.5)),
        held and mixes(*held, today, part(progress, 0.5, 1)),
    )


def mixes(model: Model, aim: Aim, today: dict[str, float], progress: Progress) -> Mixes:
    """The mixes that just meet one aim."""
    # Juvenile harvest follows the adult harvest along its line, as in the paper.
    on_line = model.plan.model_copy(update={"juvenile_harvest": None, "maintenance": None})
    base = build_model(model.scenario, on_line)

    def gap_in(scenario: Scenario) -> _Gap:
        @cache
        def gap(harvest: float, nests: float, cull: float) -> float:
            shares = {"adult_harvest": harvest, "nest_treatment": nests, "cull": cull}
            return aims.gap_of(build_model(scenario, variants.with_shares(base, **shares)), aim)

        return gap

    smooth, real = gap_in(variants.continuous(model.scenario)), gap_in(model.scenario)
    margin = 0.0
    for check in range(_MOST_CHECKS):
        curves = _curves(base, aim, smooth, margin, silent if check else progress)
        found = Mixes(aim, model.start.size, model.scenario.nest_reach, curves, today)
        worst = max((real(found.nearest.adult_harvest, *mix) for mix in found.named), default=-1)
        if worst < 0:
            return replace(found, confirmed=True)
        margin += max(worst, _LEAST_MOVE)
    return found


def _curves(
    base: Model, aim: Aim, gap: _Gap, margin: float, progress: Progress
) -> tuple[Curve, ...]:
    """For each level of hunting, the mixes that beat the aim by ``margin`` in yearly growth."""
    scenario, sign = base.scenario, -1 if aim.recovery else 1

    def excess(harvest: float, nests: float, cull: float) -> float:
        """Positive where there are more geese than the aim names."""
        return sign * (gap(harvest, nests, cull) + margin)

    # A cull multiplies a closed flock's growth by what it spares, so one level of it is enough.
    scales = base.sites[0].arrival_ages is None and scenario.capacity is None
    scales = scales and not any(getattr(x, "sd", 0) for x in base.management.of("cull"))
    reach = scenario.nest_reach
    most_nests = round(first_met(lambda x: excess(0, x, 0), 0, reach, 0.05) or reach, 6)
    most_cull = 1 if scales else first_met(lambda x: excess(0, 0, x), 0, 1, 0.05) or 1
    knots = [_knots(HARVESTS[-1], 3), _knots(most_nests, 5), _knots(most_cull, 2 if scales else 6)]

    grid = np.empty([len(along) for along in knots])
    wiped_out = excess(0, 0, 1) if scales else None
    for count, cell in enumerate(np.ndindex(grid.shape)):
        progress(count / grid.size)
        levels = [float(along[index]) for along, index in zip(knots, cell, strict=True)]
        grid[cell] = wiped_out if scales and levels[2] == 1 else excess(*levels)

    nests, culls = np.linspace(0, most_nests, _FINE), np.linspace(0, most_cull, _FINE)
    for axis, wanted in enumerate((HARVESTS, nests, culls)):
        grid = _interpolate(knots[axis], grid, np.array(wanted), axis)
    sheets = zip(HARVESTS, grid, strict=True)
    return tuple(_curve(harvest, nests, culls, sheet, sign) for harvest, sheet in sheets)


def _knots(end: float, count: int) -> Array:
    """Crowded towards the ends (Chebyshev points), which keeps a polynomial from swinging."""
    crowded: Array = (end * (1 - np.cos(np.linspace(0, np.pi, count))) / 2).round(12)
    return np.unique(crowded)


def _interpolate(knots: Array, grid: Array, wanted: Array, axis: int) -> Array:
    known, asked = (
        chebvander(2 * x / (knots[-1] or 1) - 1, len(knots) - 1) for x in (knots, wanted)
    )
    return np.moveaxis(np.tensordot(asked @ np.linalg.inv(known), grid, (1, axis)), 0, axis)


def _curve(harvest: float, nests: Array, culls: Array, excess: Array, sign: int) -> Curve:
    """The line of no excess, on a sheet with a row for each nest level and a column each cull."""
    points = []
    for row, (level, along) in enumerate(zip(nests, excess, strict=True)):
        if along[0] <= 0:
            if row:
                points.append((_zero(nests[row - 1 : row + 1], excess[row - 1 : row + 1, 0]), 0.0))
            break
        if along.min() <= 0:
            past = int(np.argmax(along <= 0))
            points.append((float(level), _zero(culls[past - 1 : past + 1], along[past - 1 :])))
    treated, culled = zip(*points, strict=True) if points else ((), ())
    return Curve(harvest, treated, culled, met_untouched=bool(sign * excess[0, 0] <= 0))


def _zero(levels: Array, excess: Array) -> float:
    return float(levels[0] + (levels[1] - levels[0]) * excess[0] / (excess[0] - excess[1]))
