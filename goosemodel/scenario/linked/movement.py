"""The shares of geese that move between sites, as given or from a named level of mixing."""

import numpy as np

from goosemodel.runs.arrays import Array
from goosemodel.scenario.linked.keys import LinkedKeys

MIXING = {"none": (0, 0), "little": (0.1, 0.02), "some": (0.3, 0.08), "much": (0.6, 0.25)}
"""The shares of new yearlings and of older geese that choose a site afresh each year."""


def shares_moving(scenario: LinkedKeys) -> Array:
    """The yearly shares as ``[age, from, to]``, where age 0 is new yearlings and 1 older geese.

    Geese that choose afresh pick a site in proportion to its count, and may pick their own. So
    mixing alone leaves today's counts as they are. The diagonal is 0.
    """
    place = {site.name: at for at, site in enumerate(scenario.sites)}
    draw = np.array([site.population + 1 for site in scenario.sites or (scenario,)], float)
    elsewhere = (1 - np.eye(len(draw))) * draw / draw.sum()
    shares: Array = np.multiply.outer(np.array(MIXING[scenario.mixing], float), elsewhere)
    for move in scenario.movement:
        shares[:, place[move.source], place[move.to]] = move.young, move.adults
    return shares
