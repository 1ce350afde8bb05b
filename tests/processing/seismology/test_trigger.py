from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from processing.seismology import sta_lta
from processing.seismology.detection_settings import DEFAULTS, KNOBS, DetectionSettings
from processing.seismology.filters import finite_band_pass
from processing.seismology.recording import Trace
from processing.seismology.trigger import find_triggers, lag_ns, lead_ns
from tests.support.detection import all_triggers, continuous, peaks
from tests.support.simulated_ground import START_NS, Source, at_s, place, record, recording_of

SENSOR = place(0, 0)


def site_hearing(sources, rate_hz=200, seconds=30, seed=0):
    return record(sources, {"S00": SENSOR}, seconds, rate_hz, np.random.default_rng(seed))[0]


def times_s(triggers):
    return [(trigger.time_ns - START_NS) / 1e9 for trigger in triggers]


def with_traces(recording, change):
    parts = (replace(c, traces=change(c)) for c in recording.components)
    return replace(recording, components=tuple(parts))


def window_of(recording, start_ns, end_ns):
    return with_traces(recording, lambda c: tuple(t.cut(start_ns, end_ns) for t in c.traces))


@pytest.mark.parametrize("snr", [40, 1e3, 1e6])
@pytest.mark.parametrize(("rate_hz", "frequency_hz"), [(20, 5), (40, 10), (50, 10), (200, 22)])
def test_the_first_trigger_is_at_the_onset_however_much_the_decimator_rings(
    rate_hz, frequency_hz, snr
):
    source = Source(10, place(3, 0, 1), snr, frequency_hz=frequency_hz)
    stream = continuous(site_hearing([source], rate_hz))
    tolerance_s = 3.5 / min(rate_hz, 50)
    assert times_s(all_triggers(stream))[0] == pytest.approx(
        source.arrival_s(SENSOR), abs=tolerance_s
    )


@pytest.mark.parametrize("seed", range(4))
def test_triggers_do_not_depend_on_how_time_is_cut(seed):
    rng = np.random.default_rng(seed)
    sources = [
        Source(
            t, place(rng.uniform(1, 12), 0, 1), 10 ** rng.uniform(1, 5), 3, rng.choice([6, 14, 45])
        )
        for t in rng.uniform(5, 190, 24)
    ]
    site = site_hearing(sources, 200, 200, seed)
    stream, extremes = continuous(site), replace(site, components=peaks(site))
    settings = DetectionSettings(sta_s=0.8, lta_s=9) if seed == 3 else DEFAULTS
    whole = find_triggers(stream, at_s(0), at_s(200), settings, extremes.components)
    near_triggers = [trigger.time_ns + int(rng.integers(0, 2)) for trigger in whole]
    cuts = sorted([at_s(0), at_s(200), *map(at_s, rng.uniform(0, 200, 40)), *near_triggers])
    pieces = []
    for span in pairwise(cuts):
        window = span[0] - lead_ns(settings), span[1] + lag_ns(settings)
        given, its_peaks = window_of(stream, *window), window_of(extremes, *window).components
        pieces += find_triggers(given, *span, settings, its_peaks)
    assert len(whole) >= 12
    assert pieces == whole


def test_the_kernel_gives_the_ratio_of_a_plain_filter_and_plain_means():
    counts = np.random.default_rng(0).normal(1e6, 20, 20_000)
    counts[9000:] += np.random.default_rng(1).normal(0, 200, 11_000)
    power = np.convolve(counts, finite_band_pass(50, 5, 20))[: len(counts)] ** 2

    def ratio(at):
        blocks = power[at - 200 : at].reshape(10, 20).mean(axis=1)
        background = min(max(blocks.mean(), blocks.max() / 2), 2.5 * blocks[-2:].max())
        return power[at : at + 20].mean() / background

    first = next(at for at in range(8900, 9100) if ratio(at) >= 10)
    ((onset, found, _),) = sta_lta.rises(counts, sta_lta.band_of(50, 5, 20, 0.4, 4), 10.0)
    assert onset == pytest.approx(9000, abs=2)
    assert found == pytest.approx(max(map(ratio, range(first, first + 21))), rel=1e-4)


@pytest.mark.parametrize(("noise_hz", "signal_hz"), [(3, 16), (17, 3)])
def test_an_arrival_is_heard_beside_machinery_three_times_as_loud(noise_hz, signal_hz):
    times_s = np.arange(1500) / 50
    counts = np.random.default_rng(0).normal(0, 20, (1, 1500))
    counts += 3000 * np.sin(2 * np.pi * noise_hz * times_s)
    counts += 1000 * (times_s >= 20) * np.sin(2 * np.pi * signal_hz * (times_s - 20))
    (trigger,) = all_triggers(recording_of(counts, 50))
    assert trigger.time_ns == pytest.approx(at_s(20), abs=0.15e9)


def test_vibration_that_decimation_removes_triggers_by_its_peaks():
    times_s = np.arange(12_000) / 400
    burst = 2000 * np.sin(2 * np.pi * 60 * times_s) * np.exp(-(((times_s - 20.5) / 0.15) ** 2))
    site = recording_of(np.random.default_rng(0).normal(5000, 20, (3, 12_000)) + burst, 400)
    assert all_triggers(continuous(site)) == []
    (trigger,) = all_triggers(site)
    assert abs(trigger.time_ns - at_s(20.3)) <= trigger.error_s * 1e9
    assert trigger.peak_mm_s == pytest.approx(2000 / 1e8 * 1000, rel=0.15)


