"""Dusky Canada geese, from chapter I of Sheaffer (1993)."""

from typing import Any

SOURCE = "Sheaffer (1993), for the dusky Canada geese of Alaska's Copper River Delta."
SURVIVAL_SE, NEST_SE = 0.05, 0.125
"""Half of the thesis's ranges: ±10% for survival, and ±25% of itself for nest success.

The first is read as points, as is its "5% decrease" from 78% to 73%. Only then do the futures
spread as widely as in its Table I.6.
"""


def _breeding(nest_success: float, fledgling_survival: float, nesting: float) -> dict[str, float]:
    return {
        "clutch_size": 5.2,
        "nest_success": nest_success,
        "hatching_success": 0.95,
        "fledgling_survival": fledgling_survival,
        "nesting": nesting,
    }


RECRUITMENT: dict[str, dict[str, dict[str, float]]] = {
    "low": {"older": _breeding(0.35, 0.7, 0.9), "two_year_olds": _breeding(0.25, 0.6, 0.8)},
    "sub-moderate": {"older": _breeding(0.4, 0.8, 0.9), "two_year_olds": _breeding(0.3, 0.7, 0.8)},
    "moderate": {"older": _breeding(0.6, 0.8, 0.9), "two_year_olds": _breeding(0.5, 0.7, 0.7)},
    "high": {"older": _breeding(0.9, 0.9, 0.9), "two_year_olds": _breeding(0.8, 0.8, 0.6)},
}


def _survival(adult: float, immature: float, *shares: float | None) -> dict[str, dict[str, Any]]:
    pairs = zip((adult, immature), shares or (None, None), strict=True)
    adults, immatures = ({"survival": rate, "season_share": share} for rate, share in pairs)
    return {"adults": adults, "immatures": immatures}


def _extra_in_season(before: float, after: float) -> float:
    """The season's share of deaths, if the nine closed months stay as they were."""
    return float(round(1 - (1 - before**0.75) / (1 - after), 4))


SURVIVAL = {
    "restricted": _survival(0.78, 0.5),
    "more-harvest": _survival(
        0.73, 0.45, _extra_in_season(0.78, 0.73), _extra_in_season(0.5, 0.45)
    ),
    "liberal": _survival(0.66, 0.39, 0.9, 0.9),
    "low": _survival(0.6, 0.3),
    "moderate": _survival(0.7, 0.4),
    "high": _survival(0.8, 0.5),
}
SURVIVAL_LABELS = {
    "restricted": "Restricted harvest, as in the 1980s",
    "more-harvest": "A little more harvest",
    "liberal": "Liberal harvest, as in the 1960s",
    "low": "Low survival",
    "moderate": "Moderate survival",
    "high": "High survival",
}


def steady(survival: dict[str, dict[str, Any]], recruitment: str) -> dict[str, Any]:
    """A period with no good or bad years."""
    return {age: rates | {"se": 0} for age, rates in survival.items()} | {
        age: rates | {"nest_success_se": 0} for age, rates in RECRUITMENT[recruitment].items()
    }


HISTORY = {
    "population": 11_370,
    "first_year": 1956,
    "years": 35,
    "ages": [0.25, 0.2, 0.1, 0.45],
    "rule": None,
    "periods": [
        {"after": 0, **steady(SURVIVAL["liberal"], "high")},
        {"after": 14, **steady(_survival(0.66, 0.39, 0.7, 0.7), "high")},
        {"after": 20, **steady(_survival(0.7, 0.31, 0.7, 0.7), "moderate")},
        {"after": 27, **steady(SURVIVAL["restricted"], "low")},
    ],
}
"""The thesis's check of its model against the seasons of 1956 to 1990."""
