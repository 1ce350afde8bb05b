from django import forms

from stations.models import Topic


class RecipientForm(forms.Form):
    address = forms.CharField(label="E-mail or webhook address", max_length=500)
    topics = forms.MultipleChoiceField(
        choices=Topic.choices,
        initial=Topic.values,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
