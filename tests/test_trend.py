"""Trends, against statsmodels and against simulated flocks."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from goosemodel import InputError, forecast, trend
from goosemodel.estimation import breaks, growth
from goosemodel.estimation.series import series
from goosemodel.estimation.trend import fit_trend
from tests.programs import UNMANAGED, simulated_counts
from tests.support import new_jersey, public_file

_RNG = np.random.default_rng(4)
YEARS = np.delete(np.arange(1990, 2020), [5, 6, 17])
LOGS = 6 + np.cumsum(_RNG.normal(0.03, 0.1, 30))[YEARS - 1990] + _RNG.normal(0, 0.1, 27)
COUNTS, ERRORS = np.exp(LOGS), np.exp(LOGS) * _RNG.uniform(0.05, 0.2, 27)
LINE = sm.add_constant(YEARS - 2000.0)


def rows(counts=COUNTS, errors=None, years=YEARS):
    errors = [None] * len(years) if errors is None else errors
    return list(zip(map(int, years), counts, errors, strict=True))


@pytest.mark.parametrize("errors", [None, ERRORS])
def test_the_regression_is_that_of_statsmodels(errors):
    theirs = sm.WLS(LOGS, LINE, 1.0 if errors is None else (COUNTS / errors) ** 2).fit()
    assert errors is None or theirs.scale > 1, "the scatter exceeds the standard errors"
    ours = fit_trend(rows(errors=errors)).lambda_
    expected = np.exp([theirs.params[1], *theirs.conf_int()[1]])
    assert [ours.mean, ours.low, ours.high] == pytest.approx(expected, rel=1e-9)


def test_the_state_space_fit_is_that_of_a_diffuse_kalman_filter():
    logs = np.full(30, np.nan)
    logs[YEARS - 1990] = LOGS
    model = sm.tsa.UnobservedComponents(logs, "lldtrend", use_exact_diffuse=True)
    theirs, ours = model.fit(disp=False, method="nm", maxiter=2000), fit_trend(rows())
    assert [ours.counting_sd, ours.yearly_sd] == pytest.approx(theirs.params**0.5, rel=2e-3)
    assert math.log(ours.lambda_state_space.mean) == pytest.approx(
        theirs.smoothed_state[1, -1], abs=1e-5
    )
    smoothed = np.exp(theirs.smoothed_state[0, YEARS - 1990])
    assert [year.smoothed for year in ours.years] == pytest.approx(smoothed, rel=1e-3)


@pytest.mark.parametrize("counts", [8, 20])
def test_the_state_space_interval_covers_where_the_regression_does_not(counts):
    truth = new_jersey(years=counts - 1, runs=150, current=UNMANAGED)
    rate = forecast(truth.replace(runs=5000)).lambda_.mean
    hits = []
    for record, _ in simulated_counts(truth, 0.05):
        data = series([(x["year"], x["count"], None) for x in record["rows"]], None, None)
        both = growth.state_space(data, growth.best_line(data)), growth.regression(data)
        hits.append([x.low <= rate <= x.high for x in both])
    state_space, regression = np.mean(hits, axis=0)
    assert 0.9 <= state_space <= 0.99
    assert regression < 0.8


STEADY = [1000, 1060, 1085, 1170, 1205, 1290, 1330, 1415]


def steady(errors):
    return fit_trend(rows(STEADY, errors, range(2010, 2018)))


def width(rate):
    return math.log(rate.high / rate.low)


def test_larger_standard_errors_widen_both_intervals():
    found = [steady([se] * 8) for se in (10, 30, 100, 300)]
    for rates in ([x.lambda_state_space for x in found], [x.lambda_ for x in found]):
        assert all(width(b) > 1.5 * width(a) for a, b in pairwise(rates))
    assert found[0].lambda_state_space.low > 1 > found[-1].lambda_state_space.low
    assert "full size of those errors" in found[-1].notes[0]
    assert found[-1].counting_sd == pytest.approx(np.mean((300 / np.array(STEADY)) ** 2) ** 0.5)


def test_standard_errors_never_narrow_the_interval_and_other_scatter_still_counts():
    widths = [
        width(fit_trend(rows(errors=COUNTS * cv)).lambda_state_space)
        for cv in (1e-6, 0.05, 0.1, 0.15, 0.2, 0.3, 0.6)
    ]
    plain = width(fit_trend(rows()).lambda_state_space)
    assert widths[0] == pytest.approx(plain, rel=0.01)
    assert min(widths) >= plain - 1e-9
    assert widths[-1] > 1.5 * plain


def test_standard_errors_count_when_a_year_lacks_one():
    small, large = (steady([None] + [se] * 7) for se in (10, 300))
    assert not large.weighted
    assert width(large.lambda_state_space) > 10 * width(small.lambda_state_space)


def test_a_zero_with_a_standard_error_does_not_swamp_the_other_counts():
    counts, years = [*STEADY[:3], 0, *STEADY[4:]], range(2010, 2018)
    rate, exact = (fit_trend(rows(counts, [x] * 8, years)).lambda_state_space for x in (20, 0.01))
    assert rate.mean == pytest.approx(1.05, abs=0.005)
    assert width(rate) == pytest.approx(width(exact))


def test_the_regression_on_large_errors_is_that_of_statsmodels_with_a_known_scale():
    theirs = sm.WLS(LOGS, LINE, (COUNTS / ERRORS / 5) ** 2).fit(cov_type="fixed scale")
    ours = fit_trend(rows(errors=5 * ERRORS)).lambda_
    expected = np.exp([theirs.params[1], *theirs.conf_int()[1]])
    assert [ours.mean, ours.low, ours.high] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("se", [40, 300])
def test_the_interval_with_standard_errors_is_that_of_a_sum_over_yearly_changes(se):
    """The same model by another road: differences of the logs, on a grid of the two variances."""
    changes, stated = np.diff(np.log(STEADY)), (se / np.array(STEADY)) ** 2
    differ = np.diff(np.eye(8), axis=0)
    counting = differ @ np.diag(stated / stated.mean()) @ differ.T
    luck, error = (
        x.ravel()
        for x in np.meshgrid(
            np.exp(np.arange(-22, 4, 0.2)), stated.mean() * np.exp(np.arange(0.005, 7, 0.01))
        )
    )
    sizes, axes = np.linalg.eigh(counting)
    variances = luck[:, None] + error[:, None] * sizes
    ones, seen = axes.T @ np.ones(7), axes.T @ changes
    precision = (ones**2 / variances).sum(axis=1)
    slopes = (ones * seen / variances).sum(axis=1) / precision
    misfit = ((seen - slopes[:, None] * ones) ** 2 / variances + np.log(variances)).sum(axis=1)
    weights = np.exp(-misfit / 2) / precision**0.5 * luck * error / (luck + error) ** 2
    ours = steady([se] * 8).lambda_state_space
    below = [
        np.average(stats.norm.cdf(math.log(end), slopes, precision**-0.5), weights=weights)
        for end in (ours.low, ours.high)
    ]
    assert below == pytest.approx([0.025, 0.975], abs=1e-4)


@pytest.mark.parametrize("stated", [1, 1 / 3])
def test_the_interval_covers_with_true_and_with_understated_standard_errors(stated):
    """Flocks range from mostly good and bad years to mostly counting error."""
    rng, hits = np.random.default_rng(5), []
    for _ in range(200):
        luck, errors = rng.uniform(0.03, 0.15), rng.uniform(0.02, 0.2) * rng.uniform(0.5, 1.5, 10)
        counts = np.exp(6 + np.cumsum(rng.normal(0.03, luck, 10)) + rng.normal(0, errors))
        data = series(rows(counts, counts * errors * stated, range(2010, 2020)), None, None)
        rate = growth.state_space(data, growth.best_line(data))
        hits.append(rate.low <= math.exp(0.03) <= rate.high)
    assert 0.9 <= np.mean(hits) <= 0.99


def test_a_bend_within_the_standard_errors_is_neither_a_break_nor_a_curve():
    counts = [1000, 1052, 1098, 1161, 1210, 1205, 1149, 1103, 1047, 1002]
    sharp, vague = (fit_trend(rows(counts, [se] * 10, range(2010, 2020))) for se in (10, 300))
    assert (len(sharp.breaks.segments), len(vague.breaks.segments)) == (2, 1)
    assert sharp.breaks.f_test.p < 0.01
    assert min(vague.breaks.f_test.p, vague.breaks.cusum_test.p) > 0.5
    assert (sharp.shapes[0].name, vague.shapes[0].k) == ("quadratic", 3)


def test_the_shapes_are_scored_as_other_fitters_score_them():
    time, n = YEARS - 2005.0, len(YEARS)
    scatter = {
        name: sm.OLS(COUNTS, np.vander(time, terms)).fit().ssr
        for name, terms in (("linear", 2), ("quadratic", 3), ("cubic", 4))
    }
    (level, slope), _ = optimize.curve_fit(
        lambda t, a, b: a * np.exp(b * t), time, COUNTS, [500, 0]
    )
    scatter["exponential"] = np.sum((COUNTS - level * np.exp(slope * time)) ** 2)
    ours = {shape.name: shape for shape in fit_trend(rows()).shapes}
    for name, total in scatter.items():
        k = ours[name].k
        expected = n * math.log(total / n) + 2 * k + 2 * k * (k + 1) / (n - k - 1)
        assert ours[name].aicc == pytest.approx(expected, abs=1e-4)
    assert sum(shape.weight or 0 for shape in ours.values()) == pytest.approx(1)


def test_a_flock_that_levels_off_is_found_to():
    counts = 900 / (1 + np.exp(-(YEARS - 2000) / 2.5)) + np.random.default_rng(1).normal(0, 5, 27)
    assert fit_trend(rows(counts)).shapes[0].name == "logistic"


def test_breaks_are_those_of_a_brute_force_search():
    logs = np.where(YEARS < 2004, 5 + 0.1 * (YEARS - 1990), 5.5 - 0.05 * (YEARS - 2004))
    logs += np.random.default_rng(2).normal(0, 0.04, 27)

    def scatter(*cuts):
        parts = np.split(np.arange(27), cuts)
        short = min(map(len, parts)) < 4
        return np.inf if short else sum(sm.OLS(logs[x], LINE[x]).fit().ssr for x in parts)

    found = fit_trend(rows(np.exp(logs))).breaks
    best = [min(scatter(*x) for x in combinations(range(4, 24), k)) for k in range(3)]
    bic = [27 * math.log(x / 27) + 3 * (k + 1) * math.log(27) for k, x in enumerate(best)]
    assert found.bic[:3] == pytest.approx(bic)
    cuts = min(combinations(range(4, 24), int(np.argmin(bic))), key=lambda x: scatter(*x))
    assert [x.first_year for x in found.segments] == YEARS[[0, *cuts]].tolist()
    last = found.segments[-1]
    assert (last.first_year, last.lambda_) == (2004, pytest.approx(0.951, abs=0.01))
    assert found.f_test.statistic == pytest.approx((best[0] - best[1]) / 2 / (best[1] / 23))
    assert found.f_test.p < 0.01


def test_recursive_residuals_are_those_of_statsmodels():
    theirs = sm.RecursiveLS(LOGS, LINE).fit().resid_recursive[2:]
    ours = breaks.recursive_residuals(YEARS * 1.0, LOGS[:, None], np.ones(27))
    assert ours.ravel() == pytest.approx(theirs, abs=1e-6)


def test_the_break_tests_allow_for_the_search():
    rng, years = np.random.default_rng(3), np.arange(2000, 2014)
    found = [
        breaks.breaks(series(rows(rng.lognormal(6, 0.1, 14), years=years), None, None))
        for _ in range(200)
    ]
    alarms = np.mean([[x.f_test.p < 0.05, x.cusum_test.p < 0.05] for x in found], axis=0)
    assert alarms == pytest.approx(0.05, abs=0.04)


def test_a_span_a_zero_and_too_few_counts():
    assert [x.year for x in fit_trend(rows(), 2010, 2012).years] == [2010, 2011, 2012]
    found = fit_trend(rows([40, 20, 0, 6], years=range(2020, 2024)))
    assert len(found.years) == 4
    assert "2022 has a count of 0" in found.notes[0]
    with pytest.raises(InputError, match="at least 3 years"):
        fit_trend(rows(), 2018)


def test_the_dusky_goose_index():
    found = trend(public_file("alaska_goose_indices.csv"), answers={"species": "DCGO"})
    assert (len(found.years), found.weighted) == (38, True)
    assert found.lambda_state_space.low < found.lambda_.low < found.lambda_.high < 1
