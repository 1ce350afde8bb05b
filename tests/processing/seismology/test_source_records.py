"""Windows, sensors and faults: what is measured, and what is refused with its reason."""

from dataclasses import replace

import numpy as np
import pytest

from processing.seismology.recording import Trace
from processing.seismology.source.event import measure_source
from processing.seismology.source.settings import SourceSettings
from processing.seismology.source.windows import Window
from tests.support.simulated_ground import at_s, place
from tests.support.simulated_sources import (
    ROCK,
    Tremor,
    network_records,
    record_of,
    underground_sensors,
)

TREMOR = Tremor()


def record(sensor=None, tremor=TREMOR, **options):
    given = {"snr": 1000, "sh_angle": 0.7} | options
    return record_of(
        tremor, sensor or place(0.7, 0.7, 1.4), 0.003, np.random.default_rng(1), **given
    )


def rays(one, tremor=TREMOR, **settings):
    return measure_source(tremor.position, [one], ROCK, SourceSettings(**settings)).rays


def changed(one, change, which=(0, 1, 2)):
    """With these channels' counts put through a function, which may give traces instead."""
    components = list(one.recording.components)
    for n in which:
        [trace] = components[n].traces
        new = change(trace)
        traces = new if isinstance(new, tuple) else (replace(trace, samples=new),)
        components[n] = replace(components[n], traces=traces)
    return with_components(one, components)


def with_components(one, components):
    return replace(one, recording=replace(one.recording, components=tuple(components)))


def moment_share(ray):
    return ray.own.size.moment_n_m.value / TREMOR.moment_n_m


def test_windows_hold_their_arrivals_and_do_not_overlap():
    one = record()
    p, s = (ray.observed for ray in rays(one))
    assert p.noise.end_ns <= p.window.start_ns < one.arrivals_ns["P"] < p.window.end_ns
    assert p.window.end_ns <= s.window.start_ns < one.arrivals_ns["S"] < s.window.end_ns


def test_a_long_pulse_nearby_gets_a_longer_window_and_no_p():
    slow = Tremor(corner_hz=6, time_s=6)
    p, s = rays(record(place(0.3, 0, 2), slow), slow)
    assert s.observed.window.length_s > 5 / 6
    assert s.own.size.corner_hz.value == pytest.approx(6, rel=0.1)
    assert moment_share(s) == pytest.approx(1, abs=0.15)
    assert "too short" in p.observed.refusal


def test_short_noisy_and_clipped_windows_are_refused_with_the_reason():
    assert "too short" in rays(record(rate_hz=100))[0].observed.refusal
    assert all("Too noisy" in ray.observed.refusal for ray in rays(record(snr=2)))
    loud = changed(record(), lambda trace: (trace.samples - 3000) * 1000)
    peak = max(np.abs(c.traces[0].samples).max() for c in loud.recording.components)
    p, s = rays(changed(loud, lambda trace: trace.samples.clip(-peak / 3, peak / 3)))
    assert "is clipped" in s.observed.refusal
    assert moment_share(p) == pytest.approx(1000, rel=0.1)


def test_other_records_that_cannot_be_used_say_why():
    one = record()
    bare = [replace(c, response=None) for c in one.recording.components]
    s_ns = one.arrivals_ns["S"]

    def from_p(trace):
        return (trace.cut(one.arrivals_ns["P"] - 50_000_000, trace.end_ns),)

    cases = {
        "full-rate": replace(one, recording=replace(one.recording, decimated=True)),
        "no response": with_components(one, bare),
        "no channels": with_components(one, []),
        "dead or flat": changed(one, lambda trace: 0 * trace.samples),
        "has no data": changed(one, lambda trace: (trace.cut(0, at_s(1)),)),
        "too little data before P": changed(one, from_p),
        "S does not come after P": replace(one, arrivals_ns={"P": s_ns, "S": s_ns}),
        "Another event": replace(one, until_ns=s_ns + 1000),
        "left this site out": replace(one, is_left_out=True),
    }
    for words, case in cases.items():
        assert words in rays(case)[1].observed.refusal


def test_a_channel_that_is_dead_or_has_a_gap_is_left_out_and_its_share_assumed():
    one = record()
    s_ns = one.arrivals_ns["S"]
    faults = {
        "EHN is dead or flat.": lambda trace: np.random.default_rng(0).normal(
            0, 1e-3, len(trace.samples)
        ),
        "EHN has a gap.": lambda trace: (trace.cut(0, s_ns), trace.cut(s_ns + 10**7, trace.end_ns)),
    }
    for note, change in faults.items():
        spectrum = rays(changed(one, change, [1]))[1].observed.spectrum
        assert (spectrum.notes[0], spectrum.streams) == (note, ("EHZ", "EHE"))
        assert spectrum.is_partial


def test_a_channel_square_to_the_motion_is_not_taken_for_dead():
    s = rays(record(place(1, 0, 2), sh_angle=0))[1]
    assert (s.observed.spectrum.notes, moment_share(s)) == ((), pytest.approx(1, abs=0.03))


