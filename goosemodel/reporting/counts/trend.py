"""A trend in words and tables."""

from goosemodel.estimation.breaks import Breaks
from goosemodel.estimation.series import Estimate
from goosemodel.estimation.trend import SiteTrend, SiteYear, Trend
from goosemodel.grammar import listed, number_of, plural
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Column, Figure, Table, birds, if_any, optional

_SHAPES = {
    "linear": "A straight line",
    "quadratic": "One bend",
    "cubic": "Two bends",
    "exponential": "A steady percentage",
    "logistic": "Levelling off",
}
SHAPE_KEY = (
    "AICc scores how well a curve fits, less a charge for each term: lower is better, and a gap "
    "under 2 means little. The curves describe the past; none is a forecast."
)
SITES_KEY = (
    "A site's change is by regression on its real counts, and needs 3 of them. Such ranges are "
    "often too narrow, and a count of 0 is taken as half a bird."
)
_ALL = "All sites"


def changes(rate: Estimate) -> str:
    """Write a growth rate's 95% range as yearly changes, such as "−1.0% to +4.2%"."""
    return fmt.from_to(fmt.yearly_change(rate.low), fmt.yearly_change(rate.high))


def headline(result: Trend) -> str:
    """Say whether the flock grew, shrank or showed no clear trend, by the state-space estimate."""
    rate, first, last = result.lambda_state_space, result.years[0].year, result.years[-1].year
    span, size = f"From {first} to {last}", f"{abs(rate.mean - 1):.1%}"
    if round(rate.low, 3) == round(rate.high, 3) == 1:
        return f"{span} the flock held steady."
    if rate.low <= 1 <= rate.high:
        return (
            f"{span} the counts show no clear trend. The best estimate is "
            f"{fmt.yearly_change(rate.mean)} a year, but {changes(rate)} would fit them too."
        )
    verb = "grew" if rate.mean > 1 else "shrank"
    ends = fmt.bracketed(fmt.yearly_change(rate.low), fmt.yearly_change(rate.high), "95% range: ")
    return f"{span} the flock {verb} by about {size} a year{ends}."


def key_figures(result: Trend) -> list[Figure]:
    """Return growth by both methods, the latest count and the number of years counted."""

    def growth(label: str, rate: Estimate, *more: str) -> Figure:
        exact = f"Times {rate.mean:.3f} a year (λ)"
        if f"{rate.low:.3f}" != f"{rate.high:.3f}":
            exact += f", from {rate.low:.3f} to {rate.high:.3f}"
        return Figure(label, f"{fmt.yearly_change(rate.mean)} a year", (exact, *more))

    first, last = result.years[0], result.years[-1]
    gaps = last.year - first.year + 1 - len(result.years)
    regression = "The usual method; its range is often too narrow"
    ends = (f"In {last.year}", f"{birds(first.count)} in {first.year}")
    if last.filled:
        ends = (f"In {last.year}, with {birds(last.filled)} filled in", ends[1])
    coverage = [f"{gaps} missing" if gaps else "None missing"]
    if filled := sum(x.filled is not None for x in result.years):
        coverage.append(f"{filled} partly filled in")
    if result.weighted:
        coverage.append("Weighted by their standard errors")
    return [
        growth("Growth", result.lambda_state_space, "Allows for good and bad years"),
        growth("Growth by regression", result.lambda_, regression),
        Figure("Latest count", birds(last.count), ends),
        Figure("Years counted", str(len(result.years)), tuple(coverage)),
    ]


def summary(result: Trend) -> str:
    """Describe the trend's chart by its lowest and highest count."""
    low, high = (pick(result.years, key=lambda x: x.count) for pick in (min, max))
    text = (
        f"The lowest count is {birds(low.count)}, in {low.year}, and the highest "
        f"{birds(high.count)}, in {high.year}."
    )
    if birds(low.count) == birds(high.count):
        text = f"Every count is {birds(low.count)}."
    return f"{text} The dashed line is steady change at the estimated rate."


def table(result: Trend) -> Table:
    """Tabulate each count beside its smoothed value and the trend line."""
    rows = result.years
    return Table(
        [
            Column("Year", [x.year for x in rows]),
            Column("Count", [x.count for x in rows], birds),
            *if_any("Standard error", [x.se for x in rows], birds),
            *if_any("Of which filled in", [x.filled for x in rows], birds),
            *if_any("Error of filling in", [x.filled_se for x in rows], birds),
            Column("Without counting error", [x.smoothed for x in rows], birds),
            Column("Trend", [x.line for x in rows], birds),
        ]
    )


def shape_name(name: str) -> str:
    """Name a curve in plain words, with its technical name in brackets."""
    return f"{_SHAPES[name]} ({name})"


def shape_summary(result: Trend) -> str:
    """Name the curve that fits best, and those within 2 of it in AICc."""
    fitted = [shape for shape in result.shapes if shape.weight is not None]
    if not fitted:
        return "There are too few counts to compare curves: that takes at least 5."
    best = f"Best fit: {shape_name(fitted[0].name).lower()}."
    close = [shape.name for shape in fitted[1:] if (shape.delta_aicc or 0) < 2]
    return f"{best} About as good: {', '.join(close)}." if close else best


