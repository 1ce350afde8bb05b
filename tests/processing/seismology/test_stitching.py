import numpy as np

from processing.seismology.recording import Trace
from processing.seismology.stitching import stitch


def wave(start_s, rate_hz, count):
    times_s = start_s + np.arange(count) / rate_hz
    return Trace(round(start_s * 1e9), rate_hz, 1000 + np.sin(2 * np.pi * 30 * times_s))


def test_a_drifting_clock_gives_one_trace_on_the_true_times():
    [whole] = stitch([wave(n * 1.0001, 200.001 if n % 2 else 200, 200) for n in range(60)])
    truth = wave(0, 200, len(whole.samples))
    np.testing.assert_allclose(whole.samples[20:-20], truth.samples[20:-20], atol=0.02)


def test_samples_after_a_slip_of_part_of_a_sample_keep_their_times():
    [whole] = stitch([wave(0, 200, 200), wave(1.002, 200, 200)])
    np.testing.assert_allclose(
        whole.samples[220:380], wave(0, 200, 400).samples[220:380], atol=0.01
    )


def test_a_missing_sample_stays_a_gap():
    assert len(stitch([wave(0, 200, 200), wave(1.005, 200, 200)])) == 2
