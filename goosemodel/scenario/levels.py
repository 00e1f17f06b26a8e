"""A lever's level in one year, and its schedule of levels."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    PlainSerializer,
    Tag,
    model_validator,
)

from goosemodel.fields import Record
from goosemodel.scenario import parameters as p
from goosemodel.scenario.spread import check_spread


class Share(Record):
    """A share of what is there."""

    rate: Annotated[float, p.LEVER_RATE]
    sd: Annotated[float, p.SHARE_SD] = 0

    @model_validator(mode="after")
    def _spread_is_possible(self) -> Self:
        check_spread(self.rate, self.sd)
        return self


class Count(Record):
    """So many nests or birds, or all there are if that is fewer."""

    count: Annotated[float, p.LEVER_COUNT]


class Eggs(Record):
    """Nest treatment as eggs, which the mean clutch size turns into nests."""

    eggs: Annotated[float, p.LEVER_COUNT]


class RoundUp(Record):
    """A cull with its adults and goslings given apart."""

    adults: Annotated[float, p.LEVER_COUNT] = 0
    goslings: Annotated[float, p.LEVER_COUNT] = 0


Level = Share | Count | Eggs | RoundUp
Lever = tuple[Level, ...]
"""A level for each year. The last one repeats."""


def in_year(lever: Lever, year: int) -> Level:
    return lever[min(year, len(lever) - 1)]


def _kind(level: Any) -> str:
    keys = type(level).model_fields if isinstance(level, Record) else level
    kinds = (kind for kind in (Count, Eggs, RoundUp) if any(k in keys for k in kind.model_fields))
    return next(kinds, Share).__name__


def _as_schedule(value: object) -> list[object]:
    entries = value if isinstance(value, list | tuple) else [value]
    if not 1 <= len(entries) <= p.YEARS.high:
        raise ValueError(
            f"The schedule has {len(entries):,} entries. Give from 1 to {p.YEARS.high}, one a "
            "year; the last one repeats."
        )
    for entry in entries:
        if isinstance(entry, Mapping) and _kind(entry) != "Share":
            known = [k for kind in (Share, Count, Eggs, RoundUp) for k in kind.model_fields]
            given = [key for key in known if key in entry]
            if len(given) > 1 and given != ["adults", "goslings"]:
                raise ValueError(
                    f"A level cannot have both {given[0]} and {given[1]}. Give one of: rate (with "
                    "sd if it varies), count, eggs, or adults and goslings."
                )
    return [entry if isinstance(entry, Mapping | Record) else {"rate": entry} for entry in entries]


def _written(lever: Lever) -> Any:
    """The shortest form that a file can hold."""
    entries = [e.rate if isinstance(e, Share) and not e.sd else e.model_dump() for e in lever]
    return entries[0] if len(entries) == 1 else entries


def _without(*kinds: type[Level]) -> AfterValidator:
    def check(lever: Lever) -> Lever:
        if any(isinstance(level, kinds) for level in lever):
            raise ValueError(
                'Only nest treatment takes "eggs", and only the cull takes "adults" and '
                '"goslings". Give a share or {"count": n} here.'
            )
        return lever

    return AfterValidator(check)


_AnyLevel = Annotated[
    Annotated[Share, Tag("Share")]
    | Annotated[Count, Tag("Count")]
    | Annotated[Eggs, Tag("Eggs")]
    | Annotated[RoundUp, Tag("RoundUp")],
    Discriminator(_kind),
]
_Schedule = Annotated[
    tuple[_AnyLevel, ...], BeforeValidator(_as_schedule), PlainSerializer(_written)
]
NestLever = Annotated[_Schedule, _without(RoundUp)]
CullLever = Annotated[_Schedule, _without(Eggs)]
HarvestLever = Annotated[_Schedule, _without(Eggs, RoundUp)]
