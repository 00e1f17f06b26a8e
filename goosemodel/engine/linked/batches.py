"""Sites that are stepped together, in arrays whose last two axes are the site and the run.

A site of few runs takes less time than Python does to ask for each sum. Its figures are the same
either way, as each site keeps its own luck.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from goosemodel.engine.flock import Flock, Traits
from goosemodel.engine.orders import Order, Orders
from goosemodel.engine.season import Removal, Season
from goosemodel.engine.state import State
from goosemodel.runs.arrays import PerRun

_MOST_VALUES = 16_000
"""In one array of a batch. Larger ones would not fit the CPU's cache."""


class SiteYear(NamedTuple):
    """All that one site's year depends on.

    In the site model ``rates`` also holds ``"drift"``, the year's change in the logarithm of
    1 + the site's level. A linked site that is followed alone has ``"adults_staying"``,
    ``"young_staying"`` and the number ``"moving_in"`` there.
    """

    flock: Flock
    start: State
    rates: Mapping[str, PerRun]
    orders: Orders


def batches(sites: Sequence[SiteYear]) -> Iterator[list[SiteYear]]:
    """The sites in order, with neighbours in the list together if they take the same steps."""

    def kind(site: SiteYear) -> object:
        flock, start = site.flock, site.start
        absent = [
            x is None for x in (flock.arrival_ages, flock.capacity, start.goslings, start.luck)
        ]
        settings = flock.breeding_propensity, flock.harvest_line, flock.returning
        return absent, settings, flock.has_room

    most = max(_MOST_VALUES // sites[0].start.flock.size, 1)
    for _, group in groupby(sites, kind):
        alike = list(group)
        yield from (alike[at : at + most] for at in range(0, len(alike), most))


def together(values: Sequence[Any]) -> Any:
    """Each site's value as one, with an axis for the sites wherever they may differ."""
    first = values[0]
    if len(values) == 1:
        return first
    if isinstance(first, dict):
        return {key: together([own[key] for own in values]) for key in first}
    if isinstance(first, Flock | State | Traits | Order):
        return type(first)(**together([vars(own) for own in values]))
    if isinstance(first, str):
        return tuple(values)
    if not any(isinstance(own, np.ndarray) or own != first for own in values):
        return first
    if len({np.shape(own) for own in values}) > 1:
        values = np.broadcast_arrays(*values)
    return np.stack(np.atleast_1d(*values), axis=-2)


def apart(value: Any, sites: int) -> list[Any]:
    """The reverse of ``together``, for what was worked out from it."""
    if sites == 1:
        return [value]
    if isinstance(value, np.ndarray):
        return [value[..., at, :] for at in range(sites)]
    if isinstance(value, dict):
        each = zip(*(apart(part, sites) for part in value.values()), strict=True)
        return [dict(zip(value, own, strict=True)) for own in each]
    if isinstance(value, Season | Removal):
        return [type(value)(**own) for own in apart(vars(value), sites)]
    return [value] * sites
