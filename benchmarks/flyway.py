"""Score ``update`` and ``forecast`` on real counts of resident Canada geese.

The counts are the Atlantic Flyway Breeding Waterfowl Survey's (US Fish and Wildlife Service and the
flyway's states), as a table of scale, series, year and count. They are not ours to ship. Run it
with ``make flyway ARGS=flyway_counts.csv``. It exits with status 1 if a target is missed.
"""

import math
import sys
from collections.abc import Iterator
from typing import Any

import pandas as pd

from benchmarks.results import Row, report
from goosemodel import Scenario, forecast, settings, update
from goosemodel.monitoring.backtest import WINDOW, YEARS_AHEAD, Trial, scored, starting_years
from goosemodel.scenario.history import Counts
from goosemodel.scenario.presets import DEFAULT_PRESET, PRESETS

STARTS: dict[str, dict[str, Any]] = {
    "site": {"whole_birds": True},
    "state": {"current": PRESETS[DEFAULT_PRESET].current},
}
"""A site has no known work. A state is given the preset's."""
RANGES = {"site": (0.95, (0.9, 0.98), (0.35, 0.65)), "state": (1, (0.88, 0.99), (0.35, 0.7))}
"""From ten years: the most error, and the share wanted in the 95% range and in the 50% range."""


def trials(series: pd.DataFrame, keys: dict[str, Any], years_known: int) -> Iterator[Trial]:
    """Each forecast of one series, from that many years of counts."""
    seen = dict(zip(series["year"].tolist(), series["count"].tolist(), strict=True))
    rows = [{"year": year, "count": count} for year, count in seen.items()]
    for made_in in starting_years(Counts.model_validate({"rows": rows})):
        known = [row for row in rows if 0 <= made_in - row["year"] < years_known]
        scenario = Scenario(population=seen[made_in], years=5, counts={"rows": known}, **keys)
        result = forecast(update(scenario))
        for ahead in YEARS_AHEAD:
            if (year := made_in + ahead) in seen:
                yield Trial(made_in, year, seen[made_in], seen[year], result.years[ahead].count)


def rows_for(table: pd.DataFrame, scale: str, years_known: int) -> list[Row]:
    """The scores of all the series of one scale, against their targets."""
    every = table[table["scale"] == scale].groupby("series")
    found = scored([x for _, series in every for x in trials(series, STARTS[scale], years_known)])
    name = f"{scale.capitalize()}s, {years_known} of counts, {len(found.forecasts)} forecasts:"
    ours, rival = found.lean or 1, found.same_as_last_count_lean or 1
    most, wide, narrow = RANGES[scale] if years_known > 1 else (1.05, (0.88, 1), (0, 1))
    apart = max(ours / rival, rival / ours)
    return [
        Row(f"{name} error", found.error or 0, most, ""),
        Row("  in the 95% range", found.inside_95, wide[1], "", least=wide[0]),
        Row("  in the 50% range", found.inside_50, narrow[1], "", least=narrow[0]),
        Row(
            "  lean apart", apart, 1.2 if years_known > 1 else math.inf, f"{ours:.2f}, {rival:.2f}"
        ),
    ]


def main() -> int:
    settings.one_thread_for_algebra()
    table = pd.read_csv(sys.argv[1])
    return report([x for known in (WINDOW, 1) for s in STARTS for x in rows_for(table, s, known)])


if __name__ == "__main__":
    sys.exit(main())
