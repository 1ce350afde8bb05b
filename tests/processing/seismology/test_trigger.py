import json
from dataclasses import asdict, replace
from itertools import pairwise

import numpy as np
import pytest

from processing.seismology.recording import Trace, to_ns
from processing.seismology.trigger import TriggerSettings, find_triggers
from tests.support.detection import all_triggers, continuous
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
        Source(t, place(rng.uniform(1, 12), 0, 1), 10 ** rng.uniform(1, 5))
        for t in rng.uniform(5, 110, 14)
    ]
    stream, settings = continuous(site_hearing(sources, 100, 120, seed)), TriggerSettings()
    whole = find_triggers(stream, at_s(0), at_s(120))
    near_triggers = [trigger.time_ns + int(rng.integers(0, 2)) for trigger in whole]
    cuts = sorted([at_s(0), at_s(120), *map(at_s, rng.uniform(0, 120, 40)), *near_triggers])
    pieces = []
    for start_ns, end_ns in pairwise(cuts):
        given = window_of(stream, start_ns - to_ns(settings.lead_s), end_ns + to_ns(settings.lag_s))
        pieces += find_triggers(given, start_ns, end_ns)
    assert len(whole) >= 8
    assert pieces == whole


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
        assert all_triggers(continuous(recording_of(np.rint(counts), rate_hz))) == [], size


def test_a_restart_on_another_offset_and_grid_does_not_trigger():
    def restarted(component):
        before, after = np.split(component.traces[0].samples, 2)
        return Trace(START_NS, 50, before), Trace(at_s(15.308), 50, after + 900_000)

    assert all_triggers(with_traces(site_hearing([], 50), restarted)) == []


def test_an_hour_of_steady_noise_hardly_triggers():
    assert len(all_triggers(site_hearing([], 50, 3600))) <= 3


def test_samples_that_are_no_numbers_are_a_gap():
    source = Source(20, place(3, 0, 1))
    counts = np.array([c.traces[0].samples for c in site_hearing([source], 50).components], float)
    counts[:, 400] = np.nan
    first_s = times_s(all_triggers(recording_of(counts, 50)))[0]
    assert first_s == pytest.approx(source.arrival_s(SENSOR), abs=0.06)


def test_settings_survive_json_and_refuse_nonsense():
    settings = TriggerSettings(threshold=9.0)
    assert TriggerSettings(**json.loads(json.dumps(asdict(settings)))) == settings
    with pytest.raises(ValueError, match="lta_s"):
        TriggerSettings(sta_s=3.0)
