"""How every benchmark prints its figures."""

from collections.abc import Sequence
from typing import NamedTuple


class Row(NamedTuple):
    label: str
    measured: float
    target: float
    """The most that is allowed."""
    detail: str = ""


def report(rows: Sequence[Row]) -> int:
    """Returns the exit status: 1 if a target is missed."""
    width = max(len(row.label) for row in rows)
    print(f"{'Measure':<{width}}{'Result':>9}{'Target':>8}")
    for label, measured, target, detail in rows:
        verdict = "ok" if measured <= target else "MISSED"
        print(f"{label:<{width}}{measured:>9.2f}{target:>8g}  {verdict:<7}{detail}")
    return int(any(row.measured > row.target for row in rows))
