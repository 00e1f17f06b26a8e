"""The report's appendix: each input in use with its source, and what the model leaves out."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from goosemodel.grammar import capital, listed
from goosemodel.planning.stress import funded_years, with_more_geese
from goosemodel.reporting import site
from goosemodel.reporting.inputs import levels_text, value_text
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario.in_use import levers_shown, used_by, weighs_nuisance
from goosemodel.scenario.inputs import EXTRA_COSTS, SITES, Input, inputs
from goosemodel.scenario.levels import is_unused
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.linked.flocks import each_flock, overall
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import UNKNOWN
from goosemodel.scenario.sources import ENTERED, FITTED, OWN, Source, source

_THE_PAPER = (
    "The model is that of Beston, Williams, Nichols and Castelli (2016), A population model for "
    "management of Atlantic Flyway resident population Canada geese, Wildlife Society Bulletin. "
    "goosemodel reproduces its urban growth rate, but its rural one comes out about two points a "
    "year higher than published."
)
_PAPERS_MODEL = (
    "The ranges allow for good and bad years. They allow for the rates being wrong for this flock "
    "only where a doubt is listed above.",
    "How many geese move in is seldom well known, and it can decide the result. Geese do not leave "
    "unless the site is full.",
    "Crowding does not change breeding or survival. Geese that are killed do not improve the odds "
    "of the rest, and a pair whose nest is treated does not nest again that year.",
    "Average rates do not drift. Disease is not modelled.",
)
_SITE_MODEL = (
    "The site model is goosemodel's addition to it. The site draws the flock towards a level that "
    "drifts, the rates may differ from those given, and counts have error. The ranges allow for "
    "all three, and for good and bad years.",
    "It was tested on counts of sites whose management is unknown. How well a method works here "
    "is known only as far as this site's own counts show it.",
    "Geese that are killed do not improve the odds of the rest, and a pair whose nest is treated "
    "does not nest again that year. Disease is not modelled.",
)
_LINKED = (
    "Forecasts for linked sites have not been tested on real counts. How geese move between the "
    "sites is assumed, and not fitted to the counts.",
)
_EITHER_MODEL = (
    "A plan that changes at the objective assumes a good count every spring.",
    "Costs leave out permits, hunting, monitoring, inflation and, unless a clean-up bill is given, "
    "the damage that geese do.",
    "The model counts geese. It does not say how many a place should have, or what is humane.",
)
_HEADINGS = ("Input", "Value", "Kind", "Source")
_OFF_AT_ZERO = (
    "se",
    "immigrants",
    "stress_immigrants",
    "grow_to",
    "stay_below",
    "discount_rate",
    "failed_nesters_leave",
)

_Row = tuple[str, str, Source]


def limits(scenario: Scenario) -> list[str]:
    """What the scenario's model is, and what it leaves out."""
    own = _SITE_MODEL if scenario.site_model else _PAPERS_MODEL
    linked = _LINKED if scenario.sites else ()
    return [_THE_PAPER, *own, *linked, *filter(None, [site.narrowing(scenario)]), *_EITHER_MODEL]


def input_tables(scenario: Scenario) -> Iterator[tuple[str, Table]]:
    """A titled table for each section of the inputs in use, with every value's kind and source."""
    more = overall(with_more_geese(scenario))
    tested = {"stress_refill": more.refill, "stress_immigrants": more.immigrants}
    filled: dict[str, object] = {
        "deadline": scenario.due,
        "whole_birds": overall(scenario).has_whole_birds,
        "funded_years": funded_years(scenario),
        **tested,
    }
    unused = _unused(scenario)
    items = [x for x in inputs(scenario.model_copy(update=filled)) if _is_in_use(x, unused)]
    for section, same in groupby(items, lambda item: item.section):
        rows = _of_sites if section == SITES else _rows
        yield section, _table(list(rows(scenario, same)))
    if estimate := scenario.estimate:
        origin = Source(FITTED, "The best guess, and the 95% range in brackets.")
        found = site.estimate_table(estimate).rows()
        yield (
            "What the site model estimates",
            _table([(x, f"{mid} ({span})", origin) for x, mid, span in found]),
        )
    if so_far := list(_so_far(scenario)):
        yield "Management so far", _table(so_far)


