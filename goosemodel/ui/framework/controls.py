"""Widgets that mirror the scenario and commit to it.

Each takes the scenario's present value and an edit. A refused value stays in its box, with the
reason beside it, while the scenario keeps the last good one.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.typing import UploadedFile

from goosemodel.errors import InputError, Problem, quoted
from goosemodel.fields import Choice, Field, Number, Text
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.inputs import changes
from goosemodel.scenario.parameters import AGE_CLASSES
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display, internals, mirror
from goosemodel.ui.framework.state import Edit, Remark, visit

Setter = Callable[[Scenario, Any], Scenario]
SLID = "slid"
"""The view that says that a slider has just been moved."""
_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")


def top_level(key: str) -> Setter:
    """Return a setter for one of the scenario's top-level keys."""
    return lambda scenario, value: scenario.replace(**{key: value})


def view(key: str) -> Setter:
    """Return a setter for a choice of what to show, which leaves the scenario as it is."""

    def choose(scenario: Scenario, value: Any) -> Scenario:
        visit().views[key] = value
        return scenario

    return choose


def number(
    key: str,
    field: Number,
    value: float | None,
    setter: Setter,
    *,
    label: str | None = None,
    subject: str | None = None,
    optional: str | None = None,
    step: float = 1,
    show_label: bool = True,
    show_help: bool = True,
) -> None:
    """Draw a box for a number. A share is shown as a percentage, and stored from 0 to 1.

    ``subject`` names the field in a refusal. ``optional`` lets the box be empty, and says what that
    means.
    """

    def parse(scenario: Scenario, typed: float | None) -> Scenario:
        if typed is None and optional:
            return setter(scenario, None)
        return setter(scenario, stored(field, typed, subject or field.label))

    shown = None if value is None else _shown(field, value)
    digits = "%.4g" if field.high <= 100 else "%.10g"
    st.number_input(
        label or with_unit(field),
        value=None,
        step=int(step) if field.whole else float(step),
        format="%d" if field.whole else digits,
        help=field.help if show_help else None,
        placeholder=optional,
        label_visibility="visible" if show_label else "collapsed",
        **bound(key, shown, parse),
    )


def top_number(key: str, field: Number, **options: Any) -> None:
    """Draw a ``number`` box for one of the scenario's top-level keys."""
    number(key, field, getattr(visit().scenario, key), top_level(key), **options)


def viewed(key: str, usual: Any = None) -> Any:
    """Return the visitor's choice of what to show under ``key``, or ``usual`` if there is none."""
    choice = visit().views.get(key)
    return usual if choice is None else choice


def view_number(key: str, field: Number, usual: float | None = None, **options: Any) -> Any:
    """Draw a ``number`` box for a choice of what to show, and return its value.

    A value that no longer fits the field goes back to ``usual``.
    """
    if not field.accepts(viewed(key)):
        visit().views.pop(key, None)
    with st.container(gap="xxsmall"):
        number(key, field, viewed(key, usual), view(key), **options)
        refusals(key)
    return viewed(key, usual)


def pick(key: str, label: str, names: Sequence[str]) -> str:
    """Draw a choice of names from the user's data, if there are several, and return the choice."""
    chosen = viewed(key) if viewed(key) in names else names[0]
    if len(names) > 1:
        st.selectbox(label, names, **bound(key, chosen, view(key)))
    return str(chosen)


def by_age(
    key: str, field: Number, values: Sequence[float], setter: Setter, *, in_one_row: bool = False
) -> None:
    """Draw a box for each age class. ``setter`` receives all six values, youngest first."""

    def set_one(age: int, scenario: Scenario, value: float) -> Scenario:
        return setter(scenario, [*values[:age], value, *values[age + 1 :]])

    if in_one_row:
        columns = list(st.columns(len(AGE_CLASSES), wrap=False, gap="xxsmall"))
    else:
        columns = [*st.columns(3, wrap=False), *st.columns(3, wrap=False)]
    for age, (column, name) in enumerate(zip(columns, AGE_CLASSES, strict=True)):
        with column:
            number(
                f"{key}_{age + 1}",
                field,
                values[age],
                partial(set_one, age),
                label=f"Age {name}",
                subject=f"{field.label}, age {name}",
                show_help=False,
            )
    refusals(*(f"{key}_{age + 1}" for age in range(len(values))))


