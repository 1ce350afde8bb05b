import csv
from dataclasses import replace

import numpy as np
import obspy
import pytest

from processing.seismology.noise.correlation import Stacks, correlate
from processing.seismology.noise.measuring import measure
from processing.seismology.noise.resampling import on_grid
from processing.seismology.noise.settings import CodaSettings, CorrelationSettings
from processing.seismology.recording import SECOND_NS, Trace
from tests.support.reference import reference_data

SETTINGS = CorrelationSettings(100, 2, 15, 10, 2)
WAYS = [(n, w) for n in ("one-bit", "clip") for w in ("after", "before", "none")]


def ground(times_s, top_hz=16):
    random = np.random.default_rng(0)
    hertz, phases = random.uniform(0.5, top_hz, 150), random.uniform(0, 7, 150)
    return 100 * np.cos(2 * np.pi * np.outer(times_s, hertz) + phases).sum(axis=1)


def delayed(samples, *delays):
    noise = np.random.default_rng(1).normal(size=samples + 100).astype(np.float32)
    return [noise[50 - delay : 50 - delay + samples].copy() for delay in delays]


def slow_correlation(first, second, settings):
    """One window at a time, in the time domain."""
    count, lags = settings.window_samples, settings.lag_samples
    hertz = np.fft.rfftfreq(count + lags, 1 / settings.rate_hz)
    outside = np.maximum(settings.low_hz - hertz, hertz - settings.high_hz).clip(0, 1)
    shape = np.cos(np.pi / 2 * outside) ** 2

    def prepared(window):
        times = np.arange(count)
        window = window - np.polyval(np.polyfit(times, window, 1), times)
        if settings.whitening != "after":
            spectrum = np.fft.rfft(window, count + lags)
            spectrum /= np.abs(spectrum) + 1e-30 if settings.whitening == "before" else 1
            window = np.fft.irfft(spectrum * shape)[:count]
        limit = 3 * window.std()
        is_one_bit = settings.normalisation == "one-bit"
        window = np.sign(window) if is_one_bit else window.clip(-limit, limit)
        spectrum = np.fft.rfft(window, count + lags)
        spectrum /= np.abs(spectrum) + 1e-30 if settings.whitening == "after" else 1
        whole = np.fft.irfft(spectrum * shape)
        return whole / np.linalg.norm(whole)

    windows = zip(first.reshape(-1, count), second.reshape(-1, count), strict=True)
    pairs = [(prepared(a), prepared(b)) for a, b in windows]
    return [np.mean([a @ np.roll(b, -lag) for a, b in pairs]) for lag in range(-lags, lags + 1)]


@pytest.mark.parametrize(("normalisation", "whitening"), WAYS)
@pytest.mark.parametrize("windows", [2, 6])
def test_the_fast_correlation_equals_an_obvious_one(normalisation, whitening, windows):
    settings = replace(SETTINGS, normalisation=normalisation, whitening=whitening)
    first, second = delayed(1000 * windows, 0, 13)
    second += np.linspace(40, 90, len(second), dtype=np.float32)
    first[1500] = 500
    [found] = correlate([first, second], [(0, 1)], settings).values
    assert found == pytest.approx(slow_correlation(first, second, settings), abs=1e-3)
    assert found.argmax() - settings.lag_samples == 13


def test_a_short_gap_in_every_window_costs_only_its_own_samples():
    rows = delayed(6000, 0, 7)
    [whole] = correlate(rows, [(0, 1)], SETTINGS).values
    rows[1] += 5000
    rows[1].reshape(6, -1)[:, 400:450] = np.nan
    found = correlate(rows, [(0, 1)], SETTINGS)
    assert found.seconds == pytest.approx([57])
    assert np.corrcoef(found.values[0], whole)[0, 1] > 0.97


@pytest.mark.parametrize("fault", ["mostly gaps", "absent", "flat", "infinite"])
def test_a_useless_channel_is_missing_and_not_zero_and_other_pairs_go_on(fault):
    rows = delayed(6000, 0, 7, 3)
    [alone] = correlate(rows[:2], [(0, 1)], SETTINGS).values
    value = {"flat": 12345, "infinite": np.inf}.get(fault, np.nan)
    rows[2].reshape(6, -1)[:, : 400 if fault == "mostly gaps" else None] = value
    found = correlate(rows, [(0, 1), (0, 2)], SETTINGS)
    assert list(found.seconds) == [60, 0]
    assert found.values[0] == pytest.approx(alone, abs=1e-6)
    assert np.isnan(found.values[1]).all()


