"""Each channel's counts around a window, in one piece, with what is wrong with them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from processing.seismology import channel_faults
from processing.seismology.channel_faults import Fault
from processing.seismology.deconvolution import FADE_S, is_usable
from processing.seismology.filters import Samples
from processing.seismology.recording import SECOND_NS, Component, Recording, Trace, to_ns

# A restart or a drifting clock moves the next sample by less than this, in samples.
_SLIP = 1.5
# The S wave comes within the first third of a motion window.
_LEAST_SHARE = 1 / 3


@dataclass(eq=False)
class ChannelWindow:
    """Without a trace there is nothing to measure. `lead_s` is the data before the window."""

    component: Component
    fault: Fault | None
    trace: Trace | None = None
    lead_s: float = 0.0


def channel_windows(
    recording: Recording, start_ns: int, end_ns: int, lead_s: float, min_rate_hz: float
) -> list[ChannelWindow]:
    """Verticals come first, so that of channels wired to one signal the vertical is kept."""
    windows: list[ChannelWindow] = []
    seen: list[Samples] = []
    for component in sorted(recording.components, key=lambda c: not c.is_vertical):
        pieces = component.cut(start_ns - to_ns(lead_s), end_ns + to_ns(FADE_S))
        pieces = [piece for piece in pieces if piece.rate_hz >= min_rate_hz]
        inside = [cut for piece in pieces if len((cut := piece.cut(start_ns, end_ns)).samples)]
        counts = np.concatenate([np.empty(0), *(piece.samples for piece in inside)])
        if fault := _unmeasurable(component, counts, seen):
            windows.append(ChannelWindow(component, fault))
        else:
            fault = _limitation(inside, counts, start_ns, end_ns)
            trace = _bridged(pieces)
            lead = (start_ns - trace.start_ns) / SECOND_NS
            windows.append(ChannelWindow(component, fault, trace, lead))
        seen.append(counts)
    return windows


def _unmeasurable(component: Component, counts: Samples, seen: Sequence[Samples]) -> Fault | None:
    if len(counts) < 10:
        return Fault.NO_DATA
    if channel_faults.is_flat(counts):
        return Fault.DEAD
    if channel_faults.is_copy(counts, seen):
        return Fault.COPY
    if not is_usable(component.response):
        return Fault.NO_RESPONSE
    return Fault.SPIKE if channel_faults.has_spike(counts) else None


def _limitation(
    pieces: Sequence[Trace], counts: Samples, start_ns: int, end_ns: int
) -> Fault | None:
    if channel_faults.is_clipped(counts):
        return Fault.CLIPPED
    slip_ns, reached_ns = to_ns(_SLIP / pieces[0].rate_hz), start_ns
    for piece in pieces:
        if piece.start_ns - reached_ns > slip_ns:
            return Fault.GAP
        reached_ns = max(reached_ns, piece.end_ns)
    if reached_ns - start_ns < _LEAST_SHARE * (end_ns - start_ns):
        return Fault.TOO_SHORT
    return Fault.CUT_SHORT if end_ns - reached_ns > slip_ns else None


def _bridged(pieces: Sequence[Trace]) -> Trace:
    """One trace at the longest piece's rate, with straight lines across the gaps.

    Each piece fades to that line where it meets a gap. A line between two samples of strong
    motion would be a long pulse, which removing a geophone's response makes into a false peak.
    """
    rate_hz = max(pieces, key=lambda piece: len(piece.samples)).rate_hz
    grid = Trace(pieces[0].start_ns, rate_hz, np.empty(0))
    samples = np.full(round(grid.index(max(piece.end_ns for piece in pieces))) + 1, np.nan)
    for piece in pieces:
        stretch = piece.rate_hz / rate_hz
        places = np.arange(0, len(piece.samples) - 0.5, stretch)
        first = round(grid.index(piece.start_ns))
        values = np.interp(places, np.arange(len(piece.samples)), piece.samples)
        samples[first : first + len(values)] = values[: len(samples) - first]
    known = np.flatnonzero(np.isfinite(samples))
    filled = np.interp(np.arange(known[-1] + 1), known, samples[known])
    fade = max(2, round(FADE_S * rate_hz))
    for gap in np.flatnonzero(np.diff(known) > 2):
        _soften(filled, known[gap] + 1, known[gap + 1], fade)
    return Trace(grid.start_ns, rate_hz, filled)


def _soften(samples: Samples, first: int, last: int, fade: int) -> None:
    """Put a line between the mean levels either side in [first, last), and fade into it."""
    span = np.arange(max(0, first - fade), min(len(samples), last + fade))
    sides = samples[span[0] : first], samples[last : span[-1] + 1]
    levels = [np.average(side, weights=np.hanning(len(side) + 2)[1:-1]) for side in sides]
    line = np.interp(span, [first - fade / 2, last + fade / 2], levels)
    kept = np.interp(span, [first - fade, first, last - 1, last - 1 + fade], [1, 0, 0, 1])
    samples[span] = line + (samples[span] - line) * np.sin(np.pi / 2 * kept) ** 2
