"""How small an event a network catches: by its catalogue, and by its sites' noise."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from frontend.charts.magnitudes import frequency_magnitude
from frontend.forms.filters import CompletenessForm
from frontend.gate import network_page, show
from frontend.map_data import site_marks, zone_marks
from processing.events.richter.completeness import completeness_of
from stations.access import Right
from stations.models import Network


@network_page(Right.VIEW)
def completeness(request: HttpRequest, network: Network) -> HttpResponse:
    form = CompletenessForm(request.GET, network)
    events = form.narrow(network.events.all())
    given = form.cleaned_data
    found = completeness_of(events, bool(given.get("type") or given.get("blasts")))
    chart = frequency_magnitude(found) if found.event_count else None
    return show(request, network, "magnitudes/completeness", form=form, found=found, chart=chart)


@network_page(Right.WATCH)
def sensitivity(request: HttpRequest, network: Network) -> HttpResponse:
    start = {
        "url": reverse("networks-sensitivity", args=[network.slug]),
        "sites": site_marks(network, network.sites.filter(is_retired=False)),
        "zones": zone_marks(network.zones.all()),
    }
    return show(request, network, "magnitudes/sensitivity", start=start)
