"""One lever's levels over the years of a forecast, in words."""

from collections.abc import Container, Sequence
from itertools import groupby, pairwise

from goosemodel.grammar import listed, plural
from goosemodel.reporting import formatting as fmt
from goosemodel.scenario import cells
from goosemodel.scenario.levels import (
    NONE,
    Level,
    Schedule,
    Share,
    from_year,
    highest_so_far,
    in_year,
    is_none,
)
from goosemodel.scenario.levers import LEVERS, TAKING
from goosemodel.scenario.schema import Scenario

_MOST_STEPS = 3
"""Up to this many changes of level are told in order."""
_MOST_DATES = 5
"""A schedule that needs more dates than this is summed up by its range."""


def yearly_levels(scenario: Scenario, schedule: Schedule) -> list[Level]:
    """The level in each year of the forecast, without its swing and with one form for none."""
    levels = (in_year(schedule, year) for year in range(scenario.horizon))
    return [
        NONE[0] if is_none(x) else Share(rate=x.rate) if isinstance(x, Share) else x for x in levels
    ]


def still_to_come(scenario: Scenario, name: str, schedule: Schedule) -> tuple[Scenario, Schedule]:
    """The scenario's years and a lever's schedule, without those that are history to a plan."""
    past, first = scenario.years_past(name), scenario.start_year
    later = {
        "start_year": first and first + past,
        "years": scenario.horizon - past,
        "deadline": None,
    }
    return scenario.model_copy(update=later), from_year(schedule, past)


def amount(name: str, level: Level, *, with_unit: bool = True) -> str:
    """A level such as "60% of nests". A number is "up to" so many, as there may be fewer."""
    text = cells.to_text(name, level)
    if not isinstance(level, Share):
        return f"up to {text.removeprefix('0 adults + ').removesuffix(' + 0 goslings')}"
    return f"{text} {LEVERS[name].field.unit}" if with_unit else text


def no_work(name: str, beside: Container[str] = ()) -> str:
    """A lever that is not used, such as "no round-up", ``beside`` those that are."""
    if name == "cull" and "relocation" in beside:
        # Relocation rounds geese up too.
        return "no cull"
    return LEVERS[name].idle or f"no {LEVERS[name].label.lower()}"


def instruction(scenario: Scenario, name: str, schedule: Schedule) -> str:
    """A schedule with its lever's verb, which is left out where there is nothing to do."""
    if all(map(is_none, yearly_levels(scenario, schedule))):
        return no_work(name)
    return f"{LEVERS[name].verb} {in_words(scenario, name, schedule)}"


def in_words(scenario: Scenario, name: str, schedule: Schedule) -> str:
    """A schedule worded to follow its lever's verb: exactly if that is short, else by its range."""
    if LEVERS[name].lasts:
        return _rises(scenario, name, schedule)
    levels = yearly_levels(scenario, schedule)
    steps = [(level, len(list(same))) for level, same in groupby(levels)]
    if len(steps) == 1:
        return amount(name, levels[0]) + (" a year" if name in TAKING else "")
    if len(steps) <= _MOST_STEPS and name in TAKING:
        return _in_order(scenario, name, steps)
    years_at: dict[Level, list[int]] = {}
    for year, level in enumerate(levels, scenario.start_year or 1):
        if not is_none(level):
            years_at.setdefault(level, []).append(year)
    dates = sum(2 if _interval(years) else len(_spans(years)) for years in years_at.values())
    if dates > _MOST_DATES:
        return _by_range(name, levels)
    amounts = _amounts(name, list(years_at))
    parts = [
        f"{text} {_when(scenario, years, each=name in TAKING)}"
        for text, years in zip(amounts, years_at.values(), strict=True)
    ]
    if any(map(is_none, levels)):
        parts.append("and none in other years")
    return ", ".join(parts)


