"""The prices that plans are costed at, and which of them are still placeholders."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import model_validator

from goosemodel.errors import quoted
from goosemodel.fields import Record
from goosemodel.scenario import parameters as p

PLACEHOLDERS = {
    "nest_fixed": 500,
    "per_nest": 20,
    "cull_fixed": 1500,
    "per_adult": 16,
    "per_gosling": 8,
}
ROUND_UP_SOURCE = (
    "The round-up placeholders are a 2014 Minnesota quote: $1,500 a site, $16 an adult and $8 a "
    "gosling. Others reported are $8,603 plus $6 a bird (New York, 2013) and $4,000 to $6,000 for "
    "about 90 birds (Illinois, 2020)."
)
NEST_SOURCE = "The nest placeholders are made up: we found no published price."


class Costs(Record):
    currency: Annotated[str, p.CURRENCY] = "$"
    discount_rate: Annotated[float, p.DISCOUNT_RATE] = 0
    nest_fixed: Annotated[float, p.PRICES["nest_fixed"]]
    per_nest: Annotated[float, p.PRICES["per_nest"]]
    cull_fixed: Annotated[float, p.PRICES["cull_fixed"]]
    per_adult: Annotated[float, p.PRICES["per_adult"]]
    per_gosling: Annotated[float, p.PRICES["per_gosling"]]
    placeholders: tuple[str, ...]

    @model_validator(mode="before")
    @classmethod
    def _fill_and_mark(cls, given: Any) -> Any:
        """A price is a placeholder if it is left out, or is listed as one and has not changed."""
        if not isinstance(given, Mapping):
            return given
        listed = given.get("placeholders", [])
        if not isinstance(listed, list | tuple) or any(x not in list(p.PRICES) for x in listed):
            raise ValueError(
                f'"placeholders" is {quoted(listed)[1:-1]}. Give a list of any of: '
                f"{', '.join(p.PRICES)}."
            )
        marked = [
            key
            for key, price in PLACEHOLDERS.items()
            if key not in given or (key in listed and given[key] == price)
        ]
        return {**PLACEHOLDERS, **given, "placeholders": marked}
