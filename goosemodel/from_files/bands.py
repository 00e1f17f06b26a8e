"""The analysis of band recoveries."""

from collections.abc import Mapping

from goosemodel.errors import InputError, Problem
from goosemodel.estimation.bands.data import Yearly
from goosemodel.estimation.bands.places import where_and_when
from goosemodel.estimation.bands.result import Recoveries, summarise
from goosemodel.estimation.bands.rewards import fit_rewards
from goosemodel.estimation.bands.survival import fit_bands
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
