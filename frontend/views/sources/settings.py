"""The constants that turn a network's spectra into source parameters."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.gate import network_page, require, show
from processing.sources.setup import DEFAULTS, given_settings, use_settings
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network


def _setting(label: str, otherwise: float | str) -> forms.FloatField:
    text = otherwise if isinstance(otherwise, str) else f"{otherwise:g}"
    widget = forms.NumberInput({"placeholder": text})
    return forms.FloatField(label=label, required=False, widget=widget)


class SettingsForm(forms.Form):
    density_kg_m3 = _setting("Density (kg/m³)", DEFAULTS.density_kg_m3)
    vp_km_s = _setting("P speed (km/s)", "the model’s")
    vs_km_s = _setting("S speed (km/s)", "the model’s")
    radiation_p = _setting("P radiation factor", DEFAULTS.radiation_p)
    radiation_s = _setting("S radiation factor", DEFAULTS.radiation_s)
    free_surface = _setting("Free-surface factor", "by burial")
    min_snr = _setting("Least signal to noise", DEFAULTS.min_snr)
    low_hz = _setting("Lowest (Hz)", "any")
    high_hz = _setting("Highest (Hz)", "any")


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    initial: dict[str, Any] = given_settings(network)
    form = SettingsForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_bound:
        require(request, Right.MANAGE, network)
    try:
        if form.is_valid():
            use_settings(network, form.cleaned_data)
            messages.success(request, "Saved. The whole catalogue is being brought into line.")
            return redirect("source-settings", network.slug)
    except InputError as error:
        form.add_error(None, str(error))
    return show(request, network, "sources/settings", form=form)
