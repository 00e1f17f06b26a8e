"""Collar sightings in words and tables."""

from collections.abc import Sequence

from goosemodel.estimation.collars.abundance import UNMATCHED, Abundance
from goosemodel.estimation.collars.result import Sightings
from goosemodel.estimation.collars.subflocks import FEWEST_FLOCKS, SEASONS, Associations, Subflocks
from goosemodel.estimation.collars.survival import IntervalRate, PeriodRate
from goosemodel.estimation.fitting.rates import SPARSE, Rate
from goosemodel.grammar import capital, listed
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.field import models
from goosemodel.reporting.tables import Column, Figure, Table, birds, optional

_FLAGS = {SPARSE: "Few sightings or flocks", UNMATCHED: "Flocks do not match"}
FORMS = {"all_collars": "From all collars", "seen_before": "From collars seen before"}


def latest_size(result: Sightings) -> Abundance | None:
    return next((x for x in reversed(result.abundance) if not x.flag), None)


def headline(result: Sightings) -> str:
    rate, size = result.average_survival[-1], latest_size(result)
    if rate.estimate is None:
        return "These sightings are too few, or too tangled, to give a survival rate."
    text = f"About {rate.estimate:.0%} of the collared geese live through a year and stay"
    text += f" ({rate.low:.0%} to {rate.high:.0%})." if rate.low and rate.high else "."
    if size:
        text += f" In {_period(size.name)} there were {fmt.geese(size.all_collars.estimate)}."
    return text + " The data are thin, so this is rough." * bool(rate.flag)


def key_figures(result: Sightings) -> list[Figure]:
    rate = result.average_survival[-1]
    details = (models.interval(rate), f"{models.percent(rate.monthly.estimate)} a month")
    figures = [Figure("Survival for a year", models.percent(rate.estimate), details)]
    if plain := result.without_collar_loss:
        other = plain.average_survival[-1]
        figures.append(
            Figure(
                "If collar loss is ignored",
                models.percent(other.estimate),
                (models.interval(other),),
            )
        )
    if size := latest_size(result):
        found = size.all_collars
        figures.append(
            Figure(
                f"Geese, {_period(size.name)}",
                fmt.about(found.estimate),
                (fmt.range_95(found.low, found.high),),
            )
        )
    return [
        *figures,
        Figure("Collared birds", birds(result.birds), (f"In {len(result.periods)} periods",)),
    ]


def group_name(name: str) -> str:
    return f"Group {name}" if name.isdecimal() else capital(name)


def series(rows: Sequence[PeriodRate], *, monthly: bool = False) -> dict[str, dict[int, Rate]]:
    found: dict[str, dict[int, Rate]] = {}
    for row in rows:
        rate = row.monthly if monthly and isinstance(row, IntervalRate) else row
        found.setdefault(group_name(row.group), {})[row.period] = rate
    return found


def survival_summary(result: Sightings) -> str:
    parts = [
        f"{group_name(x.group)}: {models.in_brackets(x)} a year."
        for x in result.average_survival[:-1][:4]
    ]
    return " ".join(["Each point is for the time from that period to the next.", *parts])


def contrast_summary(result: Sightings) -> str:
    several, parts = len(result.average_survival) > 1, []
    for test in result.contrasts:
        whose = f" ({test.group})" * bool(several and test.group)
        verdict = "differs" if test.p < 0.05 else "does not clearly differ"
        found = models.chi_square(test.chi_square, test.df, test.p)
        parts.append(f"Survival {verdict} between {test.between}{whose}: {found}.")
    return " ".join(parts)


def _labels(rows: Sequence[PeriodRate], heading: str) -> list[Column]:
    return [
        Column(heading, [x.name for x in rows]),
        *models.varying("Group", [x.group for x in rows]),
    ]


def survival_table(result: Sightings) -> Table:
    rows, plain = result.survival, result.without_collar_loss
    monthly = [x.monthly for x in rows]
    ignoring = [x.estimate for x in plain.survival] if plain else []
    return Table(
        [
            *_labels(rows, "From"),
            Column("Months", [x.months for x in rows], "{:.1f}".format),
            *models.rate_columns(rows, "Survival"),
            optional("A month", [x.estimate for x in monthly], models.percent),
            optional("Its error", [x.se for x in monthly], "{:.2%}".format),
            *[optional("Ignoring collar loss", ignoring, models.percent)] * bool(plain),
        ]
    )


