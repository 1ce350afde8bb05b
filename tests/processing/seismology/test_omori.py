import numpy as np
import pytest

from processing.seismology.omori import fit_omori, poisson_rate
from tests.support.mine_catalogue import omori_hours


def sequence(seed, count=300, usual=0.5):
    random = np.random.default_rng(seed)
    steady = random.uniform(0, 48, random.poisson(48 * usual))
    return np.sort([*omori_hours(random, count, 0.1, 1.2, 48), *steady])


def test_a_rate_has_the_tabled_poisson_interval():
    ten, none = poisson_rate(10, hours=2), poisson_rate(0, hours=1)
    assert (ten.value, ten.low, ten.high) == pytest.approx((5, 4.795 / 2, 18.39 / 2), rel=1e-3)
    assert (none.low, none.high) == pytest.approx((0, 3.689), rel=1e-3)


def test_the_decay_is_recovered_and_its_interval_holds_the_truth():
    fits = [fit_omori(sequence(seed), [(0, 48)], 0.5) for seed in range(40)]
    assert np.median([fit.p.value for fit in fits]) == pytest.approx(1.2, abs=0.04)
    assert sum(fit.p.low <= 1.2 <= fit.p.high for fit in fits) >= 36
    k = 300 * 0.2 / (0.1**-0.2 - 48.1**-0.2)
    rates = [fit.rate_per_hour(2) for fit in fits]
    assert np.median(rates) == pytest.approx(0.5 + k * 2.1**-1.2, rel=0.05)


def test_a_gap_in_the_data_does_not_steepen_the_decay():
    hours = sequence(1, count=3000)
    seen = hours[(hours < 3) | (hours > 40)]
    assert fit_omori(seen, [(0, 3), (40, 48)], 0.5).p.value == pytest.approx(1.2, abs=0.06)
    assert fit_omori(seen, [(0, 48)], 0.5).p.value > 1.5


def test_a_steady_rate_or_a_handful_of_events_gets_no_fit():
    steady = [np.random.default_rng(seed).uniform(0, 48, 100) for seed in range(20)]
    assert sum(fit_omori(hours, [(0, 48)], 2) is not None for hours in steady) <= 1
    assert fit_omori([0.1, 0.2, 0.3], [(0, 48)], 0) is None


def test_a_decay_steeper_than_any_that_is_sought_is_not_resolved():
    hours = omori_hours(np.random.default_rng(0), 300, 0.1, 6, 48)
    assert not fit_omori(hours, [(0, 48)], 0).is_resolved
    assert fit_omori(sequence(0), [(0, 48)], 0.5).is_resolved