def _rises(scenario: Scenario, name: str, schedule: Schedule) -> str:
    """A lever that lasts, such as "25% fewer geese from 2028". Of many rises it tells the ends."""
    levels = yearly_levels(scenario, highest_so_far(schedule))
    rises = [level for level in dict.fromkeys(levels) if not is_none(level)]
    rises = rises if len(rises) <= _MOST_STEPS else [rises[0], rises[-1]]
    parts = [
        f"{text} from {fmt.when(year + 1, scenario.start_year and scenario.start_year + year)}"
        for text, year in zip(_amounts(name, rises), map(levels.index, rises), strict=True)
    ]
    return ", rising to ".join(parts) or amount(name, NONE[0])


def _amounts(name: str, levels: Sequence[Level]) -> list[str]:
    """Each level in words, of which only the first share says what it is a share of."""
    texts, unit_said = [], False
    for level in levels:
        if is_none(level):
            texts.append("none")
        else:
            texts.append(amount(name, level, with_unit=not unit_said))
            unit_said = unit_said or isinstance(level, Share)
    return texts


def _in_order(scenario: Scenario, name: str, steps: Sequence[tuple[Level, int]]) -> str:
    """Such as "50% of nests in 2030, then none". A step is a level and its number of years."""
    first = scenario.start_year or 1
    if is_none(steps[0][0]):
        # The date of the first work says that there is none before it.
        first, steps = first + steps[0][1], steps[1:]
    *amounts, last = _amounts(name, [level for level, _ in steps])
    if not amounts:
        year = fmt.when(first, scenario.start_year and first)
        return f"{last} in {year}" if steps[0][1] == 1 else f"{last} a year from {year}"
    parts = []
    for text, (level, length) in zip(amounts, steps[:-1], strict=True):
        when = _when(scenario, range(first, first + length), each=not is_none(level))
        parts.append(f"{text} {when}")
        first += length
    parts.append("then none" if is_none(steps[-1][0]) else f"then {last} a year")
    return ", ".join(parts)


def _by_range(name: str, levels: Sequence[Level]) -> str:
    """The least and most of a long schedule in each of its units, and the years that it acts in."""
    used = [level for level in levels if not is_none(level)]
    parts = []
    for kind in dict.fromkeys(map(type, used)):
        values = [dict(level) for level in used if isinstance(level, kind)]
        least, most = (
            kind(**{key: pick(each[key] for each in values) for key in values[0]})
            for pick in (min, max)
        )
        if kind is Share and least != most:
            parts.append(f"between {cells.to_text(name, least)} and {amount(name, most)}")
        else:
            parts.append(amount(name, most))
    text = " or ".join(parts) + (" a year" if name in TAKING else "")
    if len(used) < len(levels):
        return f"{text}, in {len(used)} of the {len(levels)} years"
    return f"{text}, changing from year to year"


def _when(scenario: Scenario, years: Sequence[int], *, each: bool = True) -> str:
    """Such as "a year in 2028 and 2030–2032". With ``each``, several years get "a year"."""
    if gap := _interval(years):
        word = "" if scenario.start_year else "year "
        return f"every {gap} years from {word}{years[0]} to {word}{years[-1]}"
    word = "" if scenario.start_year else f"{plural(len(years), 'year')} "
    lead = "a year " if each and len(years) > 1 else ""
    return f"{lead}in {word}{listed(_spans(years))}"


def _interval(years: Sequence[int]) -> int | None:
    """The gap between four or more years that are evenly spaced and not consecutive."""
    gaps = {later - earlier for earlier, later in pairwise(years)}
    return gaps.pop() if len(years) > 3 and len(gaps) == 1 and gaps != {1} else None


def _spans(years: Sequence[int]) -> list[str]:
    """Rising years with each unbroken stretch joined, such as "2028" and "2030–2032"."""
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    return [f"{a}" if a == b else f"{a}–{b}" for a, b in zip(starts, ends, strict=True)]
