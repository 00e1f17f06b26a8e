"""How every benchmark prints its figures."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Row(NamedTuple):
    label: str
    measured: float
    target: float = math.inf
    """The most that is allowed."""
    detail: str = ""


def report(rows: Sequence[Row]) -> int:
    """Returns the exit status: 1 if a target is missed."""
    width = max(len(row.label) for row in rows)
    print(f"{'Measure':<{width}}{'Result':>9}{'Target':>8}")
    for label, measured, target, detail in rows:
        verdict = "ok" if measured <= target else "MISSED"
        limit = f"{target:>8g}  {verdict:<7}" if target < math.inf else " " * 17
        print(f"{label:<{width}}{measured:>9.2f}{limit}{detail}")
    return int(any(row.measured > row.target for row in rows))
