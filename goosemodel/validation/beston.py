"""New Jersey's resident Canada geese.

The published values, and data/beston_table2.csv, are from Beston, Williams, Nichols and Castelli
(2016), "A population model for management of Atlantic Flyway resident population Canada geese",
Wildlife Society Bulletin.
"""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from goosemodel.data import example_file
from goosemodel.engine.forecast import forecast
from goosemodel.engine.sensitivity import sensitivity
from goosemodel.planning.aims import HALVING
from goosemodel.planning.solve import solve
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Column, Table
from goosemodel.runs.summaries import Interval
from goosemodel.scenario import parameters as p
from goosemodel.scenario.keys import BY_KEY
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.presets import NEW_JERSEY_POPULATION, PRESETS
from goosemodel.scenario.schema import Scenario
from goosemodel.validation.table import DIFFERS, UNCHECKED, Comparison, verdict

_FLOCKS = ("urban", "rural")
_GROWTH = {"urban": Interval(1.047, 0.946, 1.161), "rural": Interval(0.909, 0.823, 1.005)}
_SPRAG = {"urban": Interval(1.051, 0.921, 1.196), "rural": Interval(0.954, 0.831, 1.096)}
_EFFORT = {
    "cull": ({"urban": 0.166, "rural": 0.092}, 0.005),
    "nest_treatment": ({"urban": 0.619, "rural": 0.467}, 0.03),
}
_PAST_GROWTH = {"urban": 1.049, "rural": 0.928}
_PAST_ADULTS = {"urban": (0.038, 0.724), "rural": (0.078, 0.718)}
"""Mean harvest rate and survival in 1994-2011, from the abstract of Beston et al. (2014)."""
_NO_MANAGEMENT = dict.fromkeys(LEVERS, 0)


@dataclass(frozen=True)
class Cell:
    """One cell of the paper's Table 2."""

    rate: str
    column: str
    published: float
    ours: float


def comparisons() -> list[Comparison]:
    """Return the paper's growth rates, sensitivities and levels of control, each beside ours."""
    unpublished = "The paper does not print the inputs."
    return [
        *map(_growth, _FLOCKS),
        _table_2(),
        *(_effort(lever, flock) for lever in _EFFORT for flock in _FLOCKS),
        _likely_halving(),
        *map(_sprag, _FLOCKS),
        Comparison("Connecticut growth rate", "1.140 (1.047–1.242)", "–", UNCHECKED, unpublished),
        *map(_past_growth, _FLOCKS),
    ]


def table_2_cells() -> Iterator[Cell]:
    """Yield each sensitivity and elasticity of the paper's Table 2, with ours."""
    results = {flock: sensitivity(_new_jersey(flock)) for flock in _FLOCKS}
    text = example_file("beston_table2.csv").decode()
    for row in csv.DictReader(text.splitlines()):
        rate = row.pop("rate")
        for column, published in row.items():
            flock, measure = column.split("_")
            by_rate = getattr(results[flock], measure)
            if rate in by_rate:
                label, ours = BY_KEY[rate].label, by_rate[rate]
            else:
                age = int(rate[-1]) - 1
                label = f"{p.BREEDING_PROPENSITY.label}, age {p.AGE_CLASSES[age]}"
                ours = by_rate["breeding_propensity"][age]
            yield Cell(label, f"{flock.capitalize()} {measure}", float(published), ours)


def table_2_table() -> Table:
    """Tabulate the paper's Table 2 with our value beside each of its own."""
    cells = list(table_2_cells())
    columns = [Column("Rate", list(dict.fromkeys(cell.rate for cell in cells)))]
    for heading in dict.fromkeys(cell.column for cell in cells):
        mine = [cell for cell in cells if cell.column == heading]
        columns.append(Column(f"{heading}: paper", [c.published for c in mine], fmt.decimal))
        columns.append(Column(f"{heading}: ours", [c.ours for c in mine], fmt.decimal))
    return Table(columns)


def past_scenario(flock: str) -> Scenario:
    """Return the "urban" or "rural" flock of 1994-2011, at that period's mean rates.

    The cull is what takes Table 1's adult survival down to the banding estimate, after harvest.
    No nests are treated, and juvenile harvest follows its line.
    """
    harvest, survival = _PAST_ADULTS[flock]
    natural = PRESETS[f"nj-{flock}"].rates["adult_survival"].mean
    cull = 1 - survival / (natural * (1 - harvest))
    current = {"adult_harvest": harvest, "cull": cull, "nest_treatment": 0}
    return _new_jersey(flock, start_year=1994, years=2011 - 1994, current=current)