def sighting_table(result: Sightings) -> Table:
    rows = result.sighting
    return Table([*_labels(rows, "Period"), *models.rate_columns(rows, "Chance of being seen")])


def retention_table(result: Sightings) -> Table:
    """Groups that the models treat alike are shown once."""
    alike = len({(x.age, round(x.estimate or 0, 9)) for x in result.retention}) <= 3
    rows = list({(x.age, alike or x.group): x for x in result.retention}.values())
    groups = [] if alike else models.varying("Group", [x.group for x in rows])
    ages = Column("Collar's age", [capital(x.age) for x in rows])
    return Table([ages, *groups, *models.rate_columns(rows, "Still on a year later")])


def abundance_summary(result: Sightings) -> str:
    last = result.abundance[-1]
    found = last.all_collars
    return (
        f"In {_period(last.name)}, {fmt.so_many(found.marked, 'collar')} and {found.ratio:.1f} "
        f"geese for each make {fmt.geese(found.estimate)}. Counting only collars that had been "
        "seen before gives a second estimate. Both need collared birds to mix with the rest."
    )


def abundance_table(result: Sightings) -> Table:
    rows = [
        (x, name, size)
        for x in result.abundance
        for key, name in FORMS.items()
        if (size := getattr(x, key))
    ]
    figures = {
        "Collars": "marked",
        "Their error": "marked_se",
        "Geese a collar": "ratio",
        "Its error": "ratio_se",
    }
    flags = [_FLAGS.get(x.flag or "") for x, _, _ in rows]
    return Table(
        [
            Column("Period", [x.name for x, _, _ in rows]),
            Column("Form", [name for _, name, _ in rows]),
            *(
                Column(h, [getattr(x, key) for *_, x in rows], "{:,.1f}".format)
                for h, key in figures.items()
            ),
            *(
                Column(h, [getattr(x, key) for *_, x in rows], fmt.about)
                for h, key in (
                    ("Geese", "estimate"),
                    ("Standard error", "se"),
                    ("Low", "low"),
                    ("High", "high"),
                )
            ),
            *[optional("Caution", flags, str)] * any(flags),
        ]
    )


def subflock_names(found: Subflocks) -> list[str]:
    return [f"{at}. {x.main_region}" for at, x in enumerate(found.clusters, 1)]


def subflock_weeks(found: Subflocks) -> dict[str, list[float]]:
    return {
        region: [sum(season[at] for season in x.weeks) for x in found.clusters]
        for at, region in enumerate(found.regions)
    }


def subflock_summary(found: Subflocks) -> str:
    homes = list(dict.fromkeys(fmt.shortened(x.main_region, 30) for x in found.clusters))
    strayed = sum(x.birds * x.seen_outside for x in found.clusters) / sum(
        x.birds for x in found.clusters
    )
    return (
        f"By where they were seen, the birds fall into {len(found.clusters)} subflocks, based at "
        f"{listed(homes)}. {strayed:.0%} were seen elsewhere at least once. {found.seldom_seen:,} "
        "more were seen too seldom to place."
    )


def subflock_table(found: Subflocks) -> Table:
    rows = found.clusters
    weeks = (
        Column(f"Weeks at {region}, {season}", [x.weeks[half][at] for x in rows], "{:.1f}".format)
        for at, region in enumerate(found.regions)
        for half, season in enumerate(SEASONS)
    )
    return Table(
        [
            Column("Subflock", subflock_names(found)),
            Column("Birds", [x.birds for x in rows], birds),
            Column("Seen elsewhere", [x.seen_outside for x in rows], "{:.0%}".format),
            *weeks,
        ]
    )


def association_summary(found: Associations) -> str:
    groups = sum(found.group_sizes.values())
    members = sum(size * count for size, count in found.group_sizes.items())
    lead = f"Of {found.birds:,} birds seen in {FEWEST_FLOCKS} or more flocks,"
    if not groups:
        return f"{lead} no two were together half of the time."
    mixed = "" if found.mixed_sex is None else f" {found.mixed_sex:.0%} have both sexes."
    return (
        f"{lead} {members:,} keep company: together in at least half of the flocks that held "
        f"either. They make {groups:,} pairs or families, of {members / groups:.1f} "
        f"on average.{mixed}"
    )


def association_table(found: Associations) -> Table:
    sizes = found.group_sizes
    return Table(
        [Column("Birds in the group", list(sizes)), Column("Groups", [*sizes.values()], birds)]
    )


def _period(name: str) -> str:
    return f"period {name}" if name.isdecimal() else name
