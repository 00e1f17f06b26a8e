"""Management: a schedule for every lever in the registry, and plans that change some of them."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_serializer

from goosemodel.fields import Record, with_fields
from goosemodel.grammar import listed
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import NONE, CheckedSchedule, Schedule, Share
from goosemodel.scenario.levers import LEVERS, Lever


def _schedule_type(lever: Lever) -> Any:
    """The type of a lever's key in a file: a schedule in that lever's own units."""

    def check(schedule: Schedule) -> Schedule:
        for kind in {type(level) for level in schedule} - set(lever.units.values()):
            others = [x.label.lower() for x in LEVERS.values() if kind in x.units.values()]
            keys = listed([f'"{key}"' for key in kind.model_fields])
            raise ValueError(f'Only {listed(others)} takes {keys}. Give a share or {{"count": n}}.')
        return schedule

    return Annotated[CheckedSchedule, AfterValidator(check)]


_OPTIONAL = {name: (_schedule_type(lever) | None, None) for name, lever in LEVERS.items()}
_UNUSED_BY_DEFAULT = {n: (_schedule_type(x), NONE) for n, x in LEVERS.items() if not x.follows}


class _Schedules(Record):
    def of(self, name: str) -> Schedule:
        """One lever's schedule, which is empty where it has none."""
        return getattr(self, name) or ()

    def named(self) -> dict[str, Schedule]:
        """The schedule of each lever that has one, in the order of the registry."""
        return {name: schedule for name in LEVERS if (schedule := self.of(name))}

    def with_levers(self, schedules: Mapping[str, Schedule | None]) -> Self:
        """A copy with these levers' schedules, which are not checked again."""
        return self.model_copy(update=schedules)


@with_fields(_OPTIONAL)
class Changes(_Schedules):
    """The levers that differ from some other management. ``None`` leaves a lever as it was."""

    @model_serializer(mode="wrap")
    def _only_what_is_named(self, write: Any) -> Any:
        written = {key: value for key, value in write(self).items() if value is not None}
        return dict(sorted(written.items(), key=lambda item: item[0] != "name"))


class Plan(Changes):
    """Named changes to current management."""

    name: Annotated[str, p.PLAN_NAME]
    maintenance: Changes | None = None
    """What changes again in any year that starts at or past the objective."""

    def departs_from(self, current: "Management") -> bool:
        """Whether the plan does anything that current management does not."""
        maintains = self.maintenance is not None and bool(self.maintenance.named())
        return maintains or current.changed_by(self) != current


@with_fields(_OPTIONAL | _UNUSED_BY_DEFAULT)
class Management(_Schedules):
    """A schedule for every lever. Only one that follows another may be ``None``."""

    def changed_by(self, changes: Changes) -> Self:
        """With these changes made. A lever goes back to following another that is changed."""
        named = changes.named()
        following = {name: None for name, lever in LEVERS.items() if lever.follows in named}
        return self.with_levers({**following, **named})

    @property
    def constant(self) -> bool:
        """Whether every lever keeps one level in all years."""
        return all(len(set(schedule)) == 1 for schedule in self.named().values())

    @property
    def has_counts(self) -> bool:
        """Whether any level is a number of nests, eggs or birds, and not a share."""
        levels = (level for schedule in self.named().values() for level in schedule)
        return not all(isinstance(level, Share) for level in levels)


class HarvestLine(Record):
    """Juvenile harvest as a straight line in adult harvest (Beston et al. 2016, Figure 2)."""

    slope: Annotated[float, p.LINE_SLOPE]
    intercept: Annotated[float, p.LINE_INTERCEPT]
