"""The dusky Canada geese of Sheaffer (1993), a doctoral thesis at Oregon State University."""

from collections.abc import Iterator
from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

from goosemodel.estimation.collars.abundance import product_of
from goosemodel.estimation.fitting.rates import with_interval
from goosemodel.monthly import presets
from goosemodel.monthly.inputs import Seasons
from goosemodel.monthly.results import CHANGES, sensitivity
from goosemodel.planning.seasons import seasons
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario.schema import Scenario
from goosemodel.validation.table import Comparison, compared, verdict

_CHANGES = {
    ("adult_survival", "moderate", "low"): (-98, -95, -84, -58, 121, 361, 809, 1612),
    ("adult_survival", "moderate", "moderate"): (-98, -93, -82, -55, 108, 312, 674, 1295),
    ("adult_survival", "moderate", "high"): (-97, -92, -80, -53, 100, 280, 589, 1102),
    ("immature_survival", "moderate", "low"): (-50, -40, -28, -15, 16, 35, 55, 77),
    ("immature_survival", "moderate", "moderate"): (-63, -51, -37, -20, 23, 50, 80, 114),
    ("immature_survival", "moderate", "high"): (-70, -58, -42, -23, 28, 61, 99, 144),
    ("recruitment", "low", "moderate"): (-61, -49, -35, -20, 22, 48, 77, 117),
    ("recruitment", "moderate", "moderate"): (-63, -51, -37, -20, 23, 50, 82, 125),
    ("recruitment", "high", "moderate"): (-64, -52, -38, -21, 24, 52, 85, 131),
}
"""Tables I.4 and I.5, in percent, by the rate changed, survival level and recruitment level."""
_FINAL_SIZES = {
    "restricted": (9656, 10099, 17628, 15706, 38205, 39418),
    "more-harvest": (4861, 4620, 8099, 8345, 19149, 18509),
}
"""Table I.6: low, sub-moderate and moderate recruitment, each with nest success ±25% and ±50%."""
_ABUNDANCE = (
    ((1049.72, 94.51), (13.08, 0.71), (13730, 1445)),
    ((1027.48, 94.18), (18.44, 1.41), (18947, 2259)),
    ((1139.08, 80.14), (16.86, 1.13), (19205, 1865)),
    ((628.82, 30.23), (19.78, 1.27), (12438, 997)),
    ((638.92, 30.65), (30.97, 2.76), (19768, 2001)),
    ((568.40, 22.99), (31.66, 2.47), (17996, 1580)),
)
"""Tables III.1 and III.2: collars, geese for each collar, and the population, with their SEs."""


class Cell(NamedTuple):
    """One value from a table of the thesis, beside ours."""

    case: str
    published: float
    ours: float

    @property
    def gap(self) -> float:
        """How far ours is from the published value, as a share of that."""
        return abs(self.ours / self.published - 1)


def sensitivity_cells() -> Iterator[Cell]:
    """Yield Tables I.4 and I.5: the percentage change in the final count as a rate changes."""
    for (rate, survival, recruitment), printed in _CHANGES.items():
        period = presets.steady(presets.SURVIVAL[survival], recruitment)
        ours = sensitivity(Seasons.model_validate({"periods": [period]}))[rate]
        for change, theirs, our_change in zip(CHANGES, printed, ours, strict=True):
            case = f"{rate.replace('_', ' ').capitalize()} {change:+.0%}"
            case += f"; {survival} survival, {recruitment} recruitment"
            yield Cell(case, theirs, 100 * (our_change or 0))


