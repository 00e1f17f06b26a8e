"""Where and when birds are recovered, in words and tables."""

import calendar

from goosemodel.estimation.bands.places import Effect, Places, Regions
from goosemodel.grammar import capital, listed
from goosemodel.reporting.field.models import chi_square
from goosemodel.reporting.tables import Column, Table, birds

COMPARED = {"period": "Period", "origin": "Origin", "age": "Age", "sex": "Sex"}


def headline(found: Places) -> str:
    parts = []
    if found.regions:
        most = found.regions[0]
        parts.append(f"{sum(most.counts[0]) / found.recoveries:.0%} were in {most.regions[0]}")
    if found.by_month:
        busiest = max(found.by_month, key=found.by_month.__getitem__)
        parts.append(f"the busiest month was {calendar.month_name[busiest]}")
    return f"Of {found.recoveries:,} recoveries, {listed(parts) or 'none has a place or a month'}."


def region_shares(found: Regions) -> dict[str, list[float]]:
    columns = zip(found.columns, zip(*found.counts, strict=True), strict=True)
    return {capital(name): [x / sum(counts) for x in counts] for name, counts in columns}


def region_summary(found: Regions) -> str:
    by = COMPARED[found.by].lower()
    if found.p is None:
        return f"There are too few recoveries, or too few kinds, to compare places by {by}."
    verdict = "differs" if found.p < 0.05 else "does not clearly differ"
    test = chi_square(found.chi_square or 0, found.df or 0, found.p)
    return f"Where birds are recovered {verdict} by {by} ({test})."


def region_table(found: Regions) -> Table:
    columns = zip(found.columns, zip(*found.counts, strict=True), strict=True)
    counts = (Column(capital(name), each, birds) for name, each in columns)
    return Table([Column("Region", found.regions), *counts])


def month_table(found: Places) -> Table:
    months = sorted(found.by_month, key=lambda month: (month - 6) % 12)
    names = Column("Month", [calendar.month_abbr[month] for month in months])
    return Table([names, Column("Recoveries", [found.by_month[x] for x in months], birds)])


def date_summary(found: Places) -> str:
    if not found.date_models:
        return "Too few recoveries have an exact day to say what the date depends on."
    terms = found.date_models[0].terms
    verdict = listed(list(terms)) or "nothing in the export"
    return (
        f"Among the {found.dated:,} recoveries with an exact day, the best model of "
        f"the date uses {verdict}."
    )


def effect_table(found: Places) -> Table:
    def label(effect: Effect) -> str:
        plain = {"latitude": "Each degree further north", "year": "Each year"}
        return (
            plain.get(effect.term)
            or f"{capital(effect.term)}: {effect.level}, against the commonest"
        )

    rows = found.effects
    return Table(
        [
            Column("Effect", list(map(label, rows))),
            Column("Days later", [x.days for x in rows], "{:+.2f}".format),
            Column("Standard error", [x.se for x in rows], "{:.2f}".format),
        ]
    )


def date_model_table(found: Places) -> Table:
    rows = found.date_models
    return Table(
        [
            Column("Date depends on", [capital(" + ".join(x.terms) or "nothing") for x in rows]),
            Column("Parameters", [x.k for x in rows]),
            Column("AICc", [x.aicc for x in rows], "{:.1f}".format),
            Column("Behind", [x.delta for x in rows], "{:.1f}".format),
            Column("Support", [x.weight for x in rows], "{:.0%}".format),
        ]
    )
