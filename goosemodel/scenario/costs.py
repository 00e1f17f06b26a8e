"""What plans are costed by: the prices of the work, the geese that return, and their nuisance."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import model_validator

from goosemodel.errors import quoted
from goosemodel.fields import Record, with_fields
from goosemodel.scenario import parameters as p
from goosemodel.scenario.lever_kinds import Group, Price, TakingLever
from goosemodel.scenario.levers import PRICES

CLEANUP_SOURCE = "The parks of Bend, Oregon, spent $22,000 on clean-up in 2009 (AP, 2010)."
LEAVING_SOURCE = (
    "Of females whose nests were destroyed, 80% left southern Michigan for the summer. 44% "
    "left in the Atlantic Flyway, where the coastal ones stayed (Sheaffer et al.)."
)


@with_fields({key: (Annotated[float, price.field], ...) for key, price in PRICES.items()})
class Costs(Record):
    """A price for each one that the levers declare."""

    currency: Annotated[str, p.CURRENCY] = "$"
    discount_rate: Annotated[float, p.DISCOUNT_RATE] = 0
    placeholders: tuple[str, ...]
    """The keys of the prices that have a value, but not the user's own."""

    def of(self, price: Price) -> float:
        """The amount of one price."""
        return float(getattr(self, price.key))

    def is_placeholder(self, price: Price) -> bool:
        """Whether a price is not the user's own."""
        return price.key in self.placeholders

    def is_reported(self, price: Price) -> bool:
        """Whether a price is the one that another town reported, in place of the placeholder."""
        return self.is_placeholder(price) and self.of(price) == price.reported

    @model_validator(mode="before")
    @classmethod
    def _fill_and_mark(cls, given: Any) -> Any:
        """A price is a placeholder if it is left out, or is listed as one and has not changed."""
        if not isinstance(given, Mapping):
            return given
        given = {key: x for key, x in given.items() if x is not None or key not in PRICES}
        listed = given.get("placeholders", [])
        if not isinstance(listed, list | tuple) or any(x not in list(PRICES) for x in listed):
            raise ValueError(
                f'"placeholders" is {quoted(listed)[1:-1]}. Give a list of any of: '
                f"{', '.join(PRICES)}."
            )
        marked = [
            key
            for key, price in PRICES.items()
            if key not in given
            or (key in listed and given[key] in (price.placeholder, price.reported))
        ]
        placeholders = {key: price.placeholder for key, price in PRICES.items()}
        return {**placeholders, **given, "placeholders": marked}


class Returning(Record):
    """The shares of relocated geese that come back. The defaults: Flockhart and Clarke (2017)."""

    adults: Annotated[float, p.RETURNING["adults"]] = 0.83
    young: Annotated[float, p.RETURNING["young"]] = 0.11

    def after(self, lever: TakingLever, group: Group) -> float:
        """The share that comes back, of what a lever takes from a group."""
        if not lever.returns:
            return 0
        return self.adults if group is Group.ADULTS else self.young


class Nuisance(Record):
    """The site's season of use, from the first month to the last, and today's clean-up bill."""

    cleanup_cost: Annotated[float, p.NUISANCE["cleanup_cost"]] | None = None
    first_month: Annotated[int, p.NUISANCE["first_month"]] = 4
    last_month: Annotated[int, p.NUISANCE["last_month"]] = 10
    failed_nesters_leave: Annotated[float, p.NUISANCE["failed_nesters_leave"]] = 0

    @property
    def months(self) -> list[int]:
        """The months of use, where 1 is January. They may run over the new year."""
        count = (self.last_month - self.first_month) % 12 + 1
        return [(self.first_month - 1 + later) % 12 + 1 for later in range(count)]
