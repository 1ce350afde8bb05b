"""Polarization beside the direct version and TwistPy, and the memory that a day takes:
python -m benchmarks.polarization [--twistpy-python PATH]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.site_response.polarization_tally import WaveletPlan
from tests.support import direct_polarization
from tests.support.ringing_ground import RATE_HZ, amplified, noise, polarization_of, write

SECONDS = 600
BANDS = ((2.0, 10.0), (10.0, 30.0))
# Its frequencies are evenly spaced up to Nyquist. This gives as many as the wavelets have.
_TWISTPY = """
import json, sys, time
import numpy as np
from obspy import Trace
from twistpy.polarization import TimeFrequencyAnalysis3C

up, north, east = (Trace(row, {"sampling_rate": 100}) for row in np.load(sys.argv[1]))
step = len(up) // 2 // (int(sys.argv[2]) - 1)
started_s = time.process_time()
window = {"number_of_periods": 0, "frequency_extent": 0}
found = TimeFrequencyAnalysis3C(north, east, up, window, dsfacf=step, verbose=False, timeaxis="rel")
found.polarization_analysis()
seconds = time.process_time() - started_s
band = (found.f_pol > 2) & (found.f_pol < 10)
doubled = (found.signal_amplitudes_st * np.exp(2j * np.radians(found.azi1)))[band].sum()
print(json.dumps([seconds, np.degrees(np.angle(doubled)) / 2 % 180]))
"""


def ten_minutes() -> Samples:
    return amplified(amplified(noise(SECONDS), 130), 40, frequency_hz=20)


def compare_speed(twistpy_python: Path | None) -> None:
    motion, all_hz = ten_minutes(), WaveletPlan(BANDS, RATE_HZ).frequencies_hz
    times_s = []
    for _ in range(7):
        started_s = time.process_time()
        ours = polarization_of(motion, BANDS)
        times_s.append(time.process_time() - started_s)
    ours_s, started_s = float(np.median(times_s)), time.process_time()
    each_hz = [all_hz[(all_hz > low) & (all_hz < high)] for low, high in BANDS]
    roses = [direct_polarization.rose(motion, RATE_HZ, hz) for hz in each_hz]
    direct_s = time.process_time() - started_s
    pairs = list(zip(roses, ours.bands, strict=True))
    apart = max(np.abs(rose - band.rose).sum() / rose.sum() / 2 for rose, band in pairs)
    print(f"Ten minutes, {len(all_hz)} frequencies: {1000 * ours_s:.0f} ms.")
    print(f"Direct: {direct_s:.1f} s, {direct_s / ours_s:.0f} times as long.")
    print(f"The roses differ in {apart:.1%} of their area at most.")
    if twistpy_python:
        theirs_s, strike_deg = _twistpy(twistpy_python, motion, len(all_hz))
        print(f"TwistPy: {theirs_s:.1f} s, {theirs_s / ours_s:.0f} times as long.")
        print(
            f"Strike from 2 to 10 Hz: {ours.bands[0].strike_deg:.1f}°, TwistPy {strike_deg:.1f}°."
        )


def measure_a_day() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for hour in range(24):
            path = write(Path(folder), "A", amplified(noise(3600, hour), 130), start_s=3600 * hour)
        for kind in ("polarization", "ratios"):
            command = [sys.executable, "-m", "rsn", "analyse", kind, str(path)]
            child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
            _, status, used = os.wait4(child.pid, 0)
            assert status == 0
            megabytes = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
            print(f"A day, {kind}: {used.ru_utime + used.ru_stime:.0f} s, {megabytes:.0f} MB.")


def _twistpy(python: Path, motion: Samples, frequencies: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder) / "motion.npy", motion)
        command = [str(python), "-c", _TWISTPY, str(path), str(frequencies)]
        seconds, strike_deg = json.loads(subprocess.check_output(command))
    return seconds, strike_deg


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--twistpy-python", type=Path, help="a Python that has TwistPy")
    parser.add_argument("--only", choices=["speed", "memory"])
    options = parser.parse_args()
    # First, since a child's peak memory counts what its parent held when it was started.
    if options.only != "speed":
        measure_a_day()
    if options.only != "memory":
        compare_speed(options.twistpy_python)


if __name__ == "__main__":
    main()
