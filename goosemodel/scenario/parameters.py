"""The label, help and limits of each value. ``keys.py`` gives each its place in a scenario."""

from goosemodel import settings
from goosemodel.fields import (
    MAX_YEARS,
    Choice,
    Field,
    Number,
    Paragraphs,
    Switch,
    Text,
    birds,
    calendar_year,
    money,
    share,
)
from goosemodel.scenario.levers import COLUMNS, LEVERS, TAKING

MAX_RUN_YEARS = settings.MAX_RUN_YEARS
MAX_SITE_RUN_YEARS = 2 * MAX_RUN_YEARS
"""The limit on sites times runs times years."""
MAX_PLANS = 6
MAX_EXTRA_COSTS = 10
SMALL_FLOCK = 500
"""Below this many birds, the luck of single births and deaths widens the ranges noticeably."""
AGE_CLASSES = ("1", "2", "3", "4", "5", "6+")


NAME = Text("Name", "What this flock or place is called. It also names the files you save.")
PLAN_NAME = Text("Plan name", "What this plan is called. No two plans may share a name.")
PRESET = Choice(
    "Flock type",
    "Chooses the birth and survival rates, and the management so far, from New Jersey's geese. "
    "Urban geese raise more young and are hunted less than rural ones.",
    {"nj-urban": "Urban", "nj-rural": "Rural"},
)
POPULATION = birds("Population", "The geese you counted, of both sexes.")
COUNT_TYPE = Choice(
    "What was counted",
    "The model follows the spring flock, before the eggs hatch. Adults counted in June stand for "
    "it. A summer total that includes goslings is converted, and the conversion is shown.",
    {"spring": "Spring flock", "summer_adults": "Summer adults", "summer_total": "Summer total"},
)
GOSLINGS = birds(
    "Goslings",
    "Goslings counted with the summer adults. They stand for the first summer's young, fewer if "
    "the plan treats more nests than now. It may be left empty.",
    "goslings",
)
POPULATION_RANGE = birds(
    "Range of the count",
    "If the count is doubtful, the lowest and highest you would believe. They are read as a 95% "
    "range, with the count in the middle.",
)
START_YEAR = calendar_year("First year", "The calendar year in which the plan starts.")
IMMIGRANTS = birds(
    "Newcomers",
    "Geese that move in each year, even with no places empty, up to any capacity.",
    "geese a year",
)
REFILL = share(
    "Refill",
    "The share of the places left empty that neighbouring geese take each year.",
    "of the empty places",
)
REFILL_TO = birds(
    "Flock before control began",
    "The spring flock that the site held before any control. Neighbours move in while the flock "
    "is below it. Left empty, it follows the count.",
)
CAPACITY = birds(
    "Capacity",
    "The largest spring flock the site can hold. Young birds, then newcomers, go elsewhere when "
    "there is no room. It may be left empty.",
)
WHOLE_BIRDS = Switch(
    "Whole birds",
    "Each nest, birth and death happens by chance, so a small flock gets honest ranges and can "
    f"die out. Unless you choose, it is on for a real flock of under {SMALL_FLOCK}.",
)
NEST_REACH = share(
    "Nests within reach",
    "The share of nests that can be found and reached. No plan treats more than this.",
    "of nests",
)
OBJECTIVE = birds(
    "Objective",
    "The spring flock you are aiming for, without goslings. It may be left empty.",
)
STAY_BELOW = Switch(
    "Stay below the objective",
    "In a new file, for a flock that is under its objective and should be kept there.",
)
GROW_TO = Switch(
    "Grow to the objective",
    "The flock is to be at or above the objective, and not at or below it. No change of the count "
    "or of the objective alters this.",
)
YEARS = Number("Years", "How far ahead to look.", "years", 1, MAX_YEARS, whole=True)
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
    "Picks the set of simulated futures. A scenario gives the same figures each time; try another "
    "seed to see how much they owe to the luck of the draw.",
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
AGE_SHARE = share("Share of the flock", "The share of the flock in an age class.", "of the flock")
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
    "adult_survival": share(
        "Adult survival",
        "The share of geese aged one or more that would live through a year with no hunting and "
        "no cull.",
        "a year",
        (0.5, 0.97),
    ),
    "juvenile_survival": share(
        "Juvenile survival",
        "The share of fledged young that would live to their first spring with no hunting and no "
        "cull.",
        "to the first spring",
        (0.3, 0.97),
    ),
    "nest_success": share(
        "Nest success",
        "The share of untreated nests that hatch at least one egg.",
        "of untreated nests",
        (0.2, 0.97),
    ),
    "clutch_size": Number(
        "Clutch size", "Eggs in a nest at hatching.", "eggs a nest", 0, 20, usual=(2, 8)
    ),
    "hatchability": share(
        "Hatchability", "The share of eggs that hatch in a successful nest.", "of eggs", (0.5, 1)
    ),
    "gosling_survival": share(
        "Gosling survival",
        "The share of hatched goslings that live until they can fly.",
        "from hatching to flight",
        (0.15, 0.97),
    ),
}
BREEDING_PROPENSITY = share(
    "Breeding propensity", "The share of geese of each age that nest in a year.", "of each age"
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

INCLUDED_HARVEST = share(
    "Harvest then", "The share of these birds that hunters shot each year during the study."
)
INCLUDED_CULL = share("Cull then", "The share that was culled each year during the study.")
LEVER = Choice(
    "What to change",
    "The one lever to solve for. The others stay as in the plan.",
    {name: lever.label for name, lever in TAKING.items()},
)
ANY_LEVER = Choice("Lever", "A way of managing geese.", {x: LEVERS[x].label for x in LEVERS})

GOAL = Choice(
    "What you want",
    "The growth rates are averages over all the simulated futures.",
    {
        "objective": "Reach a number of geese by a deadline",
        "halve": "Shrink 7% a year (halve in ten years)",
        "steady": "Hold steady",
        "other": "Another growth rate",
    },
)
BEST = Choice(
    "What best means to you",
    "The search tries a few thousand mixes of cull and nest treatment, each with one set of levels "
    "to reduce the flock and another to maintain it. The first lasts a year, a few years, or "
    "while the flock is above the objective.",
    {
        "cheapest": "The cheapest that meets the goal",
        "fewest_killed": "The fewest birds killed that meets the goal",
        "smallest": "The smallest flock for a yearly budget",
        "least_nuisance": "The least nuisance for a yearly budget",
        "lowest_net": "The lowest net cost, with clean-up",
    },
)
NO_KILLING = Switch("No killing", "No bird is culled. Hunting stays as it is now.")
DEADLINE = Number(
    "Deadline",
    "The spring by which the objective should be met. It may be left empty, for the forecast's "
    "last year. A later one lengthens the forecast.",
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
STRESS_REFILL = share(
    "Refill in the test",
    "For the stress test: the share of empty places that neighbours take each year. It may be "
    "left empty, for 20 points more than the scenario's.",
    "of the empty places",
)
STRESS_IMMIGRANTS = birds(
    "Newcomers in the test",
    "For the stress test: geese that move in each year, up to any capacity. It may be left "
    "empty, for twice the scenario's.",
    "geese a year",
)


BUDGET = money("Yearly budget", "The most that can be spent in any one year.")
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
EXTRA_COST_NAME = Text("Extra cost", "What the money is for, such as signs or a permit.", 80)
EXTRA_COST_AMOUNT = money("Amount", "What it costs each time that it is due.")
EXTRA_COST_WHEN = Choice(
    "When", "Once is in the plan's first year.", {"once": "Once", "yearly": "Every year"}
)
RETURNING = {
    "adults": share("Adults that return", "The share of relocated adults that come back."),
    "young": share("Young that return", "The share of relocated goslings that come back."),
}
_SEASON_OF_USE = "of the part of the year in which geese bother people here. 1 is January."
NUISANCE = {
    "cleanup_cost": money(
        "Clean-up bill",
        "What cleaning up after the geese costs in a year today. It is taken to rise and fall with "
        "the goose-days. It may be left empty.",
    ),
    "first_month": Number("First month of use", f"The start {_SEASON_OF_USE}", "", 1, 12, True),
    "last_month": Number("Last month of use", f"The end {_SEASON_OF_USE}", "", 1, 12, True),
    "failed_nesters_leave": share(
        "Failed nesters that leave",
        "The share of adults whose nest fails, or is treated, that spend June to August elsewhere. "
        "They are back by autumn, so only the nuisance changes.",
    ),
}
_SITE_DOUBT = "How unsure you are of that figure: its standard error. Each future draws its own."
SITE_DOUBTS = {
    "refill_se": Number("Doubt about the refill", _SITE_DOUBT, "points", 0, 0.5, percent=True),
    "immigrants_se": birds("Doubt about the newcomers", _SITE_DOUBT),
    "capacity_se": birds("Doubt about the capacity", _SITE_DOUBT),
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
FITTED_VALUE = birds("Fitted value", "The value as it was estimated.", "")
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
    "year": calendar_year("Year", "The year of a count."),
    "count": birds("Count", "Count in that year.", ""),
    "se": birds("Standard error", "Standard error in that year.", ""),
    "goslings": birds("Goslings", "Goslings in that year.", ""),
    **{key: column.field for key, column in COLUMNS.items()},
    "harvest_rate": share("Harvest rate", "The share of adults shot in that year's season."),
    "harvested": birds("Birds harvested", "Birds of all ages shot in that year's season.", ""),
    "nests_found": birds("Nests found", "All the nests found in that year, treated or not.", ""),
    "spent": money("Money spent", "What that year's work cost."),
    "filled": birds("Filled in", "How much of the count stands for sites not counted."),
    "filled_se": birds("Error of filling in", "The standard error of what is filled in."),
}
SITE_GAPS = Choice(
    "A gap in a site's counts",
    "What it means when a site has no count for a year.",
    {
        "estimate": "Not counted: estimate it from the other sites",
        "zero": "No geese there: count it as 0",
        "skip": "Not counted: give that year no total",
    },
)
SITE_NAME = Text("Site", "The name of one of the sites that the counts add up.")
LINKED_NAME = Text("Site", "The name of one of the linked sites.", longest=80)
MIXING = Choice(
    "How much do the geese move between sites?",
    "Each year some geese choose a site afresh, in proportion to the sites' counts. The levels are "
    "assumptions: no source gives them for a city or a state.",
    {"none": "None", "little": "A little", "some": "Some", "much": "A lot"},
)
SITE_CORRELATION = share(
    "Shared good and bad years",
    "How alike the sites' years are (their correlation): 0 is unrelated, and 1 is the same "
    "everywhere. The default of 0.7 is an assumption.",
)
SITE_ANSWERS: dict[str, Field] = {
    "trend": Choice(
        "Lately, has the flock been",
        "Over the last few years, with the work that you already do. Growing is read as about 10% "
        "a year, and shrinking as about 8%. Three or more yearly counts take the place of this.",
        {"unknown": "Not sure", "growing": "Growing", "steady": "Steady", "shrinking": "Shrinking"},
    ),
    "growth_rate": Number(
        "Known growth rate",
        "What the flock has been multiplied by each year: 1.18 is 18% more. It takes the place of "
        "the trend, and may be left empty.",
        "λ",
        0.5,
        1.5,
    ),
    "room": Choice(
        "Is there room for more geese?",
        "At most sites some geese leave once the flock is above its usual level. With room, none "
        "do, and a growing flock keeps growing.",
        {"unknown": "Not sure", "yes": "Yes", "no": "No, it is full"},
    ),
    "counted": Choice(
        "How was it counted?",
        "A full count is taken to be off by about a tenth. Flightless geese in summer are assumed "
        "to be counted so. One visit in spring can be off by a third or more. Several counts show "
        "their own error.",
        {"unknown": "Not sure", "fully": "A full count", "once": "One visit"},
    ),
    "nests_found": birds(
        "Nests found",
        "All the nests found in the year of the count, treated or not. It may be left empty.",
        "nests",
    ),
    "nearby": share(
        "Refill assumed",
        "The share of empty places that you expect neighbours to take each year, before the "
        "counts have their say. At 0 none ever come. Empty is not sure.",
        "of the empty places",
    ),
    "trend_year": calendar_year(
        "Year of the trend", "The year up to which the trend held, if there is a later count."
    ),
    "nests_year": calendar_year(
        "Year of the nests found", "The year of the nests found, if there is a later count."
    ),
    "plans_from": calendar_year(
        "Plans start in", "Years before this one have the work recorded, or management so far."
    ),
}
COVER = {
    "title": Text("Report title", "The report's heading. Empty gives one from the flock's name."),
    "organisation": Text("Organisation", "The town, agency or firm that the report comes from."),
    "author": Text("Author", "Who prepared the report."),
}
OWN_WORDS = {
    "background": Paragraphs(
        "Background", "Why this comes before the council now. The memo marks it as yours.", 20_000
    ),
    "recommendation": Paragraphs(
        "Recommendation", "What you advise, and why. The memo marks it as yours.", 20_000
    ),
}
