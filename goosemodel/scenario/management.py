"""Management: the four levers, and plans that change them."""

from typing import Annotated, Any, Self

from pydantic import model_serializer

from goosemodel.fields import Record
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import CullLever, HarvestLever, Lever, NestLever, Share


class Changes(Record):
    """The levers that differ from some other management. ``None`` leaves a lever as it was."""

    nest_treatment: NestLever | None = None
    cull: CullLever | None = None
    adult_harvest: HarvestLever | None = None
    juvenile_harvest: HarvestLever | None = None

    def named(self) -> dict[str, Lever]:
        return {name: lever for name in p.LEVERS if (lever := getattr(self, name)) is not None}

    @model_serializer(mode="wrap")
    def _only_what_is_named(self, write: Any) -> Any:
        written = {key: value for key, value in write(self).items() if value is not None}
        return dict(sorted(written.items(), key=lambda item: item[0] != "name"))


class Plan(Changes):
    name: Annotated[str, p.PLAN_NAME]
    maintenance: Changes | None = None
    """What changes again in any year that starts at or past the objective."""

    def departs_from(self, current: "Levers") -> bool:
        maintains = self.maintenance is not None and bool(self.maintenance.named())
        return maintains or current.changed_by(self) != current


class Levers(Record):
    """All four levers. A juvenile harvest of ``None`` follows the adult harvest along its line."""

    nest_treatment: NestLever
    cull: CullLever
    adult_harvest: HarvestLever
    juvenile_harvest: HarvestLever | None

    def named(self) -> dict[str, Lever]:
        return {name: lever for name, lever in self if lever is not None}

    def changed_by(self, changes: Changes) -> Self:
        on_line = {"juvenile_harvest": None} if changes.adult_harvest is not None else {}
        return self.model_copy(update={**on_line, **changes.named()})

    @property
    def constant(self) -> bool:
        return all(len(set(lever)) == 1 for lever in self.named().values())

    @property
    def has_counts(self) -> bool:
        levels = (level for lever in self.named().values() for level in lever)
        return not all(isinstance(level, Share) for level in levels)


class HarvestLine(Record):
    """Juvenile harvest as a straight line in adult harvest (Beston et al. 2016, Figure 2)."""

    slope: Annotated[float, p.LINE_SLOPE]
    intercept: Annotated[float, p.LINE_INTERCEPT]