def slider(key: str, field: Number, value: float, setter: Setter, *, label: str) -> None:
    """Draw a slider for a share, under a label that its caller has already shown."""

    def slide(scenario: Scenario, shown: float) -> Scenario:
        visit().views[SLID] = True
        return setter(scenario, stored(field, shown, field.label))

    st.slider(
        f"{label} slider",
        _shown(field, field.low),
        _shown(field, field.high),
        step=0.5,
        format="%.4g%%",
        label_visibility="collapsed",
        **bound(key, _shown(field, value), slide),
    )


def segments(
    key: str,
    field: Field,
    options: Mapping[Any, str],
    value: Any,
    setter: Setter,
    *,
    show_label: bool = True,
) -> None:
    """Draw a row of buttons of which one is chosen. ``options`` maps each value to its label."""

    def choose(scenario: Scenario, chosen: Any) -> Scenario:
        # The browser reports none if it knows no option, which no visitor can choose.
        return setter(scenario, chosen) if chosen in options else scenario

    st.segmented_control(
        field.label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        help=field.help,
        label_visibility="visible" if show_label else "collapsed",
        width="stretch" if show_label else "content",
        size=None if show_label else "small",
        **bound(key, value, choose),
    )


def select(key: str, field: Choice, value: str, setter: Setter) -> None:
    """Draw a drop-down list of a field's options."""
    options, tied = field.options, bound(key, value, setter, relabelled=True)
    st.selectbox(
        field.label, list(options), format_func=options.__getitem__, help=field.help, **tied
    )


def toggle(key: str, field: Field, value: bool, setter: Setter) -> None:
    """Draw an on-off switch."""
    st.toggle(field.label, help=field.help, **bound(key, value, setter))


def radio(key: str, field: Field, options: Mapping[Any, str], value: Any, setter: Setter) -> None:
    """Draw radio buttons. ``options`` maps each value to its label."""
    st.radio(
        field.label,
        list(options),
        format_func=options.__getitem__,
        help=field.help,
        **bound(key, value, setter),
    )


def text(key: str, field: Text, value: str, setter: Setter) -> None:
    """Draw a box for one line of text."""
    st.text_input(field.label, help=field.help, **bound(key, value, setter))


def paragraphs(key: str, field: Text, value: str, setter: Setter) -> None:
    """Draw a box for several lines of text, which may be left empty."""
    tied = bound(key, value, setter, is_prose=True)
    st.text_area(field.label, help=field.help, height=72, placeholder="In your own words", **tied)


def button(key: str, label: str, edit: Edit, *, disabled: bool = False, back: bool = True) -> None:
    """Draw a button that applies ``edit``. By default it is a quiet one that goes ``back``."""

    def commit() -> None:
        visit().commit(key, edit)

    st.button(
        label,
        key=key,
        type="tertiary" if back else "secondary",
        icon=":material/undo:" if back else None,
        disabled=disabled,
        on_click=commit,
    )


def refusals(*keys: str) -> None:
    """Show why these controls' input was refused."""
    errors = [visit().refusals[key] for key in keys if key in visit().refusals]
    display.notice("error", *(each.without_keys() for error in errors for each in error.problems))


def with_unit(field: Number, *, brief: bool = False) -> str:
    """Return a field's label with its unit in brackets, unless the label already says it.

    A ``brief`` label, for a narrow box, keeps only "%" or "points".
    """
    unit = fmt.unit_to_add(field)
    if brief and unit != "points":
        unit = ""
    if field.percent and field.unit != "points":
        unit = f"% {unit}".strip()
    return f"{field.label} ({unit})" if unit else field.label


