"""Run by another program's own Python: noise_peers.py NAME FOLDER

It reads input.npz there, and writes NAME.npz with its answers and its least CPU time.
"""

import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np


def noisepy(given: Any) -> Callable[[], Any]:
    """Its own steps from windows in memory to stacks, with no files, logging or threads."""
    steps = import_module("noisepy.seis.noise_module")
    kinds = import_module("noisepy.seis.io.datatypes")
    rate_hz, low_hz, high_hz, window_s, max_lag_s = given["settings"]
    options = SimpleNamespace(dt=1 / rate_hz, freqmin=low_hz, freqmax=high_hz, smoothspect_N=1)
    pairing = {"dt": 1 / rate_hz, "maxlag": max_lag_s, "cc_len": window_s, "substack": False}
    pairing |= {"substack_len": window_s, "cc_method": kinds.CCMethod.XCORR, "smoothspect_N": 1}
    rows, pairs, count = given["rows"], given["pairs"], round(window_s * rate_hz)

    def spectra_of(row: Any) -> Any:
        windows = steps.taper(steps.detrend(steps.demean(row.reshape(-1, count).astype(float))))
        # Ramps of 1 Hz, like ours
        whole = steps.whiten(np.sign(windows), options, n_taper=round(window_s))
        return whole[:, : count // 2].astype(np.complex64)

    def run() -> Any:
        spectra = [spectra_of(row) for row in rows]
        sources = [steps.smooth_source_spect(pairing, one) for one in spectra]
        found = [steps.correlate(sources[a], spectra[b], pairing, count, [0]) for a, b in pairs]
        return np.concatenate([one[0] for one in found])

    return run


def yam(given: Any) -> Callable[[], Any]:
    """Its kernel alone, on a grid of 0.01%."""
    kernel = import_module("yam.stretch")._stretch_helper
    rate_hz, _, _, start_s, end_s, most_percent, _ = given["settings"]
    stacks, reference = given["stacks"].astype(float), given["reference"].astype(float)
    lags_s = np.abs(np.arange(len(reference)) - len(reference) // 2) / rate_hz
    inside = (lags_s >= start_s) & (lags_s <= end_s)
    grid = np.linspace(-most_percent, most_percent, round(200 * most_percent) + 1)
    return lambda: grid[kernel(stacks, reference, inside, 1 + grid / 100).argmax(axis=1)]


def msnoise(given: Any) -> Callable[[], Any]:
    """Its delays, then a weighted line through zero on the windows' true centres."""
    mwcs = import_module("msnoise.move2obspy").mwcs
    rate_hz, low_hz, high_hz, start_s, end_s, _, window_s = given["settings"]
    stacks, reference = given["stacks"].astype(float), given["reference"].astype(float)
    first_s, step_s = -(len(reference) // 2) / rate_hz, window_s / 10

    def percent(stack: Any) -> float:
        found = mwcs(stack, reference, low_hz, high_hz, rate_hz, first_s, window_s, step_s)
        firsts = np.arange(len(found)) * int(step_s * rate_hz)
        lags_s = first_s + (firsts + (int(window_s * rate_hz) - 1) / 2) / rate_hz
        inside = (np.abs(lags_s) >= start_s) & (np.abs(lags_s) <= end_s)
        weights = inside * lags_s / found[:, 2] ** 2
        return -100 * (weights @ found[:, 1]) / (weights @ lags_s)

    return lambda: np.array([percent(stack) for stack in stacks])


def main(name: str, folder: str) -> None:
    peers = {"noisepy": noisepy, "yam": yam, "msnoise": msnoise}
    run, times_s = peers[name](dict(np.load(Path(folder) / "input.npz"))), list[float]()
    while len(times_s) < 5 and sum(times_s) < 5:
        started_s = time.process_time()
        answers = run()
        times_s.append(time.process_time() - started_s)
    np.savez(Path(folder) / f"{name}.npz", answers=answers, cpu_s=min(times_s))


if __name__ == "__main__":
    main(*sys.argv[1:])
