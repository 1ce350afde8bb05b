"""A letter for how far a location can be trusted, from A (well) to D (hardly)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import median

from processing.seismology.location import Location

GRADES = "ABCD"


@dataclass(frozen=True)
class _Needs:
    """The error is the ellipse's major semi-axis, over the median distance to the sites."""

    sites: int
    picks: int
    gap_deg: float
    error_share: float
    barred: frozenset[str]


_NEVER = frozenset({"at_edge", "no_redundancy"})
_DOUBTS = _NEVER | {"poor_fit", "several_peaks"}
_NEEDS = (
    _Needs(6, 8, 180, 0.1, _DOUBTS | {"depth_unresolved", "pick_disagrees", "default_model"}),
    _Needs(4, 6, 240, 0.2, _DOUBTS),
    _Needs(3, 5, 360, 0.5, _NEVER),
)


def grade(location: Location, sites: Sequence[str], warnings: Collection[str] = ()) -> str:
    """`sites` names each fit's site, and `warnings` holds codes beyond the location's own.

    Distances are relative, so that the letters mean the same in a network of any size.
    """
    used = [(site, fit) for site, fit in zip(sites, location.fits, strict=True) if fit.used]
    distances_km = {site: fit.distance_km for site, fit in used}
    codes = {*warnings, *(caution.code for caution in location.warnings)}
    for letter, needs in zip(GRADES, _NEEDS, strict=False):
        allowed_km = needs.error_share * median(distances_km.values())
        if (
            len(distances_km) >= needs.sites
            and len(used) >= needs.picks
            and location.gap_deg <= needs.gap_deg
            and location.ellipsoid.horizontal_major_km <= allowed_km
            and not codes & needs.barred
        ):
            return letter
    return GRADES[-1]
