"""What an aftermath is asked for with, by its page and the API alike."""

from typing import Any

from django import forms
from django.shortcuts import get_object_or_404

from processing.events.activity.aftermath import Choice
from processing.events.models import Blast, Event
from rsn.errors import InputError
from stations.models import Network


class AftermathForm(forms.Form):
    event = forms.SlugField(required=False, max_length=10, help_text="Its id. Or give a blast.")
    blast = forms.SlugField(required=False, max_length=10, help_text="Its id in the blast log.")
    radius_km = forms.FloatField(label="Within (km)", required=False, min_value=0.01, max_value=500)
    hours = forms.FloatField(label="For (hours)", required=False, min_value=0.1, max_value=720)
    min_magnitude = forms.FloatField(label="Least magnitude", required=False)


def cause_of(network: Network, given: dict[str, Any]) -> Event | Blast:
    if bool(given.get("event")) == bool(given.get("blast")):
        raise InputError("Give either an event or a blast.")
    if given.get("event"):
        return get_object_or_404(network.events.with_solutions(), public_id=given["event"])
    return get_object_or_404(network.blasts, public_id=given["blast"])


def choice_of(given: dict[str, Any]) -> Choice:
    names = "radius_km", "hours", "min_magnitude"
    return Choice(**{name: given[name] for name in names if given.get(name) is not None})
