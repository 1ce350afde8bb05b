"""A site's health, as one network is told of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils import timezone

from stations.health import noise
from stations.health.completeness import Day, completeness
from stations.health.faults import Fault
from stations.health.watching import faults_now
from stations.models import Network, Site


@dataclass(frozen=True)
class Report:
    site: Site
    is_own: bool
    faults: list[Fault]
    days: list[Day]

    @property
    def month_bytes(self) -> int:
        """The agent's own count has the headers too, but is not sent with every upload."""
        site, month = self.site, timezone.now().date().replace(day=1)
        counted = site.month_bytes if site.month == month else 0
        is_current = site.status_at is not None and site.status_at.date() >= month
        return max(counted, site.status.get("month_bytes", 0) if is_current else 0)


def reports_of(network: Network, sites: list[Site], day_count: int) -> list[Report]:
    days = completeness(sites, day_count)
    return [
        Report(site, site.network_id == network.pk, faults_now(site, network), days[site])
        for site in sites
    ]


def spectra_of(site: Site) -> dict[str, Any]:
    low, high = noise.peterson_db()
    return {
        "hz": noise.FREQUENCIES_HZ.tolist(),
        "low": _listed(low),
        "high": _listed(high),
        "channels": [
            {"name": str(one.channel), "levels": _listed(one.percentiles_db)}
            for one in noise.noise_levels(site)
        ],
    }


def _listed(levels_db: np.ndarray) -> Any:
    return np.where(np.isnan(levels_db), np.array(None), levels_db.round(1)).tolist()
