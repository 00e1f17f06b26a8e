"""Complete a site as it is written, so that it holds whatever its own preset gives it."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from goosemodel.scenario import parameters as p
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.presets import fill_from_preset

_GROUPS = ("rates", "current", "juvenile_harvest_line")


def with_sites_filled(top: dict[str, Any]) -> dict[str, Any]:
    """Complete each site of a scenario whose top level has been completed.

    A top-level value that is just its preset's gives way to the site's preset. One that the user
    changed holds at every site. Whatever is malformed passes through for the schema to name.
    """
    sites = top.get("sites")
    if not isinstance(sites, list | tuple) or not any(isinstance(x, Mapping) for x in sites):
        return top
    written = {group: _written(top.get(group)) for group in _GROUPS}
    if not all(isinstance(group, Mapping) for group in written.values()):
        return top
    own = _own_values(written, _kind(top, top.get("preset")))
    filled = [_filled(x, top, written, own) if isinstance(x, Mapping) else x for x in sites[:99]]
    return top | {"sites": filled}


def _written(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    return {key: _written(x) for key, x in value.items()} if isinstance(value, Mapping) else value


def _kind(top: Mapping[str, Any], preset: Any) -> dict[str, Any]:
    """The keys that decide what a preset fills in."""
    return {"preset": preset, "site_model": top.get("site_model")}


def _own_values(written: Mapping[str, Any], kind: dict[str, Any]) -> dict[str, Any]:
    """The top level's values that its preset would not have given it, by group."""
    usual = fill_from_preset(kind)
    own = {
        group: {k: x for k, x in written[group].items() if not _same(x, usual[group].get(k))}
        for group in _GROUPS
    }
    for name in own["rates"].keys() & p.RATES.keys():
        rate = {k: x for k, x in own["rates"][name].items() if x or k in ("mean", "sd")}
        but_swing = {k: x for k, x in rate.items() if k != "sd"}
        if fill_from_preset(kind | {"rates": {name: but_swing}})["rates"][name] == rate:
            rate = but_swing
        if rate.get("mean") == usual["rates"][name]["mean"]:
            del rate["mean"]
        own["rates"][name] = rate
    return own


def _filled(
    site: Mapping[str, Any], top: Mapping[str, Any], written: dict[str, Any], own: dict[str, Any]
) -> dict[str, Any]:
    found = {"population": top["population"], **site} if "population" in top else dict(site)
    given = {group: _written(site.get(group, {})) for group in _GROUPS}
    preset = p.PRESET.match(site.get("preset", top.get("preset")))
    if not all(isinstance(group, Mapping) for group in given.values()):
        return found
    merged = {group: own[group] | given[group] for group in _GROUPS}
    for name in given["rates"].keys() & p.RATES.keys():
        rate = given["rates"][name]
        merged["rates"][name] = own["rates"].get(name, {}) | (
            dict(rate) if isinstance(rate, Mapping) else {"mean": rate}
        )
    whole = fill_from_preset(_kind(top, preset) | merged)
    following = {name for name, lever in LEVERS.items() if lever.follows in given["current"]}
    for group in _GROUPS:
        differing = {
            key: value
            for key, value in whole[group].items()
            if key in given[group]
            or not (_same(value, written[group].get(key)) or key in following)
        }
        for name, lever in LEVERS.items():
            # Left out, it would follow the site's own level of the other.
            if group == "current" and lever.follows in differing and whole[group].get(name):
                differing[name] = whole[group][name]
        found.pop(group, None)
        if differing:
            found[group] = whole[group] if group == "juvenile_harvest_line" else differing
    return found


def _same(one: Any, other: Any) -> bool:
    """Whether two values of a file say the same, with or without the keys at their defaults."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return all((one.get(key) or 0) == (other.get(key) or 0) for key in {*one, *other})
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return list(one) == list(other)
    return bool(one == other)
