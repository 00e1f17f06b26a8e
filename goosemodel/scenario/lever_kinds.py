"""What the declaration of a lever holds. The levers themselves are in ``levers.py``."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto

from goosemodel.fields import Number
from goosemodel.scenario.levels import Count, Level, Share


class Stage(StrEnum):
    """When in the year a lever acts. Levers of one stage act in the order of the registry."""

    NESTING = auto()
    MOULT = auto()
    HUNTING = auto()


class Group(StrEnum):
    """What a lever takes from. The young are this year's, and adults are all the older birds."""

    NESTS = auto()
    ADULTS = auto()
    YOUNG = auto()


@dataclass(frozen=True, kw_only=True)
class Action:
    """A line of the results, such as birds shot, which adds up what its levers take."""

    key: str
    """Its attribute in a result, and its key in the JSON."""
    kills: bool
    thing: str
    """What is counted: "nest" or "bird"."""
    done: str
    """Completes "20 birds are ..."."""
    short_heading: str
    sheet_heading: str
    too_many: str
    """Completes "the plan may ask ..."."""
    too_few: str
    """Completes "too few ..."."""

    @property
    def heading(self) -> str:
        """The full heading of a figure, such as "Birds shot by hunters"."""
        return f"{self.thing.capitalize()}s {self.done}"


@dataclass(frozen=True)
class Price:
    """One key of a scenario's ``costs``, and the placeholder used until a quote is entered."""

    key: str
    short_label: str
    placeholder: float
    field: Number
    reported: float | None = None
    """Another placeholder on offer, from what a town has budgeted."""


@dataclass(frozen=True, kw_only=True)
class Pricing:
    """What a lever costs: ``yearly`` in any year of work, and ``each`` for a nest or bird."""

    title: str
    yearly: Price
    each: Mapping[Group, Price]
    source: str
    """Where the placeholders come from."""
    reported_source: str = ""
    """Where any ``reported`` prices come from."""

    @property
    def prices(self) -> list[Price]:
        """The yearly price, then the price for each nest or bird."""
        return [self.yearly, *self.each.values()]


@dataclass(frozen=True)
class RecordColumn:
    """A column of the yearly counts that records a lever's work."""

    key: str
    field: Number
    short_label: str
    headings: str
    """What tables usually call it, in lower case and separated by commas."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Lever:
    """One way of managing geese. Unless it is a ``TakingLever``, its level is a share."""

    name: str
    """Its key in a scenario file, and the name of its random stream."""
    field: Number
    """Its label and help. The unit completes "60% ..."."""
    verb: str
    """Starts an instruction, as in "treat 60% of nests"."""
    column: str
    """Its heading in the table of a plan year by year."""
    idle: str = ""
    """How a plan's description says that it is not used."""
    units: Mapping[str, type[Level]] = dataclasses.field(default_factory=lambda: {"%": Share})
    """The forms that a level may take, by their labels."""
    pricing: Pricing | None = None
    """``None`` for what goes on without the program's money, as hunting does."""
    records: Mapping[str, RecordColumn] = dataclasses.field(default_factory=dict)
    """Its columns in the counts, by what each holds: a ``"rate"``, or else a ``"count"`` and
    perhaps the ``"eggs"`` that stand for it or the ``"goslings"`` among it."""
    follows: str | None = None
    """The lever that sets this one through the harvest line, unless it is given a level."""
    first_level: float | None = None
    """For a lever that is out of sight until it is added, the share that it then starts at."""
    evidence: str = ""
    """What is known of its effect, or that this is the user's assumption."""
    lasts: bool = False
    """Whether the highest level so far stays in force, and is paid for only when it rises."""

    @property
    def label(self) -> str:
        """Its name on the page."""
        return self.field.label


@dataclass(frozen=True, kw_only=True, eq=False)
class TakingLever(Lever):
    """A lever that takes nests or birds from the flock."""

    stage: Stage
    takes: tuple[Group, ...]
    action: Action
    thing: str
    """One of what it takes, as in "about 40 adults"."""
    units: Mapping[str, type[Level]] = dataclasses.field(
        default_factory=lambda: {"%": Share, "Birds": Count}
    )
    returns: bool = False
    """Whether the scenario's ``relocation_return`` shares of the birds taken come back."""
    search_grid: tuple[float, ...] = ()
    """The shares that a search for the best plan starts from. With none it is left as it is."""

    @property
    def share_keys(self) -> dict[Group, str]:
        """The key of the share that each group loses to it, among the inputs of a matrix."""
        first, *others = self.takes
        return {first: self.name} | {group: f"{self.name}_{group}" for group in others}
