"""Each site as a scenario of one flock, the way back, and the geese that move between them."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from goosemodel.runs.arrays import Array
from goosemodel.scenario.keys import Keys
from goosemodel.scenario.levels import NONE, Schedule, scaled
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.linked.keys import (
    IN_PARTS,
    INHERITED,
    NEVER_INHERITED,
    LinkedKeys,
    Site,
    SitePrices,
    SiteRates,
)
from goosemodel.scenario.management import Changes
from goosemodel.scenario.site import SiteModel

K = TypeVar("K", bound=LinkedKeys)

_ALONE: dict[str, Any] = {
    **{key: Keys.model_fields[key].default for key in NEVER_INHERITED},
    **{"sites": (), "movement": (), "mixing": "none", "plans": (), "showing": None},
}
MIXING = {"none": (0, 0), "little": (0.1, 0.02), "some": (0.3, 0.08), "much": (0.6, 0.25)}
"""The shares of new yearlings and of older geese that choose a site afresh each year."""


def flocks(scenario: K) -> tuple[K, ...]:
    """Each site with what it takes from the top level, as a scenario with no sites and no plans."""
    alone = scenario.model_copy(update=_ALONE)
    if "program" in type(scenario).model_fields:
        alone = alone.model_copy(update={"program": None})
    so_far = shared_out(scenario, scenario.current.named(), [x.current for x in scenario.sites])
    return tuple(map(_flock, [alone] * len(so_far), scenario.sites, so_far))


def each_flock(scenario: K) -> tuple[K, ...]:
    """The sites' flocks, or the scenario itself if it has no sites."""
    return flocks(scenario) if scenario.sites else (scenario,)


def is_with_goslings(scenario: LinkedKeys) -> bool:
    """Whether the count includes goslings: of linked sites, whether every one's does."""
    kinds = {site.given().get("count_type", scenario.count_type) for site in scenario.sites}
    return (kinds or {scenario.count_type}) == {"summer_total"}


def shared_out(
    scenario: LinkedKeys, levers: dict[str, Schedule], own: Sequence[Changes]
) -> list[dict[str, Schedule]]:
    """For each site, those of ``levers`` that it allows and that are not among its ``own``.

    A number of nests or birds is a total. Here it is divided by the sites' counts, which serves
    for their starting ages; the engine divides it afresh in every year of every run.
    """
    found: list[dict[str, Schedule]] = [{} for _ in scenario.sites]
    for name, schedule in levers.items():
        taking = {
            at: site.population + 1e-9
            for at, site in enumerate(scenario.sites)
            if allows(site, name) and not own[at].of(name)
        }
        for at, size in taking.items():
            found[at][name] = scaled(schedule, size / sum(taking.values()))
    return found


def allows(site: Site, lever: str) -> bool:
    """Whether a plan may use a lever at a site. Hunting is not the program's to rule out."""
    return lever in site.methods or lever not in PAID_LEVERS


def _flock(alone: K, site: Site, so_far: dict[str, Schedule]) -> K:
    keys = {key: x for key, x in site.given().items() if key not in (*IN_PARTS, "methods")}
    prices = site.costs.given()
    placeholders = tuple(key for key in alone.costs.placeholders if key not in prices)
    stopped = {name: NONE for name in PAID_LEVERS if alone.current.of(name)}
    current = alone.current.with_levers(stopped | so_far)
    answers = alone.site_model and alone.site_model.model_copy(update=site.site_model.given())
    return alone.model_copy(
        update=keys
        | {
            "rates": alone.rates.model_copy(update=site.rates.given()),
            "costs": alone.costs.model_copy(update=prices | {"placeholders": placeholders}),
            "current": current.changed_by(site.current),
            "site_model": answers,
        }
    )


def with_flocks(scenario: K, changed: Sequence[K]) -> K:
    """An unchecked copy whose sites hold whatever was changed in ``each_flock``."""
    if not scenario.sites:
        return changed[0]
    sites = tuple(map(_holding, scenario.sites, flocks(scenario), changed))
    return scenario.model_copy(
        update={"sites": sites, "population": sum(site.population for site in sites)}
    )


def at_every_site(scenario: K, change: Callable[[K], K]) -> K:
    """Make an unchecked change to a flock, or to the top level and to each site's flock."""
    if not scenario.sites:
        return change(scenario)
    return with_flocks(change(scenario), [change(flock) for flock in flocks(scenario)])


def everywhere(scenario: K, **keys: Any) -> K:
    """An unchecked copy with these keys at the top level, and no site with its own."""
    sites = tuple(without(site, *keys) for site in scenario.sites)
    return scenario.model_copy(update=keys | {"sites": sites})


def with_mean_refill(flock: K, refill: float) -> K:
    """An unchecked copy of one flock whose runs have that refill on average, for a what-if."""
    if flock.site_model is None:
        return flock.model_copy(update={"refill": refill, "refill_se": 0})
    return (
        with_estimate(flock, **dict(flock.estimate.with_refill(refill)))
        if flock.estimate
        else flock
    )


def with_estimate(flock: K, **keys: Any) -> K:
    """An unchecked copy of one flock with these keys of its estimate changed, if it has one."""
    if flock.site_model is None or flock.estimate is None:
        return flock
    estimate = flock.estimate.model_copy(update=keys)
    site = flock.site_model.model_copy(update={"estimate": estimate})
    return flock.model_copy(update={"site_model": site})


def without(site: Site, *keys: str) -> Site:
    """The site without its own values of these keys."""
    return Site.model_construct(**{k: x for k, x in site.given().items() if k not in keys})


def _holding(site: Site, before: LinkedKeys, after: LinkedKeys) -> Site:
    def differing(old: Any, new: Any, keys: Any) -> dict[str, Any]:
        return {key: getattr(new, key) for key in keys if getattr(new, key) != getattr(old, key)}

    keys = differing(before, after, ("population", *INHERITED, *NEVER_INHERITED))
    if rates := differing(before.rates, after.rates, SiteRates.model_fields):
        keys["rates"] = site.rates.model_copy(update=rates)
    if levers := differing(before.current, after.current, Changes.model_fields):
        keys["current"] = site.current.with_levers(levers)
    if prices := differing(before.costs, after.costs, SitePrices.model_fields):
        keys["costs"] = site.costs.model_copy(update=prices)
    if after.site_model and (
        own := differing(before.site_model, after.site_model, SiteModel.model_fields)
    ):
        keys["site_model"] = site.site_model.model_copy(update=own)
    return site.model_copy(update=keys)


def overall(scenario: K) -> K:
    """A copy whose top level speaks for all the sites, for wording only.

    It has their mean refill, and their newcomers together.
    """
    each = each_flock(scenario)
    weights = [flock.population + 1 for flock in each]
    refill = sum(x.mean_refill * weight for x, weight in zip(each, weights, strict=True)) / sum(
        weights
    )
    return scenario.model_copy(
        update={
            "refill": round(refill, 2 if scenario.sites else 10),
            "immigrants": round(sum(flock.immigrants for flock in each), 6),
            "nest_reach": max(flock.nest_reach for flock in each),
            "whole_birds": any(flock.has_whole_birds for flock in each),
        }
    )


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
