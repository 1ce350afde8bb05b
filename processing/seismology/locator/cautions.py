"""Reasons not to trust a location, in plain words. Each check gives a caution or None."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from processing.seismology.locator.fit import Timing
from processing.seismology.locator.peaks import Peak
from processing.seismology.locator.picks import Picks, listed, names, states_uncertainty
from processing.seismology.locator.uncertainty import Ellipsoid

# Sound picks exceed this normal deviate of χ² in one event in a thousand.
POOR_FIT_DEVIATE = 3.09


@dataclass(frozen=True)
class Caution:
    code: str
    message: str


def _length(km: float) -> str:
    if km < 0.995:
        return f"{float(f'{km * 1000:.2g}'):g} m"
    return f"{float(f'{km:.2g}'):g} km"


def at_edge(faces: Sequence[str], better_outside: bool) -> Caution | None:
    if faces:
        finding = f"The location reaches the edge of the search volume ({', '.join(faces)})"
    elif better_outside:
        finding = "The picks fit better beyond the edge of the search volume"
    else:
        return None
    return Caution(
        "at_edge",
        f"{finding}. The event may lie outside it, further off than the error shown. "
        "Check the picks, or search a larger volume.",
    )


def several_peaks(peaks: Sequence[Peak]) -> Caution | None:
    if len(peaks) < 2:
        return None
    rival = max(peaks[1:], key=lambda peak: peak.share)
    east, north, down = (rival.point_km - peaks[0].point_km).tolist()
    return Caution(
        "several_peaks",
        f"The picks fit {len(peaks)} separate places. The next best, with {rival.share:.0%} of the "
        f"probability, is {_length(math.hypot(east, north))} away on the map and "
        f"{_length(abs(down))} {'deeper' if down > 0 else 'shallower'}. "
        "Go by the probability map, not the ellipse.",
    )


def depth_unresolved(ellipsoid: Ellipsoid, height_km: float, typical_km: float) -> Caution | None:
    """`height_km` is the volume's, and `typical_km` the median distance to the sensors."""
    # With no information, the error would be 0.29 of the height. A sound surface network gives a
    # depth error about twice the radius of the epicentre's ellipse.
    limit_km = min(0.2 * height_km, 0.25 * typical_km, 4 * ellipsoid.horizontal_major_km)
    if not height_km or ellipsoid.depth_error_km <= limit_km:
        return None
    return Caution(
        "depth_unresolved",
        "The picks do not settle the depth: it is uncertain by "
        f"{_length(ellipsoid.depth_error_km)} or more. An S pick at a site close to the event "
        "would help, or fix the depth if you know it.",
    )


def poorly_located(ellipsoid: Ellipsoid, typical_km: float) -> Caution | None:
    if ellipsoid.horizontal_major_km <= 0.25 * typical_km:
        return None
    return Caution(
        "poorly_located",
        f"The epicentre is uncertain by {_length(ellipsoid.horizontal_major_km)}, which is much "
        f"for sites about {_length(typical_km)} away. Take it as a rough indication.",
    )


def outside_network(gap_deg: float) -> Caution | None:
    if gap_deg <= 180:
        return None
    return Caution(
        "outside_network",
        f"The event is outside the sites that picked it: there is none in {gap_deg:.0f}° of the "
        "compass. Its distance and depth depend heavily on the velocity model.",
    )


def pick_disagrees(picks: Picks, timing: Timing, robust: bool) -> Caution | None:
    residuals, found = timing.residuals_s.tolist(), []
    for i in sorted(range(len(residuals)), key=lambda i: -timing.deviations[i]):
        pick = picks.used[i]
        if timing.disagrees[i] and i < picks.timed:
            way = "late" if residuals[i] > 0 else "early"
            found.append(f"{names([pick])} is {_duration(residuals[i])} {way}")
        elif timing.disagrees[i] and pick.phase == "S":
            excess_s = residuals[i] - residuals[i - 1]
            way = "long" if excess_s > 0 else "short"
            found.append(f"{pick.site} S−P is {_duration(excess_s)} too {way}")
    if not found:
        return None
    effect = "count for little, but can still shift" if robust else "spoil"
    return Caution(
        "pick_disagrees",
        f"Against the other picks, {listed(found)}. Such picks {effect} the location. "
        "Check the site's clock, and correct or remove the pick.",
    )


def _duration(seconds: float) -> str:
    return f"{abs(seconds):,.{3 if abs(seconds) < 0.1 else 2}f} s"


def poor_fit(picks: Picks, timing: Timing, robust: bool) -> Caution | None:
    """A χ² test, after Wilson and Hilferty (1931), of the picks that the location rests on."""
    # An untimed site's P pick repeats the deviation of its S pick.
    data = [*range(picks.timed), *range(picks.timed, len(picks.used), 2)]
    kept = [timing.deviations[i] for i in data if not (robust and timing.disagrees[i])]
    dropped = len(data) - len(kept)
    freedom = picks.differences - picks.unknowns - dropped
    ratio, spread = sum(each**2 for each in kept) / max(freedom, 1), 2 / (9 * max(freedom, 1))
    if ratio ** (1 / 3) > 1 - spread + POOR_FIT_DEVIATE * math.sqrt(spread):
        finding = f"The picks miss by {math.sqrt(ratio):,.1f} times their stated errors"
    elif dropped and (freedom < 1 or 3 * dropped > len(data)):
        finding = "Too few picks agree with each other to confirm this location"
    else:
        return None
    return Caution(
        "poor_fit",
        f"{finding}, so it may be further off than the error shown. Look for wrong picks, "
        "picks of two events, or a velocity model or model error that does not suit.",
    )


def no_redundancy(picks: Picks) -> Caution | None:
    if picks.differences > picks.unknowns:
        return None
    return Caution(
        "no_redundancy",
        f"There are only just enough picks ({names(picks.used)}), so a wrong one would not show.",
    )


def no_absolute_time(picks: Picks) -> Caution | None:
    if picks.timed:
        return None
    return Caution(
        "no_absolute_time",
        "No site has GPS time. The position comes from S−P times alone, and the origin time is "
        "only as good as the sites' clocks.",
    )


def default_uncertainty(picks: Picks) -> Caution | None:
    blank = [pick for pick in picks.used if not states_uncertainty(pick)]
    if not blank:
        return None
    return Caution(
        "default_uncertainty",
        f"The default uncertainty for the phase was used where none was given: {names(blank)}.",
    )
