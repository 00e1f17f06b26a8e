"""Which rates drive growth, in words and tables."""

from goosemodel.engine.sensitivity import GROUPS, ByName, Sensitivity
from goosemodel.grammar import listed
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import tables
from goosemodel.reporting.tables import Column, Figure, Table
from goosemodel.scenario import parameters as p
from goosemodel.scenario.keys import BY_KEY
from goosemodel.scenario.levers import LEVERS

CLOSED = (
    "This page describes the closed model: no geese move in, the site never fills, and the plan's "
    "last levels go on for ever, with numbers taken as shares of the starting flock."
)
KEY = (
    "Sensitivity is the change in λ for a unit change in the rate, and elasticity the percentage "
    "change in λ for a 1% change. r² and Share say how much of λ's year-to-year variation a rate "
    "explains; the shares add up to 100%. Ranks first is how often the rate has the largest "
    "elasticity in a simulated year; the five rates that make young always tie."
)
GROUP_LABELS = {"survival": "Survival", "recruitment": "Breeding", "management": "Management"}


def label(name: str) -> str:
    """Return the label of a rate or lever, from its key."""
    return BY_KEY[name].label


def headline(result: Sensitivity) -> str:
    """Say whether adult survival or raising young moves growth more, and why years differ."""
    adults, young = (result.elasticity[name] for name in ("adult_survival", "nest_success"))
    if adults is None:
        return "This plan leaves no lasting flock, so no rate can be said to drive its growth."
    if min(adults, young) < 0.005:
        only = "adult survival" if adults > young else "the raising of young"
        text = f"Growth depends on {only} alone"
    elif max(adults, young) < 1.05 * min(adults, young):
        text = "Adult survival and raising young matter about equally"
    elif adults > young:
        text = (
            f"Adult survival matters most: a 1% change in it moves growth {adults / young:.1f} "
            "times as much as a 1% change in the number of young raised"
        )
    else:
        text = (
            f"Raising young matters most: a 1% change in their number moves growth "
            f"{young / adults:.1f} times as much as a 1% change in adult survival"
        )
    if top := _largest(result.group_share):
        text += (
            f", and {GROUP_LABELS[top].lower()} accounts for {result.group_share[top]:.0%} of the "
            "difference between good and bad years"
        )
    return text + "."


def key_figures(result: Sensitivity) -> list[Figure]:
    """Return λ, the nest treatment that equals a point of cull, the generation time and R0."""
    cull, nests = (result.sensitivity[name] for name in ("cull", "nest_treatment"))
    trade = "Undefined"
    if cull and nests and abs(nests) > 1e-9:
        trade = f"{cull / nests:.1f} points"
    time, young = result.generation_time, result.net_reproductive_rate
    return [
        Figure(
            "Growth in an average year",
            fmt.yearly_change(result.lambda_deterministic),
            (f"λ = {result.lambda_deterministic:.3f}, once the ages have settled",),
        ),
        Figure("One point of cull equals", trade, ("of nest treatment, at the plan's levels",)),
        Figure(
            "Generation time",
            "Undefined" if time is None else f"{time:.1f} years",
            ("About the average age of parents",),
        ),
        Figure(
            "Young in a lifetime",
            fmt.decimal(young, 2).capitalize(),
            ("Yearlings that each yearling leaves (R0). At 1 the flock holds steady.",),
        ),
    ]


def elasticities(result: Sensitivity) -> dict[str, float]:
    """Return the elasticities by label, or none where they are undefined.

    Breeding propensity is summed over the ages.
    """
    if result.elasticity["adult_survival"] is None:
        return {}
    rates = {label(name): result.elasticity[name] for name in p.RATES}
    breeding = {p.BREEDING_PROPENSITY.label: sum(result.elasticity["breeding_propensity"])}
    return (
        rates
        | breeding
        | {label(name): result.elasticity[name] for name in LEVERS if name in result.elasticity}
    )


def elasticity_summary(result: Sensitivity) -> str:
    """Explain the elasticity chart by adult survival and the rates that make young."""
    adults, young = (result.elasticity[name] for name in ("adult_survival", "nest_success"))
    return (
        f"A 1% rise in adult survival raises the growth rate by {adults:.2f}%, and in any rate "
        f"that makes young by {young:.2f}%. A lever at a low level has a short bar only because 1% "
        "of a little is very little."
    )


def variation_summary(result: Sensitivity) -> str:
    """Give each group of rates' share of the yearly variation in growth."""
    shares = [f"{GROUP_LABELS[g].lower()} {x:.0%}" for g, x in result.group_share.items()]
    return (
        f"The share of the yearly ups and downs in growth that each rate causes: in all, "
        f"{listed(shares)}. A lever that is the same every year causes none."
    )


def reproductive_value_summary(by_age: tuple[float, ...]) -> str:
    """Explain reproductive value, and say in which age class it is highest."""
    most = max(range(len(by_age)), key=lambda age: round(by_age[age], 6))
    return (
        "What a goose of each age adds to the future flock, with a one-year-old as 1 (its "
        f"reproductive value). It is highest at age {p.AGE_CLASSES[most]}, at {by_age[most]:.2f}."
    )


def table(result: Sensitivity) -> Table:
    """Tabulate every rate as in Table 2 of Beston et al. (2016), beside the life-stage analysis."""
    ages = [f"{p.BREEDING_PROPENSITY.label}, age {age}" for age in p.AGE_CLASSES]
    names = [name for name in (*p.RATES, *LEVERS) if name in result.elasticity]
    columns = [Column("Rate", [*map(label, names), *ages])]
    for heading, by_rate in (
        ("Sensitivity", result.sensitivity),
        ("Elasticity", result.elasticity),
    ):
        values = [by_rate[name] for name in names] + list(by_rate["breeding_propensity"])
        columns.append(Column(heading, values, fmt.decimal))
    shares = {
        "r²": result.variance_explained,
        "Share": result.variance_share,
        "Ranks first": result.ranks_first,
    }
    for heading, by_rate in shares.items():
        values = [by_rate[name] for name in names] + [""] * len(ages)
        columns.append(Column(heading, values, lambda x: "" if x == "" else tables.share(x)))
    return Table(columns)


def elasticity_table(result: Sensitivity) -> Table:
    """Tabulate the numbers of the elasticity chart."""
    by_rate = elasticities(result)
    return Table(
        [Column("Rate", list(by_rate)), Column("Elasticity", [*by_rate.values()], fmt.decimal)]
    )


def variation_table(result: Sensitivity) -> Table:
    """Tabulate each rate's and each group's share of the yearly variation in growth."""
    rows: ByName = {}
    for group, names in GROUPS.items():
        shares = result.variance_share
        rows |= {label(name): shares[name] for name in names if name in shares}
        rows[f"All {GROUP_LABELS[group].lower()}"] = result.group_share[group]
    return Table([Column("Rate", list(rows)), Column("Share", list(rows.values()), tables.share)])


def reproductive_value_table(by_age: tuple[float, ...]) -> Table:
    """Tabulate the reproductive value of each age class, youngest first."""
    values = Column("Reproductive value", by_age, lambda value: fmt.decimal(value, 2))
    return Table([Column("Age in years", p.AGE_CLASSES), values])


def _largest(shares: ByName) -> str | None:
    return max(shares, key=lambda name: shares[name] or 0) if any(shares.values()) else None
