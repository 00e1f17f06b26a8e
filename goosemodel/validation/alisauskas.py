"""The midcontinent snow geese of Alisauskas et al. (2011), Wildlife Monographs.

The data files and data/alisauskas_table8.csv are that paper's tables.
"""

import csv

from goosemodel.data import example_file
from goosemodel.estimation.bands.data import Matrices, Yearly
from goosemodel.estimation.bands.result import Recoveries, summarise
from goosemodel.estimation.bands.survival import fit_bands
from goosemodel.estimation.trend import fit_trend
from goosemodel.reporting.field import models
from goosemodel.reporting.tables import Column, Table
from goosemodel.tables.bands.cohorts import MatricesRead
from goosemodel.tables.bands.reading import read_bands
from goosemodel.tables.bands.yearly import read_yearly
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.reading import grids
from goosemodel.validation.table import Comparison, compared, verdict

FILES = ("snow-goose-recoveries.csv", "snow-goose-harvest.csv", "snow-goose-reporting.csv")
C_HAT, HARVEST_BIAS = 1.058, 0.589
RECOVERY = "group+year"
SURVIVAL = {
    "NOR(.) SOU(H)": "group+group[south]:total_adult",
    "NOR(.) SOU(CO)": "group+group[south]:conservation_order",
    "NOR(.) SOU(R+C)": "group+group[south]:(regular_adult+conservation_adult)",
    "g*H": "group*total_adult",
    "g*CO": "group*conservation_order",
    "g*(R+C)": "group*(regular_adult+conservation_adult)",
    "g*T2": "group*(trend+trend:trend)",
    "NOR(.) SOU(T)": "group+group[south]:trend",
    "NOR(.) SOU(C)": "group+group[south]:conservation_adult",
    "g*T": "group*trend",
}
"""Table 8's models, by the paper's names for them."""


def data() -> tuple[Matrices, Yearly]:
    """Return the paper's recovery matrices, and its harvests and reporting rates by year."""
    bands, harvest, reporting = (grids(example_file(name)) for name in FILES)
    read = read_bands(bands, Dialogue())
    assert isinstance(read, MatricesRead), "the example is a table of matrices"
    first, second = (read_yearly(each, Dialogue()).yearly for each in (harvest, reporting))
    return read.matrices, first | second


def analysis(*survival: str, bias: float = 1) -> Recoveries:
    """Fit these survival models, or Table 8's ten, with the paper's recovery model and c-hat.

    ``bias`` multiplies the harvest in the Lincoln estimates.
    """
    matrices, yearly = data()
    fitted = fit_bands(matrices, yearly, survival or [*SURVIVAL.values()], [RECOVERY], C_HAT)
    return summarise(fitted, yearly, bias=bias)


def table_8() -> list[tuple[str, dict[str, tuple[float, float]]]]:
    """Return each model's terms, and for each of its figures the pair (published, ours)."""
    ours = {row.terms["survival"]: row for row in analysis().models}
    keys = {"delta_qaicc": "delta", "weight": "weight", "k": "k", "quasi_deviance": "deviance"}
    rows = csv.DictReader(example_file("alisauskas_table8.csv").decode().splitlines())
    named = [(SURVIVAL[row["survival"]], row) for row in rows]
    return [
        (terms, {mine: (float(row[key]), getattr(ours[terms], mine)) for key, mine in keys.items()})
        for terms, row in named
    ]


def table_8_table() -> Table:
    """Tabulate the paper's Table 8 with our value beside each of its own."""
    rows = table_8()
    columns = [Column("Survival", [models.name(terms) for terms, _ in rows])]
    headings = {"delta": "Behind", "weight": "Support", "k": "Parameters", "deviance": "Deviance"}
    for key, heading in headings.items():
        shown = ("{:.0f}" if key == "k" else "{:.2f}").format
        for side, whose in enumerate(("paper", "ours")):
            columns.append(Column(f"{heading}: {whose}", [x[key][side] for _, x in rows], shown))
    return Table(columns)


def comparisons() -> list[Comparison]:
    """Return the paper's models, survival and population estimates, each beside ours."""
    best_terms, order_terms = list(SURVIVAL.values())[:2]
    every, best, order = analysis(), analysis(best_terms, bias=HARVEST_BIAS), analysis(order_terms)
    gap = max(abs(theirs - ours) for _, row in table_8() for theirs, ours in row.values())
    south = [x.estimate or 0 for x in every.survival if x.group == "south"]
    counts = [(x.year, x.estimate, x.se) for x in every.abundance]
    weighted, plain = (
        fit_trend(rows, first=1998).lambda_.mean
        for rows in (counts, [(year, size, None) for year, size, _ in counts])
    )
    harvest_slope, order_slope = best.slopes[0].estimate * 1e6, order.slopes[0].estimate
    millions = [x.abundance[-1].estimate / 1e6 for x in (every, best)]
    return [
        Comparison(
            "The ten best models (Table 8)",
            "40 values",
            f"Largest gap {gap:.3f}",
            verdict(gap <= 0.03),
            "Held to 0.03, with the paper's c-hat of 1.058.",
        ),
        compared("QAICc of the best model", 83092.17, best.qaicc, 0.03, ".2f"),
        compared("Its northern survival", 0.870, best.survival[0].estimate or 0, 0.001, ".3f"),
        compared(
            "Its southern slope, for a million adults shot", -1.15, harvest_slope, 0.01, ".2f"
        ),
        compared("Southern slope on the conservation order", -0.44, order_slope, 0.01, ".2f"),
        compared("Model-averaged southern survival, 1989", 0.89, south[0], 0.01, ".2f"),
        compared("Model-averaged southern survival, 2005", 0.83, south[-1], 0.01, ".2f"),
        compared("Millions of adults in 2006", 19.6, millions[0], 0.1, ".1f"),
        compared(f"The same with a harvest bias of {HARVEST_BIAS}", 11.6, millions[1], 0.1, ".1f"),
        compared(
            "Growth of those estimates, 1998–2006",
            1.050,
            weighted,
            0.001,
            ".3f",
            f"It does not follow from the printed tables. Unweighted, they give {plain:.3f}.",
        ),
    ]
