"""A network's sites."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from django.db.models import Count, Max, prefetch_related_objects
from django.http import HttpRequest, HttpResponse

from frontend.gate import network_page, show
from frontend.map_data import site_marks
from frontend.site_lookup import site_of
from rsn.clock import DAY_NS, from_ns
from stations.access import Right, may, waveform_sites_for
from stations.archive.overviews import read_overview
from stations.archive.reading import newest_ns
from stations.health.watching import faults_now
from stations.metadata.calibration_form import CalibrationForm
from stations.models import Network, SetAside, Site, Stream
from stations.sharing import offers_to

_COLUMNS = 720


@dataclass(frozen=True)
class DayPlot:
    stream: Stream
    start: datetime
    end: datetime
    path: str  # Of an SVG that is _COLUMNS wide, and runs from -1 to 1


@network_page(Right.VIEW)
def table(request: HttpRequest, network: Network) -> HttpResponse:
    sites = network.sites.select_related("network").prefetch_related("sensors__channels")
    return show(request, network, "sites", sites=sites, offers=offers_to(network))


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    site = site_of(network, code)
    prefetch_related_objects([site], "sensors__channels__epochs", "sensors__calibrations")
    aside = site.set_aside.values("reason").annotate(count=Count("pk"), last=Max("created_at"))
    may_read = waveform_sites_for(request.user).filter(pk=site.pk).exists()
    return show(
        request,
        network,
        "site",
        site=site,
        is_own=site.network == network,
        may_read=may_read,
        marks={"sites": site_marks(network, [site]), "events": []},
        plots=_day_plots(site) if may_read else [],
        faults=faults_now(site, network) if may(request.user, Right.WATCH, network) else [],
        set_aside=[{**row, "label": SetAside.Reason(row["reason"]).label} for row in aside],
        shares=site.shares.filter(ended_at=None).select_related("network"),
        calibration=CalibrationForm(site),
        requests=[
            {"start": from_ns(row.start_ns), "end": from_ns(row.end_ns), "row": row}
            for row in site.requests.order_by("-pk")[: 8 if site.network == network else 0]
        ],
    )


def _day_plots(site: Site) -> list[DayPlot]:
    streams = site.streams.filter(is_continuous=True).order_by("location_code", "-channel_code")
    end_ns = newest_ns(streams)
    if end_ns is None:
        return []
    start_ns = end_ns - DAY_NS
    return [
        DayPlot(
            one, from_ns(start_ns), from_ns(end_ns), _path(read_overview(one, start_ns, end_ns))
        )
        for one in streams
    ]


def _path(bins: np.ndarray) -> str:
    edges = np.linspace(0, len(bins), _COLUMNS, endpoint=False).astype(int)
    low, high = np.fmin.reduceat(bins[:, 0], edges), np.fmax.reduceat(bins[:, 1], edges)
    columns = np.flatnonzero(~np.isnan(low))
    if not len(columns):
        return ""
    middle = np.nanmedian(low + high) / 2
    reach = max(np.nanmax(high) - middle, middle - np.nanmin(low), 1)
    top, bottom = (middle - high) / reach - 0.015, (middle - low) / reach + 0.015
    return "".join(f"M{x},{top[x]:.3f}h1V{bottom[x]:.3f}h-1z" for x in columns)
