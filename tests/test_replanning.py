"""The yearly cycle in a closed loop with simulated flocks: a sample of ``make replanning``."""

from tests.managers import THRIVING, as_advised, fixed_numbers


def test_replanning_meets_the_goal_more_often_than_fixed_numbers_when_the_rates_are_wrong():
    def times_met(manage):
        return sum(manage(THRIVING, number).met for number in range(20))

    assert times_met(as_advised) > times_met(fixed_numbers)
