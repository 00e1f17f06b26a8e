"""What the band and collar pages both say of their models and rates."""

import math
import re
from collections.abc import Sequence

from goosemodel.estimation.fitting.rates import BOUNDARY, CONFOUNDED, SPARSE, Rate
from goosemodel.estimation.fitting.selection import FitTest, ModelFindings, Ranked
from goosemodel.grammar import capital, plural
from goosemodel.monitoring.estimates import SurvivalEstimate, doubt, own_swing
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Column, Table, if_any, optional
from goosemodel.scenario.schema import Scenario

KEY = (
    "The score (QAICc) weighs how well a model fits against its number of parameters: lower is "
    "better, and a gap under 2 means little. The estimates average the models by their support. "
    'In a name, "+" shifts all groups alike and "×" lets each go its own way.'
)
THIN_DATA = " The data are thin, so this is rough."
_FLAGS = {CONFOUNDED: "Cannot be told", BOUNDARY: "At a limit", SPARSE: "Too few birds"}


def name(terms: str) -> str:
    """Write a model's terms as a menu shows them: "group*year" is "Group × year"."""
    if terms.strip() == "1":
        return "Constant"
    text = re.sub(r"\w+\[([^\]]*)\]:(\w+|\([^()]*\))", r"\2 in \1 only", terms)
    text = text.replace("trend:trend", "trend squared").replace("_", " ")
    return capital(" ".join(re.sub(r"[*:]", " × ", text).replace("+", " + ").split()))


def percent(share: float | None) -> str:
    """Write a share as a percentage with one decimal. ``None`` is "undefined"."""
    return fmt.UNDEFINED if share is None else f"{share:.1%}"


def interval(rate: Rate) -> str:
    """Write a rate's 95% range, or say that it has none."""
    if rate.low is None or rate.high is None:
        return "No range can be given"
    return f"95% range: {fmt.from_to(percent(rate.low), percent(rate.high))}"


def in_brackets(rate: Rate) -> str:
    """Write a rate with its 95% range in brackets after it."""
    if rate.estimate is None:
        return "an unknown share"
    text = interval(rate)
    return f"{percent(rate.estimate)} ({text[0].lower()}{text[1:]})"


def rate_columns(rates: Sequence[Rate], heading: str) -> list[Column]:
    """Return columns for the estimate (under ``heading``), its error, its range and any caution."""
    flags = [_FLAGS.get(rate.flag or "") for rate in rates]
    return [
        optional(heading, [rate.estimate for rate in rates], percent),
        optional("Standard error", [rate.se for rate in rates], percent),
        optional("Low", [rate.low for rate in rates], percent),
        optional("High", [rate.high for rate in rates], percent),
        *if_any("Caution", flags),
    ]


def varying(heading: str, values: Sequence[str]) -> list[Column]:
    """Return a list of one column of labels, or of none if the labels are all the same."""
    return [Column(heading, values)] if len(set(values)) > 1 else []


def table(models: Sequence[Ranked]) -> Table:
    """Tabulate the ranked models: terms, QAICc, gap to the best, Akaike weight and deviance."""
    problems = [x.problem and capital(x.problem) for x in models]
    return Table(
        [
            *(Column(capital(x), [name(row.terms[x]) for row in models]) for x in models[0].terms),
            optional("Parameters", [x.k for x in models], str),
            optional("Score", [x.qaicc for x in models], "{:.2f}".format),
            optional("Behind", [x.delta for x in models], "{:.2f}".format),
            optional("Support", [x.weight for x in models], "{:.0%}".format),
            optional("Deviance", [x.deviance for x in models], "{:.2f}".format),
            *if_any("Not used", problems),
        ]
    )


def chi_square(statistic: float, df: int, p: float) -> str:
    """Write a chi-square test with its degrees of freedom and p-value."""
    chance = "p under 0.001" if p < 0.001 else f"p = {p:.3f}"
    return f"chi-square {statistic:,.1f} on {df:,} {plural(df, 'degree')} of freedom, {chance}"


def fit_summary(result: ModelFindings) -> str:
    """Say how well the best and the most general model fit, and which c-hat is used."""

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
    """Tabulate the best model's logit slopes. A large covariate's is per thousand or million."""
    rows = result.slopes
    units = [10 ** (3 * max(round(math.log10(x.typical or 1) / 3), 0)) for x in rows]
    labels = [
        f"{capital(x.rate)}: {name(x.term).lower()}" + (f", for each {unit:,}" if unit > 1 else "")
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


def carried_table(scenario: Scenario, estimates: Sequence[SurvivalEstimate]) -> Table:
    """Tabulate what "Use in my scenario" would put in, with a column for each age."""

    def column(rates: SurvivalEstimate) -> Column:
        swing = "The preset's\ntoo few data to measure it"
        if rates.swing and own_swing(scenario, rates) is not None:
            ends = fmt.from_to(f"{rates.swing.low * 100:.1f}", f"{rates.swing.high * 100:.1f}")
            swing = f"{rates.swing.estimate * 100:.1f} points\n{ends}, without sampling error"
        harvest = percent(rates.harvest)
        if rates.harvest_se is not None:
            harvest += f"\nstandard error {rates.harvest_se * 100:.2f} points"
        natural = percent(rates.survival / rates.spared) if rates.spared else ""
        return Column(
            {"adult": "Adults", "juvenile": "Young"}[rates.age],
            [
                f"{percent(rates.survival)}\nstandard error {rates.se * 100:.2f} points",
                harvest,
                natural if rates.survival <= rates.spared else "Impossible\nover 100%",
                swing,
                f"{doubt(scenario, rates) * 100:.1f} points\nthese errors, and the "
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
