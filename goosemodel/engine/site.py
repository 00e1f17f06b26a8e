"""The place that the flock lives in: who moves in, and how many it holds."""

from dataclasses import dataclass

from goosemodel.engine import distributions
from goosemodel.engine.draws import Weather
from goosemodel.engine.model import Model
from goosemodel.runs.arrays import Values


@dataclass(frozen=True)
class Site:
    """A value that is in doubt has one draw for each run."""

    immigrants: Values
    refill: Values
    refill_to: Values
    capacity: Values
    """``None`` for no limit."""


def draw_site(model: Model, weather: Weather) -> Site:
    scenario = model.scenario

    def drawn(name: str) -> Values:
        mean, doubt = getattr(scenario, name), getattr(scenario, f"{name}_se")
        if weather.average or not mean or not doubt:
            return mean
        scores = weather.doubt(name, scenario.doubt_link)
        if name != "refill":
            return distributions.lognormal(scores, mean, doubt)
        return distributions.beta(scores, mean, doubt)

    return Site(drawn("immigrants"), drawn("refill"), model.refill_to, drawn("capacity"))
