"""Read a scenario back from a workbook that goosemodel wrote, with the user's changes.

A hidden sheet holds the scenario as it was saved, and cells that differ from it are applied on
top. That keeps the last digits, which spreadsheets round, from counting as changes.
"""

import io
import json
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter

from goosemodel import xlsx
from goosemodel.errors import InputError, Problem, quoted
from goosemodel.fields import Choice, Field, Number, Paragraphs, Switch, Text, checked
from goosemodel.monitoring.update import ready
from goosemodel.scenario import edits, site_edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.examples import no_longer_papers
from goosemodel.scenario.inputs import Input, inputs, value_at
from goosemodel.scenario.levels import LEVEL_COUNT, LEVEL_RATE
from goosemodel.scenario.levers import LEVERS, PRICES
from goosemodel.scenario.plans import starting_plans
from goosemodel.scenario.schema import Scenario
from goosemodel.storage import links
from goosemodel.storage.workbook import layout

MAX_UNPACKED = 30_000_000
_MOST_ROWS, _MOST_COLUMNS = 6_000, 40
_NOT_OURS = (
    "This is a workbook or a zip archive, but not one that goosemodel saved, or its hidden sheet "
    "has been removed. Choose a scenario file (.json) or a goosemodel workbook (.xlsx)."
)


@dataclass(frozen=True)
class Cell:
    """A cell's value, and its place as a message names it, such as ``Inputs!C7``."""

    place: str
    value: Any
    unsolved: bool
    """A formula whose result the file does not hold."""


Row = dict[str, Cell]


def with_original(content: bytes) -> tuple[Scenario, Scenario]:
    """The scenario with the user's changes, and as it was saved. An error names a bad cell."""
    found = _sheets(content)
    packed = ["".join(str(row[at].value or "") for row in found[layout.SAVED][1:]) for at in (0, 1)]
    try:
        saved, as_written = links.from_token(packed[0]), json.loads(links.content_of(packed[0]))
        # A scenario with no plans shows starting plans, which become its own only once changed.
        shown = (
            links.from_token(packed[1])
            if packed[1]
            else saved.replace(plans=saved.plans or starting_plans(saved))
        )
    except InputError as error:
        raise InputError(
            "The workbook's hidden sheet is damaged, or comes from a newer goosemodel. Update "
            "goosemodel, or save the workbook from the app again."
        ) from error
    cells: dict[str, str] = {}
    keys = _with_inputs(
        saved, as_written, _rows(found, layout.INPUTS, [layout.VALUE, layout.KEY]), cells
    )
    headings = [layout.PLAN, layout.WHEN, layout.LEVER, layout.FROM_YEAR, *layout.LEVEL_COLUMNS]
    if not saved.plans:
        keys["plans"] = shown.to_dict()["plans"]
    _set_levers(keys, shown, _rows(found, layout.LEVELS, headings), cells)
    if not saved.plans and keys["plans"] == shown.to_dict()["plans"]:
        keys["plans"] = []
    if saved.showing and saved.showing.plan and saved.plans:
        keys["showing"]["plan"] = keys["plans"][saved.chosen_plan]["name"] or None
    try:
        scenario = Scenario(**keys)
        return scenario if scenario == saved else ready(scenario), saved
    except InputError as error:
        raise InputError(*(_at_cell(problem, cells) for problem in error.problems)) from None


def _sheets(content: bytes) -> dict[str, list[list[Cell]]]:
    try:
        content = xlsx.slimmed(content, MAX_UNPACKED).content
        with warnings.catch_warnings(action="ignore"):
            books = [
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=solved)
                for solved in (True, False)
            ]
            if layout.SAVED not in books[0]:
                raise InputError(_NOT_OURS)
            names = (layout.SAVED, layout.INPUTS, layout.LEVELS)
            return {name: list(_cells(books, name)) for name in names}
    except xlsx.TooLargeError:
        raise InputError(
            f"The workbook unpacks to more than {MAX_UNPACKED // 10**6} MB, the limit for a "
            "scenario. Remove the sheets that you added."
        ) from None
    except InputError:
        raise
    except Exception as error:  # A damaged file can make the parser raise almost anything.
        raise InputError(_NOT_OURS) from error


