"""What the site model believes of a site before any count. docs/site-model.md gives the reasons.

The figures are few and round on purpose: they must hold for sites that they were not tried on.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from goosemodel.engine import distributions
from goosemodel.engine.flock import Traits
from goosemodel.runs.arrays import Array
from goosemodel.scenario.presets import PRESETS
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import SiteModel

_POND, _REGION = 500, 50_000
"""Geese. Between these two sizes, the drift and the pull go from a pond's to a whole region's."""
_DRIFT = (0.12, 0.06)
_MEAN_PULL = (0.3, 0.15)
_NO_PULL = 0.15
"""The chance that a site has none."""
_PULLS_ALIKE = 0.7
"""The correlation between the pulls from below and from above."""
_SWING_SD, _WIDEST_SWING = 0.4, 1.5
_FULL_SITE_PULL = 0.5
_DOUBT_ABOUT_NEARBY = 0.1
_FEWER_YOUNG_THAN_URBAN = -0.3
"""The log of the usual factor on the young where goslings survive as in the urban preset."""
_URBAN, _RURAL = (PRESETS[x].rates["gosling_survival"].mean for x in ("nj-urban", "nj-rural"))
_NESTING_SD, _BROOD_SD, _MORTALITY_SD = 0.25, 0.2, 0.2
_COUNT_ERROR = {"unknown": (0.2, 0.7), "fully": (0.1, 0.5), "once": (0.35, 0.5)}
"""The usual scale of a count's error, and the doubt about that scale's logarithm."""
LEVEL_SD, GIVEN_LEVEL_SD = 0.3, 0.15
TRAITS = 7
"""How many normal scores make one run's traits."""


@dataclass(frozen=True)
class Priors:
    """The beliefs about one site, which follow its size, its rates and the user's answers."""

    site: SiteModel
    nearby: float | None
    drift: float
    mean_pull: float
    young: float
    """The logarithm of the usual factor on the young raised."""
    brood_sd: float
    mortality_sd: float
    """The assumed doubts. A standard error of the user's own takes the place of either."""
    count_error: tuple[float, float]
    averages: Mapping[str, float]

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        site: SiteModel,
        nearby: float | None,
        size: float,
        *,
        has_errors: bool,
    ) -> Self:
        """For a flock of about ``size``, whose counts may come with their own standard errors."""
        rates = scenario.rates
        scale = np.log(max(size, 1)), np.log([_POND, _REGION])
        counted = site.counted
        if has_errors or (counted == "unknown" and scenario.count_type != "spring"):
            counted = "fully"
        return cls(
            site,
            nearby,
            drift=round(float(np.interp(*scale, _DRIFT)), 3),
            mean_pull=float(np.interp(*scale, _MEAN_PULL)),
            young=_fewer_young(rates.gosling_survival.mean),
            brood_sd=0 if rates.gosling_survival.se else _BROOD_SD,
            mortality_sd=0 if rates.adult_survival.se else _MORTALITY_SD,
            count_error=_COUNT_ERROR[counted],
            averages=scenario.rates.averages(),
        )

    def traits(self, scores: Array) -> Traits:
        """Each run's traits, from standard normal ``scores`` as ``[trait, run]``."""
        refill, crowding, nesting, brood, mortality, swing, count_error = scores
        if self.site.room == "unknown":
            linked = _PULLS_ALIKE * refill + np.sqrt(1 - _PULLS_ALIKE**2) * crowding
            crowding = _pull(linked, self.mean_pull)
        else:
            crowding = _near(crowding, 0 if self.site.room == "yes" else _FULL_SITE_PULL)
        nearby = self.nearby
        return Traits(
            refill=_pull(refill, self.mean_pull) if nearby is None else _near(refill, nearby),
            crowding=crowding,
            nesting=np.exp(self.young / 2 + _NESTING_SD * nesting),
            brood=np.exp(self.young / 2 + self.brood_sd * brood),
            mortality=np.exp(self.mortality_sd * mortality),
            swing=np.exp(_SWING_SD * swing).clip(max=_WIDEST_SWING),
            count_error=self.count_error[0] * np.exp(self.count_error[1] * count_error),
            averages=self.averages,
        )


def _fewer_young(gosling_survival: float) -> float:
    """The urban preset's gosling survival is high for a real site, and is corrected for that.

    The correction fades as the rate departs from the preset's, and is gone at the rural one. So a
    small edit makes a small difference, and a higher survival always gives more young.
    """
    departure = abs(np.log(max(gosling_survival, 1e-9) / _URBAN) / np.log(_RURAL / _URBAN))
    return _FEWER_YOUNG_THAN_URBAN * max(1 - float(departure), 0)


def _pull(scores: Array, mean: float) -> Array:
    """A share with that mean, which is 0 or else Beta(1, b): mostly small, but up to 1."""
    above, mean = np.minimum(ndtr(-scores) / (1 - _NO_PULL), 1), mean / (1 - _NO_PULL)
    return np.asarray(1 - above ** (mean / (1 - mean)))


def _near(scores: Array, mean: float) -> Array:
    return distributions.beta(scores, mean, min(_DOUBT_ABOUT_NEARBY, mean / 2, (1 - mean) / 2))
