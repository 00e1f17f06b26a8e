"""Bring a scenario that was saved in format 1 to format 2.

Format 1 kept two worked-out values among the inputs: ``refill_to`` repeated the population, and
``refill`` held the estimate's mean. It dated a stated trend by the adoptions, and its digest of an
estimate's inputs was another. Each step works on a scenario that has already been checked.
"""

from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any, TypeVar

from goosemodel.scenario.basis import basis_of, counts_digest, digest
from goosemodel.scenario.keys import FORMAT
from goosemodel.scenario.linked.flocks import each_flock, with_estimate, with_flocks
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.management import Changes
from goosemodel.scenario.site import SiteModel

K = TypeVar("K", bound=LinkedKeys)
_OLD_INPUTS = (
    *("preset", "population", "count_type", "goslings", "population_range", "rates", "current"),
    *("survival_correlation", "juvenile_harvest_line", "nest_reach", "refill", "refill_to"),
    *("immigrants", "immigrants_se", "capacity", "capacity_se"),
)
_OLD_ANSWERS = {"trend", "growth_rate", "room", "counted", "nests_found", "nearby"}
_OLD_LEVERS = ("nest_treatment", "cull", "adult_harvest", "juvenile_harvest")


def from_format_1(scenario: K, adopted: Sequence[LinkedKeys]) -> K:
    """The same scenario in format 2. ``adopted`` holds what each of its adoptions assumed."""
    each = []
    for flock in each_flock(scenario):
        earlier = [x for then in adopted for x in each_flock(then)]
        same = [x for x in earlier if not scenario.sites or x.name == flock.name]
        new = _with_dated_answers(_with_inputs_only(flock), same)
        if flock.estimate and flock.estimate.basis == _old_basis(flock):
            new = with_estimate(new, basis=basis_of(new))
        each.append(new)
    return with_flocks(scenario, each).model_copy(update={"format": FORMAT})


def _with_inputs_only(flock: K) -> K:
    keys: dict[str, Any] = {}
    if flock.site_model and flock.estimate:
        if flock.refill == flock.estimate.refill:
            keys["refill"] = flock.site_model.nearby or 0
        else:
            # A refill that was changed by hand took the place of the answer.
            keys["site_model"] = flock.site_model.model_copy(update={"nearby": flock.refill})
    elif flock.refill_to == flock.population and flock.count_type != "summer_total":
        keys["refill_to"] = None
    return flock.model_copy(update=keys)


def _with_dated_answers(flock: K, adopted: Sequence[LinkedKeys]) -> K:
    """A trend and the nests found are of the first adoption since which they have stood."""
    if (site := flock.site_model) is None:
        return flock

    def first_with(answer: Callable[[SiteModel], object]) -> LinkedKeys | None:
        unchanged = takewhile(
            lambda then: then.site_model and answer(then.site_model) == answer(site), adopted[::-1]
        )
        earlier = [then for then in unchanged if then.start_year != flock.start_year]
        return earlier[-1] if earlier and answer(site) is not None else None

    keys: dict[str, Any] = {}
    if then := first_with(SiteModel.stated_growth):
        keys |= {
            "trend_year": then.start_year,
            "trend_work": Changes().with_levers(then.current.named()),
        }
    if then := first_with(lambda answers: answers.nests_found):
        keys["nests_year"] = then.start_year
    return flock.model_copy(update={"site_model": site.model_copy(update=keys)})


def _old_basis(flock: LinkedKeys) -> str:
    """The digests that format 1 gave an estimate of this flock."""
    keys = flock.model_dump(mode="json", exclude={"program"})
    inputs = {key: keys[key] for key in _OLD_INPUTS}
    inputs["current"] = {k: x for k, x in keys["current"].items() if x or k in _OLD_LEVERS}
    if "relocation" in inputs["current"] or (flock.counts and flock.counts.has("relocated")):
        inputs["relocation_return"] = keys["relocation_return"]
    answers = {key: keys["site_model"][key] for key in _OLD_ANSWERS}
    return counts_digest(flock.counts) + digest(answers) + digest(inputs)
