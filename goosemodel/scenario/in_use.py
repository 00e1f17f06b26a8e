"""Which levers, actions and prices a scenario uses, so that nothing else is shown."""

from collections.abc import Callable, Iterable

from goosemodel.scenario.costs import Nuisance
from goosemodel.scenario.levels import Share, is_unused
from goosemodel.scenario.lever_kinds import Action, Price
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS, PAID_LEVERS, TAKING
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.management import Plan, Schedules


def used_in(managements: Iterable[Schedules]) -> set[str]:
    """The levers that any of these ever asks something of."""
    named = (pair for levers in managements for pair in levers.named().items())
    return {name for name, levels in named if not is_unused(levels)}


def used_so_far(scenario: LinkedKeys) -> set[str]:
    """The levers of management so far, at any site."""
    return used_in([scenario.current, *(site.current for site in scenario.sites)])


def used_by(scenario: LinkedKeys, plan: Plan) -> set[str]:
    """The levers that a plan uses anywhere, with those that it takes over from today."""
    taken_over = {x for x in used_so_far(scenario) if not plan.of(x) or LEVERS[x].lasts}
    return taken_over | used_in(plan.parts())


def highest_share(scenario: LinkedKeys, name: str) -> float:
    """An added lever's highest share today or in any plan, or else the one that it starts at."""
    parts = [scenario.current, *(part for plan in scenario.plans for part in plan.parts())]
    shares = [level.rate for part in parts for level in part.of(name) if isinstance(level, Share)]
    return max(shares, default=0) or ADDED_LEVERS[name]


def levers_shown(scenario: LinkedKeys) -> list[str]:
    """The usual levers, and the added ones that today, a plan or an adopted plan uses."""
    program = getattr(scenario, "program", None)
    plans = [*scenario.plans, *(x.plan for x in (program.adoptions if program else ()))]
    used = used_so_far(scenario) | used_in(part for plan in plans for part in plan.parts())
    used |= used_in(scenario.recent_work())
    return [name for name in LEVERS if name not in ADDED_LEVERS or name in used]


def actions_shown(scenario: LinkedKeys, *, only_paid: bool = False) -> dict[str, Action]:
    """The actions of ``levers_shown``, by their keys."""
    used = {TAKING[name].action.key for name in levers_shown(scenario) if name in TAKING}
    return actions_with(used.__contains__, only_paid=only_paid)


def actions_with(has_any: Callable[[str], object], *, only_paid: bool = False) -> dict[str, Action]:
    """The usual actions by their keys, and each added one whose key ``has_any`` in some result."""
    return {
        lever.action.key: lever.action
        for name, lever in TAKING.items()
        if (lever.pricing or not only_paid)
        and (name not in ADDED_LEVERS or has_any(lever.action.key))
    }


def prices_shown(scenario: LinkedKeys) -> list[Price]:
    """The prices of ``levers_shown``, and of the levers that a search may add."""
    names = {*levers_shown(scenario), *scenario.search_with.named()}
    return [price for name, x in PAID_LEVERS.items() if name in names for price in x.prices]


def unquoted(scenario: LinkedKeys) -> list[Price]:
    """Those of ``prices_shown`` that are placeholders, at any site."""
    own = [site.costs.given() for site in scenario.sites] or [{}]
    grey = filter(scenario.costs.is_placeholder, prices_shown(scenario))
    return [price for price in grey if any(price.key not in prices for prices in own)]


def weighs_nuisance(scenario: LinkedKeys) -> bool:
    """Whether the user has said anything of nuisance, or has a plan that changes only that."""
    return scenario.nuisance != Nuisance() or "hazing" in levers_shown(scenario)


def unused_columns(scenario: LinkedKeys) -> list[str]:
    """The keys of a row of counts that record an added lever which is not in use."""
    shown, counts = levers_shown(scenario), scenario.counts
    unused = (
        [x.key for x in LEVERS[name].records.values()] for name in LEVERS if name not in shown
    )
    return [key for keys in unused if not (counts and counts.has(*keys)) for key in keys]
