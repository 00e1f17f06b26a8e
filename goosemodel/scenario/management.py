"""Management: a schedule for every lever in the registry, and plans that change some of them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, model_serializer

from goosemodel.fields import Record, at_most, with_fields
from goosemodel.grammar import listed, plural
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import NONE, CheckedSchedule, Schedule, Share, highest_so_far
from goosemodel.scenario.lever_kinds import Lever
from goosemodel.scenario.levers import LEVERS

MOST_LINKED = 30
"""The most sites that a scenario can link."""


def _schedule_type(lever: Lever) -> Any:
    """The type of a lever's key in a file: a schedule in that lever's own units."""

    def check(schedule: Schedule) -> Schedule:
        for kind in {type(level) for level in schedule} - set(lever.units.values()):
            others = [x.label.lower() for x in LEVERS.values() if kind in x.units.values()]
            keys = listed([f'"{key}"' for key in kind.model_fields])
            remedy = 'a share or {"count": n}' if len(lever.units) > 1 else "a share"
            verb = plural(len(others), "takes", "take")
            raise ValueError(f"Only {listed(others)} {verb} {keys}. Give {remedy}.")
        if lever.lasts and any(getattr(level, "sd", 0) for level in schedule):
            raise ValueError('It lasts once it is made, so it cannot swing. Remove "sd".')
        return schedule

    return Annotated[CheckedSchedule, AfterValidator(check)]


_OPTIONAL = {name: (_schedule_type(lever) | None, None) for name, lever in LEVERS.items()}
_UNUSED_BY_DEFAULT = {n: (_schedule_type(x), NONE) for n, x in LEVERS.items() if not x.follows}


class Schedules(Record):
    """Some levers, each with its schedule."""

    def of(self, name: str) -> Schedule:
        """One lever's schedule, which is empty where it has none."""
        return getattr(self, name) or ()

    def named(self) -> dict[str, Schedule]:
        """The schedule of each lever that has one, in the order of the registry."""
        return {name: schedule for name in LEVERS if (schedule := self.of(name))}

    def with_levers(self, schedules: Mapping[str, Schedule | None]) -> Self:
        """A copy with these levers' schedules, which are not checked again."""
        return self.model_copy(update=schedules)

    def changed_by(self, changes: "Schedules") -> Self:
        """With these changes made. A lever goes back to following another that is changed.

        No change undoes a lever that lasts.
        """
        named = {
            name: highest_so_far(levels, self.of(name) or NONE) if LEVERS[name].lasts else levels
            for name, levels in changes.named().items()
        }
        following = {name: None for name, lever in LEVERS.items() if lever.follows in named}
        return self.with_levers({**following, **named})


@with_fields(_OPTIONAL)
class Changes(Schedules):
    """The levers that differ from some other management. ``None`` leaves a lever as it was."""

    @model_serializer(mode="wrap")
    def _only_what_is_named(self, write: Any) -> Any:
        written = {key: value for key, value in write(self).items() if value is not None}
        return dict(sorted(written.items(), key=lambda item: item[0] != "name"))


class Overrides(Mapping[str, Changes]):
    """A plan's levers at each site that has its own, by the site's name. Immutable."""

    def __init__(self, by_site: Mapping[str, Changes]) -> None:
        self._by_site = dict(by_site)

    def __getitem__(self, name: str) -> Changes:
        return self._by_site[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_site)

    def __len__(self) -> int:
        return len(self._by_site)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))


def _few_sites(value: object) -> object:
    if not isinstance(value, Mapping) or len(value) > MOST_LINKED:
        raise ValueError('Give the levers by site, such as {"Mill Pond": {"cull": 0.2}}.')
    return dict(value)


_Overrides = Annotated[
    Mapping[Annotated[str, p.LINKED_NAME], Changes],
    BeforeValidator(_few_sites),
    AfterValidator(lambda by_site: Overrides(by_site) or None),
    PlainSerializer(dict, return_type=dict[str, Changes]),
]


class ExtraCost(Record):
    """A named amount that a plan spends beside its levers, in its first year or in every year."""

    name: Annotated[str, p.EXTRA_COST_NAME]
    amount: Annotated[float, p.EXTRA_COST_AMOUNT]
    when: Annotated[str, p.EXTRA_COST_WHEN]


class Plan(Changes):
    """Named changes to current management."""

    name: Annotated[str, p.PLAN_NAME]
    maintenance: Changes | None = None
    """What changes again in any year that starts at or past the objective."""
    sites: _Overrides | None = None
    extra_costs: (
        Annotated[
            tuple[ExtraCost, ...],
            at_most(p.MAX_EXTRA_COSTS, "extra costs"),
            AfterValidator(lambda costs: costs or None),
        ]
        | None
    ) = None

    def by_site(self) -> Mapping[str, Changes]:
        """The levers that take the place of the plan's own at some sites, by the site's name."""
        return self.sites or {}

    def with_sites(self, by_site: Mapping[str, Changes]) -> Self:
        """A copy with these overrides, which are not checked again. Empty ones are dropped."""
        kept = Overrides({name: levers for name, levers in by_site.items() if levers.named()})
        return self.model_copy(update={"sites": kept or None})

    def parts(self) -> list[Changes]:
        """The plan's own levers, then any for the objective, then those of any sites."""
        return [self, *filter(None, [self.maintenance]), *self.by_site().values()]


@with_fields(_OPTIONAL | _UNUSED_BY_DEFAULT)
class Management(Schedules):
    """A schedule for every lever. Only one that follows another may be ``None``."""

    @property
    def constant(self) -> bool:
        """Whether every lever keeps one level in all years."""
        return all(len(set(schedule)) == 1 for schedule in self.named().values())

    @property
    def has_counts(self) -> bool:
        """Whether any level is a number of nests, eggs or birds, and not a share."""
        levels = (level for schedule in self.named().values() for level in schedule)
        return not all(isinstance(level, Share) for level in levels)


@with_fields(_OPTIONAL)
class Given(Schedules):
    """Management so far as the user gave it. A lever that is ``None`` is left open."""

    def complete(self) -> Management:
        """The same, with no work for a lever that is left open and follows no other."""
        return _IDLE.with_levers(self.named())


_IDLE = Management()


class HarvestLine(Record):
    """Juvenile harvest as a straight line in adult harvest (Beston et al. 2016, Figure 2)."""

    slope: Annotated[float, p.LINE_SLOPE]
    intercept: Annotated[float, p.LINE_INTERCEPT]
