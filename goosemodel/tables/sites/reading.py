"""Read a table of sites as one record for each."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from goosemodel.errors import quoted
from goosemodel.grammar import first_few
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levers import PRICES
from goosemodel.scenario.parameters import PRESET
from goosemodel.tables import columns, headings, spellings, values
from goosemodel.tables.cells import Cell, Grid
from goosemodel.tables.columns import Numbers
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.reading import Read
from goosemodel.tables.sites import names
from goosemodel.tables.sites.methods import read_methods
from goosemodel.tables.sites.roles import WANTED, find_roles
from goosemodel.tables.table import Table, note_unused, table_of

_WORDS = {
    "nj-urban": (
        r"u|(sub ?)?urban|suburbs?|towns?|city|downtown|municipal|parks?|golf( course| club)?|"
        r"country club|campus|school|residential|corporate|office|industrial|cemetery"
    ),
    "nj-rural": (
        r"r|rural|farm(s|land)?|agricultur(e|al)|cropland|pasture|country(side)?|wild|wilderness|"
        r"(wildlife )?refuge|wildlife( management)? area|wma"
    ),
}
_FILLERS = re.compile(r"\b(nj|site|flock|geese|pond|lake)\b")
_PRESETS = {label.lower(): preset for preset, label in PRESET.options.items()}
_FIELDS = {
    "count": p.POPULATION,
    "goslings": p.GOSLINGS,
    "objective": p.OBJECTIVE,
    "nest_reach": p.NEST_REACH,
    **{key: price.field for key, price in PRICES.items()},
}
_FIGURE_WORDS = {"goslings": {"none": "0"}, "nest_reach": {"none": "0%", "all": "100%"}}


@dataclass(frozen=True)
class SitesRead(Read):
    """A table of sites as read."""

    sites: list[dict[str, Any]]
    """Each has a ``name`` and a ``population``, and only those of these that its row gives:
    ``goslings``, ``preset``, ``objective``, ``nest_reach``, ``methods`` and ``costs``."""


def read_sites(grids: list[Grid], dialogue: Dialogue) -> SitesRead:
    """Read a row for each site: its name and count, and any kind, objective, methods and prices."""
    layout = headings.find_layout(grids, WANTED, dialogue)
    names.refuse_long(layout)
    chosen = find_roles(layout, dialogue)
    note_unused(layout, chosen.values(), dialogue)
    table = table_of(layout, chosen, dialogue)
    names.keep_sites(table)
    used = table.used(WANTED)
    adults_only = settle_count_column(table)
    numbers = read_figures(table)
    kept = names.skip_sum(table, numbers["count"])
    numbers = {key: column[kept] for key, column in numbers.items()}
    called = names.read_names(table)
    numbers["count"] = adults_of(table, numbers, adults_only)
    rows = [of_row(table, numbers, at) for at in range(len(called))]
    sites = map(_site, called, rows, read_kinds(table, called), read_methods(table, called))
    return SitesRead(used, table.skipped, list(sites))


def _site(
    name: str, given: dict[str, float], preset: str | None, methods: list[str] | None
) -> dict[str, Any]:
    site = {
        "name": name,
        "population": given["count"],
        "preset": preset,
        **{key: given.get(key) for key in ("goslings", "objective", "nest_reach")},
        "methods": methods,
        "costs": {key: given[key] for key in PRICES if key in given} or None,
    }
    return {key: value for key, value in site.items() if value is not None}


def read_kinds(table: Table, names: list[str]) -> list[str | None]:
    """Return each row's preset, or ``None`` where it gives no kind."""
    if (column := table.columns.get("kind")) is None:
        return [None] * len(names)
    by_text: dict[str, str] = {}
    by_code: dict[int, str | None] = {}
    for code, cell in column.used():
        text = values.as_text(cell)[:80].casefold()
        if not values.is_missing(cell) and text not in by_text:
            by_text[text] = _plain(text) or _asked(table, code)
        by_code[code] = by_text.get(text)
    for word, preset in _PRESETS.items():
        if others := [
            quoted(x) for x in by_text if by_text[x] == preset and x not in (word, preset)
        ]:
            table.dialogue.note(f"Taken as {word}: {first_few(others, 12)}.")
    kinds = [by_code[code] for code in column.codes.tolist()]
    if blank := [quoted(name) for name, kind in zip(names, kinds, strict=True) if kind is None]:
        table.dialogue.note(f"No kind is given for {first_few(blank, 6)}.")
    return kinds


