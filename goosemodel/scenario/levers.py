"""The registry of levers: each thing that a manager can do to a flock, declared once.

The schema, the yearly step, the matrix, costs, the solver, the search, the widgets and every export
are built from ``LEVERS``. docs/contributing.md shows how to add one.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto

from goosemodel.fields import Number, money, share
from goosemodel.scenario.levels import Count, Eggs, Level, RoundUp, Share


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


@dataclass(frozen=True, kw_only=True)
class Pricing:
    """What a lever costs: ``yearly`` in any year it is used, and ``each`` for a nest or bird."""

    title: str
    yearly: Price
    each: Mapping[Group, Price]
    source: str
    """Where the placeholders come from."""

    @property
    def prices(self) -> list[Price]:
        """The yearly price, then the price for each nest or bird."""
        return [self.yearly, *self.each.values()]


@dataclass(frozen=True, kw_only=True, eq=False)
class Lever:
    """One way of managing geese."""

    name: str
    """Its key in a scenario file, and the name of its random stream."""
    field: Number
    """Its label and help. The unit completes "60% ..."."""
    stage: Stage
    takes: tuple[Group, ...]
    action: Action
    verb: str
    """Starts an instruction, as in "treat 60% of nests"."""
    thing: str
    """One of what it takes, as in "about 40 adults"."""
    column: str
    """Its heading in the table of a plan year by year."""
    idle: str = ""
    """How a plan's description says that it is not used."""
    units: Mapping[str, type[Level]] = dataclasses.field(
        default_factory=lambda: {"%": Share, "Birds": Count}
    )
    """The forms that a level may take, by their labels."""
    pricing: Pricing | None = None
    """``None`` for what goes on without the program's money, as hunting does."""
    follows: str | None = None
    """The lever that sets this one through the harvest line, unless it is given a level."""
    search_grid: tuple[float, ...] = ()
    """The shares that a search for the best plan starts from. With none it is left as it is."""

    @property
    def label(self) -> str:
        """Its name on the page."""
        return self.field.label

    @property
    def share_keys(self) -> dict[Group, str]:
        """The key of the share that it takes of each group, among the inputs of a matrix."""
        first, *others = self.takes
        return {first: self.name} | {group: f"{self.name}_{group}" for group in others}


_TREATED = Action(
    key="nests_treated",
    kills=False,
    thing="nest",
    done="treated",
    short_heading="Nests treated",
    sheet_heading="Nests treated",
    too_many="to treat more nests than there are, or than can be reached",
    too_few="nests",
)
_CULLED = Action(
    key="culled",
    kills=True,
    thing="bird",
    done="killed in round-ups",
    short_heading="Birds culled",
    sheet_heading="Killed in round-ups",
    too_many="to cull more birds than there are",
    too_few="birds to cull",
)
_SHOT = Action(
    key="shot",
    kills=True,
    thing="bird",
    done="shot by hunters",
    short_heading="Birds shot",
    sheet_heading="Shot by hunters",
    too_many="for more birds to be shot than there are",
    too_few="birds to shoot",
)

_NEST_SEASON = money(
    "Nest treatment, each year", "The cost of a season of nest searches, however many nests."
)
_NEST = money("Each nest treated", "The added cost of each nest treated.")
_ROUND_UP = money("Round-up, each year", "The cost of a year with a round-up, however many birds.")
_ADULT = money("Each adult killed", "The added cost of each adult in a round-up.")
_GOSLING = money("Each gosling killed", "The added cost of each gosling in a round-up.")

_DECLARED = [
    Lever(
        name="nest_treatment",
        field=share(
            "Nest treatment",
            "Nests whose eggs are oiled, addled or removed each spring, so that none hatch.",
            "of nests",
        ),
        stage=Stage.NESTING,
        takes=(Group.NESTS,),
        action=_TREATED,
        verb="treat",
        thing="nest",
        column="Nests treated",
        idle="treat no nests",
        units={"%": Share, "Nests": Count, "Eggs": Eggs},
        pricing=Pricing(
            title="Nest treatment",
            yearly=Price("nest_fixed", "Each year", 500, _NEST_SEASON),
            each={Group.NESTS: Price("per_nest", "Each nest", 20, _NEST)},
            source="The nest placeholders are made up: we found no published price.",
        ),
        search_grid=(0, 0.5, 1),
    ),
    Lever(
        name="cull",
        field=share(
            "Cull",
            "Geese rounded up and killed each summer while they cannot fly, adults and goslings "
            "alike.",
            "of the summer flock",
        ),
        stage=Stage.MOULT,
        takes=(Group.ADULTS, Group.YOUNG),
        action=_CULLED,
        verb="round up and kill",
        thing="bird",
        column="Cull",
        idle="no round-up",
        units={"%": Share, "Birds": Count, "By age": RoundUp},
        pricing=Pricing(
            title="Round-ups",
            yearly=Price("cull_fixed", "Each year", 1500, _ROUND_UP),
            each={
                Group.ADULTS: Price("per_adult", "Each adult", 16, _ADULT),
                Group.YOUNG: Price("per_gosling", "Each gosling", 8, _GOSLING),
            },
            source="The round-up placeholders are a 2014 Minnesota quote: $1,500 a site, $16 an "
            "adult and $8 a gosling. Others reported are $8,603 plus $6 a bird (New York, 2013) "
            "and $4,000 to $6,000 for about 90 birds (Illinois, 2020).",
        ),
        search_grid=(0, 0.05, 0.12, 0.22, 0.35, 0.6, 1),
    ),
    Lever(
        name="adult_harvest",
        field=share(
            "Adult harvest",
            "Geese aged one or more that hunters shoot each year, out of those left after the "
            "cull.",
            "of adults",
            usual=(0, 0.35),
        ),
        stage=Stage.HUNTING,
        takes=(Group.ADULTS,),
        action=_SHOT,
        verb="have hunters shoot",
        thing="adult",
        column="Harvest",
    ),
    Lever(
        name="juvenile_harvest",
        field=share(
            "Juvenile harvest",
            "The year's young that hunters shoot, out of those left after the cull.",
            "of young birds",
            usual=(0, 0.5),
        ),
        stage=Stage.HUNTING,
        takes=(Group.YOUNG,),
        action=_SHOT,
        verb="have hunters shoot",
        thing="young bird",
        column="Young shot",
        follows="adult_harvest",
    ),
]

LEVERS = {lever.name: lever for lever in _DECLARED}
MAIN_LEVERS = [name for name, lever in LEVERS.items() if not lever.follows]
"""The levers that the plan editor shows."""
PAID_LEVERS = {name: lever.pricing for name, lever in LEVERS.items() if lever.pricing}
"""The program's own work, with its prices."""
PRICES = {price.key: price for pricing in PAID_LEVERS.values() for price in pricing.prices}
ACTIONS = {lever.action.key: lever.action for lever in _DECLARED}
