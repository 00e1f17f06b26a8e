"""A hindcast in words and a table."""

from goosemodel.grammar import plural
from goosemodel.monitoring.hindcast import Hindcast
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Column, Figure, Table, birds, optional

_MOSTLY, _FEW_BIRDS, _CLOSE = 0.75, 10, 0.15


def has_program(result: Hindcast) -> bool:
    """Return whether any nest was treated or bird removed in the years of the counts."""
    return result.nests_treated.high + result.culled.high > 0


def fits(result: Hindcast) -> bool:
    """Return whether most counts are in the band, and the last within a factor of 2 of the model.

    A band can be wide enough to hold every count while its middle is far from the last.
    """
    last = result.years[-1]
    low, high = sorted((last.predicted.median + _FEW_BIRDS, (last.observed or 0) + _FEW_BIRDS))
    return result.counts_inside >= _MOSTLY * result.counts_tested and high < 2 * low


def headline(result: Hindcast) -> str:
    """Say how many fewer geese the program has meant, and whether the model can be trusted."""
    last, fewer = result.years[-1], result.fewer_geese
    if not has_program(result):
        return (
            "The counts list no nests treated or birds removed between the first count and the "
            f"last, so there is no program to weigh. {band_sentence(result)}"
        )
    gain = fmt.so_many(max(fewer.median, 0), "fewer goose", "fewer geese")
    claim = (
        f"your program has meant {gain} in {last.year} than doing nothing "
        f"(95% range: {fmt.span(max(fewer.low, 0), max(fewer.high, 0))})."
    )
    if fewer.median < 0.5:
        claim = f"your program has made no clear difference to the flock in {last.year}."
    modelled, seen = last.predicted.median, last.observed or 0
    apart = abs(modelled - seen) > max(_CLOSE * seen, _FEW_BIRDS)
    gap = f"has {fmt.geese(modelled)} in {last.year}, where you counted {birds(seen)}"
    if fits(result):
        caution = f" But the model {gap}, so tune it before quoting this." if apart else ""
        return f"By the model, {claim}{caution}"
    why = f"it {gap}" if apart else "too many of them fall outside its band"
    return f"The model does not yet match your counts: {why}. Tune it. As it stands, {claim}"


def band_sentence(result: Hindcast) -> str:
    """Say how many counts fell inside the model's 95% band."""
    tested = f"{result.counts_tested} {plural(result.counts_tested, 'count')}"
    inside = f"{result.counts_inside} fell inside the model's 95% band"
    return f"Of the {tested} after the first, {inside}."


def key_figures(result: Hindcast) -> list[Figure]:
    """Return the flock with no action, the birds removed, and two measures of the model's fit."""
    last, ahead = result.years[-1], result.one_year_ahead
    error = Figure("Error a year ahead", "Not known", ("No two counts are a year apart",))
    if ahead:
        model, naive = ahead.model_error, ahead.same_as_last_year_error
        verdict = "Better than" if model < naive else "No better than"
        against = f'{verdict} "same as last year", which is off by {birds(naive)}'
        error = Figure(error.label, f"{birds(model)} on average", (against,))
    no_action, counted = last.no_action, birds(last.observed or 0)
    span = fmt.range_95(no_action.low, no_action.high)
    actual = (
        f"With your program: {fmt.about(last.predicted.median)} in the model, {counted} counted"
    )
    nests = f"Nests treated: {fmt.about(result.nests_treated.mean)}"
    scope = "The model's averages, up to the last count"
    inside = f"{result.counts_inside} of {result.counts_tested}"
    return [
        Figure(f"With no action, {last.year}", fmt.about(no_action.median), (span, actual)),
        Figure("Birds removed", fmt.about(result.culled.mean), (nests, scope)),
        Figure("Counts in the band", inside, ("A model that fits holds about 19 in 20",)),
        error,
    ]


def summary(result: Hindcast) -> str:
    """Explain the hindcast's chart."""
    return (
        f"The model starts from the count of {result.years[0].year} and sees no later one. "
        f"{band_sentence(result)}"
    )


def table(result: Hindcast) -> Table:
    """Tabulate each year's count beside the model's flock, with and without the program."""
    rows = result.years
    inside = {True: "yes", False: "no", None: None}
    return Table(
        [
            Column("Year", [x.year for x in rows]),
            optional("Counted", [x.observed for x in rows], birds),
            Column("Model", [x.predicted.median for x in rows], birds),
            Column("Low", [x.predicted.low for x in rows], birds),
            Column("High", [x.predicted.high for x in rows], birds),
            optional("In the band", [inside[x.inside] for x in rows], str),
            optional("From a year before", [x.one_year_ahead for x in rows], birds),
            Column("No action", [x.no_action.median for x in rows], birds),
        ]
    )