def bound(
    key: str, value: Any, setter: Setter, *, relabelled: bool = False, is_prose: bool = False
) -> dict[str, Any]:
    """Return the arguments that tie a widget to the scenario.

    A refused value stays in it, and is tried again after each other edit: of two values that must
    change together, the first is often refused until the second has been typed. One that
    ``is_prose`` is kept while its box is closed, too.
    """
    current = visit()

    def commit(chosen: Any) -> bool:
        current.held.pop(key, None)
        if not (accepted := current.commit(key, lambda scenario: setter(scenario, chosen))):
            current.held[key] = value, chosen
        return accepted

    shown = value
    if isinstance(value, bool) and key in current.held:
        # A switch springs back, and its refusal is shown once.
        del current.held[key]
    elif (
        key in current.held
        and current.held[key][0] == value
        and (is_prose or mirror.is_on_screen(key))
    ):
        shown, remark = current.held[key][1], current.remark
        if key not in current.refusals:
            current.outdated |= commit(shown)
            current.remark = current.remark or remark
    else:
        current.held.pop(key, None)
        current.refusals.pop(key, None)
    return mirror.tie(key, shown, commit, relabelled=relabelled)


def announced(setter: Setter, *asked: str) -> Setter:
    """Return a setter that says what it changes beyond the top-level keys ``asked`` for."""

    def set_and_say(scenario: Scenario, value: Any) -> Scenario:
        edited = setter(scenario, value)
        if lines := changes(scenario, edited, but=asked):
            visit().remark = Remark("That also changed:", lines)
        return edited

    return set_and_say


def upload_box(key: str, label: str, most_mb: int, take: Callable[[str, bytes], object]) -> None:
    """Draw a box that passes a file's name and content to ``take``, and is then empty again."""
    # A fresh key empties the box, so that a corrected file of the same name can follow.
    counter = f"{key}_uploads"
    box = f"{key}_file_{st.session_state.get(counter, 0)}"

    def receive() -> None:
        st.session_state[counter] = st.session_state.get(counter, 0) + 1
        if isinstance(upload := st.session_state[box], UploadedFile):
            take(upload.name, internals.take_upload(upload))

    st.file_uploader(label, key=box, on_change=receive, max_upload_size=most_mb)


def _shown(field: Number, value: float) -> float:
    """Convert a stored value to the page's units."""
    if field.whole:
        return int(value)
    return round(value * 100.0, 10) if field.percent else float(value)


def stored(field: Number, typed: float | None, subject: str) -> float:
    """Convert a typed value to the file's units. A refusal speaks in the page's units."""
    unit = "%" if field.percent and field.unit != "points" else ""
    low, high = _shown(field, field.low), _shown(field, field.high)
    if typed is None or not low <= typed <= high:
        plain = field.written
        fault = "The box is empty" if typed is None else f"{plain(typed)}{unit} is out of range"
        remedy = f"Give a number from {plain(low)}{unit} to {plain(high)}{unit}."
        raise InputError(Problem(f"{fault}. {remedy}", label=subject))
    return round(typed / 100, 12) if field.percent else typed


def number_in(text: str, field: Number, subject: str) -> float:
    """Return a cell's number in the file's units. ``subject`` names the cell in a refusal."""
    digits = text.strip().removesuffix("%" if field.percent else "").strip()
    if _WITH_THOUSANDS.fullmatch(digits):
        digits = digits.replace(",", "")
    if not re.fullmatch(r"-?\d*\.?\d+(e-?\d\d?)?", digits):
        message = f"{quoted(text)} is not a plain number. Type it like 1,400 or 12.5."
        raise InputError(Problem(message, label=subject))
    return controls.stored(field, float(digits), subject)
