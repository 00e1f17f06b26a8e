"""The monthly model's part of a scenario: a hunted population, its rates by period, and a rule."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_validator

from goosemodel.fields import (
    MAX_YEARS,
    Choice,
    Field,
    Number,
    Record,
    at_most,
    birds,
    calendar_year,
    share,
)
from goosemodel.monthly import presets

MAX_PERIODS, MAX_SIZES = 12, 4
AGES = ("Immature", "1 year", "2 years", "3 or more")


_SE = "Each year's rate is drawn evenly from within two of these either side of its average."
RECRUITMENT = Choice(
    "Young raised",
    f"Sets clutch size, nest success and the other breeding rates. {presets.SOURCE}",
    {key: key.capitalize() for key in presets.RECRUITMENT},
)
SURVIVAL = Choice(
    "Survival and hunting",
    f"Sets survival, and the share of deaths that falls in the season. {presets.SOURCE}",
    presets.SURVIVAL_LABELS,
)
FIELDS: dict[str, Number] = {
    "population": birds("Midwinter count", "The population on 1 February of the first year."),
    "first_year": calendar_year("First year", "The calendar year of the first midwinter count."),
    "years": Number("Years", "How far ahead to look.", "", 1, MAX_YEARS, whole=True),
    "ages": share("Share of the flock", "The share of the flock in an age class."),
    "sizes": birds("Size to compare with", "The chance of ending at or above it is given."),
    "after": Number(
        "Starts after", "Years before these rates apply.", "years", 0, MAX_YEARS, whole=True
    ),
    "survival": share("Survival", "The share that lives through a year, hunting included."),
    "se": share("Standard error", _SE, "points"),
    "season_share": share(
        "Deaths in the season",
        "The share of a year's deaths that falls in November to January. Left empty, every month "
        "has the same survival.",
    ),
    "clutch_size": Number("Clutch size", "Eggs in a nest at hatching.", "eggs a nest", 0, 20),
    "nest_success": share("Nest success", "The share of nests that hatch at least one egg."),
    "nest_success_se": share("Its standard error", _SE, "points"),
    "hatching_success": share("Hatching success", "The share of a successful nest's eggs."),
    "fledgling_survival": share("Fledgling survival", "From hatching to 1 August."),
    "nesting": share("Share nesting", "The share of these geese that nest."),
    "limit_at": birds("Limit the season at", "At or below this count, the next season is cut."),
    "close_below": birds("Close it below", "Below this count, there is no next season."),
    "limited_share": share(
        "A limited season",
        "How much of a full season's hunting is left. An assumption.",
        "of a full one",
    ),
}
KEYS: dict[str, Field] = {**FIELDS, "recruitment": RECRUITMENT, "hunting": SURVIVAL}


class Survival(Record):
    """One age's yearly survival, hunting included, and how its deaths fall in the year."""

    survival: Annotated[float, FIELDS["survival"]]
    se: Annotated[float, FIELDS["se"]]
    season_share: Annotated[float, FIELDS["season_share"]] | None


class Breeding(Record):
    """How one age breeds: eggs a nest, and shares from 0 to 1."""

    clutch_size: Annotated[float, FIELDS["clutch_size"]]
    nest_success: Annotated[float, FIELDS["nest_success"]]
    nest_success_se: Annotated[float, FIELDS["nest_success_se"]]
    hatching_success: Annotated[float, FIELDS["hatching_success"]]
    fledgling_survival: Annotated[float, FIELDS["fledgling_survival"]]
    nesting: Annotated[float, FIELDS["nesting"]]

    @property
    def young_if_successful(self) -> float:
        """The young raised for each goose of either sex, if every nest succeeded."""
        return self.clutch_size * self.hatching_success * self.fledgling_survival * self.nesting / 2


class Period(Record):
    """The rates that apply from year ``after`` on.

    ``recruitment`` and ``hunting`` name presets, which fill in whatever is left out.
    """

    after: Annotated[int, FIELDS["after"]] = 0
    adults: Survival
    immatures: Survival
    older: Breeding
    two_year_olds: Breeding

    @model_validator(mode="before")
    @classmethod
    def _fill_from_presets(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        filled = dict(given)
        survival = presets.SURVIVAL[SURVIVAL.check(filled.pop("hunting", "more-harvest"))]
        breeding = presets.RECRUITMENT[RECRUITMENT.check(filled.pop("recruitment", "sub-moderate"))]
        for age, rates in (survival | breeding).items():
            if isinstance(own := filled.get(age, {}), Mapping):
                filled[age] = whole = {**rates, **own}
                if age in survival:
                    whole.setdefault("se", presets.SURVIVAL_SE)
                elif FIELDS["nest_success"].accepts(success := whole["nest_success"]):
                    whole.setdefault("nest_success_se", round(success * presets.NEST_SE, 6))
        return filled


class Rule(Record):
    """The Pacific Flyway's 1985 plan gives the two counts, as Sheaffer (1993) reports it."""

    limit_at: Annotated[float, FIELDS["limit_at"]] = 13_000
    close_below: Annotated[float, FIELDS["close_below"]] = 10_000
    limited_share: Annotated[float, FIELDS["limited_share"]] = 0.5

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.close_below > self.limit_at:
            raise ValueError(
                f"The season would close below {self.close_below:,.0f} geese, yet be limited only "
                f"from {self.limit_at:,.0f} down. Change the other count too."
            )
        return self


def _four_shares(shares: tuple[float, ...]) -> tuple[float, ...]:
    if len(shares) != len(AGES) or abs(sum(shares) - 1) > 0.0201:
        raise ValueError(
            f"These {len(shares)} shares add up to {sum(shares):.1%}. Give four that add up to 1 "
            "(100%): immature, one, two, and three or more years old."
        )
    return shares


def _in_order(periods: tuple[Period, ...]) -> tuple[Period, ...]:
    if not periods or periods[0].after or any(a.after >= b.after for a, b in pairwise(periods)):
        raise ValueError("The first period starts with the first year, and each later one later.")
    return periods


class Seasons(Record):
    """All the inputs of the monthly model."""

    population: Annotated[float, FIELDS["population"]] = 12_000
    first_year: Annotated[int, FIELDS["first_year"]] | None = None
    years: Annotated[int, FIELDS["years"]] = 10
    ages: Annotated[
        tuple[Annotated[float, FIELDS["ages"]], ...],
        at_most(4, "shares"),
        AfterValidator(_four_shares),
    ] = (0.25, 0.15, 0.1, 0.5)
    sizes: Annotated[tuple[Annotated[float, FIELDS["sizes"]], ...], at_most(MAX_SIZES, "sizes")] = (
        12_000,
        20_000,
    )
    periods: Annotated[
        tuple[Period, ...], at_most(MAX_PERIODS, "periods"), AfterValidator(_in_order)
    ] = (Period.model_validate({}),)
    rule: Rule | None = Rule()

    def period(self, year: int) -> Period:
        """The period whose rates apply in that year, counting from 0."""
        return next(each for each in reversed(self.periods) if each.after <= year)
