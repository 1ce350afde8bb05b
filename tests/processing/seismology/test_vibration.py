import numpy as np
import pytest

from processing.seismology.site_law import fit_site_law
from processing.seismology.vibration import half_cycles, measure_vibration
from tests.support.simulated_ground import at_s, recording_of, through_geophone

RATE_HZ = 400
SHARES = np.array([0.48, 0.6, 0.64])


@pytest.mark.parametrize("hz", [2, 3.3, 4.5, 10, 27, 60, 83, 100])
def test_a_burst_through_a_geophone_comes_back_with_its_size_and_frequency(hz):
    rng, length_s = np.random.default_rng(0), max(10 / hz, 1)
    times_s = np.arange(30 * RATE_HZ) / RATE_HZ - 12.0013
    envelope = np.sin(np.pi / 2 * np.clip(4 * (0.5 - abs(times_s / length_s - 0.5)), 0, 1)) ** 2
    ground = np.outer(SHARES, 0.005 * envelope * np.sin(2 * np.pi * hz * times_s + 0.8))
    counts = [through_geophone(row + rng.normal(0, 1e-7, len(row)), RATE_HZ) for row in ground]
    found = measure_vibration(recording_of(counts, RATE_HZ), at_s(11), at_s(19))
    turn = 2 * np.pi * hz
    peaks = found.ppv_vector_mm_s, found.pd_vector_mm * turn, found.pa_vector_mm_s2 / turn
    assert peaks == pytest.approx([5] * 3, rel=0.03)
    assert [one.ppv_mm_s for one in found.components] == pytest.approx(5 * SHARES, rel=0.03)
    assert (found.frequency_hz, found.dominant_hz) == pytest.approx((hz, hz), rel=0.05)
    assert found.duration_s == pytest.approx(0.64 * length_s, rel=0.1)
    assert not found.lower_bound


def test_a_slow_swing_is_kept_beside_a_larger_quick_one():
    times_s = np.arange(4000) / 1000
    velocity = np.where(
        times_s < 2, 8 * np.sin(2 * np.pi * 5 * times_s), 12 * np.sin(2 * np.pi * 50 * times_s)
    )
    swings = np.array(half_cycles(velocity, 1000))
    assert swings[0] == pytest.approx([5, 8], rel=0.01)
    assert swings[-1] == pytest.approx([50, 12], rel=0.01)


def test_nineteen_new_blasts_in_twenty_stay_under_the_site_law():
    rng, under = np.random.default_rng(0), []
    for _ in range(600):
        scaled = 10 ** rng.uniform(1, 2.3, 16)
        ppv = 1140 * scaled**-1.6 * 10 ** rng.normal(0, 0.2, 16)
        law = fit_site_law(scaled[1:], ppv[1:])
        under.append(ppv[0] <= law.upper_mm_s(scaled[0]))
    assert np.mean(under) == pytest.approx(0.95, abs=0.025)
    with pytest.raises(ValueError, match="does not clearly fall"):
        fit_site_law(scaled, 1 / ppv)
