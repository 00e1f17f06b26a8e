"""Tables of sites, which have a row for each place: its count, its kind and what it allows."""

from goosemodel.tables.sites.either import is_counts_by_site
from goosemodel.tables.sites.reading import SitesRead, read_sites

__all__ = ["SitesRead", "is_counts_by_site", "read_sites"]