def _cells(books: Sequence[openpyxl.Workbook], name: str) -> Iterator[list[Cell]]:
    if name not in books[0]:
        raise InputError(f'The sheet "{name}" is missing or renamed. Put it back as it was.')
    values, formulas = (
        book[name].iter_rows(max_row=_MOST_ROWS, max_col=_MOST_COLUMNS) for book in books
    )
    for number, (row, written) in enumerate(zip(values, formulas, strict=True), 1):
        if any(cell.value is not None for cell in written):
            yield [
                _cell(f"{name}!{get_column_letter(column)}{number}", solved, formula)
                for column, (solved, formula) in enumerate(zip(row, written, strict=True), 1)
            ]


def _cell(place: str, solved: Any, formula: Any) -> Cell:
    """A cell as the sheet shows it, from its readings with and without formulas worked out."""
    value = solved.value
    if isinstance(value, int | float) and xlsx.only_prints_percent(solved.number_format):
        value /= 100
    return Cell(place, value, value is None and formula.value is not None)


def _rows(found: dict[str, list[list[Cell]]], name: str, headings: list[str]) -> list[Row]:
    """Columns are found by their headings, so rows and columns may be added or sorted."""
    for index, row in enumerate(found[name]):
        texts = [_tidy(cell.value) for cell in row]
        if all(_tidy(heading) in texts for heading in headings):
            columns = {heading: texts.index(_tidy(heading)) for heading in headings}
            return [{h: x[at] for h, at in columns.items()} for x in found[name][index + 1 :]]
    raise InputError(f'The sheet "{name}" needs the headings {", ".join(headings)}. Put them back.')


def _with_inputs(
    saved: Scenario, as_written: dict[str, Any], rows: list[Row], cells: dict[str, str]
) -> dict[str, Any]:
    """The scenario's keys with the cells that differ from it, and from its keys ``as_written``.

    Those two differ only where an earlier format has been migrated.
    """
    known = {item.key: item for item in inputs(saved, every=True)}
    changes: list[tuple[Input, Any]] = []
    for row in rows:
        key, cell = _tidy(row[layout.KEY].value), row[layout.VALUE]
        if not key:
            continue
        if key not in known or key in cells:
            why = "is there twice" if key in cells else "is not an input of this workbook"
            message = f"The key {quoted(key)} {why}. Put it back as it was, or delete the row."
            raise InputError(Problem(message, row[layout.KEY].place))
        item, cells[key] = known[key], cell.place
        value = _read(cell, item.field, item.label)
        with suppress(LookupError, TypeError):
            if _same(value, value_at(as_written, item.path)):
                continue
        if not _same(value, item.value):
            changes.append((item, value))

    keys = _as_on_the_page(saved, {item.path: value for item, value in changes}).to_dict()
    for item, value in changes:
        try:
            group, last = value_at(keys, item.path[:-1]), item.path[-1]
            group[last] = value
            if value is None and item.path[0] == "sites" and last in ("nest_reach", *PRICES):
                # The site goes back to the top level's.
                del group[last]
        except KeyError:
            message = "Change a site's flock type and its rates one at a time."
            raise InputError(Problem(message, cells[item.key], item.label)) from None
    return keys


def _as_on_the_page(scenario: Scenario, changed: dict[Any, Any]) -> Scenario:
    """A new flock type, kind of count, refill or objective brings along what it does in the app."""
    if preset := changed.get(("preset",)):
        scenario = edits.with_preset(scenario, preset)
    if scenario.sites:
        rows = [{"name": site.name} for site in scenario.sites]
        for index, row in enumerate(rows):
            if kind := changed.get(("sites", index, "preset")):
                row["preset"] = kind
        if any("preset" in row for row in rows):
            scenario = site_edits.with_sites(scenario, rows)
    # A value that is refused here is refused again with the rest, and then with its cell.
    with suppress(InputError):
        if changed.get(("refill",)) is not None:
            scenario = edits.with_refill(scenario, changed["refill",])
        if kind := changed.get(("count_type",)):
            count = changed.get(("population",), scenario.population)
            scenario = edits.with_count(scenario, count, kind)
        if ("population",) in changed:
            scenario = no_longer_papers(scenario)
        if ("objective",) in changed:
            scenario = edits.with_objective(scenario, changed["objective",])
        if ("stay_below",) in changed:
            scenario = scenario.replace(stay_below=changed["stay_below",])
        if changed.get(("grow_to",)):
            scenario = edits.with_side(scenario, grow=True)
    return scenario


