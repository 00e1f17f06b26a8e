"""Adopting a plan: its forecast, costs and assumptions are frozen in the scenario."""

from dataclasses import replace
from datetime import date
from typing import Any

from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import Goal
from goosemodel.engine.projection import Projection
from goosemodel.errors import InputError, Problem
from goosemodel.monitoring.latest_count import at_latest_count, dated
from goosemodel.monitoring.update import ready
from goosemodel.planning.compare import outcome
from goosemodel.planning.sized_plans import with_plans
from goosemodel.progress import Progress, silent
from goosemodel.runs.summaries import Interval, Spread, spread
from goosemodel.scenario.in_use import actions_with
from goosemodel.scenario.keys import CURRENT
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.linked.flocks import each_flock, is_with_goslings
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.parameters import MAX_PLANS
from goosemodel.scenario.plans import CURRENT_PRACTICE, no_work
from goosemodel.scenario.program import MOST_ADOPTIONS, Adoption, FrozenYear, Program
from goosemodel.scenario.schema import Scenario, assumed_by
from goosemodel.version import __version__

_NOT_ASSUMED = ("counts", "seasons", "showing", "report", "fitted")
"""Keys on which no forecast depends, and which the scenario itself goes on holding."""


def adopt(scenario: Scenario, plan: str | None = None) -> Scenario:
    """Return the scenario with that plan adopted: by default the chosen one, or the first.

    Today's forecast and costs are stored with it, and are never computed again. In a scenario that
    has an adopted plan, this adds a revision. One with no first year gets the coming season's.
    """
    scenario = dated(up_to_date(scenario))
    named = scenario if plan in (None, CURRENT) else with_plans(scenario)
    adoption = frozen(scenario, named.find_plan(plan))
    return showing_plan_in_force(with_adoption(scenario, adoption))


def up_to_date(scenario: Scenario) -> Scenario:
    """The scenario from its latest count, and still asking the same question."""
    last = scenario.counts.observed()[-1][0] if scenario.counts else 0
    if scenario.site_model is None and last > (scenario.start_year or 0):
        return at_latest_count(scenario)
    return ready(scenario)


def showing_plan_in_force(scenario: Scenario) -> Scenario:
    """Make the plan last adopted the one that a page opens on, and that a command takes."""
    name = program_in(scenario).latest.plan.name
    if scenario.find_plan().name == name:
        return scenario
    return scenario.replace(showing=dict(scenario.showing or ()) | {"plan": name})


def program_in(scenario: Scenario) -> Program:
    """The scenario's program. Raises ``InputError`` if no plan has been adopted."""
    if scenario.program is None:
        message = "No plan has been adopted. Adopt one first, as with `goosemodel adopt`."
        raise InputError(Problem(message, "program", "The program"))
    return scenario.program


def frozen(
    scenario: Scenario, plan: Plan, goal: Goal | None = None, progress: Progress = silent
) -> Adoption:
    """Forecast and cost a plan of a dated scenario, as the record of adopting it today.

    ``goal`` takes the place of the scenario's, whose side depends on where the flock now stands.
    """
    if len({x.count_type == "summer_total" for x in each_flock(scenario)}) > 1:
        message = (
            "Some sites' counts include goslings and others do not, so no total could be held to "
            "the forecast. Give the same kind of count at every site."
        )
        raise InputError(Problem(message, "sites", "Sites"))
    plan = spelt_out(scenario, plan)
    model = build_model(scenario, plan)
    model = replace(model, goal=goal or model.goal)
    found = outcome(model, progress)
    counts = [spring.count for spring in found.years]
    if is_with_goslings(scenario):
        counts = _summer_counts(model)

    years: list[dict[str, Any]] = [
        {"count": vars(count), "chance": spring.chance}
        for count, spring in zip(counts, found.years, strict=True)
    ]
    for year, *springs in zip(years, *(site.years for site in found.sites), strict=True):
        bands = (x.summer if is_with_goslings(scenario) else x.count for x in springs)
        year["sites"] = [(round(x.low), round(x.median), round(x.high)) for x in bands]
    taken = actions_with(lambda key: getattr(found, key).mean)
    for year, actions, cost in zip(years, found.actions, found.costs, strict=False):
        year |= {key: _rounded(getattr(actions, key)) for key in taken} | {"cost": _rounded(cost)}
    assumed = _inputs(scenario)
    return Adoption.model_validate(
        {
            "date": date.today().isoformat(),
            "version": __version__,
            "first_season": scenario.first_open_season,
            "recovery": bool(model.goal and model.goal.recovery),
            "assumed": assumed | {"plans": [plan]},
            "years": [FrozenYear.model_validate(year) for year in years],
        }
    )


