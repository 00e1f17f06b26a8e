"""The counts of past years with the management that went with them, and fitted values' sources."""

import math
from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import model_serializer, model_validator

from goosemodel.fields import Number, Record, Text, at_most, with_fields
from goosemodel.scenario import parameters as p
from goosemodel.scenario.lever_kinds import Group
from goosemodel.scenario.levers import COLUMNS, LEVERS, TAKING

MAX_COUNTS = 200
MOST_SITES, MOST_SITE_COUNTS = 100, 1_000
"""A scenario keeps its sites' own counts only up to these, so that it still fits in a link."""
MOST_NEST_MONTHS = 2_000
SIMULATED = "Simulated example"
SNOW_GEESE = "Snow goose example"
"""These two start the source of the data that come with the app, and of what is fitted to them."""
OF_FILLING = ("filled", "filled_se")
"""The keys of a row that say how much of its count is filled in."""
FOR_THE_RECORD = ("nests_found", "spent")
"""The keys of a row that are reported, and that no forecast rests on."""
WORK_SHARES = tuple(key for key, column in COLUMNS.items() if column.field.percent)
WORK_NUMBERS = tuple(key for key in COLUMNS if key not in WORK_SHARES)
"""The keys of a row that record the program's work: as shares, and as nests, eggs or birds."""
WORK = tuple(
    x.key for y in LEVERS.values() for unit, x in y.records.items() if unit in ("count", "eggs")
)
"""Those numbers, without the goslings that another of them includes."""
SHARES = ("harvest_rate", *WORK_SHARES)
"""The keys of a row that cannot be added up over sites."""
OF_SITES = frozenset(("sites", "site_gaps", "sites_left_out"))
"""The keys of the counts that say how their sites were added up."""
OF_NEST_LOGS = ("nest_months", "nest_logs")

BySite = Mapping[str, Mapping[int, float]]
"""Each site's count in each year that has one, by the site's name."""


def corrected(earlier: Mapping[str, float], new: Mapping[str, float]) -> dict[str, float]:
    """A year's cells with new ones laid over them. What described a replaced count is dropped."""
    stale = ("se", "goslings", *OF_FILLING) if "count" in new else ()
    return {key: x for key, x in earlier.items() if key not in stale} | dict(new)


_BY_AGE = [x.records for x in LEVERS.values() if "goslings" in x.records]


@with_fields({key: (Annotated[float, x.field] | None, None) for key, x in COLUMNS.items()})
class Counted(Record):
    """One year's count in geese, and a cell for each lever's work. ``None`` is unknown."""

    year: Annotated[int, p.HISTORY["year"]]
    count: Annotated[float, p.HISTORY["count"]] | None = None
    se: Annotated[float, p.HISTORY["se"]] | None = None
    goslings: Annotated[float, p.HISTORY["goslings"]] | None = None
    nests_treated: float | None = None
    eggs: float | None = None
    removed: float | None = None
    harvest_rate: Annotated[float, p.HISTORY["harvest_rate"]] | None = None
    harvested: Annotated[float, p.HISTORY["harvested"]] | None = None
    nests_found: Annotated[float, p.HISTORY["nests_found"]] | None = None
    spent: Annotated[float, p.HISTORY["spent"]] | None = None
    filled: Annotated[float, p.HISTORY["filled"]] | None = None
    filled_se: Annotated[float, p.HISTORY["filled_se"]] | None = None

    @model_validator(mode="before")
    @classmethod
    def _goslings_are_birds(cls, given: Any) -> Any:
        """Where a lever has only its goslings given, they are all the birds that it took."""
        for columns in _BY_AGE:
            if isinstance(given, Mapping) and given.get(columns["count"].key) is None:
                given = {**given, columns["count"].key: given.get(columns["goslings"].key)}
        return given

    @model_validator(mode="after")
    def _no_more_goslings_than_birds(self) -> Self:
        for columns in _BY_AGE:
            birds, goslings = columns["count"], columns["goslings"]
            if (getattr(self, goslings.key) or 0) > (getattr(self, birds.key) or 0):
                raise ValueError(
                    f"In {self.year} there are more {goslings.field.label.lower()} than birds. The "
                    f"{birds.field.label.lower()} include the goslings: correct one of them."
                )
        return self

    def cells_of(self, lever: str) -> dict[str, float]:
        """What the row gives of a lever's work, by the units of that lever's ``records``."""
        cells = {unit: getattr(self, x.key) for unit, x in LEVERS[lever].records.items()}
        return {unit: value for unit, value in cells.items() if value is not None}

    @property
    def has_work(self) -> bool:
        """Whether the row says anything of its year's own work, if only that there was none."""
        return any(getattr(self, key) is not None for key in (*COLUMNS, "spent"))

    @property
    def birds_taken(self) -> float:
        """The birds that the program's own levers took that year."""
        taking = (name for name, lever in TAKING.items() if Group.NESTS not in lever.takes)
        return sum(self.cells_of(name).get("count", 0) for name in taking)

    @property
    def error(self) -> float:
        """The count's standard error as far as it is known: the stated one, and that of filling."""
        return math.hypot(self.se or 0, self.filled_se or 0)

    @model_serializer(mode="wrap")
    def _only_what_is_given(self, write: Any) -> Any:
        return {key: value for key, value in write(self).items() if value is not None}


