"""Each linked site's part of a forecast, and which sites feed the others."""

from collections.abc import Mapping, Sequence
from functools import partial

from goosemodel.engine.springs import SiteOutlook
from goosemodel.grammar import listed
from goosemodel.planning.compare import Outcome
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import palette
from goosemodel.reporting.plans.names import labels
from goosemodel.reporting.plot import SCREEN_FONT, Plot, Series, Sheet
from goosemodel.reporting.tables import Column, Table, birds
from goosemodel.scenario.in_use import actions_with
from goosemodel.scenario.lever_kinds import Action
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.linked.flocks import MIXING
from goosemodel.scenario.schema import Scenario

_STEADY = 0.015
"""A site whose median changes by less than this share a year is called steady."""
_NOTABLE = 0.005
"""A net flow under this share of a site's flock is not worth naming."""

_SMALL = Sheet(240, 145, 11, SCREEN_FONT)
_HEADROOM = 1.8
"""A small chart's 95% range is cut off at this many times the top of the middle half."""


def course(site: SiteOutlook) -> str:
    """Where a site's flock goes, such as "120 to 85 (40 to 190)"."""
    first, last = site.years[0], site.years[-1]
    ends = fmt.bracketed_span(last.low, last.high)
    return f"{fmt.about(first.median)} to {fmt.about(last.median)}{ends}"


def summary(sites: Sequence[SiteOutlook]) -> str:
    """Name the sites that grow and shrink fastest, which a total hides."""
    rates = {site.name: rate for site in sites if (rate := _yearly_growth(site))}
    growing = [name for name in rates if rates[name] > 1 + _STEADY]
    shrinking = [name for name in rates if rates[name] < 1 - _STEADY]
    parts = []
    for names, verb, pick in ((growing, "grow", max), (shrinking, "shrink", min)):
        if names:
            name = pick(names, key=rates.__getitem__)
            pace = f"{abs(rates[name] - 1):.0%} a year"
            many = f"{len(names)} sites {verb}, and {name} fastest, by {pace}."
            parts.append(many if names[1:] else f"{name} {verb}s by {pace}.")
    return " ".join(parts) or f"No site changes by more than {_STEADY:.1%} a year."


def table(scenario: Scenario, sites: Sequence[SiteOutlook]) -> Table:
    """A row for each site: its flock now and at the end, its objective, and the work in all."""

    def flock(site: SiteOutlook) -> str:
        last = site.years[-1]
        return f"{fmt.about(last.median)}\n{fmt.span(last.low, last.high)}"

    def chance(site: SiteOutlook) -> str:
        if site.objective is None:
            return "–"
        share, target = site.years[scenario.due].chance or 0, site.objective.target
        return f"{fmt.chance(share)}\nof {fmt.or_beyond(target, site.objective.recovery)}"

    columns = [
        Column("Site", [site.name for site in sites]),
        Column(
            f"Geese in {scenario.start_year}" if scenario.start_year else "Geese now",
            [fmt.about(x.years[0].median) for x in sites],
        ),
        Column(f"Geese in {fmt.spring(scenario, scenario.horizon)}", list(map(flock, sites))),
    ]
    if any(site.objective for site in sites):
        heading = f"Own objective in {fmt.spring(scenario, scenario.due)}"
        columns.append(Column(heading, list(map(chance, sites))))
    for action in actions_with(partial(_has_any, sites), only_paid=True).values():
        past = scenario.years_past(*(x for x in TAKING if TAKING[x].action is action))
        done = [sum(year[action.key] for year in site.work[past:]) for site in sites]
        columns.append(Column(f"{action.sheet_heading}, in all", list(map(fmt.about, done))))
    return Table(columns)


def by_year(sites: Sequence[SiteOutlook], actions: Mapping[str, Action] | None = None) -> Table:
    """A row for each site and spring, with a number in each cell, by default for the work done."""
    pairs = [(site, spring) for site in sites for spring in site.years]
    columns = [
        Column("Site", [site.name for site, _ in pairs]),
        Column("Year", [spring.calendar_year or spring.year for _, spring in pairs]),
    ]
    for key, heading in (("median", "median"), ("low", "low (2.5%)"), ("high", "high (97.5%)")):
        columns.append(Column(f"Geese: {heading}", [getattr(x, key) for _, x in pairs], birds))
    for key, action in (actions or actions_with(partial(_has_any, sites))).items():
        work = [site.work[x.year][key] if x.year < len(site.work) else "" for site, x in pairs]
        columns.append(
            Column(f"{action.sheet_heading}: mean", work, lambda x: x if x == "" else birds(x))
        )
    return Table(columns)


