"""Survival, harvest and abundance from bands: published figures, and simulations of known rates."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from goosemodel import InputError, forecast, recoveries
from goosemodel.cli import main
from goosemodel.estimation.bands import harvest, lincoln, places
from goosemodel.estimation.bands.data import Cohort, Matrices, RewardCohort, Yearly
from goosemodel.estimation.bands.result import summarise
from goosemodel.estimation.bands.rewards import fit_rewards
from goosemodel.estimation.bands.survival import fit_bands
from goosemodel.estimation.fitting import fitter
from goosemodel.estimation.fitting.average import Swing
from goosemodel.monitoring.estimates import SurvivalEstimate, with_estimates
from goosemodel.reporting.console import field as console
from goosemodel.scenario.sources import source
from goosemodel.validation import alisauskas, table
from tests import banding
from tests.support import FIXTURES, ROOT, by_rates

DATA = ROOT / "goosemodel" / "data"
SURVIVAL, RECOVERY = {"adult": 0.72, "young": 0.45}, {"adult": 0.06, "young": 0.12}


def covers(rate, truth):
    return rate.low <= truth <= rate.high


def test_all_ten_rows_of_table_8():
    rows = alisauskas.table_8()
    assert len(rows) == 10
    for _, row in rows:
        assert row["k"][0] == row["k"][1]
        assert all(ours == pytest.approx(theirs, abs=0.03) for theirs, ours in row.values())


def test_the_papers_other_figures_agree_but_for_its_growth_rate():
    *others, growth = alisauskas.comparisons()
    assert [x.verdict for x in others] == [table.AGREES] * 9
    assert (growth.verdict, growth.published, growth.ours) == (table.DIFFERS, "1.050", "1.012")


def test_the_command(capsys):
    arguments = ["recoveries", str(DATA / alisauskas.FILES[0]), "--c-hat", "1.058"]
    arguments += ["--survival", "group+group[south]:total_adult", "--recovery", "group+year"]
    assert main(arguments) == 2
    assert '"total_adult" is not known' in capsys.readouterr().err
    arguments += ["--covariates", str(DATA / alisauskas.FILES[1])]
    assert main([*arguments, "--json", "--share", "north=0.9", "--share", "south=0.1"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["k"], found["deviance"], found["qaicc"]) == pytest.approx(
        (22, 362.22, 83092.17), abs=0.03
    )
    first = found["survival"][0]
    assert (first["group"], first["year"], round(first["estimate"], 3)) == ("north", 1989, 0.87)
    assert first["low"] < first["estimate"] < first["high"]
    weighted = (0.9 * 72 / 5148 + 0.1 * 111 / 5019) / 0.8
    assert found["abundance"][-1]["estimate"] == pytest.approx(441_561 / weighted)
    assert main(arguments) == 0
    assert "87% of adults (north)" in capsys.readouterr().out


def test_two_age_models_find_known_rates():
    rng, estimates, hits, scatter = np.random.default_rng(1), [], [], []
    for _ in range(150):
        recovery = {age: rate * rng.uniform(0.7, 1.3, 6) for age, rate in RECOVERY.items()}
        found = banding.matrices(rng, SURVIVAL, recovery, 600, years=6)
        fit = fit_bands(found, Yearly(), ["age"], ["age*year"])
        rows = [next(x for x in fit.rows("survival") if x.age == age) for age in SURVIVAL]
        estimates.append([x.estimate for x in rows])
        hits.append([covers(x, SURVIVAL[x.age]) for x in rows])
        scatter.append(fit.selection.best_test.c_hat)
    assert fit.selection.fits[0].k == 14
    assert np.mean(estimates, axis=0) == pytest.approx([0.72, 0.45], abs=0.01)
    assert np.mean(hits, axis=0) == pytest.approx([0.95, 0.95], abs=0.04)
    assert np.mean(scatter) == pytest.approx(1, abs=0.08)


def test_the_yearly_swing_leaves_out_sampling_error():
    rng, swings = np.random.default_rng(2), []
    for _ in range(25):
        survival = {"adult": rng.normal(0.7, 0.06, 14).clip(0.3, 0.88)}
        fit = fit_bands(banding.matrices(rng, survival, RECOVERY, 4000, 14), Yearly(), ["1"], ["1"])
        swings.append(fit.typical("all", "adult", range(2000, 2014)).swing)
    assert np.mean([x.estimate for x in swings]) == pytest.approx(0.06, abs=0.01)
    assert np.mean([covers(x, 0.06) for x in swings]) > 0.85


@pytest.mark.parametrize("loss", [0, 0.1])
def test_reward_bands_find_a_known_reporting_rate(loss):
    rng, found = np.random.default_rng(3), []
    for _ in range(60):
        cohorts = []
        for population, shot in (("north", [0.05, 0.02]), ("south", [0.09, 0.03])):
            for reward, banded in ((0, 8000), (10, 1500), (30, 1500), (50, 1500), (100, 2500)):
                reported = 1 if reward == 100 else special.expit(special.logit(0.6) + 0.04 * reward)
                cells = np.array(shot) * reported * (1 - loss * (reward > 0))
                recovered = rng.multinomial(banded, [*cells, 0])[:2]
                cohorts.append(RewardCohort(population, reward, banded, tuple(recovered)))
        found.append(fit_rewards(cohorts, loss).overall)
    assert np.mean([x.estimate for x in found]) == pytest.approx(0.6, abs=0.012)
    assert np.mean([covers(x, 0.6) for x in found]) >= 0.9
    with pytest.raises(InputError, match=r"\$100 or more"):
        fit_rewards([x for x in cohorts if x.reward < 100])


def test_lincoln_by_hand():
    found = Matrices(
        (), (Cohort((), "adult", 2000, 1000, (40, 9)), Cohort((), "adult", 2001, 900, (12,)))
    )
    figures = {
        "harvest": 9000,
        "harvest_se": 900,
        "age_ratio": 0.5,
        "in_season": 80,
        "outside_season": 20,
    }
    yearly = Yearly(figures={key: {2000: x, 2001: x} for key, x in figures.items()})
    rates = harvest.harvest_rates(found, dict.fromkeys((2000, 2001), (0.8, 0.08)))
    first, second = lincoln.abundance(rates, yearly, bias=0.5)
    assert (first.harvest, first.outside_season, first.estimate) == pytest.approx(
        (3750, 750, 75_000)
    )
    parts = [0.1**2, 0.25**2 * (1 / 20 + 1 / 80) / 1.25**2, 0.96 / 40, 0.1**2]
    assert first.se == pytest.approx(75_000 * sum(parts) ** 0.5)
    assert (first.flag, second.flag) == (None, "sparse")


def test_a_year_with_no_banding_is_flagged():
    whole = banding.matrices(np.random.default_rng(4), {"adult": 0.7}, RECOVERY, 3000, 6)
    gapped = replace(whole, cohorts=tuple(x for x in whole.cohorts if x.year != 2002))
    result = summarise(fit_bands(gapped, Yearly(), ["year"], ["year"]), Yearly())
    assert [x.year for x in result.survival if x.estimate is None] == [2001, 2002]
    assert result.k == 10
    assert "No adults were banded in 2002" in result.warnings[0]


def test_seasons_with_no_recoveries_spoil_the_average():
    whole = banding.matrices(np.random.default_rng(4), {"adult": 0.7}, RECOVERY, 3000, 6)
    padded = tuple(replace(x, recovered=(*x.recovered, 0, 0)) for x in whole.cohorts)
    fit = fit_bands(replace(whole, cohorts=padded), Yearly(), ["year"], ["1"])
    assert fit.typical("all", "adult", range(3000)).flag == "sparse"
    assert "No band came back in 2006" in fit.warnings()[0]


def test_direct_recoveries_alone_give_harvest_rates_and_no_survival(tmp_path):
    found = recoveries(FIXTURES / "cases" / "10-direct-only.csv", survival="1")
    shot = [81 / 900, 95 / 1100, 92 / 1000, 80 / 950]
    assert [x.estimate * 0.8 for x in found.harvest_rate] == pytest.approx(shot)
    assert found.survival == found.average_survival == ()
    assert "shot about 11% of adults a year. No bird was" in console.recoveries_text(found)

    rows = "\n2018,900,81\n2019,1100,95\n2020,1000,92\n2021,950,80\n"
    (path := tmp_path / "direct.csv").write_text(f"Year,Banded,Direct recoveries{rows}")
    assert recoveries(path).harvest_rate == found.harvest_rate
    path.write_text(f"Year,Banded,Recovered{rows}")
    with pytest.raises(InputError, match="only the bands that came back in their first season"):
        recoveries(path)
    path.write_text("Year,Banded,2018\n2018,900,81\n")
    assert recoveries(path).harvest_rate == found.harvest_rate[:1]


def test_a_group_with_direct_recoveries_alone_has_no_survival():
    cohorts = [Cohort((x,), "adult", 2000, 900, (80, n)) for x, n in (("a", 50), ("b", 0))]
    fit = fit_bands(Matrices(("group",), tuple(cohorts)), Yearly(), ["group"], ["1"])
    result = summarise(fit, Yearly())
    for rows in (result.survival, result.average_survival):
        assert [x.estimate for x in rows] == [pytest.approx(50 / 80, abs=0.01), None]
    assert "in the group b after its first season" in " ".join(result.warnings)


def test_many_groups_each_get_their_own_closed_form_survival(tmp_path):
    lines = (FIXTURES / "cases" / "17-many-groups.csv").read_text().splitlines()[:201]
    (path := tmp_path / "groups.csv").write_text("\n".join(lines))
    found = recoveries(path, survival="group", recovery="group*year")
    rows = [x.split(",") for x in lines[1:]]
    assert len(found.survival) == len(rows) // 2 == 100
    for rate, first, second in zip(found.survival, rows[::2], rows[1::2], strict=True):
        if not rate.flag:
            assert rate.estimate == pytest.approx(int(first[4]) / int(second[4]), abs=1e-4)


def test_a_sparse_design_gives_the_same_fit(monkeypatch):
    dense = alisauskas.analysis()
    monkeypatch.setattr(fitter, "_MANY_PARAMETERS", 0)
    for ours, theirs in zip(alisauskas.analysis().survival, dense.survival, strict=True):
        assert (ours.estimate, ours.se) == pytest.approx((theirs.estimate, theirs.se), rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_sparse_data_give_flags_and_never_a_bare_number(seed):
    found = banding.matrices(np.random.default_rng(seed), SURVIVAL, RECOVERY, 6, 5)
    result = summarise(fit_bands(found, Yearly(), c_hat="estimate"), Yearly())
    assert any("recoveries, so the estimates are rough" in x for x in result.warnings)
    assert all(x.flag or 0 < x.low < x.estimate < x.high < 1 for x in result.survival)
    json.dumps(result.to_dict(), allow_nan=False)
    assert "nan" not in console.recoveries_text(result)


def test_the_chi_square_is_scipys_and_pools_rare_regions():
    counts = np.array([[90, 40], [30, 60], [9, 8], [1, 0], [0, 2]])
    theirs = stats.chi2_contingency([[90, 40], [30, 60], [10, 10]], correction=False)
    assert places.chi_square(counts) == pytest.approx((theirs.statistic, 2, theirs.pvalue))
    assert places.chi_square(counts[3:]) == (None, None, None)


def test_estimates_enter_the_scenario_with_harvest_and_cull_counted_once():
    adults = SurvivalEstimate(
        "adult", 0.7, 0.01, Swing(0.05, 0.02, 0.09, 12), 0.08, 0.009, 0.02, 12
    )
    young = SurvivalEstimate("juvenile", 0.55, 0.03, None, 0.15, 0.02, 0.02, 12)
    before = by_rates(population=900, runs=50, current={"cull": 0.02})
    after = with_estimates(before, [young, adults], "Bands.")
    rate = after.rates.adult_survival
    doubt = (0.01**2 + 0.05**2 / 12 + (0.7 * 0.009 / 0.92) ** 2) ** 0.5
    assert (rate.mean, rate.sd, rate.se) == (0.7, 0.05, pytest.approx(doubt, abs=1e-4))
    assert after.current.juvenile_harvest[0].rate == 0.15
    assert source(after, ("rates", "adult_survival")).text == "Bands."
    assert "swing is assumed" in source(after, ("rates", "juvenile_survival")).text
    as_banded = before.replace(
        rates={"adult_survival": 0.7, "juvenile_survival": 0.55},
        current={"cull": 0, "adult_harvest": 0},
    )
    assert forecast(after).lambda_deterministic == pytest.approx(
        forecast(as_banded).lambda_deterministic
    )
