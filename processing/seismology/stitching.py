"""Making one evenly sampled trace of pieces whose clock drifts or slips by under a sample."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from processing.seismology.recording import SECOND_NS, Trace

# Half the width of the interpolating sinc, in samples: true to 1% up to 0.85 of Nyquist.
_REACH = 16


def stitch(pieces: Sequence[Trace]) -> tuple[Trace, ...]:
    """Pieces in time order, joined on their true times wherever no sample is missing."""
    runs: list[list[Trace]] = []
    for piece in pieces:
        if not runs or not _follows(runs[-1][-1], piece):
            runs.append([])
        runs[-1].append(piece)
    return tuple(run[0] if len(run) == 1 else _regrid(run) for run in runs)


def _follows(before: Trace, after: Trace) -> bool:
    slip = abs(after.start_ns - before.end_ns) * before.rate_hz / SECOND_NS
    return slip <= 0.5 and abs(after.rate_hz / before.rate_hz - 1) < 1e-3


def _regrid(run: list[Trace]) -> Trace:
    start_ns, rate_hz = run[0].start_ns, run[0].rate_hz
    times_s = np.concatenate(
        [
            (piece.start_ns - start_ns) / SECOND_NS + np.arange(len(piece.samples)) / piece.rate_hz
            for piece in run
        ]
    )
    grid_s = np.arange(int(times_s[-1] * rate_hz + 0.5) + 1) / rate_hz
    places = np.interp(grid_s, times_s, np.arange(len(times_s)))
    samples = np.concatenate([piece.samples for piece in run]).astype(float)
    return Trace(start_ns, rate_hz, _between_samples(samples, places))


def _between_samples(samples: NDArray[np.float64], places: NDArray[np.float64]) -> NDArray:
    nearest = np.rint(places).astype(int)
    total, weights = np.zeros(len(places)), np.zeros(len(places))
    for step in range(-_REACH, _REACH + 1):
        distance = nearest + step - places
        weight = np.sinc(distance) * np.sinc(distance / (_REACH + 0.5))
        total += weight * samples.take(nearest + step, mode="clip")
        weights += weight
    return total / weights
