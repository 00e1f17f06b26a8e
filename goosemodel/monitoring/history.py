"""The work and hunting that a table of counts records, as levels of the levers."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from goosemodel.engine import start as starting
from goosemodel.errors import InputError, Problem
from goosemodel.fields import MAX_BIRDS
from goosemodel.scenario.history import Counted, Counts
from goosemodel.scenario.levels import NONE, Count, Level, RoundUp, Share, is_none
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS, TAKING
from goosemodel.scenario.management import Changes, Given
from goosemodel.scenario.schema import Scenario

RECENT_YEARS = 5


def counts_in(scenario: Scenario) -> Counts:
    """The scenario's counts. Raises ``InputError`` if it has none."""
    if scenario.counts is None:
        raise InputError(Problem("There are none in the scenario. Add them.", "counts", "Counts"))
    return scenario.counts


def work_done(
    scenario: Scenario, counts: Counts, rows: list[Counted], notes: list[str]
) -> dict[str, Any]:
    """A schedule over ``rows`` for each lever that the counts list. Assumptions go in ``notes``.

    A last row that is blank in a column is a year like the one before, whose work is still to come.
    """
    *earlier, last = rows
    if earlier and last.nests_treated is None and last.eggs is None:
        last = last.model_copy(update=earlier[-1].model_dump(include={"nests_treated", "eggs"}))
    rows = [*earlier, last]
    return _actions(scenario, counts, rows, notes) | _harvest(scenario, rows, notes)


def recorded_in(scenario: Scenario, row: Counted) -> Changes:
    """The level of each lever that one row gives."""
    levers = {name: x for name in PAID_LEVERS if (x := _level_in(scenario, row, name))}
    if (rate := _harvest_rates(scenario).get(row.year)) is not None:
        levers["adult_harvest"] = Share(rate=round(rate, 4))
    return Changes().with_levers({name: (level,) for name, level in levers.items()})


def recent_work(scenario: Scenario, before: int | None = None) -> Changes:
    """The levers that the counts list, each as it has lately been, in the years ``before`` one."""
    rows = (
        [x for x in scenario.counts.rows if x.year < (before or math.inf)]
        if scenario.counts
        else []
    )
    listed = (name for name in PAID_LEVERS if any(row.cells_of(name) for row in rows))
    levers = {name: _lately(scenario, rows, name) for name in listed}
    rates = (
        [x for year, x in _harvest_rates(scenario).items() if year <= rows[-1].year] if rows else []
    )
    if rates:
        levers["adult_harvest"] = Share(rate=round(float(np.mean(rates[-RECENT_YEARS:])), 4))
    return Changes().with_levers({name: (level,) for name, level in levers.items()})


def _lately(scenario: Scenario, rows: list[Counted], name: str) -> Level:
    """A number's average over the last few years, or a share as it last was.

    A last row that is blank for the lever is a year whose work is still to come.
    """
    last = rows[-1].year
    if name not in TAKING:
        recent = (x for x in rows if LEVERS[name].lasts or x.year >= last - 1)
        shares = [0, *(x.cells_of(name)["rate"] for x in recent if x.cells_of(name))]
        return Share(rate=max(shares) if LEVERS[name].lasts else shares[-1])
    span = min(RECENT_YEARS, last - rows[0].year + 1)
    rows = [row for row in rows if row.year > last - span]
    years = max(span - (not rows[-1].cells_of(name)), 1)

    def yearly(numbers: Iterable[float | None]) -> float:
        mean = sum(number or 0 for number in numbers) / years
        return round(mean, 0 if mean >= 10 else 1)

    count = yearly(number_done(scenario, row, name) for row in rows)
    goslings = [row.cells_of(name).get("goslings") for row in rows]
    if not count:
        return NONE[0]
    return _number(count, None if set(goslings) == {None} else min(yearly(goslings), count))


