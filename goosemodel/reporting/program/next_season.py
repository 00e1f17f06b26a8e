"""The coming season's work, as planned and as solved again, in words and as a table."""

from goosemodel.grammar import listed
from goosemodel.monitoring.program.ledger import SiteCount
from goosemodel.monitoring.program.review import Review
from goosemodel.monitoring.program.revision import Course, NextSeason
from goosemodel.monitoring.program.status import latest_test
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans.schedules import no_work
from goosemodel.reporting.program.record import BLANK
from goosemodel.reporting.tables import Column, Table, birds
from goosemodel.scenario.in_use import actions_with
from goosemodel.scenario.levers import ACTIONS, LEVERS, TAKING

KEY = (
    "Each figure is an average of the futures from your latest count, with its 95% range in small "
    "print."
)
_EASING_OFF = (
    "Easing off spends the plan's margin, and one count can mislead. Programs that eased off "
    "whenever they could met their goal less often in simulations."
)
TITLE = "Site by site"


def advice(found: NextSeason) -> str:
    """What the next season takes, by the chance that the user asked for."""
    year, planned, revised = found.calendar_year, found.as_planned, found.revised
    as_planned = f"In {year} the plan is to {_work(found, planned)}."
    if found.objective and found.deadline_year <= year:
        return (
            f"{as_planned} No season is left before the deadline of spring {found.deadline_year}. "
            "To go on, adopt a plan with a new one under Reach a goal."
        )
    if revised is None:
        return f"{as_planned} Give an objective under Reach a goal to have it solved again."
    wanted, by = fmt.a_chance(found.wanted_chance), f"of the objective by {found.deadline_year}"
    if found.already_met:
        return f"{as_planned} Carrying on still gives at least {wanted} {by}."
    chance = fmt.chance(planned.chance or 0, found.wanted_chance)
    as_planned += f" Carrying on leaves the chance {by} at {chance}."
    if found.reachable:
        last = found.deadline_year - 1
        then = f", and keep to the same share each year to {last}" if last > year else ""
        needed = f"you would have to {_work(found, revised)} in {year}{then}"
        if _is_by_site(found):
            return (
                f"{as_planned} For {wanted} with one share at every site, {needed}. Work chosen "
                "site by site may cost much less."
            )
        return f"{as_planned} For {wanted}, {needed}."
    later = (
        f"It would take until {found.years_needed}, or another method."
        if found.years_needed
        else "Try another method, or an easier objective."
    )
    closest = fmt.chance(revised.chance or 0, found.wanted_chance)
    label = LEVERS[found.lever].label.lower()
    return f"{as_planned} No level of {label} gives {wanted}: the best gives {closest}. {later}"


def is_advised(found: NextSeason) -> bool:
    """Whether the plan falls short, and the revision is the plain way to put that right."""
    return found.reachable and not found.already_met and not _is_by_site(found)


def _is_by_site(found: NextSeason) -> bool:
    """Whether the plan has its own levels at some sites, which the revision would even out."""
    return any(own.of(found.lever) for own in found.as_planned.levers.by_site().values())


def revision(found: NextSeason) -> str | None:
    """What the revision does in the years that are left."""
    if found.rate is None:
        return None
    if not found.differs:
        return "Solving the remaining years again gives the plan that you have."
    lever, last = TAKING[found.lever], found.deadline_year - 1
    years = f"{'each year ' if found.rate else ''}from {found.calendar_year} to {last}"
    if last == found.calendar_year:
        years = f"in {last}"
    amount = f"{fmt.percent(found.rate)} {lever.field.unit}"
    sites = found.revised.sites if found.revised else {}
    if worked := [name for name, work in sites.items() if work[lever.action.key]]:
        amount += " at every site" if len(worked) == len(sites) else f" at {listed(worked)}"
    text = f"{lever.verb} {amount}" if found.rate else no_work(found.lever)
    if found.rate_afterwards is None:
        return f"Revised: {text} {years}, with the rest of the plan as it is."
    then = f"then {fmt.percent(found.rate_afterwards)} a year"
    if found.rate_afterwards == found.rate:
        then = "the same after that"
    elif not found.rate_afterwards:
        then = "then stop"
    return (
        f"Revised: {text} {years}, even in a year that starts at the objective, and {then}. "
        "The plan's other methods stay as they are."
    )


