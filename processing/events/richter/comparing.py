"""Our catalogue against a reference. Matches are worked out on asking, so they never go stale."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from processing.events.models import ReferenceCatalogue
from processing.seismology.catalogue_matching import clock_offset_s, match
from processing.seismology.geometry import WGS84
from rsn.columns import Seconds, columns

Floats = NDArray[np.float64]
Indexes = NDArray[np.int64]
_OUR_MAGNITUDE = ("value", "uncertainty", "is_final", "is_lower_bound")


class Side(NamedTuple):
    """One catalogue's events in order of time. What is not known is NaN."""

    ids: Floats
    times_s: Floats
    latitudes: Floats
    longitudes: Floats
    depths_km: Floats
    magnitudes: Floats
    uncertainties: Floats


@dataclass(frozen=True)
class Comparison:
    """`their` and `our` index the matched pairs."""

    theirs: Side
    ours: Side
    their: Indexes
    our: Indexes
    clock_offset_s: float
    magnitude_type: str
    is_comparable: NDArray[np.bool_]  # Of each pair: their chosen type, and our final magnitude

    @property
    def only_theirs(self) -> Indexes:
        """Since our first: one after our last may be the sign of an outage."""
        covered_s = np.append(self.ours.times_s, np.inf)
        return _alone(self.theirs.times_s - self.clock_offset_s, self.their, covered_s)

    @property
    def only_ours(self) -> Indexes:
        return _alone(self.ours.times_s, self.our, self.theirs.times_s - self.clock_offset_s)

    @property
    def shifts_km(self) -> Floats:
        """From their position to ours: rows of east, north and down."""
        theirs, ours, their, our = self.theirs, self.ours, self.their, self.our
        azimuth_deg, km = _bearing(theirs, ours, their, our)
        turn = np.radians(azimuth_deg)
        down_km = ours.depths_km[our] - theirs.depths_km[their]
        return np.array([km * np.sin(turn), km * np.cos(turn), down_km])


def compare(catalogue: ReferenceCatalogue) -> Comparison:
    place = ("latitude", "longitude", "depth_km")
    rows = catalogue.events.order_by("time", "pk")
    own = ("magnitude", "magnitude_uncertainty", "is_settled", "chosen")
    *theirs_, is_settled, chosen = columns(rows, "pk", Seconds("time"), *place, *own)
    *ours_, is_final, is_bound = columns(
        catalogue.network.events.own().catalogue().order_by("time", "pk"),
        *("pk", Seconds("time"), *(f"preferred_origin__{name}" for name in place)),
        *(f"preferred_magnitude__{name}" for name in _OUR_MAGNITUDE),
    )
    theirs, ours = Side(*theirs_), Side(*ours_)
    offset_s, pairs = _matched(catalogue, theirs, ours, is_settled == 1, chosen)
    their, our = np.array(sorted(pairs.items()), np.int64).reshape(-1, 2).T
    types = dict(rows.exclude(magnitude=None).values_list("pk", "magnitude_type"))
    found = [types.get(pk) for pk in theirs.ids[their].astype(int).tolist()]
    counts = Counter(one.lower() for one in found if one is not None)
    wanted = catalogue.magnitude_type.lower() or max(counts, key=counts.__getitem__, default="")
    is_typed = np.array([one is not None and one.lower() == wanted for one in found], bool)
    label = next((one for one in found if one and one.lower() == wanted), catalogue.magnitude_type)
    is_sure = (is_final[our] == 1) & (is_bound[our] == 0)
    return Comparison(theirs, ours, their, our, offset_s, label, is_typed & is_sure)


def _matched(
    catalogue: ReferenceCatalogue,
    theirs: Side,
    ours: Side,
    is_settled: NDArray[np.bool_],
    chosen: Floats,
) -> tuple[float, dict[int, int]]:
    is_taken = np.isin(ours.ids, chosen)

    def near(their: Indexes, our: Indexes) -> NDArray[np.bool_]:
        """An event with no position is near everything."""
        return ~(_bearing(theirs, ours, their, our)[1] > catalogue.within_km)

    def free(their: Indexes, our: Indexes) -> NDArray[np.bool_]:
        return near(their, our) & ~is_settled[their] & ~is_taken[our]

    offset_s = catalogue.clock_offset_s
    if offset_s is None:
        offset_s = clock_offset_s(theirs.times_s, ours.times_s, near, catalogue.within_s)
    pairs = match(theirs.times_s - offset_s, ours.times_s, free, catalogue.within_s)
    places = {ours.ids[index]: int(index) for index in np.flatnonzero(is_taken)}
    by_hand = {int(n): places[chosen[n]] for n in np.flatnonzero(np.isin(chosen, ours.ids))}
    return offset_s, pairs | by_hand


def _bearing(theirs: Side, ours: Side, their: Indexes, our: Indexes) -> tuple[Floats, Floats]:
    starts = theirs.longitudes[their], theirs.latitudes[their]
    azimuth_deg, _, metres = WGS84.inv(*starts, ours.longitudes[our], ours.latitudes[our])
    return np.asarray(azimuth_deg), np.asarray(metres) / 1000


def _alone(times_s: Floats, matched: Indexes, others_s: Floats) -> Indexes:
    first_s, last_s = (others_s[0] - 60, others_s[-1] + 60) if len(others_s) else (np.inf, -np.inf)
    return np.setdiff1d(np.flatnonzero((first_s <= times_s) & (times_s <= last_s)), matched)
