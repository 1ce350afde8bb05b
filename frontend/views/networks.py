"""The list of networks, making one, and its name, zone and checklist."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from frontend.gate import network_page, person, show
from rsn.errors import InputError
from stations.access import Right, may_operate, networks_for
from stations.models import Network
from stations.networks import found_network, may_found
from stations.people.checklist import checklist
from stations.people.forms import NetworkSettingsForm, NewNetworkForm


def home(request: HttpRequest) -> HttpResponse:
    networks = list(networks_for(request.user, Right.GROUND_MOTION))
    if not networks and not request.user.is_authenticated:
        return redirect_to_login("/")
    if len(networks) == 1 and not may_operate(request.user):
        return redirect("overview", networks[0].slug)
    context = {"networks": networks, "may_found": may_found(request.user)}
    return render(request, "rsn/home.html", context)


@login_required
def create(request: HttpRequest) -> HttpResponse:
    if not may_found(request.user):
        raise PermissionDenied
    form = NewNetworkForm(request.POST if request.method == "POST" else None)
    try:
        if form.is_valid():
            return redirect("checklist", found_network(person(request), **form.cleaned_data).slug)
    except InputError as error:
        form.add_error(None, str(error))
    return render(request, "rsn/people/new_network.html", {"form": form})


@network_page(Right.MANAGE)
def steps(request: HttpRequest, network: Network) -> HttpResponse:
    found = checklist(network)
    left = [step for step in found if not step.is_done]
    return show(request, network, "people/checklist", steps=found, left=left)


@network_page(Right.MANAGE)
def settings(request: HttpRequest, network: Network) -> HttpResponse:
    form = NetworkSettingsForm(request.POST if request.method == "POST" else None, network=network)
    if form.is_valid():
        form.save()
        standing = "public" if network.is_public else "private"
        messages.success(request, f"Saved. The network is {standing}.")
        return redirect("network-settings", network.slug)
    return show(request, network, "people/network", form=form)
