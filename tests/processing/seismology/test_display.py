import numpy as np
import pytest
from scipy import signal

from processing.seismology.display import causal_motion_mm, clipped_spans
from processing.seismology.recording import Response, Trace
from processing.seismology.wadati import wadati_line

RATE_HZ = 400
TIMES_S = np.arange(20 * RATE_HZ) / RATE_HZ


def geophone(hz):
    s, natural = 2j * np.pi * hz, 2 * np.pi * 4.5
    return 1e8 * s**2 / (s**2 + 1.4 * natural * s + natural**2)


@pytest.mark.parametrize("displacement", [False, True])
def test_shown_motion_has_its_true_size_and_nothing_before_the_onset(displacement):
    after_s = (TIMES_S - 10).clip(0)
    envelope = signal.windows.tukey(len(TIMES_S)) * (1 - np.exp(-after_s / 0.2))
    velocity_m_s = 1e-3 * envelope * np.sin(2 * np.pi * 8 * after_s)
    hz = np.fft.rfftfreq(len(TIMES_S), 1 / RATE_HZ)
    counts = np.fft.irfft(np.fft.rfft(velocity_m_s) * geophone(hz))
    table_hz = np.geomspace(0.01, RATE_HZ / 2, 600)
    response = Response(table_hz, geophone(table_hz))
    shown = np.abs(causal_motion_mm(Trace(0, RATE_HZ, counts), response, displacement=displacement))
    assert shown.max() == pytest.approx(1 / (2 * np.pi * 8) if displacement else 1, rel=0.03)
    assert shown[: round(9.99 * RATE_HZ)].max() < 0.002 * shown.max()


def test_clipped_stretches_are_found_and_a_whole_wave_has_none():
    wave = 1e7 * np.sin(2 * np.pi * 3 * TIMES_S) * np.exp(-((TIMES_S - 10) ** 2))
    assert clipped_spans(Trace(0, RATE_HZ, wave.round())) == []
    spans = clipped_spans(Trace(0, RATE_HZ, wave.round().clip(-(2**22), 2**22)))
    for time_s in TIMES_S[np.abs(wave) > 2**22]:
        assert any(start <= round(time_s * 1e9) < end for start, end in spans)
    assert 8.9e9 < spans[0][0] < spans[-1][1] < 11.1e9


def test_the_wadati_line_points_out_the_wrong_pair_and_is_not_bent_by_it():
    p_s = np.array([0.4, 0.7, 0.9, 1.3, 1.6, 2.0])
    lags_s = 0.73 * p_s + [0, 0, 0, 0, 0.4, 0]
    line = wadati_line(p_s, lags_s, [0.02] * 6)
    assert line.vp_over_vs == pytest.approx(1.73)
    assert line.is_off == (False, False, False, False, True, False)
    assert wadati_line([1], [1], [0.02]) is None
