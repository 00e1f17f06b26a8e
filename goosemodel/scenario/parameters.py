"""Every parameter, declared once: the widgets, the file check and the docs all read these."""

from goosemodel import settings
from goosemodel.fields import MAX_BIRDS, Choice, Field, Number, Switch, Text

MAX_RUN_YEARS = settings.MAX_RUN_YEARS
MAX_PLANS = 6
SMALL_FLOCK = 500
"""Below this many birds, the luck of single births and deaths widens the ranges noticeably."""
AGE_CLASSES = ("1", "2", "3", "4", "5", "6+")


def _share(label: str, unit: str, help: str, usual: tuple[float, float] | None = None) -> Number:
    return Number(label, help, unit, 0, 1, percent=True, usual=usual)


NAME = Text("Name", "What this flock or place is called. It also names the files you save.")
PLAN_NAME = Text("Plan name", "What this plan is called. No two plans may share a name.")
PRESET = Choice(
    "Flock type",
    "Chooses the birth and survival rates, and the management so far, from New Jersey's geese. "
    "Urban geese raise more young and are hunted less than rural ones.",
    {"nj-urban": "Urban", "nj-rural": "Rural"},
)
POPULATION = Number(
    "Population",
    "The geese you counted, of both sexes.",
    "geese",
    0,
    MAX_BIRDS,
)
COUNT_TYPE = Choice(
    "What was counted",
    "The model follows the spring flock, before the eggs hatch. Adults counted in June stand for "
    "it. A summer total that includes goslings is converted, and the conversion is shown.",
    {"spring": "Spring flock", "summer_adults": "Summer adults", "summer_total": "Summer total"},
)
GOSLINGS = Number(
    "Goslings",
    "Goslings counted with the summer adults. They stand for the first summer's young, fewer if "
    "the plan treats more nests than now. It may be left empty.",
    "goslings",
    0,
    MAX_BIRDS,
)
POPULATION_RANGE = Number(
    "Range of the count",
    "If the count is doubtful, the lowest and highest you would believe. They are read as a 95% "
    "range, with the count in the middle.",
    "geese",
    0,
    MAX_BIRDS,
)
START_YEAR = Number(
    "First year", "The calendar year in which the plan starts.", "", 1900, 2500, whole=True
)
IMMIGRANTS = Number(
    "Newcomers",
    "Geese that move in each year, even with no places empty, up to any capacity.",
    "geese a year",
    0,
    MAX_BIRDS,
)
REFILL = _share(
    "Refill",
    "of the empty places",
    "The share of the places left empty that neighbouring geese take each year.",
)
REFILL_TO = Number(
    "Flock before control began",
    "The spring flock that the site held before any control. Neighbours move in while the flock "
    "is below it.",
    "geese",
    0,
    MAX_BIRDS,
)
CAPACITY = Number(
    "Capacity",
    "The largest spring flock the site can hold. Young birds, then newcomers, go elsewhere when "
    "there is no room. It may be left empty.",
    "geese",
    0,
    MAX_BIRDS,
)
WHOLE_BIRDS = Switch(
    "Whole birds",
    "Each nest, birth and death happens by chance, so a small flock gets honest ranges and can "
    "die out. Without it the model works in fractions of a bird.",
)
NEST_REACH = _share(
    "Nests within reach",
    "of nests",
    "The share of nests that can be found and reached. No plan treats more than this.",
)
OBJECTIVE = Number(
    "Objective",
    "The spring flock you are aiming for, without goslings. Above the population, it is a goal to "
    "grow to. It may be left empty.",
    "geese",
    0,
    MAX_BIRDS,
)
STAY_BELOW = Switch(
    "Stay below the objective",
    "For a flock that is already under its objective and should be kept there. Without this, an "
    "objective above the population is a goal to grow to.",
)
YEARS = Number("Years", "How far ahead to look.", "years", 1, 100, whole=True)
RUNS = Number(
    "Simulated futures",
    "How many possible futures (runs) are played out, each with its own good and bad years. "
    "More give steadier figures and take longer.",
    "runs",
    1,
    100_000,
    whole=True,
)
SEED = Number(
    "Random seed",
    "Picks the set of simulated futures. The same seed always gives the same figures; try another "
    "to see how much they owe to the luck of the draw.",
    "",
    0,
    2**53 - 1,
    whole=True,
)
MODEL = Choice(
    "Model",
    "The full model follows six age classes. SPRAG mode follows the published description of the "
    "spreadsheet: yearlings and adults only, survivals that vary independently, constant rates.",
    {"full": "Full model", "sprag": "SPRAG mode"},
)
START_AGES = Choice(
    "Ages at the start",
    "A new plan meets the flock as past management left it, so that is the default. Beston et al. "
    "(2016) start from the ages that the plan itself would settle at.",
    {"current": "As management so far left them", "plan": "As the plan would leave them"},
)
AGE_SHARE = _share("Share of the flock", "of the flock", "The share of the flock in an age class.")
SURVIVAL_CORRELATION = Number(
    "Link between the two survivals",
    "How strongly a bad year for adults is also a bad year for young birds: 0 is not at all and "
    "1 is always.",
    "correlation",
    -1,
    1,
)
LINE_SLOPE = Number(
    "Slope",
    "Points of juvenile harvest for each point of adult harvest.",
    "",
    0,
    100,
)
LINE_INTERCEPT = Number(
    "Intercept",
    "Juvenile harvest when adult harvest is zero. The line's result is kept between 0 and 100%.",
    "of young birds",
    -1,
    1,
    percent=True,
)

