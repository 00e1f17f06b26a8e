"""Work that may keep the visitor waiting: behind a progress bar, and done only once."""

import time
from collections.abc import Hashable
from functools import partial
from typing import TypeVar, cast

import streamlit as st

from goosemodel import workers
from goosemodel.engine.forecast import Forecast, forecast
from goosemodel.errors import InputError
from goosemodel.grammar import plural
from goosemodel.scenario.linked.flocks import overall
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import mirror
from goosemodel.ui.framework.state import visit

T = TypeVar("T")

_BETWEEN_UPDATES = 0.15
_LARGE = 350_000
"""Run-years. Up to here a forecast takes tens of megabytes."""
_SLOW = 10_000_000
"""Run-years without whole birds that take about two seconds."""
_WHOLE_BIRDS = 3
"""How many times as long a run takes with whole birds."""
_EACH_YEAR = 3_000
"""The fixed cost of simulating a year, in runs."""


def is_large(scenario: Scenario, years: int = 0, *, forecasts: int = 1) -> bool:
    """Return whether a job needs a worker, for its memory or for its time.

    Give ``years`` if it covers more than the scenario's, and about how many ``forecasts`` it makes.
    """
    years = max(scenario.horizon, years)
    years *= max(len(scenario.sites), 1)
    each_year = _EACH_YEAR + scenario.runs * (
        _WHOLE_BIRDS if overall(scenario).has_whole_birds else 1
    )
    return scenario.runs * years > _LARGE or forecasts * years * each_year > _SLOW


def with_bar(label: str, job: partial[T], *, long: bool = False) -> T:
    """Run a job behind a progress bar, and return its result.

    A ``long`` job goes to a worker, so that it does not hold up other visitors. The style sheet
    floats the bar and fades it in late, and quick work shows nothing. Each update is also
    Streamlit's chance to drop the work when the visitor has changed something or has left.
    """
    slot, last_update = st.empty(), time.monotonic()

    def show(done: float, text: str) -> None:
        nonlocal last_update
        if time.monotonic() - last_update > _BETWEEN_UPDATES:
            mirror.ask_for_receipt()
            slot.progress(min(done, 1.0), text)
            last_update = time.monotonic()

    def report(done: float) -> None:
        show(done, label)

    def wait(others: int) -> None:
        busy = f"the server is busy with {others} other {plural(others, 'job')}"
        show(0, f"Waiting for a turn: {busy}. Yours will start by itself.")

    try:
        result = (
            workers.run_in_worker(job, report, wait) if long else workers.run_inline(job, report)
        )
    except InputError:
        slot.empty()
        raise
    slot.empty()
    return result


def remembered(key: Hashable, label: str, job: partial[T], *, long: bool = False) -> T:
    """Return this visitor's result for ``key``, running the job ``with_bar`` if there is none."""
    results = visit().results
    if key in results:
        st.empty()
    else:
        results[key] = with_bar(label, job, long=long)
    return cast(T, results[key])


def forecast_of(plan: Plan | None, scenario: Scenario | None = None) -> Forecast:
    """Return the forecast for a plan, or for current management, kept for this visitor alone.

    It is of the visitor's own scenario, unless another is given.
    """
    scenario = (scenario or visit().scenario).for_forecasts(plan)
    job = partial(forecast, scenario)
    return remembered(("forecast", scenario), "Forecasting…", job, long=is_large(scenario))
