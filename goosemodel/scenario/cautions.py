"""Warnings about input that is possible but odd. None of these stops a forecast."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from goosemodel.errors import quoted
from goosemodel.fields import Number
from goosemodel.grammar import first_few, listed
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import Share, is_none, is_unused
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.linked.flocks import allows, each_flock, shares_moving
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.management import Changes, Management, Plan
from goosemodel.scenario.presets import PRESETS
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.spread import largest_variance

FEW_RUNS = 1_000
LONG_HORIZON = 30
FAR_ABOVE = 4
LOCAL_FLOCK = 5_000
"""A flock smaller than this belongs to a park or a town, and almost surely has neighbours."""
_MOST_NAMED = 4


def cautions(
    scenario: Scenario, management: Management, size: float, subject: str, is_linked: bool = False
) -> tuple[str, ...]:
    """A sentence for each oddity, where the spring flock starts at ``size``.

    ``subject`` is what the sentences call the result, such as "this forecast".
    """
    return (
        *_about_the_site(scenario, size, subject, is_linked),
        *_about_the_objective(scenario, size),
        *_about_rates(scenario),
        *_about_levers(management),
        *_about_habitat(scenario, management),
        *_about_settings(scenario),
    )


def _about_the_site(
    scenario: Scenario, size: float, subject: str, is_linked: bool
) -> Iterator[str]:
    if scenario.mean_refill and size and (scenario.refill_to or 0) > FAR_ABOVE * size:
        yield (
            f"Neighbours refill the site towards {scenario.refill_to:,.0f} geese, far above the "
            f"{size:,.0f} there now. Check the flock before control began."
        )
    if 0 < size < LOCAL_FLOCK and not (scenario.mean_refill or scenario.immigrants):
        closed = "This small flock is treated as closed: no geese ever move in"
        if is_linked:
            closed = "No geese are taken to move in from outside the listed sites"
        yield (
            f"{closed}. If other geese live nearby, they will take the place of birds removed, and "
            f"{subject} is too hopeful."
        )
    if 0 < size < p.SMALL_FLOCK and not scenario.has_whole_birds:
        yield (
            f"Whole birds are off for a flock under {p.SMALL_FLOCK}, so the ranges leave out the "
            "luck of single births and deaths, and are too narrow."
        )
    if scenario.goslings and scenario.goslings > 3 * size:
        yield "There are more than three goslings for each adult, which is unusual. Check both."
    if scenario.capacity is not None and scenario.capacity < size:
        yield (
            "The flock is already above the site's capacity, so no young bird or newcomer stays "
            "until it falls. Check the capacity."
        )


def _about_the_objective(scenario: Scenario, size: float) -> Iterator[str]:
    objective = scenario.objective
    is_total = scenario.count_type == "summer_total"
    if (
        is_total
        and not scenario.is_recovery
        and objective is not None
        and size < objective <= scenario.population
    ):
        yield (
            f"The objective of {objective:,.0f} counts adults only, and the "
            f"{scenario.population:,.0f} geese counted include goslings. With about {size:,.0f} "
            "adults the flock is already below it, so the goal is to stay at or below it. If you "
            "meant a total with goslings, give a lower objective."
        )


def _unusual(field: Number, value: float) -> Iterator[str]:
    if field.usual and not field.usual[0] <= value <= field.usual[1]:
        low, high = map(field.show, field.usual)
        slip = field.percent and field.usual[0] <= value * 100 <= field.usual[1]
        advice = f"Did you mean {field.show(value * 100)}?" if slip else "Check it."
        yield (
            f"{field.label} of {field.show(value)} is unusual for resident geese (we expect "
            f"{low} to {high}). {advice}"
        )


def _about_rates(scenario: Scenario) -> Iterator[str]:
    preset = PRESETS[scenario.preset]
    for name, rate in scenario.rates.natural().items():
        field = p.RATES[name]
        yield from _unusual(field, rate.mean)
        if not field.percent or not rate.sd:
            continue
        half = largest_variance(rate.mean) / 2
        if math.isclose(rate.sd**2, half) and math.isclose(
            rate.sd, preset.assumed_sd(name, rate.mean)
        ):
            yield (
                f"{field.label} is too close to 100% to keep the preset's spread, so its yearly "
                f"swing is held to {rate.sd * 100:.3g} points (half the largest possible variance)."
            )
        elif rate.sd**2 > half:
            yield (
                f"{field.label} has so large a yearly swing that most years come out near 0 or "
                "100%. Check that it is a standard deviation."
            )
    breeding = scenario.rates.breeding_propensity
    if not any(breeding):
        yield "Breeding propensity is 0 at every age, so no goose ever nests."
    elif any(older < younger for younger, older in pairwise(breeding)):
        yield "Breeding propensity falls with age here, where it usually rises. Check the order."
    elif breeding[0] > 0.5:
        yield "Breeding propensity has most one-year-olds nesting, which few do. Check it."


def _about_levers(management: Management) -> Iterator[str]:
    for name, schedule in management.named().items():
        highest = max((level.rate for level in schedule if isinstance(level, Share)), default=0)
        yield from _unusual(LEVERS[name].field, highest)


def idle_methods(scenario: Scenario, plan: Plan) -> Iterator[str]:
    """The warnings that a method in a plan does less than its description suggests."""
    if scenario.sites:
        yield from allowed_nowhere(scenario, plan)
    levers = scenario.so_far.changed_by(plan)
    yield from gathered({x.name: list(_about_habitat(x, levers)) for x in each_flock(scenario)})


def _about_habitat(scenario: Scenario, management: Management) -> Iterator[str]:
    """Say where a habitat change has little or nothing to act on."""
    if is_unused(management.of("habitat")):
        return
    site = scenario.site_model
    if not (site or scenario.mean_refill or scenario.capacity is not None):
        yield (
            "Habitat change does nothing here: it lowers the site's capacity and the flock that "
            "neighbours refill it to, and this site has neither. Give one of them."
        )
    elif site is None or site.room == "yes":
        yield (
            "Habitat change drives no goose off this site: it only leaves less room for newcomers, "
            "and for young birds if there is a capacity."
        )


def _about_settings(scenario: Scenario) -> Iterator[str]:
    if scenario.survival_correlation < 0 and scenario.model == "full":
        yield (
            "A negative link between the survivals makes good years for adults bad years for "
            "young birds, which is unusual. Check its sign."
        )
    if scenario.runs < FEW_RUNS:
        yield (
            f"With fewer than {FEW_RUNS:,} simulated futures, ranges and chances are rough. Use "
            "more before deciding anything."
        )
    if scenario.horizon > LONG_HORIZON:
        yield (
            f"The model assumes that today's rates hold for all {scenario.horizon} years. Read the "
            "later years as a direction, not as a count."
        )


def gathered(by_site: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Each sentence once, after the names of the sites that it is about, unless that is all."""
    for text in dict.fromkeys(text for texts in by_site.values() for text in texts):
        names = [name for name, texts in by_site.items() if text in texts]
        if len(names) == len(by_site):
            yield text
        elif len(names) > _MOST_NAMED:
            rest = f" and {len(names) - _MOST_NAMED} more"
            yield f"{first_few(names, _MOST_NAMED, rest)}: {text}"
        else:
            yield f"{listed(names)}: {text}"


