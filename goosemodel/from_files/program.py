"""The yearly review, with any new counts read from a file."""

from goosemodel.from_files.files import Answers, FilePath, Files
from goosemodel.monitoring.latest_count import at_latest_count
from goosemodel.monitoring.program import review as reviewing
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.review import Review
from goosemodel.monitoring.update import ready
from goosemodel.scenario.schema import Scenario


def review(
    scenario: Scenario,
    counts: FilePath | None = None,
    *,
    lever: str | None = None,
    answers: Answers = None,
) -> Review:
    """Set a program's counts, work and money beside its adopted plan, and plan the next season.

    A table of ``counts`` is first added to the scenario's own. ``lever`` is the one
    to solve for in the remaining years: by default that on which the program has relied.
    """
    return reviewed(scenario, counts, lever, answers)[1]


def reviewed(
    scenario: Scenario, counts: FilePath | None, lever: str | None, answers: Answers
) -> tuple[Scenario, Review]:
    """The scenario brought up to its latest count, and its review."""
    program_in(scenario)
    files = Files(answers)
    if counts is not None:
        scenario = files.counts(scenario, counts, add=True)
    scenario = ready(scenario) if scenario.site_model else at_latest_count(scenario)
    return scenario, files.noted(reviewing.review(scenario, lever))
