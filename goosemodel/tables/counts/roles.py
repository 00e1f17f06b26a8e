"""What each column of a table of counts holds."""

import re
from collections.abc import Sequence
from dataclasses import replace

from goosemodel.errors import quoted
from goosemodel.grammar import first_few
from goosemodel.scenario.levers import ADDED_LEVERS, COLUMNS, LEVER_OF
from goosemodel.tables import headings, values
from goosemodel.tables.cells import Cell, Row
from goosemodel.tables.counts.for_the_record import RECORDED
from goosemodel.tables.counts.harvest import HARVESTED
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.headings import Layout
from goosemodel.tables.wanted import Wanted, column, tidy

_OF_LEVERS = {
    key: column(key, x.field.label.lower(), x.headings, share=x.field.percent)
    for key, x in COLUMNS.items()
}
_USUAL = [key for key in COLUMNS if LEVER_OF[key] not in ADDED_LEVERS]
WANTED = (
    column(
        "year",
        "year",
        "year,yr,years,date,season,survey year,count year,survey date,count date,annee,jahr,ano",
        required=True,
    ),
    column(
        "count",
        "count",
        "count,counts,geese,goose count,geese counted,total,total geese,total count,population,"
        "population size,population estimate,pop,birds,total birds,birds counted,n,number,estimate,"
        "abundance,flock,flock size,spring count,summer count,june count,index,canada geese,"
        "how many,how manycw,observation count,individual count",
        required=True,
    ),
    column("adults", "adults", "adults,adult,adult geese,adult count,adults counted,ahy"),
    column("goslings", "goslings", "goslings,gosling,young,juveniles,gosling count,hy"),
    column(
        "se",
        "standard error",
        "se,standard error,std error,std err,stderr,count se,se count,total se,se total,adults se,"
        "estimate se,population se",
    ),
    *(_OF_LEVERS[key] for key in _USUAL),
    column("adults_removed", "adults removed", "adults removed,adults culled,adults killed"),
    column(
        "goslings_removed",
        "goslings removed",
        "goslings removed,goslings culled,goslings killed,young removed,juveniles removed",
    ),
    column(
        "harvest_rate",
        "harvest rate",
        "harvest rate,adult harvest rate,harvest percent,harvest pct,harvest rate percent,"
        "hunting rate,adult harvest?",
        share=True,
    ),
    column("survey", "survey", "survey,survey name,program,programme"),
    column("species", "species", "species,sp,spp,species code,taxon"),
    column("site", "site", "site,site name,location,park,pond,lake,place,area,region,town,stratum"),
)
ADDED = (
    *(wanted for key, wanted in _OF_LEVERS.items() if key not in _USUAL),
    column(
        "adults_relocated", "adults relocated", "adults relocated,adults translocated,adults moved"
    ),
)
"""The columns of the added levers, which are asked about only where a heading suggests one."""
BY_KEY = {each.key: each for each in WANTED}
GROUPS = ("survey", "species", "site")
"""The columns whose names divide the rows."""
_NO_WORK = ("year", "count", "adults", "goslings", "se", "harvested", *GROUPS)
EVERY = (*WANTED, *ADDED, HARVESTED, *RECORDED)
"""With those that are looked for only among the columns left over."""


def find_roles(layout: Layout, dialogue: Dialogue) -> tuple[dict[str, int], dict[str, int]]:
    """Return the columns' places by key, and by heading those that are each one site's count."""
    wanted, rows = _wanted_in(layout, dialogue), layout.grid.sample[layout.first_row :]
    told = {x.casefold() for key, x in dialogue.answers.items() if key.endswith("-column")}
    unknown = {
        name: at
        for at, name in enumerate(layout.headings)
        if name.casefold() not in told
        and not any(each.fits(name) and each.key not in GROUPS for each in EVERY)
        and _holds_numbers([row[at] for row in rows if at < len(row)])
    }
    totals = [at for at, name in enumerate(layout.headings) if wanted[1].fits(name)]
    short = any(_may_be_short(layout, at, list(unknown.values())) for at in totals)
    named = "count-column" in dialogue.answers or (totals and not short)
    dated = "year-column" in dialogue.answers or any(map(wanted[0].fits, layout.headings))
    if wanted[1].required and dated and not named and len(unknown) > 1:
        listed = first_few([quoted(name) for name in unknown], 8)
        options = {"yes": "Yes, add them together", "no": "No, one column is the count"}
        text = f"Are {listed} each the count of one site?"
        if short:
            text += " Some years lack one, so the total would be too low in them."
        if dialogue.ask("sites-across", text, options) == "yes":
            dialogue.note(f"The count is the sum of {listed}.")
            others = [each for each in wanted if each.key not in ("count", "adults", *GROUPS)]
            return headings.find_columns(layout, others, dialogue), unknown
    _match_error_to_count(layout, dialogue)
    work = [each for each in EVERY if each.key not in _NO_WORK]
    if not (totals or unknown) and any(x.surely_fits(y) for x in work for y in layout.headings):
        wanted = [replace(each, required=each.key == "year") for each in wanted]
    return headings.find_columns(layout, wanted, dialogue), {}


def _match_error_to_count(layout: Layout, dialogue: Dialogue) -> None:
    """Where the user chose a count such as "pairs", take any "pairs SE" as its error."""
    count = tidy(dialogue.answers.get("count-column", ""))
    own = [x for x in layout.headings if tidy(x) in (f"{count} se", f"se {count}")]
    if own:
        dialogue.answers = {"se-column": own[0], **dialogue.answers}


def _holds_numbers(cells: list[Cell]) -> bool:
    """Say whether a column has numbers, however many gaps: a site may be counted only once."""
    given = [cell for cell in cells if not values.is_missing(cell)]
    return sum(map(values.is_numeric, given)) > len(given) / 3


def _may_be_short(layout: Layout, total: int, parts: list[int]) -> bool:
    """Say whether a column headed Total has a figure in a row that lacks some of its parts."""

    def given(row: Row, at: int) -> bool:
        return at < len(row) and values.is_numeric(row[at])

    return tidy(layout.headings[total]).startswith("total") and any(
        given(row, total) and len({given(row, at) for at in parts}) > 1
        for row in layout.grid.sample[layout.first_row :]
    )


def _wanted_in(layout: Layout, dialogue: Dialogue) -> Sequence[Wanted]:
    """List the columns to look for.

    The count is required unless there are adults, and two bare columns explain themselves.
    """
    added = [
        each
        for each in ADDED
        if f"{each.key}-column" in dialogue.answers
        or any(_suggests(heading, each) for heading in layout.headings)
    ]
    rows = [row for row in layout.grid.sample[layout.first_row :] if len(row) == 2]
    if not layout.has_headings and len(layout.headings) == 2:
        dated = [all(values.is_year(row[side]) for row in rows) for side in (0, 1)]
        if dated == [True, False]:
            text = "There are no headings. The first column is years, and the second counts."
            dialogue.note(text)
            guess = dict(zip(("year-column", "count-column"), layout.headings, strict=True))
            dialogue.answers = guess | dict(dialogue.answers)
    year, count, adults, *rest = WANTED
    told = dialogue.answers.get("adults-column")
    has_adults = told != headings.NONE and (told or any(map(adults.surely_fits, layout.headings)))
    return [year, replace(count, required=not has_adults), adults, *rest, *added]


def _suggests(heading: str, wanted: Wanted) -> bool:
    """Say whether a heading is an added lever's. A bare "Hazing" may be days, or yes and no."""
    is_share = re.search(r"%|share|percent|pct", heading.lower())
    return wanted.fits(heading) and bool(is_share or not wanted.share)