def _set_levers(
    keys: dict[str, Any], saved: Scenario, rows: list[Row], cells: dict[str, str]
) -> None:
    steps: dict[tuple[str, str], dict[int, dict[str, Any]]] = {}
    filled = {_lever_of(row) for row in rows if _level(row)}
    for row in rows:
        if not (level := _level(row)):
            if _lever_of(row) in filled and row[layout.FROM_YEAR].value not in (None, 1):
                message = (
                    "This year has no level. Type 0 to stop the lever, or delete the row to carry "
                    "on at the level before."
                )
                raise InputError(Problem(message, row[layout.FROM_YEAR].place))
            continue
        owner, name = _owner(row, keys, saved), _read(row[layout.LEVER], p.ANY_LEVER, "Lever")
        year = _checked(row[layout.FROM_YEAR], p.YEARS, "From year")
        if name is None or year in steps.setdefault((owner, name), {}):
            message = (
                "Each row needs a lever, and a lever only one row for each year. Mend this one."
            )
            raise InputError(Problem(message, row[layout.LEVER].place))
        steps[owner, name][year] = level
        place = next(row[h].place for h, key in layout.LEVEL_COLUMNS.items() if key in level)
        cells[f"{owner}.{name}[{year - 1}]"] = place
        cells.setdefault(f"{owner}.{name}", place)

    before, now = _owners(saved.to_dict()), _owners(keys, {owner for owner, _ in steps})
    for owner, levers in now.items():
        for name in LEVERS:
            schedule = _schedule(steps.get((owner, name), {}), cells.get(f"{owner}.{name}", ""))
            saved_levels = layout.levels(before.get(owner, {}).get(name))
            # A workbook has no rows for a lever that is not in use.
            unused = owner == "current" and not schedule and saved_levels == [{"rate": 0}]
            if not unused and not _same(schedule, saved_levels):
                levers[name] = schedule or None
                cells.setdefault(f"{owner}.{name}", layout.LEVELS)


def _lever_of(row: Row) -> tuple[str, ...]:
    return tuple(_tidy(row[heading].value) for heading in (layout.PLAN, layout.WHEN, layout.LEVER))


def _owners(keys: dict[str, Any], wanted: set[str] | None = None) -> dict[str, dict[str, Any]]:
    """Each group of levers by its place. One that is ``wanted`` and missing is added."""
    found = {"current": keys["current"]}
    for index, site in enumerate(keys["sites"]):
        if (place := f"sites[{index}].current") in (wanted or ()) or "current" in site:
            found[place] = site.setdefault("current", {})
    for index, plan in enumerate(keys["plans"]):
        found[place := f"plans[{index}]"] = plan
        if "maintenance" in plan or f"{place}.maintenance" in (wanted or ()):
            found[f"{place}.maintenance"] = plan.setdefault("maintenance", {})
        for name in (site["name"] for site in keys["sites"]):
            if name in plan.get("sites", ()) or f"{place}.sites.{name}" in (wanted or ()):
                found[f"{place}.sites.{name}"] = plan.setdefault("sites", {}).setdefault(name, {})
    return found


def _owner(row: Row, keys: dict[str, Any], saved: Scenario) -> str:
    so_far, in_plan = {layout.SO_FAR: "current"}, {layout.IN_PLAN: ""}
    in_plan[layout.AT_OBJECTIVE] = ".maintenance"
    for index, site in enumerate(saved.sites):
        so_far[layout.at_site(layout.SO_FAR, site.name)] = f"sites[{index}].current"
        in_plan[layout.at_site(layout.IN_PLAN, site.name)] = f".sites.{site.name}"
    whens = {_tidy(x): x for x in (*so_far, *in_plan)}
    when, cell = whens.get(_tidy(row[layout.WHEN].value)), row[layout.PLAN]
    if when is None:
        choices = ", ".join(quoted(x, 100) for x in whens.values())
        raise InputError(Problem(f"Use one of {choices}.", row[layout.WHEN].place))
    if when in so_far:
        if _tidy(cell.value):
            message = f'"{layout.SO_FAR}" is no part of a plan. Empty this cell, or change When.'
            raise InputError(Problem(message, cell.place))
        return so_far[when]
    name = _read(cell, p.PLAN_NAME, "Plan")
    for names in ([x.name for x in saved.plans], [x["name"] for x in keys["plans"]]):
        for index, known in enumerate(names):
            if _same(name, known):
                return f"plans[{index}]{in_plan[when]}"
    message = (
        f"No plan is named {quoted(name)}. Rename plans under Inputs, and add them in the app."
    )
    raise InputError(Problem(message, cell.place))