def final_size_cells() -> Iterator[Cell]:
    """Yield Table I.6: the mean final count for each level of hunting and recruitment."""
    for hunting, printed in _FINAL_SIZES.items():
        cases = product(("low", "sub-moderate", "moderate"), (0.25, 0.5))
        for (recruitment, reach), theirs in zip(cases, printed, strict=True):
            nests = {
                age: rates | {"nest_success_se": rates["nest_success"] * reach / 2}
                for age, rates in presets.RECRUITMENT[recruitment].items()
            }
            ours = seasons(_dusky({"periods": [{"hunting": hunting, **nests}], "rule": None}))
            case = f"{presets.SURVIVAL_LABELS[hunting]}; {recruitment} recruitment ±{reach:.0%}"
            yield Cell(case, theirs, ours.years[-1].mean)


def abundance_cells() -> Iterator[Cell]:
    """Yield Tables III.1 and III.2: each population from collars, and its standard error."""
    for marked, ratio, printed in _ABUNDANCE:
        case, ours = f"{marked[0]:,} times {ratio[0]}", product_of(marked, ratio)
        yield from map(Cell, (case, f"{case}, its error"), printed, ours)


def table_of(cells: list[Cell]) -> Table:
    """Tabulate cells with the published value beside ours."""
    published = Column("Published", [cell.published for cell in cells], "{:,.0f}".format)
    ours = Column("Ours", [cell.ours for cell in cells], "{:,.0f}".format)
    return Table([Column("Case", [cell.case for cell in cells]), published, ours])


def details() -> dict[str, list[Cell]]:
    """Return the cells of the thesis's tables, by the heading that each is shown under."""
    return {
        "Its Tables I.4 and I.5, in percent": list(sensitivity_cells()),
        "Its Table I.6, average final sizes": list(final_size_cells()),
        "Its Tables III.1 and III.2": list(abundance_cells()),
    }


def comparisons() -> list[Comparison]:
    """Return the thesis's counts, rates and tables, each beside ours."""
    years = seasons(_dusky(presets.HISTORY, runs=1)).years
    liberal = [x.season for x in years[1:15] if x.season]
    shot = fmean(x.harvest_rate or 0 for x in liberal)
    young = fmean(x.young_in_fall_flight or 0 for x in liberal)
    changes, sizes, counts = details().values()
    close = sum(x.gap <= 0.06 or abs(x.ours - x.published) <= 3 for x in changes)

    def gaps(figure: str, cells: list[Cell], most: float, remark: str = "") -> Comparison:
        gap = max(cell.gap for cell in cells)
        cells_text = (f"{len(cells)} values", f"Largest gap {gap:.2%}", verdict(gap <= most))
        return Comparison(figure, *cells_text, f"Held to {most * 100:g}%. {remark}".strip())

    return [
        compared("11,370 geese in 1956, ten years on", 17_160, years[10].mean, 1, ",.0f"),
        compared("Harvest rate, 1956–69", 0.45, shot, 0.01, ".3f"),
        compared("Young in the fall flight, 1956–69", 0.49, young, 0.01, ".3f"),
        compared("Nineteen years on", 23_591, years[19].mean, 0.02 * 23_591, ",.0f"),
        compared(
            "Geese in 1984",
            11_372,
            years[28].mean,
            0.02 * 11_372,
            ",.0f",
            "It does not follow from the periods and rates that the thesis states.",
        ),
        Comparison(
            "Sensitivity (Tables I.4 and I.5)",
            f"{len(changes)} values",
            f"{close} are close",
            verdict(close == len(changes)),
            "Held to 6% of the printed change, or 3 points.",
        ),
        gaps(
            "Average final size (Table I.6)", sizes, 0.1, "The thesis made only 100 runs of each."
        ),
        compared(
            "Monthly survival from 0.8002 over 4 months",
            0.9458,
            with_interval(0.8002, 0.01).to_the(1 / 4).estimate or 0,
            0.0001,
            ".4f",
        ),
        gaps(
            "Population from collars (Tables III.1 and III.2)",
            counts,
            0.002,
            "From its inputs, with errors by the delta method.",
        ),
    ]


def _dusky(settings: dict[str, Any], runs: int = 10_000) -> Scenario:
    return Scenario(population=0, runs=runs, seasons=settings)
