"""Where a program stands, and why, in plain words."""

from goosemodel.grammar import listed
from goosemodel.monitoring.program.ledger import PAID_ACTIONS, PlannedAndDone, ProgramYear
from goosemodel.monitoring.program.remarks import named
from goosemodel.monitoring.program.review import Review
from goosemodel.monitoring.program.shortfalls import recorded_seasons
from goosemodel.monitoring.program.status import AHEAD, BEHIND, ON_TRACK, TOO_EARLY, latest_test
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Figure
from goosemodel.scenario.levers import ACTIONS

_STATUS = {
    ON_TRACK: "The program is on track.",
    AHEAD: "The program is ahead of its forecast.",
    BEHIND: "The program is behind.",
    TOO_EARLY: "No count has tested the plan yet.",
}
_MOVED = 0.05
"""A change of this much in a chance needs explaining."""
_NOTHING = 0.03
"""A cause that moves a count by less than this share of its forecast is not worth naming."""


def headline(result: Review) -> str:
    """The review's lead: the status, and the chance of the objective by the original deadline."""
    status = _STATUS[result.status]
    if result.status == ON_TRACK and result.chance is not None and result.chance < 0.5:
        status = "The program is on track with its forecast, but not for its objective."
    elif result.status == ON_TRACK and _is_revised_since(result):
        status = "As revised, the program is on track."
    return " ".join(filter(None, [status, _work_not_done(result), _outlook(result)]))


def _work_not_done(result: Review) -> str | None:
    """What the latest season's work fell short by: in all, or else at which sites."""
    recorded = recorded_seasons(result.years)
    year = recorded[-1].calendar_year if recorded else None
    short = [x for x in result.shortfalls if x.calendar_year == year]
    if in_all := [x for x in short if x.site is None]:
        amounts = [
            f"{fmt.exactly(round(x.done))} of {fmt.so_many(x.due, ACTIONS[x.action].thing)} "
            f"{ACTIONS[x.action].done}"
            for x in in_all
        ]
        # At linked sites, one that has yet to report stands at none.
        how = "is only partly recorded" if recorded[-1].sites else "was only partly done"
        if not any(x.done for x in in_all):
            how = "was not done"
        return f"The work planned for {year} {how}: {listed(amounts)}."
    if sites := list(dict.fromkeys(fmt.shortened(x.site or "", 40) for x in short)):
        return f"Under half of the work planned for {year} is recorded at {named(sites)}."
    return None


def _is_revised_since(result: Review) -> bool:
    """Whether a revision has been adopted since the forecast that the latest count tests."""
    year = latest_test(result.years)
    return year is not None and year.adoption < len(result.adoptions) - 1


def _outlook(result: Review) -> str:
    goal, deadline = result.objective, result.deadline_year
    if goal is None:
        return "It was adopted with no objective, so there is no chance of one to give."
    target = f"{fmt.side(goal.recovery)} {fmt.exact_geese(goal.target)}"
    if deadline > result.as_of:
        now, then = fmt.chance(result.chance or 0), fmt.chance(result.chance_when_adopted or 0)
        how = "" if result.same_model else ", by another model"
        was = "" if now == then else f" It was {then} when the plan was first adopted{how}."
        due = "the original deadline" if result.adoptions[1:] else "the deadline"
        is_new = result.status != ON_TRACK and _is_revised_since(result)
        chance = "With the revision, the chance" if is_new else "The chance"
        return f"{chance} of being {target} by {due}, spring {deadline}, is {now}.{was}"
    passed = "has come" if deadline == result.as_of else "has passed"
    year = next((x for x in result.years if x.calendar_year == deadline), None)
    found = "a count of only some sites" if year and year.tested else "no count"
    if year and year.observed is not None:
        found = f"a count of {fmt.exactly(round(year.observed))}"
    return (
        f"The deadline of spring {deadline} {passed}, with {found}. The chance that the spring "
        f"flock of {result.as_of} is {target} is {fmt.chance(result.chance_now or 0)}."
    )


