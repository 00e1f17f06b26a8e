"""A table with a row a year: covariates, the harvest, and reporting rates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.bands.data import Yearly
from goosemodel.estimation.fitting.terms import as_name
from goosemodel.tables import columns, headings, values
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import Grid
from goosemodel.tables.headings import Layout, Wanted, column
from goosemodel.tables.reading import Read
from goosemodel.tables.table import table_of

_REPORTING = column(
    "reporting_rate",
    "reporting rate",
    "reporting rate,band reporting rate,report rate,reporting,reporting probability",
    share=True,
)
_HARVEST = column(
    "harvest",
    "harvest of adults",
    "total adult,adult harvest,total adult harvest,adults shot",
    ranked=True,
)
_ALL_AGES = column(
    "all_ages", "harvest of all ages", "total harvest,harvest,birds shot", ranked=True
)
_SHARES = {"reporting_rate": 1, "reporting_se": 0.5}


@dataclass(frozen=True)
class YearlyRead(Read):
    """A yearly table as read."""

    yearly: Yearly


def read_yearly(grids: list[Grid], dialogue: Dialogue) -> YearlyRead:
    """Read a row a year. Every column of numbers is a covariate, and some also have a meaning."""
    layout = headings.find_layout(grids, _wanted(None), dialogue)
    wanted = _wanted(layout)
    chosen = headings.find_columns(layout, wanted, dialogue)
    spare = {}
    for at, heading in enumerate(layout.headings):
        cells = [row[at] for row in layout.grid.sample[layout.first_row :] if at < len(row)]
        filled = [cell for cell in cells if not values.is_missing(cell)]
        is_number = sum(map(values.is_numeric, filled)) > len(filled) / 2
        if at != chosen["year"] and is_number and f"={as_name(heading)}" not in spare:
            spare[f"={as_name(heading)}"] = at
        elif at not in chosen.values():
            dialogue.note(f"Not used: {quoted(heading)}.")
    if not spare:
        raise InputError("There is no column of numbers beside the years. Add one.")

    table = table_of(layout, chosen | spare, dialogue)
    figures = [key for key in chosen if key != "year"]
    table.tidy_up("year", columns.is_year, [*figures, *spare])
    years = columns.years(table, "year")
    firsts = np.unique(years, return_index=True)[1]
    if len(firsts) < len(years):
        again = int(np.setdiff1d(np.arange(len(years)), firsts)[0])
        raise table.refuse("year", again, f"{years[again]} is there twice. Keep one row a year.")

    def by_year(read: dict[str, columns.Numbers]) -> dict[str, dict[int, float]]:
        figures = {}
        for key, cells in read.items():
            pairs = zip(years.tolist(), cells.tolist(), strict=True)
            figures[key.removeprefix("=")] = {year: x for year, x in pairs if not np.isnan(x)}
        return figures

    covariates = columns.numbers(table, list(spare), any_sign=True)
    known = columns.numbers(table, figures, shares=_SHARES, birds=["harvest", "all_ages"])
    _one_harvest(known, dialogue)
    if "reporting_rate" in known and (none := known["reporting_rate"] == 0).any():
        raise table.refuse("reporting_rate", int(none.argmax()), "Give a rate above 0.")
    dialogue.note(f"Covariates: {', '.join(key[1:] for key in spare)}.")
    return YearlyRead(
        table.used(wanted), table.skipped, Yearly(by_year(covariates), by_year(known))
    )


def _one_harvest(known: dict[str, columns.Numbers], dialogue: Dialogue) -> None:
    """Leave ``harvest`` as that of adults, or as that of all ages with its ``age_ratio``."""
    all_ages = known.pop("all_ages", None)
    if "harvest" in known:
        known.pop("age_ratio", None)
    elif all_ages is not None:
        text, options = "Is the harvest of adults only?", {"no": "No", "yes": "Yes"}
        if "age_ratio" in known or dialogue.ask("adults-only", text, options, "no") == "yes":
            known["harvest"] = all_ages
        else:
            dialogue.note(
                'For the population\'s size, head the harvest "Adult harvest", or add an age ratio.'
            )
    if ("in_season" in known) != ("outside_season" in known):
        raise InputError(
            "Give the recoveries both in the surveyed season and outside it, or neither."
        )


def _wanted(layout: Layout | None) -> Sequence[Wanted]:
    """List the columns to look for.

    A bare "SE" belongs to the reporting rate or the harvest, whichever the table has.
    """
    rates, *harvests = (
        not layout or any(map(x.fits, layout.headings)) for x in (_REPORTING, _HARVEST, _ALL_AGES)
    )
    harvest = any(harvests)
    bare = ",se?,standard error?" if rates and harvest else ",se,standard error"
    return (
        column("year", "year", "year,yr,season,hunting season", required=True),
        _HARVEST,
        _ALL_AGES,
        column(
            "harvest_se",
            "harvest's standard error",
            "harvest se,se harvest,total adult se,adult harvest se" + (bare if harvest else ""),
        ),
        column(
            "age_ratio",
            "young per adult in the harvest",
            "age ratio,young per adult,juveniles per adult,immatures per adult",
        ),
        column(
            "in_season",
            "recoveries in the surveyed season",
            "recoveries in season,regular recoveries",
        ),
        column(
            "outside_season",
            "recoveries outside it",
            "recoveries outside season,recoveries outside,conservation recoveries",
        ),
        _REPORTING,
        column(
            "reporting_se",
            "reporting rate's standard error",
            "reporting se,reporting rate se,se reporting rate" + (bare if rates else ""),
            share=True,
        ),
    )
