"""The terms, the likelihood and its derivatives."""

import math

import numpy as np
import pytest
from scipy import optimize, special

from goosemodel import InputError
from goosemodel.estimation.bands.data import Yearly
from goosemodel.estimation.bands.survival import fit_bands, study_of
from goosemodel.estimation.fitting import fitter
from goosemodel.estimation.fitting.average import swing
from goosemodel.estimation.fitting.terms import Variable, design
from tests import banding

VARIABLES = {
    "group": Variable(("north", "north", "north", "South", "South", "South")),
    "rain_mm": Variable((1.0, 2.0, 4.0, 1.0, 2.0, 4.0), is_number=True),
}
TWO_AGES = banding.matrices(
    np.random.default_rng(1), {"adult": 0.7, "young": 0.45}, {"adult": 0.08, "young": 0.14}, years=4
)


@pytest.mark.parametrize(
    ("terms", "names"),
    [
        ("1", []),
        (" Group + Rain mm", ["group[South]", "rain_mm"]),
        ("group*rain_mm", ["group[South]", "rain_mm", "group[South]:rain_mm"]),
        ("group:rain_mm", ["group[South]:rain_mm", "group[north]:rain_mm"]),
        ("group[south]:(rain_mm+1)", ["group[South]", "group[South]:rain_mm"]),
        ("rain_mm*rain_mm+group:group", ["rain_mm", "group[South]", "rain_mm:rain_mm"]),
    ],
)
def test_terms_give_independent_columns(terms, names):
    found = design(terms, VARIABLES, 6)
    assert list(found.names) == ["1", *names]
    assert np.linalg.matrix_rank(found.matrix) == len(found.names)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ("", "name is missing"),
        ("group+", "name is missing"),
        ("(group", "never closed"),
        ("group)", "out of place"),
        ("group-1", "not known"),
        ("len(group)", "not known"),
        ("group[east]", "no level"),
        ("rain_mm[1]", "is a number"),
        ("(" * 50 + "1" + ")" * 50, "too deep"),
    ],
)
def test_bad_terms_get_their_remedy(terms, message):
    with pytest.raises(ValueError, match=message):
        design(terms, VARIABLES, 6)


def test_the_likelihood_is_brownies_written_out():
    study, keys = study_of(TWO_AGES, Yearly())
    values = np.random.default_rng(2).uniform(0.05, 0.3, len(keys))
    rate = {(x.kind, x.age, x.year): value for x, value in zip(keys, values, strict=True)}
    total = 0
    for cohort in TWO_AGES.cohorts:
        ages = [cohort.age] + ["adult"] * 9
        cells = [
            math.prod(rate["survival", ages[i], cohort.year + i] for i in range(j))
            * rate["recovery", ages[j], cohort.year + j]
            for j in range(len(cohort.recovered))
        ]
        total += np.dot(cohort.recovered, np.log(cells))
        total += (cohort.banded - sum(cohort.recovered)) * math.log(1 - sum(cells))
    assert study.data.log_likelihood(special.logit(values)) == pytest.approx(total)


def test_the_derivatives_are_the_numerical_ones():
    study = study_of(TWO_AGES, Yearly())[0]
    model = {"survival": "age+trend", "recovery": "age*year"}
    basis, start = fitter.basis_of(study, fitter.designs_for(study, model))

    def derivatives(x):
        return study.data.derivatives(start + basis @ x, basis, expected=False)

    at = np.random.default_rng(3).normal(0, 0.2, basis.shape[1])
    slopes = optimize.approx_fprime(
        at, lambda x: study.data.log_likelihood(start + basis @ x), 1e-6
    )
    assert derivatives(at)[0] == pytest.approx(slopes, abs=0.01)
    bends = optimize.approx_fprime(at, lambda x: -derivatives(x)[0], 1e-6)
    assert derivatives(at)[1] == pytest.approx(bends, abs=0.01)


def test_a_fit_that_does_not_converge_is_no_result(monkeypatch):
    monkeypatch.setattr(fitter, "_MOST_STEPS", 1)
    with pytest.raises(InputError, match="did not converge"):
        fit_bands(TWO_AGES, Yearly(), ["age"], ["age"])


def test_with_equal_errors_the_swing_is_the_variance_less_theirs():
    values = np.array([0.7, 0.8, 0.65, 0.75, 0.85, 0.72])
    found = swing(values, 0.03**2 * np.eye(6))
    assert found.estimate == pytest.approx(math.sqrt(values.var(ddof=1) - 0.03**2))
    assert swing(values, 0.2**2 * np.eye(6)).estimate == 0
