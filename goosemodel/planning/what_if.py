"""Questions from the floor: a plan and an assumption tried beside the saved ones."""

from dataclasses import dataclass

from goosemodel.planning import variants
from goosemodel.scenario.levels import Count, Share
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Questions:
    """``None`` leaves a lever as it is today, and the refill as it was saved."""

    nests: float | None = None
    """The share treated each year."""
    birds: float | None = None
    """The number killed in a round-up each year."""
    refill: float | None = None

    @property
    def has_plan(self) -> bool:
        return self.nests is not None or self.birds is not None


def asked(scenario: Scenario, questions: Questions) -> Scenario:
    """A copy that may hold a seventh plan, for showing and never for saving."""
    if questions.refill is not None:
        certain = {"refill": questions.refill, "refill_se": 0}
        scenario = variants.full_model(scenario).model_copy(update=certain)
    if not questions.has_plan:
        return scenario
    name = "What if"
    while name in (plan.name for plan in scenario.plans):
        name += "?"
    plan = Plan(
        name=name,
        nest_treatment=None if questions.nests is None else (Share(rate=questions.nests),),
        cull=None if questions.birds is None else (Count(count=questions.birds),),
    )
    return scenario.model_copy(update={"plans": (*scenario.plans, plan)})
