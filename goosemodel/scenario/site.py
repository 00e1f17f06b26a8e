"""The site model's part of a scenario: what the user knows of the site, and what was estimated."""

from math import comb
from typing import Annotated, Self

from pydantic import model_validator

from goosemodel.fields import MAX_YEARS, Number, Record, Text, at_most, birds, share
from goosemodel.scenario import parameters as p
from goosemodel.scenario.management import Changes

SCORES = (-3, -2, -1, 0, 1, 2, 3)
"""Each unknown is stored as its quantiles at these standard normal scores."""
UNKNOWN = "unknown"
ENOUGH_FOR_A_TREND = 3
"""With this many counts, they speak for the trend in place of the user."""

_TRENDS = {"growing": (1.1, 0.04), "steady": (1.0, 0.02), "shrinking": (0.92, 0.04)}
_KNOWN_GROWTH_SD = 0.015
_ASKED = p.SITE_ANSWERS
_ESTIMATED = "Estimated value", "Worked out from the inputs."
_SEVEN = at_most(len(SCORES), "quantiles")
_Birds = Annotated[tuple[Annotated[float, birds(*_ESTIMATED)], ...], _SEVEN]
_Shares = Annotated[tuple[Annotated[float, share(*_ESTIMATED)], ...], _SEVEN]
_Factors = Annotated[tuple[Annotated[float, Number(*_ESTIMATED, "", 0, 10)], ...], _SEVEN]


class Unknowns(Record):
    """The quantiles of all that is in doubt about a site, in the spring of its last count."""

    flock: _Birds
    level: _Birds
    """The spring flock that the site is drawn towards."""
    refill: _Shares
    """The share of a shortfall below the level that moves in each year."""
    crowding: _Shares
    """The share of an excess above the level that leaves each year."""
    nesting: _Factors
    brood: _Factors
    mortality: _Factors
    """Factors on the scenario's nests, goslings from a nest, and natural deaths of adults."""
    swing: _Factors
    """The factor on the level's drift, and on each rate's departure from its average."""
    count_error: _Factors
    """The scale of a count's error, in its logarithm."""

    @model_validator(mode="after")
    def _seven_in_order(self) -> Self:
        for name, quantiles in self:
            if len(quantiles) != len(SCORES) or list(quantiles) != sorted(quantiles):
                raise ValueError(f'"{name}" needs seven values, lowest first. Remove the estimate.')
        return self

    def medians(self) -> dict[str, float]:
        """The middle value of each unknown, by its name."""
        return {name: quantiles[SCORES.index(0)] for name, quantiles in self}


UNKNOWNS = tuple(Unknowns.model_fields)
_PAIRS = comb(len(UNKNOWNS), 2)


class Estimate(Record):
    """All that is worked out from the inputs. A forecast draws from it, and filters nothing."""

    basis: Annotated[str, Text("Basis", "A digest of all that the estimate rests on.", 40)]
    population: Annotated[float, p.POPULATION]
    """The last count."""
    refill: Annotated[float, p.REFILL]
    """The mean of the runs."""
    counts: Annotated[int, Number(*_ESTIMATED, "", 1, 200, whole=True)]
    """How many it rests on."""
    drift: Annotated[float, share(*_ESTIMATED)]
    """The standard deviation of a year's change in the level's logarithm."""
    quantiles: Unknowns
    correlations: Annotated[
        tuple[Annotated[float, p.DOUBT_CORRELATION], ...], at_most(_PAIRS, "correlations")
    ]
    """Between the unknowns' normal scores: the first with each later one, then the second..."""
    done: Annotated[tuple[Changes, ...], at_most(MAX_YEARS + 1, "years")] = ()
    """The work that the counts record for the forecast's first years, which no plan can alter."""
    recent: Changes = Changes()
    """The work and hunting that the counts record, as the average of their last years."""
    links: Annotated[str, Text("Links", "For a linked site, a digest of the others.", 40)] = ""

    @model_validator(mode="after")
    def _every_pair(self) -> Self:
        if len(self.correlations) != _PAIRS:
            raise ValueError(f'"correlations" needs {_PAIRS} values. Remove the estimate.')
        return self

    def with_refill(self, mean: float) -> Self:
        """With every run's refill moved towards 0 or 1, so that they have this mean."""
        was, shares = self.refill, self.quantiles.refill
        if mean < was:
            shares = tuple(x * mean / was for x in shares)
        elif mean > was:
            shares = tuple(1 - (1 - x) * (1 - mean) / (1 - was) for x in shares)
        quantiles = self.quantiles.model_copy(update={"refill": shares})
        return self.model_copy(update={"refill": mean, "quantiles": quantiles})


class SiteModel(Record):
    """The user's answers about the site, and the estimate that they lead to with the counts."""

    trend: Annotated[str, _ASKED["trend"]] = UNKNOWN
    growth_rate: Annotated[float, _ASKED["growth_rate"]] | None = None
    room: Annotated[str, _ASKED["room"]] = UNKNOWN
    counted: Annotated[str, _ASKED["counted"]] = UNKNOWN
    nests_found: Annotated[float, _ASKED["nests_found"]] | None = None
    nearby: Annotated[float, _ASKED["nearby"]] | None = None
    trend_year: Annotated[int, _ASKED["trend_year"]] | None = None
    trend_work: Changes | None = None
    """``current`` as it was given in ``trend_year``."""
    nests_year: Annotated[int, _ASKED["nests_year"]] | None = None
    plans_from: Annotated[int, _ASKED["plans_from"]] | None = None
    estimate: Estimate | None = None

    def stated_growth(self) -> tuple[float, float] | None:
        """The growth rate that the user's answers come to, and the doubt about its logarithm."""
        if self.growth_rate is not None:
            return self.growth_rate, _KNOWN_GROWTH_SD
        return _TRENDS.get(self.trend)
