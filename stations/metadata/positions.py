"""Catching coordinates that are mistakes, before they spoil a network's locations."""

import math
from statistics import median

from pyproj import Geod

from rsn.errors import InputError
from stations.metadata.descriptions import SiteDescription
from stations.models import Epoch, Site

# Flat layers mean little beyond this, and a wrong sign or swapped columns is far more likely.
FURTHEST_KM = 1000
# More than rounding a position to four decimals can move it
_MOVED_M = 25
_WGS84 = Geod(ellps="WGS84")


def check_extent(sites: list[Site]) -> list[str]:
    """Refuse a site that is beyond all reach of the others, and remark on one that stands apart."""
    if len(sites) < 2:
        return []
    sample = sites[:: math.ceil(len(sites) / 30)]
    apart_km = {
        site: median(_apart_m(site, other) for other in sample if other != site) / 1000
        for site in sites
    }
    furthest = max(sites, key=apart_km.__getitem__)
    if apart_km[furthest] > FURTHEST_KM:
        raise InputError(
            f"{furthest} would be {apart_km[furthest]:,.0f} km from the other sites, over "
            f"the limit of {FURTHEST_KM:,} km. Check the signs of its latitude and longitude."
        )
    usual_km = median(apart_km.values())
    return [
        f"{site} is {km:,.0f} km from the other sites, which are about {usual_km:,.0f} km apart. "
        "If that is a mistake, import it again: it widens the search for every event."
        for site, km in apart_km.items()
        if km > max(8 * usual_km, 30)
    ]


def check_sensors_follow(site: Site, described: SiteDescription) -> None:
    """Refuse to move a site on the map while its epochs hold its sensors where they were."""
    moved = Site(**described.fields)
    distance_m = math.hypot(_apart_m(site, moved), site.elevation_m - moved.elevation_m)
    epochs = Epoch.objects.filter(channel__sensor__site=site, replaced_at=None)
    if distance_m > _MOVED_M and epochs.exists():
        raise InputError(
            f"{described.source}: this moves {site} by {distance_m:,.0f} m, but not its sensors, "
            "which its channels' epochs place. Import those channels with the new position."
        )


def _apart_m(a: Site, b: Site) -> float:
    return _WGS84.inv(a.longitude, a.latitude, b.longitude, b.latitude)[2]