def latest_count(result: Review) -> str:
    """The latest count beside its forecast, or when the first test will come."""
    if (year := latest_test(result.years)) is None or year.tested is None:
        ahead = [x for x in result.years[1:] if x.predicted and x.calendar_year > result.as_of]
        if not ahead or (band := ahead[0].predicted) is None:
            return "No count can be set against the forecast."
        text = (
            f"The first test is the count of {ahead[0].calendar_year}, which is forecast at "
            f"{fmt.geese(band.median)}{fmt.bracketed_span(band.low, band.high, '95% range ')}."
        )
        if (
            result.chance is not None
            and abs(result.chance - (result.chance_when_adopted or 0)) > _MOVED
        ):
            text += (
                " The chance has moved already because of what you have entered since adoption: "
                "the work done, and what the goslings and nests say of how this flock breeds."
            )
        return text
    band, count = year.tested.predicted, year.tested.observed
    where = "within" if year.inside else "above" if count > band.high else "below"
    whose = "revised forecast" if year.adoption else "forecast"
    text = (
        f"The {year.calendar_year} count of {fmt.exactly(round(count))} is {where} the {whose}'s "
        f"95% range of {fmt.span(band.low, band.high)}, whose middle was {fmt.about(band.median)}."
    )
    if year.tested.uncounted:
        text += f" Both leave out {named(year.tested.uncounted)}, where no count was made."
    elif year.adoption and year.original:
        text += f" The first plan had forecast {fmt.roughly(year.original.median)}."
    return text


def why(result: Review) -> str | None:
    """How much of the latest count's gap is due to the work, and how much to the geese."""
    found, year = result.causes, latest_test(result.years)
    if found is None or year is None or year.predicted is None or year.observed is None:
        return None
    if year.calendar_year <= result.adoptions[0].first_season and not found.from_work:
        return "That count came before any of the plan's work could show, so it says nothing of it."
    least = max(_NOTHING * year.predicted.median, 0.5)
    if found.from_work is None or found.from_geese is None:
        return (
            "The work before that count is not recorded, so a shortfall in it cannot be told from "
            "the geese doing something unexpected. Enter the nests treated and the birds removed."
        )
    if abs(found.from_work) < least:
        work = (
            "The work before that count leaves about as many geese as planned, so explains no gap."
        )
    elif found.from_work > 0:
        work = f"Planned work that was not done accounts for {_more(found.from_work)}."
    else:
        work = f"Work beyond the plan accounts for {_more(found.from_work)}."
    if abs(found.from_geese) < least:
        return f"{work} The geese did as expected."
    return (
        f"{work} The geese themselves account for {_more(found.from_geese)} than expected: by "
        "breeding, dying or moving, or by an error in the count."
    )


def _more(geese: float) -> str:
    return fmt.geese(abs(geese), "more" if geese > 0 else "fewer")


def key_figures(result: Review) -> list[Figure]:
    """The work done and the money spent so far, each beside the plan for the same years."""
    years = [x for x in result.years if _is_over(result, x)]
    figures = []
    for key in PAID_ACTIONS:
        planned, done, gaps = _totals([x.work[key] for x in years])
        if planned or done:
            value = "Not recorded" if done is None else fmt.exactly(round(done))
            details = (f"Planned: {fmt.roughly(planned)}", *gaps)
            figures.append(Figure(ACTIONS[key].heading, value, details))
    planned, spent, gaps = _totals([x.money for x in years])
    if planned or spent:
        value = "Not recorded" if spent is None else fmt.money(spent, result.currency, exact=True)
        about = "about " if planned else ""
        details = (f"Planned: {about}{fmt.money(planned, result.currency)}", *gaps)
        figures.append(Figure("Money spent", value, details))
    return figures


def seasons_so_far(result: Review) -> str:
    """The years that ``key_figures`` cover, such as "2027 to 2029"."""
    years = [str(x.calendar_year) for x in result.years if _is_over(result, x)]
    return " to ".join(dict.fromkeys([*years[:1], *years[-1:]]))


def _is_over(result: Review, year: ProgramYear) -> bool:
    """Whether a season of the program is past: it has work recorded, or a later year has."""

    def has_work(some: ProgramYear) -> bool:
        return any(x.done is not None for x in (some.money, *map(some.work.get, PAID_ACTIONS)) if x)

    last = max([result.as_of - 1, *(x.calendar_year for x in result.years if has_work(x))])
    return result.adoptions[0].first_season <= year.calendar_year <= last


def _totals(years: list[PlannedAndDone]) -> tuple[float, float | None, tuple[str, ...]]:
    """The sum planned, the sum done if any is recorded, and a remark on years left blank."""
    done = [x.done for x in years if x.done is not None]
    blank = sum(x.was_due and x.done is None for x in years)
    gaps = (f"{fmt.years(blank)} not recorded",) if blank and done else ()
    return sum(x.planned.mean for x in years if x.planned), sum(done) if done else None, gaps
