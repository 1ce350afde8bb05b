"""The rows of a file that look like events that the network already has."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from processing.events.catalogue_files import Listed
from processing.events.models import Event
from processing.seismology.catalogue_matching import match
from processing.seismology.geometry import WGS84
from rsn.columns import Seconds, columns
from stations.models import Network

WITHIN_S, WITHIN_KM = 2, 10


@dataclass(frozen=True)
class Lookalike:
    listed: Listed
    event_id: str
    apart_s: float
    apart_km: float


def lookalikes(network: Network, new: Sequence[Listed], taken: Sequence[int]) -> list[Lookalike]:
    """One row at most for each event, so that a burst's other events are still imported.

    An event with no location does not count: the row that it may be would be lost to the catalogue.
    """
    located = network.events.exclude(preferred_origin=None)
    rows = located.exclude(state__in=[Event.State.WITHDRAWN, Event.State.MERGED]).order_by(
        "time", "pk"
    )
    place = "preferred_origin__longitude", "preferred_origin__latitude"
    stored = columns(rows, "pk", Seconds("time"), *place) if new else np.empty((4, 0))
    ours = stored[:, ~np.isin(stored[0], taken)]
    if not ours.size:
        return []
    theirs = np.array([(one.time.timestamp(), one.longitude, one.latitude) for one in new]).T

    def apart_km(their: NDArray[np.int64], our: NDArray[np.int64]) -> NDArray[np.float64]:
        ends = [one.tolist() for one in (*theirs[1:, their], *ours[2:, our])]
        return np.asarray(WGS84.inv(*ends)[2]) / 1000

    pairs = match(theirs[0], ours[1], lambda a, b: apart_km(a, b) <= WITHIN_KM, WITHIN_S)
    their, our = np.array(sorted(pairs.items()), np.int64).reshape(-1, 2).T
    ids = dict(rows.values_list("pk", "public_id")) if pairs else {}
    return [
        Lookalike(
            new[a], ids[int(ours[0, b])], round(abs(theirs[0, a] - ours[1, b]), 3), round(km, 3)
        )
        for a, b, km in zip(
            their.tolist(), our.tolist(), apart_km(their, our).tolist(), strict=True
        )
    ]