def number_done(scenario: Scenario, row: Counted, name: str) -> float | None:
    """The nests or birds that a row gives for a lever. Eggs become nests by the mean clutch."""
    cells = row.cells_of(name)
    if "count" not in cells and "eggs" in cells:
        return min(cells["eggs"] / max(scenario.rates.clutch_size.mean, 1e-9), MAX_BIRDS)
    return cells.get("count")


def _level_in(scenario: Scenario, row: Counted, name: str) -> Level | None:
    cells, count = row.cells_of(name), number_done(scenario, row, name)
    if count is None:
        return Share(rate=cells["rate"]) if cells else None
    return _number(count, cells.get("goslings"))


def _number(count: float, goslings: float | None) -> Level:
    if goslings is None:
        return Count(count=count)
    return RoundUp(adults=round(count - goslings, 6), goslings=goslings)


def _actions(
    scenario: Scenario, counts: Counts, rows: list[Counted], notes: list[str]
) -> dict[str, Any]:
    levers: dict[str, Any] = {}
    for name in PAID_LEVERS:
        level = scenario.so_far.of(name)[0]
        if any(row.cells_of(name) for row in counts.rows):
            levers[name] = [_level_in(scenario, row, name) or NONE[0] for row in rows]
        elif "count" in LEVERS[name].records and not is_none(level):
            what = LEVERS[name].records["count"].field.label.lower()
            amount = f" of {level.rate:.1%} a year" if isinstance(level, Share) else ""
            notes.append(
                f"The counts give no {what}, so the {LEVERS[name].label.lower()}{amount} under "
                "management so far is assumed for every year. If there was none, enter a 0."
            )
    return levers


def _harvest_rates(scenario: Scenario) -> dict[int, float]:
    """The share of adults shot in each year that gives it, or that gives the birds harvested.

    A number is of all ages, so it is shared between the adults and the young of that year's count,
    or of a line between the nearest counts, by the slope of the harvest line.
    """
    if (counts := scenario.counts) is None or not counts.has("harvest_rate", "harvested"):
        return {}
    rates = {}
    years, sizes, _ = zip(*counts.observed(), strict=True)
    for row in counts.rows:
        if row.harvest_rate is not None:
            rates[row.year] = row.harvest_rate
        elif row.harvested is not None:
            preset = scenario.model_copy(update={"site_model": None, "current": Given()})
            young = starting.goslings_per_adult(preset, starting.find_start(preset, preset.so_far))
            adults = float(np.interp(row.year, years, sizes))
            adults /= 1 + young if counts.with_goslings else 1
            if row.goslings is not None and adults:
                young = row.goslings / adults
            exposed = adults * (1 + young * scenario.juvenile_harvest_line.slope)
            rates[row.year] = min(row.harvested / exposed, 1) if exposed else 0
    return rates


def _harvest(scenario: Scenario, rows: list[Counted], notes: list[str]) -> dict[str, Any]:
    """Gaps are filled as Beston et al. (2016) do, or with the nearest year's rate."""
    counts, known = counts_in(scenario), _harvest_rates(scenario)
    if not known:
        return {}
    years, rates = np.array(list(known)), np.array(list(known.values()))
    on_line = counts.harvest_gaps == "line" and len(known) > 2

    def filled(year: int) -> dict[str, float]:
        if not on_line:
            return {"rate": float(rates[np.abs(years - year).argmin()])}
        line = np.polynomial.Polynomial.fit(years, rates, 1)
        scatter = np.sqrt(np.sum((rates - line(years)) ** 2) / (len(known) - 2))
        rate = float(np.clip(line(year), 0, 1))
        return {"rate": rate, "sd": float(min(scatter, np.sqrt(rate * (1 - rate) / 2)))}

    if gaps := sum(row.year not in known for row in rows):
        how = "draws around a line through the others" if on_line else "the nearest year's"
        notes.append(f"Harvest rates are missing for {gaps} of {len(rows)} years, and are {how}.")
    return {
        "adult_harvest": [
            known.get(row.year) if row.year in known else filled(row.year) for row in rows
        ]
    }
