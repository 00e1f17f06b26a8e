"""Put survival and harvest estimated from marked birds into a scenario."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import partial

from goosemodel.estimation.fitting.average import Swing
from goosemodel.estimation.fitting.rates import Rate
from goosemodel.fields import MAX_BIRDS
from goosemodel.scenario import edits
from goosemodel.scenario.edits import with_count
from goosemodel.scenario.examples import without_example
from goosemodel.scenario.linked.flocks import at_every_site
from goosemodel.scenario.management import Changes
from goosemodel.scenario.presets import PRESETS
from goosemodel.scenario.schema import Scenario

_APRIL = 4


@dataclass(frozen=True)
class SurvivalEstimate:
    """One age's survival with every cause of death in it, and the harvest and cull meanwhile."""

    age: str
    """ "adult" or "juvenile"."""
    survival: float
    se: float
    swing: Swing | None
    harvest: float
    harvest_se: float | None
    """``None`` for a harvest that the user gave."""
    cull: float
    years: float
    """How many the survival is an average of."""

    @property
    def spared(self) -> float:
        """The share of birds that the harvest and cull left."""
        return (1 - self.harvest) * (1 - self.cull)


def is_usable(rate: Rate | None) -> bool:
    """Whether a fitted rate has a standard error, and no flag against it."""
    return rate is not None and rate.se is not None and rate.flag is None


def own_swing(scenario: Scenario, found: SurvivalEstimate) -> float | None:
    """The estimated swing, if the data rule out either none at all or the preset's."""
    assumed = PRESETS[scenario.preset].assumed_sd(f"{found.age}_survival", found.survival)
    known = found.swing and (found.swing.low > 0 or found.swing.high < assumed)
    return found.swing.estimate if found.swing and known else None


def doubt(scenario: Scenario, found: SurvivalEstimate) -> float:
    """The standard error of the long-run survival, which is more than the study's own.

    Its few years may have been good or bad ones, and an error in the harvest is one in the survival
    that is left when that is backed out.
    """
    swing = own_swing(scenario, found)
    if swing is None:
        swing = PRESETS[scenario.preset].assumed_sd(f"{found.age}_survival", found.survival)
    harvest = found.survival * (found.harvest_se or 0) / max(1 - found.harvest, 1e-9)
    return math.hypot(found.se, swing / math.sqrt(max(found.years, 1)), harvest)


def as_flock(month: int, survival: float) -> tuple[str, float]:
    """What kind of count a population size in that month is, and the factor that makes it one.

    A size from September to February is carried to April at the yearly ``survival``.
    """
    if 3 <= month <= 8:
        return "spring" if month <= 5 else "summer_total", 1
    return "spring", survival ** ((_APRIL - month) % 12 / 12)


def with_size(
    scenario: Scenario, size: float, low: float, high: float, source: str, kind: str = "spring"
) -> Scenario:
    """The scenario with an estimate and its 95% interval as its count, of that ``kind``."""
    size, low, high = (min(round(x), MAX_BIRDS) for x in (size, low, high))
    scenario = without_example(scenario).replace(model="full", population_range=None, goslings=None)
    scenario = with_count(scenario, size, kind).replace(population_range=[low, high])
    return edits.with_sources(scenario, {"population": size}, source)


def with_estimates(
    scenario: Scenario,
    estimates: Sequence[SurvivalEstimate],
    source: str,
    kept: Container[str] = (),
) -> Scenario:
    """The scenario with these survivals and their doubt, at every site.

    The harvest and cull that are backed out of a survival become management so far, or the forecast
    would leave out deaths that the study saw. The levers in ``kept`` stay as they are.
    """
    change = partial(_with_estimates, estimates=estimates, source=source, kept=kept)
    changed = at_every_site(scenario, change)
    return changed.replace(sites=changed.sites)


def _with_estimates(
    scenario: Scenario, estimates: Sequence[SurvivalEstimate], source: str, kept: Container[str]
) -> Scenario:
    for found in sorted(estimates, key=lambda each: each.age):
        name, mean = f"{found.age}_survival", round(found.survival, 4)
        includes = {"harvest": round(found.harvest, 4), "cull": round(found.cull, 4)}
        scenario = edits.with_entry(scenario, "rates", name, {"mean": mean, "includes": includes})

        rate = getattr(scenario.rates, name)
        room, swing = max(mean * (rate.spared - mean), 0), own_swing(scenario, found)
        sd = rate.sd if swing is None else min(round(swing, 4), math.sqrt(room / 2))
        se = min(round(doubt(scenario, found), 4), 0.95 * math.sqrt(max(room - sd**2, 0)))
        whole = {"mean": mean, "sd": sd, "se": se, "includes": includes}
        scenario = edits.with_entry(scenario, "rates", name, whole)
        assumed = " The swing is assumed, in proportion to the preset's." if swing is None else ""
        scenario = edits.with_sources(scenario, {name: mean}, source + assumed)

        lever, level = f"{found.age}_harvest", includes["harvest"]
        shares = {lever: level, "cull": includes["cull"]}
        done = Changes.model_validate({key: x for key, x in shares.items() if key not in kept})
        scenario = scenario.replace(current=scenario.current.changed_by(done))
        if found.harvest_se is not None:
            error = f" Its standard error, {found.harvest_se:.2%}, is in the survival's doubt."
            scenario = edits.with_sources(scenario, {lever: level}, source + error)
    link = scenario.doubt_link
    stale = link and {link.first, link.second} & {f"{x.age}_survival" for x in estimates}
    return scenario.replace(doubt_link=None) if stale else scenario
