"""Setting a monitor up, on one page."""

import hashlib
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, require, show
from processing.slopes import monitors
from processing.slopes.models import Monitor
from processing.slopes.pairing import BETWEEN, WITHIN, name_of
from processing.slopes.presets import DEFAULT_PRESET, PRESETS
from rsn.errors import InputError
from rsn.forms import MomentField
from stations.access import Right
from stations.models import Network

_USUAL_PAST = timedelta(days=30)


def _ticks(label: str, codes: tuple[str, ...], hint: str) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        choices=[(code, code) for code in codes],
        label=label,
        help_text=hint,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )


class MonitorForm(forms.ModelForm):
    start = MomentField(label="From", required=True)
    end = MomentField(label="To", help_text="Empty keeps watching.")
    reference_start = MomentField(label="Reference from", help_text="Empty is the first data.")
    sensors = _ticks("Sensors", (), "Each is paired with every other.")
    between = _ticks("Between two sensors", BETWEEN, "N and E also stand for 1 and 2.")
    within = _ticks("Within one sensor", WITHIN, "ZZ, NN and EE need whitening turned off.")

    class Meta:
        model = Monitor
        fields = monitors.SETTINGS

    def __init__(self, given: QueryDict | None, monitor: Monitor) -> None:
        super().__init__(given, instance=monitor, initial=_initial(monitor))
        self._sensors = {str(one.pk): one for one in monitors.sensors_of(monitor.network)}
        labels = [(pk, f"{name_of(one)} {one.site.name}") for pk, one in self._sensors.items()]
        self.fields["sensors"].choices = labels  # type: ignore[attr-defined]
        for name in monitors.SETTINGS:
            field = self.fields[name]
            if isinstance(field, forms.TypedChoiceField):
                own = Monitor._meta.get_field(name).choices  # type: ignore[union-attr]
                field.choices = [("", "Lowest that fits")] * (not field.required) + list(own or ())

    @property
    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        groups = list(monitors.GROUPS.items())[1:]
        return [(title, [self[name] for name in names]) for title, names in groups]

    def plan(self) -> monitors.Plan | None:
        try:
            if self.is_valid():
                sensors = [self._sensors[pk] for pk in self.cleaned_data["sensors"]]
                return monitors.plan(self.instance, list(dict.fromkeys(sensors)))
        except InputError as error:
            self.add_error(None, str(error))
        return None

    @property
    def digest(self) -> str:
        """Consent is to these very settings."""
        return hashlib.blake2b(repr(self.cleaned_data).encode(), digest_size=8).hexdigest()


@network_page(Right.ANALYSE)
def add(request: HttpRequest, network: Network) -> HttpResponse:
    start = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0) - _USUAL_PAST
    preset = PRESETS[DEFAULT_PRESET].values
    return _edit(request, Monitor(network=network, start=start, **preset))


@network_page(Right.VIEW)
def change(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    return _edit(request, get_object_or_404(network.monitors, pk=pk))


@network_page(Right.MANAGE)
@require_POST
def remove(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    monitor = get_object_or_404(network.monitors, pk=pk)
    monitors.remove(monitor)
    messages.success(request, f"Removed {monitor.name}, with its stacks and results.")
    return redirect("slopes", network.slug)


def _edit(request: HttpRequest, monitor: Monitor) -> HttpResponse:
    network, name = monitor.network, monitor.name
    form = MonitorForm(request.POST if request.method == "POST" else None, monitor)
    if form.is_bound:
        require(request, Right.ANALYSE, network)
    plan = form.plan()
    if plan and (not plan.needs_consent or request.POST.get("accept") == form.digest):
        monitors.carry_out(plan, person(request))
        return redirect("monitor", network.slug, monitor.pk)
    return show(
        request,
        network,
        "slopes/settings",
        section="slopes",
        form=form,
        plan=plan,
        monitor=monitor,
        name=name,
        presets=PRESETS,
        preset_values={key: preset.values for key, preset in PRESETS.items()},
    )


def _initial(monitor: Monitor) -> dict[str, Any]:
    """Whole numbers without their ".0"."""
    values = {name: getattr(monitor, name) for name in monitors.SETTINGS if name != "rate_hz"}
    whole = {k: int(v) for k, v in values.items() if isinstance(v, float) and v.is_integer()}
    return whole | {"sensors": [one.pk for one in monitor.sensors.all()] if monitor.pk else []}
