"""Work that may keep the visitor waiting: behind a progress bar, and done only once."""

import time
from collections.abc import Hashable
from functools import partial
from typing import TypeVar, cast

import streamlit as st

from goosemodel import workers
from goosemodel.errors import InputError
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.state import visit

T = TypeVar("T")

_BETWEEN_UPDATES = 0.15
_LARGE = 350_000
"""Run-years. Up to here a forecast takes tens of megabytes, and under a second."""


def is_large(scenario: Scenario, years: int = 0) -> bool:
    """``years`` is for a job that covers more than the scenario's."""
    return scenario.runs * max(scenario.years, years) > _LARGE


def with_bar(label: str, job: partial[T], *, long: bool = False) -> T:
    """A ``long`` job goes to a worker, so that it does not hold up other visitors.

    The style sheet floats the bar and fades it in late, and quick work shows nothing. Each update
    is also Streamlit's chance to drop the work when the visitor has changed something.
    """
    slot, last = st.empty(), time.monotonic()

    def report(done: float) -> None:
        nonlocal last
        if time.monotonic() - last > _BETWEEN_UPDATES:
            slot.progress(min(done, 1.0), label)
            last = time.monotonic()

    try:
        found = (workers.apart if long else workers.here)(job, report)
    except InputError:
        slot.empty()
        raise
    slot.empty()
    return found


def remembered(key: Hashable, label: str, job: partial[T], *, long: bool = False) -> T:
    """``with_bar``, unless this visitor has had it done for the same ``key``."""
    results = visit().results
    if key in results:
        st.empty()
    else:
        results[key] = with_bar(label, job, long=long)
    return cast(T, results[key])
