import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from processing.seismology.site_response import changes, wavelets
from processing.seismology.site_response.polarization import summarise
from processing.seismology.site_response.polarization_tally import Tally, WaveletPlan, tally
from processing.seismology.site_response.spectra import Windowing, window_spectra
from tests.support import direct_polarization as direct
from tests.support.ringing_ground import (
    RATE_HZ,
    START_NS,
    amplified,
    components,
    direction,
    noise,
    off_deg,
    polarization_of,
)


def orbit(strike_deg, rise_deg, ellipticity):
    phase = 2 * np.pi * 5 * np.arange(6000) / RATE_HZ
    major, minor = direction(strike_deg, rise_deg), direction(strike_deg + 90)
    return np.outer(major, np.cos(phase)) + ellipticity * np.outer(minor, np.sin(phase))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0, 360), st.floats(1, 80), st.sampled_from([0, 0.2, 0.5, 0.8]))
def test_linear_and_elliptical_motions_give_their_strike_dip_and_ellipticity(strike, rise, ratio):
    (band,) = polarization_of(orbit(strike, rise, ratio)).bands
    assert off_deg(band.strike_deg, strike) < 0.1
    assert band.dip_deg == pytest.approx(rise, abs=0.1)
    assert off_deg(band.dips_towards_deg, strike + 180, 360) < 0.1
    assert band.ellipticity == pytest.approx(ratio, abs=0.005)
    assert band.directionality > 0.99


def test_circular_motion_has_an_ellipticity_of_one():
    assert polarization_of(orbit(30, 20, 1)).bands[0].ellipticity > 0.99


def test_the_closed_form_equals_an_eigenvector_and_a_search():
    up, north, east = vectors = noise(3, 1) + 1j * noise(3, 2)
    fast = wavelets.ellipses(vectors)
    amplitudes, strikes_deg, dips_deg, ellipticities = direct.ellipses(east, north, up, 0.02)
    assert fast.amplitudes == pytest.approx(amplitudes)
    assert off_deg(fast.strikes_deg, strikes_deg).max() < 0.05
    assert fast.dips_deg == pytest.approx(dips_deg, abs=0.02)
    assert fast.ellipticities == pytest.approx(ellipticities, abs=1e-4)


