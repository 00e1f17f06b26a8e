"""Compare results with recorded ones, which may have come from other random draws."""

import math

from tests.support import differences

_APART = 4 * math.sqrt(2)
"""Four standard errors of the difference between two samples."""
_ERRORS = {"mean": 1, "median": 1.26, "low": 2.68, "high": 2.68}
_ERRORS |= {"lower_quartile": 1.37, "upper_quartile": 1.37}
"""The standard error of each summary of normal runs, as a multiple of their mean's."""
_SOLVED_SD = 0.05
"""Between runs, in the level of a lever that would just meet the goal."""
_GROUP = 10
"""About how many birds arrive, or are taken, in the few runs that have any."""


def beyond_chance(found, recorded, scenario, place=""):
    """Where ``found`` departs from ``recorded`` by more than the scenario's sampling error.

    What is not simulated is held to one part in a million. ``found`` may have more keys.
    """
    if isinstance(recorded, dict) and isinstance(found, dict):
        for key, value in recorded.items():
            now = found.get(key, "missing")
            if key.startswith("years_") and (value is None) != (now is None):
                # A time that is not given lies past the forecast's end.
                value, now = (scenario.horizon + 1 if x is None else x for x in (value, now))
            are_numbers = {type(value), type(now)} <= {int, float}
            if not are_numbers or abs(now - value) > _allowed(key, recorded, scenario, place):
                yield from beyond_chance(now, value, scenario, f"{place}.{key}")
    elif isinstance(recorded, list) and isinstance(found, list) and len(found) == len(recorded):
        for index, pair in enumerate(zip(found, recorded, strict=True)):
            yield from beyond_chance(*pair, scenario, f"{place}[{index}]")
    else:
        yield from differences(found, recorded, place)


def _allowed(key, group, scenario, place):
    value, error = group[key], _APART / math.sqrt(scenario.runs)
    if key in _ERRORS and {"low", "high"} <= group.keys():
        sd = _sd(group)
        if key == "high" and (middle := group.get("median") or group.get("mean")):
            # Birds are skewed like a lognormal, whose runs thin out towards the top.
            sd *= min(value / middle, 3)
        if key == "mean" and scenario.has_whole_birds and "lambda" not in place:
            # Even where all the recorded runs agree, a rare one may take a few birds fewer.
            sd = max(sd, _GROUP / math.sqrt(scenario.runs))
        is_whole = scenario.has_whole_birds and key != "mean" and "lambda" not in place
        return error * _ERRORS[key] * sd + (is_whole and sd > 0)
    if key == "lambda_typical":
        return error * _ERRORS["median"] * _sd(group["lambda"])
    if key.startswith("chance") or key == "short" or "variance_explained" in place:
        return error * math.sqrt(max(value * (1 - value), 1 / scenario.runs))
    if key in ("years_low", "years_median", "years_high"):
        return 1
    if key == "rate":
        return error * _SOLVED_SD
    # These means come with no range. Their runs vary by less than the mean, or in small groups.
    if key == "share":
        return error * min(value, math.sqrt(value * max(1 - value, 0)))
    if key == "arrivals" or ".work[" in place or place.endswith(".sends"):
        return error * math.sqrt(value * max(value, _GROUP))
    return 0


def _sd(interval):
    """From the longer side of a 95% range, or from the few runs outside one that is a point."""
    middle = interval["mean" if "mean" in interval else "median"]
    side = max(interval["high"] - middle, middle - interval["low"])
    return math.sqrt(side * _GROUP) if interval["low"] == interval["high"] else side / 1.96
