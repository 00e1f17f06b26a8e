"""The scenario: everything that a result depends on."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import ValidationError

from goosemodel.errors import InputError, Problem, quoted
from goosemodel.fields import describe
from goosemodel.scenario import parameters as p
from goosemodel.scenario.conflicts import every_conflict
from goosemodel.scenario.keys import CURRENT, FORMAT, USES
from goosemodel.scenario.linked.counts import following
from goosemodel.scenario.linked.filling import with_sites_filled
from goosemodel.scenario.linked.flocks import each_flock, flocks, with_flocks, without
from goosemodel.scenario.linked.keys import LinkedKeys, Site
from goosemodel.scenario.linked.plans import plan_by_site
from goosemodel.scenario.management import ExtraCost, Plan
from goosemodel.scenario.migration import from_format_1
from goosemodel.scenario.presets import fill_from_preset
from goosemodel.scenario.problems import explain
from goosemodel.scenario.program import Adoption, Program
from goosemodel.scenario.site import SiteModel

_NOT_IN_A_FORECAST = ("program", *(key for key, use in USES.items() if not use.in_forecast))
_LARGE_RECORDS = (
    "rates",
    "current",
    "costs",
    "counts",
    "site_model",
    "program",
    "sites",
    "movement",
)


class Scenario(LinkedKeys):
    """A flock, its vital rates, its management so far and any plans. Immutable.

    Takes the keys of a scenario file (docs/scenario-file.md) and fills what is left out from the
    preset. It is a real flock, for the site model, unless it names its ``model`` or has a
    ``site_model`` of ``None``. Raises ``InputError`` for anything it cannot use.

    >>> Scenario(population=400, objective=150, plans=[{"name": "Oil", "nest_treatment": 0.7}])
    """

    program: Program | None = None
    """Declared here, as each of its adoptions holds the other keys as they then were."""

    def __init__(self, /, **keys: Any) -> None:
        _check_format(keys.get("format", FORMAT))
        try:
            super().__init__(**with_sites_filled(fill_from_preset(_with_basis(keys))))
        except ValidationError as error:
            raise InputError(*explain(error, keys, Scenario)) from None
        if found := every_conflict(self):
            raise InputError(*found)
        if self.program and self.start_year is None:
            message = "A plan has been adopted, so it is needed. Give the year of the last count."
            raise InputError(Problem(message, "start_year", p.START_YEAR.label))
        # Still being built, so not yet frozen to anyone.
        vars(self).update(vars(self._settled(was_saved="model" in keys)))

    def _settled(self, *, was_saved: bool) -> Self:
        """In today's format, and with the side of each objective stated once and for all."""
        settled = self.model_copy(update={"format": FORMAT})
        if self.format == 1 and was_saved:
            adoptions = self.program.adoptions if self.program else ()
            settled = from_format_1(self, [adoption.assumed for adoption in adoptions])
        if self.objective is not None:
            settled = settled.model_copy(update={"grow_to": self.is_recovery})
        if any(_lacks_side(site) for site in self.sites):
            each = flocks(settled)
            sided = [
                x if x.objective is None else x.model_copy(update={"grow_to": x.is_recovery})
                for x in each
            ]
            settled = with_flocks(settled, sided)
        return settled

    def to_dict(self) -> dict[str, Any]:
        """Every value, as a saved file holds them."""
        return self.model_dump(mode="json")

    def replace(self, **keys: Any) -> Self:
        """A checked copy with these top-level keys replaced."""
        # The largest records that stay as they are need no second check.
        kept = {key: getattr(self, key) for key in _LARGE_RECORDS}
        if keys.get("model") == "sprag":
            keys = {"site_model": None, **keys}
        if "stay_below" in keys:
            keys = {"grow_to": None, **keys}
        if keys.get("site_model", True) is None:
            kept["sites"] = [without(site, "site_model") for site in self.sites]
        elif self.sites and "sites" not in keys:
            if keys.get("population", self.population) != self.population:
                message = "It is the sum of the sites' counts. Change the count of a site."
                raise InputError(Problem(message, "population", p.POPULATION.label))
            if "counts" in keys:
                totals = self.model_copy(update={"sites": (), "movement": (), "plans": ()})
                kept["sites"] = following(self, totals.replace(counts=keys["counts"]).counts)
            elif "preset" in keys:
                kept["sites"] = [site.model_dump(mode="json") for site in self.sites]
        return type(self)(**{**self.model_dump(mode="json", exclude=set(kept)), **kept, **keys})

    def for_forecasts(self, plan: Plan | None) -> Self:
        """A copy with only this plan and nothing that a forecast ignores, to key a cache by."""
        unused = {key: type(self).model_fields[key].default for key in _NOT_IN_A_FORECAST}
        return self.model_copy(update=unused | {"plans": (plan,) if plan and self.plans else ()})

    @property
    def chosen_plan(self) -> int:
        """The position of the plan that was on screen when this was saved, or else of the first."""
        names = [plan.name for plan in self.plans]
        chosen = self.showing.plan if self.showing else None
        return names.index(chosen) if chosen in names else 0

    def as_today(self, name: str = CURRENT) -> Plan:
        """The plan that goes on as now: as ``current`` says, or else as the counts record."""
        if not self.recent_work():
            return Plan(name=name)
        return plan_by_site(self, name, [flock.carried_on for flock in each_flock(self)])

    def costs_to_pay(self, plan: Plan) -> tuple[ExtraCost, ...]:
        """A plan's extra costs, less those paid once in an adopted plan's season that is over."""
        paid = self.program.paid_before(self.first_open_season) if self.program else []
        return tuple(cost for cost in plan.extra_costs or () if cost not in paid)

    @property
    def first_open_season(self) -> int:
        """The first year whose work is still to be decided. Recorded work or money closes one."""
        after_work = [x.year + 1 for x in self.counts.rows if x.has_work] if self.counts else []
        adopted_for = self.program.latest.first_season if self.program else 0
        return max((self.start_year or 0) + self.years_past(), *after_work, adopted_for)

    def work_of(self, plan: Plan) -> object:
        """All that a plan does, whatever its name, to compare with another's."""
        maintenance = plan.maintenance.named() if plan.maintenance else {}
        return self.so_far.changed_by(plan), maintenance, plan.sites, plan.extra_costs

    def is_as_today(self, plan: Plan) -> bool:
        """Whether a plan does just what is done now."""
        return self.work_of(plan) == self.work_of(self.as_today())

    def of_preset(self, preset: str | None = None) -> "Scenario":
        """A scenario that asks the same question, with nothing but its preset's values."""
        site_model = SiteModel() if self.site_model else None
        return Scenario(population=0, preset=preset or self.preset, site_model=site_model)

    def find_plan(self, name: str | None = None) -> Plan:
        """The plan of that name; by default the chosen one, or with none current management."""
        if name is None and self.plans:
            return self.plans[self.chosen_plan]
        for plan in self.plans:
            if name == plan.name:
                return plan
        if name in (None, CURRENT):
            return self.as_today()
        names = dict.fromkeys([*(plan.name for plan in self.plans), CURRENT])
        choices = ", ".join(quoted(name, p.PLAN_NAME.longest) for name in names)
        raise InputError(Problem(f"None is named {quoted(name)}. Use one of {choices}.", "plan"))


