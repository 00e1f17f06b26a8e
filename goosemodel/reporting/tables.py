"""The numbers under each chart, as tables to show and to download."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from goosemodel.engine.forecast import Forecast
from goosemodel.reporting import words
from goosemodel.scenario.parameters import AGE_CLASSES


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Any]
    show: Callable[[Any], str] = str

    def shown(self) -> list[str]:
        return [words.UNDEFINED if value is None else self.show(value) for value in self.values]


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    def rows(self) -> list[tuple[str, ...]]:
        """Rounded for reading."""
        return list(zip(*(column.shown() for column in self.columns), strict=True))

    def to_csv(self) -> bytes:
        """Unrounded, with the byte-order mark that Excel needs to recognise UTF-8."""
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(self.headings)
        for row in zip(*(column.values for column in self.columns), strict=True):
            writer.writerow(words.UNDEFINED if value is None else value for value in row)
        return text.getvalue().encode("utf-8-sig")


def birds(number: float) -> str:
    if number >= 1e12:
        return f"{number:.3g}"
    return "<1" if 0 < number < 0.5 else f"{number:,.0f}"


def share(number: float) -> str:
    return f"{number:.1%}"


def age_labels(classes: int) -> list[str]:
    return list(AGE_CLASSES) if classes == len(AGE_CLASSES) else ["1", "2+"]


def projection_table(result: Forecast, current: Forecast | None = None) -> Table:
    figures = {
        "Median": "median",
        "Mean": "mean",
        "Low (2.5%)": "low",
        "Lower quarter (25%)": "lower_quartile",
        "Upper quarter (75%)": "upper_quartile",
        "High (97.5%)": "high",
    }
    columns = [_year_column(result)]
    for heading, key in figures.items():
        columns.append(Column(heading, [getattr(year, key) for year in result.years], birds))
    if current:
        medians = [year.median for year in current.years]
        columns.append(Column("Median under current management", medians, birds))
    return Table(columns)


def chance_table(result: Forecast) -> Table:
    chances = Column("Chance of being at the objective", [y.chance for y in result.years], share)
    return Table([_year_column(result), chances])


def ages_table(result: Forecast) -> Table:
    classes = len(result.starting_stage)
    return Table(
        [
            Column("Age in years", age_labels(classes)),
            Column("Share at the start", result.starting_stage, share),
            Column("Share once settled", result.stable_stage or [None] * classes, share),
        ]
    )


def _year_column(result: Forecast) -> Column:
    return Column("Year", [year.year for year in result.years])
