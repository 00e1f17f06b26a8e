"""The analyses of marked birds: band recoveries and collar sightings."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from goosemodel.errors import InputError, Problem
from goosemodel.estimation.bands.data import Yearly
from goosemodel.estimation.bands.places import where_and_when
from goosemodel.estimation.bands.result import Recoveries, summarise
from goosemodel.estimation.bands.rewards import fit_rewards
from goosemodel.estimation.bands.survival import fit_bands
from goosemodel.estimation.collars import periods as sampling
from goosemodel.estimation.collars.result import Choices, Sightings, analyse
from goosemodel.estimation.fitting.selection import ESTIMATE
from goosemodel.from_files.files import Answers, FilePath, Files, Terms, listed


def recoveries(
    path: FilePath,
    *,
    survival: Terms = (),
    recovery: Terms = (),
    c_hat: float | str = ESTIMATE,
    covariates: FilePath | None = None,
    bandings: FilePath | None = None,
    reporting_rate: tuple[float, float] | None = None,
    reporting_rates: FilePath | None = None,
    rewards: FilePath | None = None,
    band_loss: float = 0,
    shares: Mapping[str, float] | None = None,
    harvest_bias: float = 1,
    answers: Answers = None,
) -> Recoveries:
    """Estimate survival, harvest rates and abundance from matrices, histories or exports of bands.

    ``survival`` and ``recovery`` are the terms of the models to compare, such as "group+year".
    ``reporting_rate`` is a share and its standard error. docs/bands.md defines each figure.
    """
    from goosemodel.tables.bands.reading import read_bands
    from goosemodel.tables.bands.records import Records, read_bandings
    from goosemodel.tables.bands.rewards import read_rewards
    from goosemodel.tables.bands.tabulate import tabulate
    from goosemodel.tables.bands.yearly import read_yearly

    if sum(x is not None for x in (reporting_rate, reporting_rates, rewards)) > 1:
        raise InputError("Give one of a reporting rate, a table of them, or reward bands.")
    files, places, yearly = Files(answers), None, Yearly()
    read = files.read(read_bands, path)
    needs_bandings = isinstance(read, Records) and read.bandings is None
    if needs_bandings and bandings is None:
        message = "An export of recoveries needs the export of birds banded. Give it."
        raise InputError(Problem(message, "--bandings"))
    if bandings is not None and not needs_bandings:
        raise InputError(Problem("The first file has the birds banded. Remove this.", "--bandings"))
    if isinstance(read, Records):
        records = read
        banded = None if bandings is None else files.read(read_bandings, bandings, "bandings")
        tabulated = files.step(lambda dialogue: tabulate(records, banded, dialogue))
        matrices, places = tabulated.matrices, where_and_when(tabulated.found)
    else:
        matrices = read.matrices
    assert matrices, "there are bandings"
    for name, table in (("covariates", covariates), ("reporting", reporting_rates)):
        if table is not None:
            yearly |= files.read(read_yearly, table, name).yearly
    if reporting_rates is not None and "reporting_rate" not in yearly.figures:
        raise InputError(Problem('Head a column "Reporting rate".', "--reporting-rates"))
    offered = None if rewards is None else files.read(read_rewards, rewards, "rewards").cohorts
    result = summarise(
        fit_bands(matrices, yearly, listed(survival), listed(recovery), c_hat),
        yearly,
        reporting_rate=reporting_rate,
        rewards=None if offered is None else fit_rewards(offered, band_loss),
        shares=shares,
        bias=harvest_bias,
        places=places,
    )
    return files.noted(result)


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
