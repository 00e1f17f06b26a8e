"""Band recoveries in words and tables."""

from collections.abc import Sequence

from goosemodel.estimation.bands.data import ADULT, ALL, YOUNG, Matrices
from goosemodel.estimation.bands.harvest import HarvestRate
from goosemodel.estimation.bands.result import Recoveries
from goosemodel.estimation.bands.rewards import Rewards
from goosemodel.estimation.bands.survival import Typical, YearRate
from goosemodel.grammar import capital, listed
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.field import models
from goosemodel.reporting.tables import Column, Figure, Table, birds, optional

Row = YearRate | HarvestRate
_BIRDS = {ADULT: "adults", YOUNG: "young birds"}


def headline(result: Recoveries) -> str:
    known = [x for x in result.average_survival if x.se is not None]
    if not known:
        return "These recoveries are too few, or too tangled, to give a survival rate."
    first, last = min(x.first_year for x in known), max(x.last_year for x in known)
    lead = f"From {_year(first)} to {last + 1}"
    if len(known) > 4:
        low, high = (pick(x.estimate or 0 for x in known) for pick in (min, max))
        return f"{lead}, yearly survival ranged from {low:.0%} to {high:.0%}, by group and age."
    parts = [f"{x.estimate:.0%} of {_who(result, x)}" for x in known]
    doubtful = " The data are thin, so this is rough." * any(x.flag for x in known)
    return f"{lead}, about {listed(parts)} lived through each year.{doubtful}"


def key_figures(result: Recoveries) -> list[Figure]:
    figures = [
        Figure(f"Survival of {_who(result, x)}", models.percent(x.estimate), (models.interval(x),))
        for x in result.average_survival[:2]
        if x.se is not None
    ]
    if rates := [x for x in result.harvest_rate if x.group == ALL]:
        last = max(rates, key=lambda x: (x.age == ADULT, x.year))
        details = (models.interval(last), *["Few recoveries"] * bool(last.flag))
        label = f"{capital(_BIRDS[last.age])} shot, {_year(last.year)}"
        figures.append(Figure(label, models.percent(last.estimate), details))
    if sizes := [x for x in result.abundance if not x.flag]:
        size = sizes[-1]
        details = (fmt.range_95(size.low, size.high),)
        figures.append(Figure(f"Adults, {size.year}", fmt.about(size.estimate), details))
    bands = Figure(
        "Bands recovered", birds(result.recovered), (f"Of {birds(result.banded)} banded",)
    )
    return [*figures, bands][:4]


def series(rows: Sequence[Row]) -> dict[str, dict[int, Row]]:
    """By the name that a chart's legend shows."""
    groups, ages = ({getattr(x, key) for x in rows} for key in ("group", "age"))
    found: dict[str, dict[int, Row]] = {}
    for row in rows:
        parts = [row.group] * (len(groups) > 1) + [_BIRDS[row.age]] * (len(ages) > 1)
        found.setdefault(capital(", ".join(parts) or _BIRDS[row.age]), {})[row.year] = row
    return found


def summary(rows: Sequence[Row]) -> str:
    parts = []
    for name, by_year in list(series(rows).items())[:4]:
        if known := [x for x in by_year.values() if x.estimate is not None]:
            ends = [
                f"{models.percent(x.estimate)} in {_year(x.year)}" for x in (known[0], known[-1])
            ]
            parts.append(f"{name}: {' and '.join(dict.fromkeys(ends))}.")
    return " ".join([*parts, "Each bar is a 95% range."])


def rate_table(rows: Sequence[Row], heading: str) -> Table:
    direct = [x for x in rows if isinstance(x, HarvestRate)]
    counts = [
        Column("Banded", [x.banded for x in direct], birds),
        Column("Recovered that season", [x.direct_recoveries for x in direct], birds),
    ]
    return Table(
        [
            Column("Year", [x.year for x in rows]),
            *models.varying("Group", [x.group for x in rows]),
            *models.varying("Age", [x.age for x in rows]),
            *counts * bool(direct),
            *models.rate_columns(rows, heading),
        ]
    )


def abundance_summary(result: Recoveries) -> str:
    last = result.abundance[-1]
    return (
        "If hunters shot this many, at this rate, how many were there? For the summer of "
        f"{last.year}: {fmt.so_many(last.estimate, 'adult')}. This is Lincoln's estimate; it is "
        "only as good as the harvest survey, and the banded birds must be like the rest."
    )


def abundance_table(result: Recoveries) -> Table:
    rows = result.abundance
    outside = [x.outside_season for x in rows]
    flags = ["Too few recoveries" if x.flag else None for x in rows]
    return Table(
        [
            Column("Year", [x.year for x in rows]),
            Column("Adults shot", [x.harvest for x in rows], birds),
            *[optional("Of those, outside the season", outside, birds)] * any(outside),
            Column("Harvest rate", [x.harvest_rate for x in rows], "{:.2%}".format),
            Column("Adults", [x.estimate for x in rows], fmt.about),
            Column("Standard error", [x.se for x in rows], fmt.about),
            Column("Low", [x.low for x in rows], fmt.about),
            Column("High", [x.high for x in rows], fmt.about),
            *[optional("Caution", flags, str)] * any(flags),
        ]
    )


def rewards_summary(found: Rewards) -> str:
    if found.overall.flag:
        return "The reward bands are too few to give a reporting rate."
    return (
        f"Hunters reported {models.in_brackets(found.overall)} of the ordinary bands that they "
        "recovered. This takes every $100 band as reported, and is used for every year."
    )


def rewards_table(found: Rewards) -> Table:
    rows = [*found.reporting, *found.harvest]
    kinds = ["Reporting"] * len(found.reporting) + ["Harvest"] * len(found.harvest)
    return Table(
        [
            Column("Rate", kinds),
            *models.varying("Population", [x.population for x in rows]),
            *models.varying("Season", [x.season for x in rows]),
            *models.rate_columns(rows, "Estimate"),
        ]
    )


def matrix_table(matrices: Matrices) -> Table:
    """Laid out as the reader takes it."""
    rows = matrices.cohorts
    by_season = [dict(enumerate(x.recovered, x.year)) for x in rows]
    return Table(
        [
            *(
                Column(capital(x), [row.levels[at] for row in rows])
                for at, x in enumerate(matrices.columns)
            ),
            Column("Age", [x.age for x in rows]),
            Column("Year banded", [x.year for x in rows]),
            Column("Banded", [x.banded for x in rows], birds),
            *(
                optional(str(year), [x.get(year) for x in by_season], birds)
                for year in matrices.years
            ),
        ]
    )


def _year(year: int) -> str:
    """A MARK file only numbers its years."""
    return f"year {year}" if year < 1900 else str(year)


def _who(result: Recoveries, row: Typical) -> str:
    several = len({x.group for x in result.average_survival}) > 1
    group = f"group {row.group}" if row.group.isdecimal() else fmt.shortened(row.group, 30)
    return f"{_BIRDS[row.age]} ({group})" if several else _BIRDS[row.age]
