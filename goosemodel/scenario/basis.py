"""Whether a site model's estimate still rests on what its scenario holds.

``Estimate.basis`` is a digest of the counts, followed by one of the answers about the site and of
every key that is declared ``in_estimate``. Values at their defaults are left out, so that a new key
leaves every saved estimate as it is.
"""

import hashlib
import json
from typing import Any

from goosemodel.scenario.history import FOR_THE_RECORD, Counts
from goosemodel.scenario.keys import USES
from goosemodel.scenario.linked.flocks import each_flock, flocks, shares_moving
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.site import Estimate

_INPUTS = {key for key, use in USES.items() if use.in_estimate}


def basis_of(flock: LinkedKeys) -> str:
    """The basis of an estimate made now for one flock."""
    inputs = flock.model_dump(mode="json", include=_INPUTS, exclude_defaults=True)
    answers = flock.site_model and flock.site_model.model_dump(
        mode="json", exclude={"estimate", "plans_from"}, exclude_defaults=True
    )
    year = flock.start_year if flock.counts else None
    return counts_digest(flock.counts) + digest([inputs, answers, year], 16)


def is_up_to_date(scenario: LinkedKeys) -> bool:
    """Whether every site has an estimate, which rests on just what the scenario holds now."""
    links = links_digest(scenario)
    return all(
        flock.estimate and (flock.estimate.basis, flock.estimate.links) == (basis_of(flock), links)
        for flock in each_flock(scenario)
    )


def rests_on(estimate: Estimate, counts: Counts | None) -> bool:
    """Whether the estimate was made from these counts."""
    return estimate.basis.startswith(counts_digest(counts))


def links_digest(scenario: LinkedKeys) -> str:
    """What every linked site's estimate rests on beyond itself: the totals, then the others."""
    if not scenario.sites:
        return ""
    names, shares = [site.name for site in scenario.sites], shares_moving(scenario).round(9)
    order = sorted(range(len(names)), key=names.__getitem__)
    seen = [(x.population, x.counts and x.counts.observed()) for x in flocks(scenario)]
    others = [shares[:, order][:, :, order].tolist(), [seen[at] for at in order]]
    return counts_digest(scenario.counts) + digest(others if shares.any() else None)


def counts_digest(counts: Counts | None) -> str:
    """A digest of all that a forecast reads in the counts."""
    read, unread = {"with_goslings", "harvest_gaps", "rows"}, {"__all__": set(FOR_THE_RECORD)}
    return digest(counts and counts.model_dump(include=read, exclude={"rows": unread}))


def digest(value: Any, digits: int = 8) -> str:
    """A short fingerprint of a value that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:digits]
