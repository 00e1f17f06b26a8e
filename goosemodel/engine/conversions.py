"""Turn a lever's level from one unit into another, for a flock in an average year."""

from dataclasses import dataclass, replace

from goosemodel.engine.draws import average_weather
from goosemodel.engine.model import Model
from goosemodel.engine.projection import project
from goosemodel.engine.season import Season
from goosemodel.engine.start import first_goslings
from goosemodel.fields import MAX_BIRDS
from goosemodel.scenario.levels import Count, Eggs, Level, RoundUp, Share
from goosemodel.scenario.management import Levers


@dataclass(frozen=True)
class Equivalent:
    """One level in every unit."""

    available: float
    """The nests or birds there are."""
    count: float
    """How many the level asks for, which may be more."""
    share: float
    clutch_size: float
    adults: float
    """Of ``count``, for a cull."""

    def as_level(self, kind: type[Level]) -> Level:
        """Rounded, as a person would give it."""
        if kind is Share:
            return Share(rate=round(self.share, 3))
        if kind is Eggs:
            return Eggs(eggs=_rounded(self.count * self.clutch_size))
        if kind is RoundUp:
            return RoundUp(
                adults=_rounded(self.adults), goslings=_rounded(self.count - self.adults)
            )
        return Count(count=_rounded(self.count))


def first_season(model: Model, levers: Levers, *, at_objective: bool = False) -> Season:
    """The first year at mean rates under ``levers``, from the starting flock or the objective."""
    scenario = model.scenario.model_copy(update={"whole_birds": False, "population_range": None})
    start, goslings = model.start, first_goslings(scenario, levers, model.start)
    if at_objective and model.goal:
        start, goslings = replace(start, size=model.goal.target), None
    plain = replace(
        model,
        scenario=scenario,
        levers=levers,
        maintenance=None,
        start=start,
        first_goslings=goslings,
    )
    return next(project(plain, average_weather(scenario))).season


def equivalent(name: str, level: Level, season: Season, clutch_size: float) -> Equivalent:
    available = season.of(name).available.item()
    match level:
        case Share():
            count = level.rate * available
        case Count():
            count = level.count
        case Eggs():
            count = level.eggs / clutch_size if clutch_size > 1e-9 else 0
        case RoundUp():
            count = level.adults + level.goslings
    share = level.rate if isinstance(level, Share) else count / (max(available, count) or 1)
    grown = season.spring.item() / (season.summer.item() or 1)
    adults = level.adults if isinstance(level, RoundUp) else count * grown
    return Equivalent(available, count, share, clutch_size, adults)


def _rounded(count: float) -> int:
    return min(max(round(count), 0), MAX_BIRDS)