def caution(found: NextSeason) -> str | None:
    """A warning against a revision that lowers the chance of the objective, or costs too much."""
    if found.revised is None:
        return None
    if found.already_met and (found.revised.chance or 0) < (found.as_planned.chance or 0):
        return _EASING_OFF
    if found.budget is not None and found.revised.cost.mean > found.budget:
        return f"In {found.calendar_year} the revision would cost more than your yearly budget."
    return None


def in_full(found: NextSeason) -> str:
    """The advice, what the revision does and any caution, as one paragraph."""
    return " ".join(filter(None, [advice(found), revision(found), caution(found)]))


def table(found: NextSeason, currency: str) -> Table:
    """The plan in force beside its revision. Ranges are the small print."""
    courses = {"Carrying on": found.as_planned}
    if found.revised and found.differs:
        courses["Revised"] = found.revised
    year, rows = found.calendar_year, []
    for key in _actions(found):
        work = (course.work[key] for course in courses.values())
        cells = [_ranged(fmt.about(x.mean), fmt.span(x.low, x.high)) for x in work]
        rows.append([f"{ACTIONS[key].heading} in {year}", *cells])
    costs = [
        _ranged(fmt.money(x.mean, currency), fmt.money_span(x.low, x.high, currency))
        for x in (course.cost for course in courses.values())
    ]
    rows.append([f"Cost in {year}", *costs])
    if found.deadline_year > year + 1:
        left = f"{year} to {found.deadline_year - 1}"
        for key in [key for key in _actions(found) if ACTIONS[key].kills]:
            totals = (fmt.about(course.work_left[key]) for course in courses.values())
            rows.append([f"{ACTIONS[key].heading}, {left}", *totals])
        rows.append(
            [f"Cost, {left}", *(fmt.money(x.cost_left, currency) for x in courses.values())]
        )
    if found.objective and found.revised:
        chances = (fmt.chance(x.chance or 0, found.wanted_chance) for x in courses.values())
        target = f"{fmt.exactly(found.objective.target)} by {found.deadline_year}"
        rows.append([f"Chance of {target}", *chances])
    return Table.from_rows(["Figure", *courses], rows)


def _ranged(middle: str, span: str) -> str:
    return middle if span == middle else f"{middle}\n{span}"


def _actions(found: NextSeason) -> list[str]:
    """The program's own actions, and hunting where that is solved for."""
    paid = actions_with(lambda key: found.as_planned.work_left[key], only_paid=True)
    return list(dict.fromkeys([*paid, TAKING[found.lever].action.key]))


def _work(found: NextSeason, course: Course) -> str:
    """Completes "the plan is to ..."."""
    verbs = {lever.action.key: lever.verb for lever in reversed(TAKING.values())}
    parts = [
        f"{verbs[key]} {fmt.so_many(course.work[key].mean, ACTIONS[key].thing)}"
        for key in _actions(found)
        if course.work[key].mean >= 0.5
    ]
    parts += [f"pay for {LEVERS[name].label.lower()}" for name in course.other_work]
    return listed(parts) or "do no work"


def sites_table(result: Review) -> Table | None:
    """A row for each site, or ``None`` for one flock. The work is that of the plan in force."""
    coming, test = result.next_season, latest_test(result.years)
    if coming is None or not (work := coming.as_planned.sites):
        return None
    columns = [Column("Site", list(work))]
    if test:
        counts = [next((x for x in test.sites if x.name == name), None) for name in work]
        observed = [BLANK if x is None or x.observed is None else birds(x.observed) for x in counts]
        columns.append(Column(f"Count in {test.calendar_year}", observed))
        columns.append(Column("Forecast, 95% range", list(map(_forecast, counts))))
    revised = coming.revised.sites if coming.revised and coming.differs else work
    every = [*work.values(), *revised.values()]
    for key in actions_with(lambda key: any(own[key] for own in every), only_paid=True):
        cells = [_planned(own[key], revised[name][key]) for name, own in work.items()]
        columns.append(Column(f"{ACTIONS[key].sheet_heading} in {coming.calendar_year}", cells))
    return Table(columns)


def _forecast(site: SiteCount | None) -> str:
    if site is None:
        return BLANK
    missed = site.observed is not None and not site.low <= site.observed <= site.high
    return (
        f"{fmt.about(site.median)}\n{fmt.span(site.low, site.high)}{', missed' if missed else ''}"
    )


def _planned(planned: float, revised: float) -> str:
    now, then = fmt.about(round(planned)), fmt.about(round(revised))
    return now if now == then else f"{now}\n{then} if revised"