def spelt_out(scenario: Scenario, plan: Plan) -> Plan:
    """The plan with the paid work that it takes over from management so far, which may change."""
    levers = scenario.so_far.changed_by(plan)
    named = plan.with_levers({name: levers.of(name) for name in no_work(scenario)})
    by_site = dict(plan.by_site())
    for site in scenario.sites:
        taken_over = {x: site.current.of(x) or None for x in PAID_LEVERS if not plan.of(x)}
        own = Changes().with_levers(taken_over | by_site.get(site.name, Changes()).named())
        by_site[site.name] = own
    named = named.with_sites(by_site)
    return named.model_copy(update={"name": CURRENT_PRACTICE}) if plan.name == CURRENT else named


def is_in_force(scenario: Scenario, plan: Plan) -> bool:
    """Whether adopting that plan now would only repeat the last adoption."""
    return is_as_assumed(scenario) and program_in(scenario).latest.plan == spelt_out(scenario, plan)


def is_as_assumed(scenario: Scenario) -> bool:
    """Whether a plan has been adopted, and none of its inputs has changed since."""
    if scenario.program is None:
        return False
    unread = {"name": None, "plans": None}
    return _inputs(assumed_by(scenario.program.latest)) | unread == _inputs(scenario) | unread


def _inputs(scenario: LinkedKeys) -> dict[str, Any]:
    unread: dict[str, Any] = dict.fromkeys(("program", *_NOT_ASSUMED), True)
    return scenario.model_dump(mode="json", exclude=unread | {"sites": {"__all__": {"counts"}}})


def with_adoption(scenario: Scenario, adoption: Adoption) -> Scenario:
    """Add an adoption after any that the scenario has, and keep its plan among the plans.

    It replaces the plan of its name, which might follow management so far as that changes.
    """
    earlier = scenario.program.adoptions if scenario.program else ()
    if len(earlier) >= MOST_ADOPTIONS:
        message = (
            f"It holds {MOST_ADOPTIONS} adopted plans, the limit. Keep this file as the record so "
            "far, and start a new one."
        )
        raise InputError(Problem(message, "program", "The program"))
    plans = {plan.name: plan for plan in scenario.plans} | {adoption.plan.name: adoption.plan}
    kept = list(plans.values())[:MAX_PLANS]
    return scenario.replace(plans=kept, program={"adoptions": [*earlier, adoption]})


def without_last_adoption(scenario: Scenario) -> Scenario:
    """Withdraw the latest revision, or the adoption itself if there is no revision."""
    earlier = program_in(scenario).adoptions[:-1]
    return scenario.replace(program={"adoptions": earlier} if earlier else None)


def _rounded(found: Interval) -> dict[str, float]:
    """To five figures: further digits would mean nothing, and lengthen a link."""
    return {key: float(f"{getattr(found, key):.5g}") for key in ("mean", "low", "high")}


def _summer_counts(model: Model) -> list[Spread]:
    """What a count of adults and goslings together would find in each year."""
    projection = Projection.of(model)
    years = projection.years(model.scenario.horizon + 1)
    return [spread(projection.counted(year, in_summer=True)) for year in years]
