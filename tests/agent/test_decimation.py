from itertools import pairwise

import numpy as np
import pytest

from rsn_agent.decimation import PASSBAND_FRACTION, decimate, gain
from rsn_agent.segments import SECOND_NS, Segment, join

T0 = 1_700_000_000 * SECOND_NS
OFF_GRID_NS = 3_217_000
rates = pytest.mark.parametrize("rate_hz", [51, 100, 125, 200, 200.001, 250, 400, 500, 1000, 6000])


def times_s(segment):
    return (segment.start_ns - T0) / 1e9 + np.arange(len(segment)) / segment.rate_hz


def tone(frequency_hz, rate_hz, seconds=3, start_ns=T0 + OFF_GRID_NS):
    blank = Segment(start_ns, rate_hz, np.zeros(round(seconds * rate_hz)))
    return Segment(start_ns, rate_hz, np.cos(2 * np.pi * frequency_hz * times_s(blank) + 1))


def error(output, frequency_hz, expected_gain=1.0):
    truth = expected_gain * np.cos(2 * np.pi * frequency_hz * times_s(output) + 1)
    return np.abs(output.samples - truth).max()


def noise(rate_hz, dtype, seconds=5):
    samples = np.random.default_rng(3).normal(0, 1e5, round(seconds * rate_hz)).astype(dtype)
    return Segment(T0 + OFF_GRID_NS, rate_hz, samples)


@rates
def test_the_passband_keeps_its_amplitude_and_time_on_the_20_ms_grid(rate_hz):
    for frequency_hz in (0, 1, 7.3, 15, 20):
        (output,) = decimate([tone(frequency_hz, rate_hz)])
        assert (output.rate_hz, output.start_ns % 20_000_000) == (50, 0)
        assert error(output, frequency_hz) < 2e-4


@rates
def test_everything_from_25_hz_is_80_db_down(rate_hz):
    for frequency_hz in [25, 25.1, 25.3, *np.geomspace(25.5, rate_hz / 2, 12)]:
        (output,) = decimate([tone(frequency_hz, rate_hz)])
        assert np.abs(output.samples).max() < 1e-4


@pytest.mark.parametrize("output_hz", [30.0, 50.0, 100.0])
@pytest.mark.parametrize("fraction", [0.1, PASSBAND_FRACTION, 0.43, 0.45, 0.48, 0.7])
def test_the_published_gain_is_what_the_filter_does(output_hz, fraction):
    frequency_hz = fraction * output_hz
    (output,) = decimate([tone(frequency_hz, 250)], output_hz)
    assert error(output, frequency_hz, gain(np.array([frequency_hz]), output_hz)[0]) < 2e-4


@rates
@pytest.mark.parametrize("dtype", [np.int32, np.float32, np.float64])
def test_cutting_and_shuffling_the_input_changes_no_bit(rate_hz, dtype):
    whole, rng = noise(rate_hz, dtype), np.random.default_rng(4)
    cuts = [0, *sorted(rng.integers(0, len(whole), 30).tolist()), len(whole)]
    pieces = [whole.part(a, b) for a, b in pairwise(cuts)] * 2
    rng.shuffle(pieces)
    (expected,), (output,) = decimate([whole]), decimate(pieces)
    assert output.samples.dtype == dtype
    assert output.start_ns == expected.start_ns
    assert output.samples.tobytes() == expected.samples.tobytes()


@rates
def test_data_arriving_bit_by_bit_gives_each_output_once_with_the_same_bits(rate_hz):
    whole = noise(rate_hz, np.float64)
    outputs = []
    for first, stop in pairwise([*range(0, len(whole), round(0.37 * rate_hz)), len(whole)]):
        recent = whole.part(max(0, first - round(1.5 * rate_hz)), stop)
        outputs += decimate([recent], touching_ns=(whole.time_ns(first), whole.time_ns(stop)))
    (output,) = join(outputs)
    assert output.samples.tobytes() == decimate([whole])[0].samples.tobytes()


def test_a_gap_widens_by_the_kernel_and_leaves_no_transient():
    level = np.full(400, 8_000_000, np.int32)
    outputs = decimate([Segment(T0, 100.0, level), Segment(T0 + 4_010_000_000, 100.0, -level)])
    assert [set(output.samples) for output in outputs] == [{8_000_000}, {-8_000_000}]
    edges_s = [times_s(output)[end] for output in outputs for end in (0, -1)]
    assert edges_s == pytest.approx([0.6, 3.4, 4.6, 7.4], abs=0.021)


@pytest.mark.parametrize("step_ns", [100_000, -100_000])
def test_drifting_stamps_make_no_gap_and_are_followed(step_ns):
    records = [tone(5, 100, 1, T0 + n * (SECOND_NS + step_ns)) for n in range(300)]
    (output,) = decimate(records)
    assert error(output, 5) < 2 * np.pi * 5 * 100e-6


def test_jittering_stamps_let_neither_an_offset_nor_mains_hum_through():
    hum = tone(50, 200, 20)
    jitter_ns = np.random.default_rng(5).integers(-(10**6), 10**6, 20).tolist()
    parts = [hum.part(200 * n, 200 * n + 200) for n in range(20)]
    records = [
        Segment(part.start_ns + jitter, 200, part.samples + 1e6)
        for part, jitter in zip(parts, jitter_ns, strict=True)
    ]
    (output,) = decimate(records)
    assert np.abs(output.samples - 1e6).max() < 1e-4


def test_a_changed_rate_and_a_restart_off_the_grid_come_out_on_the_right_times():
    first = tone(2, 200, 4)
    second = tone(2, 200.001, 4, first.end_ns + 2_000_000)
    (output,) = join(decimate([first, second]))
    assert error(output, 2) < 2 * np.pi * 2 * 0.002
    assert error(output.between(second.start_ns + 600_000_000, 2 * T0), 2) < 1e-4


def test_overshoot_at_full_scale_does_not_wrap_around():
    step = np.repeat(np.array([0, 2**31 - 1], np.int32), 400)
    (output,) = decimate([Segment(T0, 200.0, step)])
    assert output.between(T0 + 2_020_000_000, 2 * T0).samples.min() > 0.8 * 2**31
