"""The mixes of cull and nest treatment that just meet an aim: Figure 3 of Beston et al. (2016).

Solving each point would take some two thousand simulations. The gap to the aim is smooth in all
three levers, so it is simulated on a small grid and the curves are read off a polynomial through
that grid. A test holds them to the solver.
"""

from dataclasses import dataclass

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

HARVESTS = tuple(points / 100 for points in range(11))
_FINE = 101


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

    @property
    def nearest(self) -> Curve:
        """The curve nearest to today's hunting."""
        return min(self.curves, key=lambda x: abs(x.adult_harvest - self.today["adult_harvest"]))


def both_mixes(model: Model, aim: Aim, progress: Progress = silent) -> tuple[Mixes, Mixes | None]:
    """The mixes that reach the aim, and those that hold the flock where that leaves it."""
    reaching = aim
    if isinstance(aim, aims.GrowthAim) and aim.rate == 1:
        reaching = aims.growth_aim(model, aims.HALVING)
    today = mean_values(model.scenario, model.scenario.current, model.start, year=0)
    held = holding_aim(model, aim)
    return (
        mixes(model, reaching, today, part(progress, 0, 0.5)),
        held and mixes(*held, today, part(progress, 0.5, 1)),
    )


def mixes(model: Model, aim: Aim, today: dict[str, float], progress: Progress) -> Mixes:
    """The mixes that just meet one aim, without whole birds."""
    scenario = variants.continuous(model.scenario)
    # Juvenile harvest follows the adult harvest along its line, as in the paper.
    on_line = model.plan.model_copy(update={"juvenile_harvest": None, "maintenance": None})
    base = build_model(scenario, on_line)
    sign = -1 if aim.recovery else 1

    def excess(harvest: float, nests: float, cull: float) -> float:
        """Positive where there are more geese than the aim names."""
        plan = variants.with_shares(base, adult_harvest=harvest, nest_treatment=nests, cull=cull)
        return sign * aims.gap_of(build_model(scenario, plan), aim)

    # A cull multiplies a closed flock's growth by what it spares, so one level of it is enough.
    scales = base.arrival_ages is None and scenario.capacity is None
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
    curves = (_curve(h, nests, culls, sheet, sign) for h, sheet in zip(HARVESTS, grid, strict=True))
    return Mixes(aim, model.start.size, reach, tuple(curves), today)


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
