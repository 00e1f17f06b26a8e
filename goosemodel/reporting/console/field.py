"""What the commands on bands and collars print."""

from goosemodel.estimation.bands.result import Recoveries
from goosemodel.estimation.collars.result import Sightings
from goosemodel.reporting.console.layout import columns, labelled, model_sections, page, pairs, wrap
from goosemodel.reporting.field import bands, collars, places


def recoveries_text(result: Recoveries) -> str:
    """Write the survival and harvest rates from bands, and whatever else the tables gave."""
    sections = [
        wrap(bands.headline(result)),
        pairs(labelled(bands.key_figures(result))),
        *model_sections(result),
    ]
    for rows, heading in ((result.survival, "Survival"), (result.harvest_rate, "Harvest rate")):
        if rows:
            sections.append(columns(bands.rate_table(rows, heading)))
    if result.rewards:
        sections.append(wrap(bands.rewards_summary(result.rewards)))
    if result.harvest_by_country:
        sections += [wrap(bands.country_summary(result)), columns(bands.country_table(result))]
    if bands.abundances(result):
        sections.append(wrap(bands.abundance_summary(result)))
        sections.append(columns(bands.abundance_table(result)))
    if located := result.where_and_when:
        sections += [wrap(places.headline(located)), wrap(places.date_summary(located))]
        sections += [wrap(places.region_summary(each)) for each in located.regions]
    return page(None, result, *sections)


def sightings_text(result: Sightings) -> str:
    """Write the survival and sighting rates from collars, and whatever else the tables gave."""
    sections = [
        wrap(collars.headline(result)),
        pairs(labelled(collars.key_figures(result))),
        *model_sections(result),
        wrap(collars.contrast_summary(result)),
        wrap(collars.survival_summary(result)),
        columns(collars.survival_table(result)),
        columns(collars.sighting_table(result)),
    ]
    if result.sighting_contrasts:
        sections.append(wrap(collars.sighting_contrast_summary(result)))
        sections.append(columns(collars.sighting_contrast_table(result)))
    if result.retention:
        sections.append(columns(collars.retention_table(result)))
    if result.abundance:
        sections.append(columns(collars.abundance_table(result)))
    if result.subflocks:
        sections.append(wrap(collars.subflock_summary(result.subflocks)))
    if result.associations:
        sections.append(wrap(collars.association_summary(result.associations)))
    return page(None, result, *sections)
