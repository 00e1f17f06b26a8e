"""The prices that plans are costed at, and which of them are still placeholders."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import model_validator

from goosemodel.errors import quoted
from goosemodel.fields import Record, with_fields
from goosemodel.scenario import parameters as p
from goosemodel.scenario.lever_kinds import Price
from goosemodel.scenario.levers import PRICES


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
