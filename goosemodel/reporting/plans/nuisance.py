"""Nuisance, clean-up and what the added methods rest on, in words and tables."""

from calendar import month_name
from collections.abc import Sequence

from goosemodel.planning.compare import Comparison, Outcome
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import tables
from goosemodel.reporting.plans.names import labels
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario.costs import Returning
from goosemodel.scenario.in_use import levers_shown
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS
from goosemodel.scenario.schema import Scenario

NET_COST = "Net cost, with clean-up"
_TO_OTHER_SITES = (
    "Hazed geese spend that time at the other sites, and leave them all only if hazed there too."
)
_ELSEWHERE = "Hazed geese spend that time somewhere else, which these figures do not count."


def season(scenario: Scenario) -> str:
    """The season of use, such as "from April to October"."""
    months = scenario.nuisance.months
    if len(months) == 12:
        return "all year"
    first, last = month_name[months[0]], month_name[months[-1]]
    return f"in {first}" if first == last else f"from {first} to {last}"


def last_season(scenario: Scenario) -> str:
    """The name of the last year that a plan works in."""
    return (
        str(scenario.start_year + scenario.horizon - 1) if scenario.start_year else "the last year"
    )


def against_today(plan: Outcome) -> str:
    """The last year's goose-days as a percentage of today's, with the range on a second line."""
    if (found := plan.nuisance) is None:
        return "none today\n"
    low, middle, high = (f"{x:,.0%}" for x in (found.low, found.mean, found.high))
    return f"{middle}\n{'' if low == high else f'{low} to {high}'}"


def measure(scenario: Scenario, plan: Outcome) -> dict[str, str]:
    """A plan's nuisance under its heading."""
    return {f"Nuisance in {last_season(scenario)}, against today's": against_today(plan).strip()}


def money_measures(scenario: Scenario, plan: Outcome) -> dict[str, str]:
    """The clean-up, the net cost and the payback by their headings, if today's bill is given."""
    if plan.cleanup_cost is None or plan.net_cost is None:
        return {}
    amounts = {"Clean-up": plan.cleanup_cost, NET_COST: plan.net_cost}
    shown = {name: fmt.ranged_money(x, scenario.costs.currency) for name, x in amounts.items()}
    return {name: x.strip() for name, x in shown.items()} | {"Pays back": payback(scenario, plan)}


def payback(scenario: Scenario, plan: Outcome) -> str:
    """When the clean-up that a plan saves has paid for its work, such as "in 2031"."""
    if not plan.total_cost.mean:
        return "nothing to pay"
    if plan.payback_years is None:
        return f"not in {fmt.years(scenario.years_to_plan)}"
    year = scenario.horizon - scenario.years_to_plan + plan.payback_years
    return f"in {fmt.when(year, scenario.start_year and scenario.start_year + year - 1)}"


def key(scenario: Scenario) -> str:
    """What nuisance means, and how any clean-up is worked out."""
    text = f"Nuisance is goose-days {season(scenario)}: one goose on the site for one day."
    if (bill := scenario.nuisance.cleanup_cost) is not None:
        amount = fmt.money(bill, scenario.costs.currency, exact=True)
        text += (
            f" Today's clean-up bill of {amount} a year is assumed to follow them. A plan pays "
            "back "
            "once its work and clean-up so far cost less, on average, than no action's clean-up."
        )
    return text


def evidence(scenario: Scenario, name: str) -> str:
    """What an added lever's effect rests on, in this scenario."""
    text = LEVERS[name].evidence
    if name == "relocation" and scenario.relocation_return != Returning():
        text = f"{_returning(scenario)} {text}"
    if name == "hazing":
        text += f" {_TO_OTHER_SITES if scenario.sites[1:] else _ELSEWHERE}"
    return text


def every_evidence(scenario: Scenario) -> list[str]:
    """``evidence`` for each added lever in use, after its name."""
    added = (name for name in levers_shown(scenario) if name in ADDED_LEVERS)
    return [f"{LEVERS[name].label}: {evidence(scenario, name)}" for name in added]


def assumptions(scenario: Scenario) -> list[str]:
    """What the added levers in use rest on, as briefly as small print needs."""
    shown, parts = levers_shown(scenario), []
    if "relocation" in shown:
        parts.append(_returning(scenario))
    if judged := [LEVERS[name].label.lower() for name in ("hazing", "habitat") if name in shown]:
        parts.append(f"The effect of {' and of '.join(judged)} is assumed, not measured.")
    if "hazing" in shown:
        where = "to the other sites" if scenario.sites[1:] else "elsewhere"
        parts.append(f"Hazed geese go {where}.")
    return parts


def _returning(scenario: Scenario) -> str:
    adults, young = (fmt.percent(share) for _, share in scenario.relocation_return)
    return f"Of birds moved, {adults} of adults and {young} of young are assumed to return."


def by_year(scenario: Scenario, result: Comparison) -> Table:
    """Each plan's goose-days in each year: the mean and the 95% range."""
    columns = [Column("Year", [(scenario.start_year or 1) + x for x in range(scenario.horizon)])]
    for label, plan in zip(labels(result.plans), result.plans, strict=True):
        for part in ("mean", "low", "high"):
            days = [getattr(year, part) for year in plan.yearly_goose_days]
            columns.append(Column(f"{label}: {part}", days, tables.birds))
    return Table(columns)


def by_site(plans: Sequence[Outcome]) -> Table:
    """Each linked site's mean goose-days in the last year, with a column for each plan."""
    columns = [Column("Site", [site.name for site in plans[0].sites])]
    for label, plan in zip(labels(plans), plans, strict=True):
        columns.append(Column(label, [site.goose_days[-1] for site in plan.sites], fmt.about))
    return Table(columns)
