"""What every map of a network lies on. See static/rsn/js/map/base.js."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from stations.access import Right, may
from stations.geography.plans import plans_for
from stations.geography.polynomial import polynomial_of
from stations.models import MineGrid, Network


def base_maps(request: HttpRequest, network: Network) -> dict[str, Any]:
    tiles = {
        "Street": (settings.RSN_TILE_URL, settings.RSN_TILE_CREDIT),
        "Satellite": (settings.RSN_SATELLITE_URL, settings.RSN_SATELLITE_CREDIT),
    }
    has_grid = hasattr(network, "grid") and may(request.user, Right.VIEW, network)
    return {
        "bases": [
            {"name": name, "url": url, "credit": by} for name, (url, by) in tiles.items() if url
        ],
        "plans": [
            {
                "name": plan.name,
                "is_shown": plan.is_shown,
                "url": reverse("plans-geojson", args=[network.slug, plan.pk]),
            }
            for plan in plans_for(request.user, network)
        ],
        "grid": _grid(network.grid) if has_grid else None,
    }


def _grid(stored: MineGrid) -> dict[str, Any] | None:
    grid, network = stored.coordinates, stored.network
    events = network.events.catalogue()
    centre = (
        network.sites.values_list("latitude", "longitude").first()
        or events.values_list("preferred_origin__latitude", "preferred_origin__longitude").first()
        or (None if stored.epsg else stored.control_points[0][:2])
    )
    if centre is None or (fitted := polynomial_of(grid, *centre)) is None:
        return None
    levels = {"sea_level": grid.sea_level, "unit": grid.unit, "unit_m": grid.unit_m}
    return {"name": stored.name, "axes": grid.axes, **levels, **fitted}
