"""Which of a site's shaking belongs to an event, when others are close to it in time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from processing.events.locating import predicted_arrivals
from processing.events.models import Event, Origin
from processing.events.setup import Setup
from processing.seismology.geometry import hypocentral_km
from processing.seismology.velocity_model import Phase
from rsn.clock import SECOND_NS

Arrivals = dict[str, dict[Phase, int]]
_SAME_ONSET_NS = 300_000_000
# An S wave's peak is over by then. Its coda is judged as noise.
_S_LASTS_NS = SECOND_NS
# Rough magnitudes are good to a few tenths, so only this much smaller is surely harmless.
_HARMLESS = -0.7
_RIVAL = -0.2


@dataclass(frozen=True)
class Overlap:
    """At one site: when the next event that matters arrives, and whether one is in the way."""

    next_p_ns: int | None = None
    is_masked: bool = False


def overlaps(
    setup: Setup, event: Event, origin: Origin, due: Arrivals, neighbours: Sequence[Event]
) -> dict[str, Overlap]:
    found = dict.fromkeys(due, Overlap())
    for other in neighbours:
        theirs = _arrivals(setup, event, other, due)
        if not theirs or _is_copy(event, other, due, theirs):
            continue
        for code, ours in due.items():
            louder, old = _louder(setup, code, event, origin, other), found[code]
            p_ns, s_ns = theirs[code]["P"], theirs[code]["S"]
            if p_ns > ours["P"] and louder > _HARMLESS:
                found[code] = Overlap(min(p_ns, old.next_p_ns or p_ns), old.is_masked)
            elif p_ns <= ours["P"] < s_ns + _S_LASTS_NS and louder > _RIVAL:
                found[code] = Overlap(old.next_p_ns, True)
    return found


def _is_copy(event: Event, other: Event, ours: Arrivals, theirs: Arrivals) -> bool:
    """A second copy of an event must not cut the first one's measurements short."""
    # Until it is located its arrivals are a guess, and only its size tells it from this one.
    if other.preferred_origin is None and _larger(event, other) > -_HARMLESS:
        return False
    return median(abs(theirs[code]["P"] - ours[code]["P"]) for code in ours) < _SAME_ONSET_NS


def _arrivals(setup: Setup, event: Event, other: Event, due: Arrivals) -> Arrivals | None:
    """A larger one that has yet to be worked out is taken to arrive everywhere at once."""
    if other.preferred_origin:
        return predicted_arrivals(setup, other.preferred_origin)
    first = other.triggers.filter(is_faint=False).order_by("time_ns").first()
    if first is None or _larger(event, other) <= 0:
        return None
    return {
        code: {"P": first.time_ns, "S": first.time_ns + ours["S"] - ours["P"]}
        for code, ours in due.items()
    }


def _larger(event: Event, other: Event) -> float:
    """By their triggers: their magnitudes are the very thing that an overlap spoils."""
    sizes = other.rough_magnitude, event.rough_magnitude
    return 0 if sizes[0] is None or sizes[1] is None else sizes[0] - sizes[1]


def _louder(setup: Setup, code: str, event: Event, origin: Origin, other: Event) -> float:
    sources = origin, other.preferred_origin or origin
    ours_km, theirs_km = (hypocentral_km(one.position, setup.positions[code]) for one in sources)
    return _larger(event, other) + math.log10(max(ours_km, 0.01) / max(theirs_km, 0.01))