def under_each_plan(plans: Sequence[Outcome]) -> Table:
    """Each site's flock at the end: a row for each site, and a column for each plan."""
    columns = [Column("Site", [site.name for site in plans[0].sites])]
    for label, plan in zip(labels(plans), plans, strict=True):
        ends = [site.years[-1] for site in plan.sites]
        cells = [f"{fmt.about(x.median)}\n{fmt.span(x.low, x.high)}" for x in ends]
        columns.append(Column(label, cells))
    return Table(columns)


def mixing(scenario: Scenario) -> str:
    """How the geese are taken to move, which is always an assumption."""
    young, adults = MIXING[scenario.mixing]
    if not scenario.movement and not young:
        return "No geese are assumed to move between the sites."
    if not young:
        return "The shares of geese that move between the sites are assumed."
    text = (
        f"Assumed: each year {young:.0%} of yearlings and {adults:.0%} of older geese choose a "
        "site afresh, and larger flocks draw more of them."
    )
    return f"{text} Some shares are your own." if scenario.movement else text


def feeding(sites: Sequence[SiteOutlook]) -> str:
    """Which sites send the others more geese than they get."""
    net = _net_flows(sites)
    givers = [x.name for x in sites if net[x.name] >= max(_NOTABLE * x.years[0].mean, 0.5)]
    if not givers:
        return "No site feeds the others: each gets about as many geese as it sends."
    givers.sort(key=lambda name: -net[name])
    taker = min(net, key=net.__getitem__)
    text = (
        f"{givers[0]} feeds the others: it sends {fmt.geese(net[givers[0]], 'more')} a year "
        "than it gets."
    )
    if others := givers[1:4]:
        text += f" So {'do' if others[1:] else 'does'} {listed(others)}, by less."
    return f"{text} {taker} gains most, {fmt.geese(-net[taker])} a year."


def flows(sites: Sequence[SiteOutlook]) -> Table:
    """The geese that each site sends and gets in an average year, with the largest giver first."""
    net = _net_flows(sites)
    rows = []
    for site in sorted(sites, key=lambda x: -net[x.name]):
        sent = sum(site.sends.values())
        most = max(site.sends, key=site.sends.__getitem__, default="–")
        rows.append([site.name, fmt.about(sent), fmt.about(max(sent - net[site.name], 0)), most])
    return Table.from_rows(["Site", "Sends a year", "Gets a year", "Sends most to"], rows)


def _net_flows(sites: Sequence[SiteOutlook]) -> dict[str, float]:
    return {
        site.name: sum(site.sends.values()) - sum(x.sends.get(site.name, 0) for x in sites)
        for site in sites
    }


def _yearly_growth(site: SiteOutlook) -> float | None:
    first, last = site.years[0], site.years[-1]
    return float(max(last.median / first.median, 1e-9) ** (1 / last.year)) if first.median else None


def _has_any(sites: Sequence[SiteOutlook], action: str) -> bool:
    return any(year[action] for site in sites for year in site.work)


def small_chart(site: SiteOutlook, counts: Mapping[int, float]) -> str:
    """One site's median, ranges, any objective and ``counts`` by year, as SVG on its own scale."""
    springs = {spring.calendar_year or spring.year: spring for spring in site.years}
    years = range(min([*springs, *counts]), max(springs) + 1)

    def series(figure: str) -> Series:
        return [getattr(springs[year], figure) if year in springs else None for year in years]

    target = site.objective.target if site.objective else 0
    widest = max(spring.high for spring in site.years)
    room = _HEADROOM * max(spring.upper_quartile for spring in site.years)
    plot = Plot(_SMALL, years, max(min(widest, room), *counts.values(), target, 1), 18, title="")
    for low, high in (("low", "high"), ("lower_quartile", "upper_quartile")):
        plot.band(series(low), series(high), palette.BLUE)
    plot.line(series("median"), palette.BLUE, ())
    if site.objective:
        plot.goal(target)
    plot.dots([counts.get(year) for year in years], palette.INK)
    return plot.svg()