def about_the_links(scenario: LinkedKeys, plan: Plan) -> Iterator[str]:
    """Warn of work where it is not allowed, and of an empty site that nothing can fill."""
    if not scenario.sites:
        return
    level, inheriting = (
        scenario.refill_to,
        sum("refill_to" not in x.given() for x in scenario.sites),
    )
    if level and level >= scenario.population and inheriting > 1:
        yield (
            f"Each of {inheriting} sites is drawn towards {level:,.0f} geese, the top level's "
            '"refill_to". If that is the total, remove it, or give each site its own.'
        )
    yield from allowed_nowhere(scenario, plan)
    receives = shares_moving(scenario).sum(axis=(0, 1))
    for site, share in zip(scenario.sites, receives, strict=True):
        own = site.current.named() | plan.by_site().get(site.name, Changes()).named()
        for name, levels in own.items():
            if not allows(site, name) and not all(map(is_none, levels)):
                yield (
                    f"There is a level of {LEVERS[name].label.lower()} at {quoted(site.name, 80)}, "
                    "where it is not allowed, so none is done there."
                )
        if not site.population and scenario.sites[1:] and (not share or not scenario.movement):
            yield (
                f"{quoted(site.name, 80)} has no geese, so few or none move there from the other "
                "sites. If they would, give their shares under movement."
            )


def allowed_nowhere(scenario: LinkedKeys, plan: Plan) -> Iterator[str]:
    """A warning for each of a plan's methods that no site allows."""
    for name, levels in plan.named().items():
        if not (is_unused(levels) or any(allows(site, name) for site in scenario.sites)):
            yield (
                f"No site allows {LEVERS[name].label.lower()}, so the plan's level does nothing. "
                "Tick it for a site on the Sites page, or add it to that site's methods."
            )
