from dataclasses import replace

import numpy as np
import pytest

from processing.seismology.ground_motion import MotionSettings, measure, motion_window
from processing.seismology.recording import Response, Trace
from tests.support.detection import continuous
from tests.support.simulated_ground import START_NS, at_s, recording_of, through_geophone

RATE_HZ = 400
TIMES_S = np.arange(30 * RATE_HZ) / RATE_HZ
WINDOW = at_s(12), at_s(22)


def burst(frequency_hz=10, start_s=13, length_s=5):
    """A sine of unit peak under a Hann window."""
    lapse_s = TIMES_S - start_s - length_s / 2
    envelope = np.cos(np.pi * lapse_s / length_s) ** 2 * (np.abs(lapse_s) < length_s / 2)
    return envelope * np.cos(2 * np.pi * frequency_hz * lapse_s + 0.7)


def counts_of(sizes_mm_s=(1, 2, 3), shape=None):
    signal = through_geophone((burst() if shape is None else shape) / 1000, RATE_HZ)
    return np.outer(sizes_mm_s, signal) + np.random.default_rng(0).normal(9000, 5, (3, len(signal)))


def measured(counts, **more):
    return measure(recording_of(counts, RATE_HZ, **more), *WINDOW)


def by_direction(motion, field="ppv_mm_s"):
    return {peak.direction: getattr(peak, field) for peak in motion.components}


def changed(recording, change):
    return replace(recording, components=tuple(map(change, recording.components)))


@pytest.mark.parametrize("frequency_hz", [2, 4.5, 20, 100, 150])
def test_a_burst_through_a_geophone_comes_back_at_its_size(frequency_hz):
    motion = measured(counts_of(shape=burst(frequency_hz)))
    assert by_direction(motion) == pytest.approx({"Z": 1, "N": 2, "E": 3}, rel=0.02)
    assert motion.ppv_vector_mm_s == pytest.approx(14**0.5, rel=0.02)
    assert motion.pd_vector_mm == pytest.approx(14**0.5 / (2 * np.pi * frequency_hz), rel=0.03)
    assert abs(motion.components[2].pd_time_ns - at_s(15.5)) < 0.3e9
    assert (motion.low_hz, motion.high_hz, motion.lower_bound, motion.notes) == (1, 160, False, ())


def test_an_accelerometer_gives_velocity():
    hz = np.geomspace(0.01, 200, 100)
    response = Response(hz, 2j * np.pi * hz * 4e5)
    counts = np.outer([1, 2, 3], np.gradient(burst(5) / 1000, TIMES_S) * 4e5)
    recording = changed(recording_of(counts, RATE_HZ), lambda c: replace(c, response=response))
    assert measure(recording, *WINDOW).ppv_vector_mm_s == pytest.approx(14**0.5, rel=0.01)


def test_microseisms_a_hundred_times_larger_do_not_enter_the_band():
    level = Response(np.array([0.01, 200]), np.array([1e9, 1e9], dtype=complex))
    counts = np.outer([1, 2, 3], burst(5) + 100 * np.sin(2 * np.pi * 0.17 * TIMES_S)) * 1e3
    recording = changed(recording_of(counts, RATE_HZ), lambda c: replace(c, response=level))
    pd_mm = by_direction(measure(recording, *WINDOW), "pd_mm")["Z"]
    assert pd_mm == pytest.approx(1e-3 / (2 * np.pi * 5), rel=0.05)


def turned_sensor(north, east):
    axes = {"EHZ": (0.0, 90.0), "EH1": (238.0, 0.0), "EH2": (328.0, 0.0)}
    along = [north * np.cos(a) + east * np.sin(a) for a in np.radians([238, 328])]
    return counts_of([-1, *along]), axes


def test_horizontals_are_turned_by_the_metadata():
    counts, axes = turned_sensor(north=4, east=1)
    motion = measured(counts, axes=axes)
    assert by_direction(motion) == pytest.approx({"Z": 1, "N": 4, "E": 1}, rel=0.02)


def test_a_horizontal_is_not_turned_with_a_dead_one():
    counts, axes = turned_sensor(north=4, east=1)
    counts[2] = 12
    motion = measured(counts, axes=axes)
    along_238 = abs(4 * np.cos(np.radians(238)) + np.sin(np.radians(238)))
    peaks = by_direction(motion)
    assert peaks.pop("2") is None
    assert peaks == pytest.approx({"Z": 1, "1": along_238}, rel=0.02)
    assert motion.lower_bound


def test_a_clipped_horizontal_taints_both_directions_that_draw_on_it():
    counts, axes = turned_sensor(north=4, east=1)
    counts[1] = counts[1].clip(-1e5, 1e5)
    faults = by_direction(measured(counts, axes=axes), "fault")
    assert faults == {"Z": None, "N": "clipped", "E": "clipped"}


def test_channels_sampled_at_other_instants_still_add_up_as_a_vector():
    def late(component):
        if component.name != "EHE":
            return component
        counts = component.traces[0].samples
        shift = np.exp(2j * np.pi * np.fft.rfftfreq(len(counts)) * 0.4)
        resampled = np.fft.irfft(np.fft.rfft(counts) * shift)
        return replace(component, traces=(Trace(at_s(0.4 / RATE_HZ), RATE_HZ, resampled),))

    recording = changed(recording_of(counts_of((1, 3, 3), burst(100)), RATE_HZ), late)
    assert measure(recording, *WINDOW).ppv_vector_mm_s == pytest.approx(19**0.5, rel=0.015)


