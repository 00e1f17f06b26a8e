"""The commands that work on a scenario."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from goosemodel import (
    Scenario,
    Solution,
    allocate,
    compare,
    forecast,
    load_scenario,
    seasons,
    sensitivity,
    solve,
    write_report,
)
from goosemodel.cli.command import Outcome, add_command, add_scenario, number
from goosemodel.monitoring.update import ready
from goosemodel.planning.sized_plans import with_plans
from goosemodel.reporting.console import scenarios as console
from goosemodel.reporting.console.scenarios import allocation_text
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.parameters import COVER


def _solve(scenario: Scenario, options: argparse.Namespace) -> Solution:
    goal = {"growth_rate": options.growth_rate, "chance": options.chance}
    return solve(scenario, options.lever, plan=options.plan, **goal)


class _Written(NamedTuple):
    """The result of ``report``: the path of the file that it wrote."""

    output: str
    basis: str

    def to_dict(self) -> dict[str, str]:
        """Return what ``--json`` prints."""
        return self._asdict()


def _report(scenario: Scenario, options: argparse.Namespace) -> _Written:
    given = {key: text for key in COVER if (text := getattr(options, key)) is not None}
    write_report(scenario.replace(report=dict(scenario.report) | given), options.output)
    return _Written(options.output, scenario.basis)


def add_commands(commands: Any) -> None:
    """Add ``forecast``, ``sensitivity``, ``solve``, ``report``, ``seasons``, ``compare`` and
    ``allocate``.
    """

    def add(
        name: str,
        summary: str,
        compute: Callable[[Scenario, argparse.Namespace], Any],
        as_text: Callable[[Scenario, Any], str],
        *,
        one_plan: bool = True,
    ) -> argparse.ArgumentParser:
        def run(options: argparse.Namespace) -> Outcome:
            scenario = ready(load_scenario(options.scenario))
            if name == "compare":
                scenario = with_plans(scenario)
            return compute(scenario, options), partial(as_text, scenario)

        command = add_command(commands, name, summary, run)
        add_scenario(command)
        if one_plan:
            described = 'a plan\'s name, or "current" (default: the one saved on screen)'
            command.add_argument("--plan", metavar="NAME", help=described)
        return command

    add(
        "forecast",
        "forecast the flock under a plan",
        lambda scenario, options: forecast(scenario, options.plan),
        console.forecast_text,
    )
    add(
        "sensitivity",
        "show which rates drive growth",
        lambda scenario, options: sensitivity(scenario, options.plan),
        console.sensitivity_text,
    )
    solving = add("solve", "find how much of a lever a goal takes", _solve, console.solution_text)
    solving.add_argument("--lever", required=True, help=f"one of: {', '.join(TAKING)}")
    goals = solving.add_mutually_exclusive_group()
    goals.add_argument(
        "--lambda",
        dest="growth_rate",
        type=number,
        metavar="X",
        help="the yearly growth rate wanted",
    )
    goals.add_argument(
        "--chance",
        type=number,
        metavar="P",
        help="the chance of the objective wanted (default: the scenario's, or 0.8)",
    )
    writing = add(
        "report",
        "write the council report (.pdf) or the workbook (.xlsx)",
        _report,
        lambda _, written: f"Wrote {written.output}",
        one_plan=False,
    )
    writing.add_argument("-o", "--output", metavar="FILE", required=True, help="a .pdf or .xlsx")
    for key, field in COVER.items():
        writing.add_argument(f"--{key}", help=f"{field.label.lower()} (default: the scenario's)")
    add(
        "seasons",
        "run the monthly model of a hunted population",
        lambda scenario, _: seasons(scenario),
        console.seasons_text,
        one_plan=False,
    )
    add(
        "compare",
        "compare the plans' results and costs",
        lambda scenario, _: compare(scenario),
        console.comparison_text,
        one_plan=False,
    )
    allocating = add(
        "allocate",
        "find which linked sites get which work",
        lambda scenario, options: allocate(scenario, options.budget, killing=not options.spare),
        allocation_text,
        one_plan=False,
    )
    allocating.add_argument(
        "--budget",
        type=number,
        metavar="AMOUNT",
        help="the most to spend in a year (default: meet the objective at least cost)",
    )
    allocating.add_argument(
        "--no-killing", dest="spare", action="store_true", help="use no round-up at any site"
    )
