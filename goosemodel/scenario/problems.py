"""Turn pydantic's errors into messages that name the place and the remedy."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from goosemodel.errors import Problem, quoted
from goosemodel.fields import Number, describe
from goosemodel.grammar import number_of, plural
from goosemodel.monthly.inputs import KEYS as SEASON_KEYS
from goosemodel.scenario import parameters as p
from goosemodel.scenario.keys import BY_KEY
from goosemodel.scenario.levers import LEVERS

MOST_SHOWN = 8

Path = Sequence[str | int]


def explain(error: ValidationError, given: Mapping[str, Any], root: type) -> list[Problem]:
    """The first few errors as problems, placed as in ``given``, the keys passed to ``root``."""
    # A misspelt key is usually the cause of a missing one, so it goes first.
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    problems = [_problem(detail, given, root) for detail in details[:MOST_SHOWN]]
    if len(details) > MOST_SHOWN:
        more = len(details) - MOST_SHOWN
        verb = plural(more, "is", "are")
        problems.append(Problem(f"There {verb} {number_of(more, 'more problem')}."))
    return problems


def _problem(detail: ErrorDetails, given: Mapping[str, Any], root: type) -> Problem:
    location, kind = detail["loc"], detail["type"]
    path = _as_written(location, given)
    if kind == "extra_forbidden":
        return Problem(_unknown_key(str(location[-1]), _keys_at(root, location[:-1])), _place(path))
    if kind == "missing":
        path = [*path, location[-1]]
        field = BY_KEY.get(str(location[-1]))
        how = f", as {field.allowed()}" if isinstance(field, Number) else ""
        message = f"This key is required. Add it{how}."
    elif kind == "value_error":
        message = str(detail["ctx"]["error"])
    else:
        keys = ", ".join(_keys_at(root, location))
        message = f"{describe(detail['input'])} does not fit here. Give {{ }} with the keys {keys}."
    label = _label(path, given.get("start_year"))
    if name := _site_at(path, given):
        label = f"{label or 'A value'} at {quoted(name)}"
    return Problem(message, _place(path), label)


def _site_at(path: Path, given: Mapping[str, Any]) -> object:
    """The name of the linked site that a path leads into, if it has one and is not the fault."""
    if len(path) < 2 or path[0] != "sites" or not isinstance(path[1], int) or path[-1] == "name":
        return None
    site = given["sites"][path[1]]
    return site.get("name") if isinstance(site, Mapping) else None


def _as_written(location: Path, given: object) -> list[str | int]:
    """Drop the steps that filling in added: ``cull: 75`` is checked as ``cull[0].rate``."""
    path: list[str | int] = []
    for step in location:
        in_list = isinstance(given, list | tuple) and step in range(len(given))
        if in_list or (isinstance(given, Mapping) and step in given):
            path.append(step)
            given = given[step]  # type: ignore[index]
    return path


def _place(path: Path) -> str:
    steps = (f"[{s}]" if isinstance(s, int) else "." + quoted(s)[1:-1] for s in path)
    return "".join(steps).removeprefix(".")


def _label(path: Path, start_year: Any) -> str:
    if path and path[0] == "seasons":
        return next(
            (SEASON_KEYS[str(x)].label for x in path[::-1] if x in SEASON_KEYS), "Hunting seasons"
        )
    for index, step in reversed(list(enumerate(path))):
        if step in BY_KEY and "includes" not in path[:index]:
            label = BY_KEY[str(step)].label
            entry = path[index + 1] if index + 1 < len(path) else None
            if not isinstance(entry, int):
                return label
            if step in LEVERS:
                dated = f", {start_year + entry:.0f}" if p.START_YEAR.accepts(start_year) else ""
                return f"{label}, year {entry + 1}{dated}"
            if step == "population_range":
                return label
            return f"{label}, age {p.AGE_CLASSES[entry]}"
    return "Counts" if "counts" in path else ""


def _unknown_key(key: str, allowed: list[str]) -> str:
    close = difflib.get_close_matches(key[:60].lower(), allowed, n=1, cutoff=0.7)
    guess = f' Did you mean "{close[0]}"?' if close else ""
    return f"Unknown key.{guess} Remove it, or use one of: {', '.join(allowed)}."


def _keys_at(root: type, location: Path) -> list[str]:
    models = list(_models_in(root))
    for step in location:
        fields = [m.model_fields[str(step)] for m in models if step in m.model_fields]
        if fields:
            models = [model for field in fields for model in _models_in(field.annotation)]
    keys = (field.alias or key for model in models for key, field in model.model_fields.items())
    return list(dict.fromkeys(keys))


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
