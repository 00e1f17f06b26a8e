"""A solver's trials of one lever's level, kept so that none is simulated twice."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

from goosemodel.engine.model import Model, build_model
from goosemodel.planning import aims, variants
from goosemodel.planning.aims import Aim, ChanceAim
from goosemodel.planning.roots import first_met, first_met_near, scan
from goosemodel.progress import Progress, silent
from goosemodel.runs.arrays import Array
from goosemodel.runs.threads import in_threads
from goosemodel.scenario.linked.flocks import overall
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

STEP = 0.001
"""Another seed moves an answer by about this much, so finer steps would mean nothing."""
_ROUGH_RUNS, _MANY_RUNS = 2_000, 5_000
_SLOPE_OVER = 0.02
_FAR_OFF = 0.15
"""A gap between two chances that is at least 13 standard errors of a sample."""


@dataclass
class Trials:
    """The plan that ``plan_at`` gives for each level, judged by an aim."""

    scenario: Scenario
    plan_at: Callable[[float], Plan]
    aim: Aim
    _models: dict[float, Model] = field(default_factory=dict)
    _flocks: dict[Plan, tuple[Array, Array]] = field(default_factory=dict)

    @property
    def is_slow(self) -> bool:
        """Whether trials take so long that it pays to start from a rough answer.

        With few whole-bird runs, several levels close together each meet the aim where the one
        before does not. The plain search is quick there, and decides which is the answer.
        """
        return overall(self.scenario).has_whole_birds and self.scenario.runs >= _MANY_RUNS

    def model(self, level: float) -> Model:
        """The flock under the plan for that level."""
        if level not in self._models:
            self._models[level] = build_model(self.scenario, self.plan_at(level))
        return self._models[level]

    def flocks(self, model: Model) -> tuple[Array, Array]:
        """Each run's first and last flock, for any model of this scenario."""
        self._run([model])
        return self._flocks[model.plan]

    def gap(self, level: float) -> float:
        """How far that level is from the aim. It is negative where the aim is met."""
        return self.aim.gap(*self.flocks(self.model(level)))

    def is_met(self, model: Model) -> bool:
        """Whether a model of this scenario meets the aim. A sample may show that it is far off."""
        if self.is_slow and isinstance(self.aim, ChanceAim):
            sample = self._sample(self.scenario)
            easier = replace(self.aim, chance=self.aim.chance - _FAR_OFF)
            if easier.gap(*sample.flocks(build_model(sample.scenario, model.plan))) >= 0:
                return False
        return aims.gap_of(model, self.aim) < 0

    def first_met(self, ends: tuple[float, float], progress: Progress = silent) -> float | None:
        """Going from one end to the other, the first level that meets the aim, or ``None``."""
        if not self.is_slow:
            return first_met(self.gap, *ends, STEP, progress)
        rough = self._rough()
        guess = first_met(rough.gap, *ends, STEP)
        return self._near(rough, ends[1] if guess is None else guess, ends, progress)

    def closest(self, ends: tuple[float, float], progress: Progress, own: list[float]) -> float:
        """For a gap that may rise again: the first level that meets the aim, or else the nearest.

        The plan's ``own`` levels are among those tried.
        """
        if not self.is_slow:
            return scan(self.gap, *ends, STEP, progress, own)
        rough = self._rough()
        guess = scan(rough.gap, *ends, STEP, also=own)
        if rough.gap(guess) >= 0:
            nearest = min(zip(self._gaps([guess, *own]), [guess, *own], strict=True))[1]
            if self.gap(nearest) >= 0:
                return nearest
            guess = nearest
        met = self._near(rough, guess, ends, progress)
        return scan(self.gap, *ends, STEP, progress, own) if met is None else met

    def _rough(self) -> "Trials":
        """The same in fractions of a bird and on fewer runs, which takes a fiftieth of the time."""
        return self._sample(variants.continuous(self.scenario))

    def _sample(self, scenario: Scenario) -> "Trials":
        return Trials(scenario.model_copy(update={"runs": _ROUGH_RUNS}), self.plan_at, self.aim)

    def _near(
        self, rough: "Trials", guess: float, ends: tuple[float, float], progress: Progress
    ) -> float | None:
        low, high = max(guess - _SLOPE_OVER, min(ends)), min(guess + _SLOPE_OVER, max(ends))
        slope = (rough.gap(high) - rough.gap(low)) / ((high - low) or 1)
        # Whole birds need a little more or less than fractions do. A sample of them shows which.
        if slope:
            off = self._sample(self.scenario)._gaps([guess])[0] / slope
            guess = min(max(guess - off, min(ends)), max(ends))
        return first_met_near(self._gaps, guess, slope, ends, STEP, progress)

    def _gaps(self, levels: list[float]) -> list[float]:
        models = list(map(self.model, levels))
        self._run(models)
        flocks, aim = (self._flocks[model.plan] for model in models), self.aim
        if isinstance(aim, ChanceAim):
            return [aim.gap(*each, untied=True) for each in flocks]
        return [aim.gap(*each) for each in flocks]

    def _run(self, models: Iterable[Model]) -> None:
        new = {model.plan: model for model in models if model.plan not in self._flocks}
        # Linked sites already share the cores among themselves.
        is_shared = len(new) > 1 and not self.scenario.sites
        simulate = partial(aims.first_and_last, aim=self.aim)
        found = in_threads(simulate, new.values(), apart=is_shared)
        self._flocks |= zip(new, found, strict=True)
