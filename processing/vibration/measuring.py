"""A record's figures, from the best data that the site has sent."""

from dataclasses import asdict
from typing import Any

from processing.events.detecting import listen
from processing.events.recordings import SiteData, best_data
from processing.seismology.ground_motion import MotionSettings
from processing.seismology.loudness import loudness_mm_s
from processing.seismology.vibration import METHOD, Vibration, measure_vibration
from processing.vibration.coverage import unmonitored
from processing.vibration.deafness import found_dead
from processing.vibration.models import Standing
from processing.vibration.models.records import LEAD_NS, TAIL_NS
from rsn.clock import SECOND_NS, from_ns
from stations.models import Site
from stations.spans import Span

_FIGURES = (
    *("ppv_vector_mm_s", "pd_vector_mm", "pa_vector_mm_s2", "noise_mm_s"),
    *("frequency_hz", "dominant_hz", "duration_s", "low_hz", "high_hz"),
)
_NOTHING = dict.fromkeys([*_FIGURES, "peak_time", "rate_hz", "rough_ppv_mm_s"]) | {
    "standing": Standing.MISSING,
    "components": [],
    "method": "",
    "notes": ["The site has sent no data for this time. That does not show that it was still."],
}
_SEARCHED = "The blast's time is rough, so this is the strongest shaking within five minutes of it."


def data_for(site: Site, window: Span) -> SiteData | None:
    return best_data(site, Span(window.start_ns - LEAD_NS, window.end_ns + TAIL_NS), window)


def measured(site: Site, window: Span, low_hz: float, search: Span | None) -> dict[str, Any]:
    data = data_for(site, window)
    if data is None:
        return _NOTHING
    found = measure_vibration(
        data.recording, window.start_ns, window.end_ns, MotionSettings(low_hz)
    )
    has_hole = bool(search and unmonitored(site, search))
    # A clear peak shows which channels are live. A quiet sensor and a dead one look alike.
    is_deaf = found.dominant_hz is None and any(
        found_dead(site, one.channel, window) for one in data.streams.values()
    )
    standing = _standing(found, data, has_hole or is_deaf)
    notes = [
        *found.notes,
        *[_SEARCHED] * bool(search),
        *["Part of that time is missing."] * has_hole,
        *["A channel was found dead at about this time."] * is_deaf,
    ]
    return {
        **{name: _rounded(getattr(found, name)) for name in _FIGURES},
        "standing": standing,
        "peak_time": found.peak_ns and from_ns(found.peak_ns),
        "rate_hz": data.rate_hz,
        "rough_ppv_mm_s": _rough_mm_s(site, window) if standing == Standing.PROVISIONAL else None,
        "components": [
            _rounded(asdict(one)) | {"epoch": data.epochs.get(one.stream)}
            for one in found.components
        ],
        "method": METHOD,
        "notes": notes,
    }


def _standing(found: Vibration, data: SiteData, is_partial: bool) -> Standing:
    if found.ppv_vector_mm_s is None:
        return Standing.MISSING
    if data.recording.decimated:
        return Standing.PROVISIONAL
    return Standing.LOWER_BOUND if found.lower_bound or is_partial else Standing.FINAL


def _rough_mm_s(site: Site, window: Span) -> float | None:
    heard = listen(site, Span(window.start_ns - LEAD_NS, window.end_ns + TAIL_NS))
    seconds = window.start_ns // SECOND_NS, window.length_ns // SECOND_NS + 1
    return heard and float(f"{loudness_mm_s(*heard, *seconds).max():.2g}")


def _rounded(value: Any) -> Any:
    """To five digits, so that the same data gives the same record on any machine."""
    if isinstance(value, dict):
        return {name: _rounded(one) for name, one in value.items()}
    if isinstance(value, tuple):
        return [_rounded(one) for one in value]
    return float(f"{value:.5g}") if isinstance(value, float) else value