@pytest.mark.parametrize("frequency_hz", [2.0, 7.3, 20.0])
def test_the_wavelets_equal_a_convolution_but_for_a_common_phase(frequency_hz):
    motion, windowing = noise(20), Windowing(20, 40)
    starts_ns = np.array([START_NS])
    spectra = window_spectra(components(motion), starts_ns, windowing, as_velocity=False)
    fast = wavelets.morlet_coefficients(spectra.values[0], 20, frequency_hz)
    fast = fast[:, :: fast.shape[1] // 8][:, 1:]
    slow = direct.wavelet_spectrum(motion, RATE_HZ, frequency_hz)[:, 250::250]
    turned = fast * np.exp(1j * np.angle((slow * fast.conj()).sum(axis=0)))
    assert np.abs(turned - slow).max() < 0.003 * np.abs(slow).mean()


def test_the_rose_equals_that_of_the_direct_version():
    motion = amplified(noise(65), 130)
    frequencies_hz = WaveletPlan(((4, 8),), RATE_HZ).frequencies_hz
    slow = direct.rose(motion, RATE_HZ, frequencies_hz, slice(150, 5550), 2)
    assert polarization_of(motion, ((4, 8),)).bands[0].rose == pytest.approx(
        slow, rel=0.1, abs=0.05
    )


@pytest.mark.parametrize("strike_deg", [130, 178])
@pytest.mark.parametrize("seed", range(3))
def test_a_mode_in_noise_comes_back_within_three_degrees(strike_deg, seed):
    motion = amplified(noise(600, seed), strike_deg, gain=3, quality=6)
    low, high = polarization_of(motion, ((2, 10), (10, 30))).bands
    assert off_deg(low.strike_deg, strike_deg) < 3
    assert [off_deg(peak, strike_deg) < 3 for peak in low.peaks_deg] == [True]
    assert low.resonance_hz == pytest.approx(5, rel=0.02)
    assert low.verdict == "clear"
    assert high.verdict != "clear"


def test_plain_noise_is_not_called_directional_and_its_level_is_not_far_off():
    found = [polarization_of(noise(120, seed)).bands[0] for seed in range(60)]
    assert {(one.verdict, one.peaks_deg, one.resonance_hz) for one in found} == {("none", (), None)}
    assert 0.5 < max(one.directionality / one.noise_level for one in found) < 1
    assert np.median([one.ellipticity for one in found]) == pytest.approx(0.41, abs=0.01)


@pytest.mark.parametrize(("gain", "verdict"), [(1.3, "weak"), (1.7, "weak"), (2.1, "clear")])
def test_a_direction_is_clear_from_about_twice_the_motion_across_it(gain, verdict):
    (band,) = polarization_of(noise(600) * [[1], [gain], [1]]).bands
    assert (band.verdict, band.resonance_hz) == (verdict, None)


def test_noise_that_rings_alike_in_every_direction_is_not_called_directional():
    for seed in range(20):
        ringing = amplified(noise(300, seed), 0, gain=20, quality=40)
        motion = amplified(ringing, 90, gain=20, quality=40)
        assert polarization_of(motion).bands[0].verdict == "none"


@pytest.mark.parametrize("second_deg", [80, 40])
def test_two_modes_give_two_peaks_and_a_strike_that_is_one_of_them(second_deg):
    motion = amplified(amplified(noise(600), 130, 7, 3, 10), second_deg, 5, 8, 10)
    (band,) = polarization_of(motion).bands
    assert band.peaks_deg == pytest.approx((130, second_deg), abs=4)
    assert (band.strike_deg, band.verdict) == (band.peaks_deg[0], "clear")
    assert band.resonance_hz == pytest.approx(3, rel=0.03)


def test_footsteps_are_dropped_and_shown():
    motion = amplified(noise(600), 130, gain=3)
    motion[:, 20_000:26_000] += 30 * np.outer(direction(40), noise(60, 9)[0])
    found = polarization_of(motion)
    (stretch,) = found.dropped
    assert stretch.reason == "disturbed"
    assert 180 < (stretch.start_ns - START_NS) / 1e9 <= 200
    assert 260 <= (stretch.end_ns - START_NS) / 1e9 < 280
    assert np.isnan(found.by_time.strikes_deg[15]).all()
    assert off_deg(found.bands[0].strike_deg, 130) < 3
    assert off_deg(polarization_of(motion, keeps_disturbed=True).bands[0].strike_deg, 40) < 5


def test_a_piece_that_is_loud_throughout_does_not_drown_the_others():
    plan = WaveletPlan(((2, 10),), RATE_HZ)
    loud = 1000 * amplified(noise(100, 9), 40)
    parts = [*(amplified(noise(100, seed), 130) for seed in range(7)), loud]
    starts_ns = START_NS + 15 * 10**9 * np.arange(6)
    each = (
        window_spectra(components(m), starts_ns, plan.windowing, as_velocity=False) for m in parts
    )
    (band,) = summarise(Tally.joined([tally(one, plan) for one in each]), plan).bands
    assert off_deg(band.strike_deg, 130) < 3


DAYS = np.arange(0, 60, 0.25)


def series(seed, scatter):
    return scatter * (np.random.default_rng(seed).normal(size=len(DAYS)) + np.sin(2 * np.pi * DAYS))


def first_change(values, least, **more):
    for n in range(1, len(DAYS) + 1):
        found = changes.compare(DAYS[:n], values[:n], least, 3, **more)
        if found and found.has_changed:
            return DAYS[n - 1]
    return None


def test_a_step_is_a_change_once_it_has_lasted_and_a_blip_or_a_daily_swing_is_none():
    quiet = series(0, 0.01)
    assert first_change(quiet, 0.05) is None
    assert first_change(series(1, 0.05), 0.05) is None
    assert first_change(quiet - 0.2 * ((DAYS > 20) & (DAYS < 22)), 0.05) is None
    assert 22 <= first_change(quiet - 0.1 * (DAYS >= 20), 0.05) <= 23
    assert 25 < first_change(quiet - 0.002 * DAYS, 0.05) < 40


def test_strikes_are_compared_as_axes_and_two_peaks_may_swap():
    across_north = (178 + series(0, 3)) % 180
    assert first_change(across_north, 15, is_strike=True) is None
    assert 22 <= first_change((across_north + 90 * (DAYS >= 20)) % 180, 15, is_strike=True) <= 23
    swapped = np.where((DAYS >= 20)[:, None], [40.0, 130.0], [130.0, 40.0])
    assert first_change(swapped, 15, is_strike=True) is None
