"""How long waveforms are kept, and the windows that are kept regardless."""

from datetime import UTC

from django import forms
from django.db import transaction
from django.utils import timezone

from rsn.forms import MomentField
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


def warning_of(hold: Hold) -> str:
    days = hold.network.retention_days
    is_late = days and (timezone.now() - hold.start).days > days
    return "That is older than the retention, so it may be deleted already." if is_late else ""


def sizes_of(network: Network) -> dict[str, int | None]:
    """The bytes of its files, and of those that are past the retention."""
    days = network.retention_days
    return {
        "stored": retention.bytes_older_than(network, -1),
        "doomed": days and retention.bytes_older_than(network, days),
    }


@transaction.atomic
def release_hold(hold: Hold) -> None:
    hold.delete()
    retention.reconsider(
        hold.network, *(one.astimezone(UTC).date() for one in (hold.start, hold.end))
    )
