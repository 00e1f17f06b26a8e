"""What the band and collar pages both say of their models and rates."""

import math
import re
from collections.abc import Sequence

from goosemodel.estimation.fitting.rates import BOUNDARY, CONFOUNDED, SPARSE, Rate
from goosemodel.estimation.fitting.selection import FitTest, ModelFindings, Ranked
from goosemodel.grammar import capital
from goosemodel.monitoring.estimates import Estimate, doubt, own_swing
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Column, Table, optional
from goosemodel.scenario.schema import Scenario

KEY = (
    "The score (QAICc) weighs how well a model fits against its number of parameters: lower is "
    "better, and a gap under 2 means little. The estimates average the models by their support. "
    'In a name, "+" shifts all groups alike and "×" lets each go its own way.'
)
_FLAGS = {CONFOUNDED: "Cannot be told", BOUNDARY: "At a limit", SPARSE: "Too few birds"}


def name(terms: str) -> str:
    """Terms as a menu shows them."""
    if terms.strip() == "1":
        return "Constant"
    text = re.sub(r"\w+\[([^\]]*)\]:(\w+|\([^()]*\))", r"\2 in \1 only", terms)
    text = text.replace("trend:trend", "trend squared").replace("_", " ")
    return capital(" ".join(re.sub(r"[*:]", " × ", text).replace("+", " + ").split()))


def percent(share: float | None) -> str:
    return fmt.UNDEFINED if share is None else f"{share:.1%}"


def interval(rate: Rate) -> str:
    if rate.low is None or rate.high is None:
        return "No range can be given"
    return f"95% range: {rate.low:.1%} to {rate.high:.1%}"


def in_brackets(rate: Rate) -> str:
    return f"{percent(rate.estimate)} ({interval(rate).replace('No', 'no')})"


def rate_columns(rates: Sequence[Rate], heading: str) -> list[Column]:
    flags = [_FLAGS.get(rate.flag or "") for rate in rates]
    return [
        optional(heading, [rate.estimate for rate in rates], percent),
        optional("Standard error", [rate.se for rate in rates], percent),
        optional("Low", [rate.low for rate in rates], percent),
        optional("High", [rate.high for rate in rates], percent),
        *[optional("Caution", flags, str)] * any(flags),
    ]


def varying(heading: str, values: Sequence[str]) -> list[Column]:
    """A column of labels, unless they are all the same."""
    return [Column(heading, values)] * (len(set(values)) > 1)


def table(models: Sequence[Ranked]) -> Table:
    problems = [x.problem and capital(x.problem) for x in models]
    return Table(
        [
            *(Column(capital(x), [name(row.terms[x]) for row in models]) for x in models[0].terms),
            optional("Parameters", [x.k for x in models], str),
            optional("Score", [x.qaicc for x in models], "{:.2f}".format),
            optional("Behind", [x.delta for x in models], "{:.2f}".format),
            optional("Support", [x.weight for x in models], "{:.0%}".format),
            optional("Deviance", [x.deviance for x in models], "{:.2f}".format),
            *[optional("Not used", problems, str)] * any(problems),
        ]
    )


def chi_square(statistic: float, df: int, p: float) -> str:
    chance = "p under 0.001" if p < 0.001 else f"p = {p:.3f}"
    return f"chi-square {statistic:,.1f} on {df:,} degree{'s' * (df > 1)} of freedom, {chance}"


def fit_summary(result: ModelFindings) -> str:
    def shown(test: FitTest) -> str:
        return chi_square(test.chi_square, test.df, test.p)

    best, general = result.goodness_of_fit, result.general_fit
    parts = [f"Fit of the best model: {shown(best)}." if best else "Too few data to test the fit."]
    if general:
        parts.append(
            f"With every rate free: {shown(general)}. That Pearson chi-square over its degrees of "
            f"freedom estimates the extra scatter (c-hat) as {general.c_hat:.3f}."
        )
    return " ".join([*parts, f"The ranges and scores use a c-hat of {result.c_hat:.4g}."])


def slope_table(result: ModelFindings) -> Table:
    rows = result.slopes
    units = [10 ** (3 * max(round(math.log10(x.typical or 1) / 3), 0)) for x in rows]
    labels = [
        f"{capital(x.rate)}: {name(x.term).lower()}" + f", for each {unit:,}" * (unit > 1)
        for x, unit in zip(rows, units, strict=True)
    ]
    scaled = [(x.estimate * unit, x.se * unit) for x, unit in zip(rows, units, strict=True)]
    return Table(
        [
            Column("Slope in the best model", labels),
            Column("On the logit scale", [slope for slope, _ in scaled], "{:.3g}".format),
            Column("Standard error", [se for _, se in scaled], "{:.2g}".format),
        ]
    )


def carried_table(scenario: Scenario, estimates: Sequence[Estimate]) -> Table:
    """What "Use in my scenario" would put in."""

    def column(found: Estimate) -> Column:
        swing = "The preset's\ntoo few data to measure it"
        if found.swing and own_swing(scenario, found) is not None:
            ends = f"{found.swing.low * 100:.1f} to {found.swing.high * 100:.1f}"
            swing = f"{found.swing.estimate * 100:.1f} points\n{ends}, without sampling error"
        error = f"\nstandard error {(found.harvest_se or 0) * 100:.2f} points"
        natural = percent(found.survival / found.spared) if found.spared else ""
        return Column(
            {"adult": "Adults", "juvenile": "Young"}[found.age],
            [
                f"{percent(found.survival)}\nstandard error {found.se * 100:.2f} points",
                percent(found.harvest) + error * (found.harvest_se is not None),
                natural if found.survival <= found.spared else "Impossible\nover 100%",
                swing,
                f"{doubt(scenario, found) * 100:.1f} points\nthese errors, and the "
                "luck of so few years",
            ],
        )

    labels = [
        "Survival",
        "Harvest rate",
        "Survival without harvest and cull",
        "Yearly swing",
        "Doubt about the average",
    ]
    return Table([Column("Rate", labels), *map(column, estimates)])
