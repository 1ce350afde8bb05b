"""Drawing a network's mines, pits and towns."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from frontend.gate import network_page, require, show
from frontend.map_data import event_marks, site_marks, zone_marks
from processing.events.models import Zone
from processing.events.setup import settings_of
from processing.events.zone_forms import BlastingHoursForm, ZoneForm, remove_zone
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network

ON_THE_MAP = 500


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    pk = request.GET.get("zone", "")[:18]
    zone = get_object_or_404(network.zones, pk=int(pk)) if pk.isdecimal() else Zone(network=network)
    form = ZoneForm(request.POST if "save" in request.POST else None, instance=zone)
    given = request.POST if "hours" in request.POST else None
    hours = BlastingHoursForm(given, instance=settings_of(network), prefix="network")
    if request.method == "POST":
        require(request, Right.MANAGE, network)
        with transaction.atomic():
            if _change(request, zone, form if form.is_bound else hours):
                return redirect("zones", network.slug)
    marks = {
        "sites": site_marks(network, network.sites),
        "events": event_marks(network.events.catalogue().with_solutions()[:ON_THE_MAP]),
        "zones": zone_marks(network.zones.exclude(pk=zone.pk)),
    }
    zones = network.zones.all()
    return show(request, network, "zones", form=form, hours=hours, zones=zones, marks=marks)


def _change(request: HttpRequest, zone: Zone, form: ZoneForm | BlastingHoursForm) -> bool:
    if form.is_valid():
        form.save()
        messages.success(request, "Saved. The events to review get new suggested types.")
        return True
    if "remove" not in request.POST or zone.pk is None:
        return False
    try:
        remove_zone(zone)
    except InputError as error:
        messages.error(request, str(error))
        return False
    return True
