"""Changes to the monthly model's part of a scenario. Each returns a checked copy."""

from typing import Any

from goosemodel.errors import InputError, Problem
from goosemodel.monthly import presets
from goosemodel.monthly.inputs import Period
from goosemodel.scenario.inputs import Path, value_at
from goosemodel.scenario.schema import Scenario


def with_value(path: Path, scenario: Scenario, value: Any) -> Scenario:
    """Set the value at a path within ``seasons``."""
    keys = scenario.to_dict()["seasons"]
    value_at(keys, path[:-1])[path[-1]] = value
    return scenario.replace(seasons=keys)


def with_age_share(age: int, scenario: Scenario, share: float) -> Scenario:
    """Set the share of one age class. The oldest class makes room."""
    shares = scenario.to_dict()["seasons"]["ages"]
    shares[age] = share
    if sum(shares[:-1]) > 1:
        raise InputError(Problem("These add up to over 100%. Lower one.", label="Ages"))
    return with_value(("ages",), scenario, [*shares[:-1], max(round(1 - sum(shares[:-1]), 10), 0)])


def with_size(at: int, scenario: Scenario, size: float | None) -> Scenario:
    """Set one of the sizes that the final count is compared with, or with ``None`` drop it."""
    sizes = scenario.to_dict()["seasons"]["sizes"]
    sizes[at : at + 1] = [] if size is None else [size]
    return with_value(("sizes",), scenario, sizes)


def with_preset(index: int, kind: str, scenario: Scenario, name: str) -> Scenario:
    """Give a period the named preset of one ``kind``: "hunting" or "recruitment"."""
    period = scenario.to_dict()["seasons"]["periods"][index]
    replaced = _choices(kind).get(name, {})
    kept = {key: value for key, value in period.items() if key not in replaced}
    return with_value(("periods", index), scenario, kept | {kind: name}) if replaced else scenario


def preset_of(period: Period, kind: str) -> str | None:
    """The preset that a period's averages match."""
    keys = period.model_dump()
    matching = (
        name
        for name, ages in _choices(kind).items()
        if all(rates.items() <= keys[age].items() for age, rates in ages.items())
    )
    return next(matching, None)


def with_new_period(scenario: Scenario) -> Scenario:
    """A copy of the last, from half way through the years that are left."""
    keys = scenario.to_dict()["seasons"]
    last = keys["periods"][-1]
    after = max((last["after"] + keys["years"]) // 2, last["after"] + 1)
    return with_value(("periods",), scenario, [*keys["periods"], last | {"after": after}])


def without_period(index: int, scenario: Scenario) -> Scenario:
    """Remove a period. The first that is left starts with the first year."""
    periods = scenario.to_dict()["seasons"]["periods"]
    del periods[index]
    periods[0]["after"] = 0
    return with_value(("periods",), scenario, periods)


def _choices(kind: str) -> dict[str, dict[str, dict[str, Any]]]:
    return presets.SURVIVAL if kind == "hunting" else presets.RECRUITMENT