def test_stacks_of_parts_add_up_to_the_stack_of_the_whole():
    rows = np.array(delayed(9000, 0, 7))
    parts = [correlate(part, [(0, 1)], SETTINGS) for part in np.split(rows, [2000], axis=1)]
    total = Stacks.empty(1, SETTINGS) + parts[0] + parts[1]
    assert total.values == pytest.approx(correlate(rows, [(0, 1)], SETTINGS).values, abs=1e-6)


@pytest.mark.parametrize(
    ("rate_hz", "late_s"), [(40, 0), (100, 0.004), (200.001, 0), (500, 0.0007)]
)
def test_any_rate_and_timing_lands_on_the_grid(rate_hz, late_s):
    times_s = late_s + np.arange(round(24 * rate_hz)) / rate_hz
    trace = Trace(round(late_s * SECOND_NS), rate_hz, ground(times_s, 15) + 2e9)
    row = on_grid([trace], 2 * SECOND_NS, 2000, SETTINGS)
    truth = ground(2 + np.arange(2000) / 100, 15)
    assert np.std(row - truth) < 0.003 * np.std(truth)


def test_decimation_lets_nothing_alias_into_the_band():
    hum = Trace(0, 500, 1000 * np.sin(2 * np.pi * 90 * np.arange(12_000) / 500))
    assert np.std(on_grid([hum], 2 * SECOND_NS, 2000, SETTINGS)) < 1


def test_gaps_and_data_too_slow_for_the_band_are_missing():
    pieces = [Trace(0, 100, np.ones(300)), Trace(5 * SECOND_NS, 20, np.ones(100))]
    assert list(np.flatnonzero(np.isfinite(on_grid(pieces, 0, 1000, SETTINGS)))) == [*range(300)]


def test_what_cannot_work_is_refused_with_the_limit():
    with pytest.raises(ValueError, match="50 Hz is usable only up to 20 Hz"):
        CorrelationSettings(50, 6, 30, 10, 2)
    with pytest.raises(ValueError, match="the largest lag is 2 s"):
        CodaSettings(SETTINGS, 0.5, 3)
    with pytest.raises(ValueError, match="it must last 1 s"):
        CodaSettings(SETTINGS, 1.5, 2)
    with pytest.raises(ValueError, match="lags up to 5 s"):
        CorrelationSettings(50, 2, 20, 10, 8)


def rows_of(paths, start, end, settings):
    for path in paths:
        traces = obspy.read(path).select(component="Z")
        pieces = [Trace(t.stats.starttime.ns, t.stats.sampling_rate, t.data) for t in traces]
        yield on_grid(pieces, start.ns, round((end - start) * settings.rate_hz), settings)


def test_the_wellington_ring_correlates_as_msnoise_has_it():
    folder, settings = reference_data("noise/wghs_c50"), CorrelationSettings(100, 2, 20, 10, 2)
    expected = np.load(folder / "expected_correlograms.npz")
    paths = sorted(folder.glob("*.mseed"))
    names = [path.name.split(".")[1] for path in paths]
    named = zip(expected["first"], expected["second"], strict=True)
    pairs = [(names.index(a), names.index(b)) for a, b in named]
    span = obspy.UTCDateTime("2017-06-09T22:32"), obspy.UTCDateTime("2017-06-09T23:00")
    found = correlate(rows_of(paths, *span, settings), pairs, settings).values
    matches = [np.corrcoef(a, b)[0, 1] for a, b in zip(found, expected["ccf"], strict=True)]
    assert len(matches) == 36
    assert min(matches) > 0.98


@pytest.mark.parametrize("clocks", ["shared", "trusted"])
def test_the_bridges_raw_records_give_yams_changes(clocks):
    folder, settings = reference_data("noise/bleib_bridge"), CorrelationSettings(200, 2, 20, 10, 2)
    steps = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    stacks = []
    for step in steps:
        span = (obspy.UTCDateTime(step[name]) for name in ("start", "end"))
        rows = rows_of(sorted(folder.glob("*.mseed")), *span, settings)
        stacks.append(correlate(rows, [(0, 1)], settings).values[0])
    coda = CodaSettings(settings, 0.2, 1.5, max_change_percent=12)
    found = [one.percent for one in measure(np.array(stacks), stacks[3], coda, clocks)]
    assert found == pytest.approx([float(step["dvv_percent"]) for step in steps], abs=0.1)
