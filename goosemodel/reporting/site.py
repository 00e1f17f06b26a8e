"""The site model in words: the question it answers, its estimates, and what narrows them."""

from goosemodel.engine.springs import Spring
from goosemodel.grammar import capital
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Table
from goosemodel.results import RATES, SITE
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import ENOUGH_FOR_A_TREND, SCORES, UNKNOWN, Estimate

_PLENTY_OF_COUNTS = 8
_UNKNOWNS = {
    "flock": "The spring flock",
    "level": "The level that the site is drawn to",
    "refill": "Share of a shortfall that moves in each year",
    "crowding": "Share of an excess that leaves each year",
    "nesting": "Nests, against the rates given",
    "brood": "Goslings from a nest, against the rates given",
    "mortality": "Natural deaths of adults, against the rates given",
    "swing": "Good and bad years, against the swings given",
    "count_error": "Usual error of a count",
}
_MIDDLE_95 = (SCORES.index(-2), SCORES.index(0), SCORES.index(2))


QUESTIONS = {SITE: "What will happen here?", RATES: "What do these rates imply?"}


def model_name(basis: str, model: str = "full") -> str:
    """The model that answers a question, as it is named in the middle of a sentence."""
    if basis == SITE:
        return "the site model"
    return "SPRAG mode" if model == "sprag" else "the paper's model"


def basis_label(basis: str, model: str = "full") -> str:
    """A result's question and its model, short enough for a title or a cell."""
    return f"{QUESTIONS[basis]} ({capital(model_name(basis, model).removeprefix('the '))})"


def basis_line(basis: str, model: str = "full") -> str:
    """A sentence on which question some figures answer."""
    text = f'These figures answer "{QUESTIONS[basis]}", by {model_name(basis, model)}.'
    return text if basis == SITE else f"{text} They are no forecast of a real place."


def about_the_model(scenario: Scenario) -> str:
    """Name the model, and say what its ranges allow for."""
    if scenario.site_model:
        return (
            "This is the site model. Its ranges allow for good and bad years, for counting error, "
            "for rates that differ from those given, and for a site that draws geese towards a "
            "level which drifts."
        )
    return (
        f"This is {model_name(RATES, scenario.model)} (Beston et al. 2016). Its ranges allow for "
        "good and bad years, and take the rates as right except where a doubt is given."
    )


def narrowing(scenario: Scenario) -> str | None:
    """What the user could find out to narrow the site model's ranges, most useful first."""
    site = scenario.site_model
    if site is None or site.estimate is None:
        return None
    ways, counts = [], site.estimate.counts
    if site.counted != "fully" and site.estimate.quantiles.medians()["count_error"] > 0.15:
        ways.append("make a full count in June, when the geese cannot fly")
    if counts < ENOUGH_FOR_A_TREND and site.stated_growth() is None:
        ways.append("say whether the flock has been growing")
    if scenario.nearby is None:
        ways.append("find out whether other geese live nearby")
    if counts < _PLENTY_OF_COUNTS:
        ways.append("add more years of counts")
    if site.nests_found is None and scenario.goslings is None:
        ways.append("count the nests or the goslings")
    if site.room == UNKNOWN and not ways:
        ways.append("judge whether the site has room for more")
    ways = [*ways[:3], "count again after a year of work, to see how fast geese return"]
    return f"To narrow the ranges: {'; '.join(ways)}."


def starting_point(scenario: Scenario, spring: Spring) -> str:
    """What the site model makes of the flock in the spring of the last count."""
    counts = len(scenario.counts.observed()) if scenario.counts else 1
    lead = f"From {counts} counts" if counts > 1 else "Allowing for counting error"
    when = f" of {spring.calendar_year}" if spring.calendar_year else ""
    span, counted = fmt.bracketed_span(spring.low, spring.high), round(scenario.population)
    if round(spring.median) == counted:
        text = f"{lead}, the spring flock{when} is {fmt.exact_geese(counted)}{span}."
    else:
        text = (
            f"{lead}, the spring flock{when} is {fmt.geese(spring.median)}{span}. The forecast "
            f"starts there, and not from the {fmt.exactly(counted)} counted."
        )
    return text if scenario.count_type == "spring" else f"{text} The objective counts adults only."


def estimate_table(estimate: Estimate) -> Table:
    """Each unknown's middle value and its range."""

    def shown(name: str, value: float) -> str:
        return fmt.about(value) if name in ("flock", "level") else f"{value:.0%}"

    rows = []
    for name, quantiles in estimate.quantiles:
        low, middle, high = (shown(name, quantiles[at]) for at in _MIDDLE_95)
        rows.append((_UNKNOWNS[name], middle, "no doubt" if low == high else f"{low} to {high}"))
    return Table.from_rows(("Unknown", "Best guess", "95% range"), rows)
