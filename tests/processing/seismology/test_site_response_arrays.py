import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal.windows import tukey

from processing.seismology.site_response.array_analysis import ArrayPlan, ArraySpectra
from processing.seismology.site_response.array_response import array_limits
from processing.seismology.site_response.interpolation import interpolated
from tests.support.ringing_ground import RATE_HZ, off_deg, plane_wave

RING_M = np.array(
    [(0, 0), *((30 * np.sin(a), 30 * np.cos(a)) for a in np.arange(7) * 2 * np.pi / 7)]
)
PLANS = {method: ArrayPlan(RING_M / 1000, method) for method in ("capon", "bartlett")}


def scanned(rows, method, band=(5, 7), averaged=6):
    windows = rows.reshape(len(rows), -1, 1000).swapaxes(0, 1) * tukey(1000, 0.1)
    present = np.ones(windows.shape[:2], bool)
    spectra = ArraySpectra(np.fft.rfftfreq(1000, 1 / RATE_HZ), 10, np.fft.rfft(windows), present)
    return [(wave, plane) for _, wave, plane in PLANS[method].waves(spectra, band, averaged)]


def hiss(seconds, seed=5):
    return np.random.default_rng(seed).normal(size=(len(RING_M), round(seconds * RATE_HZ)))


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(0, 360), st.floats(1.5, 3.2), st.sampled_from(list(PLANS)))
def test_a_plane_wave_gives_its_back_azimuth_and_slowness(azimuth_deg, slowness, method):
    gains = np.geomspace(1, 1000, len(RING_M))[:, None]
    rows = gains * (plane_wave(RING_M, azimuth_deg, slowness, 60) + 0.3 * hiss(60))
    ((wave, _),) = scanned(rows, method)
    assert off_deg(wave.back_azimuth_deg, azimuth_deg, 360) < 1.5
    assert wave.slowness_s_km == pytest.approx(slowness, rel=0.03)
    assert wave.standing == "resolved"


def test_capon_parts_two_waves_that_the_plain_beam_merges():
    rows = plane_wave(RING_M, 70, 2, 120) + plane_wave(RING_M, 110, 2, 120, 1) + 0.1 * hiss(120)
    capon, plain = (scanned(rows, method, averaged=12)[0][0].back_azimuth_deg for method in PLANS)
    assert min(abs(capon - 70), abs(capon - 110)) < 3
    assert abs(plain - 90) < 10


@pytest.mark.parametrize("method", PLANS)
def test_results_outside_the_limits_are_marked(method):
    least, most = PLANS[method].limits.slowness_s_km(6)
    for slowness, standing in ((least / 2, "unresolved"), (1.2 * most, "aliased")):
        assert scanned(plane_wave(RING_M, 40, slowness, 60), method)[0][0].standing == standing
    of_noise = [wave.standing for wave, _ in scanned(hiss(600), method, averaged=1)]
    assert of_noise.count("incoherent") >= 57


def test_a_square_has_the_limits_of_its_closed_form():
    """Its response is cos²(kx d/2) cos²(ky d/2), whose central peak is widest on the diagonal."""
    limits = array_limits(0.05 * np.array([(0, 0), (0, 1), (1, 0), (1, 1)]))
    diagonal = 2 * np.sqrt(2) * np.arccos(0.5**0.25) / 0.05
    assert limits.resolution_rad_km == pytest.approx(diagonal, rel=0.01)
    assert limits.side_lobe_rad_km == pytest.approx(1.5 * np.pi / 0.05, rel=0.04)


def test_sensors_in_a_line_are_no_array():
    assert array_limits(np.array([(0, 0), (1, 1), (2, 2.01), (3, 3)])) is None


def test_a_map_is_linear_in_the_logarithm_and_blank_outside_its_sites():
    sites, ratios = np.array([(0, 0), (10, 0), (0, 10)]), np.array([1, 16, 1])
    found = interpolated(sites, ratios, np.array([(5, 1), (9, 9)]))
    assert found == pytest.approx([4, np.nan], nan_ok=True)
    assert np.isnan(interpolated(sites[:2], ratios[:2], np.array([(5, 0)]))).all()
