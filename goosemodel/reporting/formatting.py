"""Numbers in words, with no more precision than a forecast has."""

from goosemodel.scenario.schema import Scenario

UNDEFINED = "undefined"


def about(number: float) -> str:
    """Three significant figures, and whole birds. A remnant is never rounded down to none."""
    if 0 < number < 0.5:
        return "fewer than 1"
    if number >= 1e12:
        return "over a trillion"
    return f"{round(float(f'{number:.3g}') if number >= 1000 else number):,}"


def exactly(number: float) -> str:
    """A number that the user gave."""
    return f"{number:,.10g}"


def so_many(number: float, one: str, many: str | None = None) -> str:
    count = about(number)
    lead = "about " if count[0].isdigit() and number else ""
    return f"{lead}{count} {one if count in ('1', 'fewer than 1') else many or one + 's'}"


def geese(number: float, kind: str = "") -> str:
    return so_many(number, f"{kind} goose".strip(), f"{kind} geese".strip())


def span(low: float, high: float) -> str:
    if about(low) == about(high):
        return about(low)
    return f"{'0' if low < 0.5 else about(low)} to {about(high)}"


def range_95(low: float, high: float) -> str:
    return "The same in every future" if low == high else f"95% range: {span(low, high)}"


def chance(share: float) -> str:
    """A simulation cannot show that anything is certain, so 0% and 100% are never printed."""
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"{share:.0%}"


def a_chance(share: float) -> str:
    """A chance that the user asked for: "an 80% chance"."""
    text = percent(share)
    vowel = text.startswith("8") or text.removesuffix("%").partition(".")[0] in ("11", "18")
    return f"{'an' if vowel else 'a'} {text} chance"


def side(recovery: bool) -> str:
    return "at or above" if recovery else "at or below"


def money(amount: float, currency: str, *, exact: bool = False) -> str:
    """Three significant figures, unless the amount is one that the user gave."""
    digits = f"{amount:,.2f}".removesuffix(".00") if exact else about(round(amount))
    spaced = currency[-1:].isalpha() or not digits[0].isdigit()
    return f"{currency}{chr(0xA0) * spaced}{digits}".strip()


def money_span(low: float, high: float, currency: str) -> str:
    return " to ".join(dict.fromkeys(money(amount, currency) for amount in (low, high)))


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1].rstrip() + "…"


def percent(share: float) -> str:
    return f"{share * 100:.4g}%"


def yearly_change(growth_rate: float) -> str:
    change = round((growth_rate - 1) * 100, 1)
    return f"{change:+.1f}%".replace("-", "−") if change else "0.0%"


def years(count: int) -> str:
    return "1 year" if count == 1 else f"{count} years"


def when(year: int, calendar_year: int | None) -> str:
    return str(calendar_year or f"year {year}")


def spring(scenario: Scenario, year: int) -> str:
    """The spring that comes this many years after the start."""
    return when(year, scenario.start_year and scenario.start_year + year)


def decimal(value: float | None, places: int = 3) -> str:
    return UNDEFINED if value is None else f"{round(value, places) + 0.0:.{places}f}"
