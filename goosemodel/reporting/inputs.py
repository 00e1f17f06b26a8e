"""A scenario's inputs in words, and what differs between two scenarios."""

from calendar import month_name
from collections.abc import Container
from itertools import groupby

from goosemodel.fields import Choice, Number, plain
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import site
from goosemodel.scenario import cells
from goosemodel.scenario import parameters as p
from goosemodel.scenario.inputs import Input, inputs
from goosemodel.scenario.levels import Level, Schedule, Share, is_none
from goosemodel.scenario.levers import LEVERS, TAKING
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import UNKNOWN

_MOST_CHANGES = 12


def changes(before: Scenario, after: Scenario, but: Container[str] = ()) -> list[str]:
    """``every_change``, cut to what fits in a remark on the page."""
    lines = every_change(before, after, but)
    if len(lines) > _MOST_CHANGES:
        lines[_MOST_CHANGES - 1 :] = [f"And {len(lines) - _MOST_CHANGES + 1} more changes."]
    return lines


def changes_beside_the_count(before: Scenario, after: Scenario) -> list[str]:
    """``changes``, without the plans and dates that only read differently from a later year."""
    follow = ("start_year", "population", "goslings", "deadline", "years", "site_model", "sites")
    was, now = (scenario.model_copy(update={"plans": ()}) for scenario in (before, after))
    return changes(was, now, but=follow)


def every_change(before: Scenario, after: Scenario, but: Container[str] = ()) -> list[str]:
    """A line for each input that differs, except under the top-level keys in ``but``."""
    old, new = _in_words(before, but), _in_words(after, but)
    lines = []
    for place, (label, _) in (old | new).items():
        was, now = (texts.get(place, ("", "not set"))[1] for texts in (old, new))
        if was != now:
            lines.append(f"{label}: {now} (was {was}).")
    return lines


def _in_words(scenario: Scenario, but: Container[str]) -> dict[object, tuple[str, str]]:
    """The label and the value of each input and each lever, by its place."""
    found: dict[object, tuple[str, str]] = {
        item.path: (item.label, value_text(item))
        for item in inputs(scenario)
        if item.path[0] not in but and item.value != UNKNOWN
    }
    if "model" not in but:
        found["model",] = "Question", site.basis_label(scenario.basis, scenario.model)
    if scenario.program:
        found["program",] = "Adopted plan", fmt.shortened(scenario.program.latest.plan.name, 40)
    if "refill" not in but:
        found.pop(("site_model", "nearby"), None)
        nearby = scenario.nearby
        found["refill",] = p.REFILL.label, "not sure" if nearby is None else fmt.percent(nearby)
    for name, lever in LEVERS.items():
        if "current" not in but:
            so_far = levels_text(scenario, name, scenario.current.complete().of(name))
            found["current", name] = f"{lever.label} so far", so_far
        for index, plan in enumerate(scenario.plans):
            for levers, when in ((plan, ""), (plan.maintenance, " at the objective")):
                if levers and levers.of(name):
                    label = f"{lever.label}{when} in {fmt.shortened(plan.name, 40)}"
                    found[index, name, when] = label, levels_text(scenario, name, levers.of(name))
    return found


def value_text(item: Input) -> str:
    """An input's value with its unit."""
    field, value = item.field, item.value
    if value in (None, ""):
        return "not set"
    if isinstance(field, Choice):
        return field.options[value]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(field, Number):
        return str(value)
    if field is p.SEED or field.low == p.START_YEAR.low:
        return str(value)
    if item.path[-1] in ("first_month", "last_month"):
        return month_name[int(value)]
    if field.percent:
        return f"{value * 100:.4g} points" if field.unit == "points" else fmt.percent(value)
    unit = fmt.unit_to_add(field)
    if value == 1:
        first, space, rest = unit.partition(" ")
        unit = ("goose" if first == "geese" else first.removesuffix("s")) + space + rest
    return f"{plain(round(value, 4))} {unit}".strip()


def levels_text(scenario: Scenario, name: str, lever: Schedule) -> str:
    """Every level of a schedule, with the year in which it starts."""

    def shown(level: Level) -> str:
        text, swing = cells.to_text(name, level), level.sd if isinstance(level, Share) else 0
        return f"{text} (swing {swing * 100:.4g} points)" if swing else text

    if not lever:
        return "follows the adult harvest"
    if all(map(is_none, lever)):
        return "none"
    if len(set(lever)) == 1:
        return shown(lever[0]) if name not in TAKING else f"{shown(lever[0])} a year"
    parts, year = [], 0
    for level, same in groupby(lever):
        start = scenario.start_year + year if scenario.start_year else f"year {year + 1}"
        parts.append(f"{shown(level)} from {start}")
        year += len(list(same))
    return ", ".join(parts)