def assumed_by(adoption: Adoption) -> Scenario:
    """The scenario that a plan was adopted in, in today's format."""
    return Scenario(**adoption.assumed.model_dump(mode="json"))


def _with_basis(keys: dict[str, Any]) -> dict[str, Any]:
    """Make a scenario a real flock, unless it asks what its rates imply."""
    sites = keys.get("sites")
    at_a_site = isinstance(sites, list | tuple) and any(
        isinstance(site, Mapping) and site.get("site_model") is not None for site in sites
    )
    is_real = at_a_site or not keys.keys() & {"model", "site_model"}
    return keys | {"site_model": {}} if is_real and keys.get("site_model") is None else keys


def _lacks_side(site: Site) -> bool:
    own = site.given()
    return own.get("objective") is not None and own.get("grow_to") is None


def _check_format(given: object) -> None:
    """Comes first, as a newer file's other keys would only give misleading messages."""
    if isinstance(given, bool) or not isinstance(given, int | float) or given not in (1, FORMAT):
        newer = isinstance(given, int | float) and given > FORMAT
        remedy = (
            "This scenario comes from a newer goosemodel. Update goosemodel to open it."
            if newer
            else f"Write {FORMAT}, without quotation marks."
        )
        message = f"This version reads formats 1 to {FORMAT}, not {describe(given)}. {remedy}"
        raise InputError(Problem(message, "format"))