class SiteCounts(Record):
    """One site's counts, year after year from ``first_year``. ``None`` is a gap."""

    name: Annotated[str, p.SITE_NAME]
    first_year: Annotated[int, p.HISTORY["year"]]
    counts: Annotated[
        tuple[Annotated[float, p.HISTORY["count"]] | None, ...], at_most(MAX_COUNTS, "years")
    ]


_MONTH = Number("Month", "The month in which nests were first treated.", "", 1, 12, whole=True)
_COUNTY = Text("County", "The county that the nests were in. It may be empty.", longest=80)
_SITE = Text("Site", "The site as a nest log names it.", longest=200)
_NESTS = Number("Nests", "The nests with eggs that were treated.", "", 0, 10**8, whole=True)


class NestMonth(Record):
    """The nests of one county whose eggs were first treated in one month."""

    year: Annotated[int, p.HISTORY["year"]]
    month: Annotated[int, _MONTH]
    county: Annotated[str, _COUNTY] = ""
    nests: Annotated[int, _NESTS]


class LoggedNests(Record):
    """What a nest log gave of one site in one year. The name is empty if it named no sites."""

    year: Annotated[int, p.HISTORY["year"]]
    site: Annotated[str, _SITE] = ""
    nests_found: Annotated[int, _NESTS]
    months: Annotated[tuple[NestMonth, ...], at_most(MOST_NEST_MONTHS, "months")] = ()
    digest: Annotated[str, Text("Digest", "Tells two logs with the same totals apart.", 12)] = ""

    @property
    def nests_treated(self) -> int:
        """Those of all its months."""
        return sum(month.nests for month in self.months)


class Counts(Record):
    """A flock's yearly records, in order."""

    source: Annotated[str, p.COUNTS_SOURCE] = ""
    with_goslings: Annotated[bool, p.WITH_GOSLINGS] = False
    harvest_gaps: Annotated[str, p.HARVEST_GAPS] = "line"
    rows: Annotated[tuple[Counted, ...], at_most(MAX_COUNTS, "years")]
    sites: Annotated[tuple[SiteCounts, ...], at_most(MOST_SITES, "sites")] = ()
    """The sites that the rows add up. They are there to be shown: every forecast uses the rows."""
    site_gaps: Annotated[str, p.SITE_GAPS] = "estimate"
    sites_left_out: Annotated[
        tuple[Annotated[str, p.SITE_NAME], ...], at_most(MOST_SITES, "sites")
    ] = ()
    """Those whose birds other sites include. This and ``site_gaps`` hold for any year added."""
    nest_months: Annotated[tuple[NestMonth, ...], at_most(MOST_NEST_MONTHS, "months")] = ()
    """From nest logs. They are there to be reported: every forecast uses the rows."""
    nest_logs: Annotated[tuple[LoggedNests, ...], at_most(5_000, "sites and years")] = ()
    """The parts that ``nest_months`` adds up, by which a further log is added or told from them."""

    @model_serializer(mode="wrap")
    def _only_what_is_used(self, write: Any) -> Any:
        unused = set() if self.sites else set(OF_SITES)
        unused |= {key for key in OF_NEST_LOGS if not getattr(self, key)}
        return {key: value for key, value in write(self).items() if key not in unused}

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        if len({site.name for site in self.sites}) < len(self.sites):
            raise ValueError("Two sites have the same name. Give each its own.")
        return self

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for earlier, later in pairwise(self.rows):
            if later.year <= earlier.year:
                raise ValueError(
                    f"{later.year} comes after {earlier.year}. Give each year once, in order."
                )
        if not self.observed():
            raise ValueError('No row has a "count". Give one, or remove the counts.')
        if self.rows[-1].year - self.rows[0].year >= MAX_COUNTS:
            raise ValueError(f"They span more than {MAX_COUNTS} years, the limit. Check the years.")
        return self

    def observed(self) -> list[tuple[int, float, float | None]]:
        """The year, count and standard error of each row that has a count.

        The error of filling in is added to a stated error, and is too little to stand for one.
        """
        return [(x.year, x.count, x.se and x.error) for x in self.rows if x.count is not None]

    def by_site(self) -> BySite:
        """Each site's own counts, if the rows add up several."""
        return {
            site.name: {
                year: x for year, x in enumerate(site.counts, site.first_year) if x is not None
            }
            for site in self.sites
        }

    def has(self, *keys: str) -> bool:
        """Whether any row gives any of these columns."""
        return any(getattr(row, key) is not None for row in self.rows for key in keys)


class Fitted(Record):
    """Where a value came from. It stops applying once the value is changed."""

    key: Annotated[str, p.FITTED_KEY]
    value: Annotated[float, p.FITTED_VALUE]
    source: Annotated[str, p.FITTED_SOURCE]


class DoubtLink(Record):
    """Two values fitted together: where one is too high, the other may be too low to match."""

    first: Annotated[str, p.DOUBTED]
    second: Annotated[str, p.DOUBTED]
    correlation: Annotated[float, p.DOUBT_CORRELATION]

    @model_validator(mode="after")
    def _two_of_them(self) -> Self:
        if self.first == self.second:
            raise ValueError("The first and the second are the same. Name two different values.")
        return self


def coming_season(day: date) -> int:
    """The year of the next nesting season that a plan made that day could still act on."""
    return day.year + 1 if day.month > 6 else day.year
