"""The jobs on field data that benchmarks/speed.py times, each with what it is compared to."""

import io
from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize

from goosemodel.estimation.bands.survival import study_of
from goosemodel.estimation.collars.periods import periods_by
from goosemodel.estimation.collars.result import Choices, analyse
from goosemodel.estimation.collars.simulated import Truth, tables
from goosemodel.estimation.fitting import fitter
from goosemodel.estimation.series import Array
from goosemodel.tables.bands.reading import read_bands
from goosemodel.tables.bands.records import Records, read_bandings
from goosemodel.tables.bands.tabulate import tabulate
from goosemodel.tables.collars.log import LogRead
from goosemodel.tables.collars.reading import read_flocks, read_sightings
from goosemodel.tables.counts import read_counts
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.reading import attempt, grids
from goosemodel.validation import alisauskas
from tests import banding

Pair = tuple[Callable[[], object], Callable[[], object]]


def band_fits() -> Pair:
    """Ours includes the standard errors. SciPy has the same likelihood, design and start."""
    study = study_of(*alisauskas.data())[0]
    models = [
        {"survival": x, "recovery": alisauskas.RECOVERY} for x in alisauskas.SURVIVAL.values()
    ]

    def numerical(model: dict[str, str]) -> object:
        basis, start = fitter.basis_of(study, fitter.designs_for(study, model))

        def cost(terms: Array) -> float:
            return min(-study.data.log_likelihood(start + basis @ terms), 1e12)

        return optimize.minimize(cost, np.zeros(basis.shape[1]), method="BFGS")

    return lambda: [fitter.fit(study, x) for x in models], lambda: list(map(numerical, models))


def record_reads() -> Pair:
    """About 200,000 records, as wide as a GameBirds export."""

    @cache
    def files() -> tuple[bytes, bytes]:
        rng = np.random.default_rng(1)
        rates = {"adult": 0.75, "young": 0.6}, {"adult": 0.06, "young": 0.09}
        found = banding.matrices(rng, *rates, banded=16_200, years=30, first=1990)
        frame = banding.records(found, rng)[:200_000]
        assert len(frame) == 200_000
        return banding.export(frame, width=73), banding.bandings(found)

    def ours() -> object:
        recoveries = read_bands(grids(files()[0]), Dialogue())
        assert isinstance(recoveries, Records)
        return tabulate(recoveries, read_bandings(grids(files()[1]), Dialogue()), Dialogue())

    return ours, lambda: pd.read_csv(io.BytesIO(files()[0]))


def late_refusal() -> Pair:
    """Refusing a table of 6,000 groups, against reading one of 1,000, which is the limit."""

    def table(groups: int) -> bytes:
        rows = (f"G{n},2023,800,49,39\nG{n},2024,800,,47\n" for n in range(groups))
        return f"Group,Year banded,Banded,2023,2024\n{''.join(rows)}".encode()

    too_many, most = table(6_000), table(1_000)

    def refuse() -> object:
        refusal = attempt(read_bands, too_many, {})[1]
        assert "6,000 groups" in str(refusal)
        return refusal

    return refuse, lambda: read_bands(grids(most), Dialogue())


def wide_refusal() -> Pair:
    """Refusing 99 MB in 420,000 columns, against decoding those bytes."""
    content = cache(
        lambda: ("Year" + ",Étang" * 420_000 + ("\n2019" + ",120" * 420_000) * 57).encode()
    )

    def refuse() -> object:
        refusal = attempt(read_counts, content(), {})[1]
        assert "300 columns" in str(refusal)
        return refusal

    return refuse, lambda: content().decode()


def collar_study(scale: int) -> Callable[[], object]:
    """From the two files to survival, abundance, subflocks and associations."""
    truth = Truth(Truth.birds * scale, Truth.population * scale, Truth.flocks * scale)
    files = cache(lambda: tables(truth))

    def run() -> object:
        read = read_sightings(grids(files()[0]), Dialogue())
        assert isinstance(read, LogRead)
        flocks = read_flocks(grids(files()[1]), Dialogue()).flocks
        return analyse(read.log, periods_by(read.log, "month"), flocks, Choices(c_hat="estimate"))

    return run