def shape_table(result: Trend) -> Table:
    """Tabulate the curves with their AICc and Akaike weights."""
    rows = result.shapes
    names = [shape_name(x.name) + (f": {x.problem}" if x.problem else "") for x in rows]
    return Table(
        [
            Column("Curve", names),
            optional("AICc", [x.aicc for x in rows], "{:.1f}".format),
            optional("Behind the best", [x.delta_aicc for x in rows], "{:.1f}".format),
            optional("Support", [x.weight for x in rows], "{:.0%}".format),
        ]
    )


def break_summary(breaks: Breaks | None) -> str:
    """Say when the trend changed, if it did, and whether chance could explain that."""
    if breaks is None:
        return "Looking for a change in the trend takes at least 8 counts."
    if len(breaks.segments) == 1:
        return "One steady trend describes the counts best: no change stands out."
    years = " and ".join(str(segment.first_year) for segment in breaks.segments[1:])
    if breaks.f_test.p_with_luck < 0.05:
        verdict = "That is more than good and bad years would usually produce."
    elif breaks.f_test.p < 0.05:
        verdict = "Counting error would hardly produce that, but a run of good or bad years could."
    else:
        verdict = "Chance alone could produce that."
    return f"The counts fit best with a new trend from {years}. {verdict}"


def segment_table(breaks: Breaks) -> Table:
    """Tabulate the yearly change, and the first and last flock, of each period between breaks."""
    rows = breaks.segments
    return Table(
        [
            Column("Years", [f"{x.first_year} to {x.last_year}" for x in rows]),
            Column("Change a year", [x.lambda_ for x in rows], fmt.yearly_change),
            Column("From", [x.start for x in rows], birds),
            Column("To", [x.end for x in rows], birds),
        ]
    )


def test_table(breaks: Breaks) -> Table:
    """Tabulate both tests for a change in the trend, with and without good and bad years."""
    tests = (breaks.f_test, breaks.cusum_test)
    return Table(
        [
            Column("Test for a change", ["Largest F", "Cumulative sum"]),
            Column("Statistic", [x.statistic for x in tests], "{:.3g}".format),
            Column("p, counting error only", [x.p for x in tests], fmt.decimal),
            Column("p, good and bad years", [x.p_with_luck for x in tests], fmt.decimal),
        ]
    )


def sites_headline(result: Trend) -> str:
    """Say how many sites clearly grew and shrank."""
    rates = [site.lambda_ for site in result.sites if site.lambda_]
    grew = sum(round(rate.low, 3) > 1 for rate in rates)
    shrank = sum(round(rate.high, 3) < 1 for rate in rates)
    if len(result.sites) in (grew, shrank):
        few = {1: "The one site", 2: "Both sites"}
        who = few.get(len(result.sites), f"Every one of the {len(result.sites):,} sites")
        return f"{who} {'grew' if grew else 'shrank'}."
    unclear, unknown = len(rates) - grew - shrank, len(result.sites) - len(rates)
    parts = {
        "grew": grew,
        "shrank": shrank,
        f"{plural(unclear, 'shows', 'show')} no clear trend": unclear,
        f"{plural(unknown, 'has', 'have')} too few counts or birds to say": unknown,
    }
    findings = [f"{sites:,} {what}" for what, sites in parts.items() if sites]
    return f"Of {number_of(len(result.sites), 'site')}, {listed(findings)}."


def sites_table(result: Trend, most: int | None = None) -> Table:
    """Tabulate the total's change, and that of the ``most`` largest sites."""
    last, sites = result.years[-1], result.sites[:most]
    rates = [result.lambda_, *(site.lambda_ for site in sites)]
    counted = [sum(not x.filled for x in site.years) for site in sites]
    latest = [_in_year(site, last.year) for site in sites]
    filled = [x.count if x and x.filled else None for x in latest]
    return Table(
        [
            Column("Site", [_ALL, *(site.name for site in sites)]),
            optional("Change a year", [x and x.mean for x in rates], fmt.yearly_change),
            optional("95% range", rates, changes),
            Column("Years counted", [len(result.years), *counted]),
            optional(f"In {last.year}", [last.count, *(x and x.count for x in latest)], birds),
            *if_any("Filled in", [last.filled, *filled], birds),
        ]
    )


def counts_table(result: Trend, most: int) -> Table:
    """Tabulate the largest sites' counts by year, marking those that were filled in."""
    sites, years = result.sites[:most], [x.year for x in result.years]
    by_site = [optional(x.name, [_in_year(x, year) for year in years], _marked) for x in sites]
    return Table([Column("Year", years), *by_site])


def in_full(result: Trend) -> Table:
    """List every site and year, with the site's growth rate, for a download."""
    rows = [
        (site.name, x.year, x.count, "yes" if x.filled else "no", *_ends(site.lambda_))
        for site in result.sites
        for x in site.years
    ]
    rates = ["Site's growth rate", "Its 95% range from", "Its 95% range to"]
    return Table.from_rows(["Site", "Year", "Geese", "Filled in", *rates], rows)


def _ends(rate: Estimate | None) -> tuple[float | None, ...]:
    return (rate.mean, rate.low, rate.high) if rate else (None, None, None)


def _in_year(site: SiteTrend, year: int) -> SiteYear | None:
    return next((x for x in site.years if x.year == year), None)


def _marked(year: SiteYear) -> str:
    return f"{birds(year.count)}\nfilled in" if year.filled else birds(year.count)
