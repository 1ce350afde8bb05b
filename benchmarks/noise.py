"""Correlation and dv/v on one core, beside other programs: python -m benchmarks.noise

Give each peer as the Python of an environment that has it: noisepy-seis, yam or msnoise.
"""

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.trigger import least_cpu_s
from demo.pit_wall_noise import Noise
from processing.seismology.noise.coda import Changes
from processing.seismology.noise.correlation import correlate
from processing.seismology.noise.cross_spectra import cross_spectra
from processing.seismology.noise.measuring import measure
from processing.seismology.noise.settings import CodaSettings, CorrelationSettings
from processing.seismology.noise.stretching import stretch
from tests.support.codas import DE_WIT, HUANG, band_noise, codas

SENSORS, SECONDS, STACKS = 8, 600, 384


def peer(python: Path, name: str, **given: Any) -> tuple[Any, float]:
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder) / "input.npz", **given)
        script = Path(__file__).with_name("noise_peers.py")
        subprocess.run([python, "-I", script, name, folder], check=True)
        found = np.load(Path(folder) / f"{name}.npz")
        return found["answers"], float(found["cpu_s"])


def correlation(made: CorrelationSettings, python: Path | None) -> None:
    noise = Noise(lambda time_s: 0, int(made.rate_hz))
    rows = np.array([noise.record(str(n), 0, SECONDS) for n in range(3 * SENSORS)], np.float32)
    sensors, components = combinations(range(SENSORS), 2), product(range(3), repeat=2)
    pairs = [(3 * a + m, 3 * b + n) for (a, b), (m, n) in product(sensors, components)]
    ours_s = least_cpu_s(lambda: correlate(rows, pairs, made))
    print(f"Correlating {len(pairs)} pairs at {made.rate_hz:g} Hz: {1000 * ours_s:.1f} ms.")
    if python:
        settings = made.rate_hz, made.low_hz, made.high_hz, made.window_s, made.max_lag_s
        theirs, cpu_s = peer(python, "noisepy", rows=rows, pairs=pairs, settings=settings)
        ours = correlate(rows, pairs, made).values
        # NoisePy labels each sample with the lag of the one after it.
        least = min(np.corrcoef(a[:-1], b[1:])[0, 1] for a, b in zip(ours, theirs, strict=True))
        print(f"  NoisePy {cpu_s:.3f} s: {cpu_s / ours_s:.1f} times. Least agreement {least:.3f}.")


def change(
    method: Callable[..., Changes], coda: CodaSettings, name: str, python: Path | None, count: int
) -> None:
    changes = np.random.default_rng(0).uniform(-1, 1, 24)
    truth, reference = np.tile(changes, STACKS // 24), codas(coda, [0])
    stacks = np.tile(codas(coda, changes), (STACKS // 24, 1)) + 0.05 * band_noise(coda, STACKS)
    ours_s = least_cpu_s(lambda: method(stacks, reference, coda))
    whole_s = least_cpu_s(lambda: measure(stacks, reference, coda))
    ours = method(stacks, reference, coda).percent
    print(
        f"{coda.method} on {STACKS} stacks: {1000 * ours_s:.1f} ms, or {1000 * whole_s:.0f} ms "
        f"with clocks fitted. Off the truth by {_rms(ours - truth):.4f} points."
    )
    if python:
        made = coda.correlation
        settings = made.rate_hz, made.low_hz, made.high_hz, coda.start_s, coda.last_s
        given = {"settings": (*settings, coda.max_change_percent, coda.window_s)}
        theirs, cpu_s = peer(python, name, stacks=stacks[:count], reference=reference[0], **given)
        cpu_s *= STACKS / count
        print(
            f"  {name} {cpu_s:.3f} s, from {count} stacks: {cpu_s / ours_s:.0f} times. Off the "
            f"truth by {_rms(theirs - truth[:count]):.4f}, and off ours by "
            f"{_rms(theirs - ours[:count]):.4f}."
        )


def _rms(values: Any) -> float:
    return float(np.sqrt(np.mean(values**2)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("noisepy", "yam", "msnoise"):
        parser.add_argument(f"--{name}", type=Path, metavar="PYTHON")
    parser.add_argument("--msnoise-stacks", type=int, default=24, help="it is timed on this many")
    given = parser.parse_args()
    correlation(DE_WIT.correlation, given.noisepy)
    correlation(CorrelationSettings(100, 2, 20, 10, 2), given.noisepy)
    change(stretch, replace(HUANG, sides="both", max_change_percent=2), "yam", given.yam, STACKS)
    mwcs = replace(DE_WIT, method="mwcs", max_change_percent=2)
    change(cross_spectra, mwcs, "msnoise", given.msnoise, min(given.msnoise_stacks, STACKS))


if __name__ == "__main__":
    main()