def test_short_sharp_pulses_keep_their_p_triggers():
    rng = np.random.default_rng(0)
    sources = [Source(t + rng.random(), place(3, 0, 1), 200, 0.4, 40) for t in range(10, 310, 10)]
    found_s = np.array(times_s(all_triggers(site_hearing(sources, 400, 315))))
    misses_s = [np.abs(found_s - source.arrival_s(SENSOR)).min() for source in sources]
    assert max(misses_s) < 0.2


def test_p_moves_the_ground_upright_and_s_does_not():
    p, s, *_ = all_triggers(site_hearing([Source(10, place(20, 0, 1), 1000, 5)]))
    assert p.upright > 0.7 > 0.3 > s.upright


def test_five_and_a_half_seconds_before_an_onset_and_two_after_are_enough():
    source = Source(10, place(3, 0, 1))
    onset_s = source.arrival_s(SENSOR)
    short = window_of(continuous(site_hearing([source])), at_s(onset_s - 5.5), at_s(onset_s + 2))
    assert times_s(all_triggers(short))[0] == pytest.approx(onset_s, abs=0.06)


def test_a_larger_event_seven_seconds_after_a_smaller_one_triggers():
    small, large = Source(8, place(15, 0, 5), 1e3), Source(15, place(15, 0, 5), 5e3)
    found = times_s(all_triggers(continuous(site_hearing([small, large]))))
    assert min(abs(time_s - large.arrival_s(SENSOR)) for time_s in found) < 0.1


def test_a_dead_vertical_does_not_deafen_the_site():
    source = Source(10, place(3, 0, 1))
    flat = (Trace(START_NS, 200, np.full(6000, 7)),)
    site = with_traces(site_hearing([source]), lambda c: flat if c.is_vertical else c.traces)
    first_s = times_s(all_triggers(continuous(site)))[0]
    assert first_s == pytest.approx(source.arrival_s(SENSOR), abs=0.06)


def spike(counts, at, size):
    counts[:, at] += size


def step(counts, at, size):
    counts[:, at:] += size


def dropout(counts, at, size):
    counts += size
    counts[:, at : at + len(counts[0]) // 70] = 0


def zero_filled_gap(counts, at, size):
    counts += size
    counts[:, at : at + len(counts[0]) // 3] = 0


def late_start(counts, at, size):
    counts[:, :at] = 0


@pytest.mark.parametrize("fault", [spike, step, dropout, zero_filled_gap, late_start])
@pytest.mark.parametrize("rate_hz", [40, 50, 125, 400])
def test_faults_in_the_counts_do_not_trigger(fault, rate_hz):
    rng = np.random.default_rng(rate_hz)
    for size in (100, -300, 1e3, 1e4, -1e5, 8e6):
        counts = rng.normal(0, 20, (3, 24 * rate_hz))
        fault(counts, int(rng.integers(8 * rate_hz, 10 * rate_hz)), size)
        assert all_triggers(recording_of(np.rint(counts), rate_hz)) == [], size


def test_a_restart_on_another_offset_and_grid_does_not_trigger():
    def restarted(component):
        before, after = np.split(component.traces[0].samples, 2)
        return Trace(START_NS, 50, before), Trace(at_s(15.308), 50, after + 900_000)

    assert all_triggers(with_traces(site_hearing([], 50), restarted)) == []


def test_an_hour_of_steady_noise_hardly_triggers():
    assert len(all_triggers(site_hearing([], 50, 3600))) <= 10


def test_samples_that_are_no_numbers_are_a_gap():
    source = Source(20, place(3, 0, 1))
    counts = np.array([c.traces[0].samples for c in site_hearing([source], 50).components], float)
    counts[:, 400] = np.nan
    first_s = times_s(all_triggers(recording_of(counts, 50)))[0]
    assert first_s == pytest.approx(source.arrival_s(SENSOR), abs=0.06)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"trigger_ratio": 1}, "Trigger ratio is 1, but must be a number from 3 to 1000"),
        ({"trigger_ratio": float("nan")}, "Trigger ratio is nan"),
        ({"min_sites": 2.5}, "must be a whole number"),
        ({"low_hz": "5"}, "Lowest frequency is '5'"),
        ({"clock_error_s": True}, "Clock error"),
        ({"low_hz": 8, "high_hz": 10}, "at least twice the lowest"),
        ({"sta_s": 2}, "five times the short window"),
        ({"ratio": 5}, "There is no setting 'ratio'"),
    ],
)
def test_settings_refuse_nonsense_and_name_it(overrides, message):
    with pytest.raises(ValueError, match=message):
        DEFAULTS.overridden(overrides)


@pytest.mark.parametrize("rate_hz", [20, 50])
def test_every_setting_works_at_both_of_its_limits(rate_hz):
    source = Source(70, place(3, 0, 1), 1e5, frequency_hz=5)
    site = site_hearing([source], rate_hz, 80)
    for knob in KNOBS:
        for value in (knob.least, knob.most):
            others = {"lta_s": 10} if knob.name == "sta_s" else {"lta_s": None}
            found = find_triggers(
                site, at_s(69), at_s(71), DEFAULTS.overridden(others | {knob.name: value})
            )
            assert found, (knob.name, value)
