"""How well a network's sites are working."""

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from frontend.gate import network_page, show
from frontend.site_lookup import site_of
from stations.access import Right
from stations.health.reports import reports_of, spectra_of
from stations.models import Network

DAYS_IN_TABLE = 30
WEEKS_IN_CALENDAR = 26


@network_page(Right.WATCH)
def table(request: HttpRequest, network: Network) -> HttpResponse:
    rows = reports_of(network, list(network.sites), DAYS_IN_TABLE)
    rows.sort(key=lambda row: not row.faults)
    return show(request, network, "health", rows=rows)


@network_page(Right.WATCH)
def page(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    site = site_of(network, code)
    [row] = reports_of(network, [site], 7 * (WEEKS_IN_CALENDAR - 1) + timezone.now().isoweekday())
    return show(request, network, "site_health", site=site, row=row, spectra=spectra_of(site))
