"""What the band and collar pages share: the menus and table of models, and the Use button."""

from collections.abc import Sequence

import streamlit as st

from goosemodel.estimation.fitting.selection import ESTIMATE, MAX_C_HAT, ModelFindings
from goosemodel.fields import Number
from goosemodel.reporting.field import models
from goosemodel.reporting.inputs import changes
from goosemodel.scenario.levels import Share
from goosemodel.ui.framework import controls, display, menu, mirror
from goosemodel.ui.framework.state import Edit, Remark, visit
from goosemodel.ui.parts.plan.levers import Place, Target

_C_HAT = Number(
    "Extra scatter (c-hat)",
    "Pairs and families share their fates, so real data scatter more than these models expect. "
    "This widens the ranges to match. Left empty, it is estimated from the data.",
    "",
    1,
    MAX_C_HAT,
)
_TERMS_HELP = (
    "Every pairing of these choices is fitted. To add your own, type names joined by +, * or :, "
    "such as group+group[south]:trend."
)


def chosen(key: str, usual: Sequence[str]) -> tuple[str, ...]:
    """Return the model terms picked in the menu ``key``, or the ``usual`` ones if it is empty."""
    return tuple(visit().views.get(key) or usual)


def term_menu(key: str, label: str, usual: Sequence[str], more: Sequence[str]) -> None:
    """Draw a menu of model terms, which starts with ``usual`` picked and also offers ``more``."""
    picked = list(chosen(key, usual))
    options = {models.name(terms): terms for terms in [*usual, *more, *picked]}

    def choose(names: list[str]) -> None:
        visit().views[key] = [options.get(name, name) for name in names]

    tied = mirror.tie(key, [models.name(terms) for terms in picked], choose, relabelled=True)
    st.multiselect(label, list(options), help=_TERMS_HELP, accept_new_options=True, **tied)


def c_hat(key: str) -> float | str:
    """Return the variance inflation factor in the box ``key``, or ``ESTIMATE`` if it is empty."""
    return visit().views.get(key) or ESTIMATE


def c_hat_box(key: str) -> None:
    """Draw the box for the variance inflation factor."""
    controls.view_number(key, _C_HAT, optional="Estimated", step=0.1)


def model_card(result: ModelFindings) -> None:
    """Show the ranked models, their fit and the best one's slopes."""
    with display.card("The models, best first", "models"):
        display.table(models.table(result.models), "The models and their support", style="terms")
        display.hint(models.KEY)
        display.hint(models.fit_summary(result))
        if result.slopes:
            display.table(models.slope_table(result), "Slopes in the best model")
        display.download(models.table(result.models), "models")


def share_so_far(key: str, lever: str, field: Number, label: str) -> float:
    """Draw a box for the yearly harvest or cull during a study, and return it as a share."""
    return float(controls.view_number(key, field, _usual_share(lever), label=label))


def numbers_kept(**shares: float) -> list[str]:
    """Return the levers that are done by number today, and whose box was left at that share."""
    today = visit().scenario.today
    by_number = (lever for lever in shares if not isinstance(today.of(lever)[0], Share))
    return [lever for lever in by_number if shares[lever] == _usual_share(lever)]


def _usual_share(lever: str) -> float:
    """Return the share that a study has already been given, or else today's.

    New Jersey's cull is no part of anyone else's study.
    """
    scenario = visit().scenario
    if included := scenario.rates.adult_survival.includes:
        return included.cull if lever == "cull" else included.harvest
    if lever == "cull" and scenario.today.of(lever) == scenario.of_preset().so_far.of(lever):
        return 0
    return round(Target(lever, Place.CURRENT).equivalent().share, 4)


def use_button(key: str, edit: Edit, what_happens: str, *, estimate: object = None) -> None:
    """Draw "Use in my scenario", which applies ``edit``, or once it is used a way to undo that.

    ``estimate`` tells one offer from the next, where the scenario alone does not.
    """
    current, source = visit(), f"use_{key}"

    def use() -> None:
        before = current.scenario
        if current.commit(source, edit):
            current.views[source] = current.scenario, estimate
            if lines := changes(before, current.scenario, but=["rates", "doubt_link"]):
                current.remark = Remark("Beside the rates, that changed:", lines)

    with st.container(gap="xsmall"):
        if current.views.get(source) != (current.scenario, estimate):
            display.hint(what_happens)
            st.button("Use in my scenario", key=source, type="primary", on_click=use)
            controls.refusals(source)
            return
        display.notice("note", "The report names their source.", lead="Your scenario uses these.")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(menu.page("forecast"), label="See the updated forecast")
            st.button("Undo this", key=f"{source}_undo", on_click=current.undo)
