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
    least: float = -math.inf
    """The least that is allowed."""

    @property
    def missed(self) -> bool:
        return not self.least <= self.measured <= self.target


def report(rows: Sequence[Row]) -> int:
    """Returns the exit status: 1 if a target is missed."""
    width = max(len(row.label) for row in rows)
    print(f"{'Measure':<{width}}{'Result':>9}{'Target':>11}")
    for row in rows:
        target = f"{row.least:g}-{row.target:g}" if row.least > 0 else f"{row.target:g}"
        verdict = "MISSED" if row.missed else "ok"
        limit = f"{target:>11}  {verdict:<7}" if row.target < math.inf else " " * 20
        print(f"{row.label:<{width}}{row.measured:>9.2f}{limit}{row.detail}")
    return int(any(row.missed for row in rows))