def _plain(text: str) -> str | None:
    """Return the preset that all the words point to: "city park" has one, "country park" none."""
    words = " ".join(_FILLERS.sub("", spellings.bare(text.replace("_", " "))).split())
    fitting = (key for key, x in _WORDS.items() if re.fullmatch(rf"((?:{x}) ){{1,4}}", words + " "))
    return None if "?" in text else next(fitting, None)


def _asked(table: Table, code: int) -> str:
    phrase = values.as_text(table.columns["kind"].cells[code])
    place = table.place("kind", table.first("kind", code))
    key = "-".join(["kind", *re.findall(r"[^\W_]+", phrase[:80].casefold())])[:50]
    if key in table.dialogue.asked or key == "kind" or key.endswith("-column"):
        key = f"{key}-{place.split()[-1].lower()}"
    text = f"{place} is {quoted(phrase)}. Are the geese of such a site urban or rural?"
    return _PRESETS[table.dialogue.ask(key, text, {x: x.capitalize() for x in _PRESETS})]


def settle_count_column(table: Table) -> bool:
    """Leave one column of geese, under the key ``count``. Returns whether it has adults alone."""
    adults = table.columns.pop("adults", None)
    if adults is None or ("count" in table.columns and adults.where(values.is_missing).all()):
        return False
    if "count" in table.columns:
        table.dialogue.note("The adults are used as the count.")
    table.columns["count"] = adults
    return True


def read_figures(table: Table) -> dict[str, Numbers]:
    """Read each column of numbers that the table has, by its key."""
    for key, column in table.columns.items():
        if key in PRICES:
            column.cells = list(map(_without_currency, column.cells))
        elif words := _FIGURE_WORDS.get(key):
            column.cells = [words.get(values.as_text(x).lower(), x) for x in column.cells]
    if "nest_reach" in table.columns:
        _ask_about_small_percentages(table)
    amounts = [key for key in _FIELDS if key != "nest_reach"]
    return columns.numbers(table, list(_FIELDS), shares={"nest_reach": 1}, birds=amounts)


def _without_currency(cell: Cell) -> Cell:
    return values.without_currency(cell) if isinstance(cell, str) else cell


def _ask_about_small_percentages(table: Table) -> None:
    """Ask about 0.6 under a % heading, or beside 60: hardly a site has under 1% within reach."""
    column, bare = table.columns["nest_reach"], {}
    for code, cell in column.used():
        with suppress(ValueError):
            if (written := values.number(cell)) and not written.percent:
                bare[code] = min(x for x in written[:2] if x is not None)
    small = next((code for code, x in bare.items() if 0 < x <= 1), None)
    if small is None or not (columns.says_percent(column.heading) or max(bare.values()) > 1):
        return
    options = {"share": f"{bare[small] * 100:.6g}%", "percent": f"{bare[small]:.6g}%"}
    place = table.place("nest_reach", table.first("nest_reach", small))
    cited = f"{place} is {quoted(values.as_text(column.cells[small]))}"
    table.dialogue.ask(
        "nest_reach-unit", f"{cited}. Is that {' or '.join(options.values())}?", options
    )


def adults_of(table: Table, figures: dict[str, Numbers], adults_only: bool) -> Numbers:
    """Return each site's count, less any goslings that the user says it includes."""
    counts, goslings = figures["count"], figures.get("goslings")
    if (blank := np.isnan(counts)).any():
        message = "The count is missing. Give one, or 0 for no geese, or remove the row."
        raise table.refuse("count", int(blank.argmax()), message)
    if adults_only or goslings is None or not (goslings > 0).any():
        return counts
    text = f"Does {quoted(table.columns['count'].heading)} include the goslings?"
    options = {"no": "No, it is adults only", "yes": "Yes, subtract them"}
    if table.dialogue.ask("includes-goslings", text, options) == "no":
        return counts
    for wrong, message in (
        (goslings > counts, "There are more goslings than geese in all. Check both."),
        (np.isnan(goslings) & (counts > 0), "The count includes goslings. Give them, or 0."),
    ):
        if wrong.any():
            raise table.refuse("goslings", int(wrong.argmax()), message)
    table.dialogue.note("The goslings are subtracted from each count.")
    return counts - np.nan_to_num(goslings)


def of_row(table: Table, figures: dict[str, Numbers], at: int) -> dict[str, float]:
    """Return the figures that one row gives, each within the range that a scenario allows."""
    given = {}
    for key, column in figures.items():
        if not np.isnan(column[at]):
            try:
                given[key] = _FIELDS[key].check(float(f"{column[at]:.12g}"))
            except ValueError as error:
                raise table.refuse(key, at, str(error)) from None
    return given
