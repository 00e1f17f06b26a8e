"""Linked sites for the speed benchmark."""

from typing import Any

from goosemodel import Scenario

ONE_PARK = Scenario(
    model="full", population=200, refill=0.2, plans=[{"cull": 0.2, "nest_treatment": 0.5}]
)


def parks(count: int, **keys: Any) -> Scenario:
    """So many parks of 200 geese on average, among which a tenth of the young choose afresh."""
    sites = [{"name": f"Park {n}", "population": 20 + 360 * n // (count - 1)} for n in range(count)]
    return ONE_PARK.replace(**{"sites": sites, "mixing": "little", **keys})
