"""How long a network's waveforms are kept, and the windows that are kept regardless."""

from datetime import UTC

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, show
from rsn.forms import MomentField
from stations.access import Right
from stations.archive import retention
from stations.models import Hold, Network


class RetentionForm(forms.Form):
    days = forms.IntegerField(
        label="Keep waveforms for (days)",
        min_value=retention.SHORTEST_DAYS,
        max_value=36_500,
        required=False,
        widget=forms.NumberInput({"placeholder": "For ever"}),
    )


class HoldForm(forms.ModelForm):
    start = MomentField(label="From", required=True)
    end = MomentField(label="To", required=True)

    class Meta:
        model = Hold
        fields = ["start", "end", "reason"]

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["end"] <= self.cleaned_data["start"]:
            raise forms.ValidationError("A hold must end after it starts.")


@network_page(Right.MANAGE)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    given = request.POST if "keep" in request.POST else None
    form = RetentionForm(given, initial={"days": network.retention_days})
    hold = HoldForm(request.POST if "hold" in request.POST else None)
    if form.is_valid():
        retention.set_retention(network, form.cleaned_data["days"])
        messages.success(request, "Saved.")
    elif hold.is_valid():
        network.holds.create(author=person(request), **hold.cleaned_data)
        if (
            network.retention_days
            and (timezone.now() - hold.instance.start).days > network.retention_days
        ):
            messages.warning(
                request, "That is older than the retention, so it may be deleted already."
            )
    else:
        days = network.retention_days
        sizes = {
            "stored": retention.bytes_older_than(network, -1),
            "doomed": days and retention.bytes_older_than(network, days),
        }
        holds = network.holds.select_related("author")
        return show(request, network, "retention", form=form, hold=hold, holds=holds, **sizes)
    return redirect("retention", network.slug)


@network_page(Right.MANAGE)
@require_POST
def release(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    hold = get_object_or_404(network.holds, pk=pk)
    hold.delete()
    retention.reconsider(network, *(one.astimezone(UTC).date() for one in (hold.start, hold.end)))
    return redirect("retention", network.slug)