def _unused(scenario: Scenario) -> set[str | int]:
    """The keys on which no figure in the report depends."""
    keys: set[str | int] = {"name", "currency", "wanted_growth", "budget"}
    used = {name for plan in scenario.plans for name in used_by(scenario, plan)}
    for name in PAID_LEVERS.keys() - used:
        keys |= {price.key for price in PAID_LEVERS[name].prices}
    if not (overall(scenario).refill or scenario.site_model):
        keys.add("refill_to")
    if scenario.site_model:
        keys |= {"refill_se"} if scenario.nearby is not None else {"refill_se", "refill"}
    if scenario.objective is None:
        keys |= {"deadline", "wanted_chance"}
    if "nest_treatment" not in used:
        keys.add("nest_reach")
    if "relocation" not in used:
        keys.add("relocation_return")
    if not weighs_nuisance(scenario):
        keys.add("nuisance")
    if scenario.model == "sprag":
        keys |= {"survival_correlation", "whole_birds"}
    phases = [x.so_far.changed_by(y) for x in each_flock(scenario) for y in scenario.plans]
    changes = [part for plan in scenario.plans for part in plan.parts()]
    if all(x.of("juvenile_harvest") for x in phases) and not any(
        x.of("adult_harvest") for x in changes
    ):
        keys.add("juvenile_harvest_line")
    return keys


def _is_in_use(item: Input, unused: set[str | int]) -> bool:
    if (
        item.section in ("Names", EXTRA_COSTS)
        or unused & set(item.path)
        or item.value in (None, "", UNKNOWN)
    ):
        return False
    last = str(item.path[-1])
    return bool(item.value) or not (last in _OFF_AT_ZERO or last.endswith("_se"))


def _rows(scenario: Scenario, items: Iterable[Input]) -> Iterator[_Row]:
    for subject, same in groupby(items, lambda item: item.subject):
        parts = list(same)
        yield subject, "; ".join(map(_part, parts)), source(scenario, parts[0].path)


def _part(item: Input) -> str:
    return f"{item.part}{': ' if item.part.startswith('age') else ' '}{value_text(item)}".strip()


def _of_sites(scenario: Scenario, items: Iterable[Input]) -> Iterator[_Row]:
    """One row for each site."""
    shown = [name for name in levers_shown(scenario) if name in PAID_LEVERS]
    for at, own in groupby(items, lambda item: int(item.path[1])):
        place, parts = scenario.sites[at], []
        for subject, value, (kind, _) in _rows(scenario, own):
            label = subject.removesuffix(f" at {place.name}").lower()
            parts.append(f"{label}: {value}" + (" (fitted)" if kind == FITTED else ""))
        if not set(shown) <= set(place.methods):
            allowed = listed([LEVERS[x].label.lower() for x in shown if x in place.methods])
            parts.append(f"methods allowed: {allowed or 'none'}")
        yield place.name, "; ".join(parts), Source(ENTERED, "")


def _so_far(scenario: Scenario) -> Iterator[_Row]:
    """Each lever that is in use today: for the flock or all the sites, and then at single sites."""
    for name, lever in LEVERS.items():
        own = [(at, x) for at, x in enumerate(scenario.sites) if x.current.of(name)]
        common = scenario.today.of(name)
        is_used = not is_unused(common) and (not own or len(own) < len(scenario.sites))
        if is_used:
            label = f"{lever.label} at the other sites" if own else lever.label
            yield label, levels_text(scenario, name, common), source(scenario, ("current", name))
        for at, place in own:
            if is_used or not is_unused(place.current.of(name)):
                levels = levels_text(scenario, name, place.current.of(name))
                origin = source(scenario, ("sites", at, "current", name))
                yield f"{lever.label} at {place.name}", levels, origin


def adopted_plan(scenario: Scenario) -> str | None:
    """A line on the plan that was adopted and its revisions, if there is a program."""
    if scenario.program is None:
        return None
    first, *revisions = scenario.program.adoptions
    text = f'The plan "{first.plan.name}" was adopted on {first.date}'
    if revisions:
        text += f", and last revised on {revisions[-1].date}"
    return f"{text}. The yearly report sets the counts beside its forecast."


def plan_in_full(scenario: Scenario, index: int) -> list[str]:
    """A line for each lever that the plan at that position changes, with all its levels."""
    plan = scenario.plans[index]
    lines = [
        f"{LEVERS[name].label}{when}: {levels_text(scenario, name, lever)}."
        for changes, when in (
            (plan, ""),
            (plan.maintenance, " in years that start at the objective"),
            *((own, f" at {name}") for name, own in plan.by_site().items()),
        )
        for name, lever in (changes.named() if changes else {}).items()
    ]
    return [
        *lines,
        "Everything else is as in management so far." if lines else "As management so far.",
    ]


def _table(rows: list[_Row]) -> Table:
    cells, before = [], ""
    for subject, value, (kind, text) in rows:
        repeated = text == before and len(text) > 40
        text = "" if text == OWN.text else text
        cells.append((subject, capital(value), kind, "As above." if repeated else text))
        before = text
    return Table([Column(*pair) for pair in zip(_HEADINGS, zip(*cells, strict=True), strict=True)])
