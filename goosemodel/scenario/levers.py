"""Management: levers, their schedules, and plans."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, WrapSerializer, model_serializer, model_validator

from goosemodel.scenario import parameters as p
from goosemodel.scenario.fields import Record
from goosemodel.scenario.spread import check_spread


class Share(Record):
    """A lever's level in one year, as a share of what is there."""

    rate: Annotated[float, p.LEVER_RATE]
    sd: Annotated[float, p.SHARE_SD] = 0

    @model_validator(mode="after")
    def _spread_is_possible(self) -> Self:
        check_spread(self.rate, self.sd)
        return self

    @model_serializer
    def _shortest_form(self) -> Any:
        return {"rate": self.rate, "sd": self.sd} if self.sd else self.rate


def _as_schedule(value: object) -> list[object]:
    entries = value if isinstance(value, list | tuple) else [value]
    if not 1 <= len(entries) <= p.YEARS.high:
        raise ValueError(
            f"The schedule has {len(entries):,} entries. Give from 1 to {p.YEARS.high}, one a "
            "year; the last one repeats."
        )
    return [entry if isinstance(entry, Mapping | Record) else {"rate": entry} for entry in entries]


def _write_schedule(schedule: Any, write: Any) -> Any:
    entries = list(write(schedule))
    return entries[0] if len(entries) == 1 else entries


Lever = Annotated[tuple[Share, ...], BeforeValidator(_as_schedule), WrapSerializer(_write_schedule)]
"""A level for each year. The last one repeats."""


def in_year(lever: Lever, year: int) -> Share:
    return lever[min(year, len(lever) - 1)]


class Changes(Record):
    """The levers that differ from some other management. ``None`` leaves a lever as it was."""

    nest_treatment: Lever | None = None
    cull: Lever | None = None
    adult_harvest: Lever | None = None
    juvenile_harvest: Lever | None = None

    def named(self) -> dict[str, Lever]:
        return {name: lever for name in p.LEVERS if (lever := getattr(self, name)) is not None}


class Plan(Changes):
    name: Annotated[str, p.PLAN_NAME]

    def departs_from(self, current: "Levers") -> bool:
        return current.changed_by(self) != current

    @model_serializer(mode="wrap")
    def _only_what_is_named(self, write: Any) -> Any:
        return {"name": self.name} | {k: v for k, v in write(self).items() if v is not None}


class Levers(Record):
    """All four levers. A juvenile harvest of ``None`` follows the adult harvest along its line."""

    nest_treatment: Lever
    cull: Lever
    adult_harvest: Lever
    juvenile_harvest: Lever | None

    def named(self) -> dict[str, Lever]:
        return {name: lever for name, lever in self if lever is not None}

    def changed_by(self, changes: Changes) -> Self:
        on_line = {"juvenile_harvest": None} if changes.adult_harvest is not None else {}
        return self.model_copy(update={**on_line, **changes.named()})

    @property
    def constant(self) -> bool:
        return all(len(set(lever)) == 1 for lever in self.named().values())


class HarvestLine(Record):
    """Juvenile harvest as a straight line in adult harvest (Beston et al. 2016, Figure 2)."""

    slope: Annotated[float, p.LINE_SLOPE]
    intercept: Annotated[float, p.LINE_INTERCEPT]