def test_mains_hum_and_an_early_end_leave_the_fit_as_it_was():
    one = record()
    size = np.ptp(one.recording.components[0].traces[0].samples) / 30

    def hum(trace):
        wave = size * np.sin(2 * np.pi * 150 * np.arange(len(trace.samples)) / trace.rate_hz)
        hummed = Trace(trace.start_ns, trace.rate_hz, trace.samples + wave)
        return (hummed.cut(0, one.arrivals_ns["S"] + 250_000_000),)

    s = rays(changed(one, hum))[1]
    assert s.observed.spectrum.band_hz[1] > 250
    assert s.own.loss.t_star_s.value == pytest.approx(0.003, rel=0.1)


def test_an_analysts_window_is_used_as_given():
    one = record()
    late = Window(one.arrivals_ns["S"] + 10**7, one.arrivals_ns["S"] + 2 * 10**8)
    s = rays(replace(one, windows={"S": late}))[1]
    assert s.observed.window == late
    assert "does not hold the arrival" in s.observed.spectrum.notes[0]


def test_the_surface_doubles_the_motion_unless_a_factor_is_set():
    on_top = record(place(0.1, 0.1, 0), reflects=True)
    assert [moment_share(ray) for ray in rays(on_top)] == pytest.approx([1, 1], abs=0.05)
    assert moment_share(rays(on_top, free_surface=1)[1]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("sh_angle", [0, 0.8, 1.57])
def test_a_shallow_borehole_is_freed_of_the_surfaces_reflections(sh_angle):
    one = record(place(0.6, 0.7, 0.04), reflects=True, sh_angle=sh_angle)
    for ray, corner_hz in zip(rays(one), (56, 40), strict=True):
        assert moment_share(ray) == pytest.approx(1, abs=0.1)
        assert ray.own.size.corner_hz.value == pytest.approx(corner_hz, rel=0.15)
        assert ray.own.loss.t_star_s.value == pytest.approx(0.003, rel=0.15)


def test_sv_beyond_the_shear_wave_window_is_left_out():
    def s_ray(sh_angle):
        return rays(record(place(1.5, 1.5, 0.04), reflects=True, sh_angle=sh_angle))[1]

    assert "SV is left out" in s_ray(np.pi / 4).observed.spectrum.notes[0]
    assert moment_share(s_ray(np.pi / 4)) == pytest.approx(1, abs=0.1)
    assert moment_share(s_ray(1.4)) == pytest.approx(2**0.5 * np.cos(1.4), rel=0.15)
    one = record(place(1.5, 1.5, 0.04), reflects=True)
    unturned = [replace(c, azimuth_deg=None) for c in one.recording.components]
    assert "known azimuth" in rays(with_components(one, unturned))[1].observed.refusal


def test_a_wrong_gain_and_a_lone_vertical_do_not_move_the_event():
    rng = np.random.default_rng(2)
    records = network_records(TREMOR, underground_sensors(6, 0.6, 1.2, rng), 300, rng)
    records[0] = changed(records[0], lambda trace: 16 * trace.samples)
    records[1] = with_components(records[1], records[1].recording.components[:1])
    result = measure_source(TREMOR.position, records, ROCK)
    aside = {
        r.observed.site: r.aside for r in result.rays if r.aside and r.observed.ray.phase == "S"
    }
    assert "far from" in aside.pop("S00")
    assert all("lacks a channel" in why for why in aside.values())
    assert result.totals.site_count == 4
    assert result.totals.size.moment_n_m.value == pytest.approx(TREMOR.moment_n_m, rel=0.05)
    again = measure_source(TREMOR.position, records[::-1], ROCK)
    assert again.totals == result.totals


@pytest.mark.filterwarnings("error")
def test_no_mix_of_damage_and_odd_windows_gives_an_error_or_a_value_that_is_no_number():
    rng, fitted = np.random.default_rng(0), 0
    for _ in range(80):
        sensor = place(10 ** rng.uniform(-2.5, 0.7), 0, rng.choice([0, 0.03, 1.9, 2]))
        one = record(sensor, rate_hz=rng.choice([50, 500, 2000]), snr=10 ** rng.uniform(0.5, 7))
        p_ns, lag_ns = one.arrivals_ns["P"], one.arrivals_ns["S"] - one.arrivals_ns["P"]
        ends_ns = (p_ns + np.sort(rng.uniform(-4, 5, (3, 2))) * lag_ns).astype(int).tolist()
        kept = ends_ns[0][0] - 3 * lag_ns, ends_ns[0][1] + 2 * lag_ns
        one = changed(one, lambda t, kept=kept: (t.cut(*kept),), range(rng.integers(4)))
        one = with_components(one, one.recording.components[rng.integers(3) :])
        names = rng.choice(["noise", "P", "S"], rng.integers(3), replace=False).tolist()
        one = replace(one, windows={name: Window(*ends_ns[n + 1]) for n, name in enumerate(names)})
        for ray in rays(one):
            assert bool(ray.observed.refusal) != bool(ray.own)
            for fit in (ray.own, ray.joint) if ray.own else ():
                found = [e.value for e in (vars(fit.size) | vars(fit.loss)).values() if e]
                assert np.isfinite([*found, *fit.curve_m_s, *ray.region.ravel()]).all()
                fitted += 1
    assert fitted > 40
