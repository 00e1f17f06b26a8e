"""Numbers in words, with no more precision than a forecast has."""

from goosemodel.fields import Number
from goosemodel.grammar import number_of, plural
from goosemodel.runs.summaries import Interval
from goosemodel.scenario.schema import Scenario

UNDEFINED = "undefined"


def about(number: float) -> str:
    """Write whole birds, to three significant figures. A remnant never rounds to none."""
    if 0 < number <= 0.5:
        return "fewer than 1"
    if number >= 1e12:
        return "over a trillion"
    return f"{round(float(f'{number:.3g}') if number >= 1000 else number):,}"


def exactly(number: float) -> str:
    """Write a number that the user gave, unrounded."""
    return f"{number:,.10g}"


def roughly(number: float) -> str:
    """Write a rounded number, with "about" before it where that reads well."""
    count = about(number)
    return f"about {count}" if count[0].isdigit() and count != "0" else count


def so_many(number: float, one: str, many: str | None = None) -> str:
    """Write a rounded number with its noun, such as "about 12 nests"."""
    noun = one if about(number) in ("1", "fewer than 1") else many or f"{one}s"
    return f"{roughly(number)} {noun}"


def geese(number: float, kind: str = "") -> str:
    """Write a rounded number of geese, such as "about 40 adult geese" for the ``kind`` "adult"."""
    return so_many(number, f"{kind} goose".strip(), f"{kind} geese".strip())


def there_are(number: float, kind: str = "", *, past: bool = False) -> str:
    """Write a rounded number of geese with its verb, such as "there is about 1 goose"."""
    flock = geese(number, kind)
    one, many = ("was", "were") if past else ("is", "are")
    return f"there {one if flock.endswith('goose') else many} {flock}"


def exact_geese(number: float) -> str:
    """Write a number of geese that the user gave, such as "1 goose" or "1,250 geese"."""
    return number_of(number, "goose", "geese")


def span(low: float, high: float) -> str:
    """Write a range of birds as "low to high", or as one number if both ends round alike."""
    if about(low) == about(high) or 0 < high <= 0.5:
        return about(high)
    return f"{'0' if low <= 0.5 else about(low)} to {about(high)}"


def from_to(low: str, high: str) -> str:
    """Join the written ends of a range, or give one of them if they read alike."""
    return low if low == high else f"{low} to {high}"


def bracketed(low: str, high: str, label: str = "") -> str:
    """Write a range to follow its figure, as " (3% to 5%)", or nothing if the ends read alike."""
    return "" if low == high else f" ({label}{low} to {high})"


def bracketed_span(low: float, high: float, label: str = "") -> str:
    """Write a range of birds to follow its figure, or nothing if both ends round alike."""
    ends = span(low, high)
    return f" ({label}{ends})" if " to " in ends else ""


def range_95(low: float, high: float) -> str:
    """Write a 95% range of birds with its label, or say that the futures do not differ."""
    return "The same in every future" if low == high else f"95% range: {span(low, high)}"


def chance(share: float, wanted: float = 0) -> str:
    """Write a chance as a percentage. It is never 0% or 100%, which a simulation cannot show.

    Nor is it rounded up to a ``wanted`` chance that it misses: 79.6% is "just under 80%".
    """
    if share < 0.01:
        return "under 1%"
    if share > 0.99:
        return "over 99%"
    if share + 1e-9 < wanted <= round(share * 100) / 100:
        return f"just under {percent(wanted)}"
    return f"{share:.0%}"


def a_chance(share: float) -> str:
    """Write a chance that the user asked for with its article, such as "an 80% chance"."""
    text = percent(share)
    vowel = text.startswith("8") or text.removesuffix("%").partition(".")[0] in ("11", "18")
    return f"{'an' if vowel else 'a'} {text} chance"


def side(recovery: bool) -> str:
    """Return the side of the objective that meets it: above for a ``recovery``, or else below."""
    return "at or above" if recovery else "at or below"


def or_beyond(target: float, recovery: bool) -> str:
    """Write an objective such as "60 or fewer". Nothing is fewer than 0, which is "no geese"."""
    if not (target or recovery):
        return "no geese"
    return f"{exactly(target)} or {'more' if recovery else 'fewer'}"


def money(amount: float, currency: str, *, exact: bool = False) -> str:
    """Write an amount with its currency, to three significant figures unless ``exact``."""
    digits = f"{amount:,.2f}".removesuffix(".00") if exact else about(round(amount))
    spaced = currency[-1:].isalpha() or not digits[0].isdigit()
    space = "\N{NO-BREAK SPACE}" if spaced else ""
    return f"{currency}{space}{digits}".strip()


def money_span(low: float, high: float, currency: str) -> str:
    """Write a range of money, or one amount if both ends round alike."""
    return from_to(money(low, currency), money(high, currency))


def ranged_money(cost: Interval, currency: str) -> str:
    """Write a mean cost, with a second line for its range where it has one."""
    spread = money_span(cost.low, cost.high, currency)
    return f"{money(cost.mean, currency)}\n{spread if ' to ' in spread else ''}"


def shortened(text: str, longest: int) -> str:
    """Cut text to ``longest`` characters, with an ellipsis if any are lost."""
    return text if len(text) <= longest else text[: longest - 1].rstrip() + "…"


def percent(share: float) -> str:
    """Write a share as a percentage, to four significant figures."""
    return f"{share * 100:.4g}%"


def yearly_change(growth_rate: float) -> str:
    """Write a growth rate (λ) as a signed percentage: 1.05 is "+5.0%"."""
    change = round((growth_rate - 1) * 100, 1)
    return f"{change:+.1f}%".replace("-", "−") if change else "0.0%"


def planned_years(scenario: Scenario) -> str:
    """Write the years that totals cover, such as "10 years" or "the 8 years from 2027"."""
    span, past = years(scenario.years_to_plan), scenario.horizon - scenario.years_to_plan
    return f"the {span} from {spring(scenario, past)}" if past else span


def years(count: int) -> str:
    """Write a length of time, such as "1 year" or "10 years"."""
    return f"{count} {plural(count, 'year')}"


def when(year: int, calendar_year: int | None) -> str:
    """Name a year by the calendar if it has a date, and otherwise like "year 3"."""
    return str(calendar_year or f"year {year}")


def spring(scenario: Scenario, year: int) -> str:
    """Name the spring that comes ``year`` years after the scenario's start."""
    return when(year, scenario.start_year and scenario.start_year + year)


def unit_to_add(field: Number) -> str:
    """Return a field's unit, or nothing where its label already says it, as "Years" does."""
    return "" if f" {field.unit} " in f" {field.label.lower()} " else field.unit


def decimal(value: float | None, places: int = 3) -> str:
    """Write a number to so many places, never as minus zero. ``None`` is "undefined"."""
    return UNDEFINED if value is None else f"{round(value, places) + 0.0:.{places}f}"