def flat(counts):
    return np.full_like(counts[2], -8_263_035)


def deaf(counts):
    return counts[2] / 300


def copy(counts):
    return counts[0]


def spiked(counts):
    return counts[2] + 5e6 * (TIMES_S == 19)


def railed(counts):
    return counts[2].clip(-2.5e5, 2.5e5)


def near_full_scale(counts):
    return counts[2] * 8.1e6 / counts[2].max()


def holed(counts):
    return np.where(np.abs(TIMES_S - 15.5) < 0.2, np.nan, counts[2])


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (flat, "dead"),
        (deaf, "dead"),
        (copy, "copy"),
        (spiked, "spike"),
        (railed, "clipped"),
        (near_full_scale, "clipped"),
        (holed, "gap"),
    ],
)
def test_a_faulty_channel_is_named_and_makes_the_peak_a_lower_bound(damage, fault):
    counts = counts_of((6, 6, 3) if damage is near_full_scale else (1, 2, 3))
    counts[2] = damage(counts)
    motion = measured(counts)
    assert by_direction(motion, "fault") == {"Z": None, "N": None, "E": fault}
    assert motion.lower_bound
    assert motion.notes[0].startswith("EHE ")


@pytest.mark.parametrize("seed", range(8))
def test_a_gap_or_an_early_end_in_strong_motion_never_inflates_a_peak(seed):
    rng, counts = np.random.default_rng(seed), counts_of()
    first = int(rng.uniform(14.5, 16.5) * RATE_HZ)
    counts[:, first : first + int(rng.choice([3, 40, 400, 40_000]))] = np.nan
    motion = measured(counts)
    assert motion.lower_bound
    assert motion.ppv_vector_mm_s < 1.03 * 14**0.5
    assert motion.pd_vector_mm < 1.1 * 14**0.5 / (2 * np.pi * 10)


def test_a_restart_off_the_grid_at_a_slightly_other_rate_is_no_gap():
    def restarted(component):
        before, after = np.split(component.traces[0].samples, [20 * RATE_HZ])
        traces = Trace(START_NS, RATE_HZ, before), Trace(at_s(20.001), RATE_HZ + 0.002, after)
        return replace(component, traces=traces)

    motion = measure(changed(recording_of(counts_of(), RATE_HZ), restarted), *WINDOW)
    assert not motion.lower_bound
    assert motion.ppv_vector_mm_s == pytest.approx(14**0.5, rel=0.02)


def test_a_quiet_site_is_not_dead_and_its_peak_is_called_noise():
    motion = measured(counts_of((0, 0, 0)))
    assert not motion.lower_bound
    assert "its peak is noise" in motion.notes[0]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"response": None}, "no response"),
        ({"response": Response(np.array([1.0, 9.0]), np.zeros(2, complex))}, "no response"),
        ({"traces": ()}, "no data"),
        ({"traces": (Trace(at_s(15), RATE_HZ, np.arange(3)),)}, "no data"),
    ],
)
def test_what_cannot_be_measured_has_no_number(change, fault):
    recording = changed(recording_of(counts_of(), RATE_HZ), lambda c: replace(c, **change))
    motion = measure(recording, *WINDOW)
    assert [(peak.fault, peak.pd_mm) for peak in motion.components] == [(fault, None)] * 3
    assert (motion.ppv_vector_mm_s, motion.lower_bound) == (None, True)


def test_a_vertical_only_site_is_marked():
    motion = measured(counts_of()[:1])
    assert motion.ppv_vector_mm_s == pytest.approx(1, rel=0.02)
    assert motion.lower_bound
    assert "vertical channel only" in motion.notes[0]


def test_decimated_data_says_that_it_stops_at_20_hz():
    motion = measure(continuous(recording_of(counts_of(), RATE_HZ)), *WINDOW)
    assert motion.ppv_vector_mm_s == pytest.approx(14**0.5, rel=0.02)
    assert motion.high_hz == 20
    assert "above 20 Hz is missing" in motion.notes[0]


def test_the_next_event_lends_no_amplitude_though_a_thousand_times_larger():
    shape = burst(10, 13, 2) / 100 + 10 * np.sin(20 * (TIMES_S - 17).clip(0, np.pi))
    hz = np.array([0.01, 200])
    level = Response(hz, np.array([1e8, 1e8], dtype=complex))
    recording = recording_of(np.outer([1, 2, 3], shape) * 1e5, RATE_HZ)
    recording = changed(recording, lambda c: replace(c, response=level))
    motion = measure(recording, *motion_window(at_s(13), at_s(14), next_p_ns=at_s(17)))
    assert motion.pd_vector_mm == pytest.approx(14**0.5 / 100 / (2 * np.pi * 10), rel=0.03)


def test_a_window_holds_p_and_s_or_there_is_none():
    start_ns, end_ns = motion_window(at_s(10), at_s(12), None)
    assert at_s(9) < start_ns < at_s(10)
    assert at_s(17) < end_ns < at_s(27)
    assert motion_window(at_s(10), at_s(12), next_p_ns=at_s(12.2)) is None


def test_a_backward_window_and_a_senseless_band_are_refused():
    with pytest.raises(ValueError, match="end after its start"):
        measure(recording_of(counts_of(), RATE_HZ), *WINDOW[::-1])
    with pytest.raises(ValueError, match="low_hz"):
        MotionSettings(0)
