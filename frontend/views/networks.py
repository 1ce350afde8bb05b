"""The list of networks, and making one."""

from django import forms
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from frontend.gate import person
from rsn.errors import InputError
from stations.access import Right, may_operate, networks_for
from stations.members import give_role
from stations.models import Network, Role
from stations.networks import ensure_network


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
