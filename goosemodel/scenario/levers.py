"""The registry of levers: each thing that a manager can do to a flock, declared once.

The schema, the yearly step, the matrix, costs, the solver, the search, the widgets and every export
are built from ``LEVERS``. docs/contributing.md shows how to add one.
"""

from goosemodel.fields import birds, money, share
from goosemodel.scenario.levels import Count, Eggs, RoundUp, Share
from goosemodel.scenario.lever_kinds import (
    Action,
    Group,
    Lever,
    Price,
    Pricing,
    RecordColumn,
    Stage,
    TakingLever,
)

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
_RELOCATED = Action(
    key="relocated",
    kills=False,
    thing="bird",
    done="moved away alive",
    short_heading="Birds moved",
    sheet_heading="Moved away alive",
    too_many="to move more birds than there are",
    too_few="birds to move",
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
_MOVE = money("Relocation, each year", "The cost of a year with a move, however many birds.")
_ADULT_MOVED = money("Each adult moved", "The added cost of each adult that is moved away.")
_GOSLING_MOVED = money("Each gosling moved", "The added cost of each gosling that is moved away.")
_HAZING_SEASON = money("Hazing, each year", "The cost of a season of hazing, at any level.")
_HABITAT_WORK = money("Habitat change, once", "The cost of the work, due whenever the share rises.")
_MOVED = ("relocated", "translocated", "moved")


def tally(key: str, label: str, short_label: str, headings: str) -> RecordColumn:
    """A column of the counts for a number of nests, eggs or birds."""
    return RecordColumn(key, birds(label, f"{label} in that year.", ""), short_label, headings)


_ROUND_UP_GRID = (0, 0.05, 0.12, 0.22, 0.35, 0.6, 1)

_DECLARED: list[Lever] = [
    TakingLever(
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
        records={
            "count": tally(
                "nests_treated",
                "Nests treated",
                "Nests",
                "nests treated,treated nests,nests oiled,oiled nests,nests addled,nests destroyed,"
                "nests removed,nest treatment,nests?",
            ),
            "eggs": tally(
                "eggs",
                "Eggs treated",
                "Eggs",
                "eggs,eggs treated,eggs oiled,eggs addled,eggs destroyed,eggs removed,oiled eggs",
            ),
        },
        units={"%": Share, "Nests": Count, "Eggs": Eggs},
        pricing=Pricing(
            title="Nest treatment",
            yearly=Price("nest_fixed", "Each year", 500, _NEST_SEASON),
            each={Group.NESTS: Price("per_nest", "Each nest", 20, _NEST, reported=100)},
            source="The nest placeholders are made up.",
            reported_source="Clarkstown, New York, approved $10,200 for a season's addling after "
            "finding 97 nests in 2012 (New City Patch). We read that as $500 and $100 a "
            "nest.",
        ),
        search_grid=(0, 0.5, 1),
    ),
    TakingLever(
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
        records={
            "count": tally(
                "removed",
                "Birds removed",
                "Removed",
                "removed,birds removed,geese removed,removals,removal,cull,culled,birds culled,"
                "geese culled,killed,birds killed,euthanized,euthanised,round up,roundup",
            )
        },
        units={"%": Share, "Birds": Count, "By age": RoundUp},
        pricing=Pricing(
            title="Round-ups",
            yearly=Price("cull_fixed", "Each year", 1500, _ROUND_UP),
            each={
                Group.ADULTS: Price("per_adult", "Each adult", 16, _ADULT, reported=154),
                Group.YOUNG: Price("per_gosling", "Each gosling", 8, _GOSLING, reported=154),
            },
            source="The round-up placeholders are a 2014 Minnesota quote: $1,500 a site, $16 an "
            "adult and $8 a gosling. Others reported are $8,603 plus $6 a bird (New York, 2013) "
            "and $4,000 to $6,000 for about 90 birds (Illinois, 2020).",
            reported_source="Vernon, British Columbia, proposed C$40,000 to cull up to 250 birds "
            "with permits (Vernon Morning Star, 2021). We read that as 1,500 and 154 a bird, and "
            "convert no currency.",
        ),
        search_grid=_ROUND_UP_GRID,
    ),
    TakingLever(
        name="relocation",
        field=share(
            "Relocation",
            "Geese rounded up each summer and released far away, out of those left after any cull. "
            "Some fly back before the hunting season.",
            "of the summer flock",
        ),
        stage=Stage.MOULT,
        takes=(Group.ADULTS, Group.YOUNG),
        returns=True,
        action=_RELOCATED,
        verb="move away",
        thing="bird",
        column="Relocation",
        records={
            "count": tally(
                "relocated",
                "Birds relocated",
                "Moved",
                ",".join(f"{who}{x}" for x in _MOVED for who in ("", "birds ", "geese ", "total "))
                + ",relocation,relocations,translocation",
            ),
            "goslings": tally(
                "goslings_relocated",
                "Goslings relocated",
                "Goslings moved",
                ",".join(
                    f"{who} {x}" for x in _MOVED for who in ("goslings", "young", "juveniles")
                ),
            ),
        },
        units={"%": Share, "Birds": Count, "By age": RoundUp},
        pricing=Pricing(
            title="Relocation",
            yearly=Price("relocation_fixed", "Each year", 1500, _MOVE),
            each={
                Group.ADULTS: Price("per_adult_moved", "Each adult", 16, _ADULT_MOVED),
                Group.YOUNG: Price("per_gosling_moved", "Each gosling", 8, _GOSLING_MOVED),
            },
            source="The relocation placeholders repeat those of a round-up, with no transport.",
        ),
        search_grid=_ROUND_UP_GRID,
        first_level=0.5,
        evidence="Of geese moved over 400 km from Regina, 83% of adults and 11% of young returned "
        "(Flockhart and Clarke 2017), and the move did not lower their survival. In Georgia, 62% "
        "of moved adults lived through a year, against 76% of others.",
    ),
    TakingLever(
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
    TakingLever(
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
    Lever(
        name="hazing",
        field=share(
            "Hazing",
            "Chasing geese off with dogs, boats or lasers, so that they spend this share of their "
            "time elsewhere. It changes no birth or death.",
            "of the time",
        ),
        verb="keep geese off the site",
        column="Hazing",
        records={
            "rate": RecordColumn(
                "hazing",
                share("Hazing share", "The share of the geese's time that was spent elsewhere."),
                "Hazing %",
                "hazing share,hazing percent,hazing pct,hazing",
            )
        },
        pricing=Pricing(
            title="Hazing",
            yearly=Price("hazing_fixed", "Each year", 11_000, _HAZING_SEASON),
            each={},
            source="The hazing placeholder is a year's contract for dogs in Carolina Beach, North "
            "Carolina (WWAY, 2023). St. Louis paid about $30,000 a year (St. Louis Public Radio, "
            "2020).",
        ),
        first_level=0.5,
        evidence="The share is an assumption. In a New York study, collies nearly cleared a site "
        "in 94% of events, but the geese came back, and did not go far enough to reach hunted land "
        "(Holevinski et al. 2007).",
    ),
    Lever(
        name="habitat",
        field=share(
            "Habitat change",
            "Tall planting, fences or less lawn, so that from then on the site draws and holds "
            "this share fewer geese.",
            "fewer geese",
        ),
        verb="change the site to hold",
        column="Habitat",
        records={
            "rate": RecordColumn(
                "habitat",
                share(
                    "Habitat share", "How many fewer geese the site holds, by all changes so far."
                ),
                "Habitat %",
                "habitat share,habitat percent,habitat pct,habitat change,habitat",
            )
        },
        pricing=Pricing(
            title="Habitat change",
            yearly=Price("habitat_once", "Once", 20_000, _HABITAT_WORK),
            each={},
            source="The habitat placeholder is made up. Enter any upkeep as an extra cost.",
        ),
        first_level=0.25,
        lasts=True,
        evidence="The share is an assumption: we found no study that measures it.",
    ),
]

LEVERS = {lever.name: lever for lever in _DECLARED}
TAKING = {name: lever for name, lever in LEVERS.items() if isinstance(lever, TakingLever)}
"""The levers that take nests or birds, in the order in which they act within a stage."""
ADDED_LEVERS = {name: x.first_level for name, x in LEVERS.items() if x.first_level is not None}
"""Those that no page or report shows until they are used, with the share each starts at."""
MAIN_LEVERS = [name for name, lever in LEVERS.items() if not lever.follows]
"""The levers that the plan editor can show."""
PAID_LEVERS = {name: lever.pricing for name, lever in LEVERS.items() if lever.pricing}
"""The program's own work, with its prices."""
PRICES = {price.key: price for pricing in PAID_LEVERS.values() for price in pricing.prices}
ACTIONS = {lever.action.key: lever.action for lever in TAKING.values()}


COLUMNS = {column.key: column for lever in LEVERS.values() for column in lever.records.values()}
"""The columns of the counts that record the program's own work."""
LEVER_OF = {x.key: name for name, lever in LEVERS.items() for x in lever.records.values()}
"""The lever that each of those columns records."""
