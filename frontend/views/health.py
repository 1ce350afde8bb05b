"""How well a network's sites are working."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from frontend.gate import network_page, show
from frontend.site_lookup import site_of
from stations.access import Right
from stations.health import noise
from stations.health.completeness import Day, completeness
from stations.health.faults import Fault
from stations.health.watching import faults_now
from stations.models import Network, Site

DAYS_IN_TABLE = 30
WEEKS_IN_CALENDAR = 26


@dataclass(frozen=True)
class Row:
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


@network_page(Right.WATCH)
def table(request: HttpRequest, network: Network) -> HttpResponse:
    rows = _rows(network, list(network.sites), DAYS_IN_TABLE)
    rows.sort(key=lambda row: not row.faults)
    return show(request, network, "health", rows=rows)


@network_page(Right.WATCH)
def page(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    site = site_of(network, code)
    [row] = _rows(network, [site], 7 * (WEEKS_IN_CALENDAR - 1) + timezone.now().isoweekday())
    low, high = noise.peterson_db()
    spectra = {
        "hz": noise.FREQUENCIES_HZ.tolist(),
        "low": _listed(low),
        "high": _listed(high),
        "channels": [
            {"name": str(one.channel), "levels": _listed(one.percentiles_db)}
            for one in noise.noise_levels(site)
        ],
    }
    return show(request, network, "site_health", site=site, row=row, spectra=spectra)


def _rows(network: Network, sites: list[Site], day_count: int) -> list[Row]:
    days = completeness(sites, day_count)
    return [
        Row(site, site.network_id == network.pk, faults_now(site, network), days[site])
        for site in sites
    ]


def _listed(levels_db: np.ndarray) -> Any:
    return np.where(np.isnan(levels_db), np.array(None), levels_db.round(1)).tolist()
