"""Ratios from the S waves of events, or from marked windows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from processing.seismology.channel_faults import is_clipped
from processing.seismology.filters import Samples
from processing.seismology.recording import Component
from processing.seismology.site_response import ratios
from processing.seismology.site_response.ratios import RatioPlan
from processing.seismology.site_response.spectra import (
    Fate,
    has_responses,
    window_spectra,
)
from processing.surveys.measuring.ratio_pairs import Pair, SignalRatios, SiteRatios
from processing.surveys.measuring.task import NOISE_WINDOWS, Cue, Onset
from processing.surveys.sources.places import offsets_m
from rsn.clock import seconds_ns
from rsn.errors import InputError
from stations.spans import Span

_TOO_NEAR = "too near"


def from_cues(pair: Pair) -> SiteRatios | None:
    cues, each, near_count = pair.task.cues, {}, 0
    remarked: dict[str, list[Cue]] = {}
    for n, cue in enumerate(cues):
        pair.task.tick(n / len(cues))
        try:
            each[n], remarks = _of_cue(pair, cue)
        except InputError as error:
            remarks = [f"left out: {error}"]
        near_count += any(one.startswith(_TOO_NEAR) for one in remarks)
        for remark in remarks:
            remarked.setdefault(remark, []).append(cue)
    for remark, alike in remarked.items():
        several = f"{len(alike)} of the {len(cues)} signals are"
        pair.note(f"{several if alike[1:] else f'{alike[0].name} is'} {remark}")
    if (result := pair.tally.result()) is None:
        pair.note(f"{pair.station} has no usable window.")
        return None
    rows = ratios.main_rows(result.peak)
    signals = (SignalRatios(cues[n].name, one[rows]) for n, one in each.items())
    return SiteRatios(result, tuple(signals), (), None, near_count)


def _of_cue(pair: Pair, cue: Cue) -> tuple[Samples, list[str]]:
    """Its ratios, and remarks that follow "is" or "are", so that like ones can be told once."""
    onsets = [cue.onset_at(name) for name in pair.names]
    length_ns = seconds_ns(cue.length_s)
    spans = [Span(one.start_ns, one.start_ns + length_ns) for one in onsets]
    sensors = [pair.sensor(name, span) for name, span in zip(pair.names, spans, strict=True)]
    plan = pair.plan(sensors, cue.length_s)
    read = [one.read(cue.span_at(one.station)) for one in sensors]
    both = pair.spectra(read, [np.array([one.start_ns]) for one in onsets], plan)
    clear, remarks = [], []
    for name, components, spectra, span, onset in zip(
        pair.names, read, both, spans, onsets, strict=True
    ):
        if spectra.fates[0] == Fate.GAP:
            raise InputError(f"{name} has a gap, or ends, within the window.")
        if spectra.fates[0] == Fate.FLAT:
            raise InputError(f"{name} has a flat or dead channel.")
        cuts = (t for one in components for t in one.cut(span.start_ns, span.end_ns))
        if any(is_clipped(trace.samples) for trace in cuts):
            raise InputError(f"{name} is clipped.")
        signal = ratios.amplitudes(spectra, 0, plan)
        noise = _noise(components, onset, plan, all(map(has_responses, read)))
        if noise is None:
            remarks.append(f"of unknown strength, since {name} has no earlier noise.")
        clear.append(signal if noise is None else ratios.above_noise(signal, noise))
    ratio = pair.add(clear)
    return ratio, [*remarks, *_weakness(pair, ratio, plan), *_nearness(pair, onsets)]


def _weakness(pair: Pair, ratio: Samples, plan: RatioPlan) -> Iterator[str]:
    strength = f"under {ratios.LEAST_SIGNAL_TO_NOISE:g} times the noise"
    if np.isnan(ratio).all():
        raise InputError(f"too weak for {pair.station}, at {strength} throughout the band.")
    if np.isnan(ratio[:, plan.is_resolved]).all(axis=0).mean() > 0.25:
        yield (
            f"too weak for {pair.station} in over a quarter of the band ({strength}). "
            "That part is left out."
        )


def _nearness(pair: Pair, onsets: list[Onset]) -> Iterator[str]:
    places = [place for name in pair.names if (place := pair.task.source.places[name])]
    if len(places) == 2 and None not in (distances := [one.distance_m for one in onsets]):
        rise_m = (places[1].elevation_m or 0) - (places[0].elevation_m or 0)
        apart_m = float(np.hypot(np.hypot(*offsets_m(places)[1]), rise_m))
        if min(one or 0 for one in distances) < ratios.LEAST_DISTANCE_RATIO * apart_m:
            yield (
                f"{_TOO_NEAR} for {pair.station}: within {ratios.LEAST_DISTANCE_RATIO:g} times the "
                f"{apart_m:,.0f} m between it and the reference. Their paths differ, and not only "
                "their ground."
            )


def _noise(
    components: list[Component], onset: Onset, plan: RatioPlan, as_velocity: bool
) -> Samples | None:
    """The quietest of the windows before, since a marked one may follow its own P wave."""
    bin_hz = 1 / (plan.windowing.transform_s - 1)  # Which rounds up to the same transform
    for length_s in (plan.window_s, plan.window_s / 2, plan.window_s / 4):
        own = replace(plan.windowing, length_s=length_s, widest_bin_hz=bin_hz)
        starts_ns = onset.quiet_until_ns - seconds_ns(length_s) * np.arange(NOISE_WINDOWS, 0, -1)
        spectra = window_spectra(components, starts_ns, own, as_velocity=as_velocity)
        kept = np.flatnonzero(spectra.fates == Fate.KEPT)
        if len(kept):
            quietest = kept[np.argmin(np.abs(spectra.values[kept]).sum(axis=(1, 2)))]
            return ratios.amplitudes(spectra, quietest, plan) * np.sqrt(plan.window_s / length_s)
    return None
