"""The mixes of cull and nest treatment that meet a goal, in words and as a table."""

from goosemodel.planning.mixes import Mixes
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import tables
from goosemodel.reporting.goal.answer import aim_words
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario.schema import Scenario


def mixes_title(scenario: Scenario, mixes: Mixes, *, holding: bool) -> str:
    if holding:
        return f"To hold the flock at {fmt.geese(mixes.flock)}"
    return f"To {aim_words(scenario, mixes.aim)}"


def has_lines(mixes: Mixes) -> bool:
    return any(curve.cull for curve in mixes.curves)


def mixes_summary(mixes: Mixes) -> str:
    """Reads the curve nearest to today's hunting."""
    curve = mixes.nearest
    today = f"{mixes.today['adult_harvest']:.1%}"
    hunting = f"Each line is a level of hunting, from 0 to 10% of adults; today's is {today}."
    if not has_lines(mixes):
        hunting = f"Hunters now take {today} of adults."
    lead = f"{hunting} At {curve.adult_harvest:.0%}"
    if not curve.cull:
        if curve.met_untouched:
            every = (
                "any mix will do" if mixes.aim.recovery else "no cull or nest treatment is needed"
            )
            return f"{lead}, {every}."
        return f"{lead}, no mix of cull and nest treatment does it."
    if min(curve.cull) > 0.98 and not mixes.aim.recovery:
        return f"{lead}, it takes killing nearly every bird each year, and that may fall short."

    def mix(index: int) -> str:
        nests, cull = curve.nest_treatment[index], curve.cull[index]
        parts = [f"a cull of {cull:.1%}"] * bool(cull) + [f"{nests:.0%} of nests treated"] * bool(
            nests
        )
        return " and ".join(parts) + " alone" * (len(parts) == 1)

    ends = ", or ".join(dict.fromkeys([mix(0), mix(-1)]))
    if mixes.aim.recovery:
        return f"{lead}, the flock can stand {ends}. Any mix on or below its line will do."
    return f"{lead}, it takes {ends}. Any mix on or above its line will do."


def mixes_table(mixes: Mixes) -> Table:
    """The cull on each curve, at every tenth of the nests."""
    tenths = [tenth / 10 for tenth in range(11) if tenth / 10 < mixes.most_nests - 1e-9]
    levels = [*tenths, mixes.most_nests]
    columns = [Column("Nests treated", levels, fmt.percent)]
    for curve in mixes.curves:
        culls: list[float | str | None] = [curve.cull_at(level) for level in levels]
        if not curve.cull and curve.met_untouched:
            culls = [float(mixes.aim.recovery)] * len(levels)
        columns.append(
            Column(
                f"Cull, with {curve.adult_harvest:.0%} of adults shot",
                ["none is enough" if cull is None else cull for cull in culls],
                lambda cull: cull if isinstance(cull, str) else tables.share(cull),
            )
        )
    return Table(columns)
