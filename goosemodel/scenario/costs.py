"""The prices that plans are costed at, and which of them are still placeholders."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import model_validator

from goosemodel.errors import quoted
from goosemodel.fields import Record, with_fields
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levers import PRICES, Price


@with_fields({key: (Annotated[float, price.field], ...) for key, price in PRICES.items()})
class Costs(Record):
    """A price for each one that the levers declare, in the currency given."""

    currency: Annotated[str, p.CURRENCY] = "$"
    discount_rate: Annotated[float, p.DISCOUNT_RATE] = 0
    placeholders: tuple[str, ...]
    """The keys of the prices that are not the user's own."""

    def of(self, price: Price) -> float:
        """The amount of one price."""
        return float(getattr(self, price.key))

    @model_validator(mode="before")
    @classmethod
    def _fill_and_mark(cls, given: Any) -> Any:
        """A price is a placeholder if it is left out, or is listed as one and has not changed."""
        if not isinstance(given, Mapping):
            return given
        listed = given.get("placeholders", [])
        if not isinstance(listed, list | tuple) or any(x not in list(PRICES) for x in listed):
            raise ValueError(
                f'"placeholders" is {quoted(listed)[1:-1]}. Give a list of any of: '
                f"{', '.join(PRICES)}."
            )
        placeholders = {key: price.placeholder for key, price in PRICES.items()}
        marked = [
            key
            for key, price in placeholders.items()
            if key not in given or (key in listed and given[key] == price)
        ]
        return {**placeholders, **given, "placeholders": marked}
