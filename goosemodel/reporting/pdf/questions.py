"""The memo's answers to what the floor asks, each with this flock's figures and its source."""

from goosemodel.engine.model import most_possible
from goosemodel.grammar import number_of
from goosemodel.planning.briefing import Floor
from goosemodel.planning.compare import Outcome
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import comparison, council, nuisance
from goosemodel.scenario import presets
from goosemodel.scenario.costs import LEAVING_SOURCE
from goosemodel.scenario.levers import LEVERS, PRICES
from goosemodel.scenario.linked.flocks import allows, overall
from goosemodel.scenario.schema import Scenario

_BACK = 0.9
"""A flock with this share of its old size has come back."""


def answers(scenario: Scenario, floor: Floor) -> list[dict[str, str]]:
    """Each question with its ``answer``, what is ``for`` and against it, and its ``source``."""
    keys = ("question", "answer", "for", "source")
    asked = {"cull": _come_back, "relocation": _move_them, "hazing": _dogs}
    found = []
    for lever, each in (asked | {"nest_treatment": _only_eggs}).items():
        found.append(dict(zip(keys, each(scenario, floor), strict=True)))
        if scenario.sites and not any(allows(site, lever) for site in scenario.sites):
            found[-1]["answer"] = "None of the sites allows this method, so it is not forecast."
    return found


def _come_back(scenario: Scenario, floor: Floor) -> tuple[str, ...]:
    plan, year = floor.culled_once, floor.round_up_year
    later = range(year + 1, scenario.horizon + 1)
    before = plan.years[year].median
    back = next((x for x in later if plan.years[x].median >= _BACK * before), None)
    ending = (
        f"By {fmt.spring(scenario, back)} the flock is back to nine tenths of its size or more."
        if back
        else f"It is not back to its size by {fmt.spring(scenario, scenario.horizon)}, when it has "
        f"{fmt.geese(plan.final_population.median)}."
    )
    whole = overall(scenario)
    moving = []
    if whole.refill:
        moving.append(f"geese nearby take {whole.refill:.0%} of the empty places each year")
    if whole.immigrants:
        moving.append(f"{number_of(whole.immigrants, 'goose moves', 'geese move')} in each year")
    newcomers = " and that ".join(moving) or "no geese move in from elsewhere"
    return (
        "If we cull, won't they come back?",
        f"One round-up of half the flock{_where(scenario)} would kill "
        f"{fmt.so_many(plan.culled.mean, 'bird')}. The next spring would have "
        f"{_flock(plan, year + 1)}, against {fmt.about(floor.idle.years[year + 1].median)} with no "
        f"action. {ending} This assumes that {newcomers}.",
        "A cull lowers the flock at once. Against it: it kills birds, which many people oppose, "
        "and the flock stays low only while some work goes on or few geese take their place.",
        presets.REFILL_SOURCE,
    )


def _move_them(scenario: Scenario, floor: Floor) -> tuple[str, ...]:
    plan, year = floor.moved_once, floor.round_up_year + 1
    adults, young = (fmt.percent(share) for _, share in scenario.relocation_return)
    return (
        "Why not move them?",
        f"Moving half the flock once{_where(scenario)} means "
        f"{fmt.so_many(plan.relocated.mean, 'bird')}. If {adults} of the adults and {young} of the "
        f"young return, the next spring would have {_flock(plan, year)}, against "
        f"{fmt.about(floor.idle.years[year].median)} with no action and "
        f"{fmt.about(floor.culled_once.years[year].median)} after a cull.",
        "Moving kills no birds, and in the study few of the young returned. Against it: most "
        "adults did, and it needs a place that will take the geese and the agencies' consent.",
        LEVERS["relocation"].evidence,
    )


def _dogs(scenario: Scenario, floor: Floor) -> tuple[str, ...]:
    year, currency = floor.round_up_year, scenario.costs.currency
    hazed, idle = (plan.yearly_goose_days[year].mean for plan in (floor.hazed, floor.idle))
    is_quote = not scenario.costs.is_placeholder(PRICES["hazing_fixed"])
    prices = "the price given" if is_quote else "a placeholder price"
    return (
        "Why not dogs?",
        f"If hazing kept the geese away {fmt.percent(floor.hazing)} of the "
        f"time{_where(scenario) or ','} "
        f"the goose-days {nuisance.season(scenario)} would fall from {fmt.roughly(idle)} to "
        f"{fmt.about(hazed)} in the first year, for "
        f"{fmt.money(floor.hazed.costs[year].mean, currency)} a year at {prices}. The flock would "
        f"be the same as with no action: {fmt.geese(floor.idle.final_population.median)} in "
        f"{fmt.spring(scenario, scenario.horizon)}.",
        "Hazing kills no birds, and eases the nuisance from the first day. Against it: it works "
        "only while it is paid for, and the geese spend the time on someone else's grass.",
        nuisance.evidence(scenario, "hazing"),
    )


def _only_eggs(scenario: Scenario, floor: Floor) -> tuple[str, ...]:
    plan, reach = floor.eggs_only, most_possible(scenario, "nest_treatment")
    nests = "every nest" if reach == 1 and not scenario.sites else "every nest within reach"
    text = (
        f"Treating {nests} each year{_where(scenario)} would leave "
        f"{_flock(plan, scenario.horizon)} in {fmt.spring(scenario, scenario.horizon)}, against "
        f"{fmt.about(floor.idle.final_population.median)} with no action."
    )
    if plan.objective:
        chance = council.chances(comparison.goal_chance(scenario, plan), scenario.wanted_chance)
        text += f" It has {chance} of meeting the goal."
    return (
        "Why not only the eggs?",
        text,
        "Nest treatment kills no hatched bird, and means fewer goslings from the first summer. "
        "Against it: adults live for years, so the flock falls slowly, and the nests must be found "
        "every spring.",
        "The rates are those of Beston et al. (2016) unless the appendix says otherwise. "
        f"{LEAVING_SOURCE}",
    )


def _flock(plan: Outcome, year: int) -> str:
    spring = plan.years[year]
    ends = council.between(spring.low, spring.high)
    return fmt.geese(spring.median) + (f" ({ends})" if ends else "")


def _where(scenario: Scenario) -> str:
    return ", at each site that allows it," if scenario.sites else ""
