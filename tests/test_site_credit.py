"""The site model on past years: a program's credit, and the track record."""

import numpy as np
import pytest

from goosemodel import InputError, backtest, forecast, hindcast, update
from goosemodel.monitoring.backtest import starting_years
from goosemodel.reporting.counts import hindcast as hindcast_words
from tests.programs import TOWN, UNMANAGED, halved_by_work, idle_work
from tests.sites import counts, site


@pytest.mark.parametrize("last", [0, 10])
def test_a_round_up_that_empties_a_site_gets_the_credit_and_the_geese_return(last):
    cleared = counts(200, 210, 200, last, removed=[0, 0, 260, 0])
    flock = site(counts=cleared, answers={"nearby": 0.4, "counted": "fully"})
    assert hindcast(flock).fewer_geese.median == pytest.approx(200 - last, rel=0.15)
    assert forecast(flock.replace(current=UNMANAGED)).years[-1].median > 150


def test_useless_work_gets_no_sure_credit():
    found = [hindcast(update(TOWN.replace(counts=x))) for x, _ in idle_work(6)]
    assert [result.fewer_geese.low for result in found] == [0] * 6
    assert "cannot tell" in hindcast_words.headline(found[0])


def test_a_park_that_stays_at_200_is_not_told_that_it_would_have_thousands():
    sizes = np.random.default_rng(3).normal(200, 15, 20).round().tolist()
    result = hindcast(site(counts=counts(*sizes, removed=[20] * 20, nests_treated=[30] * 20)))
    assert result.fewer_geese.low == 0
    assert result.fewer_geese.median < 150
    assert result.years[-1].no_action.high < 1000


def test_a_real_halving_is_recovered():
    for records, truth in halved_by_work(3):
        fewer = hindcast(update(TOWN.replace(counts=records))).fewer_geese
        assert fewer.low <= truth <= fewer.high
    sizes, removed = (410, 395, 400, 405, 400, 200), (0, 0, 0, 0, 280, 0)
    result = hindcast(site(counts=counts(*sizes, removed=removed)))
    assert result.fewer_geese.low > 0
    assert result.fewer_geese.median == pytest.approx(200, rel=0.2)


@pytest.mark.parametrize(
    ("sizes", "said"),
    [((400,) * 6, "about 19 in 20"), ((400, 30, 900, 60, 1500, 100), "no real test")],
)
def test_a_wide_band_is_not_called_a_test(sizes, said):
    result = hindcast(TOWN.replace(counts=counts(*sizes)))
    assert said in hindcast_words.key_figures(result)[0].details[0]


def test_a_backtest_never_sees_the_counts_that_it_forecasts():
    sizes = [200, 210, 190, 205, 195]
    first, second = (backtest(TOWN.replace(counts=counts(*sizes, x))) for x in (200, 900))
    assert [x.predicted for x in first.forecasts] == [x.predicted for x in second.forecasts]
    misses = [
        [
            abs(np.log((1 + guess) / (1 + x.observed)))
            for guess in (x.predicted.median, x.last_count)
        ]
        for x in second.forecasts
    ]
    ours, rival = np.mean(misses, axis=0)
    assert second.error == pytest.approx(ours / rival)
    assert (first.inside_95, second.inside_95 < 1) == (1, True)


def test_a_backtest_starts_at_the_tenth_count_and_every_fourth():
    long = TOWN.replace(counts=counts(*[50] * 13, 0, *[50] * 9, first=1993))
    assert starting_years(long.counts) == [2002, 2010, 2014]
    with pytest.raises(InputError, match="needs 4 or more"):
        backtest(TOWN.replace(counts=counts(50, 50, 50)))
