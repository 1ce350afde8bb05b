"""What an event, or a chosen time, did to the slope."""

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect

from frontend.gate import network_page, person, require, show
from frontend.map_data import event_label
from frontend.refreshing import unless_unchanged
from frontend.templatetags.figures import moment, significant
from processing.events.models import Event
from processing.slopes.models import Monitor, Shaking
from processing.slopes.shakings import SHAKING_SETTINGS, start_shaking, strongest_events
from processing.slopes.tasks import HEAL
from rsn.errors import InputError
from rsn.forms import MomentField
from stations.access import Right
from stations.models import Network


class ShakingForm(forms.ModelForm):
    event = forms.ChoiceField(
        required=False, help_text="Those that shook its sites hardest, then the largest imported."
    )
    time = MomentField(label="Or a time")
    field_order = ["event", "time"]

    class Meta:
        model = Shaking
        fields = SHAKING_SETTINGS

    def __init__(self, given: QueryDict | None, monitor: Monitor) -> None:
        super().__init__(given, instance=Shaking(monitor=monitor))
        self._events = {one.public_id: one for one in strongest_events(monitor)}
        labels = [(name, _label(one)) for name, one in self._events.items()]
        self.fields["event"].choices = [("", "None"), *labels]  # type: ignore[attr-defined]

    @property
    def shaking(self) -> Shaking:
        self.instance.event = self._events.get(self.cleaned_data["event"])
        self.instance.time = self.cleaned_data["time"]
        return self.instance


@network_page(Right.VIEW)
def table(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    monitor = get_object_or_404(network.monitors, pk=pk)
    form = ShakingForm(request.POST if request.method == "POST" else None, monitor)
    if form.is_bound:
        require(request, Right.ANALYSE, network)
        form.instance.author = person(request)
    try:
        if form.is_valid():
            return redirect("shaking", network.slug, monitor.pk, start_shaking(form.shaking).pk)
    except InputError as error:
        form.add_error(None, str(error))
    rows = monitor.shakings.select_related("event")
    return show(
        request, network, "slopes/shakings", section="slopes", monitor=monitor, form=form, rows=rows
    )


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, pk: int, number: int) -> HttpResponse:
    monitor = get_object_or_404(network.monitors, pk=pk)
    shaking = get_object_or_404(monitor.shakings, pk=number)
    if request.method == "POST":
        require(request, Right.ANALYSE, network)
        shaking.delete()
        return redirect("shakings", network.slug, monitor.pk)
    has_failed = HEAL.owed(shaking.pk).stopped().exists()
    return unless_unchanged(
        request,
        [shaking.result, has_failed],
        lambda version: show(
            request,
            network,
            "slopes/shaking",
            section="slopes",
            version=version,
            monitor=monitor,
            shaking=shaking,
            result=shaking.result,
            has_failed=has_failed,
        ),
    )


def _label(event: Event) -> str:
    ppv_mm_s, is_final = event.ppv_mm_s, event.is_ppv_final  # type: ignore[attr-defined]
    peak = f"{'' if is_final else 'at least '}{significant(ppv_mm_s)} mm/s"
    return f"{moment(event.time)}, {event_label(event)}, {peak if ppv_mm_s else 'imported'}"
