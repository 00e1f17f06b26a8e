"""The yearly cycle in a closed loop with simulated flocks: a sample of ``make replanning``."""

from tests.managers import THRIVING, as_advised, fixed_numbers, fixed_shares


def test_replanning_meets_the_goal_more_often_than_the_fixed_plan_when_the_rates_are_wrong():
    def times_met(manage):
        return sum(manage(THRIVING, number).met for number in range(20))

    assert times_met(as_advised) > max(times_met(fixed_numbers), times_met(fixed_shares))