# The "usual" ranges are our own loose bounds, there to catch slips such as 0.75 typed for 75%.
RATES = {
    "adult_survival": _share(
        "Adult survival",
        "a year",
        "The share of geese aged one or more that would live through a year with no hunting and "
        "no cull.",
        (0.5, 0.97),
    ),
    "juvenile_survival": _share(
        "Juvenile survival",
        "to the first spring",
        "The share of fledged young that would live to their first spring with no hunting and no "
        "cull.",
        (0.3, 0.97),
    ),
    "nest_success": _share(
        "Nest success",
        "of untreated nests",
        "The share of untreated nests that hatch at least one egg.",
        (0.2, 0.97),
    ),
    "clutch_size": Number(
        "Clutch size", "Eggs in a nest at hatching.", "eggs a nest", 0, 20, usual=(2, 8)
    ),
    "hatchability": _share(
        "Hatchability", "of eggs", "The share of eggs that hatch in a successful nest.", (0.5, 1)
    ),
    "gosling_survival": _share(
        "Gosling survival",
        "from hatching to flight",
        "The share of hatched goslings that live until they can fly.",
        (0.15, 0.97),
    ),
}
BREEDING_PROPENSITY = _share(
    "Breeding propensity", "of each age", "The share of geese of each age that nest in a year."
)

_SD_HELP = "How much the rate swings between good and bad years: its standard deviation."
_SE_HELP = (
    "How unsure you are of the average itself: its standard error. Each simulated future draws "
    "its own average and keeps it, so this doubt does not even out over the years."
)
SHARE_SD = Number("Yearly swing", _SD_HELP, "points", 0, 1, percent=True)
SHARE_SE = Number("Doubt", _SE_HELP, "points", 0, 1, percent=True)
CLUTCH_SD = Number("Yearly swing", _SD_HELP, "eggs", 0, 10)
CLUTCH_SE = Number("Doubt", _SE_HELP, "eggs", 0, 10)

LEVERS = {
    "nest_treatment": _share(
        "Nest treatment",
        "of nests",
        "Nests whose eggs are oiled, addled or removed each spring, so that none hatch.",
    ),
    "cull": _share(
        "Cull",
        "of the summer flock",
        "Geese rounded up and killed each summer while they cannot fly, adults and goslings alike.",
    ),
    "adult_harvest": _share(
        "Adult harvest",
        "of adults",
        "Geese aged one or more that hunters shoot each year, out of those left after the cull.",
        (0, 0.35),
    ),
    "juvenile_harvest": _share(
        "Juvenile harvest",
        "of young birds",
        "The year's young that hunters shoot, out of those left after the cull.",
        (0, 0.5),
    ),
}
LEVER_RATE = _share("Level", "", "The share that a lever takes each year.")
LEVER_COUNT = Number("Number", "How many a lever takes in a year.", "", 0, MAX_BIRDS)
INCLUDED_HARVEST = _share(
    "Harvest then", "", "The share of these birds that hunters shot each year during the study."
)
INCLUDED_CULL = _share("Cull then", "", "The share that was culled each year during the study.")
LEVER = Choice(
    "What to change",
    "The one lever to solve for. The others stay as in the plan.",
    {name: field.label for name, field in LEVERS.items()},
)

DEADLINE = Number(
    "Deadline",
    "The spring by which the objective should be met. It may be left empty, for the forecast's "
    "last year.",
    "years from the start",
    1,
    YEARS.high,
    whole=True,
)
WANTED_CHANCE = Number(
    "Chance wanted",
    "How sure you want to be of meeting the objective: the share of simulated futures that must "
    "be at or past it at the deadline. Being surer takes more work.",
    "",
    0.01,
    0.999,
    percent=True,
)
WANTED_GROWTH = Number(
    "Growth rate wanted",
    "What the flock is multiplied by in a year (λ), on average. 0.93 is 7% fewer each year, which "
    "halves it in ten years, and 1 holds it steady.",
    "λ",
    0.01,
    2,
)
FUNDED_YEARS = Number(
    "Years of funding",
    "For the stress test: round-ups and nest treatment stop after this many years. It may be left "
    "empty, for a third of the forecast.",
    "years",
    0,
    YEARS.high,
    whole=True,
)
STRESS_REFILL = _share(
    "Refill in the test",
    "of the empty places",
    "For the stress test: the share of empty places that neighbours take each year. It may be "
    "left empty, for 20 points more than the scenario's.",
)
STRESS_IMMIGRANTS = Number(
    "Newcomers in the test",
    "For the stress test: geese that move in each year, up to any capacity. It may be left "
    "empty, for twice the scenario's.",
    "geese a year",
    0,
    MAX_BIRDS,
)


