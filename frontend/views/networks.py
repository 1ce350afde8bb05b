"""The list of networks, and a network's overview."""

from django import forms
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, show
from frontend.map_data import event_marks, site_marks, zone_marks
from frontend.refreshing import unless_unchanged
from rsn.errors import InputError
from rsn.ledger.models import Work
from stations.access import Right, may, may_operate, networks_for
from stations.members import give_role
from stations.models import Network, Role
from stations.networks import ensure_network

LATEST = 12
ON_THE_MAP = 200


class NetworkForm(forms.Form):
    name = forms.CharField(max_length=120)
    slug = forms.CharField(label="Short name, for addresses", max_length=50)
    time_zone = forms.CharField(initial="UTC", max_length=64)

    def clean_slug(self) -> str:
        if Network.objects.filter(slug=(slug := self.cleaned_data["slug"].lower())).exists():
            raise forms.ValidationError("A network has that name already.")
        return slug


def home(request: HttpRequest) -> HttpResponse:
    networks = list(networks_for(request.user, Right.GROUND_MOTION))
    if not networks and not request.user.is_authenticated:
        return redirect_to_login("/")
    if len(networks) == 1 and not may_operate(request.user):
        return redirect("overview", networks[0].slug)
    return render(request, "rsn/home.html", {"networks": networks, "form": NetworkForm()})


@require_POST
def create(request: HttpRequest) -> HttpResponse:
    if not may_operate(request.user):
        raise PermissionDenied
    form = NetworkForm(request.POST)
    if form.is_valid():
        try:
            network = ensure_network(**form.cleaned_data)
            give_role(person(request), network, Role.MANAGER)
            return redirect("add-site", network.slug)
        except InputError as error:
            form.add_error(None, str(error))
    return render(request, "rsn/home.html", {"networks": Network.objects.all(), "form": form})


@network_page(Right.GROUND_MOTION)
def overview(request: HttpRequest, network: Network) -> HttpResponse:
    if not may(request.user, Right.VIEW, network):
        return redirect("ground-motion", network.slug)
    catalogue = network.events.catalogue()
    events = list(catalogue.with_solutions()[:ON_THE_MAP])
    sites = list(network.sites.all())
    counts = {
        "events": catalogue.count(),
        "unreviewed": network.events.queue().count(),
        "possible": network.events.possible().count(),
        "stopped": Work.objects.filter(scope=network.slug).stopped().count(),
        "contact": [site.is_in_contact for site in sites],
        "live": sum(site.is_live for site in sites),
    }
    marks = {"sites": site_marks(network, sites), "events": event_marks(events)}
    marks["zones"] = zone_marks(network.zones.all())
    return unless_unchanged(
        request,
        [counts, marks, [(event.updated_at, event.suggestion) for event in events[:LATEST]]],
        lambda version: show(
            request,
            network,
            "overview",
            version=version,
            events=events[:LATEST],
            sites=sites,
            counts=counts,
            marks=marks,
        ),
    )