def _new_jersey(flock: str, **keys: Any) -> Scenario:
    return Scenario(
        **{"model": "full", "population": NEW_JERSEY_POPULATION, "preset": f"nj-{flock}", **keys}
    )


def _growth_rate(scenario: Scenario) -> Interval:
    growth = forecast(scenario).lambda_
    assert growth, "New Jersey's flock is not empty"
    return growth


def _shown(growth: Interval) -> str:
    return f"{growth.mean:.3f} ({growth.low:.3f}–{growth.high:.3f})"


def _gap(ours: Interval, published: Interval) -> str:
    gap = ours.mean - published.mean
    return f"{abs(gap):.3f} {'higher' if gap > 0 else 'lower'}"


def _growth(flock: str) -> Comparison:
    scenario, published = _new_jersey(flock), _GROWTH[flock]
    ours = _growth_rate(scenario)
    ends = max(abs(ours.low - published.low), abs(ours.high - published.high))
    agrees = abs(ours.mean - published.mean) <= 0.006 and ends <= 0.025
    remark = (
        "Mean within 0.006, and the ends of the range within 0.025."
        if agrees
        else f"Our mean is {_gap(ours, published)}. The rates that give back the "
        f"paper's own Table 2 give {forecast(scenario).lambda_deterministic:.3f} with no good or "
        "bad years, and we cannot account for the rest."
    )
    figure = f"Growth rate under current management, {flock}"
    return Comparison(figure, _shown(published), _shown(ours), verdict(agrees), remark)


def _past_growth(flock: str) -> Comparison:
    published, ours = _PAST_GROWTH[flock], _growth_rate(past_scenario(flock))
    gap = round(ours.mean, 3) - published
    return Comparison(
        f"Growth rate in 1994–2011, {flock}",
        f"{published:.3f}",
        _shown(ours),
        "Close" if abs(gap) <= 0.006 else DIFFERS,
        f"Our mean is {abs(gap):.3f} {'higher' if gap > 0 else 'lower'}. The paper does not print "
        "its yearly inputs, so this is no exact test: ours holds adult harvest and survival at the "
        "period's means (Beston et al. 2014), with no nest treatment.",
    )


def _table_2() -> Comparison:
    gaps = [abs(cell.ours - cell.published) for cell in table_2_cells()]
    return Comparison(
        "Sensitivities and elasticities (Table 2)",
        f"{len(gaps)} values",
        f"Largest gap {max(gaps):.4f}",
        verdict(max(gaps) <= 0.001),
        "Held to 0.001. Current management was inferred from this table, so it checks the model's "
        "structure and not those levels.",
    )


def _effort(lever: str, flock: str) -> Comparison:
    by_flock, tolerance = _EFFORT[lever]
    scenario = _new_jersey(flock, start_ages="plan", plans=[_NO_MANAGEMENT])
    ours = solve(scenario, lever, growth_rate=HALVING).best.rate
    return Comparison(
        f"{LEVERS[lever].label} alone for a growth rate of {HALVING}, {flock}",
        f"{by_flock[flock]:.1%}",
        f"{ours:.1%}",
        verdict(abs(ours - by_flock[flock]) <= tolerance),
        f"Held to {tolerance * 100:g} points, starting from the plan's own settled ages as the "
        "paper does.",
    )


def _likely_halving() -> Comparison:
    scenario = _new_jersey("urban", objective=NEW_JERSEY_POPULATION / 2, plans=[_NO_MANAGEMENT])
    papers = _NO_MANAGEMENT | {"cull": _EFFORT["cull"][0]["urban"]}
    outlook = forecast(scenario.replace(plans=[papers])).objective
    assert outlook, "the scenario has an objective"
    return Comparison(
        "Cull alone for an 80% chance of halving the urban flock in 10 years",
        "–",
        f"{solve(scenario, 'cull', chance=0.8).best.rate:.1%}",
        "Not in the paper",
        f"The paper's {papers['cull']:.1%} halves it in only {outlook.chance:.0%} of futures.",
    )


def _sprag(flock: str) -> Comparison:
    published, ours = _SPRAG[flock], _growth_rate(_new_jersey(flock, model="sprag"))
    inside = published.low <= ours.mean <= published.high
    return Comparison(
        f"SPRAG's growth rate, {flock}",
        _shown(published),
        _shown(ours),
        "Inside its range" if inside else DIFFERS,
        f"Our mean is {_gap(ours, published)}. The paper does not say how SPRAG's "
        "range is made, so the ranges cannot be compared.",
    )
