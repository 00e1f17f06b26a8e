"""Warnings about linked sites, and the sites' own warnings gathered into one list."""

from collections.abc import Iterator, Mapping, Sequence

from goosemodel.errors import quoted
from goosemodel.grammar import first_few, listed
from goosemodel.scenario.levels import is_none, is_unused
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.linked.flocks import allows
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.linked.movement import shares_moving
from goosemodel.scenario.management import Changes, Plan

_MOST_NAMED = 4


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
