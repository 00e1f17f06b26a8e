"""What the band and collar pages share: the menus of models, their table, and carrying a result."""

from collections.abc import Sequence

import streamlit as st

from goosemodel.estimation.fitting.selection import ESTIMATE, MAX_C_HAT, ModelFindings
from goosemodel.fields import Number
from goosemodel.reporting.field import models
from goosemodel.ui.framework import controls, display, mirror
from goosemodel.ui.framework.state import visit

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


def menu(key: str, label: str, usual: Sequence[str], more: Sequence[str]) -> None:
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
