"""A progress bar for work that may keep the visitor waiting."""

import time
from collections.abc import Callable, Hashable
from typing import TypeVar, cast

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.progress import Progress
from goosemodel.ui.state import visit

T = TypeVar("T")

_BETWEEN_UPDATES = 0.15


def remembered(key: Hashable, label: str, work: Callable[[Progress], T]) -> T:
    """Do the work behind a bar, unless this visitor has had it done for the same ``key``.

    The style sheet floats the bar and fades it in late, so quick work shows nothing. Each update
    is also Streamlit's chance to drop the work when the visitor has changed something.
    """
    slot, results = st.empty(), visit().results
    if key not in results:
        last = 0.0

        def report(done: float) -> None:
            nonlocal last
            if time.monotonic() - last > _BETWEEN_UPDATES:
                slot.progress(min(done, 1.0), label)
                last = time.monotonic()

        report(0)
        try:
            results[key] = work(report)
        except InputError:
            slot.empty()
            raise
        slot.empty()
    return cast(T, results[key])
