"""The keys that make a scenario one of several sites."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Field, model_serializer, model_validator

from goosemodel.fields import Choice, Record, at_most, share, with_fields
from goosemodel.scenario import parameters as p
from goosemodel.scenario.keys import USES, Keys
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS, PRICES
from goosemodel.scenario.management import MOST_LINKED, Changes
from goosemodel.scenario.rates import Rates
from goosemodel.scenario.site import Estimate, SiteModel

INHERITED, NEVER_INHERITED, IN_PARTS = (
    tuple(key for key, use in USES.items() if use.at_sites == way)
    for way in ("inherited", "own", "in parts")
)

_METHOD = Choice(
    "Methods allowed", "The work that may be done here.", {x: LEVERS[x].label for x in PAID_LEVERS}
)
YOUNG_MOVING = share("Young that move", "The share of new yearlings that go from one to the other.")
ADULTS_MOVING = share("Adults that move", "The share of older geese that go from one to the other.")


def _optional(record: type[Record], names: Any) -> dict[str, Any]:
    return {name: (record.model_fields[name].rebuild_annotation(), None) for name in names}


class _Sparse(Record):
    """A record that holds only the keys given, so that a ``null`` differs from a key left out."""

    def given(self) -> dict[str, Any]:
        """The values that were given, by their keys."""
        is_given = self.model_fields_set
        return {key: value for key, value in vars(self).items() if key in is_given}

    @model_serializer(mode="wrap")
    def _only_what_is_given(self, write: Any) -> Any:
        written = {key: x for key, x in write(self).items() if key in self.model_fields_set}
        return dict(sorted(written.items(), key=lambda item: item[0] != "name"))


@with_fields(_optional(Rates, Rates.model_fields))
class SiteRates(_Sparse):
    """The vital rates in which a site differs from the top level."""


@with_fields({key: (Annotated[float, price.field], None) for key, price in PRICES.items()})
class SitePrices(_Sparse):
    """The prices in which a site differs from the top level."""


@with_fields(_optional(SiteModel, SiteModel.model_fields))
class SiteAnswers(_Sparse):
    """A site's estimate, and the answers in which it differs from the top level."""


def _not_empty(name: str) -> str:
    if not name:
        raise ValueError("Every site needs a name. Give it one.")
    return name


@with_fields(_optional(Keys, (*INHERITED, *NEVER_INHERITED)))
class Site(_Sparse):
    """One site's name and count, and all in which it differs from the top level."""

    name: Annotated[str, p.LINKED_NAME, AfterValidator(_not_empty)]
    population: Annotated[float, p.POPULATION]
    methods: Annotated[tuple[Annotated[str, _METHOD], ...], at_most(9, "methods")] = tuple(
        PAID_LEVERS
    )
    """The paid levers that may be used here."""
    rates: SiteRates = SiteRates()
    current: Changes = Changes()
    costs: SitePrices = SitePrices()
    site_model: SiteAnswers = SiteAnswers()

    @model_validator(mode="before")
    @classmethod
    def _asks_as_the_top_level_does(cls, given: Any) -> Any:
        """All the sites answer one question, so a ``site_model`` of ``null`` says nothing."""
        if isinstance(given, Mapping) and given.get("site_model", {}) is None:
            return {key: value for key, value in given.items() if key != "site_model"}
        return given


class Move(Record):
    """The shares of one site's geese that go to another each year."""

    model_config = ConfigDict(serialize_by_alias=True)

    source: Annotated[str, p.LINKED_NAME] = Field(alias="from")
    to: Annotated[str, p.LINKED_NAME]
    young: Annotated[float, YOUNG_MOVING] = 0
    adults: Annotated[float, ADULTS_MOVING] = 0


class LinkedKeys(Keys):
    """A scenario's keys, with any sites. Its ``population`` is then the sum of theirs."""

    sites: Annotated[tuple[Site, ...], at_most(MOST_LINKED, "sites")] = ()
    mixing: Annotated[str, p.MIXING] = "none"
    movement: Annotated[tuple[Move, ...], at_most(MOST_LINKED**2, "moves")] = ()
    site_correlation: Annotated[float, p.SITE_CORRELATION] = 0.7

    @model_validator(mode="wrap")
    @classmethod
    def _population_is_the_sum(cls, given: Any, validate: Any) -> Self:
        if isinstance(given, Mapping) and isinstance(sites := given.get("sites"), list | tuple):
            counts: list[Any] = [
                dict(x).get("population") for x in sites if isinstance(x, Mapping | Site)
            ]
            if sites:
                # A count that is missing or bad is reported at its site.
                total = sum(x for x in counts if p.POPULATION.accepts(x))
                given = {**given, "population": round(total, 6)}
        checked: Self = validate(given)
        return checked

    def estimates(self) -> list[Estimate]:
        """The estimate of each site that has one."""
        own = (site.site_model.given().get("estimate") for site in self.sites)
        return [*super().estimates(), *filter(None, own)]
