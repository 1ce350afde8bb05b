"""Ground motion by event and site: all that a regulator sees."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from frontend.forms.filters import GroundMotionForm
from frontend.gate import network_page, show
from processing.events.visibility import amplitudes_for
from stations.access import Right, sites_for
from stations.models import Network

PAGE_SIZE = 100


@network_page(Right.GROUND_MOTION)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    sites = list(sites_for(request.user, Right.GROUND_MOTION, network))
    form = GroundMotionForm(request.GET, sites)
    amplitudes = form.narrow(amplitudes_for(request.user).filter(event__network=network))
    rows = Paginator(amplitudes, PAGE_SIZE).get_page(request.GET.get("page"))
    return show(request, network, "ground_motion", form=form, rows=rows, sites=sites)
