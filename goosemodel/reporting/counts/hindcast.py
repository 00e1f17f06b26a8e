"""A hindcast in words and a table."""

from goosemodel.monitoring.hindcast import NO_EFFECT, Hindcast
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Column, Figure, Table, birds, optional

_FEW_BIRDS = 10
_TOO_WIDE = 5
"""A band whose top is this many times its bottom would hold almost any count."""


def has_program(result: Hindcast) -> bool:
    """Return whether any nest was treated or bird removed in the years of the counts."""
    return result.nests_treated.high + result.culled.high > 0


def headline(result: Hindcast) -> str:
    """Say how many fewer geese the program has meant, as far as that can be told."""
    if not has_program(result):
        return (
            "The counts list no nests treated or birds removed between the first count and the "
            "last, so there is no program to weigh."
        )
    fewer = result.fewer_geese
    if fewer.low >= 0.5:
        return f"Your counts show an effect: the program has meant {_gain(result)}."
    lead = "Your counts cannot tell whether the program has made a difference."
    if fewer.median >= 0.5:
        if (result.chance_no_effect or 0) < NO_EFFECT:
            lead = "Your counts point to an effect of the program, but do not prove one."
        return f"{lead} The best guess is {_gain(result)}."
    most = f", and at best it has meant {fmt.so_many(fewer.high, 'fewer goose', 'fewer geese')}"
    return f"{lead} The best guess is that it has not{most if fewer.high >= 0.5 else ''}."


def _gain(result: Hindcast) -> str:
    fewer = result.fewer_geese
    gain = fmt.so_many(max(fewer.median, 0), "fewer goose", "fewer geese")
    span = fmt.bracketed_span(max(fewer.low, 0), max(fewer.high, 0), "95% range: ")
    return f"{gain} in {result.years[-1].year} than doing nothing{span}"


def _what_the_band_shows(result: Hindcast) -> str:
    last = result.years[-1].predicted
    if last.high + _FEW_BIRDS > _TOO_WIDE * (last.low + _FEW_BIRDS):
        return f"A band as wide as {fmt.span(last.low, last.high)} is no real test"
    return "A model that fits holds about 19 in 20"


def key_figures(result: Hindcast) -> list[Figure]:
    """Return the flock with no action, the birds removed, and two measures of the model's fit."""
    last, ahead = result.years[-1], result.one_year_ahead
    error = Figure("Error a year ahead", "Not known", ("No two counts are a year apart",))
    if ahead:
        model, naive = ahead.model_error, ahead.same_as_last_year_error
        verdict = "Better than" if model < naive else "No better than"
        if birds(model) == birds(naive):
            verdict = "As close as"
        against = f'{verdict} "same as last year", which is off by {birds(naive)}'
        error = Figure(error.label, f"{birds(model)} on average", (against,))
    no_action, counted = last.no_action, birds(last.observed or 0)
    span, ours = fmt.range_95(no_action.low, no_action.high), last.flock
    actual = f"With your program: {fmt.about(ours.median)} in the model, {counted} counted"
    nests = f"Nests treated: {fmt.about(result.nests_treated.mean)}"
    inside = f"{result.counts_inside} of {result.counts_tested}"
    program = [
        Figure(f"With no action, {last.year}", fmt.about(no_action.median), (span, actual)),
        Figure("Birds removed", fmt.about(result.culled.mean), (nests, "Before the last count")),
    ]
    band = Figure("Counts in the band", inside, (_what_the_band_shows(result),))
    return [*(program if has_program(result) else []), band, error]


def summary(result: Hindcast) -> str:
    """Explain the hindcast's chart."""
    text = (
        "The band is where the site model expected each count, before seeing it. The solid line is "
        "the flock as all the counts together have it."
    )
    if result.chance_no_effect is not None:
        text += (
            f" The chance that the work did nothing is taken as {fmt.chance(NO_EFFECT)} before the "
            f"counts, and is {fmt.chance(result.chance_no_effect)} with them."
        )
    return text


def table(result: Hindcast) -> Table:
    """Tabulate each year's count beside the model's flock, with and without the program."""
    rows = result.years
    inside = {True: "yes", False: "no", None: None}
    return Table(
        [
            Column("Year", [x.year for x in rows]),
            optional("Counted", [x.observed for x in rows], birds),
            Column("Expected", [x.predicted.median for x in rows], birds),
            Column("Low", [x.predicted.low for x in rows], birds),
            Column("High", [x.predicted.high for x in rows], birds),
            optional("In the band", [inside[x.inside] for x in rows], str),
            optional("From a year before", [x.one_year_ahead for x in rows], birds),
            Column("No action", [x.no_action.median for x in rows], birds),
        ]
    )