def _money(label: str, help: str) -> Number:
    return Number(label, help, "", 0, 1_000_000_000)


BUDGET = _money("Yearly budget", "The most that can be spent in any one year.")
CURRENCY = Text(
    "Currency", "The sign or code to print beside amounts. Nothing is converted.", longest=8
)
DISCOUNT_RATE = Number(
    "Discount rate",
    "How much less money counts for each year that its spending is put off. It changes total "
    "costs only. At 0 they are plain sums.",
    "a year",
    0,
    0.5,
    percent=True,
)
PRICES = {
    "nest_fixed": _money(
        "Nest treatment, each year", "The cost of a season of nest searches, however many nests."
    ),
    "per_nest": _money("Each nest treated", "The added cost of each nest treated."),
    "cull_fixed": _money(
        "Round-up, each year", "The cost of a year with a round-up, however many birds."
    ),
    "per_adult": _money("Each adult killed", "The added cost of each adult in a round-up."),
    "per_gosling": _money("Each gosling killed", "The added cost of each gosling in a round-up."),
}
_SITE_DOUBT = "How unsure you are of that figure: its standard error. Each future draws its own."
SITE_DOUBTS = {
    "refill_se": Number("Doubt about the refill", _SITE_DOUBT, "points", 0, 0.5, percent=True),
    "immigrants_se": Number("Doubt about the newcomers", _SITE_DOUBT, "geese", 0, MAX_BIRDS),
    "capacity_se": Number("Doubt about the capacity", _SITE_DOUBT, "geese", 0, MAX_BIRDS),
}
DOUBTED = Choice(
    "Linked doubt",
    "A value whose doubt is tied to another's.",
    {
        **{name: field.label for name, field in RATES.items()},
        **{"refill": REFILL.label, "immigrants": IMMIGRANTS.label, "capacity": CAPACITY.label},
    },
)
DOUBT_CORRELATION = Number(
    "Link between two doubts",
    "How the errors of two values fitted together go.",
    "correlation",
    -1,
    1,
)
FITTED_KEY = Text("Fitted value", "The key of a value that was estimated from data.", longest=40)
FITTED_VALUE = Number("Fitted value", "The value as it was estimated.", "", 0, MAX_BIRDS)
FITTED_SOURCE = Text("Source", "The data and method that a value came from.")

COUNTS_SOURCE = Text("Source of the counts", "The file that the counts were read from.")
WITH_GOSLINGS = Switch(
    "The counts include goslings",
    "Turn this on for summer totals. Leave it off for spring counts, or for counts of adults.",
)
HARVEST_GAPS = Choice(
    "Missing harvest rates",
    "Beston et al. (2016) fit a straight line through the known rates, and draw values around it. "
    "That takes at least three.",
    {"line": "Drawn around a line", "nearest": "As in the nearest year"},
)
HISTORY = {
    "year": Number("Year", "The year of a count.", "", 1900, 2500, whole=True),
    **{
        key: Number(label, f"{label} in that year.", "", 0, MAX_BIRDS)
        for key, label in {
            "count": "Count",
            "se": "Standard error",
            "goslings": "Goslings",
            "nests_treated": "Nests treated",
            "eggs": "Eggs treated",
            "removed": "Birds removed",
        }.items()
    },
    "harvest_rate": _share("Harvest rate", "", "The share of adults shot in that year's season."),
}
COVER = {
    "title": Text("Report title", "The report's heading. Empty gives one from the flock's name."),
    "organisation": Text("Organisation", "The town, agency or firm that the report comes from."),
    "author": Text("Author", "Who prepared the report."),
}

BY_KEY: dict[str, Field] = {
    "name": NAME,
    "preset": PRESET,
    "population": POPULATION,
    "count_type": COUNT_TYPE,
    "goslings": GOSLINGS,
    "population_range": POPULATION_RANGE,
    "objective": OBJECTIVE,
    "stay_below": STAY_BELOW,
    "start_year": START_YEAR,
    "years": YEARS,
    "runs": RUNS,
    "seed": SEED,
    "model": MODEL,
    "start_ages": START_AGES,
    "survival_correlation": SURVIVAL_CORRELATION,
    "immigrants": IMMIGRANTS,
    "refill": REFILL,
    "refill_to": REFILL_TO,
    "capacity": CAPACITY,
    "whole_birds": WHOLE_BIRDS,
    "nest_reach": NEST_REACH,
    "slope": LINE_SLOPE,
    "intercept": LINE_INTERCEPT,
    **RATES,
    "breeding_propensity": BREEDING_PROPENSITY,
    **LEVERS,
    "deadline": DEADLINE,
    "wanted_chance": WANTED_CHANCE,
    "wanted_growth": WANTED_GROWTH,
    "budget": BUDGET,
    "funded_years": FUNDED_YEARS,
    "stress_refill": STRESS_REFILL,
    "stress_immigrants": STRESS_IMMIGRANTS,
    "currency": CURRENCY,
    "discount_rate": DISCOUNT_RATE,
    **PRICES,
    **COVER,
    **SITE_DOUBTS,
    "with_goslings": WITH_GOSLINGS,
    "harvest_gaps": HARVEST_GAPS,
}