def _level(row: Row) -> dict[str, Any]:
    level = {}
    for heading, key in layout.LEVEL_COLUMNS.items():
        field = {"rate": LEVEL_RATE, "sd": p.SHARE_SD}.get(key, LEVEL_COUNT)
        if _read(row[heading], field, heading) is not None:
            level[key] = _checked(row[heading], field, heading)
    return {key: value for key, value in level.items() if value or key != "sd"}


def _schedule(steps: dict[int, dict[str, Any]], place: str) -> list[dict[str, Any]]:
    if steps and 1 not in steps:
        raise InputError(Problem("This lever needs a level from year 1. Add that row.", place))
    schedule: list[dict[str, Any]] = []
    for year in range(1, max(steps, default=0) + 1):
        schedule.append(steps.get(year) or schedule[-1])
    return schedule


def _checked(cell: Cell, field: Number, label: str) -> Any:
    try:
        return checked(field, _read(cell, field, label), cell.place)
    except InputError as error:
        raise InputError(error.problems[0]._replace(label=label)) from None


def _read(cell: Cell, field: Field, label: str) -> Any:
    """A cell as a scenario file would hold it. What does not fit is left for the schema to name."""

    def refuse(message: str) -> InputError:
        return InputError(Problem(message, cell.place, label))

    value, text = cell.value, _tidy(cell.value)
    if cell.unsolved:
        raise refuse("Its formula has no saved result. Open the workbook and save it again.")
    if isinstance(field, Text):
        if not isinstance(value, str | int | float | None):
            raise refuse("This has turned into a date. Type it again, after an apostrophe (').")
        # openpyxl undoes Excel's escape for an underscore in some kinds of cell only.
        typed = "" if value is None else str(value).replace("_x005F_", "_")
        return typed.strip() if isinstance(field, Paragraphs) else " ".join(typed.split())
    if not text:
        return None
    if isinstance(field, Switch):
        return {"yes": True, "true": True, "no": False, "false": False}.get(text, value)
    if isinstance(field, Choice):
        meant: dict[str, str] = {}
        for key, shown in field.options.items():
            meant |= {_tidy(x): key for x in (key, shown, layout.as_a_choice(shown))}
        if text not in meant:
            raise refuse(f"Use one of {', '.join(map(quoted, field.options.values()))}.")
        return meant[text]
    if isinstance(value, str):
        # Numbers pasted as text are read only where no locale could mean something else by them.
        found = re.fullmatch(r"(-?(?:0\.\d+|\d+(?:\.\d{1,2})?)) ?(%?)", text)
        if not found or (found[2] and not getattr(field, "percent", False)):
            raise refuse(f"{quoted(value)} is text. Type it again as a plain number.")
        return float(found[1]) / (100 if found[2] else 1)
    return value


def _same(read: Any, saved: Any) -> bool:
    if isinstance(saved, str):
        return read in (saved, layout.storable(saved))
    if isinstance(saved, list):
        return len(read) == len(saved) and all(map(_same, read, saved))
    if isinstance(saved, dict):
        return read.keys() == saved.keys() and all(_same(read[k], saved[k]) for k in saved)
    if {type(read), type(saved)} <= {int, float}:
        return math.isclose(read, saved, rel_tol=1e-14, abs_tol=1e-300)
    return type(read) is type(saved) and read == saved


def _at_cell(problem: Problem, cells: dict[str, str]) -> Problem:
    """The cell of that key, or else the first that lies within it or around it."""
    place = problem.place
    near = [key for key in cells if key.startswith((f"{place}.", f"{place}["))]
    near += sorted((key for key in cells if place.startswith(key)), key=len, reverse=True)
    return problem._replace(place=cells.get(place) or (cells[near[0]] if near else place))


def _tidy(value: Any) -> str:
    return "" if value is None else " ".join(str(value).lower().split())
