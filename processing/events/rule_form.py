from typing import Any

from django import forms

from processing.events.models import AlertRule


class AlertRuleForm(forms.ModelForm):
    min_magnitude = forms.FloatField(
        label="From magnitude", min_value=-5, max_value=9, step_size=0.1
    )
    skips_blasts = forms.BooleanField(label="Skip known blasts", required=False)

    class Meta:
        model = AlertRule
        fields = ["min_magnitude", "zone", "skips_blasts", "recipients"]

    def __init__(self, *given: Any, **options: Any) -> None:
        super().__init__(*given, **options)
        network = self.instance.network
        self.fields["zone"] = forms.ModelChoiceField(
            network.zones.all(), label="In", empty_label="Anywhere", required=False
        )
        self.fields["recipients"] = forms.ModelMultipleChoiceField(
            network.recipients.all(), required=False, widget=forms.CheckboxSelectMultiple
        )
