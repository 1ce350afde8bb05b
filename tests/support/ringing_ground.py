"""Simulated noise on stable and unstable ground, and files of it. Motion is up, north and east."""

import csv
import io
from datetime import UTC, datetime

import numpy as np
from django.core.management import call_command
from scipy import signal

from processing.seismology.recording import Component, Trace
from processing.seismology.site_response.disturbance import without_disturbed
from processing.seismology.site_response.polarization import summarise
from processing.seismology.site_response.polarization_tally import WaveletPlan, tally
from processing.seismology.site_response.spectra import window_spectra
from rsn.clock import seconds_ns, to_ns
from rsn_agent import miniseed
from rsn_agent.segments import Segment

START = datetime(2025, 3, 4, 12, tzinfo=UTC)
START_NS = to_ns(START)
RATE_HZ = 100.0


def noise(seconds, seed=0, rate_hz=RATE_HZ):
    return np.random.default_rng(seed).normal(size=(3, round(seconds * rate_hz)))


def direction(strike_deg, rise_deg=0.0):
    strike, rise = np.radians([strike_deg, rise_deg])
    return np.array([np.sin(rise), np.cos(rise) * np.cos(strike), np.cos(rise) * np.sin(strike)])


def amplified(motion, strike_deg, gain=5.0, frequency_hz=5.0, quality=4.0, rate_hz=RATE_HZ):
    """The motion along the strike, `gain` times as large at the resonance."""
    ringing = signal.lfilter(*signal.iirpeak(frequency_hz, quality, rate_hz), motion)
    along = direction(strike_deg)
    return motion + (gain - 1) * np.outer(along, along @ ringing)


def as_sensor(motion, first_deg):
    """What a sensor records whose first horizontal points this way."""
    return np.array([direction(0, 90), direction(first_deg), direction(first_deg + 90)]) @ motion


def geophone(motion, natural_hz, damping, rate_hz=RATE_HZ):
    omega, hz = 2 * np.pi * natural_hz, np.fft.rfftfreq(motion.shape[-1], 1 / rate_hz)
    gain = signal.freqs([1, 0, 0], [1, 2 * damping * omega, omega**2], 2 * np.pi * hz)[1]
    return np.fft.irfft(np.fft.rfft(motion) * gain, motion.shape[-1])


def plane_wave(offsets_m, back_azimuth_deg, slowness_s_km, seconds, seed=0, rate_hz=RATE_HZ):
    """A row for each sensor. The slowness may be a function of frequency."""
    source = noise(seconds, seed, rate_hz)[0]
    hz = np.fft.rfftfreq(len(source), 1 / rate_hz)
    slowness = slowness_s_km(hz) if callable(slowness_s_km) else slowness_s_km
    nearer_km = np.asarray(offsets_m) @ direction(back_azimuth_deg)[[2, 1]] / 1000
    early = np.exp(2j * np.pi * np.outer(nearer_km, hz * slowness))
    return np.fft.irfft(np.fft.rfft(source) * early, len(source))


def components(motion, rate_hz=RATE_HZ):
    angles = {"Z": (0.0, -90.0), "N": (0.0, 0.0), "E": (90.0, 0.0)}
    return [
        Component(f"XX.A..HH{letter}", (Trace(START_NS, rate_hz, row),), *angles[letter], None)
        for letter, row in zip("ZNE", motion, strict=True)
    ]


def polarization_of(motion, bands=((2, 10),), rate_hz=RATE_HZ, keeps_disturbed=False):
    plan = WaveletPlan(bands, rate_hz)
    last_s = motion.shape[1] / rate_hz - plan.windowing.length_s
    starts_ns = START_NS + np.arange(0, seconds_ns(last_s) + 1, seconds_ns(plan.step_s))
    channels = components(motion, rate_hz)
    spectra = window_spectra(channels, starts_ns, plan.windowing, as_velocity=False)
    kept = spectra if keeps_disturbed else without_disturbed(spectra, bands)
    return summarise(tally(kept, plan), plan)


def records(station, motion, letters="ZNE", rate_hz=RATE_HZ, start_s=0.0, code="HH", net="XX"):
    return b"".join(
        miniseed.encode(
            miniseed.Codes(net, station, "", code + letter),
            Segment(START_NS + seconds_ns(start_s), rate_hz, np.rint(1000 * row).astype(np.int32)),
            2,
        )
        for letter, row in zip(letters, motion, strict=True)
    )


def write(folder, station, motion, *args, **options):
    """Adds to the station's file."""
    path = folder / f"{station}.mseed"
    with path.open("ab") as file:
        file.write(records(station, motion, *args, **options))
    return path


def analyse(*arguments):
    """The rows of `rsn analyse`, and its notes."""
    out, notes = io.StringIO(), io.StringIO()
    call_command("analyse", *map(str, arguments), "--format", "csv", stdout=out, stderr=notes)
    return table_of(out.getvalue()), notes.getvalue()


def table_of(text):
    return [
        {name: _number(cell) for name, cell in row.items()}
        for row in csv.DictReader(io.StringIO(text))
    ]


def off_deg(found, true, whole=180):
    return abs((found - true + whole / 2) % whole - whole / 2)


def _number(cell):
    try:
        return float(cell)
    except ValueError:
        return cell
