"""The analysis of collar sightings."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from goosemodel.errors import InputError
from goosemodel.estimation.collars import periods as sampling
from goosemodel.estimation.collars.result import Choices, Sightings, analyse
from goosemodel.estimation.fitting.selection import ESTIMATE
from goosemodel.from_files.files import Answers, FilePath, Files, Terms, listed


def sightings(
    path: FilePath,
    *,
    survival: Terms = (),
    sighting: Terms = (),
    retention: Terms = (),
    c_hat: float | str = ESTIMATE,
    periods: FilePath | None = None,
    intervals: Sequence[float] | None = None,
    flocks: FilePath | None = None,
    collar_loss: bool = True,
    subflocks: int | None = None,
    answers: Answers = None,
) -> Sightings:
    """Estimate survival, abundance and subflocks from a log of collars, or from capture histories.

    ``periods`` cuts up a log: it is a file, or a rule such as "month". ``intervals`` has the months
    between the periods of capture histories. docs/collars.md defines each figure.
    """
    from goosemodel.tables.collars.first_ones import read_first_ones
    from goosemodel.tables.collars.log import LogRead
    from goosemodel.tables.collars.reading import read_flocks, read_periods, read_sightings

    files = Files(answers)
    read = files.read(read_sightings, path)
    counted = None if flocks is None else files.read(read_flocks, flocks, "flocks").flocks
    terms = listed(survival), listed(sighting), listed(retention)
    choices = Choices(*terms, c_hat, collar_loss, subflocks)
    if (intervals if isinstance(read, LogRead) else periods) is not None:
        raise InputError("A log takes --periods, and capture histories take --intervals. Swap it.")
    if not isinstance(read, LogRead):
        histories = read.histories
        if intervals:
            histories = sampling.with_intervals(histories, intervals)
        if counted:
            histories = files.step(partial(read_first_ones, (histories, counted))).histories
        return files.noted(analyse(histories, (), counted, choices))
    periods = periods or sampling.usual_rule(read.log)
    if sampling.is_rule(str(periods)) or not Path(periods).suffix:
        chosen = sampling.periods_by(read.log, str(periods))
    else:
        chosen = files.read(read_periods, periods, "periods").periods
    return files.noted(analyse(read.log, chosen, counted, choices))
